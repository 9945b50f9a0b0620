"""Bound the fewest ballots that, added, removed or changed, leave an election's winner no longer the only one.

The lower bound holds for any such ballots. The upper one is shown by a recount.
"""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, cast

import numpy as np

from ..core.contest import NO_OPINION, Ballots, Contest
from ..core.numeric.arrays import Array
from ..schulze.matrix import as_links, transposed
from ..schulze.paths import maxmin_from, shortest_path
from ..schulze.quickselect import winner_flags
from ..schulze.strength import defeat_levels, link_strengths
from ..tally import Tally
from ..tally.kernels import count_ballots
from .findings import MOST_ENTRANTS, AnalysisResult, skipped

_MOST_RIVALS = 8  # that are tried, the closest first


class Edit(NamedTuple):
    """One edited ballot takes `removed` ballots away, and puts `added` in."""

    name: str
    removed: int
    added: int


EDITS = (Edit("add", 0, 1), Edit("remove", 1, 0), Edit("change", 1, 1))


def _first(holds: Callable[[int], object], low: int, high: int) -> int:
    """Bisect for a number in [low, high] that holds, given that `high` does. It is the least, if all above it hold."""
    step = 1
    while low < high:
        middle = min(low + step - 1, (low + high) // 2)  # the answer is usually at the lower end
        if holds(middle):
            high = middle
        else:
            low, step = middle + 1, 2 * step
    return high


class _MarginSearch:
    def __init__(self, contest: Contest, ballots: Ballots, support: Array, winner: int) -> None:
        self._rules, self._ballots, self.winner, self.size = contest.rules, ballots, winner, contest.size
        self._support = support.astype(np.int64)
        self._margins = as_links(self._support - self._support.T)
        self._outward = maxmin_from(self._margins, winner, False).astype(np.int64)
        self._inward = maxmin_from(self._margins, winner, True).astype(np.int64)
        lead = self._outward - self._inward
        self._rivals = [rival for rival in np.argsort(lead, kind="stable").tolist() if rival != winner]
        self._lead = int(lead[self._rivals[0]])

    def _levels(self, gain: int, loss: int) -> tuple[Array, Array]:
        """Return each link at its worst and at its best, on one scale, with 0 for what is no defeat."""
        more, less = self._support + gain, np.maximum(self._support - loss, 0)
        won, lost = np.stack([less, more]), np.stack([more.T, less.T])
        levels = np.zeros(won.shape, np.int64)
        levels[won > lost] = defeat_levels(won[won > lost], lost[won > lost], self._rules.strength)
        return levels[0], levels[1]

    def _may_fall(self, edit: Edit, times: int) -> bool:
        worst, best = self._levels(edit.added * times, edit.removed * times)
        is_safe = maxmin_from(worst, self.winner, False) > maxmin_from(transposed(best), self.winner, False)
        return bool(np.count_nonzero(is_safe) < len(is_safe) - 1)

    def at_least(self, edit: Edit) -> int:
        if self._rules.strength == "margin":  # a ballot moves the paths out and back by 1 each, or by 2 if changed
            return -(-self._lead // (2 * (edit.added + edit.removed)))
        return _first(lambda times: self._may_fall(edit, times), 1, self.size)

    def _places(self, entrant: int) -> Array:
        """Return an entrant's place on each ballot, or NaN where it is not compared."""
        ballots = self._ballots
        place = np.full(len(ballots.count), len(self._support) + 1.0 if self._rules.unranked == "last" else np.nan)
        marks = np.flatnonzero(ballots.entrant == entrant)
        rank = ballots.rank[marks]
        place[ballots.start.searchsorted(marks, "right") - 1] = np.where(rank == NO_OPINION, np.nan, rank)
        return place

    def _removal_orders(self, path: list[int]) -> Iterator[Array]:
        """Yield orders of the ballots, with those first that most favour the winner over the start of a path to it."""
        places = np.array([self._places(entrant) for entrant in path])
        gap = np.nan_to_num(places[0] - places[-1])
        against_path = np.nan_to_num(np.sign(places[:-1] - places[1:])).sum(axis=0)
        winners_place = np.nan_to_num(places[-1], nan=np.inf)
        yield np.lexsort((-gap, winners_place, -against_path, -np.sign(gap)))
        yield np.lexsort((winners_place, -gap, -np.sign(gap)))

    def _added_ballots(self, path: list[int]) -> Iterator[Array]:
        """Yield the support of ballots that start with a path, and end with the winner that it leads to."""
        others = [entrant for entrant in np.argsort(self._outward, kind="stable").tolist() if entrant not in path]
        for order in ([*path[:-1], *others, self.winner], [path[0], *others[::-1], *path[1:]]):
            place = np.argsort(order)
            yield (place[:, None] < place).astype(np.int64)

    def _without(self, order: Array, times: int) -> Array:
        count, removed = self._ballots.count[order], np.zeros(len(order), np.int64)
        removed[order] = np.clip(times - (count.cumsum() - count), 0, count)
        chosen = np.flatnonzero(removed)
        taken = count_ballots(self._ballots.take(chosen), removed[chosen], len(self._support), self._rules.unranked)
        support: Array = self._support - taken
        return support

    def _challengers(self, order: Array | None, ballot: Array | None, times: int) -> list[int]:
        """Recount after so many edits, and return the winners but for the present one."""
        support = self._support if order is None else self._without(order, times)
        if ballot is not None:
            support = support + times * ballot
        winners = np.flatnonzero(winner_flags(link_strengths(support, self._rules.strength), antisymmetric=True))
        return [winner for winner in winners.tolist() if winner != self.winner]

    def at_most(self, edit: Edit, at_least: int) -> tuple[int, int]:
        """Return a number of edits that works, and the rival who then wins or ties."""
        best, challenger = self.size + 1, self._rivals[0]  # as many edits as ballots always work
        for rival in self._rivals[:_MOST_RIVALS]:
            path = shortest_path(self._margins, rival, self.winner, self._inward[rival]).tolist()
            orders: Iterable[Array | None] = self._removal_orders(path) if edit.removed else [None]
            ballots: Iterable[Array | None] = self._added_ballots(path) if edit.added else [None]
            for order, ballot in itertools.product(orders, ballots):
                recount = functools.partial(self._challengers, order, ballot)
                if best > at_least and recount(best - 1):
                    best = _first(recount, at_least, best - 1)
                    winners = recount(best)
                    challenger = rival if rival in winners else winners[0]
            if best == at_least:
                break
        return best, challenger


def _objection(contest: Contest) -> str | None:
    ballots = contest.record
    if not isinstance(ballots, Ballots):
        return "it counts ballots, and there are none"
    if (ballots.weight != 1).any():
        return "its bounds do not hold for weighted ballots"
    if contest.rules.default_option:
        return "its bounds do not hold with a default option, a quorum or a supermajority"
    if len(contest.entrants) == 1:
        return "the winner is unopposed"
    return f"it is limited to {MOST_ENTRANTS:,} entrants" if len(contest.entrants) > MOST_ENTRANTS else None


def victory_margins(contest: Contest, tally: Tally) -> AnalysisResult:
    """Return the rows of `victory_margins`."""
    if objection := _objection(contest):
        return skipped(f"the margin of victory was skipped: {objection}")
    names = {"edit": np.array([edit.name for edit in EDITS])}
    winners = np.flatnonzero(winner_flags(link_strengths(tally.support, contest.rules.strength), antisymmetric=True))
    if len(winners) > 1:
        bounds = dict.fromkeys(["at_least", "at_most"], np.zeros(len(EDITS), np.int64))
        remark = "the margin of victory is 0: the winners tie"
        return AnalysisResult(winners[[1] * len(EDITS)], names | bounds, (remark,), entrant_column="rival")
    election = _MarginSearch(contest, cast(Ballots, contest.record), tally.support, int(winners[0]))
    at_least = [election.at_least(edit) for edit in EDITS]
    at_most, rivals = zip(*map(election.at_most, EDITS, at_least), strict=True)
    bounds = {"at_least": np.array(at_least), "at_most": np.array(at_most)}
    return AnalysisResult(np.array(rivals), names | bounds, entrant_column="rival")
