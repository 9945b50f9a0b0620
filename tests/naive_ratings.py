"""A slow, plain twin of `score = expected`: one row of a design matrix for each game, and one season at a time."""

import itertools

import numpy as np

from beatpath.pipeline.tally import expected as constants
from beatpath.pipeline.tally import rating_model as model


def _spreads(rows, mean, variance, rating, ridge, covariance, usual_noise, are_outcomes):
    """Return the noise, the quirk and the ridge. Each row is a pair, a margin and a weight."""
    m, n = len(rating), len(rows)
    pairs = sorted({pair for pair, _, _ in rows})
    weight = np.array([each for _, _, each in rows])
    errors = np.array([margin for _, margin, _ in rows]) - mean
    of_pair = np.array([[pair == own for own, _, _ in rows] for pair in pairs]) * weight
    pair_variance = of_pair @ variance / of_pair.sum(axis=1)
    n_fitted = max(m - 1 - ridge * np.trace(covariance), 0)

    def noise(squares, freedom, usual):
        estimate = (squares / (weight @ variance / n) + model.TRUST_IN_NOISE * usual) / (freedom + model.TRUST_IN_NOISE)
        return min(max(estimate, model.LEAST_NOISE_OF_OUTCOMES), 1) if are_outcomes else estimate

    between = ((of_pair @ errors) ** 2 / of_pair.sum(axis=1)).sum()
    overall = noise(weight @ errors**2, n - n_fitted, usual_noise)
    within = noise(weight @ errors**2 - between, n - len(pairs), overall)
    freedom = max(len(pairs) - n_fitted, 1)
    error = (2 / freedom + 2 / (n - len(pairs) + model.TRUST_IN_NOISE)) ** 0.5
    surplus = between - within * pair_variance.mean() * freedom * (1 + model.STANDARD_ERRORS * error)
    quirk = max(surplus, 0) / (within * (of_pair @ variance * pair_variance).mean() * freedom) if n > len(pairs) else 0
    noise = within if quirk else overall
    ridge = (n_fitted + model.TRUST_IN_RIDGE) / (rating @ rating / noise + model.TRUST_IN_RIDGE / constants.RIDGE)
    return noise, quirk, max(ridge, model.LEAST_RIDGE)


def expected(games, m, are_outcomes):
    """Take connected games as (home, away, margin, weight, is neutral). Returns the ratings and the margins."""
    decided = [margin for _, _, margin, _, is_neutral in games if margin and not is_neutral]
    has_home = sum(margin > 0 for margin in decided) <= constants.ONE_SIDED * len(decided)
    mean_weight = np.mean([weight for _, _, _, weight, _ in games])
    design, rows = np.zeros((len(games), m + 1)), []
    for row, (home, away, margin, weight, is_neutral) in zip(design, games, strict=True):
        side = 1 if home < away else -1
        row[[home, away, m]] = side, -side, side * (has_home and not is_neutral)
        rows.append(((min(home, away), max(home, away)), side * margin, weight / mean_weight))
    margin, weight = (np.array([row[at] for row in rows]) for at in (1, 2))
    same_pair = np.array([[one[0] == other[0] for other in rows] for one in rows])
    link = np.tanh if are_outcomes else np.array
    usual_noise = 1 if are_outcomes else weight @ margin**2 / len(games) or 1

    values, ridge, quirk, covariance = np.zeros(m + 1), constants.RIDGE, 0, None
    for _ in range(model.ROUNDS_FOR_OUTCOMES if are_outcomes else model.ROUNDS_FOR_SCORES):
        mean = link(design @ values)
        variance = 1 - mean**2 if are_outcomes else np.ones(len(games))
        if covariance is not None:
            state = values[:m], ridge, covariance, usual_noise
            noise, quirk, ridge = _spreads(rows, mean, variance, *state, are_outcomes)
        own = weight / (1 + quirk * (same_pair @ (weight * variance)))
        penalty = np.diag([ridge] * m + [model.HOME_RIDGE])
        curvature = design.T @ (design * (own * variance)[:, None]) + penalty
        values = values + np.linalg.solve(curvature, design.T @ (own * (margin - mean)) - penalty @ values)
        centre = np.eye(m) - 1 / m
        covariance = centre @ np.linalg.inv(curvature[:m, :m]) @ centre

    played = np.abs(design[:, :m]).sum(axis=0)
    enough = np.maximum(min(sorted(played)[m // 2] / 2, constants.ENOUGH_GAMES), played)
    rating = values[:m] * (played + ridge) / (enough + ridge)
    errors, margins = margin - link(design @ values), np.zeros((m, m))
    for pair in itertools.combinations(range(m), 2):
        own = weight * [row[0] == pair for row in rows]
        surprise = own @ errors / own.sum() if own.any() else 0
        share = quirk * own.sum() / (1 + quirk * own.sum())
        share *= surprise**2 / (surprise**2 + model.SLIGHT_SURPRISE**2 * noise)
        margins[pair] = link(rating[pair[0]] - rating[pair[1]]) + max(share, model.LEAST_OWN_SHARE) * surprise
    return rating * (2 if are_outcomes else 1), margins - margins.T
