"""Decode an XML document of a known shape and of any size, a part at a time. Entities are never declared or fetched."""

import functools
import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn
from xml.parsers import expat

import msgspec
from msgspec import inspect

from ...core import limits
from ...core.text import quoted
from ..context import Context
from .decoding import utf8_blocks
from .json_stream import Shape

_OWN_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["'](?!utf)""", re.IGNORECASE)


class _Field(NamedTuple):
    is_list: bool
    inner: "dict[str, _Field] | None"  # None for text


def _field(kind: inspect.Type) -> _Field:
    match kind:
        case inspect.UnionType():
            return _field(kind.types[0])
        case inspect.ListType():
            return _Field(True, _field(kind.item_type).inner)
        case inspect.StructType():
            return _Field(False, {each.encode_name: _field(each.type) for each in kind.fields})
    return _Field(False, None)


@functools.cache
def _root(shape: type) -> _Field:
    return _field(inspect.type_info(shape))


class _Builder:
    """Converts the elements that the shape names into JSON-like objects. `ObjectId` becomes `@id`."""

    def __init__(self, root: _Field, encoding: str | None, context: Context) -> None:
        self.parser = expat.ParserCreate(encoding, " ")
        self.parser.buffer_text = True
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._add_text
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self._root, self._context = root, context
        self._open: list[tuple[_Field | None, Any]] = []
        self._text, self._line = "", 1
        self.done: list[tuple[int, dict[str, Any]]] = []  # each child of the root, as a document of its own
        self.kept_until = 0  # the byte at which the last child of the root ended

    def _refuse_doctype(self, *_: object) -> NoReturn:
        message = "it has a DOCTYPE, which cast vote records do not need. Entities are not read"
        raise self._context.error(message, self.parser.CurrentLineNumber)

    def _refuse_size(self, message: str) -> NoReturn:
        raise self._context.error(f"{message}, the limit", self.parser.CurrentLineNumber, "too-large")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        depth, field = len(self._open), None
        if depth == limits.JSON_DEPTH:
            self._refuse_size(f"it is nested more than {limits.JSON_DEPTH} levels deep")
        if depth == 0:
            field = self._root
        elif (outer := self._open[-1][0]) and outer.inner:
            field = outer.inner.get(tag.rpartition(" ")[2])
        if depth == 1:
            self._line = self.parser.CurrentLineNumber
        self._text = ""
        self._open.append((field, {"@id": attributes["ObjectId"]} if "ObjectId" in attributes else {}))

    def _add_text(self, text: str) -> None:
        if (field := self._open[-1][0]) and field.inner is None:
            self._text += text
            if len(self._text) > limits.LINE_BYTES:
                self._refuse_size(f"a text is longer than {limits.size_text(limits.LINE_BYTES)}")

    def _end(self, tag: str) -> None:
        field, value = self._open.pop()
        if len(self._open) == 1:
            self.kept_until = self.parser.CurrentByteIndex
        if field is None or not self._open:
            return
        name, holder = tag.rpartition(" ")[2], self._open[-1][1] if len(self._open) > 1 else {}
        if not field.is_list:
            holder[name] = self._text.strip() if field.inner is None else value
        elif field.inner is None:  # several ids may share one element
            holder.setdefault(name, []).extend(self._text.split())
        else:
            holder.setdefault(name, []).append(value)
        if len(self._open) == 1:
            self.done.append((self._line, holder))


def xml_parts(context: Context, shape: type[Shape]) -> Iterator[tuple[int, Shape]]:
    """Yield each child of the root with its line, as a document that has nothing else."""
    blocks = utf8_blocks(context)
    first = next(blocks).lstrip()
    is_as_declared = context.trace.facts["encoding"] == "utf-8" and not context.options.encoding
    builder = _Builder(_root(shape), None if is_as_declared and _OWN_ENCODING.match(first) else "utf-8", context)
    size = 0
    for block in itertools.chain([first], blocks, [None]):
        size += len(block or b"")
        if size - builder.kept_until > limits.WHOLE_FILE_BYTES:
            raise context.file.too_large(limits.WHOLE_FILE_BYTES)
        try:
            builder.parser.Parse(block or b"", block is None)
        except expat.ExpatError as error:
            cause = "it is cut short" if block is None else f"this is not valid XML: {expat.ErrorString(error.code)}"
            raise context.error(cause, error.lineno) from None
        except (LookupError, ValueError) as error:
            if type(error) not in (LookupError, ValueError):
                raise
            raise context.error(f"its encoding cannot be read ({quoted(str(error))}); set --encoding", 1) from None
        done, builder.done = builder.done, []
        for line, document in done:
            try:
                yield line, msgspec.convert(document, shape, strict=False)
            except msgspec.ValidationError as error:
                raise context.error(f"it is not what its format prescribes: {error}", line) from None
