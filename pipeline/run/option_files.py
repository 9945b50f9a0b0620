"""Put a file's content in place of an option that names it, so that a source is counted again when it changes."""

from pathlib import Path

from ..core.errors import InputError, UsageError
from ..core.options import Given
from ..sources.locations import expanded


def with_paths_from(options: Given, folder: Path) -> Given:
    """Make the paths in some options mean the same from any directory."""
    path = options.get("groups")
    return options | {"groups": str(folder / expanded(path))} if isinstance(path, str) else options


def with_files_read(options: Given) -> Given:
    """Raises UsageError, as any wrong option does."""
    path = options.get("groups")
    if not isinstance(path, str):
        return options
    from ..ingest.read_groups import read_groups  # it needs Polars, which an unchanged run otherwise does not

    if not expanded(path).is_file():
        raise UsageError(f"groups: there is no file {path}. Name one, or give each entrant as NAME=GROUP")
    try:
        return options | {"groups": read_groups(expanded(path))}
    except InputError as error:
        raise UsageError(f"groups: {error}") from None
