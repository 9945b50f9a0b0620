"""Rewrite the parts that hold replaced results, merge small ones, and age out the old."""

from typing import TYPE_CHECKING

from ..core.parallel import pack_by_size
from ..core.schema import TABLES
from .catalog import Catalog, Part, SourceEntry
from .parts import PartWriter
from .stores import Store

if TYPE_CHECKING:
    import polars as pl

KEPT_VERSIONS = 3  # an open reader survives this many runs that replace parts
_SMALL = 2**20  # bytes
_MOST_SMALL = 6
_MERGED = 16 * 2**20


def scan_parts(store: Store, parts: list[Part]) -> "dict[str, pl.LazyFrame]":
    """Return the rows of each table that the parts have files for."""
    import polars as pl

    from ..core.frames import frame_schema

    store.fetch(file for part in parts for file in part.names())  # side by side
    tables = {}
    for name in TABLES:
        if paths := store.fetch(file for part in parts for file in part.names(name)):
            schema = frame_schema(name)  # an earlier release's parts lack the later columns
            tables[name] = pl.scan_parquet(
                paths, glob=False, hive_partitioning=False, schema=schema, missing_columns="insert"
            )
    return tables


def write_sources(store: Store, tables: "dict[str, pl.LazyFrame]", sources: list[str]) -> Part:
    """Copy the given sources' rows into one new part."""
    import polars as pl

    of_sources, ids = pl.col("source").is_in(sources), []
    if "contests" in tables:
        ids = tables["contests"].filter(of_sources).select("contest_id").collect().to_series().to_list()
    writer = PartWriter(store)
    for name, rows in tables.items():
        is_kept = of_sources if "source" in TABLES[name].names else pl.col("contest_id").is_in(ids)
        writer.write(name, rows.filter(is_kept))
    return writer.finish()


def compact_parts(
    store: Store, before: Catalog, kept: dict[str, SourceEntry]
) -> tuple[dict[str, SourceEntry], dict[str, Part]]:
    """Rewrite parts so that the live ones hold only the `kept` sources. Returns those sources and all parts."""
    live = [part for part in before.parts.values() if not part.age]
    holds: dict[str, list[str]] = {part.name: [] for part in live}
    for name, entry in kept.items():
        holds[entry.part].append(name)
    stale = {entry.part for name, entry in before.sources.items() if name not in kept}
    small = {part.name for part in live if part.size < _SMALL and holds[part.name]}
    stale |= small if len(small) > _MOST_SMALL else set()
    if not stale:
        return kept, dict(before.parts)
    aged = (
        part._replace(age=part.age + 1) if part.age or part.name in stale else part for part in before.parts.values()
    )
    sources, parts = dict(kept), {part.name: part for part in aged if part.age <= KEPT_VERSIONS}
    for group in pack_by_size((p for p in live if p.name in stale and holds[p.name]), lambda part: part.size, _MERGED):
        names = [name for part in group for name in holds[part.name]]
        merged = write_sources(store, scan_parts(store, group), names)
        parts[merged.name] = merged
        sources.update({name: kept[name]._replace(part=merged.name) for name in names})
    return sources, parts
