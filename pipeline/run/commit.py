"""Work out what a warehouse holds after a run, from what it held and what was counted."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from ..core import text
from ..core.problems import Problem
from ..sources.fingerprints import Fingerprint
from ..sources.recipes import recipe_of
from ..warehouse.catalog import Catalog, CountedBatch, SourceEntry
from ..warehouse.compaction import compact_parts
from ..warehouse.integrity import with_digests
from ..warehouse.record import Recount
from ..warehouse.salvage import without_damaged_parts
from ..warehouse.secrecy import without_secrets
from ..warehouse.stores import Store
from .missing_sources import KEPT
from .planning import Plan


def _loss(name: str, entry: SourceEntry) -> Problem:
    """Return the error for a source that lost rows to a damaged part."""
    message = (
        f"a file of the warehouse was damaged, so its rows in {text.listed(entry.lost or [])} may be lost. "
        "The rest of its results are kept. A run that names it and can read it mends that; "
        "if it is gone for good, --prune removes it"
    )
    return Problem(name, name, None, "error", message, code="damaged")


def _causes(old: Fingerprint, new: Fingerprint) -> tuple[str, str]:
    """Return the likeliest cause if the games or ballots changed, and the likeliest if only the ranks did."""
    if old.options and old.options != new.options:
        of_ranks = "rules"
    elif old.code != new.code:
        of_ranks = "code"
    else:
        of_ranks = "data"
    return "data" if old.content != new.content else of_ranks, of_ranks


class Commit:
    """The next `catalog`, without this run's row of `runs`, and the findings to report."""

    def __init__(self, store: Store, before: Catalog, plan: Plan, counted: list[CountedBatch], base: Path) -> None:
        self._store, self._before, self._plan, self._counted = store, before, plan, counted
        self._fresh = {name: entry for batch in counted for name, entry in self._entries(batch, base)}
        staying = [name for name in before.sources if name not in self._fresh and name not in plan.pruned]
        mended = self._mended(staying)
        kept = {name: mended.sources[name] for name in staying}
        held = kept.keys() | self._fresh.keys()
        self._findings = [*plan.listing.refused.values(), *(each for batch in counted for each in batch.problems)]
        self._errors = self._errors_of(kept)
        self._notices = [*self._errors, *plan.listing.notes, *plan.missing.warnings(held)]
        # A URL that is counted again from its copy is still out of reach.
        standing = [p for p in plan.missing.errors(held) if p.source not in plan.counts or p.code == "unreachable"]
        sources, parts = compact_parts(store, mended, kept)
        self.catalog = replace(
            mended,
            sources=sources | self._fresh,
            parts=parts | {batch.part.name: batch.part for batch in counted if batch.sources},
            notices=[*self._notices, *standing],
            searched=plan.listing.searched(),
        )

    def _entries(self, batch: CountedBatch, base: Path) -> Iterator[tuple[str, SourceEntry]]:
        for name, facts in batch.sources.items():
            count = self._plan.counts[name]
            entry = SourceEntry(
                origins=list(count.source.origins),
                fingerprint=str(count.fingerprint),
                part=batch.part.name,
                baseline=facts.baseline.to_json(),
                recipe=recipe_of(count.source, base, names_voters=facts.names_voters),
                reading=facts.reading,
                names_voters=facts.names_voters,
            )
            yield name, entry

    def _mended(self, staying: Collection[str]) -> Catalog:
        """Return the old catalog with damaged parts salvaged, and with an earlier release's voter data removed."""
        catalog = with_digests(self._store, self._before, self._plan.damage)
        catalog = without_damaged_parts(self._store, catalog, self._plan.damage, staying)
        return without_secrets(self._store, catalog, staying) if catalog.has_secrets else catalog

    def _errors_of(self, kept: dict[str, SourceEntry]) -> list[Problem]:
        refusals = [
            replace(problem, message=f"{problem.message}. {KEPT}") if problem.source in kept else problem
            for problem in self._findings
            if problem.severity == "error" and problem.source not in self._plan.pruned
        ]
        return [*refusals, *(_loss(name, entry) for name, entry in kept.items() if entry.lost)]

    def _recount(self, name: str) -> Recount:
        old = self._before.sources.get(name)
        if old is None:
            return Recount(name)
        before, now = Fingerprint.from_text(old.fingerprint), self._plan.counts[name].fingerprint
        is_comparable = not (old.lost or old.part in self._plan.damage or now.reads_like(before))
        parts = self._before.parts[old.part], self.catalog.parts[self._fresh[name].part]
        return Recount(name, *_causes(before, now), parts if is_comparable else None)

    def recounts(self) -> list[Recount]:
        return [*map(self._recount, self._fresh), *map(Recount, self._plan.pruned)]

    def counts(self) -> dict[str, int]:
        plan, refused = self._plan, {problem.source for problem in self._errors}
        return {
            "n_sources": len(plan.listing.sources.keys() | plan.counts.keys() | refused),
            "n_processed": len(self._fresh),
            "n_unchanged": plan.n_unchanged,
            "n_refused": len(refused),
            "n_pruned": len(plan.pruned),
            "n_contests": sum(batch.n_contests for batch in self._counted),
        }

    def _damage_warnings(self) -> list[Problem]:
        """Return a warning if damage was found. It belongs to this run alone."""
        damage, sources = self._plan.damage, self._before.sources
        if not damage:
            return []
        recounted = sum(sources[name].part in damage for name in sources.keys() & self._fresh)
        files = text.counted(sum(map(len, damage.values())), "damaged or missing file")
        message = f"it had {files}, so {text.counted(recounted, 'source')} had to be counted again"
        name = Path(self._store.place).name
        return [Problem(name, name, None, "warning", message, code="damaged")]

    def problems(self) -> tuple[Problem, ...]:
        """Return the findings of this run."""
        return *self._notices, *self._damage_warnings(), *(each for each in self._findings if each.severity != "error")

    def copies_to_keep(self) -> set[str]:
        """List the origins whose downloads stay. A source that may name voters leaves no copy behind."""
        listing, sources = self._plan.listing, self.catalog.sources
        wanted = {*listing.origins, *listing.refused}.union(*(entry.origins for entry in sources.values()))
        unread = [source for name, source in listing.sources.items() if name not in sources]
        private = [entry for entry in sources.values() if entry.names_voters]
        return wanted.difference(*(each.origins for each in unread), *(each.origins for each in private))
