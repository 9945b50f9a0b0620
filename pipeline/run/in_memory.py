"""Rank sources in memory, with no warehouse."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import polars as pl

from ..core.frames import Tables, as_table, problem_table
from ..core.options import check_options
from ..core.parallel import Progress, in_parallel
from ..core.problems import Problem
from ..core.text import counted
from ..sources.files import File, Source
from ..sources.listing import Listing
from . import stages
from .batches import batch_sources
from .config import load_config, nearby_config
from .inputs import Location, make_inputs
from .option_files import with_files_read
from .passed_over import mark_passed_over


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The tables of a ranking as Polars frames, with the columns that they have in a warehouse."""

    contests: pl.DataFrame
    rankings: pl.DataFrame
    pairs: pl.DataFrame
    standings: pl.DataFrame
    problems: pl.DataFrame
    history: pl.DataFrame
    confidence: pl.DataFrame
    method_winners: pl.DataFrame
    seats: pl.DataFrame
    victory_margins: pl.DataFrame

    def __repr__(self) -> str:
        sizes = (f"{table.name}: {counted(getattr(self, table.name).height, 'row')}" for table in fields(self))
        return f"<Result {', '.join(sizes)}>"


def _frame(table: Any) -> pl.DataFrame:
    if isinstance(table, pl.LazyFrame):
        return table.collect()
    import pyarrow as pa  # files do without it

    from ..ingest.formats.arrow_types import polars_frame

    if isinstance(table, pa.Table | pa.RecordBatch | pa.RecordBatchReader):
        return polars_frame(pa.table(table))
    return pl.DataFrame(table)


def _frame_listing(table: Any, config: Location | None, options: Mapping[str, Any]) -> Listing:
    given = check_options(options)
    in_force = with_files_read(given if config is None else load_config(config).defaults | given)
    name = in_force.get("combine", "table")
    sources = {name: Source(name, (File(name, name, frame=_frame(table)),), in_force)}
    if config is None and (nearby := nearby_config()):
        sources = mark_passed_over(sources, nearby, given)
    return Listing(sources)


def _listing(source: Any, config: Location | None, options: Mapping[str, Any], downloads: Path) -> Listing:
    if isinstance(source, pl.LazyFrame) or hasattr(source, "__arrow_c_stream__"):
        return _frame_listing(source, config, options)
    return make_inputs(source, config, options).listing(Path.cwd(), downloads)


def _rank_batch(batch: Sequence[Source]) -> tuple[list[Tables], list[Problem]]:
    def count(ingested: stages.Ingested) -> list[Tables]:
        return [tables for _, tables in stages.results(ingested, None, stages.Stages())]

    tables, ingested = stages.until_done(stages.ingest(batch), count)
    return tables, ingested.refused


def rank_sources(
    source: Any, config: Location | None, options: Mapping[str, Any], progress: Progress | None = None
) -> tuple[Result, list[Problem]]:
    """Return the tables of all that could be ranked, and the refusals, which are in `problems` too."""
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        listing = _listing(source, config, options, Path(downloads))
        batches = list(in_parallel(_rank_batch, batch_sources(listing.sources.values()), progress))
    refused = [*listing.refused.values(), *(problem for _, problems in batches for problem in problems)]
    parts = [tables for chunks, _ in batches for tables in chunks]
    parts.append({"problems": problem_table([*listing.notes, *refused])})
    tables = {
        table.name: pl.concat([part[table.name] for part in parts if table.name in part] or [as_table(table.name)])
        for table in fields(Result)
    }
    return Result(**tables), refused
