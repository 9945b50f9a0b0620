"""Find a contest's winners, ranks and positions."""

import zlib
from typing import NamedTuple, cast

import numpy as np

from ..core.contest import NO_OPINION, Ballots, Contest
from ..core.numeric.arrays import Array
from ..schulze import tiebreak
from ..schulze.components import has_cycle, smith_set
from ..schulze.order import full_ranks
from ..schulze.quickselect import winner_flags
from ..tally import Tally
from .graph import Graph, build_graph


class Outcome(NamedTuple):
    """One item of each array per entrant. Under `winners_only`, all who lose share one rank."""

    graph: Graph
    rank: Array
    position: Array
    in_smith_set: Array
    has_cycle: bool


def random_generator(contest: Contest, purpose: str) -> np.random.Generator:
    """Return random numbers fixed by the seed and the contest, whatever its folder or batch."""
    identity = "\n".join([purpose, contest.id.removeprefix(contest.source), *contest.entrants])
    return np.random.default_rng([contest.rules.seed, zlib.crc32(identity.encode())])


def _places_on_ballot(ballots: Ballots, index: int, m: int) -> Array:
    marks = slice(ballots.start[index], ballots.start[index + 1])
    place = np.full(m, m + 1, np.int32)
    place[ballots.entrant[marks]] = np.where(ballots.rank[marks] == NO_OPINION, np.int32(m + 1), ballots.rank[marks])
    return place


def positions(contest: Contest, ranks: Array, links: Array, table_position: Array | None) -> Array:
    """Order equal ranks by the contest's tie-break."""
    method = contest.rules.tie_break
    if method == "standings" and table_position is not None:
        key = ranks * (len(ranks) + 1) + table_position
        ahead: Array = np.sort(key).searchsorted(key)
        return ahead + 1
    if method == "perturb":
        return tiebreak.by_perturbation(ranks, links, random_generator(contest, method))
    if method == "random-ballot":
        ballots = cast(Ballots, contest.record)
        return tiebreak.by_random_ballot(
            ranks,
            ballots.count * (ballots.weight > 0),
            lambda index: _places_on_ballot(ballots, index, len(ranks)),
            random_generator(contest, method),
        )
    return ranks


def rank_contest(contest: Contest, tally: Tally) -> Outcome:
    """Rank one contest."""
    graph = build_graph(contest, tally)
    links = graph.among_kept()
    winners = winner_flags(links, antisymmetric=True)
    if contest.rules.winners_only:
        ranks = np.where(winners, 1, winners.sum() + 1)
    else:
        ranks = full_ranks(links)
        # Two independent algorithms have now named the winners, so comparing them is free.
        if (ranks == 1).tobytes() != winners.tobytes():
            raise RuntimeError(f"{contest.id}: quickselect and the full order disagree. This is a bug.")
    ranks = graph.widen(ranks, len(links) + 1)
    table_position = None if tally.standings is None else tally.standings.table_position
    position = positions(contest, ranks, graph.links, table_position)
    return Outcome(graph, ranks, position, graph.widen(smith_set(links), False), has_cycle(links))
