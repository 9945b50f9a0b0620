"""Tell whether a result rests on the way that defeats are measured."""

from dataclasses import replace

import numpy as np

from ..core.contest import Contest
from ..core.numeric.arrays import Array
from ..core.options import SPECS
from ..core.registry import has_totals
from ..core.text import listed
from ..schulze.components import links_above, strong_components
from ..schulze.quickselect import winner_flags
from ..schulze.strength import link_strengths
from ..tally import Tally
from .graph import submatrix
from .outcome import Outcome, rank_contest
from .seat_walk import Verdicts
from .seats import SeatCount

_MOST_ENTRANTS = 5000  # that have to be ranked three more times


def _measures_agree(support: Array) -> bool:
    """Tell whether all pairs have the same number of votes. Then one defeat has more of any measure than another."""
    totals = (support + support.T)[~np.eye(len(support), dtype=np.bool_)]
    return bool((totals == totals[0]).all())


def _schwartz_set(outcome: Outcome) -> Array:
    """Return the winners and all in a cycle with one. Under any strength, the winners are among them."""
    if outcome.in_smith_set.sum() == 1:
        return np.flatnonzero(outcome.in_smith_set)
    _, component = strong_components(links_above(outcome.graph.links, 0))
    return np.flatnonzero(np.isin(component, component[outcome.rank == 1]))


def _seated(verdicts: Verdicts) -> dict[int, str]:
    return {entrant: verdict.status for entrant, verdict in verdicts.items() if verdict.status in ("elected", "tied")}


def _winners_text(contest: Contest, winners: Array) -> str:
    names = [contest.entrants[entrant] for entrant in winners]
    return f"{names[0]} wins" if len(names) == 1 else f"{listed(names, 4)} tie"


def _seats_text(contest: Contest, before: dict[int, str], after: dict[int, str]) -> str:
    changed = sorted(entrant for entrant in before.keys() | after.keys() if before.get(entrant) != after.get(entrant))
    return listed([f"{contest.entrants[entrant]} is {after.get(entrant, 'not elected')}" for entrant in changed], 4)


def other_results(
    contest: Contest, tally: Tally, outcome: Outcome, seats: SeatCount | None, verdicts: Verdicts
) -> list[str] | None:
    """Say what each other strength would change, if anything. Returns None where this is not looked into.

    In a league, the other strengths would weigh goals as if they were votes.
    """
    if not (contest.is_election or has_totals(contest.layout) or seats):
        return None
    if not outcome.has_cycle:  # then whoever has a path to another beats them
        return []
    involved = np.flatnonzero(outcome.graph.kept) if seats else _schwartz_set(outcome)
    if len(involved) == 1 or (not seats and not submatrix(outcome.graph.links, involved).any()):
        return []
    if len(involved) > _MOST_ENTRANTS:
        return None
    support = submatrix(tally.support, involved)
    if _measures_agree(support):
        return []
    by_change: dict[str, list[str]] = {}
    for strength in (each for each in SPECS["strength"].choices if each != contest.rules.strength):
        if seats:
            other = rank_contest(replace(contest, rules=replace(contest.rules, strength=strength)), tally)
            winners = np.flatnonzero(other.rank == 1)
            changes = [_seats_text(contest, _seated(verdicts), _seated(seats.verdicts(other)))]
        else:
            winners = involved[winner_flags(link_strengths(support, strength), antisymmetric=True)]
            changes = []
        if not np.array_equal(winners, np.flatnonzero(outcome.rank == 1)):
            changes.insert(0, _winners_text(contest, winners))
        if change := "; ".join(filter(None, changes)):
            by_change.setdefault(change, []).append(strength)
    return [f"by {listed(strengths)}, {change}" for change, strengths in by_change.items()]
