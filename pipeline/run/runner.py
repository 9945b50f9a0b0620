"""One run on a warehouse: find what changed, have it counted, and publish once."""

import contextlib
import datetime
import functools
import secrets
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..core.errors import UsageError, WarehouseError
from ..core.parallel import Progress, in_parallel
from ..core.problems import Problem
from ..core.summary import Summary
from ..core.version import VERSION
from ..sources.files import Source
from ..sources.fingerprints import fingerprint
from ..sources.listing import Listing
from ..warehouse import directory
from ..warehouse.catalog import Catalog, CountedBatch, SourceEntry
from ..warehouse.compaction import compact_parts
from ..warehouse.publish import publish
from .batches import batch_sources
from .job import Job
from .missing_sources import KEPT, MissingSources


def _now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None)


class Run:
    """A run that holds the warehouse's lock. Call `plan`, count the batches, then `publish`."""

    def __init__(self, job: Job, warehouse: Path, catalog: Catalog) -> None:
        self.job, self.warehouse, self._before = job, warehouse, catalog
        self._started = _now()
        self.id = f"{self._started:%Y%m%dT%H%M%S.%f}-{secrets.token_hex(2)}"
        self._listing = Listing()
        self._fingerprints: dict[str, str] = {}  # of the sources to count

    def plan(self) -> list[list[Source]]:
        """List and download the sources, and return the batches of those that changed."""
        self._listing = self.job.inputs.listing(self.warehouse.parent, self.warehouse / directory.DOWNLOADS)
        for name, source in self._listing.sources.items():
            current, known = fingerprint(source), self._before.sources.get(name)
            if not current or known is None or known.fingerprint != current:
                self._fingerprints[name] = current
        guarded = () if self.job.prune else self._before.with_contests
        changed = (self._listing.sources[name] for name in self._fingerprints)
        return batch_sources(replace(source, had_contests=source.name in guarded) for source in changed)

    def _counts(self, counted: list[CountedBatch], refusals: list[Problem], pruned: set[str]) -> dict[str, int]:
        return {
            "n_sources": len(self._listing.sources) + len(self._listing.refused.keys() - pruned),
            "n_processed": sum(len(batch.sources) for batch in counted),
            "n_unchanged": len(self._listing.sources) - len(self._fingerprints),
            "n_refused": len(refusals),
            "n_pruned": len(pruned),
            "n_contests": sum(batch.n_contests for batch in counted),
        }

    def _refresh_report(self, output: Path) -> None:
        from ..report.site import write_report

        try:
            write_report(self.warehouse, output)
        except (OSError, UsageError) as error:
            raise WarehouseError(f"the results are published, but the report could not be refreshed: {error}") from None

    def publish(self, counted: Iterable[CountedBatch]) -> Summary:
        """Replace the counted sources' results, and commit."""
        counted, listing, before = list(counted), self._listing, self._before
        fresh = {
            name: SourceEntry(list(listing.sources[name].origins), self._fingerprints[name], batch.part.name)
            for batch in counted
            for name in batch.sources
        }
        missing = MissingSources(listing, before, self.warehouse.parent, self.job.complete)
        pruned = set(missing.vanished if self.job.prune else ())
        kept = {name: entry for name, entry in before.sources.items() if name not in fresh and name not in pruned}
        findings = [*listing.refused.values(), *(problem for batch in counted for problem in batch.problems)]
        refusals = [
            replace(problem, message=f"{problem.message}. {KEPT}") if problem.source in kept else problem
            for problem in findings
            if problem.severity == "error" and problem.source not in pruned
        ]
        notices, counts = [*refusals, *listing.notes, *missing.warnings(kept)], self._counts(counted, refusals, pruned)

        sources, parts = compact_parts(self.warehouse, before, kept)
        parts |= {batch.part.name: batch.part for batch in counted if batch.sources}
        run = {"run_id": self.id, "started_at": self._started, "finished_at": _now(), **counts, "version": VERSION}
        stored = [*notices, *missing.errors(kept)]
        catalog = replace(before, sources=sources | fresh, parts=parts, notices=stored, runs=[*before.runs, run])
        publish(self.warehouse, catalog)
        directory.collect_garbage(self.warehouse, catalog, {*listing.origins, *listing.refused})
        if self.job.report:
            self._refresh_report(self.job.report)
        problems = (*notices, *missing.shrunk(fresh), *(p for p in findings if p.severity != "error"))
        return Summary(self.id, self.warehouse, **counts, problems=problems)


@contextlib.contextmanager
def open_run(job: Job) -> Iterator[Run]:
    """Take the warehouse for one run. If another run has it, wait."""
    warehouse = job.warehouse.resolve()
    with directory.locked(warehouse) as catalog:
        yield Run(job, warehouse, catalog)


def run_job(job: Job, progress: Progress | None = None) -> Summary:
    """Run the whole pipeline in this process."""
    with open_run(job) as run:
        counted: Iterable[CountedBatch] = []
        if batches := run.plan():
            from .count_batch import count_batch  # an unchanged run needs neither Polars nor Numba

            counted = in_parallel(
                functools.partial(count_batch, warehouse=run.warehouse, run_id=run.id), batches, progress
            )
        return run.publish(counted)
