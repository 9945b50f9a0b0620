"""A contest's graph of defeats under its rules."""

from typing import NamedTuple

import numpy as np

from ..core.contest import Contest
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..schulze.order import full_ranks
from ..schulze.strength import link_strengths, strength_values
from ..tally import Tally
from .eligibility import dropped_options, short_of_games


class Graph(NamedTuple):
    """`links[i, j]` is positive where i defeats j. A dropped option has no links."""

    links: Array
    dropped: dict[int, str]

    @property
    def kept(self) -> Array:
        """Flag the entrants who stay in the count."""
        kept = np.ones(len(self.links), np.bool_)
        kept[list(self.dropped)] = False
        return kept

    def among_kept(self) -> Array:
        """Return the links without the dropped options' rows and columns."""
        return submatrix(self.links, self.kept) if self.dropped else self.links

    def widen(self, values: Array, fill: int) -> Array:
        """Spread one value per kept entrant over all entrants, with `fill` for the dropped."""
        if not self.dropped:
            return values
        wide = np.full(len(self.links), fill, values.dtype)
        wide[self.kept] = values
        return wide

    def ranks(self) -> Array:
        """Rank all entrants. The dropped share the last rank."""
        return self.widen(full_ranks(self.among_kept()), len(self.links) - len(self.dropped) + 1)


def submatrix(matrix: Array, chosen: Array) -> Array:
    """Return the chosen rows and columns."""
    return np.ascontiguousarray(matrix[np.ix_(chosen, chosen)])


def _graph(contest: Contest, support: Array, dropped: dict[int, str]) -> Graph:
    links = link_strengths(support, contest.rules.strength)
    for option in dropped:
        links[option, :] = links[:, option] = 0
    return Graph(links, dropped)


def build_graph(contest: Contest, tally: Tally) -> Graph:
    """Measure every defeat, and take out the entrants that the rules drop."""
    if tally.standings is not None:
        return _graph(contest, tally.support, short_of_games(contest, tally.standings.played))
    return _graph(contest, tally.support, dropped_options(contest, tally))


def graph_among(contest: Contest, support: Array, teams: Array, played: Array) -> Graph:
    """Return the graph of some teams of a season, numbered anew. `played` has the games of all teams."""
    own = support if len(teams) == len(support) else submatrix(support, teams)
    return _graph(contest, own, short_of_games(contest, played[teams]))


def shown_strengths(levels: Array, graph: Graph, tally: Tally, measure: str) -> Array:
    """Turn values of `graph.links` into the figures that users see. What is no defeat becomes 0."""
    if measure in ("margin", "winning-votes") and tally.support.dtype != object:
        return exact.to_floats(np.maximum(levels, 0), tally.scale)  # the links are these very figures
    defeats = graph.links > 0
    known, first = np.unique(graph.links[defeats], return_index=True)
    support, opposition = (
        exact.to_floats(side[defeats][first], tally.scale) for side in (tally.support, tally.support.T)
    )
    values = np.concatenate([[0], strength_values(support, opposition, measure)])
    return values[np.searchsorted(known, levels, side="right")]
