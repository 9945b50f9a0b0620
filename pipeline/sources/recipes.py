"""Record a source's files and options, so that it can be counted again by a run that does not name it."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..core.masking import private_options
from ..core.options import Given
from .files import UNPACK_ERRORS, File, Source, archive


def recipe_of(source: Source, base: Path, *, names_voters: bool) -> str:
    """Return JSON, with paths from `base`. A URL stands there as its downloaded copy, and so without credentials."""
    files = []
    for file in source.files:
        path = file.path.relative_to(base) if file.path.is_relative_to(base) else file.path
        files.append([file.label, file.name, path.as_posix(), file.member, file.charset])
    # The names of pieces may tell ballots or batches apart, and a frame has no file.
    if any(file.pieces or file.frame is not None for file in source.files):
        files = []
    return _recipe(files, source.options, names_voters=names_voters)


def _recipe(files: list[Any], options: Given, *, names_voters: bool) -> str:
    stored = stored_options(options, names_voters=names_voters)
    return json.dumps({"files": files if stored == options else [], "options": stored})


def without_private_options(recipe: str) -> str:
    return _recipe(**json.loads(recipe), names_voters=True)


def stored_options(options: Given, *, names_voters: bool) -> Given:
    """Return the options that a recipe keeps. Of one that may name a voter it keeps the length, to notice a change."""
    private = [name for name in private_options(options) if names_voters or name in ("example", "roll")]
    return options | {name: len(str(options[name])) for name in private}


def recipe_options(recipe: str) -> Given:
    options: Given = json.loads(recipe)["options"]
    return options


def source_from(name: str, recipe: str, origins: Sequence[str], base: Path) -> Source | None:
    """Return the source as it is now, or None unless all its files are still there."""
    files = []
    for label, file_name, location, member, charset in json.loads(recipe)["files"]:
        path = base / location
        try:
            size = archive(path).getinfo(member).file_size if member else path.stat().st_size
        except (OSError, KeyError, *UNPACK_ERRORS):
            return None
        files.append(File(label, file_name, path, member, size, charset=charset))
    return Source(name, tuple(files), recipe_options(recipe), tuple(origins)) if files else None
