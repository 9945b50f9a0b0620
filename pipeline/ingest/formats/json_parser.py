"""Parse JSON, and remember the line on which each object starts."""

import json
import re
from collections.abc import Iterator
from json.encoder import encode_basestring
from typing import Any

import numpy as np

from ...core import limits
from ...core.numeric.arrays import Array
from ...core.numeric.jit import kernel
from ..context import Context
from .decoding import whole_text

_QUOTE, _BACKSLASH, _NEWLINE, _OPEN, _CLOSE, _OPEN_LIST, _CLOSE_LIST = b'"\\\n{}[]'


class JsonObject(dict[str, Any]):
    line = 1


class JsonNumber(str):
    """A number as it was written, so that it loses no digit."""

    __slots__ = ()


def json_text(value: Any) -> str:
    """Write a parsed value as JSON again."""
    if isinstance(value, JsonNumber):
        return value
    if isinstance(value, list):
        return f"[{','.join(map(json_text, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{encode_basestring(key)}:{json_text(each)}" for key, each in value.items()) + "}"
    return encode_basestring(value) if isinstance(value, str) else json.dumps(value)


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


def parse_documents(context: Context) -> Iterator[Any]:
    """Parse one value after another."""
    data = whole_text(context, limits.WHOLE_FILE_BYTES)
    found, too_deep = _object_lines(np.frombuffer(data, np.uint8), data.count(b"}"), limits.JSON_DEPTH)
    if too_deep:
        raise context.error(
            f"it is nested more than {limits.JSON_DEPTH} levels deep, the limit", too_deep, code="too-large"
        )
    lines = iter(found.tolist())

    def build(pairs: list[tuple[str, Any]]) -> JsonObject:
        record = JsonObject(pairs)
        record.line = next(lines, 1)
        if len(record) < len(pairs):
            context.warn("format", "an object has the same key twice, and the later value was taken", record.line)
        return record

    decoder = json.JSONDecoder(
        object_pairs_hook=build, parse_float=JsonNumber, parse_int=JsonNumber, parse_constant=str, strict=False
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
