"""Get the cells of a workbook's sheets as text."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import polars as pl

from ...core import limits
from ...core.errors import InputError, first_line
from ..context import Context

_ERROR = "#ERROR"  # a cell such as #DIV/0! must not pass for an empty one
_COLUMN = re.compile(rb' r="([A-Z]{1,3})[0-9]')
_ROW = re.compile(rb' r="[A-Z]*([0-9]{4,10})"')


def _column_number(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))))


def _check_size(data: bytes, context: Context) -> None:
    """Refuse an oversized sheet: the reader allocates the whole rectangle around its cells, however few are filled."""
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(member.file_size for member in package.infolist()) > limits.UNPACKED_BYTES:
            raise context.file.too_large(limits.UNPACKED_BYTES)
        for name in (name for name in package.namelist() if re.search(r"worksheets/[^/]+\.xml$", name)):
            width = height = 0
            with package.open(name) as xml:
                while block := xml.read(2**22) + xml.readline(64):
                    width = max([width, *map(_column_number, set(_COLUMN.findall(block)))])
                    height = max([height, *map(int, set(_ROW.findall(block)))])
            if width * height > limits.SHEET_CELLS:
                raise context.error(
                    f"a sheet spans {height:,} rows by {width:,} columns, and the limit is {limits.SHEET_CELLS:,} cells",
                    code="too-large",
                )


def _zipped(data: bytes, context: Context) -> Iterator[tuple[str, pl.DataFrame]]:
    import fastexcel

    _check_size(data, context)
    book = fastexcel.read_excel(data)
    for name in book.sheet_names:
        batch, errors = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string").to_arrow_with_errors()
        table = pl.DataFrame(batch)
        for error in errors.errors if errors else ():
            table[error.offset_position] = _ERROR
        yield name, table


def _legacy(data: bytes) -> Iterator[tuple[str, pl.DataFrame]]:
    """Read .xls in Python, because a damaged one can make fastexcel take all memory."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def text(cell: Any) -> str | None:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return None if xlrd.error_text_from_code[cell.value] == "#N/A" else _ERROR
        return (f"{cell.value:.15g}" if isinstance(cell.value, float) else str(cell.value)) or None

    for sheet in book.sheets():
        if sheet.nrows > 2**16 or sheet.ncols > 2**8:
            raise ValueError("a sheet is larger than the format allows")
        rows = [[*map(text, row), *[None] * (sheet.ncols - len(row))] for row in sheet.get_rows()]
        yield sheet.name, pl.DataFrame(rows, dict.fromkeys(map(str, range(sheet.ncols)), pl.String), orient="row")


def load_sheets(context: Context) -> dict[str, pl.DataFrame]:
    """Return each sheet from its first row on."""
    data = context.file.whole()
    try:
        return dict(_zipped(data, context) if data.startswith(b"PK") else _legacy(data))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage surfaces as anything, down to a panic in Rust
        cause = first_line(error) or type(error).__name__
        raise context.error(f"it cannot be read as a workbook: {cause}") from None
