"""Treat an empty folder that once held sources as out of reach. A mount point without its disk looks like that."""

import functools
import os
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from ..core.problems import Problem
from ..sources.requests import Listing, source_name
from ..sources.urls import is_remote
from ..warehouse.catalog import Catalog
from .missing_sources import may_be_on_disk

_MESSAGE = "the folder {} is empty, as when a disk is not mounted. If its files are gone for good, add --prune --force"


def _empty_folder_at(folder: Path) -> Path | None:
    """Return the folder or its nearest existing parent, if that is empty apart from hidden files."""
    nearest = next((each for each in (folder, *folder.parents) if may_be_on_disk(each)), folder)
    try:
        names = os.listdir(nearest)  # noqa: PTH208
    except OSError:
        return None
    return nearest if all(name.startswith(".") or name == "lost+found" for name in names) else None


def _was_searched(origin: str, listing: Listing) -> bool:
    return any(
        origin.startswith(f"{folder}/") or (folder == "." and not Path(origin).is_absolute())
        for folder in listing.folders
    )


def _close(listing: Listing, folder: str, sources: list[str]) -> None:
    """Refuse a folder, and each combined source that would be counted without it."""
    cause = Problem(folder, folder, None, "error", _MESSAGE.format(folder), code="unreachable")
    listing.closed_folders[folder] = cause
    listing.notes[:] = [note for note in listing.notes if note.file != folder]
    partial = [name for name in sources if listing.sources.pop(name, None)]
    reported = [name for name, problem in listing.refused.items() if problem.file.startswith(f"{folder}/")]
    for name in [*reported, *partial] or [folder]:
        listing.refused[name] = replace(cause, source=name, file=listing.refused.get(name, cause).file)


def close_empty_folders(listing: Listing, before: Catalog, base: Path, *, everywhere: bool) -> None:
    """Add a refusal for each empty folder that the listing searched, or that holds a stored source."""
    empty_folder_at = functools.cache(_empty_folder_at)
    held_by: dict[Path, list[str]] = defaultdict(list)
    for name, entry in before.sources.items():
        for origin in entry.origins:
            is_missing = origin not in listing.origins and not is_remote(origin)
            is_concerned = is_missing and (everywhere or _was_searched(origin, listing))
            if is_concerned and (folder := empty_folder_at((base / origin).parent)):
                held_by[folder].append(name)
    for folder, sources in held_by.items():
        _close(listing, source_name(folder, base), sources)
