"""Doubt the cells of a whole table that may be markers, though they were read as ranks or names, or the reverse."""

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import figure, quoted
from ...doubts import Choice
from ...values.marks import LAST_MARK, MarkParser
from ..reading import Reading
from ..rows import Rows
from .direction import HIGH_MARKERS
from .polls import NAME, UNDERVOTE, cell_kinds


def parser_for(rows: Rows, reading: Reading) -> MarkParser:
    """Return the table's parser, with the markers that the reading implies."""
    if not reading.markers:
        return rows.table.parser
    for cell, meaning in reading.markers.items():
        rows.context.note("marker", f"{cell} was read as {meaning}")
    return MarkParser(rows.words, reading.markers | rows.table.parser.markers)


def _doubt(rows: Rows, finding: str, cell: str, taken: str, rival: str, line: int | None) -> None:
    def as_meaning(meaning: str) -> Choice:
        words = "as it stands" if meaning == "literal" else "as no mark"
        return Choice(f"with {quoted(cell)} {words}", {"markers": {cell: meaning}})

    rows.context.doubt("marker", finding, as_meaning(taken), as_meaning(rival), line)


def doubt_numbers(rows: Rows, values: Array, ballot: Array, row: Array, ratings: bool) -> None:
    """Doubt a number that would put a candidate first, though it more often stands for no answer.

    `values` are the marks, each with its `ballot` and its `row`.
    """
    if ratings:
        usual = values[(values < LAST_MARK) & ~np.isin(values, HIGH_MARKERS)].max(initial=0)
        odd = np.isin(values, [marker for marker in HIGH_MARKERS if marker > 4 * usual > 0])
    else:
        odd = values <= 0
    for value in np.unique(values[odd])[:2].tolist():
        at = np.flatnonzero(values == value)
        ranks_from_zero = value == 0 and len(at) == len(np.unique(ballot[at])) == len(np.unique(ballot))
        if not ranks_from_zero and not rows.table.parser.declared(figure(value)):
            finding = f"{figure(value)} was counted as the best mark, but may stand for no answer"
            _doubt(rows, finding, figure(value), "literal", "unranked", rows.line[row[at[0]]])


def name_kinds(rows: Rows, texts: list[str], cell: Array, ballot: Array, row: Array) -> Array:
    """Tell names from markers by the vocabulary and the invariant that a name stands once on a ballot.

    `cell` indexes `texts`, for each place of each `ballot`, which is on a `row`.
    """
    parser, words = rows.table.parser, rows.words
    kinds = cell_kinds(texts, parser.meaning)
    for code, text in enumerate(texts):
        is_marker = kinds[code] != NAME
        is_in_doubt = len(text) > 1 if is_marker else words.is_cell(text, "missing", "filler")
        if not is_in_doubt or parser.declared(text):
            continue
        at = np.flatnonzero(cell == code)
        ballots = np.unique(ballot[at])
        is_repeated, line = len(ballots) < len(at), rows.line[row[at[0]]]
        if is_repeated and not is_marker:
            kinds[code] = UNDERVOTE
            rows.context.note(
                "marker", f"{quoted(text)} stands several times on a ballot, so it was read as no mark", line
            )
        elif is_marker and not is_repeated and _is_on_most(rows, row[at], row, ballot):
            finding = f"{quoted(text)} stands once on most ballots, as a candidate would"
            _doubt(rows, finding, text, parser.meaning(text), "literal", line)
    return kinds


def _is_on_most(rows: Rows, with_it: Array, row: Array, ballot: Array) -> bool:
    """Tell whether some rows, one to a ballot, stand for at least three ballots and for most."""
    first = np.unique(ballot, return_index=True)[1]
    times = rows.repeat[with_it].sum()
    return bool(times >= 3 and 2 * times > rows.repeat[row[first]].sum())
