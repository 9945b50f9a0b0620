"""Refuse an example. The rows that are shown may be voters' ballots, so they are never stored."""

import difflib
import itertools

from ...core.errors import InputError
from ...core.options import Given
from ...core.text import has_phrase, printable
from ..context import Context
from ..doubts import as_flags
from ..formats.sheet import Row, Sheet, row_in_words
from ..vocabulary.words import cell_key
from .statements import Example, Found, StatedBallot, names_in

_NOT_BORNE_OUT = "no reading of the file starts with what --example says"
_FOR_GAMES = (
    "Give its first played game, with the names as the file has them. "
    "If a column of codes tells the outcome, add an --example for each code"
)
_FOR_BALLOTS = 'Give its whole first ballot, with the names as the file has them, or end the example with "> ..."'


def _refusal(message: str, row: str, advice: str, line: int | None, context: Context) -> InputError:
    error = context.error(f"{message}. {advice}", line, "bad-option")
    error.private_message = context.error(f"{message}. {row}. {advice}").message
    return error


def _advice(examples: list[Example]) -> str:
    return _FOR_BALLOTS if isinstance(examples[0][-1], StatedBallot) else _FOR_GAMES


def _nearest(rows: list[Row], example: Example) -> Row:
    """Return the first row with the most of an example's names, or with the cells most like them."""
    names = names_in(example)

    def n_names(row: Row) -> int:
        return sum(has_phrase(cell_key(" ".join(row.cells)), name) for name in names)

    def likeness(row: Row) -> int:
        cells = [cell_key(cell) for cell in row.cells[:100] if len(cell) < 100]
        return sum(bool(difflib.get_close_matches(name, cells, 1)) for name in sorted(names)[:5])

    most = max(map(n_names, rows))
    return max([row for row in rows if n_names(row) == most][:50], key=likeness)


def not_borne_out(sheets: list[Sheet], examples: list[Example], context: Context) -> InputError:
    """Refuse, and quote the row nearest to the first unmatched example, or else to the first example."""
    rows = [row for sheet in sheets for row in sheet.head if row.line]
    if not rows:
        return context.error(f"{_NOT_BORNE_OUT}: it has no rows", code="bad-option")
    texts = [cell_key(" ".join(row.cells)) for row in rows]
    lacking = (each for each in examples if not all(any(name in text for text in texts) for name in names_in(each[:1])))
    row = _nearest(rows, next(lacking, examples[0]))
    return _refusal(_NOT_BORNE_OUT, f"The nearest row is {row_in_words(row)}", _advice(examples), row.line, context)


def contradicted(records: list[Found], examples: list[Example], context: Context) -> InputError:
    """Refuse a file that was read, and starts with something else."""
    if not records:
        return context.error(f"{_NOT_BORNE_OUT}: it has no ballots and no played games", code="bad-option")
    first = records[0]
    shown = f"It starts with {printable(first.statement.words)}"
    return _refusal(_NOT_BORNE_OUT, shown, _advice(examples), first.line or None, context)


def not_settled(sheet: Sheet, readings: list[list[Found]], options: list[Given], context: Context) -> InputError:
    """Refuse two readings that both fit, with the first row on which they differ."""
    pairs = itertools.zip_longest(*readings)
    differing = next(one or other for one, other in pairs if not one or not other or one[2:] != other[2:])
    rows = [row for row in sheet.head if row.line == differing.line]
    shown = f"It has {row_in_words(rows[min(differing.place, len(rows) - 1)])}" if rows else "It is a later one"
    what = "ballot" if isinstance(differing.statement, StatedBallot) else "game"
    message = f"the example fits the file in two ways, which differ in this {what}"
    advice = f"Give that {what} as a further --example, or add {' or '.join(map(as_flags, options))}"
    error = _refusal(message, shown, advice, differing.line or None, context)
    error.code = "ambiguous"
    return error
