"""What a call asks to have listed, and what is found."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..core.errors import InputError, refusal
from ..core.options import Given
from ..core.problems import Code, Problem
from ..core.text import counted, printable, quoted_list
from .files import Source

if TYPE_CHECKING:
    import polars as pl

STANDARD_INPUT = "-"


class Query(NamedTuple):
    text: str
    folder: Path  # from which the path of a database is taken


class Request(NamedTuple):
    """A path, glob or URL, a database with its `query`, or a `frame`; with the options for all that it holds."""

    location: str
    options: Given
    name_files: tuple[str, ...] = ()  # the real paths of the files that its options were read from
    query: Query | None = None
    frame: "pl.DataFrame | None" = None


@dataclass
class Listing:
    """The sources by name; those that could not be listed; and the paths and URLs that were looked into."""

    sources: dict[str, Source] = field(default_factory=dict)
    refused: dict[str, Problem] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    origins: set[str] = field(default_factory=set)
    folders: set[str] = field(default_factory=set)  # that were searched, or hold a missing file
    closed_folders: dict[str, Problem] = field(default_factory=dict)  # missing or unreadable, with the refusal
    prefixes: dict[str, set[str]] = field(default_factory=dict)  # of buckets, each with all the URLs under it

    def searched(self) -> list[str]:
        """List the starts of the names of all that was searched for."""
        return sorted({*self.prefixes, *(f"{folder}/" for folder in self.folders)})

    def warn(self, place: str, code: Code, message: str) -> None:
        self.notes.append(Problem(place, place, None, "warning", message, code=code))

    def found_nothing(self, place: str, options: Given) -> None:
        message, source = "it holds no ballots or score logs", options.get("combine", place)
        self.notes.append(Problem(source, place, None, "warning", message, code="nothing-to-rank"))

    def pass_over(self, place: str, names: list[str]) -> None:
        if names:
            files = f"{counted(len(names), 'file')} of no known format passed over: {quoted_list(names, 3)}"
            self.warn(place, "passed-over", f"{files}. To read one, name it directly")

    def unreachable(self, place: str, message: str, closed: str | None = None) -> InputError:
        """Return a refusal, and note the folder whose content is out of reach because of it."""
        error = InputError(place, message, code="unreachable")
        if closed is not None:
            self.closed_folders[closed] = refusal(place, error)
        return error


def source_name(path: Path, base: Path) -> str:
    """Name a path from `base`, the folder that holds the warehouse, or absolutely if it lies outside."""
    text, prefix = path.as_posix(), base.as_posix().rstrip("/") + "/"
    return printable("." if path == base else text.removeprefix(prefix))
