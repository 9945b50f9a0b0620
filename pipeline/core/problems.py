"""A finding about a source: one row of the `problems` table."""

from dataclasses import dataclass, field, replace
from typing import Literal, get_args

Severity = Literal["error", "warning", "info"]

# Programs filter on these, so a code is never renamed. docs/reading.md describes each.
DoubtCode = Literal[
    "rival-reading", "direction", "marker", "number-style", "score-order", "contradiction", "unused-column",
    "mixed-contests", "repeated",
]  # fmt: skip
Code = Literal[
    DoubtCode,
    # Why a source is refused
    "unreachable", "unreadable", "too-large", "no-layout", "ambiguous", "bad-row", "bad-option", "emptied", "strict",
    "internal",
    # What a file holds
    "encoding", "date", "format", "hidden", "merged-cells", "passed-over", "left-out", "nothing-to-rank",
    # What a contest looks like
    "similar-names", "separate-groups", "long-span", "uneven-schedule", "forfeit", "too-early", "doubtful-leader",
    # Options and runs
    "example", "no-effect", "config", "vanished", "shrunk", "columns-changed", "damaged", "analysis", "seats",
    "strength",
]  # fmt: skip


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
    code: Code | None = None  # None only in rows that release 0.1.0 stored
    # These may tie a ballot to its voter, so they are never stored. See `masking.py`.
    private_message: str | None = field(default=None, repr=False)
    private_line: int | None = field(default=None, repr=False)

    def in_private(self) -> "Problem":
        """Return the finding as it is shown to whoever reads the file themselves."""
        whole = replace(self, message=self.private_message or self.message, line=self.private_line or self.line)
        return whole.in_public()

    def in_public(self) -> "Problem":
        """Return the finding as it is stored."""
        return replace(self, private_message=None, private_line=None)

    def __str__(self) -> str:
        if self.contest_id and self.line is None:
            return located(self.contest_id, None, self.message)
        return located(self.file, self.line, self.message)


def is_doubt(problem: Problem) -> bool:
    """Tell whether a finding is a warning that its table may have been misunderstood."""
    return problem.severity == "warning" and problem.code in get_args(DoubtCode)


def is_about_first_place(problem: Problem) -> bool:
    """Tell whether a finding belongs directly under a season's result."""
    return problem.code in ("too-early", "doubtful-leader")


def problems_about(contest_id: str, problems: list[Problem]) -> list[Problem]:
    """Keep those of a source's findings that concern this contest, or all its contests."""
    return [problem for problem in problems if problem.contest_id in (None, contest_id)]
