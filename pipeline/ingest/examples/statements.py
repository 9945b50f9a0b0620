"""What an example says, and whether the games or ballots that were read bear it out."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ...core.contest import NO_OPINION
from ...core.text import figure
from ..context import Context
from ..formats.sheet import HEAD_ROWS
from ..parsed import GameLog, Parsed, Poll
from ..values.names import Renaming, pair_name, without_seed
from ..values.scores import is_score_pair, score_pair
from ..vocabulary.language import vocabulary
from ..vocabulary.words import cell_key

_VERBS = {"beat": 1, "beats": 1, "drew with": 0, "tied with": 0, "lost to": -1}
_GOES_ON = re.compile(r"[\s>]*(\.\.\.|…)\s*$")
_PARTNERS = re.compile(r" & | ?/ ?")
_MOST_WORDS = 40  # in a game


class StatedGame(NamedTuple):
    """`result` is 1, 0 or -1 for the first side. A side is the keys of its members, or of one name."""

    first: frozenset[str]
    second: frozenset[str]
    result: int
    scores: tuple[float, float] | None = None

    @property
    def words(self) -> str:
        verb = next(verb for verb, result in _VERBS.items() if result == self.result)
        middle = "-".join(map(figure, self.scores)) if self.scores else verb
        return f"{pair_name(self.first)} {middle} {pair_name(self.second)}"

    def turned(self) -> "StatedGame":
        return StatedGame(self.second, self.first, -self.result, self.scores and self.scores[::-1])

    def is_borne_out(self, found: "Statement") -> bool:
        if not isinstance(found, StatedGame):
            return False
        known = found if self.scores else found._replace(scores=None)
        return known in (self, self.turned())


class StatedBallot(NamedTuple):
    """The keys of the names at each rank. With `goes_on`, they are only the start of the ballot."""

    tiers: tuple[frozenset[str], ...]
    goes_on: bool = False

    @property
    def words(self) -> str:
        return " > ".join(" = ".join(sorted(tier)) for tier in self.tiers)

    @property
    def names(self) -> list[str]:
        return [name for tier in self.tiers for name in sorted(tier)]

    def is_borne_out(self, found: "Statement") -> bool:
        if not isinstance(found, StatedBallot) or len(found.tiers) < len(self.tiers):
            return False
        last = len(self.tiers) - 1
        is_start = found.tiers[:last] == self.tiers[:last] and found.tiers[last] >= self.tiers[last]
        return is_start if self.goes_on else found.tiers == self.tiers


Statement: TypeAlias = StatedGame | StatedBallot
Example: TypeAlias = list[Statement]  # all that one text can mean, since names may hold digits and dashes
Naming: TypeAlias = Callable[[str], str]


class Found(NamedTuple):
    """A game or ballot that was read. `place` counts those of its contest, or its log, that come before."""

    line: int
    place: int
    contest: tuple[str, ...]
    statement: Statement


def naming(context: Context) -> Naming:
    """Return a function that gives a name's key, which is the same before and after `aliases`."""
    rename = Renaming(Context(context.source, context.file, context.given))
    return lambda name: cell_key(rename(without_seed(name)) or without_seed(name))


def side_of(name: str, key: Naming) -> frozenset[str]:
    return frozenset(map(key, _PARTNERS.split(key(name))))


def _as_games(text: str, key: Naming) -> Iterator[StatedGame]:
    words = text.split()[:_MOST_WORDS]
    for start, end in itertools.combinations(range(1, len(words)), 2):
        middle = " ".join(words[start:end])
        first, second = (side_of(" ".join(side), key) for side in (words[:start], words[end:]))
        if middle.lower() in _VERBS:
            yield StatedGame(first, second, _VERBS[middle.lower()])
        elif is_score_pair(middle, vocabulary()) and not math.isnan((scores := score_pair(middle, vocabulary()))[0]):
            yield StatedGame(first, second, int(np.sign(scores[0] - scores[1])), scores)


def parse_example(text: str, key: Naming) -> Example:
    """Return each game that a text can be cut into, and the ballot that it can be."""
    meanings: Example = list(_as_games(text, key))
    ranks = _GOES_ON.sub("", text).split(">")
    if len(ranks) > 1 or not meanings:
        tiers = tuple(frozenset(key(name.strip()) for name in rank.split("=")) for rank in ranks)
        meanings.append(StatedBallot(tiers, bool(_GOES_ON.search(text))))
    return meanings


def names_in(example: Example) -> set[str]:
    """Return the key of each name in any meaning of an example."""
    sides = [each.tiers if isinstance(each, StatedBallot) else (each.first, each.second) for each in example]
    return {name for own in sides for side in own for name in side}


def _ballots(poll: Poll, key: Naming) -> Iterator[Found]:
    ballots = poll.ballots
    cast = np.flatnonzero(np.diff(ballots.start))
    cast = (cast if poll.line is None else cast[np.argsort(poll.line[cast], kind="stable")])[:HEAD_ROWS]
    keys = list(map(key, poll.names))
    for place, ballot in enumerate(cast.tolist()):
        marks = slice(ballots.start[ballot], ballots.start[ballot + 1])
        best_first = sorted(zip(ballots.rank[marks].tolist(), ballots.entrant[marks].tolist(), strict=True))
        ranks = {keys[entrant]: rank for rank, entrant in reversed(best_first) if rank != NO_OPINION}
        tiers = (frozenset(name for name in ranks if ranks[name] == rank) for rank in sorted(set(ranks.values())))
        line = 0 if poll.line is None else int(poll.line[ballot])
        yield Found(line, place, poll.heading.key, StatedBallot(tuple(tiers)))


def _games(log: GameLog, key: Naming) -> Iterator[Found]:
    games = log.games
    for place, game in enumerate(np.argsort(log.line, kind="stable")[:HEAD_ROWS].tolist()):
        home, away = (side_of(log.names[side[game]], key) for side in (games.home, games.away))
        scores = float(games.home_score[game]), float(games.away_score[game])
        stated = StatedGame(home, away, int(games.result[game]), None if math.isnan(scores[0]) else scores)
        in_order = stated if sorted(home) < sorted(away) else stated.turned()
        yield Found(int(log.line[game]), place, log.headings[log.group[game]].key, in_order)


def first_records(items: Sequence[Parsed], key: Naming) -> list[Found]:
    """Return the first played games, or the first ballots that are not blank, in the file's order."""
    found = [each for item in items[:HEAD_ROWS] for each in _records(item, key)]
    return sorted(found, key=lambda each: (each.line, each.place))


def _records(item: Parsed, key: Naming) -> Iterator[Found]:
    return _ballots(item, key) if isinstance(item, Poll) else _games(item, key)


def places_of(examples: list[Example], records: list[Found]) -> list[int] | None:
    """Return each example's index among the records, or None if one is missing or the first is not first."""
    places = []
    for example in examples:
        bearing = (each for each in records if any(meaning.is_borne_out(each.statement) for meaning in example))
        if (found := next(bearing, None)) is None:
            return None
        places.append(found.place)
    return places if places[0] == 0 else None
