"""Rank sources in memory, with no warehouse."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import polars as pl

from beatpath.pipeline.core.frames import Tables, as_table, problem_table
from beatpath.pipeline.core.options import check_options
from beatpath.pipeline.core.parallel import Progress, in_parallel
from beatpath.pipeline.core.problems import Problem
from beatpath.pipeline.core.text import counted
from beatpath.pipeline.run import stages
from beatpath.pipeline.run.batches import batch_sources
from beatpath.pipeline.run.job import make_requests
from beatpath.pipeline.sources.files import File, Source
from beatpath.pipeline.sources.listing import Listing, list_sources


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

    def __repr__(self) -> str:
        sizes = (f"{table.name}: {counted(getattr(self, table.name).height, 'row')}" for table in fields(self))
        return f"<Result {', '.join(sizes)}>"


def _listing(source: Any, options: Mapping[str, Any], downloads: Path) -> Listing:
    if isinstance(source, pl.LazyFrame):
        source = source.collect()
    if not hasattr(source, "__arrow_c_stream__"):
        return list_sources(make_requests(source, options), Path.cwd(), downloads)
    given = check_options(options)
    name = given.get("combine", "table")
    return Listing({name: Source(name, (File(name, name, frame=pl.DataFrame(source)),), given)})


def _rank_batch(batch: Sequence[Source]) -> tuple[list[Tables], list[Problem]]:
    ingested = stages.ingest(batch)
    return [tables for _, tables in stages.results(ingested, None, stages.Stages())], ingested.refused


def rank_sources(
    source: Any, options: Mapping[str, Any], progress: Progress | None = None
) -> tuple[Result, list[Problem]]:
    """Return the tables of all that could be ranked, and the refusals, which are in `problems` too."""
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        listing = _listing(source, options, Path(downloads))
        batches = list(in_parallel(_rank_batch, batch_sources(listing.sources.values()), progress))
    refused = [*listing.refused.values(), *(problem for _, problems in batches for problem in problems)]
    parts = [tables for chunks, _ in batches for tables in chunks]
    parts.append({"problems": problem_table([*listing.notes, *refused])})
    tables = {
        table.name: pl.concat([part[table.name] for part in parts if table.name in part] or [as_table(table.name)])
        for table in fields(Result)
    }
    return Result(**tables), refused
