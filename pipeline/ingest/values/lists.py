"""Parse a cell that holds a list, as JSON or Python writes one."""

import json
import re
from typing import Any

from ..context import BadValueError

_PYTHON_LIST = re.compile(r"""\[\s*['"].*['"]\s*\]""", re.DOTALL)
_QUOTED = re.compile(r"""'([^']*)'|"([^"]*)\"""")
_DECODER = json.JSONDecoder(parse_int=str, parse_float=lambda text: text.removesuffix(".0"), strict=False)


def list_in(cell: str) -> list[Any] | None:
    """Return the items of a cell such as `["Oak", "Elm"]`, or None if it is no list."""
    if not cell.startswith("["):
        return None
    try:
        items: list[Any] = _DECODER.decode(cell)
    except (ValueError, RecursionError):
        return (
            [found[1] or found[2] or "" for found in _QUOTED.finditer(cell)] if _PYTHON_LIST.fullmatch(cell) else None
        )
    return items


def names_of(item: Any, depth: int = 0) -> list[str]:
    """Return the names in one item of a list: a name, or a list of names. Some programs wrap each in a record."""
    if isinstance(item, dict) and len(item) == 1:
        item = next(iter(item.values()))
    if isinstance(item, list) and not depth:
        return [name for each in item for name in names_of(each, 1)]
    if isinstance(item, dict | list):
        raise BadValueError("holds records or lists in place of names. --select can open it, as JSON")
    return [item.strip()] if isinstance(item, str) and item.strip() else []
