"""One run on a warehouse: find what changed, have it counted, and publish once."""

import contextlib
import functools
import logging
import secrets
import tempfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..core import text
from ..core.durations import utc_now
from ..core.errors import UsageError, WarehouseError
from ..core.parallel import Progress
from ..core.version import VERSION
from ..core.workers import in_processes
from ..export.failures import forget_failures_but
from ..export.targets import Target, export_to
from ..sources.files import Source
from ..sources.locations import Place
from ..warehouse import directory
from ..warehouse.catalog import Catalog, CountedBatch, read_catalog
from ..warehouse.publish import publish
from ..warehouse.stores import DOWNLOADS, PARTS, Store, open_store
from .batches import batch_sources
from .commit import Commit
from .job import Job
from .planning import Plan, make_plan
from .summary import Summary

_MOST_ATTEMPTS = 10


class Run:
    """A run that has taken a warehouse. Call `plan`, count the batches, then `publish` and `export`."""

    def __init__(self, job: Job, store: Store, catalog: Catalog) -> None:
        self.job, self.warehouse, self._store, self._before = job, store.place, store, catalog
        self._started = utc_now()
        self.id = f"{self._started:%Y%m%dT%H%M%S.%f}-{secrets.token_hex(2)}"
        self._seen = set(catalog.parts)  # the parts that no other run can be writing

    @functools.cached_property
    def _plan(self) -> Plan:
        return make_plan(self.job, self._before, self._store, self._store.folder / DOWNLOADS)

    def plan(self) -> list[list[Source]]:
        """List the sources, and return the batches of those that changed."""
        return batch_sources(count.source for count in self._plan.counts.values())

    def count(self, batches: list[list[Source]], progress: Progress | None = None) -> Iterable[CountedBatch]:
        """Count some batches on this machine."""
        if not batches:
            return []
        from .count_batch import count_batch  # an unchanged run needs neither Polars nor Numba

        return in_processes(functools.partial(count_batch, warehouse=self.warehouse, run_id=self.id), batches, progress)

    def _check_parts(self, counted: list[CountedBatch]) -> None:
        """Raise WarehouseError if a new part is not in the warehouse, as when a worker has a disk of its own."""
        written = {name for batch in counted for name in batch.part.names()}
        if written and not written <= self._store.files(PARTS).keys():
            raise WarehouseError(f"some results of this run have gone from {self.warehouse}, so it published nothing")

    def _attempt(self, counted: list[CountedBatch]) -> Commit | None:
        """Commit, and return what was committed; or None if another run came first."""
        commit = None
        try:
            self._check_parts(counted)
            commit = Commit(self._store, self._before, self._plan, counted, self.job.base)
            self._seen |= {*commit.catalog.parts, *(batch.part.name for batch in counted)}
            times = {"run_id": self.id, "started_at": self._started, "finished_at": utc_now()}
            runs = [*self._before.runs, {**times, **commit.counts(), "version": VERSION}]
            if publish(self._store, replace(commit.catalog, runs=runs), commit.recounts()):
                return commit
        except Exception:  # other runs may have cleared away the parts that this one started from
            if self._store.is_local or read_catalog(open_store(self.warehouse)).runs == self._before.runs:
                raise
        # A write can succeed though its answer is lost. Its repeat then fails the condition.
        has_arrived = any(run["run_id"] == self.id for run in read_catalog(open_store(self.warehouse)).runs)
        return commit if has_arrived else None

    def _catch_up(self, counted: list[CountedBatch]) -> list[CountedBatch]:
        """Plan again after another run has published. Keep the counted batches that are still valid."""
        logging.getLogger("beatpath").warning(
            "Another run has published in %s, so this one catches up.", self.warehouse
        )
        earlier = self._plan.counts
        self._store = open_store(self.warehouse)
        self._before = read_catalog(self._store)
        self._seen |= self._before.parts.keys()
        del self._plan
        counts = self._plan.counts

        def names_in(batch: CountedBatch) -> set[str]:
            return {*batch.sources, *(problem.source for problem in batch.problems)}

        def is_as_before(name: str) -> bool:
            old, new = earlier[name], counts.get(name)
            return new is not None and (new.fingerprint, new.source.baseline) == (old.fingerprint, old.source.baseline)

        staying = [batch for batch in counted if all(map(is_as_before, names_in(batch)))]
        done = {name for batch in staying for name in names_in(batch)}
        return [*staying, *self.count(batch_sources(each.source for name, each in counts.items() if name not in done))]

    def _clear_up(self, commit: Commit) -> None:
        with contextlib.suppress(WarehouseError):  # the next run clears up too
            directory.collect_garbage(self._store, commit.catalog, self._seen)
            if self._before.has_secrets:
                directory.delete_retired_findings(self._store, commit.catalog)
        directory.delete_downloads(self._store, but=commit.copies_to_keep())

    def _refresh_report(self, output: Place) -> None:
        from ..report.site import write_report

        try:
            write_report(self.warehouse, output)
        except (OSError, UsageError, WarehouseError) as error:
            raise WarehouseError(f"the results are published, but the report could not be refreshed: {error}") from None

    def publish(self, counted: Iterable[CountedBatch]) -> Summary:
        """Replace the counted sources' results, and commit."""
        counted = list(counted)
        for _ in range(_MOST_ATTEMPTS):
            if commit := self._attempt(counted):
                break
            counted = self._catch_up(counted)
        else:
            raise WarehouseError(
                f"other runs published first {_MOST_ATTEMPTS} times, so this one gave up. Run it again"
            )
        self._clear_up(commit)
        if self.job.report:
            self._refresh_report(self.job.report)
        n_from_stored = sum(batch.n_from_stored for batch in counted)
        return Summary(
            self.id, self.warehouse, **commit.counts(), problems=commit.problems(), n_from_stored=n_from_stored
        )

    def export(self, summary: Summary, write: Callable[[Place, Target], object] = export_to) -> None:
        """Write each of the job's exports, changed or not. Raises WarehouseError after the last, if any failed."""
        if self.job.inputs.config:
            forget_failures_but(self._store, [target.name for target in self.job.exports])
        failures = []
        for target in self.job.exports:
            try:
                write(self.warehouse, target)
            except WarehouseError as error:
                failures.append(str(error))
        if failures:
            failure = WarehouseError(f"the results are published, but {text.listed(failures, 3)}")
            failure.summary = summary
            raise failure


@contextlib.contextmanager
def open_run(job: Job) -> Iterator[Run]:
    """Take the warehouse for one run. If another run has its folder, wait."""
    store = open_store(job.warehouse)
    with directory.taken(store) as catalog:
        yield Run(job, store, catalog)


def run_job(job: Job, progress: Progress | None = None) -> Summary:
    """Run the whole pipeline in this process."""
    with open_run(job) as run:
        summary = run.publish(run.count(run.plan(), progress))
        run.export(summary)
        return summary


def preview(job: Job) -> Plan:
    """Return what a run would do now. It writes nothing to the warehouse, and does not wait for it."""
    store = open_store(job.warehouse)
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        return make_plan(job, directory.check_usable(store), store, Path(downloads))
