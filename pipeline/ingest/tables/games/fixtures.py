"""What all game layouts share: the teams, the time and place of each game, and the finished log."""

from typing import NamedTuple

import numpy as np
import polars as pl

from ....core.contest import Games
from ....core.numeric.arrays import Array, as_slice, combine_codes, first_of_each, small_type
from ....core.options import Given
from ....core.text import counted, fold, quoted
from ...doubts import Choice
from ...parsed import GameLog, unplayed_games
from ...values.dates import is_date
from ...values.lists import list_in, names_of
from ...values.marks import is_sign
from ...values.names import Renaming, pair_name, without_seed
from .. import signals
from ..grouping import GROUP_ROLES, Groups
from ..reading import Reading
from ..rows import Rows
from ..table import SIDE_ROLES, Table
from .entrant_nouns import entrant_noun
from .game_results import Results
from .later_periods import asks_for_shootouts
from .mark_columns import warn_of_unknown_marks
from .neutral_ground import on_neutral_ground, with_neutral
from .no_results import called_off
from .score_columns import counts_sets
from .statuses import with_status


class Fixtures(NamedTuple):
    """Games, played or not. `result` is 1, 0 or -1 for the home side, or NaN if unplayed."""

    row: Array
    home: Array
    away: Array
    home_score: Array
    away_score: Array
    result: Array
    decided: Array
    shootout: Array

    @staticmethod
    def of(row: Array, home: Array, away: Array, results: Results) -> "Fixtures":
        home_score, away_score = results.figures
        return Fixtures(row, home, away, home_score, away_score, results.result, results.decided, results.shootout)

    def take(self, chosen: Array) -> "Fixtures":
        return self if chosen.dtype == np.bool_ and chosen.all() else Fixtures._make(column[chosen] for column in self)

    def turned(self, flags: Array) -> "Fixtures":
        """Swap the sides of the flagged games."""
        return Fixtures(
            row=self.row,
            home=np.where(flags, self.away, self.home),
            away=np.where(flags, self.home, self.away),
            home_score=np.where(flags, self.away_score, self.home_score),
            away_score=np.where(flags, self.home_score, self.away_score),
            result=np.where(flags, -self.result, self.result),
            decided=self.decided,
            shootout=np.where(flags, -self.shootout, self.shootout),
        )


class Teams(NamedTuple):
    """`cells[column, row]` is a cell's place in `names`, or -1 for no team."""

    names: list[str]
    cells: Array
    person: Array  # equal for the names that are one entrant, by spelling or by `aliases`


def with_context_roles(table: Table, reading: Reading) -> Reading:
    """Add the columns that say when a game was played, in which competition, and whether at all."""
    reading = reading.completed(
        table, "date", test=lambda column: column.key == "date" or column.share(is_date) >= signals.HOLDS_KIND
    )
    reading = with_neutral(table, with_status(table, reading.completed(table, "round", *GROUP_ROLES)))
    year = table.find("year", reading.columns())
    if "season" not in reading.roles and year is not None and table.find("month") is None:
        return reading.assigned(season=year)
    return reading


def _members(rows: Rows, columns: list[int]) -> tuple[list[list[str]], Array]:
    """Return the names in each distinct side, and each side's index at [column, row]."""
    table = rows.table
    partners = {given[0]: table.partners(role) for role, given in table.given.items() if role in SIDE_ROLES}
    groups = [[column, *partners.get(column, ())] for column in columns]
    texts, index = rows.names([column for group in groups for column in group], narrow=True)
    in_cells = [[name for item in list_in(text) or [text] for name in names_of(item)] for text in texts]
    if len(index) == len(columns):
        return in_cells, index
    members: list[list[str]] = []
    sides = []
    for cells in np.split(index, np.cumsum(list(map(len, groups)))[:-1]):
        count, code = combine_codes(*cells)
        sides.append(code + len(members))
        members += [
            [name for cell in side for name in in_cells[cell]] for side in cells[:, first_of_each(code, count)].T
        ]
    return members, np.stack(sides)


def read_teams(rows: Rows, columns: list[int]) -> Teams:
    """Return the teams in some columns. A pair, in two columns or in a list, is called `Ash & Oak`."""
    members, index = _members(rows, columns)
    parser, rename = rows.table.parser, Renaming(rows.context)

    def name_in(text: str) -> str:
        if parser.declared(text):
            is_team = not parser.is_void(text)
        else:
            is_team = not rows.words.is_cell(text, "no_team") and not is_sign(text)
        return without_seed(text) if is_team else ""

    def joined(texts: list[str]) -> str:
        own = list(filter(None, map(name_in, texts)))
        return "".join(own) if len(own) < 2 else pair_name(rename(name) or name for name in own)

    names = list(map(joined, members))
    person = np.unique([fold(rename(name) or name) for name in names], return_inverse=True)[1]
    if not all(names):
        index = np.where(np.array(list(map(bool, names)))[index], index, -1)
    return Teams(names, index, person.astype(small_type(len(names))))


def doubt_byes(rows: Rows, columns: list[int], teams: Teams, result: Array) -> None:
    """Doubt a word such as `Bye` that stands for no team, if it ever draws or wins."""
    for column, index, loss in zip(columns, teams.cells, (-1, 1), strict=True):
        scoring = np.flatnonzero((index < 0) & ~np.isnan(result) & (result != loss))
        text = rows.text(int(scoring[0]), column) if len(scoring) else ""
        if text and not rows.table.parser.declared(text):
            as_bye = Choice("as no team", {"markers": {text: "unranked"}})
            as_team = Choice("as a team", {"markers": {text: "literal"}})
            rows.context.doubt(
                "marker", f"{quoted(text)} does not lose every game", as_bye, as_team, rows.line[scoring[0]]
            )


def plays_away(rows: Rows, reading: Reading) -> Array:
    """Flag the rows whose venue column puts the first-named team away from home."""
    if "venue" not in reading.roles:
        return np.zeros(len(rows), np.bool_)

    def is_away(cell: str) -> bool:
        if (side := rows.table.parser.outcome(cell)) is not None and not cell.isdecimal():  # a number codes a winner
            return side < 0
        return rows.words.is_cell(cell, "away") or " @ " in cell

    return rows.test(reading.roles["venue"], is_away)


def _days(rows: Rows, reading: Reading, row: Array, count: Array) -> Array:
    if "date" not in reading.roles:
        return np.broadcast_to(np.datetime64("NaT", "D"), len(row))
    column = reading.roles["date"]
    days, unreadable = rows.dates(column)
    if len(faulty := row[unreadable[row]]):
        n_undated = int(count[unreadable[row]].sum())
        rows.context.warn(
            "date",
            f"{quoted(rows.text(faulty[0], column))} in column {rows.table.label(column)} is not a date "
            f"with a day, month and year, so {counted(n_undated, 'game')} counted without one",
            rows.line[faulty[0]],
        )
    return days[row]


def _rounds(rows: Rows, reading: Reading, row: Array) -> pl.Series:
    if "round" not in reading.roles:
        return pl.repeat(None, len(row), dtype=pl.String, eager=True)
    texts, index = rows.cells([reading.roles["round"]])
    return pl.Series([text.removesuffix(".0") or None for text in texts], dtype=pl.String).gather(index[0][row])


def account_for(rows: Rows, names: list[str], fixtures: Fixtures) -> None:
    """Enter in the ledger the rows of the games that were not played, or that `exclude` removes."""
    rows.leave_out(rows.flag(fixtures.row[np.isnan(fixtures.result)]), "not played")
    if rows.context.options.exclude:
        rename = Renaming(rows.context)
        is_out = np.array([rename(name) is None for name in names])
        rows.leave_out(rows.flag(fixtures.row[is_out[fixtures.home] | is_out[fixtures.away]]), "with an excluded team")


def _unplayed(rows: Rows, reading: Reading, groups: Groups, games: Fixtures, count: Array) -> pl.DataFrame | None:
    if not len(games.row):
        return None
    no_days = np.full(len(games.row), np.datetime64("NaT", "D"))
    return unplayed_games(
        group=groups.code[games.row],
        home=games.home,
        away=games.away,
        date=rows.dates(reading.roles["date"]).days[games.row] if "date" in reading.roles else no_days,
        round=_rounds(rows, reading, games.row),
        count=count,
        neutral=on_neutral_ground(rows, reading)[games.row],
        id=np.zeros(len(games.row)) if rows.game_id is None else rows.game_id[games.row],
        is_due=~called_off(rows, reading)[games.row],
    )


def game_log(
    rows: Rows,
    reading: Reading,
    groups: Groups,
    names: list[str],
    fixtures: Fixtures,
    implied: Given,
    words: str,
    times: Array | None = None,
    weight: Array | None = None,
    bonus: Array | None = None,
) -> GameLog:
    """Separate the played games from the unplayed.

    `words` say how the table was read, `times` how many games each row stands for, and `weight` what each counts for.
    `bonus` has each side's bonus points at [side, row].
    """
    if asks_for_shootouts(rows.context.options):
        warn_of_unknown_marks(rows, reading)
    count = np.broadcast_to(np.int64(1), len(fixtures.row)) if times is None else times[fixtures.row]
    is_played = ~np.isnan(fixtures.result)
    played = fixtures.take(is_played)
    played_count = count if is_played.all() else count[is_played]
    row = as_slice(played.row)
    home_bonus, away_bonus = np.broadcast_to(0.0, (2, len(played.row))) if bonus is None else bonus[:, row]
    games = Games(
        home=played.home.astype(np.int32, copy=False),
        away=played.away.astype(np.int32, copy=False),
        home_score=played.home_score,
        away_score=played.away_score,
        result=played.result.astype(np.int8),
        date=_days(rows, reading, played.row, played_count),
        round=_rounds(rows, reading, played.row),
        count=played_count,
        weight=np.broadcast_to(1.0, len(played.row)) if weight is None else weight[row],
        decided=played.decided.astype(np.int8, copy=False),
        shootout=played.shootout.astype(np.int8, copy=False),
        neutral=on_neutral_ground(rows, reading)[row],
        home_bonus=home_bonus,
        away_bonus=away_bonus,
    )
    # Only teams with a fixture are entrants: a sub-heading in a team column is none.
    is_listed = np.zeros(len(names), np.bool_)
    is_listed[fixtures.home] = is_listed[fixtures.away] = True
    return GameLog(
        headings=groups.headings,
        layout=reading.layout,
        names=[name if listed else "" for name, listed in zip(names, is_listed, strict=True)],
        games=games,
        group=groups.code[row],
        line=rows.line[row],
        unplayed=_unplayed(rows, reading, groups, fixtures.take(~is_played), count[~is_played]),
        implied=implied,
        has_seasons=groups.has_seasons,
        sheet=rows.context.sheet,
        reading=words,
        identity=None if rows.identity is None else rows.identity[row],
        game_id=None if rows.game_id is None else rows.game_id[row],
        noun=entrant_noun(rows.table, reading),
        counts_sets=counts_sets(rows.table, reading),
        tells_overtime=not reading.spans.keys().isdisjoint({"extra_time", "shootout", "decided"}),
        tells_winners="shootout" in reading.spans or "result" in reading.roles or reading.family == "winner",
    )
