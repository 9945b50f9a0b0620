"""Keep a copy of what can be read only once, so that it can be fingerprinted and read as a file."""

import contextlib
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from ..core.errors import AccessError, first_line
from .addresses import Address
from .urls import cache_name


def copy_path(origin: str, cache: Path) -> Path:
    return cache / cache_name(origin) / "body"


@contextlib.contextmanager
def replacing(copy: Path) -> Iterator[Path]:
    """Yield a path to write to. The copy is replaced only if that succeeds."""
    partial = copy.with_name("partial")
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield partial
        partial.replace(copy)
    finally:
        partial.unlink(missing_ok=True)


def copy_standard_input(copy: Path) -> None:
    with replacing(copy) as partial, partial.open("wb") as stream:
        shutil.copyfileobj(sys.stdin.buffer, stream)


def copy_query(address: Address, query: str, copy: Path) -> None:
    """Write a query's rows as Parquet, or raise AccessError."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    from .databases import query_rows

    with replacing(copy) as partial, contextlib.closing(query_rows(address, query)) as batches:  # type: ignore[type-var]
        first = next(batches)
        names = first.schema.names
        if repeated := [name for name in names if names.count(name) > 1]:
            raise AccessError(f"the query has two columns called {repeated[0]}. Give each a name of its own with `as`")
        try:
            with pq.ParquetWriter(partial, first.schema) as writer:
                writer.write_batch(first)
                for batch in batches:
                    writer.write_batch(batch)
        except pa.ArrowException as error:
            raise AccessError(f"a column cannot be read ({first_line(error)}). Cast it to text") from None
