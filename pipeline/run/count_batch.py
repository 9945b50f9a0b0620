"""Count one batch into a new part of a warehouse. This is all that a remote worker does."""

import functools
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from ..core.contest import Contest
from ..core.frames import Tables, problems_in
from ..core.problems import Problem
from ..sources.files import Source
from ..sources.locations import Place
from ..warehouse.catalog import CountedBatch, Part
from ..warehouse.parts import PartWriter
from ..warehouse.secrecy import without_first_ballots
from ..warehouse.store_contests import store_contests
from ..warehouse.stores import open_store
from . import stages
from .faults import guarded


def _write_part(
    ingested: stages.Ingested, warehouse: Place, run_id: str, steps: stages.Stages
) -> tuple[Part, list[Problem]]:
    writer = PartWriter(open_store(warehouse))
    problems: list[Problem] = []

    def store(contests: list[Contest], tables: Tables) -> None:
        if "problems" in tables:
            problems.extend(problems_in(tables["problems"]))
        for _, records in guarded(contests, store_contests):
            for name, blocks in records.items():
                writer.write_blocks(name, blocks)
        for name, table in tables.items():
            writer.write(name, without_first_ballots(table.lazy()) if name == "contests" else table.lazy())

    # A chunk's records are written while it is counted, and its results while the next is. Two writes may wait.
    with ThreadPoolExecutor(1) as background:
        writing: deque[Future[None]] = deque()
        for chunk in stages.results(ingested, run_id, steps):
            writing.append(background.submit(store, *chunk))
            if len(writing) > 2:
                writing.popleft().result()
        for each in writing:
            each.result()
    return writer.finish(), problems


def count_batch(
    batch: Sequence[Source], warehouse: Place, run_id: str, steps: stages.Stages | None = None
) -> CountedBatch:
    """Read, tally and rank the sources, and write their tables. Nothing is visible until it is published."""
    steps = steps or stages.Stages()
    write = functools.partial(_write_part, warehouse=warehouse, run_id=run_id, steps=steps)
    (part, problems), ingested = stages.until_done(steps.ingest(batch), write)
    n_from_stored = len(ingested.from_stored & ingested.sources.keys())
    problems += [problem.in_public() for problem in ingested.refused]
    return CountedBatch(part, ingested.sources, len(ingested.contests), problems, n_from_stored)
