"""Rank sources in memory, with no warehouse."""

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from ..core.frames import Tables, as_table, problem_table
from ..core.parallel import Progress, in_parallel
from ..core.problems import Problem
from ..core.schema import RESULT_TABLES
from ..sources.files import Source
from . import stages
from .batches import batch_sources
from .inputs import Location, make_inputs
from .result import Result, make_result


def _rank_batch(batch: Sequence[Source]) -> tuple[list[Tables], stages.Ingested]:
    def count(ingested: stages.Ingested) -> list[Tables]:
        return [tables for _, tables in stages.results(ingested, None, stages.Stages())]

    ingested = stages.ingest(batch)
    in_private = ingested._replace(problems=[problem.in_private() for problem in ingested.problems])
    return stages.until_done(in_private, count)


def rank_sources(
    source: Any, config: Location | None, options: Mapping[str, Any], progress: Progress | None = None
) -> tuple[Result, list[Problem]]:
    """Return the tables of all that could be ranked, and the refusals, which are in `problems` too."""
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        listing = make_inputs(source, config, options).listing(Path.cwd(), Path(downloads))
        batches = list(in_parallel(_rank_batch, batch_sources(listing.sources.values()), progress))
    refused = [*listing.refused.values(), *(each.in_private() for _, batch in batches for each in batch.refused)]
    parts = [tables for chunks, _ in batches for tables in chunks]
    parts.append({"problems": problem_table([*listing.notes, *refused])})
    tables = {
        name: pl.concat([part[name] for part in parts if name in part] or [as_table(name)]) for name in RESULT_TABLES
    }
    return make_result(tables, [contest for _, batch in batches for contest in batch.contests]), refused
