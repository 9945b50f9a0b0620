"""Read the scores of all rows, from two columns or from one like `2-1`."""

import math
import re
from collections.abc import Callable

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import counted, quoted
from ...doubts import Choice, as_flags
from ...values import scores
from ...values.scores import UNPLAYED, Pair
from ..rows import Rows
from .score_columns import holds_sets

_TIME_OF_DAY = re.compile(r"(1\d|2[0-3]):[0-5][05]")
_LOW_SCORING = 12  # where no score is higher, 15:30 is none


def _is_marked_unplayed(rows: Rows, cell: str) -> bool:
    return rows.table.parser.declared(cell) not in (None, "literal")


def side_scores(rows: Rows, columns: list[int], among: Array) -> Array:
    """Return the scores in columns of one side each, at [column, row]."""

    def parse(cell: str) -> float:
        return math.nan if _is_marked_unplayed(rows, cell) else scores.score(cell, rows.words)

    return np.where(among, rows.parse(columns, rows.with_number_style(columns, parse), among=among), math.nan)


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


def cell_scores(rows: Rows, column: int, among: Array, parse: Callable[[str], Pair] | None = None) -> Array:
    """Return both numbers of each cell, at [place in the cell, row]."""
    times = _kick_off_times(rows, rows.cells([column])[0])
    in_sets = holds_sets(rows.table[column])

    def pair(cell: str) -> Pair:
        if cell in times or _is_marked_unplayed(rows, cell):
            return UNPLAYED
        return parse(cell) if parse else scores.score_pair(cell, rows.words, in_sets=in_sets)

    if times and (is_time := rows.test(column, times.__contains__) & among).any():
        first = rows.text(int(is_time.argmax()), column)
        rows.context.warn(
            "marker",
            f"{quoted(first)} looks like a time, so {counted(int(is_time.sum()), 'such game')} counted as not played. "
            f"To confirm, add {as_flags({'markers': dict.fromkeys(sorted(times), 'unranked')})}; "
            f"if it is a score, {as_flags({'markers': dict.fromkeys(sorted(times), 'literal')})}",
            rows.line[is_time.argmax()],
        )
    return np.where(among, rows.parse([column], pair, UNPLAYED, among=among)[0].T, math.nan)


def read_scores(rows: Rows, columns: list[int], among: Array) -> Array:
    """Return both sides' scores at [side, row], with NaN outside the rows `among`."""
    if len(columns) == 1:
        return cell_scores(rows, columns[0], among)
    both = side_scores(rows, columns, among)
    rows.reject(np.isnan(both[0]) != np.isnan(both[1]), lambda _: "only one side has a score")
    return both


def set_scores(rows: Rows, columns: list[int], among: Array) -> Array:
    """Count the sets that each side won, where each set has a column."""
    sets = np.array([np.subtract(*cell_scores(rows, column, among)) for column in columns])
    won = np.array([(sets > 0).sum(axis=0), (sets < 0).sum(axis=0)], np.float64)
    return np.where(np.isnan(sets).all(axis=0), math.nan, won)


def order_choices(own_first: str) -> dict[str, Choice]:
    """Return the two values of `score_order`. `own_first` says whose score comes first by the columns."""
    return {
        "columns": Choice(f"with {own_first} first", {"score_order": "columns"}),
        "home-first": Choice("with the home side's score first", {"score_order": "home-first"}),
    }
