"""Turn the columns of a typed table into columns of text. A list becomes JSON."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl
from polars.datatypes import DataTypeClass

from ...core import limits
from ...core.text import fold, has_phrase
from ..context import Context

ERROR_CELL = "#ERROR"  # stands for a value that cannot be read, which must not pass for an empty cell or a name

_UUID_BYTES, _LONGEST_NAME_BYTES = 16, 200
_MOST_KEYS = 500

DataType = pl.DataType | DataTypeClass


class TypedColumn(NamedTuple):
    name: str
    values: pl.Expr
    dtype: DataType


def _decoded_value(value: bytes | None) -> str | None:
    if value is None:
        return None
    try:
        return value.decode()
    except UnicodeDecodeError:
        # Spelling the bytes out keeps different names and ids apart.
        return value.decode(errors="backslashreplace") if len(value) <= _LONGEST_NAME_BYTES else ERROR_CELL


def _decoded(values: pl.Series) -> pl.Series:
    """Read binary values as UTF-8, without the NULs that pad those of a fixed size."""
    try:
        texts = values.cast(pl.String)
    except pl.exceptions.PolarsError:
        if (values.bin.size() == _UUID_BYTES).all():
            return values.bin.encode("hex")
        texts = pl.Series([_decoded_value(value) for value in values.to_list()], dtype=pl.String)
    return texts.str.strip_chars_end("\0")


def _printed(values: pl.Series) -> pl.Series:
    return pl.Series([None if value is None else str(value) for value in values.to_list()], dtype=pl.String)


def _for_json(values: pl.Expr, dtype: DataType) -> pl.Expr:
    """Turn whatever JSON has no type for into text, at any depth."""
    if isinstance(dtype, pl.BaseExtension):
        return _for_json(values.ext.storage(), dtype.ext_storage())
    if isinstance(dtype, pl.Map):
        return _for_json(values.map.entries(), pl.List(pl.Struct({"key": dtype.key, "value": dtype.value})))
    if isinstance(dtype, pl.Struct):
        fields = [_for_json(values.struct[i], field.dtype).alias(field.name) for i, field in enumerate(dtype.fields)]
        return pl.when(values.is_not_null()).then(pl.struct(fields)) if fields else values
    if isinstance(dtype, pl.List | pl.Array):
        items = values.arr.to_list() if isinstance(dtype, pl.Array) else values
        return items if dtype.inner == pl.String else items.list.eval(_for_json(pl.element(), dtype.inner))
    return values if dtype.is_integer() or dtype.is_float() or dtype == pl.Boolean else _text(values, dtype)


def _json(values: pl.Expr, dtype: DataType) -> pl.Expr:
    wrapped = pl.struct(value=_for_json(values, dtype)).struct.json_encode()
    return pl.when(values.is_not_null()).then(wrapped.str.strip_prefix('{"value":').str.strip_suffix("}"))


def _text(values: pl.Expr, dtype: DataType) -> pl.Expr:
    if dtype.is_nested():
        return _json(values, dtype)
    if dtype.is_float():
        return values.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if isinstance(dtype, pl.Decimal) and dtype.scale:
        return values.cast(pl.String).str.strip_chars_end("0").str.strip_suffix(".")
    if isinstance(dtype, pl.Datetime) and dtype.time_zone:
        return values.dt.replace_time_zone(None).cast(pl.String)
    if dtype == pl.Duration:
        return values.dt.to_string("iso")
    if dtype == pl.Binary:
        return values.map_batches(_decoded, pl.String, is_elementwise=True)
    if dtype == pl.Object:
        return values.map_batches(_printed, pl.String, is_elementwise=True)
    return values.cast(pl.String)


def as_text(column: TypedColumn) -> pl.Expr:
    """Return the text of a column that `flat_columns` gave."""
    return _text(column.values, column.dtype)


def _is_entry_list(dtype: DataType) -> bool:
    """Tell whether a type is a map as older programs write it."""
    inner = dtype.inner if isinstance(dtype, pl.List) else None
    return isinstance(inner, pl.Struct) and [field.name for field in inner.fields] == ["key", "value"]


def _map_columns(entries: TypedColumn, table: pl.LazyFrame, context: Context) -> Iterator[TypedColumn]:
    """Yield a column for each key of a list of entries, in the order in which the keys first stand."""
    types = table.select(entries.values.explode().struct.unnest()).collect_schema()
    key = as_text(TypedColumn("", pl.element().struct.field("key"), types["key"]))
    keys = entries.values.list.eval(key)
    names = table.select(keys.explode().drop_nulls().unique(maintain_order=True)).collect().to_series()
    if len(names) > limits.COLUMNS:
        message = f"column {entries.name} has {len(names):,} different keys, and the limit is {limits.COLUMNS:,}"
        raise context.error(message, code="too-large")
    for name in names:
        matching = entries.values.list.filter(key == name)
        yield TypedColumn(f"{entries.name}.{name}", matching.list.last().struct.field("value"), types["value"])


def _json_objects(column: TypedColumn, table: pl.LazyFrame) -> list[TypedColumn]:
    """Return a column for each key of a column of JSON objects. It is empty for other JSON, or if the keys are data."""
    texts = column.values.ext.storage()
    if not table.select(texts.str.contains(r"^\s*\{").all()).collect().item():
        return []
    distinct = table.select(texts.drop_nulls().unique(maintain_order=True)).collect().to_series()
    objects = [json.loads(text, parse_int=str, parse_float=str) for text in distinct]
    keys = list(dict.fromkeys(key for each in objects for key in each))

    def cells(key: str) -> pl.Expr:
        values = (each.get(key) for each in objects)
        spelt = [value if value is None or isinstance(value, str) else json.dumps(value) for value in values]
        return texts.replace_strict(distinct, pl.Series(spelt, dtype=pl.String), default=None)

    return (
        [TypedColumn(f"{column.name}.{key}", cells(key), pl.String) for key in keys] if len(keys) <= _MOST_KEYS else []
    )


def _flattened(column: TypedColumn, table: pl.LazyFrame, context: Context) -> Iterator[TypedColumn]:
    name, values, dtype = column
    if isinstance(dtype, pl.BaseExtension):
        fields = _json_objects(column, table) if dtype.ext_name() == "arrow.json" else []
        if not fields or context.selects(name) or has_phrase(fold(context.options.where or ""), fold(name)):
            yield from _flattened(TypedColumn(name, values.ext.storage(), dtype.ext_storage()), table, context)
        yield from fields
        return
    if isinstance(dtype, pl.Struct):
        parts = [
            TypedColumn(f"{name}.{field.name}", values.struct[i], field.dtype) for i, field in enumerate(dtype.fields)
        ]
    elif isinstance(dtype, pl.Map):
        parts = list(_map_columns(column._replace(values=values.map.entries()), table, context))
    elif _is_entry_list(dtype):
        parts = list(_map_columns(column, table, context))
    else:
        yield column
        return
    if context.selects(name):
        yield column
    for part in parts:
        yield from _flattened(part, table, context)


def flat_columns(table: pl.LazyFrame, context: Context) -> list[TypedColumn]:
    """List a table's columns, with one for each field of a record and each key of a map, named `column.key`."""
    # Names such as `*` or `^a$` would be read as patterns, so columns go by their numbers.
    columns = [TypedColumn(name, pl.nth(i), dtype) for i, (name, dtype) in enumerate(table.collect_schema().items())]
    return [part for column in columns for part in _flattened(column, table, context)]
