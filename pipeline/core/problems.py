"""A finding about a source: one row of the `problems` table."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "info"]


def located(place: str, line: int | None, message: str) -> str:
    """Put the file and the line before a message."""
    return f"{place}: {message}" if line is None else f"{place}, line {line}: {message}"


@dataclass(frozen=True)
class Problem:
    """`file` differs from `source` only where files are combined. Without a contest, it concerns all of the source."""

    source: str
    file: str
    line: int | None
    severity: Severity
    message: str
    contest_id: str | None = None

    def __str__(self) -> str:
        if self.contest_id and self.line is None:
            return located(self.contest_id, None, self.message)
        return located(self.file, self.line, self.message)
