"""What readers return: ballots and games as the file has them, before names are matched."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from ..core.contest import Ballots, Games
from ..core.numeric.arrays import Array
from ..core.options import Given

CHESS_RULES: Given = {"points": "1,0.5,0", "forfeit_score": "1-0"}


class Heading(NamedTuple):
    """What tells one contest of a source from the others."""

    key: tuple[str, ...] = ()
    title: str | None = None
    league: str | None = None
    season: str | None = None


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


@dataclass(frozen=True)
class GameLog:
    """The played games of any number of seasons. Game g belongs to `headings[group[g]]`."""

    headings: list[Heading]
    layout: str
    names: list[str]
    games: Games
    group: Array
    line: Array
    unplayed: Array  # a count for each heading
    implied: Given = field(default_factory=dict)
    has_seasons: bool = False  # whether the table was split by time, or on purpose not at all
    sheet: str | None = None
    reading: str = "games"
    noun: str = "team"
    tells_overtime: bool = False  # whether a column would mark overtime, though no game may have had any
    tells_winners: bool = False  # the same for the winner of a level game
    identity: Array | None = None  # a hash of each game's id and time of day, where a table has them
    byes: dict[str, tuple[int, int]] = field(default_factory=dict)  # that count as wins, and as draws


Parsed: TypeAlias = Poll | GameLog


def with_headings(parsed: Parsed, change: Callable[[Heading], Heading]) -> Parsed:
    """Return a poll or a log with each of its headings changed."""
    if isinstance(parsed, Poll):
        return replace(parsed, heading=change(parsed.heading))
    return replace(parsed, headings=list(map(change, parsed.headings)))
