"""Add, remove or change an election's ballots: the most that this can do to a path, and promising edits."""

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, cast

import numpy as np

from ..core.contest import NO_OPINION, Ballots, Contest
from ..core.numeric.arrays import Array
from ..schulze.matrix import as_links, transposed
from ..schulze.paths import maxmin_from, shortest_path
from ..schulze.strength import defeat_levels
from ..tally.kernels import count_ballots
from .findings import MOST_ENTRANTS

MOST_RIVALS = 8  # that are tried, the closest first


class Attempt(NamedTuple):
    """One way to edit the ballots so that a rival overtakes a leader."""

    leader: int
    rival: int
    support_after: Callable[[int], Array]  # so many edits


class Edit(NamedTuple):
    """One edited ballot takes `removed` ballots away, and puts `added` in."""

    name: str
    removed: int
    added: int


EDITS = (Edit("add", 0, 1), Edit("remove", 1, 0), Edit("change", 1, 1))


def first_that(holds: Callable[[int], object], low: int, high: int) -> int:
    """Bisect for a number in [low, high] that holds, given that `high` does. It is the least, if all above it hold."""
    step = 1
    while low < high:
        middle = min(low + step - 1, (low + high) // 2)  # the answer is usually at the lower end
        if holds(middle):
            high = middle
        else:
            low, step = middle + 1, 2 * step
    return high


def objection_to_margins(contest: Contest) -> str | None:
    """Say why a contest's margins cannot be bounded, if so."""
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


class Lead:
    """One entrant's paths to and from all others, and the edits that would weaken its lead."""

    def __init__(self, contest: Contest, support: Array, leader: int) -> None:
        self._rules, self._ballots, self.leader = contest.rules, cast(Ballots, contest.record), leader
        self._support = support.astype(np.int64, copy=False)
        self._margins = as_links(self._support - self._support.T)
        self._outward = maxmin_from(self._margins, leader, False).astype(np.int64)
        self._inward = maxmin_from(self._margins, leader, True).astype(np.int64)
        self.over = self._outward - self._inward  # each other entrant, by margins

    def _levels(self, gain: int, loss: int) -> tuple[Array, Array]:
        """Return each link at its worst and at its best, on one scale, with 0 for what is no defeat."""
        more, less = self._support + gain, np.maximum(self._support - loss, 0)
        won, lost = np.stack([less, more]), np.stack([more.T, less.T])
        levels = np.zeros(won.shape, np.int64)
        levels[won > lost] = defeat_levels(won[won > lost], lost[won > lost], self._rules.strength)
        return levels[0], levels[1]

    def surely_beaten(self, edit: Edit, times: int) -> Array:
        """Flag those whom the leader still beats after any so many edits."""
        if self._rules.strength == "margin":  # a ballot moves the paths out and back by 1 each, or by 2 if changed
            flags: Array = self.over > 2 * (edit.added + edit.removed) * times
        else:
            worst, best = self._levels(edit.added * times, edit.removed * times)
            flags = maxmin_from(worst, self.leader, False) > maxmin_from(transposed(best), self.leader, False)
        flags[self.leader] = False
        return flags

    def _places(self, entrant: int) -> Array:
        """Return an entrant's place on each ballot, or NaN where it is not compared."""
        ballots = self._ballots
        place = np.full(len(ballots.count), len(self._support) + 1.0 if self._rules.unranked == "last" else np.nan)
        marks = np.flatnonzero(ballots.entrant == entrant)
        rank = ballots.rank[marks]
        place[ballots.start.searchsorted(marks, "right") - 1] = np.where(rank == NO_OPINION, np.nan, rank)
        return place

    def _removal_orders(self, path: list[int]) -> Iterator[Array]:
        """Yield orders of the ballots, with those first that most favour the leader over the start of a path to it."""
        places = np.array([self._places(entrant) for entrant in path])
        gap = np.nan_to_num(places[0] - places[-1])
        against_path = np.nan_to_num(np.sign(places[:-1] - places[1:])).sum(axis=0)
        leaders_place = np.nan_to_num(places[-1], nan=np.inf)
        yield np.lexsort((-gap, leaders_place, -against_path, -np.sign(gap)))
        yield np.lexsort((leaders_place, -gap, -np.sign(gap)))

    def _added_ballots(self, path: list[int]) -> Iterator[Array]:
        """Yield the support of ballots that start with a path, and end with the leader that it leads to."""
        others = [entrant for entrant in np.argsort(self._outward, kind="stable").tolist() if entrant not in path]
        for order in ([*path[:-1], *others, self.leader], [path[0], *others[::-1], *path[1:]]):
            place = np.argsort(order)
            yield (place[:, None] < place).astype(np.int64)

    def _without(self, order: Array, times: int) -> Array:
        count, removed = self._ballots.count[order], np.zeros(len(order), np.int64)
        removed[order] = np.clip(times - (count.cumsum() - count), 0, count)
        chosen = np.flatnonzero(removed)
        taken = count_ballots(self._ballots.take(chosen), removed[chosen], len(self._support), self._rules.unranked)
        support: Array = self._support - taken
        return support

    def _edited(self, order: Array | None, ballot: Array | None, times: int) -> Array:
        support = self._support if order is None else self._without(order, times)
        return support if ballot is None else support + times * ballot

    def attempts(self, edit: Edit, rival: int) -> Iterator[Attempt]:
        """Yield a few ways to edit the ballots in favour of a rival."""
        path = shortest_path(self._margins, rival, self.leader, self._inward[rival]).tolist()
        orders: Iterable[Array | None] = self._removal_orders(path) if edit.removed else [None]
        ballots: Iterable[Array | None] = self._added_ballots(path) if edit.added else [None]
        for order, ballot in itertools.product(orders, ballots):
            yield Attempt(self.leader, rival, functools.partial(self._edited, order, ballot))


def fewest_edits(
    attempts: Iterable[Attempt], works: Callable[[Array], object], at_least: int, enough: int
) -> tuple[int, Attempt]:
    """Return the fewest edits after which the support `works`, and the attempt that showed it.

    `enough` edits must work in the first attempt.
    """

    def works_after(attempt: Attempt, times: int) -> object:
        return works(attempt.support_after(times))

    others = iter(attempts)
    best = next(others)
    fewest = first_that(functools.partial(works_after, best), at_least, enough)
    while fewest > at_least and (attempt := next(others, None)):
        if works_after(attempt, fewest - 1):
            fewest, best = first_that(functools.partial(works_after, attempt), at_least, fewest - 1), attempt
    return fewest, best
