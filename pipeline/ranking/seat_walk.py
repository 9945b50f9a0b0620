"""Fill seats by walking down an order, past those who have withdrawn or whose group is full."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal, NamedTuple, cast

from ..core.contest import Contest
from ..core.schema import BY_TIE_BREAK
from ..core.text import counted, listed

Status = Literal["elected", "tied", "passed-over", "unelected"]

_MOST_NAMED = 6


class Verdict(NamedTuple):
    status: Status
    reason: str


Verdicts = dict[int, Verdict]  # by entrant, with the elected in the order of their seats


def ordinal(number: int) -> str:
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


class Walk:
    """Takes tiers of level entrants, the best first, until it `is_done`."""

    def __init__(self, contest: Contest, dropped: dict[int, str], order_name: str) -> None:
        rules = contest.rules
        self._names, self._order_name, self._seats = contest.entrants, order_name, cast(int, rules.seats)
        self._groups, self._limit = cast(dict[str, str], rules.groups or {}), rules.group_limit or 0
        self._withdrawn, self._cutoffs = set(rules.withdrawn or ()), {rules.cutoff, rules.default_option} - {None}
        self._held = Counter(rules.sitting or {})
        self._left, self._place, self._stopped_at = self._seats, 1, ""
        self.verdicts: Verdicts = {
            option: Verdict("unelected", f"Dropped, as {why}.") for option, why in dropped.items()
        }

    @property
    def is_done(self) -> bool:
        return not self._left or bool(self._stopped_at)

    def _room(self, group: str) -> int:
        return max(0, self._limit - self._held[group])

    def _open_to(self, tier: list[int], standing: str) -> dict[str | None, list[int]]:
        """Pass over those of a tier who cannot be seated, and return the others by their groups."""
        by_group: dict[str | None, list[int]] = {}
        for entrant in tier:
            group = self._groups.get(self._names[entrant])
            if self._names[entrant] in self._withdrawn:
                self.verdicts[entrant] = Verdict("passed-over", f"{standing}, but withdrew.")
            elif group is not None and not self._room(group):
                held = f"{group} already holds {counted(self._held[group], 'seat')}, and the limit is {self._limit:,}"
                self.verdicts[entrant] = Verdict("passed-over", f"{standing}, but {held}.")
            else:
                by_group.setdefault(group, []).append(entrant)
        return by_group

    def _tie(self, entrants: list[int], standing: str, prize: str) -> None:
        for entrant in entrants:
            few = [self._names[other] for other in entrants[:_MOST_NAMED] if other != entrant]
            others = listed(few) if len(entrants) <= _MOST_NAMED else f"{len(entrants) - 1:,} others"
            self.verdicts[entrant] = Verdict("tied", f"{standing}, and level with {others} for {prize}.")

    def take(self, tier: list[int]) -> None:
        standing = f"{'Joint ' if len(tier) > 1 else ''}{ordinal(self._place)} in {self._order_name}"
        self._place += len(tier)
        if cutoffs := [self._names[entrant] for entrant in tier if self._names[entrant] in self._cutoffs]:
            self._stopped_at = cutoffs[0]
            return
        by_group = self._open_to(tier, standing)
        room = {
            group: len(own) if group is None else min(len(own), self._room(group)) for group, own in by_group.items()
        }
        if sum(room.values()) > self._left:
            prize = "the last seat" if self._left == 1 else f"the last {self._left:,} seats"
            self._tie(sorted(entrant for own in by_group.values() for entrant in own), standing, prize)
            self._left = 0
            return
        elected = []
        for group, own in by_group.items():
            if len(own) > room[group]:
                self._tie(own, standing, f"the {counted(room[group], 'seat')} that {group} may still take")
            else:
                elected += own
            if group is not None:
                self._held[group] += room[group]
        for entrant in sorted(elected):
            self.verdicts[entrant] = Verdict("elected", f"{standing}.")
        self._left -= sum(room.values())

    def finish(self) -> Verdicts:
        """Return a verdict on everyone."""
        for entrant, name in enumerate(self._names):
            if name in self._cutoffs:
                verdict = Verdict("unelected", "Only those above this option can be seated.")
            elif self._stopped_at:
                verdict = Verdict("unelected", f"Not above {self._stopped_at} in {self._order_name}.")
            else:
                verdict = Verdict("unelected", f"Below the last seat in {self._order_name}.")
            if name in self._withdrawn:
                verdict = Verdict("passed-over", "Withdrew.")
            self.verdicts.setdefault(entrant, verdict)
        return self.verdicts


def walk_down(contest: Contest, dropped: dict[int, str], order_name: str, tiers: Iterable[list[int]]) -> Walk:
    """Walk as far as there are seats, or tiers."""
    walk = Walk(contest, dropped, order_name)
    for tier in tiers:
        if walk.is_done:
            break
        walk.take(tier)
    return walk


def with_tie_break(level: Verdicts, broken: Verdicts, how: str) -> Verdicts:
    """Return the verdicts after a tie-break, with a word on each that it settled."""
    verdicts = {}
    for entrant, verdict in broken.items():
        before = level[entrant]
        if before.status == "tied" and verdict.status != "tied":
            verdict = verdict._replace(reason=f"{verdict.reason} {BY_TIE_BREAK}, {how}, decided.")
        elif before.status == "passed-over":  # in any order
            verdict = before
        verdicts[entrant] = verdict
    return verdicts
