"""One run on a warehouse: find what changed, have it counted, and publish once."""

import contextlib
import datetime
import functools
import secrets
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from beatpath.pipeline.batches import Progress, batch_sources, in_parallel
from beatpath.pipeline.errors import Problem
from beatpath.pipeline.job import Job
from beatpath.pipeline.sources.discover import Listing, discover
from beatpath.pipeline.sources.files import Source
from beatpath.pipeline.sources.fingerprint import fingerprint
from beatpath.pipeline.sources.urls import is_url
from beatpath.pipeline.version import VERSION
from beatpath.pipeline.warehouse import store
from beatpath.pipeline.warehouse.catalog import Catalog, Counted, Entry
from beatpath.pipeline.warehouse.compaction import rearranged
from beatpath.pipeline.warehouse.publish import publish


@dataclass(frozen=True)
class Summary:
    """What a run did. `problems` holds the findings of this run, refusals included."""

    run_id: str
    warehouse: Path
    n_sources: int
    n_processed: int
    n_unchanged: int
    n_refused: int
    n_pruned: int
    n_contests: int
    problems: tuple[Problem, ...]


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
        self._listing = discover(self.job.requests, self.warehouse.parent, self.warehouse / store.DOWNLOADS)
        for name, source in self._listing.sources.items():
            current, known = fingerprint(source), self._before.sources.get(name)
            if not current or known is None or known.fingerprint != current:
                self._fingerprints[name] = current
        return batch_sources(self._listing.sources[name] for name in self._fingerprints)

    def _is_on_disk(self, origin: str | None) -> bool:
        return origin is not None and not is_url(origin) and (self.warehouse.parent / origin).exists()

    def _has_vanished(self, name: str, origin: str | None) -> bool:
        """Tell whether a known source is gone, as against merely not named or out of reach."""
        listing = self._listing
        if name in listing.sources:
            return False
        if name in listing.refused or origin in listing.refused:
            return origin is not None and not is_url(origin) and not self._is_on_disk(origin)
        if any(name.startswith(place + "/") for place in listing.refused):
            return False  # its folder is missing, which may be a disk that is not mounted
        if self.job.complete or origin in listing.origins:
            return True
        return origin is not None and not is_url(origin) and not self._is_on_disk(origin)

    def _standing_refusals(self, kept: dict[str, Entry]) -> Iterator[Problem]:
        """Yield the earlier refusals of sources that this run did not look at, and which still exist."""
        looked_at = self._listing.sources.keys() | self._listing.refused.keys()
        for problem in self._before.notices:
            name = problem.source
            is_current = name in kept or (
                self._is_on_disk(name) and not self.job.complete and name not in self._listing.origins
            )
            if (
                problem.severity == "error"
                and name not in looked_at
                and is_current
                and not (self.warehouse.parent / name).is_dir()
            ):
                yield problem

    def publish(self, counted: Iterable[Counted]) -> Summary:
        """Replace the counted sources' results, and commit."""
        counted, listing, before = list(counted), self._listing, self._before
        fresh = {
            name: Entry(listing.sources[name].origin, self._fingerprints[name], batch.part.name)
            for batch in counted
            for name in batch.sources
        }
        vanished = [name for name, entry in before.sources.items() if self._has_vanished(name, entry.origin)]
        pruned = set(vanished if self.job.prune else ())
        kept = {name: entry for name, entry in before.sources.items() if name not in fresh and name not in pruned}
        findings = [problem for batch in counted for problem in batch.problems]
        refusals = [
            p for p in [*listing.refused.values(), *findings] if p.severity == "error" and p.source not in pruned
        ]
        refusals = [
            replace(p, message=f"{p.message}. Its last good results are kept") if p.source in kept else p
            for p in refusals
        ]
        gone = "it is no longer among the sources. Its results are kept until a run with --prune"
        notices = [
            *listing.notes,
            *(Problem(n, n, None, "warning", gone) for n in vanished if n in kept and n not in listing.refused),
        ]
        counts = {
            "n_sources": len(listing.sources) + len(listing.refused.keys() - pruned),
            "n_processed": len(fresh),
            "n_unchanged": len(listing.sources) - len(self._fingerprints),
            "n_refused": len(refusals),
            "n_pruned": len(pruned),
            "n_contests": sum(batch.n_contests for batch in counted),
        }
        sources, parts = rearranged(self.warehouse, before, kept)
        parts |= {batch.part.name: batch.part for batch in counted if batch.sources}
        run = {"run_id": self.id, "started_at": self._started, "finished_at": _now(), **counts, "version": VERSION}
        catalog = Catalog(
            sources | fresh,
            parts,
            [*refusals, *self._standing_refusals(kept), *notices],
            [*before.runs, run],
            before.stamp,
        )
        publish(self.warehouse, catalog)
        store.collect(self.warehouse, catalog, {*listing.origins, *listing.refused})
        if self.job.report:
            from beatpath.pipeline.report.site import write_report

            write_report(self.warehouse, self.job.report)
        problems = (*refusals, *notices, *(problem for problem in findings if problem.severity != "error"))
        return Summary(self.id, self.warehouse, **counts, problems=problems)


@contextlib.contextmanager
def open_run(job: Job) -> Iterator[Run]:
    """Take the warehouse for one run. If another run has it, wait."""
    warehouse = job.warehouse.expanduser().resolve()
    with store.writing(warehouse) as catalog:
        yield Run(job, warehouse, catalog)


def run_job(job: Job, progress: Progress | None = None) -> Summary:
    """Run the whole pipeline in this process."""
    with open_run(job) as run:
        counted: Iterable[Counted] = []
        if batches := run.plan():
            from beatpath.pipeline.worker import count_batch  # an unchanged run needs neither Polars nor Numba

            counted = in_parallel(
                functools.partial(count_batch, warehouse=run.warehouse, run_id=run.id), batches, progress
            )
        return run.publish(counted)
