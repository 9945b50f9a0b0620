"""What all cast vote records share: races, the marks that are cast in them, and the polls that they become.

Only marks are kept, and under `by` their precinct or ballot style; never what tells a ballot's voter, machine or batch.
"""

import itertools
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ....core import limits
from ....core.contest import Ballots, ballot_of_marks
from ....core.numeric.arrays import offsets
from ....core.text import counted, fold, natural_key, quoted, quoted_list, tidy
from ....core.ticker import Ticker
from ....sources.files import File
from ...context import BadValueError, Context
from ...parsed import Heading, Poll
from ...values.names import distinct_names
from ...values.skipped_ranks import before_skipped_ranks
from .record_split import Group, RecordSplit

WRITE_IN = "Write-in"
OVERVOTE = object()  # stands for the names at a rank, where a record only says that there were several
CastMark = tuple[int, Hashable]  # a rank, and a candidate by the file's own key

_STAND_IN = re.compile(r"(?i)(un\w+ )?write[- ]?ins?\W*\d*")


@dataclass
class CastRace:
    """`names` has the candidates by their keys. It may be filled after the ballots."""

    name: str = ""
    seats: int | None = None
    is_ranked: bool | None = None  # None leaves it to the marks
    names: dict[Hashable, str] = field(default_factory=dict)
    parties: dict[Hashable, str] = field(default_factory=dict)  # by the same keys
    _index: dict[Hashable, int] = field(default_factory=lambda: {OVERVOTE: 0})
    # By group. Each ballot is its ranks and indices in turn.
    _ballots: dict[Group, Counter[bytes]] = field(default_factory=lambda: defaultdict(Counter))

    def add(self, marks: Iterable[CastMark], times: int = 1, group: Group = ()) -> None:
        """Count a ballot, or raise BadValueError."""
        numbers: list[int] = []
        for rank, key in marks:
            if not 0 < rank <= limits.ENTRANTS:
                raise BadValueError(f"a mark has the rank {rank}")
            numbers += rank, self._index.setdefault(key, len(self._index))
        if len(self._index) > limits.ENTRANTS + 1:
            raise BadValueError(f"a race has too many candidates, and the limit is {limits.ENTRANTS:,}")
        self._ballots[group][array("H", numbers).tobytes()] += times

    def replace_keys(self, new_keys: Mapping[Hashable, Hashable]) -> None:
        """Give the marks that were cast for some keys to other keys."""
        if new_keys.keys().isdisjoint(self._index):
            return
        keys = [new_keys.get(key, key) for key in self._index]
        groups = self._ballots
        self._index, self._ballots = {OVERVOTE: 0}, defaultdict(Counter)
        for group, kinds in groups.items():
            for kind, times in kinds.items():
                numbers = array("H", kind)
                self.add(zip(numbers[::2], (keys[index] for index in numbers[1::2]), strict=True), times, group)

    def marked(self) -> list[Hashable]:
        """List the keys that appear on some ballot."""
        return list(self._index)[1:]

    def take_ballots(self) -> dict[Group, Ballots]:
        """Remove and return each group's ballots. Entrants are indices into `marked`, and -1 is an overvote."""
        return {group: self._as_arrays(self._ballots.pop(group)) for group in list(self._ballots)}

    @staticmethod
    def _as_arrays(kinds: Counter[bytes]) -> Ballots:
        numbers = np.frombuffer(b"".join(kinds), np.uint16).astype(np.int32)
        start = offsets(np.fromiter(map(len, kinds), np.int64, len(kinds)) // 4)
        count = np.fromiter(kinds.values(), np.int64, len(kinds))
        return Ballots(count, np.ones(len(count)), start, numbers[1::2] - 1, numbers[::2].copy())


def each_piece(context: Context, pieces: Iterable[File]) -> Iterator[Context]:
    """Yield a context for each file, and tell whoever waits how far reading has got."""
    tick, done = Ticker(f"Reading {context.file.label}"), 0
    for piece in pieces:
        yield context.about(piece)
        done += piece.size
        tick(done, max(context.file.size, done, 1))


def _counted_marks(ballots: Ballots, context: Context) -> Ballots:
    """Remove the marks that only say `overvote`, and those after the end that `overvote` or `skipped_ranks` sets."""
    keep, truncate = ballots.entrant >= 0, context.options.overvote == "truncate"
    if keep.all() and not truncate and not context.options.skipped_ranks:
        return ballots
    own_ballot = ballot_of_marks(ballots.start)
    if truncate:
        order = np.lexsort((ballots.rank, own_ballot))
        one, other = order[:-1], order[1:]
        is_same_place = (own_ballot[one] == own_ballot[other]) & (ballots.rank[one] == ballots.rank[other])
        shared = one[is_same_place & (ballots.entrant[one] != ballots.entrant[other])]
        overvotes = np.concatenate([shared, np.flatnonzero(~keep)])
        end = np.full(len(ballots.count), limits.ENTRANTS + 1)
        np.minimum.at(end, own_ballot[overvotes], ballots.rank[overvotes])
        keep &= ballots.rank < end[own_ballot]
    if context.options.skipped_ranks:
        keep &= before_skipped_ranks(own_ballot, ballots.rank, None, context)
    start = offsets(np.bincount(own_ballot[keep], minlength=len(ballots.count)))
    return ballots._replace(start=start, entrant=ballots.entrant[keep], rank=ballots.rank[keep])


def _entrants(race: CastRace, context: Context) -> dict[Hashable, str]:
    """Name the marked candidates, then the others. Lines for write-ins of one name are one, and none if unused."""
    marked = race.marked()
    if unknown := [str(key) for key in marked if key not in race.names]:
        raise context.error(
            f"ballots in {quoted(race.name)} mark {quoted_list(unknown)}, who is not one of its candidates"
        )
    names = {key: tidy(race.names[key]) for key in [*marked, *race.names]}
    is_stand_in = {key: bool(_STAND_IN.fullmatch(name)) for key, name in names.items()}
    people = [key for key in race.names if not is_stand_in[key]]
    names.update(zip(people, distinct_names([names[key] for key in people], itertools.count(1)), strict=True))
    return {key: name for place, (key, name) in enumerate(names.items()) if place < len(marked) or not is_stand_in[key]}


def note_left_out(left_out: Mapping[str, int], context: Context, *, is_unusual: bool = False) -> None:
    """Report how many ballots were not counted for each reason, which fits after `3 ballots`."""
    report = context.warn if is_unusual else context.note
    for reason, times in left_out.items():
        if times:
            report("left-out", f"{counted(times, 'ballot')} {reason} left out")


def polls_of(
    races: Iterable[CastRace], layout: str, reading: str, split: RecordSplit, context: Context, **facts: str
) -> list[Poll]:
    """Return a poll for each group of each ranked race that has ballots, and note the other races."""
    races = list(races)
    polls, unranked, unvoted = [], [], []
    names = [tidy(race.name) for race in races]
    times = Counter(map(fold, names))
    for number, (race, own_name) in enumerate(zip(races, names, strict=True), 1):
        name = own_name if own_name and times[fold(own_name)] == 1 else f"{own_name or 'Race'} ({number})"
        groups = race.take_ballots()
        has_ranks = any(ballots.rank.max(initial=0) > 1 for ballots in groups.values())
        if not (has_ranks if race.is_ranked is None else race.is_ranked):
            unranked.append(name)
            continue
        if not groups:
            unvoted.append(name)
            continue
        entrants = _entrants(race, context)
        parties = {entrants[key]: tidy(party) for key, party in race.parties.items() if key in entrants}
        for group in sorted(groups, key=lambda group: natural_key(str(split.values(group)))):
            values = split.values(group)
            key = (name, *(value for _, value in values))
            heading = Heading(key, name, facts=(*facts.items(), ("race", name), *values))
            ballots, seats = _counted_marks(groups[group], context), None if values else race.seats
            polls.append(
                Poll(heading, layout, [*entrants.values()], ballots, reading=reading, seats=seats, parties=parties)
            )
    for passed, reason in ((unranked, "without ranks"), (unvoted, "without ballots")):
        if passed:
            message = f"{counted(len(passed), 'race')} {reason} passed over: {quoted_list(passed, 5)}"
            if polls:
                context.note("passed-over", message)
            else:
                context.warn("nothing-to-rank", message)
    return polls
