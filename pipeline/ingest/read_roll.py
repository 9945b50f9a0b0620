"""Read the file that `roll` names: a list of voters, or a table with a row for each, in any tabular format."""

from ..core.text import fold
from .context import Context
from .formats import read_file
from .formats.sheet import Row, Sheet, all_rows, filled
from .tables.profiles import Kind, cell_kind
from .tables.table import Table, is_total
from .vocabulary.language import vocabulary
from .vocabulary.words import key_of, words_of

_MOST_TITLES = 5


def _is_header(row: Row, below: list[Row], context: Context) -> bool:
    """Recognise a row that names a column of voters, or has a word where the rows below have addresses or numbers."""
    table = Table(row, below, context)
    for column in table.columns:
        is_unlike = column.kind in (Kind.ADDRESSES, Kind.NUMBERS) and cell_kind(column.name, table.parser) is Kind.TEXT
        is_named = column.is_named_for_voter or not table.words.columns["roll"].isdisjoint(
            map(key_of, [column.name, *words_of(column.name)])
        )
        if (is_unlike or is_named) and cell_kind(column.name, table.parser) is Kind.TEXT:
            return True
    return False


def _first_line(sheet: Sheet, context: Context) -> int:
    """Return the line of the first voter. Titles and a header may stand above it."""
    if sheet.named:
        return 1
    start = 1
    for number, row in enumerate(sheet.head[:_MOST_TITLES]):
        below = sheet.head[number + 1 :]
        is_title = filled(row) == 1 and bool(below) and all(filled(each) > 1 for each in below[-3:])
        if _is_header(row, below, context):
            start = row.line + 1
        elif start > 1 or not is_title:
            break
    return start


def read_roll(context: Context) -> list[list[str]]:
    """Return the header, which may be blank, and then the cells of each voter. Raises InputError."""
    sheets = [sheet for sheet in read_file(context) if isinstance(sheet, Sheet) and sheet.head and not sheet.is_hidden]
    if len({sheet.name for sheet in sheets}) > 1:
        raise context.error("it has several sheets. Save the roll as a file of its own")
    sheet = next((sheet for sheet in sheets if sheet.separator != "space"), None)  # a space is within a name
    if sheet is None:
        raise context.error("it holds no list of voters")
    width = max(len(row.cells) for row in sheet.head)
    start = _first_line(sheet, context)
    header = next((row for row in reversed(sheet.head) if row.line < start), Row(0, []))
    rows = (row.cells for row in all_rows(sheet, start, width))
    voters = {fold(str(cells)): cells for cells in rows if not is_total(" ".join(cells).split(), vocabulary())}
    if not voters:
        raise context.error("it lists nobody")
    return [list(map(header.cell, range(width))), *voters.values()]
