"""Work out what a run will count and prune. Nothing in the warehouse is touched, but for its downloads."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from ..core.options import Effect, options_with
from ..sources.files import Source, StoredReading
from ..sources.fingerprints import Fingerprint, fingerprint
from ..sources.recipes import recipe_options, source_from, stored_options
from ..sources.requests import Listing
from ..sources.shapes import Shape
from ..warehouse.catalog import Catalog, SourceEntry
from ..warehouse.integrity import Damage, find_damage
from ..warehouse.stores import Store
from .empty_folders import close_empty_folders
from .job import Job
from .missing_sources import MissingSources

_STORED_TABLES = ("contests", "rankings", "ballots", "games", "fixtures")
OTHER_RULES = "other rules, from what is stored"


@dataclass(frozen=True)
class Count:
    """A source to be counted, and why."""

    source: Source
    fingerprint: Fingerprint
    reason: str


@dataclass(frozen=True)
class Plan:
    listing: Listing
    counts: dict[str, Count]
    pruned: set[str]
    missing: MissingSources
    damage: Damage

    @property
    def n_unchanged(self) -> int:
        return len(self.listing.sources.keys() - self.counts.keys())


def _prunable_files(source: Source, baseline: Shape, missing: MissingSources) -> set[str]:
    """List the files that a combined source had, and that a prune may forget."""
    gone = baseline.files.keys() - {file.label for file in source.files}
    return {label for label in gone if missing.is_accounted_for(re.sub(r"(?i)(\.zip)/.*", r"\1", label))}


def _with_baseline(source: Source, entry: SourceEntry, job: Job, missing: MissingSources) -> Source:
    """Attach the baseline for loss detection, without the losses that this run accepts."""
    baseline = Shape.from_json(entry.baseline)
    if job.prune and (pruned := _prunable_files(source, baseline, missing)):
        baseline = Shape({}, {label: file for label, file in baseline.files.items() if label not in pruned})
    options = stored_options(source.options, names_voters=entry.names_voters)
    earlier = recipe_options(entry.recipe) if entry.recipe else options
    if any(earlier.get(option) != options.get(option) for option in options_with(Effect.PICKS_COLUMNS)):
        baseline = Shape({}, {label: file._replace(columns=None) for label, file in baseline.files.items()})
    return replace(source, baseline=baseline, may_be_emptied=job.prune and "combine" not in source.options)


def _reason(source: Source, current: Fingerprint, entry: SourceEntry, job: Job, missing: MissingSources) -> str | None:
    """Say why a stored source with intact results needs counting, if it does."""
    stored = Fingerprint.from_text(entry.fingerprint)
    if current != stored:
        is_stored = entry.reading is not None and current.reads_like(stored) and not job.force
        return OTHER_RULES if is_stored else "changed"
    is_combined = "combine" in source.options
    if job.prune and is_combined and _prunable_files(source, Shape.from_json(entry.baseline), missing):
        return "a file is pruned"
    return "forced" if job.force else None


def make_plan(job: Job, before: Catalog, store: Store, downloads: Path) -> Plan:
    """List and download the sources, verify the parts, and compare both with the catalog."""
    base = job.base
    listing = job.inputs.listing(base, downloads)
    if not (job.force and job.prune):
        close_empty_folders(listing, before, base, everywhere=job.prune)
    missing, damage = MissingSources(listing, before, base, job), find_damage(store, before, is_thorough=job.force)
    pruned = set(missing.vanished if job.prune else ())
    damaged = {name: entry for name, entry in before.sources.items() if entry.part in damage or entry.lost}
    sources = dict(listing.sources)
    for name, entry in damaged.items():
        is_open = name not in sources and name not in pruned
        if is_open and entry.recipe and (source := source_from(name, entry.recipe, entry.origins, base)):
            sources[name] = source

    counts = {}
    for name, source in sources.items():
        current, known = fingerprint(source), before.sources.get(name)
        source = replace(source, planned_content=current.content)
        if known is None:
            counts[name] = Count(source, current, "new")
        elif reason := "damaged" if name in damaged else _reason(source, current, known, job, missing):
            is_accepted = job.force and name in listing.sources
            if reason == OTHER_RULES:
                files = {table: before.parts[known.part].names(table) for table in _STORED_TABLES}
                source = replace(source, stored=StoredReading(store.place, files, cast(str, known.reading)))
            counts[name] = Count(
                source if is_accepted else _with_baseline(source, known, job, missing), current, reason
            )
    return Plan(listing, counts, pruned, missing, damage)
