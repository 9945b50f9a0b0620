"""Hart Verity: an XML file for each ballot sheet."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from msgspec import Struct

from ....core.text import counted, fold, quoted
from ...context import Context
from ...parsed import Poll
from ..xml_stream import xml_parts
from .races import WRITE_IN, CastRace, each_piece, note_left_out, polls_of
from .record_split import PRECINCT, Group, RecordSplit

_Ballot = tuple[tuple[str, Hashable], ...]  # each marked option's value and key


class _HartFields(Struct, rename="pascal", gc=False):
    """The fields that are needed."""


class _WriteInData(_HartFields):
    text: str = ""
    write_in_data_status: str = ""


class _HartOption(_HartFields):
    value: str
    id: str = ""
    name: str = ""
    write_in_data: _WriteInData | None = None


class _HartOptions(_HartFields):
    option: list[_HartOption] = []


class _HartContest(_HartFields):
    name: str
    id: str = ""
    options: _HartOptions | None = None
    no_vote: str | None = None  # of another party, in an open primary
    invalid_vote: str | None = None


class _HartContests(_HartFields):
    contest: list[_HartContest] = []


class _PrecinctSplit(_HartFields):
    name: str = ""


class _HartSheet(_HartFields):
    precinct_split: _PrecinctSplit | None = None
    contests: _HartContests | None = None
    cvr_guid: str = ""
    provisional_code: str = ""


def _key_and_name(option: _HartOption) -> tuple[Hashable, str] | None:
    """Return None for a rejected write-in. One that was resolved goes by its name, on whichever line it stood."""
    if option.write_in_data is None:
        return option.id or option.name, option.name
    status = option.write_in_data.write_in_data_status
    name = (option.write_in_data.text or option.name if status == "Resolved" else "") or WRITE_IN
    return None if status == "Rejected" else ((name,), name)


def _merge_write_ins(race: CastRace) -> dict[Hashable, Hashable]:
    """Return the key that each write-in counts for: a printed candidate's of that name, or its first spelling's."""
    written: list[Hashable] = [key for key in race.names if isinstance(key, tuple)]
    printed = [key for key in race.names if key not in written]
    key_of_name = {fold(race.names[key]): key for key in reversed([*printed, *written])}
    same = {key: key_of_name[fold(race.names[key])] for key in written}
    race.names = {key: name for key, name in race.names.items() if same.get(key, key) == key}
    return same


def _add_ballots(race: CastRace, ballots: Counter[tuple[Group, _Ballot]], context: Context) -> None:
    """A value like 0100 has a 1 at each rank that is marked. If any has other digits, all are the ranks themselves."""
    values = {value for _, ballot in ballots for value, _ in ballot}
    are_flags = all(set(value) <= {"0", "1"} for value in values)
    race.is_ranked = not are_flags or any(len(value) > 1 for value in values)

    same = _merge_write_ins(race)

    def ranks(value: str) -> list[int]:
        return [rank for rank, flag in enumerate(value, 1) if flag == "1"] if are_flags else [int(value)]

    n_marks = n_repeated = 0
    for (group, ballot), times in ballots.items():
        try:
            race.add([(rank, same.get(key, key)) for value, key in ballot for rank in ranks(value)], times, group)
        except ValueError as error:
            raise context.error(f"{quoted(race.name)} cannot be read: {error}") from None
        n_marks += times * len(ballot)
        n_repeated += times * sum(len(ranks(value)) > 1 for value, _ in ballot)
    if 2 * n_repeated > n_marks:
        message = f"most candidates in {quoted(race.name)} are marked several times, as in cumulative voting"
        context.warn("format", f"{message}. The marks were read as ranks")


class _SheetCounter:
    """Gathers the sheets of an export."""

    def __init__(self, split: RecordSplit) -> None:
        self._split = split
        self.races: dict[str, CastRace] = {}
        self.ballots: dict[str, Counter[tuple[Group, _Ballot]]] = defaultdict(Counter)
        self.left_out: Counter[str] = Counter()
        self.guids: Counter[str] = Counter()
        self.n_provisional = 0

    def _add(self, contest: _HartContest, group: Group, line: int, context: Context) -> None:
        key = contest.id or contest.name
        if key not in self.races:
            self.races[key] = CastRace(contest.name)
        race = self.races[key]
        if contest.invalid_vote is not None:
            self.left_out[f"with an invalid vote in {quoted(race.name)}"] += 1
        if contest.invalid_vote is not None or contest.no_vote is not None:
            return
        marks = []
        for option in contest.options.option if contest.options else ():
            if not (option.value.isascii() and option.value.isdecimal()):
                raise context.error(f"the value {quoted(option.value)} is no rank", line)
            if named := _key_and_name(option):
                race.names.setdefault(*named)
                marks.append((option.value, named[0]))
        self.ballots[key][group, tuple(marks)] += 1

    def add_file(self, context: Context) -> None:
        has_contests = False
        parts = list(xml_parts(context, _HartSheet))  # the precinct comes after the contests
        group = self._split.group(next((part.precinct_split.name for _, part in parts if part.precinct_split), None))
        for line, part in parts:
            has_contests |= part.contests is not None
            for contest in part.contests.contest if part.contests else ():
                self._add(contest, group, line, context)
            self.n_provisional += bool(part.provisional_code)
            if part.cvr_guid:
                self.guids[part.cvr_guid] += 1
        if not has_contests:
            raise context.error("it has no Contests, so it is no cast vote record of Hart's")


def read(context: Context) -> list[Poll]:
    """Return the ranked races. Candidates whom nobody marked are not in the files."""
    split = RecordSplit(context, (PRECINCT,))
    count = _SheetCounter(split)
    for piece in each_piece(context, context.file.pieces or [context.file]):
        count.add_file(piece)
    for key, race in count.races.items():
        _add_ballots(race, count.ballots.pop(key, Counter()), context)
    if n_repeats := count.guids.total() - len(count.guids):
        context.warn("repeated", f"{counted(n_repeats, 'file')} with the id of an earlier one counted")
    if count.n_provisional:
        context.warn("format", f"{counted(count.n_provisional, 'provisional ballot')} counted like the others")
    note_left_out(count.left_out, context)
    return polls_of(count.races.values(), "hart", "Hart cast vote records", split, context)
