"""The outcome of a run, as an error may carry it. `run/summary.py` adds how it is shown."""

from dataclasses import dataclass
from pathlib import Path

from .problems import Problem


@dataclass(frozen=True)
class RunFacts:
    """What a run did. `problems` holds the findings of this run, refusals included."""

    run_id: str
    warehouse: Path | str  # a text is a bucket's URL
    n_sources: int
    n_processed: int
    n_unchanged: int
    n_refused: int
    n_pruned: int
    n_contests: int
    problems: tuple[Problem, ...]
    n_from_stored: int = 0  # of those processed: counted from their stored ballots and games, without being read
