"""Load the columns that a layout needs, and pass over the rows that are not data."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ...core.text import counted, fold, quoted
from ..formats.sheet import Sheet
from ..values import cells
from ..vocabulary.words import CELLS, key_of
from .header import Header
from .rows import Rows

_EXTRA, _OTHERS = -1, -2  # made-up columns: text beyond the header, and whether an unused cell is filled
_MERGE_EVERY = 2_000_000  # rows


def _is_total(row: list[str | None], chunk: pl.DataFrame) -> bool:
    filled = [(i, cell) for i, cell in enumerate(row) if cell and cell.strip()]
    column, label = filled[0]
    return (
        fold(label).rstrip(":") in CELLS["total"]
        and all(cells.is_number(cell) for _, cell in filled[1:])
        and (chunk[str(column)] == label).sum() == 1
        and len(filled) > 1
    )


def _without_totals(chunks: Iterator[pl.DataFrame], header: Header) -> Iterator[pl.DataFrame]:
    last = next(chunks, None)
    for chunk in chunks:
        yield last  # type: ignore[misc]
        last = chunk
    if last is None:
        return
    for line, *row in reversed(last.tail(10)[:, : len(header.names) + 1].rows()):
        if any(cell and cell.strip() for cell in row):
            if not _is_total(row, last):
                break
            header.context.warn("rival-reading", "this row looks like a total, so it was not counted", line)
            last = last.filter(pl.col("line") != line)
    yield last


def _without_comments(chunk: pl.DataFrame, header: Header) -> pl.DataFrame:
    if not (chunk["0"].str.starts_with("# ") | chunk["0"].str.starts_with("```")).any():
        return chunk
    comment = chunk["0"].str.contains(r"^(# +\D|```\w*$)").fill_null(False)
    for line in chunk["line"].filter(comment):
        header.context.note("left-out", "a comment line was passed over", line)
    return chunk.filter(~comment)


def _merged(frames: list[pl.DataFrame]) -> pl.DataFrame:
    rows = pl.concat(frames)
    keys = [name for name in rows.columns if name not in ("line", "repeat")]
    return rows.group_by(keys).agg(pl.col("line").min(), pl.col("repeat").sum()).select(rows.columns)


def _coded(sheet: Sheet, header: Header, columns: list[int], merge: bool) -> Rows:
    width = len(header.names)
    categories = pl.Categories.random()
    text_type = pl.Categorical(categories)
    empty = pl.Series([""], dtype=text_type)  # it takes code 0, and keeps the categories alive
    wanted = [pl.col(str(column)) for column in columns]
    others = [pl.col(str(column)).str.contains(r"\S") for column in sorted(set(range(width)) - set(columns))]
    filled = pl.any_horizontal(others).fill_null(False) if merge and others else pl.lit(False)
    frames: list[pl.DataFrame] = []
    merged_size = 0
    body = sheet.body(header.sample[0].line, width, columns if merge else []) if header.sample else iter(())
    for chunk in _without_totals(body, header):
        extra = pl.col("extra") if "extra" in chunk.columns else pl.lit(None, pl.String)
        frames.append(
            (chunk if sheet.named else _without_comments(chunk, header)).select(
                pl.col("line").cast(pl.Int64),
                *(text.cast(text_type).to_physical().fill_null(0) for text in [*wanted, extra.alias(str(_EXTRA))]),
                filled.cast(pl.UInt32).alias(str(_OTHERS)),
                repeat=pl.col("repeat") if "repeat" in chunk.columns else pl.lit(1, pl.Int64),
            )
        )
        if merge and sum(map(len, frames)) > 2 * merged_size + _MERGE_EVERY:
            frames = [_merged(frames)]
            merged_size = len(frames[0])
    names = ["line", *map(str, [*columns, _EXTRA, _OTHERS]), "repeat"]
    table = pl.concat(frames) if frames else pl.DataFrame(schema=dict.fromkeys(names, pl.Int64))
    if merge and len(table) > 1000:
        table = _merged([table]).sort("line")
    line, *codes, repeat = (table[name].to_numpy() for name in names)
    texts = categories.to_series() if frames else empty.cast(pl.String)
    return Rows(header, dict(zip([*columns, _EXTRA, _OTHERS], codes, strict=True)), texts, line, repeat)


def _all_match(rows: Rows, wanted: dict[int, str]) -> np.ndarray:
    """Flag the rows whose cells have the wanted keys. Few rows outlast the first column."""
    flags = np.ones(len(rows), np.bool_)
    for column, key in wanted.items():
        codes = rows.codes[column]
        present = np.flatnonzero(np.bincount(codes if flags.all() else codes[flags]))
        texts = rows.texts.gather(present).str.strip_chars()
        present = present[(texts.str.len_chars() <= (4 * len(key) + 8 if key else 0)).to_numpy()]
        if key and len(present) > 100_000:  # ids; another column will tell
            continue
        same = [code for code, text in zip(present, rows.texts.gather(present), strict=True) if key_of(text) == key]
        flags &= np.isin(codes, same)
        if not flags.any():
            break
    return flags


def load_rows(sheet: Sheet, header: Header, columns: list[int], *, merge: bool, strict: bool) -> Rows:
    """Load some columns without blank rows and repeated headers.

    `merge` lets equal rows become one, so that memory depends on the distinct ones alone; it also
    keeps a row that is filled only in other columns. Under `strict`, a row longer than the header is bad.
    """
    context, rows = header.context, _coded(sheet, header, columns, merge)
    blank = _all_match(rows, dict.fromkeys([*columns, _EXTRA], "")) & (rows.codes.pop(_OTHERS) == 0)
    if merge and blank.any() and rows.line[blank].min() < rows.line[~blank].max(initial=0):
        number = counted(int(rows.repeat[blank].sum()), "empty row")
        context.note("left-out", f"{number} passed over, and not counted as blank ballots", rows.line[blank].min())
    rows.keep(~blank)
    # Candidates called 1, 2 and 3 make a header that is also a valid ballot.
    if any(header.names[column] and not cells.is_number(header.names[column]) for column in columns):
        rows.keep(~_all_match(rows, {column: header.keys[column] for column in columns}))
    long = rows.codes[_EXTRA] != 0

    def reason(row: int) -> str:
        return f"the row is longer than the header: {quoted(rows.text(row, _EXTRA))} has no column"

    if strict:
        rows.reject(long, reason)
        rows.drop_bad()
    elif long.any():
        context.warn(
            "rival-reading", f"{reason(int(long.argmax()))}; such cells were ignored", rows.line[long.argmax()]
        )
    del rows.codes[_EXTRA]
    return rows
