"""Tally seasons by each pair's expected margin on neutral ground, from the ratings and the pair's own games."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from ..core.contest import Contest, Decided, Games, first_entrants
from ..core.numeric.arrays import Array, compact, offsets
from ..core.numeric.groups import group_leaders
from ..core.option_parsers import CHESS_POINTS
from .rating_equations import MetPairs
from .rating_model import Cells, RatingModel
from .support import Ratings, Tally

SCALE = 10_000  # margins and ratings have four decimals
RIDGE, CARRIED_RIDGE = 6.0, 16.0  # the usual ones, in games
CARRIED_SHARE = 0.75  # of last season's rating
ENOUGH_GAMES = 10  # with fewer, and fewer than half of what most have, an entrant is drawn closer to its prior
ONE_SIDED = 0.85  # if the first side wins more of the decided games, it is listed first because it won

_FINELY = 10**5
_BLOCK = 2**18  # cells of a matrix that are worked out at a time


def rates_outcomes(contest: Contest) -> bool:
    """Tell whether a season has only outcomes. In chess, a score says no more."""
    games = cast(Games, contest.record)
    is_chess = contest.rules.points == CHESS_POINTS and not (games.home_score + games.away_score > 1).any()
    return is_chess or not games.has_scores()


def game_margins(games: Games, cap: float | None, *, are_outcomes: bool) -> Array:
    """Return the home side's margin in each game. A win without a score is one of 1."""
    if are_outcomes:
        return games.result.astype(np.float64)
    margins = games.home_score - games.away_score
    margins = np.where(np.isnan(margins), games.result, margins)
    return np.clip(margins, -cap, cap) if cap else margins


def _has_home_side(games: Games, season: Array, n_seasons: int) -> Array:
    """Flag the games in which the first side has a home advantage."""
    at_home = ~games.neutral & (games.decided < Decided.FORFEIT)
    won, lost = (np.bincount(season, games.count * (at_home & (games.result == each)), n_seasons) for each in (1, -1))
    flags: Array = at_home & (won <= ONE_SIDED * (won + lost))[season]
    return flags


def _cells(games: Games, margins: Array, first: Array) -> tuple[MetPairs, Cells]:
    """Add the games up by pair and venue. Weights are scaled so that a season's mean is 1."""
    sizes = np.diff(first)
    entrant_season = np.repeat(np.arange(len(sizes)), sizes)
    season = entrant_season[games.home]
    one, other = np.minimum(games.home, games.away), np.maximum(games.home, games.away)
    side = np.where(games.home < games.away, np.int8(1), np.int8(-1))
    venue = side * _has_home_side(games, season, len(sizes)) if not games.neutral.all() else 0 * side
    weight = games.weight * games.count
    weight *= (np.bincount(season, games.count) / np.bincount(season, weight))[season]

    # The seasons' matrices lie end to end, and each of their cells has three venues.
    row_start = offsets(sizes[entrant_season])
    row_offset = row_start[:-1] - first[entrant_season]
    keys, cell = compact(3 * (row_offset[one] + other) + venue + 1, 3 * int(row_start[-1]))
    is_new = np.diff(keys // 3, prepend=-1) > 0
    pair_keys = keys[is_new] // 3
    row = row_start.searchsorted(pair_keys, "right") - 1
    pairs = MetPairs(first, row, pair_keys - row_offset[row])
    sums = (np.bincount(cell, each) for each in (games.count, weight, weight * side * margins, weight * margins**2))
    return pairs, Cells(is_new.cumsum() - 1, keys % 3 - 1, *sums)


def _priors(contest: Contest, playing: Array) -> Array:
    """Return what some entrants start from. A newcomer takes the place of those who are not among them."""
    if not contest.carried:
        return np.zeros(len(playing))
    last, names = contest.carried.ratings, [contest.entrants[entrant] for entrant in playing.tolist()]
    gone = [last[name] for name in sorted(last.keys() - set(names))]
    ratings = np.array([last.get(name, np.mean(gone) if gone else 0) for name in names])
    priors: Array = CARRIED_SHARE * (ratings - ratings.mean())
    return priors


def _missing_games(played: Array, first: Array) -> Array:
    """Return how many games each entrant is short of enough."""
    season = np.repeat(np.arange(len(first) - 1), np.diff(first))
    usual = played[np.lexsort((played, season))][(first[:-1] + first[1:]) // 2]
    missing: Array = np.maximum(np.minimum(usual / 2, ENOUGH_GAMES)[season] - played, 0)
    return missing


def _in_units(values: Array) -> Array:
    """Round to whole units of the scale. Rounding finely first keeps equal values equal where they lie on a half."""
    units: Array = np.rint(np.rint(values * (SCALE * _FINELY)) / _FINELY) + 0.0
    return units


def margin_by_ratings(lead: Array, *, are_outcomes: bool) -> Array:
    """Return the margin that a lead in the ratings stands for. For outcomes, it is wins less losses in one game."""
    return np.tanh(lead / 2) if are_outcomes else lead


class _Season(NamedTuple):
    """A season's fit. `one` and `other` are the pairs that met."""

    ratings: Ratings
    group: Array  # entrants of different groups are level
    one: Array
    other: Array
    correction: Array


def _support(season: _Season, *, are_outcomes: bool) -> Array:
    """Return each pair's margin where it is above 0, and otherwise 0."""
    rating, group, m = season.ratings.rating, season.group, len(season.group)
    rating = np.where(group < 0, 0, rating)  # of those without a game
    corrected = margin_by_ratings(rating[season.one] - rating[season.other], are_outcomes=are_outcomes)
    corrected = _in_units(corrected + season.correction)
    fits = SCALE * (rating.max() - rating.min()) + np.abs(corrected).max(initial=0) < 2**31
    support, n_rows = np.empty((m, m), np.int32 if fits else np.int64), max(1, _BLOCK // m)
    for rows in (slice(start, start + n_rows) for start in range(0, m, n_rows)):
        margins = margin_by_ratings(rating[rows, None] - rating, are_outcomes=are_outcomes)
        support[rows] = np.rint(SCALE * margins) * ((margins > 0) & (group[rows, None] == group))
    support[season.one, season.other] = np.maximum(corrected, 0)
    support[season.other, season.one] = np.maximum(-corrected, 0)
    return support


def _groups(contests: Sequence[Contest], pairs: MetPairs, playing: list[Array]) -> Array:
    """Label the groups that games connect. Those who bring a rating from last season were connected then."""
    links = [np.stack([pairs.one, pairs.other])]
    for contest, start, own in zip(contests, pairs.first.tolist(), playing, strict=False):
        if contest.carried:
            known = start + np.flatnonzero([contest.entrants[each] in contest.carried.ratings for each in own.tolist()])
            links.append(np.stack([known[:-1], known[1:]]))
    one, other = np.concatenate(links, axis=1)
    return group_leaders(one, other, int(pairs.first[-1]))


def _with_guests(group: Array, has_few_games: Array, first: Array) -> Array:
    """Join each group in which all have few games to its season's largest, so that it has no winner of its own."""
    is_guest = np.bincount(group, ~has_few_games)[group] == 0
    for season in np.unique(first.searchsorted(np.flatnonzero(is_guest), "right") - 1).tolist():
        own = slice(first[season], first[season + 1])
        labels, sizes = np.unique(group[own][~is_guest[own]], return_counts=True)
        group[own][is_guest[own]] = labels[sizes.argmax()]
    return group


def _fitted(contests: Sequence[Contest], games: Games, *, are_outcomes: bool) -> list[_Season]:
    """Fit the entrants that have a game. `games` number them across the contests."""
    all_first = first_entrants(contests)
    active, (home, away) = compact(np.stack([games.home, games.away]), int(all_first[-1]))
    games, first = games._replace(home=home, away=away), active.searchsorted(all_first)
    playing = [each - start for each, start in zip(np.split(active, first[1:-1]), all_first.tolist(), strict=False)]
    pairs, cells = _cells(games, game_margins(games, contests[0].rules.cap, are_outcomes=are_outcomes), first)

    unit = 2 if are_outcomes else 1  # ratings are shown on the usual scale of Bradley-Terry
    prior = np.concatenate(list(map(_priors, contests, playing))) / unit
    usual_ridge = np.array([CARRIED_RIDGE if contest.carried else RIDGE for contest in contests])
    fit = RatingModel(pairs, cells, prior, usual_ridge, are_outcomes=are_outcomes).fit()
    played = pairs.to_entrants(np.bincount(cells.pair, cells.games), 1)
    missing, evidence = _missing_games(played, first), played + fit.ridge.repeat(np.diff(first))
    rating = prior + (fit.rating - prior) * evidence / (evidence + missing)  # as if those went as the prior says
    low, high = np.minimum(fit.rating - 1.96 * fit.error, rating), np.maximum(fit.rating + 1.96 * fit.error, rating)

    columns = np.full((3, int(all_first[-1])), np.nan)
    columns[:, active] = _in_units(unit * np.stack([rating, low, high])) / SCALE
    group = -1 - np.arange(all_first[-1])
    group[active] = _with_guests(_groups(contests, pairs, playing), missing > 0, first)
    one, other = active[pairs.one], active[pairs.other]
    pair_start, advantages = one.searchsorted(all_first).tolist(), (_in_units(unit * fit.home) / SCALE).tolist()
    seasons = []
    for at, (start, end) in enumerate(itertools.pairwise(all_first.tolist())):
        own, met = slice(start, end), slice(pair_start[at], pair_start[at + 1])
        is_connected = bool((group[own] == group[start]).all())
        ratings = Ratings(columns[0, own], columns[1, own], columns[2, own], advantages[at], is_connected)
        seasons.append(_Season(ratings, group[own], one[met] - start, other[met] - start, fit.correction[met]))
    return seasons


def expected_tallies(contests: Sequence[Contest], games: Games) -> list[Tally]:
    """Tally seasons that share their `cap`, and all have scores or all have outcomes.

    `games` are some or all of theirs, with the entrants numbered across the contests.
    """
    are_outcomes = rates_outcomes(contests[0])
    seasons = _fitted(contests, games, are_outcomes=are_outcomes)
    return [Tally(_support(season, are_outcomes=are_outcomes), SCALE, ratings=season.ratings) for season in seasons]
