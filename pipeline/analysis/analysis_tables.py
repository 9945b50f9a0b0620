"""Run the analyses that each contest's options ask for, and lay them out as tables."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ..core.contest import Contest
from ..core.frames import Roster, Tables
from ..core.problems import Problem
from ..core.schema import TABLES
from ..tally import Tally
from .bootstrap import confidence
from .findings import AnalysisResult
from .history import history
from .methods import method_winners
from .victory_margin import victory_margins

# The function that fills each table, if the table's option is set.
_ANALYSES = {
    "history": history,
    "confidence": confidence,
    "method_winners": method_winners,
    "victory_margins": victory_margins,
}


def _table(name: str, roster: Roster, results: dict[int, AnalysisResult]) -> pl.DataFrame:
    """Join the rows of several contests, given by their index in the roster."""
    entrant = np.concatenate([roster.first[i] + result.entrant for i, result in results.items()])
    first = next(iter(results.values()))
    columns = {
        column: np.concatenate([result.columns[column] for result in results.values()]) for column in first.columns
    }
    return roster.frame(name, entrant, **{first.entrant_column: roster.names(entrant)}, **columns)


def analysis_tables(contests: Sequence[Contest], tallies: Sequence[Tally]) -> tuple[Tables, list[Problem]]:
    """Return the tables that have rows, and the findings."""
    tables, problems = {}, []
    for name, analyse in _ANALYSES.items():
        with_rows = {}
        for i, contest in enumerate(contests):
            if not getattr(contest.rules, str(TABLES[name].option)):
                continue
            result = analyse(contest, tallies[i])
            for remark in result.remarks:
                problems.append(
                    Problem(contest.source, contest.source, None, "info", remark, contest.id, code="analysis")
                )
            if result.entrant is not None:
                with_rows[i] = result
        if with_rows:
            tables[name] = _table(name, Roster(contests), with_rows)
    return tables, problems
