"""Group the rows of a query."""

from collections import defaultdict
from typing import Any


def grouped(rows: list[dict[str, Any]], column: str = "contest_id") -> dict[str, list[dict[str, Any]]]:
    """Group rows by a column, in their order. A value without rows gives an empty list."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups
