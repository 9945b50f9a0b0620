"""What readers return: ballots and games as the file has them, before names are matched."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

import polars as pl

from ..core.contest import Ballots, Bye, Games
from ..core.numeric.arrays import Array
from ..core.option_parsers import CHESS_FORFEIT, CHESS_POINTS
from ..core.options import Given

CHESS_RULES: Given = {"points": CHESS_POINTS, "forfeit_score": CHESS_FORFEIT}
_UNPLAYED = pl.Schema(
    {"group": pl.Int32, "home": pl.Int32, "away": pl.Int32, "date": pl.Date, "round": pl.String}
    | {"count": pl.Int64, "neutral": pl.Boolean, "is_due": pl.Boolean, "id": pl.UInt64}
)


class Heading(NamedTuple):
    """What tells one contest of a source from the others."""

    key: tuple[str, ...] = ()
    title: str | None = None
    league: str | None = None
    season: str | None = None
    facts: tuple[tuple[str, str], ...] = ()  # for `contests.metadata`: each name and value as the source has it

    def with_facts(self, facts: Iterable[tuple[str, str]]) -> "Heading":
        return self._replace(facts=(*self.facts, *facts))


class Voters(NamedTuple):
    """Who cast a poll's ballots. It is only for checking them, and never reaches a contest."""

    cast: pl.DataFrame  # for each ballot: `voter`, `time` as text, and `line`
    file: str
    sheet: str | None
    column: str  # as a message names it
    header: str = ""  # as the file has it
    time_column: str | None = None


@dataclass(frozen=True)
class Poll:
    """One election's ballots. Marks may repeat a candidate, and ranks may have gaps."""

    heading: Heading
    layout: str
    names: list[str]
    ballots: Ballots
    typed: bool = False  # names were typed into a table, so spellings may vary; otherwise ids decide
    implied: Given = field(default_factory=dict)
    reading: str = ""  # how a table was understood, as in `ranks, 1 best`
    line: Array | None = None  # of each ballot
    seats: int | None = None  # that the file states
    withdrawn: tuple[str, ...] = ()  # whom it names, but has taken out of the count
    declares_names: bool = True  # otherwise a name is a candidate only if it is on a ballot
    voters: Voters | None = None
    parties: dict[str, str] = field(default_factory=dict)  # by name


@dataclass(frozen=True)
class GameLog:
    """The played games of any number of seasons. Game g belongs to `headings[group[g]]`."""

    headings: list[Heading]
    layout: str
    names: list[str]
    games: Games
    group: Array
    line: Array
    unplayed: pl.DataFrame | None = None  # as `unplayed_games` makes it
    implied: Given = field(default_factory=dict)
    has_seasons: bool = False  # whether the table was split by time, or on purpose not at all
    sheet: str | None = None
    reading: str = "games"
    noun: str = "team"
    tells_overtime: bool = False  # whether a column would mark overtime, though no game may have had any
    tells_winners: bool = False  # the same for the winner of a level game
    identity: Array | None = None  # a hash of each game's id and time of day, where a table has them
    game_id: Array | None = None  # a hash of the id alone, or 0 where it is blank
    counts_sets: bool = False  # whether the columns say that a score is the sets won
    byes: Sequence[Bye] = ()
    is_swiss: bool = False


def unplayed_games(**columns: Array | pl.Series) -> pl.DataFrame:
    """Return the games without a result.

    They have a `group`, and `home`, `away`, `date`, `round`, `count` and `neutral` as in `Games`. `is_due` is false for
    those that were called off, and `id` is as in `GameLog.game_id`.
    """
    return pl.DataFrame([pl.Series(name, columns[name]).cast(kind) for name, kind in _UNPLAYED.items()])


Parsed: TypeAlias = Poll | GameLog


def with_headings(parsed: Parsed, change: Callable[[Heading], Heading]) -> Parsed:
    """Return a poll or a log with each of its headings changed."""
    if isinstance(parsed, Poll):
        return replace(parsed, heading=change(parsed.heading))
    return replace(parsed, headings=list(map(change, parsed.headings)))
