"""What an analysis returns for one contest."""

from typing import NamedTuple

from ..core.numeric.arrays import Array

MOST_ENTRANTS = 1000  # history and resampling rank a contest hundreds of times


class AnalysisResult(NamedTuple):
    """Rows about the entrants with these indices, and what was skipped or is in doubt."""

    entrant: Array | None
    columns: dict[str, Array]
    remarks: tuple[str, ...] = ()
    entrant_column: str = "entrant"


def skipped(reason: str) -> AnalysisResult:
    return AnalysisResult(None, {}, (reason,))
