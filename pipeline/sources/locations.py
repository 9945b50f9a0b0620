"""Paths, globs and URLs as users write them."""

import glob
import itertools
import os
from pathlib import Path


def expanded(path: str | os.PathLike[str]) -> Path:
    """Expand `~`. Unlike `Path.expanduser`, this leaves a name such as `~old.csv` alone."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def anchored(location: str, folder: Path) -> str:
    """Make a location mean the same from any directory. Brackets in the folder's name are no pattern."""
    if "://" in location or location == "-":
        return location
    path = expanded(location)
    is_pattern = glob.has_magic(location) and not (folder / path).exists()
    return str((Path(glob.escape(str(folder))) if is_pattern else folder) / path)


def fixed_folder(pattern: Path) -> Path:
    """Return the folder in which a glob starts to look."""
    return Path(*itertools.takewhile(lambda part: not glob.has_magic(part), pattern.parts))
