"""Flatten JSON objects into columns of text, each named by its path. A list stays JSON."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ...core import limits
from ...core.text import printable
from ..context import Context
from ..values.numbers import is_number
from ..vocabulary.language import vocabulary
from ..vocabulary.words import key_of
from .json_parser import json_text

Cells = list[str | None]


def cell_text(value: Any) -> str:
    """Return a value as a cell has it."""
    if value is None:
        return ""
    text = value if isinstance(value, str) else json_text(value)
    return text if text.isascii() else re.sub("[\ud800-\udfff]", lambda found: printable(found[0]), text)


def _as_score(value: Any) -> Any:
    """Turn `[2, 1]` into `2-1`."""
    is_pair = isinstance(value, list) and len(value) == 2
    return "-".join(value) if is_pair and all(isinstance(each, str) and is_number(each) for each in value) else value


def _columns_in_lists(name: str, values: list[Any], context: Context) -> Iterator[tuple[str, Cells]]:
    """Open the lists that only wrap one object, and those that have an item for each of two sides."""
    lists = [value for value in values if isinstance(value, list) and value]
    lengths = Counter(map(len, lists))
    has_objects = any(isinstance(value[0], dict) for value in lists)
    if has_objects and lengths.keys() == {1}:
        yield from _columns_in_objects(f"{name}.", [_item(value, 0, 1) for value in values], context)
    elif 2 * lengths[2] > len(lists) and (has_objects or (len(lengths) == 1 and not _may_be_ranking(name))):
        for side in (0, 1):
            yield from _columns(f"{name}.{side + 1}", [_item(value, side, 2) for value in values], context)


def _item(value: Any, index: int, longest: int) -> Any:
    return value[index] if isinstance(value, list) and index < len(value) <= longest else None


def _may_be_ranking(name: str) -> bool:
    words = vocabulary()
    return key_of(name) in words.roles["ranking"] or words.mentions(name, "order") or words.mentions(name, "rank")


def _columns(name: str, values: list[Any], context: Context) -> Iterator[tuple[str, Cells]]:
    kinds = set(map(type, values))
    has_lists = list in kinds
    has_objects = any(issubclass(kind, dict) for kind in kinds)
    if has_lists and (key_of(name) in vocabulary().roles["score"] or name.lower().startswith("score.")):
        values = list(map(_as_score, values))
    is_selected = context.selects(name)
    own = (
        [None if isinstance(value, dict) else value for value in values] if has_objects and not is_selected else values
    )
    if not has_objects or any(value is not None for value in own):
        yield name, [value if type(value) is str and value.isascii() else cell_text(value) for value in own]
    if has_objects:
        yield from _columns_in_objects(f"{name}.", values, context)
    if has_lists:
        yield from _columns_in_lists(name, values, context)


def _columns_in_objects(prefix: str, values: list[Any], context: Context) -> Iterator[tuple[str, Cells]]:
    objects = [value if isinstance(value, dict) else {} for value in values]
    keys = dict.fromkeys(key for each in objects for key in each)
    _check_size(len(keys), len(objects), context)
    for key in keys:
        yield from _columns(prefix + cell_text(key), [each.get(key) for each in objects], context)


def _check_size(n_columns: int, n_rows: int, context: Context) -> None:
    if n_columns > limits.COLUMNS or n_columns * n_rows > limits.SHEET_CELLS:
        raise context.error(f"its objects have {n_columns:,} different keys, too many for a table", code="too-large")


def flat_table(objects: list[dict[str, Any]], context: Context) -> dict[str, Cells]:
    """Return the cells of each column."""
    columns: dict[str, Cells] = {}
    for name, cells in _columns_in_objects("", objects, context):
        earlier = columns.get(name)
        columns[name] = cells if earlier is None else [new or old for old, new in zip(earlier, cells, strict=True)]
        _check_size(len(columns), len(objects), context)
    if (full_time := columns.pop("score.ft", None)) is not None:  # openfootball also has a bare `score` list
        bare = columns.get("score", full_time)
        columns["score"] = [new or old for old, new in zip(bare, full_time, strict=True)]
    return columns
