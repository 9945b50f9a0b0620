"""A contest as the stages hand it on: names, rules, and its ballots or games as arrays."""

import enum
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, cast

import numpy as np
import polars as pl

from .numeric.arrays import BLOCK, Array, offsets
from .numeric.jit import kernel
from .options import Given, Options
from .parallel import in_halves

NO_OPINION = 0  # the rank of a mark that is never compared
_GAMES_AT_A_TIME = 2**18
_HIGH_SCORING = 20  # points in a game, on average
RESULTS = ("away", "draw", "home")  # the names of Games.result + 1


class Decided(enum.IntEnum):
    """How a game was decided. Where a log says several of these, the last holds."""

    REGULAR = 0
    OVERTIME = 1
    SHOOTOUT = 2
    FORFEIT = 3
    DOUBLE_FORFEIT = 4


DECISIONS = tuple(each.name.lower().replace("_", "-") for each in Decided)


def _taken(values: Array, chosen: Array) -> Array:
    """Return `values[chosen]`. Many are often all alike, which is far quicker to see than to gather."""
    if len(chosen) > BLOCK and values.min() == values.max():
        return np.full(len(chosen), values[0])
    return values.take(chosen)


@kernel
def _copy_marks(source: Array, entrant: Array, rank: Array, start: Array, new_entrant: Array, new_rank: Array) -> None:
    """Copy the runs of marks that begin at `source` to their places at `start`."""
    for first in range(0, len(source), 64):
        end = min(first + 64, len(source))
        for b in range(first, end):  # their first marks together, so that the waits for memory overlap
            if start[b] < start[b + 1]:
                new_entrant[start[b]], new_rank[start[b]] = entrant[source[b]], rank[source[b]]
        for b in range(first, end):
            for i in range(1, start[b + 1] - start[b]):
                old, new = np.uint64(source[b] + i), np.uint64(start[b] + i)
                new_entrant[new], new_rank[new] = entrant[old], rank[old]


def ballot_of_marks(start: Array) -> Array:
    """Return the index of the ballot that each mark is on, given where each ballot's marks start."""
    return np.repeat(np.arange(len(start) - 1), np.diff(start))


class Ballots(NamedTuple):
    """Ballot b holds the marks `start[b]:start[b + 1]` of `entrant` and `rank`. Rank 1 is best."""

    count: Array  # type: ignore[assignment]  # int64
    weight: Array  # float64
    start: Array  # int64
    entrant: Array  # as narrow as one byte, so widen these two before any arithmetic
    rank: Array

    @property
    def sizes(self) -> Array:
        return self.start[1:] - self.start[:-1]

    def times_marked(self, m: int) -> Array:
        """Return how often each of `m` entrants was marked, over all ballots cast."""
        times = (np.bincount(each.entrant, np.repeat(each.count, each.sizes), m) for each in self.blocks())
        return sum(times, np.zeros(m))

    def part(self, first: int, end: int) -> "Ballots":
        """Return the ballots from `first` up to `end`, without copying their marks."""
        start = self.start[first : end + 1]
        marks = slice(start[0], start[-1])
        return Ballots(
            self.count[first:end], self.weight[first:end], start - start[0], self.entrant[marks], self.rank[marks]
        )

    def blocks(self, n_marks: int = 2**18) -> Iterator["Ballots"]:
        """Yield the ballots in parts of about so many marks."""
        n = len(self.count)
        size = max(1, n * n_marks // max(len(self.rank), n, 1))
        return (self.part(first, first + size) for first in range(0, n, size))

    def take(self, chosen: Array) -> "Ballots":
        """Return the ballots at the indices `chosen`."""
        start = offsets(_taken(self.sizes, chosen))
        entrant, rank = np.empty(start[-1], self.entrant.dtype), np.empty(start[-1], self.rank.dtype)

        def copy(first: int, end: int) -> None:
            source = self.start.take(chosen[first:end])
            _copy_marks(source, self.entrant, self.rank, start[first : end + 1], entrant, rank)

        in_halves(copy, len(chosen))
        return Ballots(_taken(self.count, chosen), _taken(self.weight, chosen), start, entrant, rank)

    @staticmethod
    def concat(parts: Sequence["Ballots"], first_entrant: Array) -> "Ballots":
        """Lay ballots end to end, with each part's entrants numbered from its `first_entrant`."""
        shifts = np.repeat(first_entrant[: len(parts)].astype(np.int32), [len(part.rank) for part in parts])
        return Ballots(
            np.concatenate([part.count for part in parts]),
            np.concatenate([part.weight for part in parts]),
            offsets(np.concatenate([part.sizes for part in parts])),
            np.concatenate([part.entrant for part in parts]) + shifts,
            np.concatenate([part.rank for part in parts]),
        )


class Games(NamedTuple):
    """Played games. Item g of each array stands for `count[g]` equal games in a row."""

    home: Array  # int32
    away: Array  # int32
    home_score: Array  # float64; NaN where the log has outcomes only
    away_score: Array
    result: Array  # int8: 1 for a home win, 0 for a draw, -1 for an away win
    date: Array  # datetime64[D]; NaT where unknown
    round: pl.Series  # text
    count: Array  # type: ignore[assignment]  # int64, from 1
    weight: Array  # float64, above 0
    decided: Array  # int8, a Decided
    shootout: Array  # int8: 1 or -1 for the stated winner of a level game, and otherwise 0
    neutral: Array  # bool: neither side is at home
    home_bonus: Array  # float64: points for the table, beside those for the result
    away_bonus: Array

    def lacks_score(self) -> Array:
        """Flag the games that were played, but have only an outcome. A forfeit needs no score."""
        flags: Array = np.isnan(self.home_score) & (self.decided < Decided.FORFEIT)
        return flags

    def has_scores(self) -> bool:
        """Tell whether these games can be counted by their scores."""
        is_missing = np.isnan(self.home_score)
        return not is_missing.any() or not (is_missing.all() or self.lacks_score().any())

    def is_high_scoring(self) -> bool:
        """Tell a sport of points, such as basketball, from one of goals."""
        total = sum(np.nansum((each.home_score + each.away_score) * each.count) for each in self.blocks())
        return bool(total > _HIGH_SCORING * self.count.sum())

    def times_played(self, m: int) -> Array:
        """Return how many games each of `m` teams played."""
        times = (np.bincount(side, each.count, m) for each in self.blocks() for side in (each.home, each.away))
        return sum(times, np.zeros(m))

    def pairs_met(self, m: int) -> Array:
        """Return the sorted pairs that met, each as `m` times its lower number, plus the higher."""
        return np.unique(np.minimum(self.home, self.away).astype(np.int64) * m + np.maximum(self.home, self.away))

    def slices(self) -> list[slice]:
        """Cut the games into runs. Work on one needs little memory, and fresh memory is slow to get."""
        return [slice(first, first + _GAMES_AT_A_TIME) for first in range(0, max(len(self.home), 1), _GAMES_AT_A_TIME)]

    def blocks(self) -> Iterator["Games"]:
        return map(self.take, self.slices()) if len(self.home) > _GAMES_AT_A_TIME else iter([self])

    def take(self, chosen: Array | slice) -> "Games":
        """Return the games at the indices, or in the slice, `chosen`."""
        if isinstance(chosen, slice):
            rounds = self.round.slice(chosen.start, chosen.stop - chosen.start)
        else:
            rounds = self.round.gather(chosen)

        def taken(column: Array) -> Array:
            is_constant = column.strides == (0,) and column.dtype == np.float64 and len(column)
            return np.broadcast_to(column[0], len(rounds)) if is_constant else column[chosen]

        return Games._make(rounds if column is self.round else taken(cast(Array, column)) for column in self)

    @staticmethod
    def concat(parts: Sequence["Games"], first_entrant: Array) -> "Games":
        """Lay games end to end, with each part's teams numbered from its `first_entrant`."""
        if len(parts) == 1 and not first_entrant[0]:
            return parts[0]
        shifts = np.repeat(first_entrant[: len(parts)].astype(np.int32), [len(part.home) for part in parts])
        return Games(
            home=np.concatenate([part.home for part in parts]) + shifts,
            away=np.concatenate([part.away for part in parts]) + shifts,
            home_score=np.concatenate([part.home_score for part in parts]),
            away_score=np.concatenate([part.away_score for part in parts]),
            result=np.concatenate([part.result for part in parts]),
            date=np.concatenate([part.date for part in parts]),
            round=pl.concat([part.round for part in parts]),
            count=np.concatenate([part.count for part in parts]),
            weight=np.concatenate([part.weight for part in parts]),
            decided=np.concatenate([part.decided for part in parts]),
            shootout=np.concatenate([part.shootout for part in parts]),
            neutral=np.concatenate([part.neutral for part in parts]),
            home_bonus=np.concatenate([part.home_bonus for part in parts]),
            away_bonus=np.concatenate([part.away_bonus for part in parts]),
        )


class Bye(NamedTuple):
    """A round in which a player had no opponent."""

    entrant: str
    round: int  # from 1
    share: float  # of a win: 1, 0.5 or 0


class Carried(NamedTuple):
    """The final ratings of the season before, by name."""

    contest_id: str
    ratings: dict[str, float]


class Participation(NamedTuple):
    """What checking an election's voters found. The last two need a roll."""

    n_rejected: int | None = 0
    n_eligible: int | None = None
    turnout: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Contest:
    """One election or season. Ballots and games name entrants by their index in `entrants`."""

    id: str
    name: str
    source: str
    league: str | None
    season: str | None
    layout: str
    entrants: list[str]  # sorted, so that no result depends on the order in the file
    rules: Options
    record: Ballots | Games
    n_unplayed: int | None = None
    fixtures: pl.DataFrame | None = None  # the games still to be played: `date`, `round`, `home`, `away`, `neutral`
    reading: str | None = None
    noun: str | None = None  # what a log of games calls its entrants
    implied: Given = field(default_factory=dict)  # the rules that reading found or settled, which options may overrule
    carried: Carried | None = None
    has_default_score: bool = False  # nobody chose how its games are scored
    has_implied_seats: bool = False  # only its file states them
    parties: dict[str, str] = field(default_factory=dict)  # by entrant
    metadata: dict[str, str] = field(default_factory=dict)
    participation: Participation = field(default_factory=Participation)

    @property
    def is_election(self) -> bool:
        return isinstance(self.record, Ballots)

    @property
    def size(self) -> int:
        """The number of ballots cast, or of games played."""
        return int(self.record.count.sum())


def first_entrants(contests: Sequence[Contest]) -> Array:
    """Return where each contest starts when all their entrants are numbered in one run."""
    return offsets([len(contest.entrants) for contest in contests])


def league_id(contest_id: str, season: str | None) -> str:
    """Return a contest's id without its season, which all seasons of a league share."""
    before, _, after = contest_id.rpartition(season) if season else (contest_id, "", "")
    return before + after
