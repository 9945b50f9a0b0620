"""Open a warehouse for reading, and find contests in it."""

import contextlib
from collections.abc import Container, Mapping
from typing import Any

import duckdb

from beatpath import sql

from ..core.entrant_details import ranked_entrants
from ..core.errors import UsageError, WarehouseError, first_line
from ..core.grouped_rows import grouped
from ..core.problems import Problem
from ..core.quiet_duckdb import quiet
from ..core.text import fold, quoted, quoted_list, suggestion
from ..sources.locations import Place
from .catalog import SETTINGS, fetch, has_secrets, open_snapshot, read_parts, snapshot
from .definitions import is_current, migrate
from .secrecy import mask_copy
from .stores import open_store


def connect(warehouse: Place) -> duckdb.DuckDBPyConnection:
    """Open a private, read-only copy of `results.duckdb`, migrated if it is old or has moved."""
    store = open_store(warehouse)
    with snapshot(store) as copy:
        connection = open_snapshot(copy, store)
        if not is_current(connection, store):
            parts = read_parts(connection).values()
            connection.close()
            try:
                with duckdb.connect(copy, config=SETTINGS) as writable:
                    store.serve(writable)
                    needs_masking = has_secrets(writable)
                    migrate(writable, store, parts)
                    if needs_masking:
                        mask_copy(writable)
            except duckdb.Error as error:
                raise WarehouseError(f"{store.place} is incomplete: {first_line(error)}") from None
            connection = open_snapshot(copy, store)
        store.serve(connection)
        return quiet(connection)


def pick(wanted: str, choices: Mapping[str, str], what: str) -> str:
    """Return the one key that `wanted` names: whole, by its text, or by a unique part of either."""
    if wanted in choices:
        return wanted
    key = fold(wanted)
    texts = {choice: (fold(choice), fold(text)) for choice, text in choices.items()}
    for matches in (
        lambda both: key in both,
        lambda both: any(key in text for text in both),
        lambda both: all(word in " ".join(both) for word in key.split()),
    ):
        found = [choice for choice, both in texts.items() if matches(both)]  # type: ignore[no-untyped-call]
        if len(found) == 1:
            return found[0]
        if found:
            raise UsageError(f"{quoted(wanted)} fits {len(found):,} {what}s: {quoted_list(found)}")
    raise UsageError(f"no {what} fits {quoted(wanted)}.{suggestion(wanted, choices.values())}")


def find_contest(connection: duckdb.DuckDBPyConnection, wanted: str) -> dict[str, Any]:
    """Return the row of the contest that any unique part of its id or name picks out."""
    names = dict(connection.sql("select contest_id, name from contests order by contest_id").fetchall())
    return fetch(connection, "from contests where contest_id = ?", pick(wanted, names, "contest"))[0]


def find_published(connection: duckdb.DuckDBPyConnection, wanted: str, likeliest: Container[str]) -> str:
    """Return the id of a contest in the record. Any other than the `likeliest` is taken only if none of those fits."""
    names = dict(connection.sql("select contest_id, name from publications order by contest_id, number").fetchall())
    if wanted not in names:
        with contextlib.suppress(UsageError):
            return pick(wanted, {each: name for each, name in names.items() if each in likeliest}, "contest")
    return pick(wanted, names, "contest")


def entrant_rows(
    connection: duckdb.DuckDBPyConnection, contests: list[str], last_rank: int | None = None
) -> dict[str, list[dict[str, Any]]]:
    """Return each contest's `rankings` in order, joined with the other tables about entrants.

    `last_rank` cuts the ranking of an election without seats short.
    """

    def rows_of(table: str) -> list[dict[str, Any]]:
        if table == "rankings" and last_rank:
            return fetch(connection, sql.load("warehouse/top_rankings"), contests, last_rank)
        return fetch(connection, f"from {table} where contest_id in (select unnest($1))", contests)

    return ranked_entrants(rows_of, fetch(connection, sql.load("warehouse/moves"), contests))


def method_rows(connection: duckdb.DuckDBPyConnection, contests: list[str]) -> dict[str, list[dict[str, Any]]]:
    """Return each contest's winners by method."""
    return grouped(fetch(connection, sql.load("warehouse/methods"), contests))


def margin_rows(connection: duckdb.DuckDBPyConnection, contests: list[str]) -> dict[str, list[dict[str, Any]]]:
    """Return each contest's `victory_margins`."""
    return grouped(fetch(connection, sql.load("warehouse/margins"), contests))


def problems_of(connection: duckdb.DuckDBPyConnection, sources: list[str]) -> dict[str, list[Problem]]:
    """Return each source's findings."""
    rows = grouped(fetch(connection, "from problems where source in (select unnest(?))", sources), "source")
    return {source: [Problem(**row) for row in rows[source]] for source in sources}


def contests_without_records(connection: duckdb.DuckDBPyConnection) -> set[str]:
    """Return the contests whose ballots or games went with a damaged part."""
    if not connection.sql("from problems where code = 'damaged'").fetchall():
        return set()
    query = "select contest_id from contests except select contest_id from ballots except select contest_id from games"
    return {contest_id for (contest_id,) in connection.sql(query).fetchall()}
