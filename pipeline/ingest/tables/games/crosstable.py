"""A chess cross-table by rounds: a row for each player, and cells like `12w1` or `+12` that name the opponent."""

import dataclasses
import math
import re
from typing import NamedTuple

import numpy as np
import polars as pl

from ....core.contest import Bye, Decided
from ....core.numeric.arrays import Array
from ...context import BadValueError
from ...parsed import CHESS_RULES, Parsed
from .. import signals
from ..grouping import Groups
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .fixtures import Fixtures, game_log
from .game_results import Results

LAYOUT = "crosstable"

_POINTS = {"1": 1, "+": 1, "w": 1, "½": 0.5, "=": 0.5, "d": 0.5, "0.5": 0.5, "0,5": 0.5, "0": 0, "-": 0, "l": 0}
_POINTS |= {"x": 1, "f": 0}  # by forfeit
_RESULT_LAST = re.compile(r"(?P<opponent>\d{1,5}) ?(?P<colour>[wbs]) ?(?P<result>[10½=+-]|0[.,]5)")
_RESULT_FIRST = re.compile(r"(?P<result>[wldxf+=-]) ?(?P<colour>[wb]?) ?(?P<opponent>\d{1,5})")
_NO_OPPONENT = re.compile(r"\D*|-? ?[10½]|[a-z]-* ?0?|0{1,4} ?- ?.")  # a bye, or a round that was missed
_BYE_SHARES = {1: re.compile(r"-? ?1|[bx]-* ?0?|0+ ?- ?[1+fu]"), 0.5: re.compile(r"-? ?½|h-* ?0?|0+ ?- ?[½=h]")}


class _RoundCell(NamedTuple):
    opponent: float  # that player's number, or NaN
    points: float
    is_black: float
    is_forfeit: float


_BYE = _RoundCell(math.nan, math.nan, 0, 0)


def _game(cell: str) -> re.Match[str] | None:
    return _RESULT_LAST.fullmatch(cell.lower()) or _RESULT_FIRST.fullmatch(cell.lower())


def _entry(cell: str) -> _RoundCell:
    if _NO_OPPONENT.fullmatch(cell.lower()):
        shares = (share for share, pattern in _BYE_SHARES.items() if pattern.fullmatch(cell.lower()))
        return _BYE._replace(points=next(shares, 0))
    if not (found := _game(cell)):
        raise BadValueError("is not an opponent and a result like 12w1 or +12")
    is_forfeit = found["result"] in ("+-" if found.re is _RESULT_LAST else "xf")  # +12 is a plain win
    return _RoundCell(int(found["opponent"]), _POINTS[found["result"]], found["colour"] in ("b", "s"), is_forfeit)


def _is_round(column: Column) -> bool:
    """Tell whether most of a column's cells are games, and are not just negative numbers."""
    texts = list(column.counts)[:40]
    games = list(filter(_game, texts))
    return 2 * len(games) > len(texts) and any(not text.startswith("-") for text in games)


def _holds_players(column: Column) -> bool:
    return column.kind is Kind.TEXT and len(column.counts) >= max(
        signals.ROWS_WITH_PLAYER * len(column.cells), column.counts.total()
    )


def propose(table: Table) -> list[Reading]:
    """Find the players' names, and the rounds."""
    if len(table.sample) < 2 or not any(_game(cell) for row in table.sample[:4] for cell in row.cells):
        return []
    rounds = [column for column in table.free() if _is_round(table[column])]
    texts = [column for column in table.free(rounds) if _holds_players(table[column])]
    label = table.find("team", rounds) if "team" in table.given else next(iter(texts), None)
    first_row = [table.sample[0].cell(column) for column in rounds]
    is_under_header = any(_game(cell) or _NO_OPPONENT.fullmatch(cell.lower()) for cell in first_row)
    if len(rounds) < 2 or label is None or not is_under_header:
        return []
    numbers = [c for c in range(label) if sorted(table[c].numbers.tolist()) == list(range(1, len(table.sample) + 1))]
    reading = Reading(LAYOUT, {"team": label}, {"rounds": rounds}, checked=numbers[:2])
    return [reading.with_signal(signals.ROUNDS_NAME_OPPONENTS)]


def _opponent_rows(opponent: Array, numbering: Array) -> Array:
    """Turn players' numbers into their rows, with -1 for one that no row has."""
    row_of = {number: row for row, number in enumerate(numbering.tolist())}
    return np.array([[row_of.get(number, -1) for number in each_round] for each_round in opponent.tolist()])


def read(rows: Rows, reading: Reading, groups: Groups) -> list[Parsed]:
    """Return the log. Each game stands in both players' rows, which must agree."""
    names, (player,) = rows.names([reading.roles["team"]])
    opponent, points, is_black, is_forfeit = np.moveaxis(rows.parse(reading.spans["rounds"], _entry, _BYE), -1, 0)
    own, each_round = np.arange(len(rows)), np.arange(len(opponent))[:, None]
    has_game = ~np.isnan(opponent)
    numberings = [
        own + 1,
        *(rows.parse([c], lambda cell: float(cell) if cell.isdecimal() else math.nan)[0] for c in reading.checked),
    ]
    # Opponents go by their place or by their starting number. Under the right one, they name each other.
    other = max(
        (_opponent_rows(opponent, each) for each in numberings), key=lambda row: (row[each_round, row] == own).sum()
    )
    is_mutual = (other >= 0) & (other[each_round, other] == own) & (points + points[each_round, other] <= 1)
    rows.reject((has_game & ~is_mutual).any(axis=0), lambda _: "an opponent's row does not have the same game")
    good = rows.good()
    is_first = np.where(is_black == is_black[each_round, other], own < other, is_black == 0)
    at, home = np.nonzero(has_game & is_mutual & is_first & good & good[other])
    away = other[at, home]
    home_score, away_score = points[at, home], points[at, away]
    decided = np.where(home_score + away_score == 0, Decided.DOUBLE_FORFEIT, is_forfeit[at, home] * Decided.FORFEIT)
    figures = np.stack([home_score, away_score])
    results = Results(figures, np.sign(home_score - away_score), decided, np.zeros(len(home), np.int8))
    games = Fixtures.of(home, player[home], player[away], results)
    log = game_log(rows, reading, groups, names, games, CHESS_RULES, "a chess cross-table")
    n_rounds = int(at.max(initial=-1)) + 1
    missed = np.argwhere(~has_game[:n_rounds] & good).tolist()
    byes = [Bye(names[player[row]], number + 1, float(points[number, row])) for number, row in missed]
    in_rounds = log.games._replace(round=pl.Series(at + 1).cast(pl.String))
    return [dataclasses.replace(log, games=in_rounds, byes=byes, is_swiss=n_rounds < len(rows) - 1)]
