"""Run the analyses that each contest's options ask for, and lay them out as tables."""

from collections.abc import Sequence

import numpy as np

from beatpath.pipeline.analysis.bootstrap import confidence
from beatpath.pipeline.analysis.history import history
from beatpath.pipeline.analysis.methods import method_winners
from beatpath.pipeline.core.contest import Contest
from beatpath.pipeline.core.errors import Problem
from beatpath.pipeline.core.frames import Roster, Tables, problem_table
from beatpath.pipeline.report.sentences import about
from beatpath.pipeline.tally import Tally

# Each table, with the option that asks for it and the function that fills it.
_ANALYSES = {
    "history": ("history", history),
    "confidence": ("bootstrap", confidence),
    "method_winners": ("compare", method_winners),
}


def analysis_tables(contests: Sequence[Contest], tallies: Sequence[Tally]) -> Tables:
    """Return the tables that have rows, `problems` among them."""
    tables, problems = {}, []
    for name, (option, analyse) in _ANALYSES.items():
        found = {
            i: analyse(contest, tallies[i]) for i, contest in enumerate(contests) if getattr(contest.rules, option)
        }
        for i, remark in ((i, remark) for i, findings in found.items() for remark in findings.remarks):
            source = contests[i].source
            problems.append(Problem(source, source, None, "info", about(contests[i].name, remark)))
        if filled := [(i, f.entrant, f.columns) for i, f in found.items() if f.entrant is not None]:
            roster = Roster(contests)
            columns = {column: np.concatenate([each[column] for _, _, each in filled]) for column in filled[0][2]}
            tables[name] = roster.frame(name, np.concatenate([roster.first[i] + e for i, e, _ in filled]), **columns)
    return tables | ({"problems": problem_table(problems)} if problems else {})
