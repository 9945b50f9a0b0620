"""Decide what happens to the stored sources that a run did not find, or did not look at."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..core.problems import Problem
from ..sources.requests import Listing
from ..sources.urls import is_remote
from ..warehouse.catalog import Catalog
from .job import Job

KEPT = "Its last good results are kept"


def may_be_on_disk(path: Path) -> bool:
    """Tell whether a path exists, or its folder cannot be read."""
    try:
        return path.exists()
    except OSError:
        return True


class MissingSources:
    """Compares a run's listing with the catalog."""

    def __init__(self, listing: Listing, before: Catalog, base: Path, job: Job) -> None:
        self._listing, self._before, self._base, self._job = listing, before, base, job
        combined = (source for source in listing.sources.values() if "combine" in source.options)
        self._combined_origins = {origin for source in combined for origin in source.origins}
        absent = [name for name in before.sources if name not in listing.sources]
        self._out_of_reach = {name: cause for name in absent if (cause := self._blocked_by(name))}
        self.vanished = [name for name in absent if name not in self._out_of_reach and self._has_vanished(name)]

    def _is_on_disk(self, origin: str) -> bool:
        return not is_remote(origin) and may_be_on_disk(self._base / origin)

    def _is_gone(self, origin: str) -> bool:
        """A URL is never known to be gone. An object is, if its folder was listed without it."""
        if not is_remote(origin):
            return not self._is_on_disk(origin)
        return any(origin.startswith(prefix) and origin not in urls for prefix, urls in self._listing.prefixes.items())

    def _blocked_by(self, name: str) -> Problem | None:
        """Return the refusal of the folder, archive or URL that holds a source. A folder may be unmounted."""
        listing, is_forced = self._listing, self._job.force and self._job.prune
        for origin in self._before.sources[name].origins:
            if origin in listing.refused and (is_remote(origin) or self._is_on_disk(origin)):
                return listing.refused[origin]
            for folder, cause in listing.closed_folders.items():
                if origin.startswith(folder + "/") and (not is_forced or self._is_on_disk(origin)):
                    return cause
        return None

    def is_accounted_for(self, origin: str) -> bool:
        """Tell whether a path or URL is deleted, was listed in this run, or is no longer in a complete config."""
        return self._is_gone(origin) or self._job.complete or origin in self._listing.origins

    def _has_vanished(self, name: str) -> bool:
        origins, job = self._before.sources[name].origins, self._job
        is_combined = not any(name == origin or name.startswith(f"{origin}/") for origin in origins)
        is_gone = all(map(self._is_gone, origins))
        if is_combined and name in self._listing.refused:  # one of its files is missing
            return is_gone and job.force
        if is_combined and not (is_gone or job.complete or job.force):  # a look at its files alone does not end it
            return self._combined_origins.issuperset(origins)
        return all(map(self.is_accounted_for, origins))

    def warnings(self, kept: Iterable[str]) -> Iterator[Problem]:
        """Yield a warning for each source that stays though it has vanished."""
        kept = set(kept) - self._listing.refused.keys()
        message = "it is no longer among the sources. Its results are kept until a run with --prune"
        for name in sorted(kept.intersection(self.vanished)):
            yield Problem(name, name, None, "warning", message, code="vanished")

    def errors(self, kept: Iterable[str]) -> Iterator[Problem]:
        """Yield the errors that mark stale results, beyond the refusals that this run reports."""
        listing, kept = self._listing, set(kept)
        marked = listing.sources.keys() | listing.refused.keys()
        for name, cause in self._out_of_reach.items():
            if name not in marked:
                yield replace(cause, source=name, message=f"{cause.message}. The last good results of {name} are kept")
        for problem in self._before.notices:  # earlier refusals stand until the source is looked at again
            name = problem.source
            is_file = not self._job.complete and name not in listing.origins and os.path.isfile(self._base / name)  # noqa: PTH113
            is_refusal = problem.severity == "error" and problem.code != "damaged"
            if is_refusal and name not in marked and name not in self._out_of_reach and (name in kept or is_file):
                yield problem
