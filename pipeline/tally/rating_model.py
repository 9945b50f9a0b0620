"""Fit the ratings of many seasons at once, with a home advantage, and with what each pair's own games add.

A game's margin is the two ratings' difference, plus the home advantage, plus the pair's quirk, plus noise. For an
outcome, the margin is 1, 0 or -1, and its mean is the tanh of that sum: Bradley-Terry, on half its usual scale.

Each round takes one Newton step. Between rounds, three things are estimated by the method of moments: the noise, the
spread of the quirks, and that of the ratings around their priors, which sets the ridge. The number of rounds is
fixed, so that a season's ratings do not depend on the others in its batch.
"""

from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array
from .rating_equations import MetPairs, Solution, solve

ROUNDS_FOR_SCORES, ROUNDS_FOR_OUTCOMES = 3, 12
LEAST_RIDGE = 0.25  # games
HOME_RIDGE = 4.0  # games
# Each estimate starts from a usual value, which counts as much as so many observations.
TRUST_IN_RIDGE, TRUST_IN_NOISE = 8.0, 4.0
STANDARD_ERRORS = 2.0  # by which pairs' results must repeat before a quirk is believed
SLIGHT_SURPRISE = 0.35  # in standard deviations of a game. A pair that departs so far from its ratings keeps half
LEAST_OWN_SHARE = 0.002  # of a pair's margin that its own games make, so that they part equal ratings
LEAST_NOISE_OF_OUTCOMES = 0.5  # draws make it less than 1


class Cells(NamedTuple):
    """The games of a pair at one venue, added up by weight. Margins are those of the pair's first entrant."""

    pair: Array
    venue: Array  # 1 if the first entrant is at home, -1 if the other is, and otherwise 0
    games: Array  # their number
    weight: Array
    margins: Array
    squares: Array


class RatingFit(NamedTuple):
    rating: Array  # of each entrant
    error: Array  # its standard error
    home: Array  # each season's advantage
    correction: Array  # what each pair's own games add to its expected margin
    ridge: Array  # each season's, in games


class _Residuals(NamedTuple):
    """For each cell: how far its margins lie above their mean, how much it says, and its squared errors."""

    excess: Array
    information: Array
    squares: Array


class RatingModel:
    """The estimates for some seasons, which `fit` improves round by round."""

    def __init__(self, pairs: MetPairs, cells: Cells, prior: Array, usual_ridge: Array, *, are_outcomes: bool) -> None:
        self._pairs, self._cells, self._prior, self._are_outcomes = pairs, cells, prior, are_outcomes
        self._n_seasons, self._usual_ridge = len(pairs.first) - 1, usual_ridge
        self._season = np.repeat(np.arange(self._n_seasons), np.diff(pairs.first))  # of each entrant
        self._pair_season = self._season[pairs.one]
        self._cell_season = self._pair_season[cells.pair]
        self._n_games = self._by_season(self._cell_season, cells.games)
        self._pair_weight = self._by_pair(cells.weight)
        mean_square = self._by_season(self._cell_season, cells.squares) / self._n_games
        self._usual_noise = np.where((mean_square > 0) & (not are_outcomes), mean_square, 1)

        self._rating, self._home = prior.copy(), np.zeros(self._n_seasons)
        self._ridge, self._noise = usual_ridge, self._usual_noise
        self._quirk = np.zeros(self._n_seasons)  # its variance, over the noise's. It is 1 / k

    def _by_season(self, season: Array, values: Array) -> Array:
        """Add values up by their seasons, which are sorted. Each season has some."""
        sums: Array = np.add.reduceat(values, season.searchsorted(np.arange(self._n_seasons)))
        return sums

    def _by_pair(self, values: Array) -> Array:
        return np.bincount(self._cells.pair, values, len(self._pairs.one))

    def _residuals(self) -> _Residuals:
        cells, lead = self._cells, self._rating[self._pairs.one] - self._rating[self._pairs.other]
        mean = lead[cells.pair] + cells.venue * self._home[self._cell_season]
        if self._are_outcomes:
            mean = np.tanh(mean)
        excess = cells.margins - cells.weight * mean
        information = cells.weight * (1 - mean**2) if self._are_outcomes else cells.weight
        return _Residuals(excess, information, cells.squares - mean * (cells.margins + excess))

    def _step(self, residuals: _Residuals) -> Solution:
        """Improve the ratings and the home advantage. With quirks, a pair that met often counts for less."""
        pairs, venue, season = self._pairs, self._cells.venue, self._season
        information = self._by_pair(residuals.information)
        share = 1 / (1 + self._quirk[self._pair_season] * information)
        pull = pairs.to_entrants(share * self._by_pair(residuals.excess))
        pull -= self._ridge[season] * (self._rating - self._prior)
        at_home = pairs.to_entrants(share * self._by_pair(venue * residuals.information))
        solution = solve(pairs, share * information, self._ridge[season], np.stack([pull, at_home]))
        change, change_by_home = solution.values

        venue_share = venue * share[self._cells.pair]
        home_pull = self._by_season(self._cell_season, venue_share * residuals.excess) - HOME_RIDGE * self._home
        home_information = self._by_season(self._cell_season, venue_share * venue * residuals.information)
        home_information += HOME_RIDGE - self._by_season(season, at_home * change_by_home)
        home_change = (home_pull - self._by_season(season, at_home * change)) / home_information
        self._home += home_change
        self._rating += change - home_change[season] * change_by_home
        return solution

    def _estimate_spreads(self, residuals: _Residuals, variances: Array) -> None:
        """Estimate the noise, the quirks and the ridge."""
        pair_season, sizes = self._pair_season, np.diff(self._pairs.first)
        n_pairs = np.diff(self._pairs.one.searchsorted(self._pairs.first))
        n_fitted = np.maximum(sizes - 1 - self._ridge * self._by_season(self._season, variances), 0)
        information = self._by_pair(residuals.information)
        game_variance = information / self._pair_weight  # 1 for scores
        mean_variance = self._by_season(pair_season, information) / self._n_games

        def noise(squares: Array, freedom: Array, usual: Array) -> Array:
            estimate: Array = (squares / mean_variance + TRUST_IN_NOISE * usual) / (freedom + TRUST_IN_NOISE)
            return np.clip(estimate, LEAST_NOISE_OF_OUTCOMES, 1) if self._are_outcomes else estimate

        squares = self._by_season(self._cell_season, residuals.squares)
        between = self._by_season(pair_season, self._by_pair(residuals.excess) ** 2 / self._pair_weight)
        overall = noise(squares, self._n_games - n_fitted, self._usual_noise)
        within = noise(squares - between, self._n_games - n_pairs, overall)
        freedom = np.maximum(n_pairs - n_fitted, 1)
        by_chance = within * self._by_season(pair_season, game_variance) * freedom / n_pairs
        error = np.sqrt(2 / freedom + 2 / (self._n_games - n_pairs + TRUST_IN_NOISE))
        surplus = np.maximum(between - by_chance * (1 + STANDARD_ERRORS * error), 0) * (self._n_games > n_pairs)
        per_quirk = within * self._by_season(pair_season, information * game_variance) * freedom / n_pairs
        self._quirk = surplus / per_quirk
        self._noise = np.where(surplus > 0, within, overall)

        spread = self._by_season(self._season, (self._rating - self._prior) ** 2) / self._noise
        ridge = (n_fitted + TRUST_IN_RIDGE) / (spread + TRUST_IN_RIDGE / self._usual_ridge)
        self._ridge = np.maximum(ridge, LEAST_RIDGE)

    def fit(self) -> RatingFit:
        solution = self._step(self._residuals())
        for _ in range((ROUNDS_FOR_OUTCOMES if self._are_outcomes else ROUNDS_FOR_SCORES) - 1):
            residuals = self._residuals()
            self._estimate_spreads(residuals, solution.variances)
            solution = self._step(residuals)
        residuals, quirk = self._residuals(), self._quirk[self._pair_season]
        surprise = self._by_pair(residuals.excess) / self._pair_weight
        own_share = quirk * self._pair_weight / (1 + quirk * self._pair_weight)
        own_share *= surprise**2 / (surprise**2 + SLIGHT_SURPRISE**2 * self._noise[self._pair_season])
        correction = np.maximum(own_share, LEAST_OWN_SHARE) * surprise
        error = np.sqrt(self._noise[self._season] * solution.variances)
        return RatingFit(self._rating, error, self._home, correction, self._ridge)
