"""Keep a copy of what can be read only once, so that it can be fingerprinted and read as a file."""

import contextlib
import functools
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from ..core.errors import AccessError, first_line
from ..core.waiting import Watch, watched
from .addresses import Address
from .urls import cache_name


def copy_path(origin: str, cache: Path) -> Path:
    return cache / cache_name(origin) / "body"


@contextlib.contextmanager
def replacing(copy: Path) -> Iterator[Path]:
    """Yield a path to write to. The copy is replaced only if that succeeds."""
    partial = copy.with_name(f"partial-{secrets.token_hex(4)}")  # two batches may fetch one zip file
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield partial
        partial.replace(copy)
    finally:
        partial.unlink(missing_ok=True)


@functools.lru_cache(maxsize=1)
def _spooled(stream: IO[bytes]) -> IO[bytes]:
    """Keep what a pipe gave, since a run that is overtaken lists its sources again."""
    spool = tempfile.TemporaryFile()  # noqa: SIM115
    shutil.copyfileobj(stream, spool)
    return spool


def copy_standard_input(copy: Path) -> None:
    spool = _spooled(sys.stdin.buffer)
    spool.seek(0)
    with replacing(copy) as partial, partial.open("wb") as stream:
        shutil.copyfileobj(spool, stream)


def copy_query(address: Address, query: str, copy: Path) -> None:
    """Write a query's rows as Parquet, or raise AccessError."""
    watched(f"rows from {address.label}", functools.partial(_write_rows, address, query, copy))


def _write_rows(address: Address, query: str, copy: Path, watch: Watch) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    from .databases import query_rows

    with replacing(copy) as partial, contextlib.closing(query_rows(address, query, watch)) as batches:  # type: ignore[type-var]
        first = next(batches)
        names = first.schema.names
        if repeated := [name for name in names if names.count(name) > 1]:
            raise AccessError(f"the query has two columns called {repeated[0]}. Give each a name of its own with `as`")
        try:
            with pq.ParquetWriter(partial, first.schema) as writer:
                writer.write_batch(first)
                for batch in batches:
                    watch.progress()
                    writer.write_batch(batch)
            watch.progress()
        except pa.ArrowException as error:
            raise AccessError(f"a column cannot be read ({first_line(error)}). Cast it to text") from None
