"""Write a part, and flush it to disk."""

import os
import secrets
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import WarehouseError, first_line
from ..sources.fingerprints import file_digest
from .catalog import PARTS, Part

if TYPE_CHECKING:
    import polars as pl


def flush(path: Path) -> None:
    """Make a file, or a folder's list of files, survive a power cut."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def write_failure(warehouse: Path, error: Exception) -> WarehouseError:
    cause = first_line(error)
    return WarehouseError(f"{warehouse} cannot be written: {cause}. What was published before is untouched")


class PartWriter:
    """Writes one new part. Its name is random, so a batch that is counted twice clashes with nothing."""

    def __init__(self, warehouse: Path) -> None:
        self._warehouse, self._folder = warehouse, warehouse / PARTS / secrets.token_hex(8)
        self._files: list[str] = []

    def write(self, table: str, rows: "pl.LazyFrame") -> None:
        import polars as pl

        path = self._folder / f"{table}-{len(self._files)}.parquet"
        try:
            self._folder.mkdir(exist_ok=True)
            rows.sink_parquet(path, compression="zstd", compression_level=1)
            flush(path)
        except (OSError, pl.exceptions.PolarsError) as error:
            raise write_failure(self._warehouse, error) from None
        self._files.append(path.name)

    def finish(self) -> Part:
        if self._files:
            flush(self._folder)
        paths = [self._folder / file for file in self._files]
        size = sum(path.stat().st_size for path in paths)
        return Part(self._folder.name, self._files, size, digests=list(map(file_digest, paths)))
