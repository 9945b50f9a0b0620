"""What all game layouts share: the side columns, the reading of scores, and the finished log."""

import math
import re
from typing import NamedTuple

import numpy as np
import polars as pl

from ....core.contest import Games
from ....core.numeric.arrays import Array
from ....core.options import Given
from ....core.text import counted, fold, quoted, quoted_list
from ...parsed import GameLog
from ...values import cells
from ...values.dates import is_date
from ...vocabulary.words import CELLS, words_of
from ..header import Header
from ..plan import Plan
from ..rows import Rows
from ..selection import Groups

_SEED = re.compile(r"^\(\d{1,2}\)\s+(?=\S)")  # a team's place in that week's poll, as in `(13) Alabama`


class Fixtures(NamedTuple):
    """Games, played or not. `result` is 1, 0 or -1 for the home side, or NaN if unplayed."""

    row: Array
    home: Array
    away: Array
    home_score: Array
    away_score: Array
    result: Array

    def take(self, chosen: Array) -> "Fixtures":
        return self if chosen.dtype == np.bool_ and chosen.all() else Fixtures(*(column[chosen] for column in self))

    def turned(self, flags: Array) -> "Fixtures":
        """Swap the sides of the flagged games."""
        home, away = np.where(flags, self.away, self.home), np.where(flags, self.home, self.away)
        scores = np.where(flags, (self.away_score, self.home_score), (self.home_score, self.away_score))
        return Fixtures(self.row, home, away, scores[0], scores[1], np.where(flags, -self.result, self.result))


def add_context_roles(header: Header, plan: Plan) -> None:
    """Find the columns that say when a game was played, and in which competition."""
    plan.ragged = True
    plan.add(header, "date", test=lambda c: header.share(c, is_date) >= 0.5 or header.keys[c] == "date")
    plan.add(header, "round", "election", "league", "division", "season")
    plan.add(header, "status", test=lambda c: "status" in header.keys[c] or any(map(_says_unplayed, header.values(c))))
    yes_or_no = CELLS["won"] | CELLS["lost"] | {"0", "1"}
    if "status" not in plan.roles:
        plan.add(header, "played", test=lambda column: header.share(column, lambda cell: fold(cell) in yes_or_no) == 1)
    year = header.find("year", plan.columns())
    if "season" not in plan.roles and year is not None and header.find("month") is None:
        plan.roles["season"] = year


def holds_scores(header: Header, column: int) -> bool:
    return header.share(column, cells.succeeds(cells.score)) >= 0.5


def read_teams(rows: Rows, columns: list[int]) -> tuple[list[str], Array]:
    """Return the names, and each cell's index among them at [column, row]: -1 for no team."""
    texts, index = rows.names(columns)
    names = ["" if fold(text) in CELLS["no_team"] else _SEED.sub("", text) for text in texts]
    if all(names):
        return names, index
    return names, np.where(np.array(list(map(bool, names)))[index], index, -1)


def _says_unplayed(status: str) -> bool:
    return (len(status) > 1 and fold(status) in CELLS["unplayed"]) or not CELLS["unplayed_status"].isdisjoint(
        words_of(status)
    )


def to_play(rows: Rows, plan: Plan) -> Array:
    """Flag the rows whose status says that they have no result, whatever their score cells hold."""
    column = plan.roles.get("status", plan.roles.get("played"))
    if column is None:
        return np.zeros(len(rows), np.bool_)
    texts = {text for text in rows.cells([column])[0] if text}
    unplayed = {text for text in texts if _says_unplayed(text) or fold(text) in CELLS["lost"]}
    unplayed |= {"0"} if "played" in plan.roles else set()
    unknown = sorted(
        t for t in texts - unplayed if (CELLS["played_status"] | CELLS["won"] | {"1"}).isdisjoint(words_of(t))
    )
    if unknown and len(texts) > 1:
        rows.context.warn(
            "rival-reading",
            f"a game with {quoted_list(unknown)} in column {rows.header.label(column)} was counted if it has a "
            "result. Leave such games out with --where",
        )
    return rows.test(column, unplayed.__contains__)


def _reject_times(rows: Rows, column: int, among: Array) -> None:
    """Fixture lists put the kick-off where the score will be."""
    is_time = rows.test(column, lambda cell: bool(re.fullmatch(r"\d\d?:[0-5]\d", cell)))
    if is_time.any() and rows.test(column, lambda cell: ":" not in cell and cells.is_score_pair(cell)).any():
        rows.reject(is_time & among, lambda row: f"{quoted(rows.text(row, column))} looks like a time, not a score")


def read_scores(rows: Rows, columns: list[int], among: Array) -> Array:
    """Return both sides' scores at [side, row], from two columns or from one like `2-1`."""
    if len(columns) == 1:
        scores = rows.parse(columns, cells.score_pair, (math.nan, math.nan), among=among)[0].T
        _reject_times(rows, columns[0], among)
    else:
        scores = rows.parse(columns, cells.score, among=among)
        rows.reject((np.isnan(scores[0]) != np.isnan(scores[1])) & among, lambda _: "only one side has a score")
    return scores if among.all() else np.where(among, scores, math.nan)


def plays_away(rows: Rows, plan: Plan) -> Array:
    """Flag the rows whose venue column puts the first-named team away from home."""
    if "venue" not in plan.roles:
        return np.zeros(len(rows), np.bool_)
    return rows.test(plan.roles["venue"], lambda cell: fold(cell) in CELLS["away"] or " @ " in cell)


def _days(rows: Rows, plan: Plan, row: Array) -> Array:
    if "date" not in plan.roles:
        return np.full(len(row), "NaT", "datetime64[D]")
    column = plan.roles["date"]
    days, unreadable = rows.dates(column)
    if len(faulty := row[unreadable[row]]):
        rows.context.warn(
            "rival-reading",
            f"{quoted(rows.text(faulty[0], column))} in column {rows.header.label(column)} is not a date "
            f"with a day, month and year, so {counted(len(faulty), 'game')} counted without one",
            rows.line[faulty[0]],
        )
    return days[row]


def _rounds(rows: Rows, plan: Plan, row: Array) -> pl.Series:
    if "round" not in plan.roles:
        return pl.repeat(None, len(row), dtype=pl.String, eager=True)
    texts, index = rows.cells([plan.roles["round"]])
    return pl.Series([text.removesuffix(".0") or None for text in texts], dtype=pl.String).gather(index[0][row])


def game_log(rows: Rows, plan: Plan, groups: Groups, names: list[str], fixtures: Fixtures, implied: Given) -> GameLog:
    """Keep the played games and count the others."""
    group, played = groups.code[fixtures.row], ~np.isnan(fixtures.result)
    unplayed = np.bincount(group[~played], minlength=len(groups.headings))
    row, home, away, home_score, away_score, result = fixtures.take(played)
    sides = home.astype(np.int32, copy=False), away.astype(np.int32, copy=False)
    games = Games(
        *sides, home_score, away_score, result.astype(np.int8), _days(rows, plan, row), _rounds(rows, plan, row)
    )
    # Only teams with a fixture are entrants: a sub-heading in a team column is none.
    listed = np.zeros(len(names), np.bool_)
    listed[fixtures.home] = listed[fixtures.away] = True
    names = [name if is_listed else "" for name, is_listed in zip(names, listed, strict=True)]
    return GameLog(
        groups.headings,
        plan.layout,
        names,
        games,
        groups.code[row],
        rows.line[row],
        unplayed,
        implied,
        groups.has_seasons,
        rows.context.sheet,
    )
