"""Keep ballots secret in a warehouse. Whoever knows who voted first, or on which line, would learn their vote.

Releases up to 0.2.0 stored each election's first ballot, and findings that quote cells. Opening such a warehouse
masks them in the reader's copy, and the next run rewrites the files.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

import duckdb

from ..core.masking import masked_unless_games
from ..core.problems import Problem
from ..sources.recipes import without_private_options
from ..sources.shapes import Shape
from .catalog import Catalog, SourceEntry, fetch, insert_rows, open_snapshot, snapshot, sources_of_games
from .compaction import scan_parts, write_sources
from .stores import Store

if TYPE_CHECKING:
    import polars as pl

_FIRST_BALLOT = r"(?s)\. (Line \d+|First ballot): .*"


def without_first_ballots(contests: "pl.LazyFrame") -> "pl.LazyFrame":
    """Return rows of `contests` as they may be stored."""
    import polars as pl  # opening a warehouse does without it

    masked = pl.col("reading").str.replace(_FIRST_BALLOT, ".")
    return contests.with_columns(reading=pl.when(pl.col("kind") == "election").then(masked).otherwise("reading"))


def mask_copy(connection: duckdb.DuckDBPyConnection) -> None:
    """Mask a reader's copy of an earlier release's `results.duckdb`."""
    update = "update contests set reading = regexp_replace(reading, ?, '.') where kind = 'election'"
    connection.execute(update, [_FIRST_BALLOT])
    games = sources_of_games(connection)
    for table in ("problems", "store.notices"):
        problems = [Problem(**row) for row in fetch(connection, f"from {table}")]
        connection.execute(f"delete from {table}")
        insert_rows(connection, table, map(vars, masked_unless_games(problems, games)))
    connection.execute("delete from store.sources")  # no reader needs them


def _masked_entry(entry: SourceEntry) -> SourceEntry:
    baseline = Shape.from_json(entry.baseline)
    files = {label: file._replace(columns=None) for label, file in baseline.files.items()}
    return entry._replace(
        baseline=baseline._replace(files=files).to_json(),
        recipe=entry.recipe and without_private_options(entry.recipe),
        reading=None,
        names_voters=True,
    )


def without_secrets(store: Store, catalog: Catalog, kept: Collection[str]) -> Catalog:
    """Rewrite the parts of an earlier release's warehouse in which some `kept` source may hold ballots."""
    from ..core.frames import problem_table, problems_in

    with snapshot(store) as copy, open_snapshot(copy, store) as connection:
        games = sources_of_games(connection)
    sources = {name: entry if name in games else _masked_entry(entry) for name, entry in catalog.sources.items()}
    parts = dict(catalog.parts)
    for old in {sources[name].part for name in kept if name not in games}:
        tables = scan_parts(store, [parts[old]])
        if "contests" in tables:
            tables["contests"] = without_first_ballots(tables["contests"])
        if "problems" in tables:
            problems = masked_unless_games(problems_in(tables["problems"].collect()), games)
            tables["problems"] = problem_table(problems).lazy()
        names = [name for name, entry in sources.items() if entry.part == old]
        new = write_sources(store, tables, names)
        parts |= {old: parts[old]._replace(age=1), new.name: new}
        sources |= {name: sources[name]._replace(part=new.name) for name in names}
    return replace(catalog, sources=sources, parts=parts, has_secrets=False)
