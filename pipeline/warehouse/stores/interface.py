"""The few operations that publishing and reading need of a place."""

import abc
import datetime
from collections.abc import Iterable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...core.errors import WarehouseError, first_line
from ...sources.locations import Place

if TYPE_CHECKING:
    import duckdb

DATABASE, NEXT, PARTS, DOWNLOADS = "results.duckdb", "next.duckdb", "parts", "downloads"


class FileFacts(NamedTuple):
    size: int
    age: datetime.timedelta


def write_failure(place: Place, error: Exception) -> WarehouseError:
    return WarehouseError(f"{place} cannot be written: {first_line(error)}. What was published before is untouched")


class Store(abc.ABC):
    """Files go by names such as `parts/1a2b/games-0.parquet`, and are read and written under `folder`.

    For a warehouse on disk, that is the warehouse itself. For a bucket, it holds working copies, which last as long
    as the store.
    """

    place: Place
    folder: Path
    is_local: bool  # so that reading a whole file costs little, and runs take turns

    @abc.abstractmethod
    def address(self, name: str) -> str:
        """Return the absolute path or the URL by which a query reads a file."""

    @abc.abstractmethod
    def serve(self, connection: "duckdb.DuckDBPyConnection") -> None:
        """Let a connection read those addresses."""

    @abc.abstractmethod
    def files(self, folder: str = "") -> dict[str, FileFacts]:
        """List all the files under a folder."""

    @abc.abstractmethod
    def fetch(self, names: Iterable[str]) -> list[Path]:
        """Return where some files can be read. The path of a missing one does not exist."""

    @abc.abstractmethod
    def keep(self, names: Iterable[str]) -> None:
        """Make some files that were written under `folder` last."""

    @abc.abstractmethod
    def delete(self, names: Iterable[str]) -> None:
        """Delete some files, if they exist."""

    @abc.abstractmethod
    def claimed(self) -> AbstractContextManager[None]:
        """Mark the place as a warehouse, and make sure that no two runs can lose each other's work."""

    @abc.abstractmethod
    def commit(self) -> bool:
        """Put NEXT in place of the DATABASE that was fetched, in one step. Returns False if another run came first."""
