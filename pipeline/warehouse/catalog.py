"""What `results.duckdb` records about the warehouse itself, in its `store` schema."""

import contextlib
import json
import os
import secrets
import shutil
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import duckdb

from beatpath import sql

from ..core.errors import WarehouseError, first_line
from ..core.masking import masked_unless_games
from ..core.problems import Problem
from ..sources.shapes import FileShape, Shape, SourceFacts
from .stores import DATABASE, PARTS, Store

FORMAT = 3
SETTINGS: dict[str, Any] = {"storage_compatibility_version": "v1.4.0", "autoinstall_known_extensions": False}


def table_of(file: str) -> str:
    return file.rpartition("-")[0]


class Part(NamedTuple):
    """A folder of Parquet files named `<table>-<number>.parquet`, with the results of whole sources."""

    name: str
    files: list[str]
    size: int
    age: int = 0  # 0 while it is live; then the number of changes since, for which it is kept for readers
    digests: list[str] | None = None  # of the files. Release 0.1.0 took none

    def names(self, table: str | None = None) -> list[str]:
        """List its files, or those of one table, as the store names them."""
        return [f"{PARTS}/{self.name}/{file}" for file in self.files if table in (None, table_of(file))]


class SourceEntry(NamedTuple):
    """Where a source came from, what it was when counted, and where its results are."""

    origins: list[str]
    fingerprint: str
    part: str
    baseline: str  # a Shape as JSON
    recipe: str | None = None  # see `sources/recipes.py`. Release 0.1.0 kept none
    lost: list[str] | None = None  # the tables in which its rows fell victim to a damaged part
    reading: str | None = None  # see `run/stored_readings.py`. None where the files have to be read for each count
    names_voters: bool = False


class CountedBatch(NamedTuple):
    """A batch's new part, the sources in it, and all findings, refusals included."""

    part: Part
    sources: dict[str, SourceFacts]
    n_contests: int
    problems: list[Problem]
    n_from_stored: int


@dataclass(frozen=True)
class Catalog:
    """`notices` are the findings that belong to no part, such as refusals."""

    sources: dict[str, SourceEntry] = field(default_factory=dict)
    parts: dict[str, Part] = field(default_factory=dict)
    notices: list[Problem] = field(default_factory=list)
    runs: list[dict[str, Any]] = field(default_factory=list)
    searched: list[str] = field(default_factory=list)  # the folders and prefixes that the last run listed
    stamp: str = ""  # of the published file that this catalog comes from, or follows
    has_secrets: bool = False  # it was written before ballots were kept out of findings. See `secrecy.py`


def fetch(connection: duckdb.DuckDBPyConnection, query: str, *parameters: Any) -> list[dict[str, Any]]:
    """Return a query's rows as dictionaries."""
    result = connection.sql(query, params=list(parameters) or None)
    names = result.columns
    return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def insert_rows(connection: duckdb.DuckDBPyConnection, table: str, rows: Iterable[Mapping[str, Any]]) -> None:
    """Insert rows as one JSON text, which is far quicker than binding them one by one."""
    if rows := list(rows):
        empty = connection.sql(f"from {table}")
        shape = json.dumps([dict(zip(empty.columns, map(str, empty.types), strict=True))])
        text = sql.literal(json.dumps(rows, default=str))
        connection.execute(
            f"insert into {table} select row.* from (select unnest(from_json({text}, {sql.literal(shape)})) as row)"
        )


def missing_warehouse(store: Store) -> WarehouseError:
    return WarehouseError(
        f"there is no warehouse at {store.place}. Make one with `beatpath run`, or name it with --warehouse"
    )


def is_published(store: Store) -> bool:
    return store.fetch([DATABASE])[0].exists()


@contextlib.contextmanager
def snapshot(store: Store) -> Iterator[Path]:
    """Yield a private copy of `results.duckdb`. A connection to it may outlive the block."""
    (published,) = store.fetch([DATABASE])
    with tempfile.TemporaryDirectory(prefix="beatpath-", ignore_cleanup_errors=True) as folder:
        try:
            copy = shutil.copyfile(published, Path(folder) / DATABASE)
        except OSError as error:
            if not published.exists():
                raise missing_warehouse(store) from None
            if not os.access(published, os.R_OK):
                raise WarehouseError(f"{published} cannot be read: {error.strerror}") from None
            raise WarehouseError(f"a copy of {published} cannot be written in {folder}: {error.strerror}") from None
        yield copy


def open_snapshot(copy: Path, store: Store) -> duckdb.DuckDBPyConnection:
    """Open a snapshot read-only, or refuse it if this release cannot read it."""
    try:
        # The copy's folder is soon gone. DuckDB makes this one if it has to spill, and removes it.
        spill = Path(tempfile.gettempdir()) / f"beatpath-spill-{secrets.token_hex(8)}"
        connection = duckdb.connect(copy, read_only=True, config=SETTINGS | {"temp_directory": str(spill)})
        ((version,),) = connection.sql("select version from store.format").fetchall()
    except (duckdb.Error, ValueError) as error:
        cause = "" if isinstance(error, duckdb.CatalogException | duckdb.BinderException) else f" ({first_line(error)})"
        raise WarehouseError(
            f"{store.place} is not a beatpath warehouse, or its {DATABASE} is damaged{cause}"
        ) from None
    if version > FORMAT:
        raise WarehouseError(
            f"{store.place} has format {version}, and this release reads up to format {FORMAT}. Upgrade beatpath"
        )
    return connection


def read_parts(connection: duckdb.DuckDBPyConnection) -> dict[str, Part]:
    parts = (Part(row.pop("part"), **row) for row in fetch(connection, "from store.parts"))
    return {part.name: part for part in parts}


def _read_sources(connection: duckdb.DuckDBPyConnection) -> dict[str, SourceEntry]:
    """Return the sources. One that release 0.1.0 stored takes its baseline from its contests."""
    rows = {row.pop("source"): row for row in fetch(connection, "from store.sources")}
    if any("baseline" not in row for row in rows.values()):
        sizes: dict[str, dict[str, int]] = defaultdict(dict)
        query = "select source, contest_id, coalesce(n_ballots, n_games) from contests"
        for source, contest_id, size in connection.sql(query).fetchall():
            sizes[source][contest_id] = size
        for name, row in rows.items():
            files = {origin: FileShape() for origin in row["origins"] if not origin.lower().endswith(".zip")}
            row["baseline"] = Shape(sizes[name], files).to_json()
    return {name: SourceEntry(**row) for name, row in rows.items()}


def has_secrets(connection: duckdb.DuckDBPyConnection) -> bool:
    """Tell a warehouse whose readings and findings may quote ballots, by a column that came with their masking."""
    return "n_rejected" not in connection.table("contests").columns


def sources_of_games(connection: duckdb.DuckDBPyConnection) -> set[str]:
    query = "select source from contests group by source having bool_and(kind = 'season')"
    return {source for (source,) in connection.sql(query).fetchall()}


def _read_notices(connection: duckdb.DuckDBPyConnection) -> list[Problem]:
    notices = [Problem(**row) for row in fetch(connection, "from store.notices")]
    return masked_unless_games(notices, sources_of_games(connection)) if has_secrets(connection) else notices


def read_catalog(store: Store) -> Catalog:
    """Return the published catalog, which is empty before the first run."""
    if not is_published(store):
        return Catalog()
    with snapshot(store) as copy, open_snapshot(copy, store) as connection:
        return Catalog(
            sources=_read_sources(connection),
            parts=read_parts(connection),
            notices=_read_notices(connection),
            runs=fetch(connection, "from runs"),
            stamp=fetch(connection, "from store.format")[0]["stamp"],
            has_secrets=has_secrets(connection),
        )
