"""Give each contest of a source its id and name."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from ...core.text import fold
from ..context import Context
from ..parsed import Heading

# Files are often called by what they hold, and then their folder says which contest it is.
_GENERIC_STEMS = {"ballots", "votes", "results", "games", "matches", "scores", "data", "cvr"}


def merge_key(heading: Heading) -> tuple[str, ...]:
    """Return a key that the same contest has in every combined file."""
    return tuple(map(fold, heading.key))


class Title(NamedTuple):
    id: str
    name: str


class Titles:
    """Names the contests of one source."""

    def __init__(self, context: Context) -> None:
        self._context = context
        stem, folder = context.file.plain_name.stem, PurePosixPath(context.file.label).parent.name
        self._stem = context.options.combine or (f"{folder} {stem}".strip() if stem.lower() in _GENERIC_STEMS else stem)

    @staticmethod
    def _says(title: str, value: str) -> bool:
        return value == title or (len(value) > 1 and fold(value) in re.split(r"[ _]", fold(title)))

    def __call__(self, heading: Heading) -> Title:
        """Return the contest's id and name."""
        context, key = self._context, heading.key
        title = self._stem if context.options.combine else heading.title or self._stem
        if not key:
            return Title(context.source, title)
        if not all(key):
            key = tuple(value or "(blank)" for value in key)
            context.warn(
                "mixed-contests",
                f"some rows have an empty grouping column, so they form the contest {', '.join(key)}. "
                "Fill the column in, or choose others with --by",
            )
        values = key if len(key) == 1 else [value.replace("\\", "\\\\").replace(",", "\\,") for value in key]
        is_repetitive = key[0] == title or (len(key) == 1 and self._says(title, key[0]))
        name = " ".join([title, *(key[1:] if is_repetitive else key)])
        return Title(f"{context.source}#{','.join(values)}", name)
