"""Build the next `results.duckdb` beside the old one, and rename it into place."""

import os
import shutil
import time
from pathlib import Path

import duckdb
import xxhash

from beatpath import sql

from ..core.quiet_duckdb import quiet
from .catalog import DATABASE, FORMAT, PARTS, SETTINGS, Catalog, insert_rows
from .definitions import definitions
from .parts import flush, write_failure

NEXT = "next.duckdb"


def _record(connection: duckdb.DuckDBPyConnection, warehouse: Path, catalog: Catalog, stamp: str) -> None:
    connection.execute(sql.load("warehouse/store"))
    insert_rows(connection, "store.format", [{"version": FORMAT, "location": warehouse.as_posix(), "stamp": stamp}])
    insert_rows(
        connection, "store.sources", ({"source": name, **entry._asdict()} for name, entry in catalog.sources.items())
    )
    insert_rows(connection, "store.parts", ({"part": part.name, **part._asdict()} for part in catalog.parts.values()))
    insert_rows(connection, "store.notices", map(vars, catalog.notices))
    insert_rows(connection, "runs", catalog.runs)
    connection.execute("insert into problems by name from store.notices")


def publish(warehouse: Path, catalog: Catalog) -> None:
    """Commit a catalog whose parts are all on disk."""
    statements, second = definitions(warehouse, catalog.parts.values()), int(time.time()) - 1
    digest, live = xxhash.xxh3_128_hexdigest("".join(statements.values()).encode()), warehouse / DATABASE
    # The stamp holds the file's own time, so it shows whether a client has written to the file since.
    if catalog.stamp and catalog.stamp == f"{digest} {live.stat().st_mtime_ns}":
        shutil.copyfile(live, warehouse / NEXT)  # no part changed, so only the run's records do
        statements = {name: statements[name] for name in ("problems", "runs")}
    try:
        with quiet(duckdb.connect(warehouse / NEXT, config=SETTINGS)) as connection:
            connection.execute("begin;" + "".join(statements.values()))
            _record(connection, warehouse, catalog, f"{digest} {second * 10**9}")
            connection.execute("commit; checkpoint")
    except duckdb.Error as error:
        raise write_failure(warehouse, error) from None
    os.utime(warehouse / NEXT, (second, second))
    flush(warehouse / PARTS)
    flush(warehouse / NEXT)
    # A client that wrote to the old file may have left a log, which must not be replayed on the new one.
    (warehouse / f"{DATABASE}.wal").unlink(missing_ok=True)
    (warehouse / NEXT).replace(live)
    flush(warehouse)
