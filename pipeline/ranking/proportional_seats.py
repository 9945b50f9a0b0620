"""Fill an election's seats by Schulze STV, or from the proportional ranking."""

import functools
from typing import cast

import numpy as np

from ..core.contest import NO_OPINION, Ballots, Contest, ballot_of_marks
from ..core.numeric.arrays import Array
from ..core.text import figure
from ..core.ticker import Ticker
from ..schulze.count_sizes import place_excess
from ..schulze.paths import maxmin_from
from ..schulze.proportional import Committees, next_place, unbeaten_committees, undominated
from ..schulze.strength import link_strengths
from ..schulze.supports import ExactSupports, Profile
from ..tally import Tally
from ..tally.elections import ballot_mass
from .seat_walk import Verdict, Verdicts, Walk, walk_down

_MOST_BRANCHES = 300  # further places that are counted to follow the ties of a proportional ranking
_MOST_BRANCH_WORK = 2**26  # sets of candidates in them
_IN_DOUBT = Verdict("tied", "Has a seat or not, depending on how a tie in the proportional ranking is broken.")


class OutOfReachError(Exception):
    """A count would pass a limit. The text says which."""


def _standing(contest: Contest, kept: Array) -> Array:
    """Return the candidates. Dropped options are none, nor is the default option, which all others have defeated."""
    return np.flatnonzero(kept & (np.array(contest.entrants, object) != contest.rules.default_option))


def _profile(ballots: Ballots, m: int, standing: Array) -> Profile:
    """Return the ballots that count for something. The unranked and `No opinion` tie for last."""
    place = np.full((m, len(ballots.count)), m + 1, np.int16)
    place[ballots.entrant, ballot_of_marks(ballots.start)] = np.where(
        ballots.rank == NO_OPINION, np.int16(m + 1), ballots.rank
    )
    mass, _ = ballot_mass(ballots)
    counts = mass > 0
    return Profile(place[standing][:, counts], mass[counts])


class StvCount:
    """The committees that can win."""

    def __init__(self, contest: Contest, tally: Tally, kept: Array, dropped: dict[int, str]) -> None:
        self._contest, self._dropped, ballots = contest, dropped, cast(Ballots, contest.record)
        self._standing = _standing(contest, kept)
        self._votes = float(ballots.count @ ballots.weight)
        self._count: Committees | None = None
        seats = cast(int, contest.rules.seats)
        if seats >= len(self._standing):
            return
        profile = _profile(ballots, len(contest.entrants), self._standing)
        self._count = unbeaten_committees(profile, seats, Ticker(f"Schulze STV for {contest.name}"))
        self._can_win = self._count.unbeaten
        if len(self._can_win) > 1:
            self._can_win = self._can_win[undominated(self._flags(self._can_win), self._beats(tally, kept))]

    def _flags(self, committees: Array) -> Array:
        """Flag the members at [committee, entrant]."""
        members = self._standing[cast(Committees, self._count).graph.members[committees]]
        flags = np.zeros((len(committees), len(self._contest.entrants)), np.bool_)
        np.put_along_axis(flags, members, True, axis=1)
        return flags

    def _beats(self, tally: Tally, kept: Array) -> Array:
        """Return the single-winner relation by winning votes, among those who are in some committees but not all."""
        flags = self._flags(self._can_win)
        links = link_strengths(tally.support, "winning-votes")
        links[~kept] = links[:, ~kept] = 0
        in_doubt = np.flatnonzero(flags.any(axis=0) & ~flags.all(axis=0))
        paths = np.array([maxmin_from(links, entrant, False)[in_doubt] for entrant in in_doubt.tolist()])
        beats = np.zeros(links.shape, np.bool_)
        beats[np.ix_(in_doubt, in_doubt)] = paths > paths.T
        return beats

    def _votes_text(self, share: float) -> str:
        return figure(round(share * self._votes, 2))

    def _reasons_for_one(self, committee: int) -> dict[int, str]:
        """Give each candidate the figures of the exchange that comes closest."""
        graph, names = cast(Committees, self._count).graph, self._contest.entrants
        (head,), (strength,) = graph.links(np.array([committee]))
        entering, leaving = graph.exchanges(np.full(len(head), committee), head)
        reasons: dict[int, str] = {}
        for link in np.argsort(strength, kind="stable").tolist():
            outsider, member = (int(self._standing[each[link]]) for each in (entering, leaving))
            if member in reasons and outsider in reasons:
                continue
            own, other = graph.support[committee, entering[link]], graph.support[head[link], leaving[link]]
            exchange = (
                f"which has {self._votes_text(own)} votes for each member against {names[outsider]}. "
                f"With {names[outsider]} in place of {names[member]}, "
                f"it would have {self._votes_text(other)} against {names[member]}."
            )
            if own < other:
                exchange += " A stronger path answers that."
            reasons.setdefault(member, f"In the winning committee, {exchange}")
            reasons.setdefault(outsider, f"Not in the winning committee, {exchange}")
        return reasons

    def verdicts(self, position: Array, *, breaks_ties: bool) -> Verdicts:
        """Seat the members in the order of `position`, which may also choose among the committees."""
        order = np.argsort(position, kind="stable")
        standing = order[np.isin(order, self._standing)].tolist()
        walk = Walk(self._contest, self._dropped, "the ranking")
        if self._count is None:
            walk.verdicts |= dict.fromkeys(standing, Verdict("elected", "There are no more candidates than seats."))
            return walk.finish()
        flags, can_win = self._flags(self._can_win), self._can_win
        for entrant in standing if breaks_ties else ():
            if flags[:, entrant].any():
                flags, can_win = flags[flags[:, entrant]], can_win[flags[:, entrant]]
        reasons = self._reasons_for_one(int(can_win[0])) if len(can_win) == 1 else {}
        in_unbeaten, n = self._flags(self._count.unbeaten).sum(axis=0), len(can_win)
        for entrant, times in zip(standing, flags.sum(axis=0)[standing].tolist(), strict=True):
            if times == n:
                verdict = Verdict("elected", reasons.get(entrant, f"In all {n:,} committees that tie."))
            elif times:
                verdict = Verdict("tied", f"In {times:,} of the {n:,} committees that tie.")
            elif in_unbeaten[entrant] and len(self._can_win) == n:
                verdict = Verdict("unelected", "In a committee that ties, but the single-winner count prefers another.")
            else:
                verdict = Verdict("unelected", reasons.get(entrant, f"In none of the {n:,} committees that tie."))
            walk.verdicts[entrant] = verdict
        return walk.finish()


class ProportionalRanking:
    """Counts the places as they are needed. A tie that nothing breaks is followed in each way."""

    def __init__(self, contest: Contest, kept: Array, dropped: dict[int, str]) -> None:
        self._contest, self._dropped, self._standing = contest, dropped, _standing(contest, kept)
        self._profile = _profile(cast(Ballots, contest.record), len(contest.entrants), self._standing)
        self._exact, self._ticker = ExactSupports(self._profile), Ticker(f"The proportional ranking of {contest.name}")
        self._winners = functools.cache(self._count_place)
        self.is_cut_short = False
        self.in_open_ties: set[int] = set()  # who were level for a place, in the last call of `verdicts`

    def _count_place(self, placed: frozenset[int]) -> Array:
        if reason := place_excess(len(self._standing), len(placed)):
            raise OutOfReachError(reason)
        all_work = 2 ** max(cast(int, self._contest.rules.seats), len(placed) + 1)

        def progress(done: int, total: int) -> None:
            self._ticker(2 ** len(placed) * (total + done), all_work * total)  # each place costs as much as all before

        numbers = np.searchsorted(self._standing, sorted(placed)).tolist()
        winners: Array = self._standing[next_place(self._profile, numbers, self._exact, progress)]
        return winners

    def _walk(self, placed: tuple[int, ...]) -> Walk:
        return walk_down(self._contest, self._dropped, "the proportional ranking", ([entrant] for entrant in placed))

    def _outcomes(self, position: Array) -> tuple[list[Verdicts], tuple[int, ...]]:
        """Return the verdicts of each way to order the ties, and the places before the first tie."""
        outcomes: list[Verdicts] = []
        pending: list[tuple[int, ...]] = [()]
        certain: tuple[int, ...] | None = None
        seen, work = set(), 0
        while pending:
            placed = pending.pop()
            walk = self._walk(placed)
            state = frozenset((entrant, verdict.status) for entrant, verdict in walk.verdicts.items())
            if walk.is_done or len(placed) == len(self._standing):
                outcomes.append(walk.finish())
            elif state not in seen:
                seen.add(state)
                work += 2 ** len(placed) * (len(self._standing) - len(placed)) ** 2 if outcomes else 0
                if outcomes and (len(seen) > _MOST_BRANCHES + len(placed) or work > _MOST_BRANCH_WORK):
                    return [], certain or ()
                winners = self._winners(frozenset(placed))
                best = winners[position[winners] == position[winners].min()].tolist()
                if len(best) > 1:
                    self.in_open_ties.update(best)
                    certain = placed if certain is None else certain
                pending += [(*placed, entrant) for entrant in reversed(best)]
        return outcomes, certain or ()

    def _open_after(self, certain: tuple[int, ...]) -> Verdicts:
        """Leave everyone tied who comes after the places that are certain, and could be seated at all."""
        rules, walk = self._contest.rules, self._walk(certain)
        never = {*(rules.withdrawn or ()), rules.cutoff, rules.default_option}
        for entrant in self._standing.tolist():
            if self._contest.entrants[entrant] not in never:
                walk.verdicts.setdefault(entrant, _IN_DOUBT)
        return walk.finish()

    def verdicts(self, position: Array) -> Verdicts:
        """Whoever is seated however the ties go is elected, and whoever is in some ways only is tied."""
        self.in_open_ties = set()
        outcomes, certain = self._outcomes(position)
        self.is_cut_short = not outcomes
        if not outcomes:
            return self._open_after(certain)
        merged = {}
        for entrant, first in outcomes[0].items():
            own = {verdicts[entrant] for verdicts in outcomes}
            are_elected = {verdict.status == "elected" for verdict in own}
            if len(are_elected) > 1:
                merged[entrant] = _IN_DOUBT
            elif len(own) > 1:
                merged[entrant] = first._replace(reason=f"{first.reason} Ties change the place, but not this result.")
            else:
                merged[entrant] = first
        return merged
