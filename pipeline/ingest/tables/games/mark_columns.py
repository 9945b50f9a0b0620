"""Columns that say in a word or a flag how each game was decided, such as `OT`, `SO` or `forfeit`."""

import functools

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.text import quoted_list
from ...doubts import as_flags
from ...values import scores
from ...values.numbers import is_number, number
from ...vocabulary.language import Vocabulary
from .. import signals
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table

_MOST_MARKS, _LONGEST_MARK = 12, 50
_SHORT_WORD = 4  # such a word, as `pen` or `so`, means other things too
_SCORE_PAIRS = [("home_score", "away_score"), ("winner_score", "loser_score"), ("team_score", "opponent_score")]


def is_yes(cell: str, words: Vocabulary) -> bool:
    """Tell whether a cell is a true flag. `W` is not."""
    return words.is_cell(cell, "ticked") or (words.is_cell(cell, "won") and cell[0] not in "Ww")


def _in_words(cell: str, words: Vocabulary) -> Decided:
    """Read a mark, or a longer text that has a clear word for one: `Won on penalties`, but not `Jones pen`."""
    if not 1 < len(cell) < _LONGEST_MARK:
        return Decided.REGULAR
    return scores.decision(cell, words) if scores.is_bare_mark(cell, words) else scores.clear_decision(cell, words)


def decision_in(table: Table, column: Column, cell: str) -> Decided:
    """Return what one cell of a column of marks says of its game."""
    words = table.words
    if table.parser.declared(cell) == "forfeit":
        return Decided.FORFEIT
    if column.suggests("shootout") and is_yes(cell, words):
        return Decided.SHOOTOUT
    if column.suggests("overtime", "extra_time"):
        is_flagged = is_yes(cell, words) or (is_number(cell) and number(cell) > 0)
    else:
        is_given = column.index in table.given.get("decided", ()) and not column.suggests("decided")
        is_flagged = is_given and is_yes(cell, words) and (column.kind is not Kind.NUMBERS or column.holds_flags)
    return Decided.OVERTIME if is_flagged else _in_words(cell, words)


def _is_regular(cell: str, words: Vocabulary) -> bool:
    is_no = words.is_cell(cell, "missing", "lost", "won", "draw", "neutral") or (is_number(cell) and not number(cell))
    return is_no or words.mentions(cell, "regular") or words.mentions(cell, "played")


def _holds_only_marks(table: Table, column: Column) -> bool:
    """Tell marks from a column in which one value happens to look like one: the day `So`, or the time zone `ET`."""
    others = [cell for cell in column.counts if not decision_in(table, column, cell)]
    is_constant = len(column.cells) > signals.FEWEST_ROWS and column.is_constant
    return len(others) < len(column.counts) and not is_constant and all(_is_regular(c, table.words) for c in others)


def marks_shootouts(table: Table, reading: Reading, column: Column) -> bool:
    """Recognise a column that marks shoot-outs. The games that it marks are level, or won by one."""
    if not 0 < len(column.counts) <= _MOST_MARKS or (column.kind is Kind.NUMBERS and not column.holds_flags):
        return False
    marks = {cell for cell in column.counts if decision_in(table, column, cell) is Decided.SHOOTOUT}
    if not marks:
        return column.suggests("shootout") and len(column.key) > 1 and column.kind is not Kind.NUMBERS
    is_named = column.suggests("shootout", "status", "decided", "overtime")
    if not is_named and max(map(len, marks)) <= _SHORT_WORD and not _holds_only_marks(table, column):
        return False
    for pair in (pair for pair in _SCORE_PAIRS if reading.roles.keys() >= set(pair)):
        one, other = (table[reading.roles[role]].numbers[[cell in marks for cell in column.cells]] for role in pair)
        return bool((np.abs(one - other) > 1).mean() < signals.WIDE_WINS_IN_OVERTIME)
    return is_named or column.share(marks.__contains__) < signals.HOLDS_KIND


def marks_decisions(table: Table, column: Column) -> bool:
    """Recognise a column of marks by its name, or because it holds nothing else."""
    if column.suggests("decided", "overtime") or (column.suggests("extra_time") and column.holds_flags):
        return column.kind is not Kind.SCORES
    return len(column.counts) <= _MOST_MARKS and column.kind is Kind.TEXT and _holds_only_marks(table, column)


def mark_columns(reading: Reading) -> list[int]:
    """List the columns that may say in a word how a game was decided."""
    single = [reading.spans[role][0] for role in ("shootout", "extra_time") if len(reading.spans.get(role, ())) == 1]
    status = [reading.roles["status"]] if "status" in reading.roles else []
    return list(dict.fromkeys([*single, *reading.spans.get("decided", ()), *status]))


def read_marks(rows: Rows, reading: Reading) -> Array:
    """Return how each row's game was decided, as far as a column of marks says."""
    decided = np.zeros(len(rows), np.int8)
    for column in (rows.table[each] for each in mark_columns(reading)):
        parse = functools.partial(decision_in, rows.table, column)
        decided = np.maximum(decided, rows.parse([column.index], parse, 0, np.int8)[0])
    return decided


def warn_of_unknown_marks(rows: Rows, reading: Reading) -> None:
    """Warn of the cells that may mark overtime in a way that is not known."""
    table, words = rows.table, rows.words
    for column in (table[each] for each in mark_columns(reading) if each != reading.roles.get("status")):
        if column.kind is Kind.SCORES:
            continue
        texts = [text for text in rows.distinct([column.index]) if not table.parser.declared(text)]
        unknown = [text for text in texts if not decision_in(table, column, text) and not _is_regular(text, words)]
        unknown = sorted(text for text in unknown if not scores.is_score_pair(text, words))
        advice = as_flags({"markers": dict.fromkeys(unknown[:8], "literal")})
        if unknown and not column.suggests("shootout"):
            rows.context.warn(
                "marker",
                f"{quoted_list(unknown)} in column {table.label(column.index)} is no known mark, so its games count as "
                f"decided in regular time. To confirm, add {advice}; "
                "to mark overtime or a shoot-out, write OT or SO, or rewrite the column with --select",
                rows.line[rows.test(column.index, unknown.__contains__).argmax()],
            )
