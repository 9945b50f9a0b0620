"""Doubt the cells of a whole table that may be markers, though they were read as ranks or names, or the reverse."""

import re

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import figure, quoted
from ...doubts import Choice
from ...values.marks import LAST_MARK, MarkParser, is_sign
from ..reading import Reading
from ..rows import Rows
from ..signals import HIGH_MARKERS
from .polls import NAME, UNDERVOTE, cell_kinds

_SURE_MARKER = re.compile("(under|over).?vote", re.IGNORECASE)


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


def odd_numbers(values: Array, ratings: bool) -> Array:
    """Flag the marks that would put a candidate first, though they more often stand for no answer."""
    if not ratings:
        return values <= 0
    usual = values[(values < LAST_MARK) & ~np.isin(values, HIGH_MARKERS)].max(initial=0)
    return np.isin(values, [marker for marker in HIGH_MARKERS if marker > 4 * usual > 0])


def doubt_numbers(rows: Rows, values: Array, ballot: Array, row: Array, ratings: bool) -> None:
    """Doubt the `odd_numbers` among some marks, each of which has its `ballot` and its `row`."""
    for value in np.unique(values[odd_numbers(values, ratings)])[:2].tolist():
        at = np.flatnonzero(values == value)
        ranks_from_zero = value == 0 and len(at) == len(np.unique(ballot[at])) == len(np.unique(ballot))
        if not ranks_from_zero and not rows.table.parser.declared(figure(value)):
            finding = f"{figure(value)} was counted as the best mark, but may stand for no answer"
            _doubt(rows, finding, figure(value), "literal", "unranked", rows.line[row[at[0]]])


def name_kinds(rows: Rows, texts: list[str], cells: Array, ballot: Array | None = None) -> Array:
    """Tell names from markers by the vocabulary and the invariant that a name appears once on a ballot.

    `cells` index `texts`, at [column, row]. Each row is a ballot, or else belongs to the `ballot` given.
    """
    parser, words = rows.table.parser, rows.words
    kinds = cell_kinds(texts, parser.meaning)
    for code, text in enumerate(texts):
        is_marker = kinds[code] != NAME
        could_be_name = len(text) > 1 and not is_sign(text) and not _SURE_MARKER.search(text)
        is_in_doubt = could_be_name if is_marker else words.is_cell(text, "missing", "filler")
        if not is_in_doubt or parser.declared(text):
            continue
        times = sum((column == code).astype(np.int32) for column in cells)
        at = np.flatnonzero(times)
        n_ballots = len(at) if ballot is None else np.count_nonzero(np.bincount(ballot[at]))
        is_repeated, line = n_ballots < np.sum(times), rows.line[at[0]]
        if is_repeated and not is_marker:
            kinds[code] = UNDERVOTE
            rows.context.note(
                "marker", f"{quoted(text)} stands several times on a ballot, so it was read as no mark", line
            )
        elif is_marker and not is_repeated and _is_on_most(rows, at, ballot):
            finding = f"{quoted(text)} stands once on most ballots, as a candidate would"
            _doubt(rows, finding, text, parser.meaning(text), "literal", line)
    return kinds


def _is_on_most(rows: Rows, with_it: Array, ballot: Array | None) -> bool:
    """Tell whether some rows, one to a ballot, stand for at least three ballots and for most."""
    times, total = rows.repeat[with_it].sum(), rows.repeat.sum() if ballot is None else ballot.max() + 1
    return bool(times >= 3 and 2 * times > total)
