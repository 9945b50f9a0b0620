"""Read a column that says whether each game was played. An awarded game counts, and a void one does not."""

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import quoted_list
from ...doubts import as_flags
from ...vocabulary.language import Vocabulary
from ..profiles import Column
from ..reading import Reading
from ..rows import Rows
from ..table import Table

_LONGEST_PLACE_CODE = 3


def _says_unplayed(status: str, words: Vocabulary) -> bool:
    if words.mentions(status, "awarded"):
        return False
    is_unplayed = len(status) > 1 and words.is_cell(status, "unplayed")
    is_denied = words.mentions(status, "played") and words.mentions(status, "denial")
    return is_unplayed or is_denied or words.mentions(status, "void") or words.mentions(status, "unplayed")


def _is_yes_or_no(cell: str, words: Vocabulary) -> bool:
    return words.is_cell(cell, "won", "lost") or cell in ("0", "1")


def _says_played(status: str, words: Vocabulary) -> bool:
    """Tell `Full time` and `Final/OT` from `Not played` and `Rained off`."""
    is_mentioned = words.mentions(status, "played") and not words.mentions(status, "denial")
    return is_mentioned or words.is_cell(status, "played") or words.mentions(status, "awarded")


def _holds_statuses(column: Column, words: Vocabulary) -> bool:
    """Tell the states of games from those of a country, such as `NS` and `NC`."""
    unplayed = [cell for cell in column.counts if _says_unplayed(cell, words)]
    has_played = any(_says_played(cell, words) for cell in column.counts)
    return any(has_played or len(cell) > _LONGEST_PLACE_CODE for cell in unplayed)


def with_status(table: Table, reading: Reading) -> Reading:
    """Add the column of statuses, or of flags for played games."""
    words = table.words
    for column in table.named_for("status", reading.columns()):
        if "status" in table.given or table[column].key != "state" or _holds_statuses(table[column], words):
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
    unplayed = {text for text in texts if (parser.is_void(text) if parser.declared(text) else text in unplayed)}
    unplayed |= {text for text in texts if words.is_cell(text, "no_result") and parser.outcome(text) == 0}
    known = {text for text in texts if parser.declared(text) or words.is_cell(text, "won") or text == "1"}
    unknown = sorted(text for text in texts - unplayed - known if not _says_played(text, words))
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
