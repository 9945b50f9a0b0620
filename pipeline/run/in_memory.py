"""Rank sources in memory, with no warehouse."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from ..core.frames import Tables, as_table, problem_table
from ..core.parallel import Progress, in_parallel
from ..core.problems import Problem
from ..core.schema import RESULT_TABLES
from ..core.text import counted
from ..sources.files import Source
from . import stages
from .batches import batch_sources
from .inputs import Location, make_inputs


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The tables of a ranking as Polars frames, with the columns that they have in a warehouse."""

    if TYPE_CHECKING:

        def __init__(self, *frames: pl.DataFrame, **tables: pl.DataFrame) -> None: ...
        def __getattr__(self, table: str) -> pl.DataFrame: ...

    else:
        __annotations__ = dict.fromkeys(RESULT_TABLES, pl.DataFrame)  # the fields

    def __repr__(self) -> str:
        sizes = (f"{name}: {counted(getattr(self, name).height, 'row')}" for name in RESULT_TABLES)
        return f"<Result {', '.join(sizes)}>"


def _rank_batch(batch: Sequence[Source]) -> tuple[list[Tables], list[Problem]]:
    def count(ingested: stages.Ingested) -> list[Tables]:
        return [tables for _, tables in stages.results(ingested, None, stages.Stages())]

    ingested = stages.ingest(batch)
    in_private = ingested._replace(problems=[problem.in_private() for problem in ingested.problems])
    tables, ingested = stages.until_done(in_private, count)
    return tables, [problem.in_private() for problem in ingested.refused]


def rank_sources(
    source: Any, config: Location | None, options: Mapping[str, Any], progress: Progress | None = None
) -> tuple[Result, list[Problem]]:
    """Return the tables of all that could be ranked, and the refusals, which are in `problems` too."""
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        listing = make_inputs(source, config, options).listing(Path.cwd(), Path(downloads))
        batches = list(in_parallel(_rank_batch, batch_sources(listing.sources.values()), progress))
    refused = [*listing.refused.values(), *(each for _, problems in batches for each in problems)]
    parts = [tables for chunks, _ in batches for tables in chunks]
    parts.append({"problems": problem_table([*listing.notes, *refused])})
    tables = {
        name: pl.concat([part[name] for part in parts if name in part] or [as_table(name)]) for name in RESULT_TABLES
    }
    return Result(**tables), refused
