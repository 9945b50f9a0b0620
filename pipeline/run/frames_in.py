"""Take a Polars, pandas, Arrow or DuckDB frame as a source."""

from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Union

from ..core.errors import UsageError, first_line

if TYPE_CHECKING:
    import polars as pl


class ArrowTable(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


Frame: TypeAlias = Union["pl.LazyFrame", ArrowTable]


def _library(value: object) -> str | None:
    """Tell whether a value is of Polars or of pandas, also by a subclass."""
    packages = (each.__module__.partition(".")[0] for each in type(value).__mro__)
    return next((name for name in packages if name in ("polars", "pandas")), None)


def is_frame(value: object) -> bool:
    """Tell a frame from paths, without importing any library. A series of paths is no frame."""
    if _library(value):
        return any(each.__name__ in ("DataFrame", "LazyFrame") for each in type(value).__mro__)
    return hasattr(type(value), "__arrow_c_stream__") and type(value).__name__ != "ChunkedArray"


def _from_pandas(frame: Any) -> Any:
    """Keep an index that holds data. A column of mixed values, as from a spreadsheet, becomes text."""
    import pyarrow as pa

    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(names=[name or "" for name in frame.index.names])
    columns = []
    for _, column in frame.items():
        try:
            is_period = column.dtype.name.startswith("period")  # Arrow would give its ordinal
            columns.append(pa.array(column.astype("string") if is_period else column, from_pandas=True))
        except (pa.ArrowException, TypeError):
            columns.append(pa.array(column.map(str).where(column.notna(), None), from_pandas=True))
    return pa.table(columns, names=list(map(str, frame.columns)))


def as_polars(frame: Any) -> "pl.DataFrame":
    """Raises UsageError."""
    import polars as pl

    if isinstance(frame, pl.LazyFrame | pl.DataFrame):
        return frame.lazy().collect()
    import pyarrow as pa  # files do without it

    from ..ingest.formats.arrow_types import polars_frame

    try:
        return polars_frame(_from_pandas(frame) if _library(frame) == "pandas" else pa.table(frame))
    except (pa.ArrowException, pl.exceptions.PolarsError) as error:
        raise UsageError(f"the frame cannot be read: {first_line(error)}") from None
