"""Why one entrant is ahead of another: the strongest path each way."""

import bisect
import datetime
import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, overload

import numpy as np

from ..core.contest import DECISIONS, RESULTS, Contest, Games
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..core.option_parsers import COMMON_OPPONENTS
from ..core.registry import has_totals
from ..core.text import figure
from ..ranking.graph import build_graph, submatrix
from ..schulze.components import links_above, strong_components
from ..schulze.paths import strongest_routes
from ..schulze.strength import strength_values
from ..tally import Tally
from .expectations import Expectation, Expectations
from .explanation_text import explanation_text
from .team_votes import CommonOpponents, TeamVotes

_LONGEST_TUPLE = 100_000  # the most games that repeats are written out to


@dataclass(frozen=True)
class Game:
    """One of the games behind a link, with the fields of the `games` table."""

    date: datetime.date | None
    home: str
    away: str
    home_score: float | None
    away_score: float | None
    result: str
    decided_by: str = DECISIONS[0]

    def __str__(self) -> str:
        if self.home_score is None or self.away_score is None:
            score = {"home": "beat", "draw": "drew with", "away": "lost to"}[self.result]
        else:
            score = f"{figure(self.home_score)}–{figure(self.away_score)}"
        if self.decided_by == "double-forfeit":
            score = "against"
        how = "" if self.decided_by == DECISIONS[0] else f" ({self.decided_by.replace('-', ' ')})"
        return f"{self.date or ''} {self.home} {score} {self.away}{how}".lstrip()


@dataclass(frozen=True)
class RepeatedGames(Sequence[Game]):
    """Reads like a tuple of games, but holds a run of equal ones once. Run i ends before index `ends[i]`."""

    runs: tuple[Game, ...]
    ends: tuple[int, ...]

    def __len__(self) -> int:
        return self.ends[-1]

    @overload
    def __getitem__(self, index: int) -> Game: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Game, ...]: ...

    def __getitem__(self, index: int | slice) -> Game | tuple[Game, ...]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return tuple(self[each] for each in chosen)
        return self.runs[bisect.bisect_right(self.ends, chosen)]

    def __iter__(self) -> Iterator[Game]:
        for game, (start, end) in zip(self.runs, itertools.pairwise((0, *self.ends)), strict=True):
            yield from itertools.repeat(game, end - start)


@dataclass(frozen=True)
class Link:
    """One head-to-head defeat on a path. `weakest` marks those that set the path's strength."""

    winner: str
    loser: str
    support: float
    opposition: float
    strength: float
    weakest: bool
    games: Sequence[Game]
    common_opponents: CommonOpponents | None = None  # under that way to score
    expectation: Expectation | None = None  # under `expected`


@dataclass(frozen=True)
class Explanation:
    """`path` lists the entrants from `entrant` to `opponent`, and is empty if no chain of defeats leads there.

    `dropped` says why options left the count, and `seats` why entrants have a seat or not. Under `expected`,
    `direct` is the two's own defeat, if neither path shows it.
    """

    contest_id: str
    entrant: str
    opponent: str
    path: list[str]
    reverse_path: list[str]
    links: list[Link]
    reverse_links: list[Link]
    dropped: dict[str, str]
    conclusion: str
    seats: dict[str, str] = field(default_factory=dict)
    direct: Link | None = None

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Read in a notebook as on the command line."""
        printer.text(explanation_text(self, with_dropped=True))


class Figures(NamedTuple):
    """A defeat as users see it."""

    support: float
    opposition: float
    strength: float


class Paths:
    """Finds and words the strongest paths between some entrants of one contest. Entrants go by index."""

    def __init__(self, contest: Contest, tally: Tally, shown: list[int]) -> None:
        self.contest, self._tally, self.graph = contest, tally, build_graph(contest, tally)
        _, self.component = strong_components(links_above(self.graph.links, 0))
        levels, steps, start = self._routes(shown)
        pairs = list(itertools.product(shown, repeat=2))
        self.level = dict(zip(pairs, itertools.chain(*levels), strict=True))
        # The strongest path, and of those the shortest. It is empty where no chain of defeats leads.
        self.path = {pair: steps[a:b] for pair, (a, b) in zip(pairs, itertools.pairwise(start), strict=True)}
        links = list({link for path in self.path.values() for link in itertools.pairwise(path)})
        winner, loser = np.array(links, np.int64).reshape(-1, 2).T
        self.link_level = dict(zip(links, self.graph.links[winner, loser].tolist(), strict=True))
        self.figures = dict(zip(links, self._figures(winner, loser), strict=True))

    def _routes(self, shown: list[int]) -> tuple[list[list[int]], list[int], list[int]]:
        """Defeats never lead to a higher component, so a path stays between the components of its two ends."""
        links, own = self.graph.links, self.component[shown]
        between = np.flatnonzero((own.min() <= self.component) & (self.component <= own.max()))
        if len(between) < len(links):
            links = submatrix(links, between)
        levels, steps, start = strongest_routes(links, between.searchsorted(shown))
        return levels.tolist(), between[steps].tolist(), start.tolist()

    def _figures(self, winner: Array, loser: Array) -> Iterator[Figures]:
        won, lost = self._tally.support[winner, loser], self._tally.support[loser, winner]
        support, opposition, margin = (exact.to_floats(units, self._tally.scale) for units in (won, lost, won - lost))
        measure = self.contest.rules.strength
        strength = margin if measure == "margin" else strength_values(support, opposition, measure)
        return map(Figures, support.tolist(), opposition.tolist(), strength.tolist())

    def figures_of(self, winner: int, loser: int) -> Figures:
        """Return any defeat's figures, whether a path runs through it or not."""
        return next(self._figures(np.array([winner]), np.array([loser])))

    def games(self, one: int, other: int) -> Sequence[Game]:
        """Return the games between two teams, oldest first."""
        games, names = self.contest.record, self.contest.entrants
        if not isinstance(games, Games) or has_totals(self.contest.layout):
            return ()
        met = np.flatnonzero(
            ((games.home == one) & (games.away == other)) | ((games.home == other) & (games.away == one))
        )
        met = met[np.argsort(games.date[met], kind="stable")]

        def score(side: Array, game: int) -> float | None:
            return None if np.isnan(side[game]) else float(side[game])

        runs = tuple(
            Game(
                games.date[g].item(),
                names[games.home[g]],
                names[games.away[g]],
                score(games.home_score, g),
                score(games.away_score, g),
                RESULTS[games.result[g] + 1],
                DECISIONS[games.decided[g]],
            )
            for g in met.tolist()
        )
        count = games.count[met]
        if count.sum() == len(runs):
            return runs
        repeated = RepeatedGames(runs, tuple(count.cumsum().tolist()))
        return tuple(repeated) if len(repeated) <= _LONGEST_TUPLE else repeated

    @functools.cached_property
    def _votes(self) -> TeamVotes:
        return TeamVotes(self.contest)

    def opponents(self, one: int, other: int) -> CommonOpponents | None:
        """Return how two teams fared against their common opponents, if the season goes by that."""
        return self._votes.compare(one, other) if self.contest.rules.score == COMMON_OPPONENTS else None

    @functools.cached_property
    def _expectations(self) -> Expectations | None:
        return self._tally.ratings and Expectations(self.contest, self._tally, self._tally.ratings)

    def expectation(self, winner: int, loser: int) -> Expectation | None:
        """Return what is expected of a defeat, if the season goes by that."""
        return self._expectations.of(winner, loser) if self._expectations else None

    def _links(self, path: list[int]) -> list[Link]:
        names, levels = self.contest.entrants, [self.link_level[step] for step in itertools.pairwise(path)]
        return [
            Link(
                names[a],
                names[b],
                *self.figures[a, b],
                level == min(levels),
                self.games(a, b),
                self.opponents(a, b),
                self.expectation(a, b),
            )
            for (a, b), level in zip(itertools.pairwise(path), levels, strict=True)
        ]

    def _direct(self, one: int, other: int) -> Link | None:
        pair = (one, other) if self.graph.links[one, other] > 0 else (other, one)
        if self.graph.links[pair] <= 0 or self.path[pair] == list(pair) or not (expectation := self.expectation(*pair)):
            return None
        figures = self.figures_of(*pair)
        return Link(expectation.winner, expectation.loser, *figures, False, self.games(*pair), None, expectation)

    def _weakest(self, source: int, target: int) -> str:
        step = min(itertools.pairwise(self.path[source, target]), key=self.link_level.__getitem__)
        support, opposition, strength = self.figures[step]
        is_margin = self.contest.rules.strength == "margin"
        return f"a margin of {figure(strength)}" if is_margin else f"{figure(support)} to {figure(opposition)}"

    def conclusion(self, one: int, other: int) -> str:
        """Say in one sentence who beats whom, and why."""
        names, dropped = self.contest.entrants, self.graph.dropped
        if out := [option for option in (one, other) if option in dropped]:
            return "; ".join(f"{names[option]} was dropped, as {dropped[option]}" for option in out) + "."
        there, back = self.level[one, other], self.level[other, one]
        if there < back:
            return self.conclusion(other, one)
        a, b = names[one], names[other]
        if not there:
            return f"Neither {a} nor {b} beats the other: no chain of defeats leads either way."
        if there == back:
            return f"Neither {a} nor {b} beats the other: the weakest link each way is {self._weakest(one, other)}."
        start = f"{a} beats {b}"
        if self.graph.links[one, other] > 0 and (expectation := self.expectation(one, other)):
            if not back:
                return f"{expectation}, and so is ahead."
            start = f"{expectation}, and is ahead"
        elif self.graph.links[other, one] > 0 and (expectation := self.expectation(other, one)):
            start = f"{expectation}, yet {a} is ahead"
        reply = f"on the path back it is only {self._weakest(other, one)}" if back else "no chain of defeats leads back"
        return f"{start}: the weakest link on its path is {self._weakest(one, other)}, and {reply}."

    def explain(self, one: int, other: int) -> Explanation:
        names = self.contest.entrants
        there, back = self.path[one, other], self.path[other, one]
        return Explanation(
            self.contest.id,
            names[one],
            names[other],
            [names[i] for i in there],
            [names[i] for i in back],
            self._links(there),
            self._links(back),
            {names[option]: reason for option, reason in self.graph.dropped.items()},
            self.conclusion(one, other),
            direct=self._direct(one, other),
        )
