"""Rank sources in memory, with no warehouse."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import polars as pl

from ..core.frames import Tables, as_table, problem_table
from ..core.parallel import Progress, in_parallel
from ..core.problems import Problem
from ..core.text import counted
from ..sources.files import Source
from . import stages
from .batches import batch_sources
from .inputs import Location, make_inputs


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
        listing = make_inputs(source, config, options).listing(Path.cwd(), Path(downloads))
        batches = list(in_parallel(_rank_batch, batch_sources(listing.sources.values()), progress))
    refused = [*listing.refused.values(), *(problem for _, problems in batches for problem in problems)]
    parts = [tables for chunks, _ in batches for tables in chunks]
    parts.append({"problems": problem_table([*listing.notes, *refused])})
    tables = {
        table.name: pl.concat([part[table.name] for part in parts if table.name in part] or [as_table(table.name)])
        for table in fields(Result)
    }
    return Result(**tables), refused
