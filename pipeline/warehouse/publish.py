"""Build the next `results.duckdb` beside the old one, and commit it in one step."""

import os
import shutil
import time
from collections.abc import Sequence

import duckdb
import xxhash

from beatpath import sql

from ..core.quiet_duckdb import quiet
from .catalog import FORMAT, SETTINGS, Catalog, insert_rows
from .definitions import definitions, small_files
from .record import Recount, write_record
from .stores import DATABASE, NEXT, Store, write_failure

# In a copy of the published file, what the last run wrote about itself makes way.
_CLEAR_RUN = """
create or replace temp table findings as from problems except all from store.notices;
delete from problems; insert into problems from findings order by all;
delete from runs; delete from store.searched;
"""


def _write_catalog(connection: duckdb.DuckDBPyConnection, store: Store, catalog: Catalog, stamp: str) -> None:
    connection.execute(sql.load("warehouse/store"))
    location = store.address("").rstrip("/")
    insert_rows(connection, "store.format", [{"version": FORMAT, "location": location, "stamp": stamp}])
    sources = ({"source": name, **entry._asdict()} for name, entry in catalog.sources.items())
    insert_rows(connection, "store.sources", sources)
    insert_rows(connection, "store.parts", ({"part": part.name, **part._asdict()} for part in catalog.parts.values()))
    insert_rows(connection, "store.notices", map(vars, catalog.notices))
    insert_rows(connection, "store.searched", ({"folder": folder} for folder in catalog.searched))
    insert_rows(connection, "runs", catalog.runs)
    connection.execute("insert into problems by name from store.notices")


def _is_reusable(store: Store, catalog: Catalog, digest: str) -> bool:
    """Tell whether no part has changed since the published file was built, and no client has written to it."""
    built_from, _, written_at = catalog.stamp.partition(" ")
    if built_from != digest:
        return False
    return not store.is_local or written_at == str((store.folder / DATABASE).stat().st_mtime_ns)


def publish(store: Store, catalog: Catalog, recounts: Sequence[Recount]) -> bool:
    """Commit a catalog whose parts are all stored. Returns False if another run came first."""
    parts, second = catalog.parts.values(), int(time.time()) - 1
    statements = "".join(definitions(store, parts).values())
    digest = xxhash.xxh3_128_hexdigest(statements.encode())
    is_reused = not recounts and _is_reusable(store, catalog, digest)
    if is_reused:
        shutil.copyfile(store.folder / DATABASE, store.folder / NEXT)
        statements = _CLEAR_RUN
    else:
        store.fetch(small_files(parts))
        statements = f"create schema store; {sql.load('warehouse/record_tables')}{statements}"
    try:
        with quiet(duckdb.connect(store.folder / NEXT, config=SETTINGS)) as connection:
            store.serve(connection)
            connection.execute(f"begin; {statements}")
            _write_catalog(connection, store, catalog, f"{digest} {second * 10**9}")
            connection.execute("commit")
            if not is_reused:
                write_record(connection, store, catalog, recounts)
            connection.execute("checkpoint")
    except duckdb.Error as error:
        raise write_failure(store.place, error) from None
    os.utime(store.folder / NEXT, (second, second))
    return store.commit()
