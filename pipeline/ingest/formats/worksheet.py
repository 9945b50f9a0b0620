"""One sheet of a workbook: its cells as text, and what the workbook says about them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple

import polars as pl

from ...core import limits
from ..context import Context

NOT_STORED = "not stored"  # the fault of a formula that was saved without its value
NOT_AVAILABLE = "not available"  # #N/A in xls and ods, which is read as empty. Other faults are errors like #DIV/0!

NO_FAULTS = pl.DataFrame(schema={"row": pl.Int64, "column": pl.Int64, "fault": pl.String})
NO_NUMBERS = pl.DataFrame(schema={"row": pl.Int64, "column": pl.Int64, "number": pl.Float64})

_SHORT_TEXT = 2**13  # characters. Python searches these before Polars has started


class Area(NamedTuple):
    """A rectangle of cells. Rows and columns count from 0, and `bottom` and `right` lie outside."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Markup:
    """What the libraries that read cells leave out. `numbers` are those that they round."""

    merged: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    faults: pl.DataFrame = field(default_factory=NO_FAULTS.clone)
    numbers: pl.DataFrame = field(default_factory=NO_NUMBERS.clone)


class Worksheet(NamedTuple):
    """`cells` starts at the sheet's first row, and at its column `left`."""

    name: str
    cells: pl.DataFrame
    left: int
    is_hidden: bool
    markup: Markup


def cell_name(row: int, column: int) -> str:
    """Return a cell's name, such as `B7`."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def number_text(number: float) -> str:
    """Write a number with the 15 digits that spreadsheets keep. Later ones are noise, except in a whole number."""
    if number.is_integer():
        return str(int(number))
    return f"{number:.15g}"


def check_size(height: int, width: int, context: Context) -> None:
    """Refuse an oversized sheet: the whole rectangle around its cells is allocated, however few are filled."""
    if width * height > limits.SHEET_CELLS:
        raise context.error(
            f"a sheet spans {height:,} rows by {width:,} columns, and the limit is {limits.SHEET_CELLS:,} cells",
            code="too-large",
        )


def matching(text: str, patterns: list[str]) -> set[str]:
    """Return the patterns that occur in a text."""
    if len(text) < _SHORT_TEXT:
        return {pattern for pattern in patterns if re.search(pattern, text)}
    searches = (pl.col("text").str.contains(pattern).alias(str(i)) for i, pattern in enumerate(patterns))
    found = pl.DataFrame({"text": [text]}).select(searches).row(0)
    return {pattern for pattern, is_found in zip(patterns, found, strict=True) if is_found}


def xml_blocks(xml: IO[bytes], row_end: bytes) -> Iterator[str]:
    """Yield XML a megabyte at a time, cut after a row, or else before a tag."""
    rest = b""
    while block := xml.read(2**20):
        block = rest + block
        last_row = block.rfind(row_end)
        cut = last_row + len(row_end) if last_row >= 0 else block.rfind(b"<")
        if cut <= 0:
            cut = len(block)
        rest = block[cut:]
        yield block[:cut].decode(errors="replace")
    yield rest.decode(errors="replace")
