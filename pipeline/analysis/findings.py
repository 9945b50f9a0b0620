"""What an analysis returns for one contest."""

from typing import NamedTuple

from ..core.numeric.arrays import Array

MOST_ENTRANTS = 1000  # history and resampling rank a contest hundreds of times
NOBODY = -1  # in place of an entrant


class AnalysisResult(NamedTuple):
    """Some rows, and what was skipped or is in doubt. Without `entrants` there are no rows."""

    entrants: dict[str, Array]  # the columns that name entrants, as their indices
    columns: dict[str, Array]
    remarks: tuple[str, ...] = ()


def skipped(reason: str) -> AnalysisResult:
    return AnalysisResult({}, {}, (reason,))
