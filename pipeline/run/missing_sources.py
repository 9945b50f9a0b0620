"""Decide what happens to the stored sources that a run did not find, or did not look at."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..core.problems import Problem
from ..core.text import quoted_list
from ..sources.listing import Listing
from ..sources.urls import is_url
from ..warehouse.catalog import Catalog

KEPT = "Its last good results are kept"


class MissingSources:
    """Compares a run's listing with the catalog. `complete` means that the run names all that should stay."""

    def __init__(self, listing: Listing, before: Catalog, base: Path, complete: bool) -> None:
        self._listing, self._before, self._base, self._complete = listing, before, base, complete
        absent = [name for name in before.sources if name not in listing.sources]
        self._out_of_reach = {name: cause for name in absent if (cause := self._blocked_by(name))}
        self.vanished = [name for name in absent if name not in self._out_of_reach and self._has_vanished(name)]

    def _is_on_disk(self, origin: str) -> bool:
        return not is_url(origin) and (self._base / origin).exists()

    def _blocked_by(self, name: str) -> Problem | None:
        """Return the refusal of the folder, archive or URL that holds a source. A folder may be unmounted."""
        listing = self._listing
        for origin in self._before.sources[name].origins:
            if origin in listing.refused and (is_url(origin) or self._is_on_disk(origin)):
                return listing.refused[origin]
            for folder, cause in listing.closed_folders.items():
                if origin.startswith(folder + "/"):
                    return cause
        return None

    def _has_vanished(self, name: str) -> bool:
        origins, listing = self._before.sources[name].origins, self._listing
        if name in listing.refused and [name] != origins:
            return False  # it is combined, and one of its files is missing
        is_gone = not any(is_url(origin) or self._is_on_disk(origin) for origin in origins)
        return is_gone or self._complete or not listing.origins.isdisjoint(origins)

    def warnings(self, kept: Iterable[str]) -> Iterator[Problem]:
        """Yield a warning for each vanished source that stays."""
        message = "it is no longer among the sources. Its results are kept until a run with --prune"
        for name in sorted(set(self.vanished).intersection(kept) - self._listing.refused.keys()):
            yield Problem(name, name, None, "warning", message, code="vanished")

    def shrunk(self, fresh: Iterable[str]) -> Iterator[Problem]:
        """Yield a warning for each combined source that was counted again without one of its files."""
        for name in (name for name in fresh if name in self._before.sources):
            if lost := sorted(set(self._before.sources[name].origins) - set(self._listing.sources[name].origins)):
                yield Problem(
                    name, name, None, "warning", f"it was counted again without {quoted_list(lost)}", code="vanished"
                )

    def errors(self, kept: Iterable[str]) -> Iterator[Problem]:
        """Yield the errors that mark stale results, beyond the refusals that this run reports."""
        listing, kept = self._listing, set(kept)
        marked = listing.sources.keys() | listing.refused.keys()
        for name, cause in self._out_of_reach.items():
            if name not in marked:
                yield replace(cause, source=name, message=f"{cause.message}. The last good results of {name} are kept")
        for problem in self._before.notices:  # earlier refusals stand until the source is looked at again
            name = problem.source
            is_file = (
                not self._complete
                and name not in listing.origins
                and not is_url(name)
                and (self._base / name).is_file()
            )
            if (
                problem.severity == "error"
                and name not in marked
                and name not in self._out_of_reach
                and (name in kept or is_file)
            ):
                yield problem
