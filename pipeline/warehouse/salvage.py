"""Save what is intact of damaged parts, for the sources that cannot be counted again."""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.schema import TABLES
from .catalog import Catalog, open_snapshot, snapshot, table_of
from .compaction import scan_parts, write_sources
from .integrity import Damage
from .stores import Store

if TYPE_CHECKING:
    import polars as pl


def _published_rows(store: Store, table: str) -> "pl.LazyFrame":
    """Return the copy that `results.duckdb` has of a small table's parts."""
    import polars as pl

    from ..core.frames import frame_schema

    query = "from problems except all from store.notices" if table == "problems" else f"from {table}"
    with snapshot(store) as copy, open_snapshot(copy, store) as connection:
        rows: pl.DataFrame = connection.sql(query).pl()
    schema = frame_schema(table)
    columns = [pl.col(name) if name in rows.columns else pl.lit(None).alias(name) for name in schema]
    return rows.lazy().with_columns(columns).select(pl.col(name).cast(kind) for name, kind in schema.items())


def without_damaged_parts(store: Store, catalog: Catalog, damage: Damage, kept: Collection[str]) -> Catalog:
    """Move the `kept` sources of each damaged part into a new one, noting the tables in which they lost rows."""
    parts = {name: part for name, part in catalog.parts.items() if name not in damage}
    sources = {name: entry for name, entry in catalog.sources.items() if entry.part not in damage}
    for name, bad_files in damage.items():
        held = [source for source in kept if catalog.sources[source].part == name]
        if not held:
            continue
        part, hit = catalog.parts[name], set(map(table_of, bad_files))
        lost = {table for table in hit if TABLES[table].storage == "large"}
        tables = scan_parts(store, [part._replace(files=[file for file in part.files if file not in bad_files])])
        tables |= {table: _published_rows(store, table) for table in sorted(hit - lost)}
        saved = write_sources(store, tables, held)
        parts[saved.name] = saved
        for source in held:
            entry = catalog.sources[source]
            sources[source] = entry._replace(part=saved.name, lost=sorted(lost.union(entry.lost or ())) or None)
    return replace(catalog, sources=sources, parts=parts)
