"""What `results.duckdb` records about the warehouse itself, in its `store` schema."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from ..core.errors import WarehouseError, first_line
from ..core.problems import Problem

FORMAT = 2
DATABASE = "results.duckdb"
PARTS = "parts"
SETTINGS: dict[str, Any] = {"storage_compatibility_version": "v1.4.0", "autoinstall_known_extensions": False}


class Part(NamedTuple):
    """A folder of Parquet files named `<table>-<number>.parquet`, with the results of whole sources."""

    name: str
    files: list[str]
    size: int
    age: int = 0  # 0 while it is live; then the number of changes since, for which it is kept for readers

    def paths(self, warehouse: Path, table: str) -> list[Path]:
        return [warehouse / PARTS / self.name / file for file in self.files if file.rpartition("-")[0] == table]


class SourceEntry(NamedTuple):
    """Where a source came from, what it was when counted, and where its results are."""

    origins: list[str]
    fingerprint: str
    part: str


class CountedBatch(NamedTuple):
    """A batch's new part, the sources in it, and all findings, refusals included."""

    part: Part
    sources: list[str]
    n_contests: int
    problems: list[Problem]


@dataclass(frozen=True)
class Catalog:
    """`notices` are the findings that belong to no part, such as refusals."""

    sources: dict[str, SourceEntry] = field(default_factory=dict)
    parts: dict[str, Part] = field(default_factory=dict)
    notices: list[Problem] = field(default_factory=list)
    runs: list[dict[str, Any]] = field(default_factory=list)
    with_contests: frozenset[str] = frozenset()  # the sources that have any
    stamp: str = ""  # of the published file that this catalog comes from, or follows


def fetch(connection: duckdb.DuckDBPyConnection, query: str, *parameters: Any) -> list[dict[str, Any]]:
    """Return a query's rows as dictionaries."""
    result = connection.sql(query, params=list(parameters) or None)
    names = result.columns
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


@contextlib.contextmanager
def snapshot(warehouse: Path) -> Iterator[Path]:
    """Yield a private copy of `results.duckdb`. A connection to it may outlive the block."""
    with tempfile.TemporaryDirectory(prefix="beatpath-", ignore_cleanup_errors=True) as folder:
        try:
            copy = shutil.copyfile(warehouse / DATABASE, Path(folder) / DATABASE)
        except OSError as error:
            if not (warehouse / DATABASE).exists():
                raise WarehouseError(
                    f"there is no warehouse at {warehouse}. Make one with `beatpath run`, or name it with --warehouse"
                ) from None
            raise WarehouseError(f"{warehouse / DATABASE} cannot be read: {error.strerror}") from None
        yield copy


def open_snapshot(copy: Path, warehouse: Path) -> duckdb.DuckDBPyConnection:
    """Open a snapshot read-only, or refuse it if this release cannot read it."""
    try:
        connection = duckdb.connect(copy, read_only=True, config=SETTINGS)
        ((version,),) = connection.sql("select version from store.format").fetchall()
    except (duckdb.Error, ValueError) as error:
        cause = "" if isinstance(error, duckdb.CatalogException | duckdb.BinderException) else f" ({first_line(error)})"
        raise WarehouseError(f"{warehouse} is not a beatpath warehouse, or its {DATABASE} is damaged{cause}") from None
    if version > FORMAT:
        raise WarehouseError(
            f"{warehouse} has format {version}, and this release reads up to format {FORMAT}. Upgrade beatpath"
        )
    return connection


def read_parts(connection: duckdb.DuckDBPyConnection) -> dict[str, Part]:
    return {row[0]: Part(*row) for row in connection.sql("select part, files, size, age from store.parts").fetchall()}


def read_catalog(warehouse: Path) -> Catalog:
    """Return the published catalog, which is empty before the first run."""
    if not (warehouse / DATABASE).exists():
        return Catalog()
    with snapshot(warehouse) as copy, open_snapshot(copy, warehouse) as connection:
        sources = connection.sql("select source, origins, fingerprint, part from store.sources").fetchall()
        return Catalog(
            {name: SourceEntry(*entry) for name, *entry in sources},
            read_parts(connection),
            [Problem(**row) for row in fetch(connection, "from store.notices")],
            fetch(connection, "from runs"),
            frozenset(row["source"] for row in fetch(connection, "select distinct source from contests")),
            fetch(connection, "from store.format")[0]["stamp"],
        )
