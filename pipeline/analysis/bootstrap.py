"""Resample a contest's ballots or games, to see how much its ranking owes to chance."""

from collections.abc import Iterator

import numpy as np

from ..core.contest import Ballots, Contest, Games
from ..core.numeric import exact
from ..core.numeric.arrays import Array, offsets
from ..core.registry import has_totals
from ..ranking.graph import build_graph, graph_among
from ..ranking.outcome import random_generator
from ..tally import Tally
from ..tally.kernels import count_ballots
from ..tally.meetings import Meetings, game_credits
from .findings import MOST_ENTRANTS, AnalysisResult, skipped

Draws = Iterator[tuple[Array, Array]]  # the entrants that a draw ranks, and their ranks

_BLOCK = 2**18  # games drawn at a time


def _election_draws(contest: Contest, ballots: Ballots, rng: np.random.Generator) -> Draws:
    m, total = len(contest.entrants), ballots.count.sum()
    (weight, scale), shares, everyone = exact.to_units(ballots.weight), ballots.count / total, np.arange(m)
    for _ in range(contest.rules.bootstrap):
        mass = exact.times(weight, rng.multinomial(total, shares))
        graph = build_graph(contest, Tally(count_ballots(ballots, mass, m, contest.rules.unranked), scale))
        yield everyone, graph.ranks()


def _times_drawn(starts: Array, rng: np.random.Generator) -> Array:
    """Draw as many games as there are, and return how many fall in each run `starts[i]:starts[i + 1]`.

    A multinomial would be quicker, but a log with counts would then not get the draws of the same log written out.
    """
    n_runs, n_games = len(starts) - 1, int(starts[-1])
    if n_runs == n_games:
        return np.bincount(rng.integers(n_games, size=n_games), minlength=n_games)
    block = max(_BLOCK, n_runs)
    below = np.zeros(len(starts), np.int64)
    for done in range(0, n_games, block):
        drawn = rng.integers(n_games, size=min(block, n_games - done))
        drawn.sort()
        below += drawn.searchsorted(starts)
    return np.diff(below)


def _season_draws(contest: Contest, games: Games, rng: np.random.Generator) -> Draws:
    credits, played = game_credits(games, contest.rules), games.times_played(len(contest.entrants))
    # Games are drawn from a sorted list, so that their order in the file changes nothing.
    keys = games.neutral, games.weight, games.result, games.away_score, games.home_score, games.away, games.home
    order = np.lexsort(keys)
    starts = offsets(games.count[order])
    for _ in range(contest.rules.bootstrap):
        meetings = Meetings(contest, credits).add(order, _times_drawn(starts, rng))
        teams = np.flatnonzero(meetings.mass.any(axis=1))  # a team without a game would be unbeaten
        yield teams, graph_among(contest, meetings.tally().support, teams, played).ranks()


def confidence(contest: Contest, tally: Tally) -> AnalysisResult:
    """Return the rows of `confidence`."""
    m, record, rng = len(contest.entrants), contest.record, random_generator(contest, "bootstrap")
    if has_totals(contest.layout):
        return skipped("resampling was skipped: a matrix has no ballots or games to draw from")
    if m > MOST_ENTRANTS:
        return skipped(f"resampling was skipped: it is limited to {MOST_ENTRANTS:,} entrants")
    draws = (
        _election_draws(contest, record, rng) if isinstance(record, Ballots) else _season_draws(contest, record, rng)
    )
    wins, times_at_rank = np.zeros(m), np.zeros((m, m + 1), np.int64)
    for entrants, ranks in draws:
        winners = entrants[ranks == 1]
        wins[winners] += 1 / len(winners)
        times_at_rank[entrants, ranks] += 1
    up_to = times_at_rank.cumsum(axis=1)
    ranked = up_to[:, -1:]
    low, high = ((40 * up_to > ranked).argmax(axis=1), (40 * up_to >= 39 * ranked).argmax(axis=1))  # 2.5% and 97.5%
    bounds = {name: np.where(ranked[:, 0], rank, np.nan) for name, rank in (("rank_low", low), ("rank_high", high))}
    return AnalysisResult({"entrant": np.arange(m)}, {"win_probability": wins / contest.rules.bootstrap, **bounds})
