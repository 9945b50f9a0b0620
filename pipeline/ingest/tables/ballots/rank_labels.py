"""Spot ranks that are written as one prefix and a number, such as `P1` and `P2`."""

import re
from collections import defaultdict

import numpy as np

from ..profiles import Kind
from ..table import Table
from . import rank_shape
from .rank_columns import names_a_rank

_LABEL = re.compile(r"([^\W\d]\D{0,20}?)(\d{1,3})")


def rank_labels(table: Table) -> dict[str, str]:
    """Return the rank of each such label, as `markers` would say it. Under `Choice 1`, they are candidates."""
    by_prefix: dict[str, dict[int, list[float]]] = defaultdict(dict)
    for column in table.columns:
        if not column.name or column.kind is not Kind.TEXT or not _LABEL.fullmatch(column.counts.most_common(1)[0][0]):
            continue
        labels = {cell: _LABEL.fullmatch(cell) for cell in column.counts if not table.parser.find(cell)}
        prefixes = {found[1] if found else None for found in labels.values()}
        if len(prefixes) == 1 and (prefix := prefixes.pop()) and not names_a_rank(table, column.index):
            numbers = {cell: float(found[2]) for cell, found in labels.items() if found}
            by_prefix[prefix][column.index] = [numbers.get(cell, np.nan) for cell in column.cells]
    for prefix, columns in by_prefix.items():
        ranks = np.array(list(columns.values())).T
        if len(columns) > 1 and len(columns) >= np.nanmax(ranks) and rank_shape.are_like_ranks(ranks):
            return {f"{prefix}{rank}": str(rank) for rank in range(1, len(columns) + 1)}
    return {}
