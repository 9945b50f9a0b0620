"""Turn the columns of a typed table into columns of text."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl
from polars.datatypes import DataTypeClass

from ...core import limits
from ..context import Context

# A list inside one cell is held as text: these part its ranks, and the names tied at one rank.
NEXT_RANK, SAME_RANK = "\x02", "\x03"
ERROR_CELL = "#ERROR"  # stands for a value that cannot be read, which must not pass for an empty cell or a name

_UUID_BYTES, _LONGEST_NAME_BYTES = 16, 200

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


def _depth(dtype: DataType) -> int | None:
    """Return how many lists lie around plain values, or None if those are records or maps."""
    if isinstance(dtype, pl.List | pl.Array):
        inner = _depth(dtype.inner)
        return None if inner is None else inner + 1
    if isinstance(dtype, pl.Struct) and len(dtype.fields) == 1:
        return _depth(dtype.fields[0].dtype)
    return None if dtype.is_nested() else 0


def is_readable(dtype: DataType) -> bool:
    """Tell whether a cell of this type has a text: a plain value, a ranking, or a ranking with ties."""
    return _depth(dtype) in (0, 1, 2)


def _text(values: pl.Expr, dtype: DataType, separator: str = NEXT_RANK) -> pl.Expr:
    if isinstance(dtype, pl.BaseExtension):
        return _text(values.ext.storage(), dtype.ext_storage(), separator)
    if isinstance(dtype, pl.Struct):  # older programs wrap each item of a list in a record
        return _text(values.struct[0], dtype.fields[0].dtype, separator)
    if isinstance(dtype, pl.List | pl.Array):
        items = values.arr.to_list() if isinstance(dtype, pl.Array) else values
        if dtype.inner != pl.String:
            items = items.list.eval(_text(pl.element(), dtype.inner, SAME_RANK))
        joined = items.list.join(separator)
        return joined + NEXT_RANK if separator == NEXT_RANK else joined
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
    if is_readable(column.dtype):
        return _text(column.values, column.dtype)
    return pl.when(column.values.is_not_null()).then(pl.lit(ERROR_CELL))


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


def _flattened(column: TypedColumn, table: pl.LazyFrame, context: Context) -> Iterator[TypedColumn]:
    name, values, dtype = column
    if isinstance(dtype, pl.BaseExtension):
        parts = [TypedColumn(name, values.ext.storage(), dtype.ext_storage())]
    elif isinstance(dtype, pl.Struct):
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
    for part in parts:
        yield from _flattened(part, table, context)


def flat_columns(table: pl.LazyFrame, context: Context) -> list[TypedColumn]:
    """List a table's columns, with one for each field of a record and each key of a map, named `column.key`."""
    # Names such as `*` or `^a$` would be read as patterns, so columns go by their numbers.
    columns = [TypedColumn(name, pl.nth(i), dtype) for i, (name, dtype) in enumerate(table.collect_schema().items())]
    return [part for column in columns for part in _flattened(column, table, context)]
