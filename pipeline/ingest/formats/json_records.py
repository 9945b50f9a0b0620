"""JSON and JSON Lines: a list of objects, at the top or inside a document as in openfootball."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

from ...core import limits
from ...core.numeric.arrays import Array
from ...core.numeric.jit import kernel
from ...core.text import printable
from ..context import Context
from ..values import cells
from ..vocabulary.words import ROLES, key_of
from .decoding import whole_text
from .sheet import NEXT_RANK, SAME_RANK, Row, Sheet, frame_sheet, frames_of, head_of

SIGNATURE = r'\A\s*(\[\s*)*\{\s*"'

_RECORD_LISTS = ("matches", "games", "ballots", "votes", "results", "fixtures", "data", "rows", "records")
_QUOTE, _BACKSLASH, _NEWLINE, _OPEN, _CLOSE, _OPEN_LIST, _CLOSE_LIST = b'"\\\n{}[]'


class _Object(dict[str, Any]):
    line = 1


@kernel
def _object_lines(data: Array, most: int, deepest: int) -> tuple[Array, int]:
    """Return the line on which each object opens, in closing order; and the line that is too deep, or 0."""
    lines, opened = np.empty(most, np.int64), np.empty(deepest + 1, np.int64)
    line, depth, count, in_text, escaped = 1, 0, 0, False, False
    for byte in data:
        line += byte == _NEWLINE
        if in_text:
            in_text, escaped = escaped or byte != _QUOTE, not escaped and byte == _BACKSLASH
        elif byte == _QUOTE:
            in_text = True
        elif byte == _OPEN or byte == _OPEN_LIST:  # noqa: SIM109
            if depth == deepest:
                return lines[:0], line
            opened[depth] = line
            depth += 1
        elif (byte == _CLOSE or byte == _CLOSE_LIST) and depth:  # noqa: SIM109
            depth -= 1
            if byte == _CLOSE:
                lines[count] = opened[depth]
                count += 1
    return lines[:count], 0


def _documents(context: Context) -> Iterator[Any]:
    """Parse one value after another. Numbers stay text, so that none loses a digit."""
    data = whole_text(context, limits.WHOLE_FILE_BYTES)
    found, too_deep = _object_lines(np.frombuffer(data, np.uint8), data.count(b"}"), limits.JSON_DEPTH)
    if too_deep:
        raise context.error(
            f"it is nested more than {limits.JSON_DEPTH} levels deep, the limit", too_deep, code="too-large"
        )
    lines = iter(found.tolist())

    def build(pairs: list[tuple[str, Any]]) -> _Object:
        record = _Object(pairs)
        record.line = next(lines, 1)
        if len(record) < len(pairs):
            context.warn("format", "an object has the same key twice, and the later value was taken", record.line)
        return record

    decoder = json.JSONDecoder(
        object_pairs_hook=build, parse_float=str, parse_int=str, parse_constant=str, strict=False
    )
    text, at, filled = data.decode(), 0, re.compile(r"\S")
    while start := filled.search(text, at):
        try:
            value, at = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise context.error(
                f"this is not valid JSON: {error.msg.lower()} (column {error.colno})", error.lineno
            ) from None
        yield value


def _text(value: Any, key: str = "") -> str:
    if isinstance(value, list):
        if (
            len(value) == 2
            and key_of(key) in ROLES["score"]
            and all(isinstance(v, str) and cells.is_number(v) for v in value)
        ):
            return "-".join(value)
        if any(isinstance(item, dict) for item in value):
            return "(nested)"
        tiers = (SAME_RANK.join(map(_text, item)) if isinstance(item, list) else _text(item) for item in value)
        return "".join(tier + NEXT_RANK for tier in tiers if tier)
    if isinstance(value, dict):
        return "(nested)"
    if not isinstance(value, str):
        return "" if value is None else str(value).lower()
    return value if value.isascii() else re.sub("[\ud800-\udfff]", lambda found: printable(found[0]), value)


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield _text(prefix + key), _text(value, prefix + key)


def _inner_list(holder: dict[str, Any], *, any_name: bool) -> list[Any] | None:
    lists = {
        key.lower(): v
        for key, v in holder.items()
        if isinstance(v, list) and all(isinstance(item, dict | list) for item in v)
    }
    named = [lists[key] for key in _RECORD_LISTS if key in lists]
    others = (
        [max(lists.values(), key=len)] if any_name and any(isinstance(v[0], dict) for v in lists.values() if v) else []
    )
    return next(iter(named + others), None)


def _records(items: list[Any], inherited: dict[str, Any], context: Context) -> Iterator[tuple[int, dict[str, str]]]:
    """Flatten the objects. One that holds a list of matches, such as a round, hands its fields down."""
    for item in items:
        if not isinstance(item, _Object):
            raise context.error(f"expected an object for each game or ballot, but found {json.dumps(item)[:40]}")
        inner = _inner_list(item, any_name=False)
        if inner is not None and all(isinstance(each, dict) for each in inner):
            fields = {"round" if key == "name" else key: value for key, value in item.items() if value is not inner}
            yield from _records(inner, inherited | fields, context)
        else:
            fields = dict(_flat(inherited | item))
            if "score.ft" in fields or item.get("score") == {}:  # openfootball also has a bare `score` list
                fields["score"] = fields.pop("score.ft", "")
            yield item.line, fields


def _sheet(items: list[Any], context: Context) -> Sheet:
    if items and all(isinstance(item, list) for item in items):  # rows of cells, numbered from 1
        rows = [Row(number, [_text(cell) for cell in item]) for number, item in enumerate(items, 1)]
        return Sheet(head_of(rows, context), lambda start, width, merge_on: frames_of(iter(rows[start - 1 :]), width))
    records = list(_records(items, {}, context))
    names = list(dict.fromkeys(name for _, fields in records for name in fields))
    if len(names) > limits.COLUMNS or len(names) * len(records) > limits.SHEET_CELLS:
        raise context.error(f"its objects have {len(names):,} different keys, too many for a table", code="too-large")
    table = pl.DataFrame([pl.Series(name, [fields.get(name) for _, fields in records], pl.String) for name in names])
    return frame_sheet(table, context, pl.Series([line for line, _ in records], dtype=pl.Int64))


def read(context: Context) -> list[Sheet]:
    """Return what the records hold."""
    items = list(_documents(context))
    if len(items) == 1 and isinstance(items[0], list):
        items = items[0]
    elif len(items) == 1 and isinstance(document := items[0], dict):
        if (inner := _inner_list(document, any_name=True)) is not None:
            items = inner
        elif len(document) > 1 and all(isinstance(column, list) for column in document.values()):
            if len({len(column) for column in document.values()}) > 1:
                raise context.error("its lists differ in length, so they are not the columns of a table")
            items = [list(document), *map(list, zip(*document.values(), strict=True))]
    return [_sheet(items, context)]
