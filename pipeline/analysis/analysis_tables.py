"""Run the analyses that each contest's options ask for, and lay them out as tables."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from ..core.contest import Contest
from ..core.frames import Roster, Tables, as_table
from ..core.numeric.arrays import Array
from ..core.problems import Problem
from ..core.schema import TABLES
from ..tally import Tally
from .bootstrap import confidence
from .findings import NOBODY, AnalysisResult
from .history import history
from .methods import method_winners
from .seat_margin import seat_margins
from .victory_margin import victory_margins

# The function that fills each table, if the table's option is set.
_ANALYSES = {
    "history": history,
    "confidence": confidence,
    "method_winners": method_winners,
    "victory_margins": victory_margins,
    "seat_margins": seat_margins,
}


def _table(name: str, roster: Roster, results: dict[int, AnalysisResult]) -> pl.DataFrame:
    """Join the rows of several contests, given by their index in the roster."""
    first = next(iter(results.values()))
    sizes = [len(next(iter(result.entrants.values()))) for result in results.values()]
    contest = np.repeat(list(results), sizes)
    columns: dict[str, Array | pl.Series] = {"contest_id": roster.ids(contest)}
    for column in first.entrants:
        own = np.concatenate([result.entrants[column] for result in results.values()])
        columns[column] = roster.names(pl.Series(roster.first[contest] + own).set(pl.Series(own == NOBODY), None))
    for column in first.columns:
        columns[column] = np.concatenate([result.columns[column] for result in results.values()])
    return as_table(name, columns)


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
            if result.entrants:
                with_rows[i] = result
        if with_rows:
            tables[name] = _table(name, Roster(contests), with_rows)
    return tables, problems
