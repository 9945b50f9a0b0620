"""Bound the fewest ballots that, added, removed or changed, leave an election's winner no longer the only one.

The lower bound holds for any such ballots. The upper one is shown by a recount.
"""

import numpy as np

from ..core.contest import Contest
from ..core.numeric.arrays import Array
from ..schulze.quickselect import winner_flags
from ..schulze.strength import link_strengths
from ..tally import Tally
from .ballot_edits import EDITS, MOST_RIVALS, Edit, Lead, fewest_edits, first_that, objection_to_margins
from .findings import AnalysisResult, skipped


def _winners(contest: Contest, support: Array) -> list[int]:
    return np.flatnonzero(winner_flags(link_strengths(support, contest.rules.strength), antisymmetric=True)).tolist()


def _bounds(contest: Contest, lead: Lead, edit: Edit) -> tuple[int, int, int]:
    """Return the two bounds, and the rival who wins or ties at the upper one."""
    rivals = [rival for rival in np.argsort(lead.over, kind="stable").tolist() if rival != lead.leader]

    def may_fall(times: int) -> bool:
        return bool(lead.surely_beaten(edit, times).sum() < len(rivals))

    def challengers(support: Array) -> list[int]:
        return [winner for winner in _winners(contest, support) if winner != lead.leader]

    at_least = first_that(may_fall, 1, contest.size)
    attempts = (attempt for rival in rivals[:MOST_RIVALS] for attempt in lead.attempts(edit, rival))
    at_most, best = fewest_edits(attempts, challengers, at_least, contest.size)  # as many edits as ballots always work
    winners = challengers(best.support_after(at_most))
    return at_least, at_most, best.rival if best.rival in winners else winners[0]


def victory_margins(contest: Contest, tally: Tally) -> AnalysisResult:
    """Return the rows of `victory_margins`."""
    if objection := objection_to_margins(contest):
        return skipped(f"the margin of victory was skipped: {objection}")
    winners = _winners(contest, tally.support)
    if len(winners) > 1:
        rows, remarks = [(0, 0, winners[1])] * len(EDITS), ["the margin of victory is 0: the winners tie"]
    else:
        lead = Lead(contest, tally.support, winners[0])
        rows, remarks = [_bounds(contest, lead, edit) for edit in EDITS], []
    at_least, at_most, rivals = np.array(rows).T
    columns = {"edit": np.array([edit.name for edit in EDITS]), "at_least": at_least, "at_most": at_most}
    return AnalysisResult({"rival": rivals}, columns, tuple(remarks))
