"""Paths, globs and URLs as users write them."""

import glob
import itertools
import os
import re
from pathlib import Path
from typing import TypeAlias

from ..core.errors import UsageError
from .urls import is_in_bucket, redacted

Place: TypeAlias = Path | str  # a folder, or a bucket's URL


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


def as_place(location: str | os.PathLike[str], folder: Path = Path()) -> Place:
    """Return where a warehouse or a report goes. A path is taken from `folder`."""
    text = re.sub(r"^(s3|gs|az):/(?!/)", r"\1://", os.fspath(location))  # a `Path` drops the second slash
    if is_in_bucket(text) and not glob.has_magic(text) and redacted(text) == text:
        return text.rstrip("/")
    if "://" in text:
        raise UsageError(f"{redacted(text)} is neither a folder nor a bucket's address like s3://club/warehouse")
    return folder / expanded(text)


def resolved(place: Place) -> Place:
    """Make a place mean the same from any directory."""
    return place if isinstance(place, str) else place.resolve()


def lies_in(inner: Place, outer: Place) -> bool:
    if isinstance(inner, Path) and isinstance(outer, Path):
        return inner.resolve().is_relative_to(outer.resolve())
    return isinstance(inner, str) and isinstance(outer, str) and f"{inner}/".startswith(f"{outer}/")
