"""Run the analyses that each contest's options ask for, and lay them out as tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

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
from .methods import Methods, method_winners
from .seat_margin import seat_margins
from .spoilers import spoilers
from .victory_margin import victory_margins

# The function that fills each table, if the table's option is set.
_ANALYSES = {
    "history": history,
    "confidence": confidence,
    "victory_margins": victory_margins,
    "seat_margins": seat_margins,
}
_BY_METHODS = {"method_winners": method_winners, "spoilers": spoilers}  # these share their counts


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


def _analyses(contest: Contest, tally: Tally) -> Iterator[tuple[str, AnalysisResult]]:
    def is_wanted(table: str) -> bool:
        return bool(getattr(contest.rules, str(TABLES[table].option)))

    for name in filter(is_wanted, _ANALYSES):
        yield name, _ANALYSES[name](contest, tally)
    if names := list(filter(is_wanted, _BY_METHODS)):
        methods = Methods(contest, tally)
        yield from ((name, _BY_METHODS[name](methods)) for name in names)


def analysis_tables(contests: Sequence[Contest], tallies: Sequence[Tally]) -> tuple[Tables, list[Problem]]:
    """Return the tables that have rows, and the findings."""
    with_rows: dict[str, dict[int, AnalysisResult]] = defaultdict(dict)
    problems = []
    for i, contest in enumerate(contests):
        for name, result in _analyses(contest, tallies[i]):
            for remark in result.remarks:
                problems.append(Problem(contest.source, contest.source, None, "info", remark, contest.id, "analysis"))
            if result.entrants:
                with_rows[name][i] = result
    return {name: _table(name, Roster(contests), results) for name, results in with_rows.items()}, problems
