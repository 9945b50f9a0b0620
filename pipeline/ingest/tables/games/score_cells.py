"""Read the scores of all rows, from two columns or from one like `2-1`."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array, gather
from ....core.text import counted, quoted
from ...doubts import Choice, as_flags
from ...values import scores
from ...values.marks import MarkParser
from ...values.numbers import is_number
from ...values.scores import UNPLAYED, Score, SideScore
from ..rows import Rows
from .score_columns import holds_sets

Value = TypeVar("Value")

_TIME_OF_DAY = re.compile(r"(1\d|2[0-3]):[0-5][05]")
_LOW_SCORING = 12  # where no score is higher, 15:30 is none

# What stands in a side's score cell in a forfeit, by how well it speaks for that side.
_ABSENT, _NOTHING, _WALKOVER, _FIGURE, _WON = range(5)


class Scores(NamedTuple):
    """What each row's score cells say. `winner` is as in `Score`."""

    figures: Array  # at [side, row]
    decided: Array  # int8
    winner: Array  # int8
    presumed: Array  # int8: the winner of a walkover by custom alone

    @staticmethod
    def of(figures: Array) -> "Scores":
        """Return scores that are nothing but figures."""
        nothing = np.zeros(figures.shape[1], np.int8)
        return Scores(figures, nothing, nothing, nothing)

    def result(self) -> Array:
        sign: Array = np.sign(self.figures[0] - self.figures[1])
        return sign

    def turned(self, flags: Array | bool) -> "Scores":
        """Swap the sides of the flagged rows."""
        sign = np.where(flags, -1, 1).astype(np.int8)
        figures = np.where(flags, self.figures[::-1], self.figures)
        return Scores(figures, self.decided, self.winner * sign, self.presumed * sign)


def _declared_score(cell: str, parser: MarkParser) -> Score | None:
    """Return the game that `markers` makes of a cell. A win without a score is one by forfeit."""
    if parser.is_void(cell):
        return UNPLAYED
    if parser.declared(cell) == "forfeit":
        return Score(decided=Decided.FORFEIT)
    if (winner := parser.outcome(cell)) is None:
        return None
    return Score(decided=Decided.FORFEIT, winner=winner) if winner else Score(0, 0)


def _parse_among(
    rows: Rows, columns: list[int], parse: Callable[[str], Value], nothing: Value, among: Array
) -> tuple[list[Value], Array]:
    """Return what `Rows.parse_distinct` does, with `nothing` for the rows outside `among`."""
    values, index = rows.parse_distinct(columns, parse, nothing, among)
    return values, index if among.all() else index * among


def _claim(cell: str, parser: MarkParser) -> int:
    words = parser.words
    if parser.is_void(cell):
        return _NOTHING
    if words.is_cell(cell, "absent") or parser.declared(cell) == "forfeit":
        return _ABSENT
    cell = parser.as_number(cell)
    if words.is_cell(cell, "walkover"):
        return _WALKOVER
    if cell == "+" or (words.is_cell(cell, "won") and cell.lower()[0] == "w"):
        return _WON
    return _FIGURE if is_number(cell) and cell.strip("0.") else _NOTHING


def _forfeits_in(rows: Rows, columns: list[int], among: Array) -> Scores:
    """Read the rows that have a word such as `w/o` or `FF` in place of a side's score."""
    texts = rows.distinct(columns)
    claims = np.array([_claim(text, rows.table.parser) for text in texts])
    none = Scores.of(np.broadcast_to(math.nan, (2, len(rows))))
    if np.isin(claims, (_NOTHING, _FIGURE)).all():
        return none
    _, index = rows.cells(columns)
    own, other = claims[index[0]], claims[index[1]] if len(columns) > 1 else np.full(len(rows), _NOTHING)
    best, worst = np.maximum(own, other), np.minimum(own, other)
    is_forfeit = among & (np.isin(own, (_ABSENT, _WALKOVER)) | np.isin(other, (_ABSENT, _WALKOVER)))
    is_forfeit |= among & (best == _WON) & (worst == _NOTHING)
    ahead = (np.sign(own - other) * is_forfeit).astype(np.int8)
    is_custom = (best == _WALKOVER) & (worst == _NOTHING)  # in some countries, it is written for the side that gave up
    decided = np.where(best == _ABSENT, Decided.DOUBLE_FORFEIT, Decided.FORFEIT) * is_forfeit
    return Scores(none.figures, decided.astype(np.int8), ahead * ~is_custom, ahead * is_custom)


def side_scores(rows: Rows, columns: list[int], among: Array) -> Scores:
    """Read columns of one side each. With one column, the second side's figures are NaN."""
    parser = rows.table.parser

    def parse(cell: str) -> SideScore:
        return SideScore() if parser.is_void(cell) else scores.side_score(parser.as_number(cell), rows.words)

    forfeits = _forfeits_in(rows, columns, among)
    among = among & (forfeits.decided == 0)
    values, index = _parse_among(rows, columns, rows.with_number_style(columns, parse), SideScore(), among)
    if len(columns) == 1:
        index = np.stack([index[0], np.zeros_like(index[0])])
    figure, kicks, decided = map(np.array, zip(*values, strict=True))
    found = forfeits._replace(figures=gather(figure, index))
    if np.isnan(kicks).all() and not decided.any():
        return found
    by_kicks = np.nan_to_num(np.sign(np.subtract(*kicks[index])) * (found.result() == 0)).astype(np.int8)
    marked = np.where(by_kicks != 0, Decided.SHOOTOUT, decided[index].max(axis=0))
    return found._replace(decided=np.maximum(found.decided, marked).astype(np.int8), winner=found.winner + by_kicks)


def _kick_off_times(rows: Rows, texts: list[str]) -> set[str]:
    """Find the times that a fixture list has where the scores will be."""
    times = {text for text in texts if _TIME_OF_DAY.fullmatch(text) and not rows.table.parser.declared(text)}
    if not times:
        return times
    others = [text for text in texts if text not in times and scores.is_score_pair(text, rows.words)]
    is_unlike = all(":" not in text or max(scores.score_pair(text, rows.words)) <= _LOW_SCORING for text in others)
    padded = {text for text in times if text[3] == "0"}  # nobody writes a score as 15:00
    if padded or (others and is_unlike):
        return times if is_unlike else padded | {text for text in times if text.endswith(":30")}
    return set()


def cell_scores(rows: Rows, column: int, among: Array, parse: Callable[[str], Score] | None = None) -> Scores:
    """Read cells that hold both figures. Their order is that in the cell."""
    times = _kick_off_times(rows, rows.distinct([column]))
    in_sets = holds_sets(rows.table[column])

    def score(cell: str) -> Score:
        if cell in times:
            return UNPLAYED
        if declared := _declared_score(cell, rows.table.parser):
            return declared
        return parse(cell) if parse else scores.read_score(cell, rows.words, in_sets=in_sets)

    if times and (is_time := rows.test(column, times.__contains__) & among).any():
        first = rows.text(int(is_time.argmax()), column)
        rows.context.warn(
            "marker",
            f"{quoted(first)} looks like a time, so {counted(int(is_time.sum()), 'such game')} counted as not played. "
            f"To confirm, add {as_flags({'markers': dict.fromkeys(sorted(times), 'unranked')})}; "
            f"if it is a score, {as_flags({'markers': dict.fromkeys(sorted(times), 'literal')})}",
            rows.line[is_time.argmax()],
        )
    values, (index,) = _parse_among(rows, [column], score, UNPLAYED, among)
    first_side, second_side, decided, winner = map(np.array, zip(*values, strict=True))
    found = Scores.of(np.stack([first_side, second_side])[:, index])
    if not decided.any():
        return found
    is_walkover = rows.test(column, lambda cell: rows.words.is_cell(cell, "walkover"))  # `Oak w/o Elm`
    return Scores(
        found.figures, decided.astype(np.int8)[index], winner.astype(np.int8)[index], is_walkover.astype(np.int8)
    )


def read_scores(rows: Rows, columns: list[int], among: Array) -> Scores:
    """Read both sides' scores, from one column or from two. The rows outside `among` have none."""
    if len(columns) == 1:
        return cell_scores(rows, columns[0], among)
    found = side_scores(rows, columns, among)
    rows.reject(np.isnan(found.figures[0]) != np.isnan(found.figures[1]), lambda _: "only one side has a score")
    return found


def set_scores(rows: Rows, columns: list[int], among: Array) -> Scores:
    """Count the sets that each side won, where each set has a column. A walkover stands in the first."""
    each_set = [cell_scores(rows, column, among) for column in columns]
    sets = np.array([found.result() for found in each_set])
    won = np.array([(sets > 0).sum(axis=0), (sets < 0).sum(axis=0)], np.float64)
    return each_set[0]._replace(figures=np.where(np.isnan(sets).all(axis=0), math.nan, won))


def order_choices(own_first: str) -> dict[str, Choice]:
    """Return the two values of `score_order`. `own_first` says whose score comes first by the columns."""
    return {
        "columns": Choice(f"with {own_first} first", {"score_order": "columns"}),
        "home-first": Choice("with the home side's score first", {"score_order": "home-first"}),
    }
