"""Rewrite the parts that hold replaced results, merge small ones, and age out the old."""

from pathlib import Path

from ..core.parallel import pack_by_size
from ..core.schema import TABLES
from .catalog import Catalog, Part, SourceEntry
from .parts import PartWriter

KEPT_VERSIONS = 3  # an open reader survives this many runs that replace parts
_SMALL = 2**20  # bytes
_MOST_SMALL = 6
_MERGED = 16 * 2**20


def _merge(warehouse: Path, parts: list[Part], sources: list[str]) -> Part:
    """Copy the given sources' rows into one new part."""
    import polars as pl

    from ..core.frames import frame_schema

    def scan(table: str) -> pl.LazyFrame | None:
        paths = [path for part in parts for path in part.paths(warehouse, table)]
        if not paths:
            return None
        schema = frame_schema(table)  # an earlier release's parts lack the later columns
        return pl.scan_parquet(paths, glob=False, hive_partitioning=False, schema=schema, missing_columns="insert")

    of_sources = pl.col("source").is_in(sources)
    contests = scan("contests")
    ids = [] if contests is None else contests.filter(of_sources).select("contest_id").collect().to_series().to_list()
    writer = PartWriter(warehouse)
    for name, table in TABLES.items():
        if (rows := scan(name)) is not None:
            is_kept = of_sources if "source" in table.names else pl.col("contest_id").is_in(ids)
            writer.write(name, rows.filter(is_kept))
    return writer.finish()


def compact_parts(
    warehouse: Path, before: Catalog, kept: dict[str, SourceEntry]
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
        merged = _merge(warehouse, group, names)
        parts[merged.name] = merged
        sources.update({name: kept[name]._replace(part=merged.name) for name in names})
    return sources, parts
