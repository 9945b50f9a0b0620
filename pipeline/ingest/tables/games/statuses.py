"""Read a column that says whether each game was played. An awarded game counts, and a void one does not."""

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import quoted_list
from ...doubts import as_flags
from ...vocabulary.language import Vocabulary
from ..reading import Reading
from ..rows import Rows
from ..table import Table


def _says_unplayed(status: str, words: Vocabulary) -> bool:
    if words.mentions(status, "awarded"):
        return False
    is_unplayed = len(status) > 1 and words.is_cell(status, "unplayed")
    return is_unplayed or words.mentions(status, "void") or words.mentions(status, "unplayed")


def _is_yes_or_no(cell: str, words: Vocabulary) -> bool:
    return words.is_cell(cell, "won", "lost") or cell in ("0", "1")


def with_status(table: Table, reading: Reading) -> Reading:
    """Add the column of statuses, or of flags for played games."""
    words = table.words
    for column in table.named_for("status", reading.columns()):
        is_named_so = "status" in table.given or table[column].key != "state"  # which may be a place
        if is_named_so or any(_says_unplayed(cell, words) for cell in table[column].counts):
            return reading.assigned(status=column)
    for column in table.named_for("played", reading.columns()):
        if table[column].share(lambda cell: _is_yes_or_no(cell, words)) == 1:
            return reading.assigned(status=column)
    return reading


def unplayed_rows(rows: Rows, reading: Reading) -> Array:
    """Flag the rows whose status says that they have no result, whatever their score cells hold."""
    if "status" not in reading.roles:
        return np.zeros(len(rows), np.bool_)
    column, words, parser = reading.roles["status"], rows.words, rows.table.parser
    texts = {text for text in rows.distinct([column]) if text}
    are_flags = all(_is_yes_or_no(text, words) for text in texts) and rows.table[column].suggests("played")
    unplayed = {
        text
        for text in texts
        if _says_unplayed(text, words) or words.is_cell(text, "lost") or (are_flags and text == "0")
    }
    unplayed = {
        text for text in texts if parser.declared(text) != "literal" and (text in unplayed or parser.declared(text))
    }
    known = {text for text in texts if parser.declared(text) or words.is_cell(text, "won") or text == "1"}
    unknown = sorted(
        text
        for text in texts - unplayed - known
        if not words.mentions(text, "played") and not words.mentions(text, "awarded")
    )
    if unknown and len(texts) > 1:
        counting, leaving = (
            as_flags({"markers": dict.fromkeys(unknown[:8], each)}) for each in ("literal", "unranked")
        )
        rows.context.warn(
            "marker",
            f"a game with {quoted_list(unknown)} in column {rows.table.label(column)} was counted if it has a "
            f"result. To confirm, add {counting}; to leave such games out, {leaving}",
        )
    return rows.test(column, unplayed.__contains__)
