"""CSV and its relatives. Polars parses the regular blocks, and the csv module takes over where it cannot."""

import csv
import functools
import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import polars as pl

from ...core import limits
from ...core.errors import InputError
from ...core.option_parsers import NAMED_SEPARATORS
from ..context import Context
from .decoding import count_lines, text_blocks
from .repeated_lines import DONE, IRREGULAR, Distinct, LineCounter
from .sheet import Row, Sheet, frames_of, head_of

_SEPARATORS = "\t;,|"
_MERGE_FROM_BYTES = 2**23
_MOST_KINDS = 2**23  # of line, in a file whose lines are worth merging
_REPEATS_MISSED = 8  # by chance, in one block
_HEAD_BYTES = 2**20
_ONE_COLUMN = NAMED_SEPARATORS["none"]
_STAND_IN = "\x1f"  # for a separator of several bytes, which the parsers do not take
_DECLARED = re.compile(rb'\s*"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)  # Excel's first line

Blocks = Iterator[tuple[int, bytes]]


def _rows(blocks: Blocks, separator: str, context: Context, *, careful: bool) -> Iterator[Row]:
    """Parse in Python, which copes with ragged rows, stray quotes and cells of several lines."""
    first = next(blocks, None)
    if first is None:
        return
    if len(separator) > 1:
        replaced = (
            (line, block.replace(separator.encode(), _STAND_IN.encode()))
            for line, block in itertools.chain([first], blocks)
        )
        for row in _rows(replaced, _STAND_IN, context, careful=careful):
            yield Row(row.line, [cell.replace(_STAND_IN, separator) for cell in row.cells])
        return
    if separator == " ":  # tabs may stand among the spaces
        blocks = ((line, block.replace(b"\t", b" ")) for line, block in itertools.chain([first], blocks))
        first = next(blocks)
    padded = re.compile(rf'" +(?={re.escape(separator)}|$)')
    lines = (
        padded.sub('"', text) + "\n" if '" ' in text and separator != " " else text + "\n"
        for _, block in itertools.chain([first], blocks)
        for text in (found[0][:-1].decode() for found in re.finditer(rb"[^\n]*\n", block))
    )
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=careful)
    line = first[0]
    try:
        for cells in reader:
            if (
                careful
                and first[0] + reader.line_num - line > 1
                and any(cell.count(separator) >= max(1, len(cells) - 1) and "\n" in cell for cell in cells)
            ):
                context.warn(
                    "format", "a quoted cell runs over several lines here; check that no quote is left open", line
                )
            yield Row(line, cells)
            line = first[0] + reader.line_num
    except csv.Error as error:
        if careful:
            raise context.error(f"a quotation mark is not closed, or text follows it ({error})", line) from None


def _from_line(blocks: Blocks, start: int) -> Blocks:
    for line, block in blocks:
        if line >= start:
            yield line, block
        elif (rest := block.split(b"\n", start - line))[-1] and len(rest) > start - line:
            yield start, rest[-1]


def _has_loose_quotes(block: bytes) -> bool:
    """Tell whether a quote is left open, or stands apart from its separator."""
    spaced = (b' "' in block or b'" ' in block) and re.search(rb'(?m)(^|[,;|\t]) +"|" +($|[,;|\t])', block)
    return bool(spaced or block.count(b'"') % 2)


def _is_simple(separator: str) -> bool:
    """Tell whether the fast parsers can take a separator: one byte, and no space, of which a run counts once."""
    return len(separator.encode()) == 1 and separator != " "


def _parse_block(block: bytes, separator: str, width: int) -> pl.DataFrame | None:
    """Parse with Polars, or return None unless each line is one regular row."""
    quoted = b'"' in block
    if not _is_simple(separator) or (quoted and _has_loose_quotes(block)):
        return None
    schema = dict.fromkeys(map(str, range(width)), pl.String)
    full_row = separator.join("-" * width).encode() + b"\n"  # Polars takes the width from the first row
    try:
        frame = pl.read_csv(full_row + block, has_header=False, separator=separator, schema=schema)[1:]
    except pl.exceptions.PolarsError:
        return None
    return frame if not quoted or len(frame) == count_lines(block) else None


def _parsed(blocks: Blocks, separator: str, width: int, context: Context) -> Iterator[pl.DataFrame]:
    for line, block in blocks:
        frame = _parse_block(block, separator, width)
        if frame is None:
            rest = itertools.chain([(line, block)], blocks)
            yield from frames_of(_rows(rest, separator, context, careful=True), width)
        else:
            yield frame.with_row_index("line", line)


def _parsed_once(distinct: Distinct, separator: str, width: int, context: Context) -> Iterator[pl.DataFrame]:
    """Parse merged lines, and give each its real number and its count."""
    try:
        for frame in _parsed(iter([(0, distinct.text)] if distinct.text else []), separator, width, context):
            index = frame["line"].to_numpy()
            yield frame.with_columns(line=distinct.line[index], repeat=distinct.repeat[index])
    except InputError as error:
        raise context.error(error.message, distinct.line[error.line or 0]) from None


def _may_repeat(block: bytes, separator: str, width: int, columns: list[int]) -> bool:
    """Judge by a file's first block whether many of its lines are alike. n lines of k kinds have n² / 2k repeats."""
    frame = _parse_block(block, separator, width)
    if frame is None:  # the counter finds the irregular line, and stops there
        return True
    n_repeats = len(frame) - frame.select(str(column) for column in set(columns)).hash_rows().n_unique()
    return len(frame) ** 2 <= 2 * _MOST_KINDS * (n_repeats + _REPEATS_MISSED)


def _merged(
    blocks: Blocks, separator: str, width: int, merge_on: list[int], context: Context
) -> Iterator[pl.DataFrame]:
    """Parse each distinct line once, for as long as that pays."""
    counter = LineCounter(separator, np.isin(np.arange(width), merge_on))
    while following := next(blocks, None):
        status, line, rest = counter.add(*following)
        if status != DONE:
            blocks, distinct = itertools.chain([(line, rest)], blocks), counter.flush()
            yield from _parsed_once(distinct, separator, width, context)
            if status == IRREGULAR or distinct.repeat.sum() <= 2 * len(distinct.repeat):
                break
    yield from _parsed_once(counter.flush(), separator, width, context)
    yield from _parsed(blocks, separator, width, context)


def _body(context: Context, separator: str, start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
    blocks = _from_line(text_blocks(context), start)
    if merge_on and context.file.size > _MERGE_FROM_BYTES and _is_simple(separator) and (first := next(blocks, None)):
        blocks = itertools.chain([first], blocks)
        if _may_repeat(first[1], separator, width, merge_on):
            return _merged(blocks, separator, width, merge_on, context)
    return _parsed(blocks, separator, width, context)


def _fit(head: list[Row]) -> tuple[int, int]:
    """Rate a separator by the rows that it splits, and by how many of them it splits alike."""
    widths = Counter(len(row.cells) for row in head if len(row.cells) > 1)
    return widths.total(), max(widths.values(), default=0)


def _heads(context: Context) -> dict[str, list[Row]]:
    """Return the first rows under each separator that could be right, the likeliest first."""
    line, block = 1, b""
    for first, more in text_blocks(context):
        line, block = (line, block + more) if block.strip() else (first, more)
        if len(block) > _HEAD_BYTES and block.strip():
            break
    if declared := _DECLARED.match(block):
        line, block = line + declared[0].count(b"\n"), block[declared.end() :]

    def head(separator: str) -> list[Row]:
        return head_of(_rows(iter([(line, block)]), separator, context, careful=False), context)

    if given := context.options.separator:
        given = NAMED_SEPARATORS.get(given, given.replace("\\t", "\t"))
        return {given: head(given)}
    if declared and declared[1] not in b'"\n' and declared[1].isascii():
        return {declared[1].decode(): head(declared[1].decode())}
    heads = {mark: head(mark) for mark in _SEPARATORS if mark.encode() in block}
    likely = sorted((mark for mark in heads if _fit(heads[mark])[0]), key=lambda mark: _fit(heads[mark]), reverse=True)
    most_split = _fit(heads[likely[0]])[0] if likely else 0
    found = {mark: heads[mark] for mark in likely[:2] if 2 * _fit(heads[mark])[0] >= most_split}
    if all(len(rows[0].cells) == 1 for rows in found.values()):
        found[_ONE_COLUMN] = head(_ONE_COLUMN)
    has_stray_tabs = likely == ["\t"] and 2 * most_split < len(heads["\t"])
    if (not likely or has_stray_tabs) and b" " in block:
        found[" "] = head(" ")
    if context.options.example:  # it will tell
        found |= heads | {mark: head(mark) for mark in (" ", _ONE_COLUMN)}
    return found


def read(context: Context) -> list[Sheet]:
    """Return the table under each separator that could be right, the likeliest first."""
    names = {separator: name for name, separator in NAMED_SEPARATORS.items()}
    return [
        Sheet(head, functools.partial(_body, context, separator), separator=names.get(separator, separator))
        for separator, head in _heads(context).items()
    ]
