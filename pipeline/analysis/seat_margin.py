"""Bound the fewest ballots that, added, removed or changed, alter who is elected from the top of the ranking.

The lower bound holds for any such ballots. The upper one is shown by a recount. Neither uses a tie-break.
"""

from typing import cast

import numpy as np

from ..core.contest import Contest
from ..core.numeric.arrays import Array
from ..ranking.seat_walk import Status, walk_down
from ..ranking.seats import tiers_of
from ..schulze.order import full_ranks
from ..schulze.strength import link_strengths
from ..tally import Tally
from .ballot_edits import EDITS, MOST_RIVALS, Edit, Lead, fewest_edits, first_that, objection_to_margins
from .findings import NOBODY, AnalysisResult, skipped


def _statuses(contest: Contest, support: Array) -> dict[Status, list[int]]:
    """Fill the seats. Returns who is elected and who is tied, the best first."""
    ranks = full_ranks(link_strengths(support, contest.rules.strength))
    verdicts = walk_down(contest, {}, "", tiers_of(ranks, np.ones(len(ranks), np.bool_))).verdicts
    wanted: tuple[Status, ...] = ("elected", "tied")
    return {status: [entrant for entrant, each in verdicts.items() if each.status == status] for status in wanted}


class _SeatSearch:
    def __init__(self, contest: Contest, support: Array, elected: list[int]) -> None:
        self._contest, self._elected = contest, elected
        self._cutoff = [entrant for entrant, name in enumerate(contest.entrants) if name == contest.rules.cutoff]
        self.barriers = self._barriers()
        self._leads = {entrant: Lead(contest, support, entrant) for entrant in [*elected, *self._cutoff]}

    def _barriers(self) -> dict[int, list[list[int]]]:
        """Map each entrant who could gain a seat to the sets of others of which one must beat it in full.

        It stays out while all the elected beat it and fill the seats, or those of its group beat it and fill the
        group, or the cutoff beats it. The cutoff unseats nobody while all the elected beat it.
        """
        rules, names, elected = self._contest.rules, self._contest.entrants, self._elected
        groups = cast(dict[str, str], rules.groups or {})
        barriers = {cutoff: [elected] for cutoff in self._cutoff if elected}
        for rival, name in enumerate(names):
            if rival in elected or rival in self._cutoff or name in (rules.withdrawn or ()):
                continue
            own = [elected] if len(elected) == rules.seats else []
            if name in groups:
                mates = [entrant for entrant in elected if groups.get(names[entrant]) == groups[name]]
                if len(mates) + (rules.sitting or {}).get(groups[name], 0) >= cast(int, rules.group_limit):
                    own.append(mates)
            if [] not in own:  # otherwise its group's sitting members leave it no room
                barriers[rival] = [*own, self._cutoff] if self._cutoff else own
        return barriers

    def _may_change(self, edit: Edit, times: int) -> bool:
        beaten = {entrant: lead.surely_beaten(edit, times) for entrant, lead in self._leads.items()}
        return not all(
            any(all(beaten[entrant][rival] for entrant in barrier) for barrier in barriers)
            for rival, barriers in self.barriers.items()
        )

    def _closest_pairs(self) -> list[tuple[int, int]]:
        """List (leader, rival), with the rivals first whose best barrier is weakest."""
        pairs = []
        for rival, barriers in self.barriers.items():
            weakest = [min((self._leads[entrant].over[rival], entrant) for entrant in each) for each in barriers]
            lead, leader = max(weakest)
            pairs.append((lead, leader, rival))
        return [(leader, rival) for _, leader, rival in sorted(pairs)[:MOST_RIVALS]]

    def _changes(self, support: Array) -> tuple[list[int], list[int]]:
        """Recount, and return who is no longer elected, and who newly is or ties."""
        now = _statuses(self._contest, support)
        lost = [entrant for entrant in self._elected if entrant not in now["elected"]]
        return lost, [entrant for entrant in [*now["elected"], *now["tied"]] if entrant not in self._elected]

    def bounds(self, edit: Edit) -> tuple[int, int, int, int]:
        """Return the two bounds, and who loses and who gains at the upper one."""
        enough = self._contest.size + (not edit.removed)  # the added ballots then outvote all others
        at_least = first_that(lambda times: self._may_change(edit, times), 1, enough)
        pairs = self._closest_pairs()
        attempts = (attempt for leader, rival in pairs for attempt in self._leads[leader].attempts(edit, rival))
        at_most, best = fewest_edits(attempts, lambda support: any(self._changes(support)), at_least, enough)
        lost, gained = self._changes(best.support_after(at_most))
        loser = best.leader if best.leader in lost else next(iter(lost), NOBODY)
        return at_least, at_most, loser, best.rival if best.rival in gained else next(iter(gained), NOBODY)


def seat_margins(contest: Contest, tally: Tally) -> AnalysisResult:
    """Return the rows of `seat_margins`."""
    if not contest.rules.seats or objection_to_margins(contest):  # `victory_margins` has said why
        return AnalysisResult({}, {})
    if contest.rules.seat_method != "top":
        return skipped(f"the margin of the seats was skipped: it is not known for {contest.rules.seat_method}")
    now = _statuses(contest, tally.support)
    if now["tied"]:
        rows = [(0, 0, *now["tied"][:2])] * len(EDITS)
    else:
        search = _SeatSearch(contest, tally.support, now["elected"])
        if not now["elected"] or not search.barriers:
            return skipped("the margin of the seats was skipped: nobody is elected, or nobody else could be")
        rows = list(map(search.bounds, EDITS))
    at_least, at_most, losers, rivals = np.array(rows).T
    columns = {"edit": np.array([edit.name for edit in EDITS]), "at_least": at_least, "at_most": at_most}
    return AnalysisResult({"entrant": losers, "rival": rivals}, columns)
