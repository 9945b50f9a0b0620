"""Gather a table's rows as codes, one for each distinct text, and merge equal rows where that saves memory."""

import numpy as np
import polars as pl
from numpy.typing import DTypeLike

from ...core.numeric.arrays import Array

_MERGE_EVERY = 100_000  # rows
_FEWEST_TO_MERGE = 1000

_Block = dict[str, Array]  # `line`, perhaps `repeat`, and the codes of each column


def _narrowed(codes: Array) -> Array:
    return codes.astype(np.min_scalar_type(codes.max(initial=0)))


def _next_merge(before: int, after: int) -> int:
    """Return the number of rows at which merging pays again. n rows of k kinds have about n² / 2k repeats."""
    kinds = before**2 // (2 * (before - after) + 1)
    return 2 * (after if 2 * after < before else kinds) + _MERGE_EVERY


class CodedRows:
    """Takes the chunks of a table's body, and then gives each column whole. An empty cell has the code 0."""

    def __init__(self, cells: dict[int, pl.Expr], *, merge: bool) -> None:
        """`cells` makes the text of each column from a chunk."""
        self._categories = pl.Categories.random()
        text_type = pl.Categorical(self._categories)
        self._empty = pl.Series([""], dtype=text_type)  # it takes the first code, and keeps the categories alive
        self._codes = {str(column): text.cast(text_type).to_physical().fill_null(0) for column, text in cells.items()}
        self._blocks: list[_Block] = []
        self._n_rows = 0
        self._merge_at = _MERGE_EVERY if merge else None

    def add(self, chunk: pl.DataFrame) -> None:
        coded = chunk.select("line", pl.selectors.by_name("repeat", require_all=False), **self._codes)
        self._append(coded)
        if self._merge_at and self._n_rows > self._merge_at:
            self._merge()

    def _append(self, coded: pl.DataFrame) -> None:
        self._blocks.append({column.name: _narrowed(column.to_numpy()) for column in coded})
        self._n_rows += len(coded)

    def _take(self, name: str, dtype: DTypeLike | None = None) -> Array:
        """Join a column's blocks and free them."""
        parts = [block.pop(name) for block in self._blocks] or [np.zeros(0, np.uint8)]
        return np.concatenate(parts, dtype=dtype)

    def _repeats(self) -> Array:
        if not any("repeat" in block for block in self._blocks):
            return np.broadcast_to(np.int64(1), self._n_rows)
        for block in self._blocks:
            block.setdefault("repeat", np.ones(len(block["line"]), np.uint8))
        return self._take("repeat", np.int64)

    def _merge(self) -> None:
        repeat = np.ascontiguousarray(self._repeats())
        rows = pl.DataFrame({"repeat": repeat} | {name: self._take(name) for name in ("line", *self._codes)})
        merged = rows.group_by(list(self._codes)).agg(pl.col("line").min(), pl.col("repeat").sum())
        self._blocks, self._n_rows = [], 0
        self._append(merged.sort("line"))
        self._merge_at = _next_merge(len(rows), len(merged))

    def finish(self) -> tuple[dict[int, Array], pl.Series, Array, Array]:
        """Return each column's codes, the text of each code, and each row's line and how many it stands for."""
        # After a merge that did not pay, the next is far off.
        may_pay = self._merge_at is not None and self._merge_at <= 2 * self._n_rows + _MERGE_EVERY
        if may_pay and self._n_rows > _FEWEST_TO_MERGE:
            self._merge()
        repeat = self._repeats()
        codes = {int(name): self._take(name) for name in self._codes}
        return codes, self._categories.to_series(), self._take("line", np.int64), repeat
