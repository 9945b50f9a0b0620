"""Convert the Arrow types that Polars cannot take: wide decimals, zones such as +05:30, views, runs and unions."""

import datetime
import decimal
import re
from typing import Any

import polars as pl
import pyarrow as pa

_UNSUPPORTED = (
    pa.types.is_decimal256,
    pa.types.is_interval,
    pa.types.is_large_list_view,
    pa.types.is_list_view,
    pa.types.is_run_end_encoded,
    pa.types.is_union,
)


def needs_conversion(dtype: pa.DataType) -> bool:
    """Tell whether Polars would fail on a type, or on one within it."""
    if pa.types.is_timestamp(dtype):
        return bool(re.fullmatch(r"[-+]\d\d:?(?!00)\d\d", dtype.tz or ""))
    if pa.types.is_dictionary(dtype):
        return needs_conversion(dtype.value_type)
    inner_types = (dtype.field(i).type for i in range(dtype.num_fields))
    return any(test(dtype) for test in _UNSUPPORTED) or any(map(needs_conversion, inner_types))


def _with_text(value: Any) -> Any:
    """Return a value of the same shape, with text for each plain value in it."""
    match value:
        case None | bytes():
            return value
        case list():
            return [_with_text(item) for item in value]
        case dict():
            return {key: _with_text(item) for key, item in value.items()}
        case (key, item):  # an entry of a map
            return {"key": _with_text(key), "value": _with_text(item)}
        case datetime.datetime():
            return str(value.replace(tzinfo=None))
        case decimal.Decimal():
            return format(value.normalize(decimal.Context(prec=76)), "f")
        case bool():
            return str(value).lower()
        case float():
            return str(value).removesuffix(".0")
    return str(value)


def polars_frame(table: pa.Table) -> pl.DataFrame:
    """Return an Arrow table as a Polars frame, with text for what Polars cannot hold."""
    for i, field in enumerate(table.schema):
        if needs_conversion(field.type):
            table = table.set_column(i, field.name, pa.array(_with_text(table.column(i).to_pylist())))
    return pl.DataFrame(table)
