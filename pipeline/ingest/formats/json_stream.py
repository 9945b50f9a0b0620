"""Decode a JSON object of a known shape and of any size, a part at a time."""

from collections.abc import Iterator
from typing import TypeVar

import msgspec
import numpy as np

from ...core import limits
from ...core.numeric.arrays import Array
from ...core.numeric.jit import kernel
from ..context import Context
from .decoding import repaired, utf8_blocks

Shape = TypeVar("Shape", bound=msgspec.Struct)
PART_BYTES = 2**24
_QUOTE, _BACKSLASH, _COMMA, _OPEN, _CLOSE, _OPEN_LIST, _CLOSE_LIST = b'"\\,{}[]'


@kernel
def _last_gap(data: Array) -> tuple[int, int, int]:
    """Return the last comma within a list of the top object, and where that list's key starts and ends; or zeros."""
    depth = comma = key_start = key_end = text_start = text_end = 0
    in_text = escaped = in_list = False
    for at in range(len(data)):
        byte = data[at]
        if in_text:
            in_text, escaped = escaped or byte != _QUOTE, not escaped and byte == _BACKSLASH
            if depth == 1:
                text_end = at + 1
        elif byte == _QUOTE:
            in_text = True
            if depth == 1:
                text_start = at
        elif byte == _OPEN or byte == _OPEN_LIST:  # noqa: SIM109
            depth += 1
            if depth == 2:
                in_list = byte == _OPEN_LIST
        elif byte == _CLOSE or byte == _CLOSE_LIST:  # noqa: SIM109
            depth -= 1
        elif byte == _COMMA and depth == 2 and in_list:
            comma, key_start, key_end = at, text_start, text_end
    return comma, key_start, key_end


def _parts(context: Context) -> Iterator[tuple[int, bytes]]:
    """Cut the object between the items of its lists, into objects that are whole. Each comes with its first line."""
    blocks, size, line, enough = [], 0, 1, PART_BYTES
    for block in utf8_blocks(context):
        blocks.append(block)
        size += len(block)
        if size > limits.WHOLE_FILE_BYTES:
            raise context.file.too_large(limits.WHOLE_FILE_BYTES)
        if size < enough:
            continue
        data = b"".join(blocks)
        comma, key_start, key_end = _last_gap(np.frombuffer(data, np.uint8))
        if comma:
            yield line, data[:comma] + b"]}"
            line += data.count(b"\n", 0, comma)
            data = b"{%b:[%b" % (data[key_start:key_end], data[comma + 1 :])
        blocks, size, enough = [data], len(data), 2 * len(data) + PART_BYTES
    yield line, b"".join(blocks)


def json_parts(context: Context, shape: type[Shape]) -> Iterator[tuple[int, Shape]]:
    """Yield the file's object in parts, each with its first line. Their lists, laid end to end, are the file's."""
    for line, data in repaired(_parts(context), None, context):
        try:
            yield line, msgspec.json.decode(data, type=shape, strict=False)
        except msgspec.ValidationError as error:
            raise context.error(f"it is not what its format prescribes: {error}", line) from None
        except msgspec.DecodeError as error:
            cause, _, offset = str(error).removesuffix(")").partition(" (byte ")
            line_at_fault = line + data.count(b"\n", 0, int(offset) if offset else len(data.rstrip()))
            message = f"this is not valid JSON: {cause.rpartition(': ')[2]}" if offset else "it is cut short"
            raise context.error(message, line_at_fault) from None
        except RecursionError:
            raise context.error("it is nested too deeply", line, "too-large") from None
