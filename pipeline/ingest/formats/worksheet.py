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
AFTER_CDATA = "\x01"  # follows text that stood in a CDATA section. XML allows this character nowhere

NO_FAULTS = pl.DataFrame(schema={"row": pl.Int64, "column": pl.Int64, "fault": pl.String})
NO_NUMBERS = pl.DataFrame(schema={"row": pl.Int64, "column": pl.Int64, "number": pl.Float64})

_SHORT_TEXT = 2**13  # characters. Python searches these before Polars has started
_BLOCK_BYTES = 2**20
# Within these, `<` does not start a tag.
_SECTION = re.compile(rb"(?s)<(?:!--.*?-->|\?.*?\?>|!\[CDATA\[(?P<text>.*?)\]\]>|(?P<unfinished>!--|\?|!\[CDATA\[).*)")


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


def _as_text(section: re.Match[bytes]) -> bytes:
    if not section["text"]:
        return b""
    escaped = section["text"].replace(b"&", b"&amp;").replace(b"<", b"&lt;").replace(b">", b"&gt;")
    return escaped + AFTER_CDATA.encode()


def _may_have_sections(xml: bytes) -> bool:
    """Test for the start of a section. A one-byte search in Python rules out most blocks, and Polars the rest."""
    starts = [b"<" + sign for sign in (b"!", b"?") if sign in xml]
    if not starts or len(xml) < _SHORT_TEXT:
        return bool(starts)
    block = pl.Series([xml])
    return any(block.bin.contains(start)[0] for start in starts)


def _without_sections(xml: bytes) -> tuple[bytes, bytes]:
    """Drop comments and instructions, and escape CDATA. Return the result, and a last section that has not ended."""
    if not _may_have_sections(xml):
        return xml, b""
    pieces = []
    done = 0
    for section in _SECTION.finditer(xml):
        pieces.append(xml[done : section.start()])
        if section["unfinished"]:
            return b"".join(pieces), section[0]
        pieces.append(_as_text(section))
        done = section.end()
    return b"".join([*pieces, xml[done:]]), b""


def xml_blocks(xml: IO[bytes], row_tag: bytes) -> Iterator[str]:
    """Yield XML a megabyte at a time, cut after a row, or else before a tag.

    Every `<` in a block starts a tag, so a pattern that starts with one never matches a cell's text.
    """
    whole_rows = re.compile(rb"(?s).*</(?:[\w.-]+:)?%s>" % row_tag)
    rest = b""
    while more := xml.read(max(_BLOCK_BYTES, len(rest))):
        block, unfinished = _without_sections(rest + more)
        rows = whole_rows.match(block)
        cut = rows.end() if rows else max(block.rfind(b"<"), 0)
        if not cut and len(block) >= _BLOCK_BYTES:
            cut = len(block)
        rest = block[cut:] + unfinished
        yield block[:cut].decode(errors="replace")
    yield _without_sections(rest)[0].decode(errors="replace")
