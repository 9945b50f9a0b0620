"""How much a source held and how it was read, for comparing with its next version."""

import json
from typing import NamedTuple


class FileShape(NamedTuple):
    """A file's ballots or games, and its columns by role. Release 0.1.0 recorded neither."""

    size: int | None = None
    columns: dict[str, list[str]] | None = None


class Shape(NamedTuple):
    """The ballots or games in each contest, and the files by their labels."""

    contests: dict[str, int]
    files: dict[str, FileShape]

    def to_json(self) -> str:
        return json.dumps(self)

    @staticmethod
    def from_json(text: str) -> "Shape":
        contests, files = json.loads(text)
        return Shape(contests, {label: FileShape(*file) for label, file in files.items()})


class SourceFacts(NamedTuple):
    """What a warehouse keeps of a source that was counted, besides its tables."""

    baseline: Shape
    reading: str | None  # see `run/stored_readings.py`
    names_voters: bool  # then it keeps no copy of the source
