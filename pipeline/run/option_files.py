"""Put a file's content in place of an option that names it, so that a source is counted again when it changes."""

import os
from pathlib import Path

from ..core.errors import InputError, UsageError
from ..core.option_parsers import FROM_FILE
from ..core.options import SPECS, Given
from ..sources.files import File
from ..sources.locations import expanded


def _paths(options: Given) -> dict[str, Path]:
    names = [name for name, spec in SPECS.items() if spec.may_name_file and isinstance(options.get(name), str)]
    return {name: expanded(options[name]) for name in names}


def with_paths_from(options: Given, folder: Path) -> Given:
    """Make the file paths in some options absolute."""
    return options | {name: str(folder / path) for name, path in _paths(options).items()}


def files_named(options: Given) -> tuple[str, ...]:
    """List the files that some options name. They are no sources, even if they lie among them."""
    return tuple(map(os.path.realpath, _paths(options).values()))


def _content(name: str, path: Path) -> object:
    from ..ingest.context import Context  # reading needs Polars, which an unchanged run otherwise does not
    from ..ingest.read_names import read_aliases, read_groups
    from ..ingest.read_roll import read_roll

    if not path.is_file():
        form = str(SPECS[name].metavar).rpartition("|")[0]
        raise UsageError(f"{name}: there is no file {path}" + (f". Name one, or give each as {form}" if form else ""))
    context = Context(str(path), File(str(path), path.name, path), {})
    try:
        if name == "aliases":
            return {**read_aliases(context), FROM_FILE: str(path)}
        return read_roll(context) if name == "roll" else read_groups(context)
    except InputError as error:
        raise UsageError(f"{name}: {error}") from None


def with_files_read(options: Given) -> Given:
    """Raises UsageError, as any wrong option does."""
    return options | {name: _content(name, path) for name, path in _paths(options).items()}
