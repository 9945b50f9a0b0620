"""Get the cells of a workbook's sheets as text."""

import io
import re
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import polars as pl

from ...core import limits
from ...core.errors import InputError, first_line
from ..context import Context
from .ods_markup import ods_markup
from .worksheet import NO_FAULTS, NOT_AVAILABLE, NOT_STORED, Area, Markup, Worksheet, number_text
from .xlsx_markup import xlsx_markup

# As fastexcel names them. It has no other way to tell which error a cell holds.
_ERRORS = {
    "Div0": "#DIV/0!", "NA": "#N/A", "Name": "#NAME?", "Null": "#NULL!", "Num": "#NUM!", "Ref": "#REF!",
    "Value": "#VALUE!",
}  # fmt: skip
_XLWT_SIGNATURE = b"\x5c\x00\x70\x00None    "  # the record of who saved the file


def _at_full_precision(cells: pl.DataFrame, left: int, numbers: pl.DataFrame) -> pl.DataFrame:
    """Restore the numbers that fastexcel rounds to nine decimals. Those that it made into dates stay dates."""
    if numbers.is_empty():
        return cells
    columns = cells.get_columns()
    numbers = numbers.filter(
        pl.col("row").is_between(0, cells.height - 1), pl.col("column").is_between(left, left + cells.width - 1)
    )
    for (column,), found in numbers.partition_by("column", as_dict=True).items():
        texts = columns[column - left]
        rounded = texts.gather(found["row"]).cast(pl.Float64, strict=False)
        found = found.filter((rounded - found["number"]).abs() < 1e-6).sort("row")
        if len(found):
            texts.scatter(found["row"], [number_text(number) for number in found["number"].to_list()])
    return pl.DataFrame(columns)


def _check_complete(package: zipfile.ZipFile) -> None:
    """Refuse an ods file whose XML is cut short, because fastexcel would wait for its end for ever."""
    with package.open("content.xml") as xml:
        xml.seek(max(0, package.getinfo("content.xml").file_size - 2**12))
        if not re.search(rb"</[^<>]*document-content\s*>", xml.read()):
            raise ValueError("its content is cut short")


def _zipped(data: bytes, context: Context) -> Iterator[Worksheet]:
    import fastexcel

    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(member.file_size for member in package.infolist()) > limits.UNPACKED_BYTES:
            raise context.file.too_large(limits.UNPACKED_BYTES)
        markups = xlsx_markup(package, context)
        if "content.xml" in package.namelist():
            with ThreadPoolExecutor(1) as pool:  # both go through the whole file, and neither holds the GIL
                search = pool.submit(ods_markup, package, context)
                _check_complete(package)
                book = fastexcel.read_excel(data)
            markups = dict(zip(book.sheet_names, search.result(), strict=False))
        else:
            book = fastexcel.read_excel(data)
    for name in book.sheet_names:
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        batch, errors = sheet.to_arrow_with_errors()
        markup = markups.get(name) or Markup()
        left = sheet.selected_columns[0].absolute_index if sheet.width else 0
        faults = []
        for error in errors.errors if errors else ():
            row, column = error.offset_position
            kind = re.search(r"Error\((\w+)\)", error.detail)
            faults.append((row, left + column, _ERRORS.get(kind[1] if kind else "", "#ERROR")))
        if faults:
            markup.faults = pl.concat([markup.faults, pl.DataFrame(faults, NO_FAULTS.schema, orient="row")])
        cells = _at_full_precision(pl.DataFrame(batch), left, markup.numbers)
        yield Worksheet(name, cells, left, sheet.visible != "visible", markup)


def _legacy_sheet(sheet: Any, book: Any, is_uncalculated: bool) -> Worksheet:
    import xlrd

    if sheet.nrows > 2**16 or sheet.ncols > 2**8:
        raise ValueError("a sheet is larger than the format allows")
    rows, faults = [], []
    height = width = 0  # without the cells that only have a format
    for row in range(sheet.nrows):
        texts: list[str | None] = [None] * sheet.ncols
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_TEXT:
                texts[column] = value or None
                if is_uncalculated and not value:
                    faults.append((row, column, NOT_STORED))
            elif kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_BOOLEAN):
                texts[column] = number_text(float(value))
            elif kind == xlrd.XL_CELL_DATE:
                texts[column] = str(xlrd.xldate_as_datetime(value, book.datemode))
            elif kind == xlrd.XL_CELL_ERROR:
                faults.append((row, column, xlrd.error_text_from_code[value].replace("#N/A", NOT_AVAILABLE)))
            else:
                continue
            height = row + 1
            if column >= width:
                width = column + 1
        rows.append(texts)
    cells = pl.DataFrame(rows[:height], dict.fromkeys(map(str, range(sheet.ncols)), pl.String), orient="row")
    markup = Markup(
        merged=[Area(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells],
        hidden_rows=[range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden],
        faults=pl.DataFrame(faults, NO_FAULTS.schema, orient="row"),
    )
    return Worksheet(sheet.name, cells.select(cells.columns[:width]), 0, bool(sheet.visibility), markup)


def _legacy(data: bytes, context: Context) -> Iterator[Worksheet]:
    """Read .xls in Python, because a damaged one can make fastexcel take all memory."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True)
    except Exception:  # the cells may be sound where the formats are not
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
        context.warn("format", "its formats cannot be read, so merged cells and hidden rows may have gone unnoticed")
    # xlwt cannot calculate. It gives the empty text to every formula, and to no other cell.
    is_uncalculated = _XLWT_SIGNATURE in data
    return (_legacy_sheet(sheet, book, is_uncalculated) for sheet in book.sheets())


def load_sheets(context: Context) -> list[Worksheet]:
    """Return each sheet from its first row on."""
    data = context.file.whole()
    try:
        return list(_zipped(data, context) if data.startswith(b"PK") else _legacy(data, context))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage surfaces as anything, down to a panic in Rust
        cause = first_line(error) or type(error).__name__
        raise context.error(f"it cannot be read as a workbook: {cause}") from None
