"""What is known about the exports of particular tools and sites. Each has a file in `publishers/`."""

import functools
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Signature:
    """A publisher's tables have all these `columns`, and a first cell in `row` that `starts` so."""

    columns: Sequence[str] = ()
    row: int = 1
    starts: str = ""

    def matches(self, rows: Sequence[list[str]]) -> bool:
        """`rows` run from the header on."""
        if len(rows) < self.row or not rows[self.row - 1][0].startswith(self.starts):
            return False
        return all(name in rows[0] for name in self.columns)


@dataclass(frozen=True)
class Publisher:
    """The keys of a publisher's file. A user's options win over them."""

    name: str = ""
    signature: Signature = Signature()
    header_rows: int = 1
    names_row: int = 1  # which of them names the columns
    layout: str | None = None
    roles: dict[str, str] = field(default_factory=dict)  # as in the `columns` option
    ratings: bool = False  # higher is better
    question_mark: str | None = None  # what stands between a race and a candidate in a column's name
    ignore: Sequence[str] = ()  # patterns of whole column names
    markers: dict[str, str] = field(default_factory=dict)  # as in the option
    leave_out: dict[str, list[str]] = field(default_factory=dict)  # rows with these cells in a column are no ballots


UNKNOWN = Publisher()


@functools.cache
def publishers() -> dict[str, Publisher]:
    """Return the publishers by the names of their files."""
    loaded = {}
    for path in sorted(Path(__file__).with_name("publishers").glob("*.toml")):
        keys = tomllib.loads(path.read_text(encoding="utf-8"))
        keys["signature"] = Signature(**keys["signature"])
        loaded[path.stem] = Publisher(**keys)
    return loaded


def find_publisher(rows: Sequence[list[str]]) -> Publisher:
    """Return the publisher whose signature a table has, from its header on."""
    return next((each for each in publishers().values() if each.signature.matches(rows)), UNKNOWN)
