"""Lay out rows as aligned columns of plain text."""

import datetime
import decimal
from collections.abc import Iterable, Sequence
from typing import Any

from .text import figure, printable
from .text import width as text_width


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, float):
        return figure(value)
    return "" if value is None else printable(str(value))


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return aligned columns, with numbers to the right."""
    rows = list(rows)
    columns = []
    for i, header in enumerate(headers):
        values = [row[i] for row in rows]
        numeric = any(isinstance(v, int | float | decimal.Decimal) and not isinstance(v, bool) for v in values)
        texts = [printable(header), *map(_cell, values)]
        widths = list(map(text_width, texts))
        width = max(widths)
        padded = [
            " " * (width - own) + text if numeric else text + " " * (width - own)
            for text, own in zip(texts, widths, strict=True)
        ]
        columns.append([padded[0], "-" * width, *padded[1:]])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))
