"""One run on a warehouse: find what changed, have it counted, and publish once."""

import contextlib
import functools
import secrets
import tempfile
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..core import text
from ..core.durations import utc_now
from ..core.errors import UsageError, WarehouseError
from ..core.parallel import Progress
from ..core.problems import Problem
from ..core.version import VERSION
from ..core.workers import in_processes
from ..export.targets import Target, export_to
from ..sources.files import Source
from ..sources.recipes import recipe_of
from ..warehouse import directory
from ..warehouse.catalog import Catalog, CountedBatch, SourceEntry
from ..warehouse.compaction import compact_parts
from ..warehouse.integrity import with_digests
from ..warehouse.publish import publish
from ..warehouse.salvage import without_damaged_parts
from ..warehouse.secrecy import without_secrets
from .batches import batch_sources
from .job import Job
from .missing_sources import KEPT
from .planning import Plan, make_plan
from .summary import Summary


def _loss(name: str, entry: SourceEntry) -> Problem:
    """Return the error of a source that a damaged part has cost rows."""
    message = (
        f"a file of the warehouse was damaged, so its rows in {text.listed(entry.lost or [])} may be lost. "
        "The rest of its results are kept. A run that names it and can read it mends that; "
        "if it is gone for good, --prune removes it"
    )
    return Problem(name, name, None, "error", message, code="damaged")


class Run:
    """A run that holds the warehouse's lock. Call `plan`, count the batches, then `publish` and `export`."""

    def __init__(self, job: Job, warehouse: Path, catalog: Catalog) -> None:
        self.job, self.warehouse, self._before = job, warehouse, catalog
        self._started = utc_now()
        self.id = f"{self._started:%Y%m%dT%H%M%S.%f}-{secrets.token_hex(2)}"

    @functools.cached_property
    def _plan(self) -> Plan:
        return make_plan(self.job, self._before, self.warehouse, self.warehouse / directory.DOWNLOADS)

    def plan(self) -> list[list[Source]]:
        """List and download the sources, and return the batches of those that changed."""
        return batch_sources(count.source for count in self._plan.counts.values())

    def _entries(self, batch: CountedBatch) -> Iterator[tuple[str, SourceEntry]]:
        for name, facts in batch.sources.items():
            count = self._plan.counts[name]
            entry = SourceEntry(
                origins=list(count.source.origins),
                fingerprint=count.fingerprint,
                part=batch.part.name,
                baseline=facts.baseline.to_json(),
                recipe=recipe_of(count.source, self.warehouse.parent, names_voters=facts.names_voters),
                reading=facts.reading,
                names_voters=facts.names_voters,
            )
            yield name, entry

    def _copies_to_keep(self, catalog: Catalog) -> set[str]:
        """List the origins whose downloads stay. A source that may name voters leaves no copy behind."""
        listing = self._plan.listing
        wanted = {*listing.origins, *listing.refused}.union(*(entry.origins for entry in catalog.sources.values()))
        unread = [source for name, source in listing.sources.items() if name not in catalog.sources]
        private = [entry for entry in catalog.sources.values() if entry.names_voters]
        return wanted.difference(*(each.origins for each in unread), *(each.origins for each in private))

    def _counts(self, counted: list[CountedBatch], errors: list[Problem]) -> dict[str, int]:
        plan, refused = self._plan, {problem.source for problem in errors}
        return {
            "n_sources": len(plan.listing.sources.keys() | plan.counts.keys() | refused),
            "n_processed": sum(len(batch.sources) for batch in counted),
            "n_unchanged": plan.n_unchanged,
            "n_refused": len(refused),
            "n_pruned": len(plan.pruned),
            "n_contests": sum(batch.n_contests for batch in counted),
        }

    def _damage_warnings(self, fresh: Collection[str]) -> list[Problem]:
        """Return a warning if damage was found. It belongs to this run alone."""
        damage = self._plan.damage
        if not damage:
            return []
        recounted = sum(self._before.sources[name].part in damage for name in self._before.sources.keys() & fresh)
        files = text.counted(sum(map(len, damage.values())), "damaged or missing file")
        message = f"it had {files}, so {text.counted(recounted, 'source')} had to be counted again"
        return [Problem(self.warehouse.name, self.warehouse.name, None, "warning", message, code="damaged")]

    def _refresh_report(self, output: Path) -> None:
        from ..report.site import write_report

        try:
            write_report(self.warehouse, output)
        except (OSError, UsageError) as error:
            raise WarehouseError(f"the results are published, but the report could not be refreshed: {error}") from None

    def publish(self, counted: Iterable[CountedBatch]) -> Summary:
        """Replace the counted sources' results, and commit."""
        counted, plan, listing = list(counted), self._plan, self._plan.listing
        fresh = {name: entry for batch in counted for name, entry in self._entries(batch)}
        staying = [name for name in self._before.sources if name not in fresh and name not in plan.pruned]
        before = with_digests(self.warehouse, self._before, plan.damage)
        before = without_damaged_parts(self.warehouse, before, plan.damage, staying)
        if before.has_secrets:
            before = without_secrets(self.warehouse, before, staying)
        kept = {name: before.sources[name] for name in staying}
        findings = [*listing.refused.values(), *(problem for batch in counted for problem in batch.problems)]
        errors = [
            replace(problem, message=f"{problem.message}. {KEPT}") if problem.source in kept else problem
            for problem in findings
            if problem.severity == "error" and problem.source not in plan.pruned
        ]
        errors += [_loss(name, entry) for name, entry in kept.items() if entry.lost]
        held, counts = kept.keys() | fresh.keys(), self._counts(counted, errors)
        notices = [*errors, *listing.notes, *plan.missing.warnings(held)]

        sources, parts = compact_parts(self.warehouse, before, kept)
        parts |= {batch.part.name: batch.part for batch in counted if batch.sources}
        run = {"run_id": self.id, "started_at": self._started, "finished_at": utc_now(), **counts, "version": VERSION}
        # A URL that is counted again from its copy is still out of reach.
        standing = [p for p in plan.missing.errors(held) if p.source not in plan.counts or p.code == "unreachable"]
        stored = [*notices, *standing]
        catalog = replace(before, sources=sources | fresh, parts=parts, notices=stored, runs=[*before.runs, run])
        publish(self.warehouse, catalog)
        directory.collect_garbage(self.warehouse, catalog, self._copies_to_keep(catalog))
        if self.job.report:
            self._refresh_report(self.job.report)
        problems = (*notices, *self._damage_warnings(fresh), *(p for p in findings if p.severity != "error"))
        n_from_stored = sum(batch.n_from_stored for batch in counted)
        return Summary(self.id, self.warehouse, **counts, problems=problems, n_from_stored=n_from_stored)

    def export(self, summary: Summary, write: Callable[[Path, Target], object] = export_to) -> None:
        """Write each of the job's exports, changed or not. Raises WarehouseError after the last, if any failed."""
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

            counted = in_processes(
                functools.partial(count_batch, warehouse=run.warehouse, run_id=run.id), batches, progress
            )
        summary = run.publish(counted)
        run.export(summary)
        return summary


def preview(job: Job) -> Plan:
    """Return what a run would do now. It writes nothing to the warehouse, and does not wait for it."""
    warehouse = job.warehouse.resolve()
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        return make_plan(job, directory.check_usable(warehouse), warehouse, Path(downloads))
