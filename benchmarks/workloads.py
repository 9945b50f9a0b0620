"""Seeded inputs, and the plain NumPy counts that their answers are checked against."""

from pathlib import Path

import numpy as np
import polars as pl

from beatpath.pipeline.core.numeric.arrays import Array
from benchmarks.measure import WORK

_SPREAD = 10_000
_NAMES = pl.Series([f"Candidate {letter}" for letter in "ABCDEFGHIJKL"])


def margins(family: str, m: int) -> Array:
    """Return an antisymmetric int32 matrix. Skill differences, like the noise, reach ±10,000."""
    rng, noise = np.random.default_rng(m), _SPREAD // 20 if family == "skill + 5% noise" else _SPREAD
    upper = np.triu(rng.integers(-noise, noise + 1, (m, m), np.int32), 1)
    matrix = upper - upper.T
    if family.startswith("skill"):
        skill = rng.integers(0, _SPREAD + 1, m, np.int32)
        matrix += skill[:, None] - skill
    return np.ascontiguousarray(matrix)


def floyd_warshall_ranks(matrix: Array) -> list[int]:
    """Rank by all-pairs paths in NumPy, in place and in the matrix's own type."""
    paths, step = matrix.copy(), np.empty_like(matrix)
    for k in range(len(paths)):
        np.maximum(paths, np.minimum(paths[:, k, None], paths[k], out=step), out=paths)
    return ranks_of_paths(paths)


def ranks_of_paths(paths: Array) -> list[int]:
    beats = paths > paths.T
    above, ranks = beats.sum(axis=0), np.zeros(len(paths), int)
    while (layer := (above == 0) & (ranks == 0)).any():
        ranks[layer] = np.count_nonzero(ranks) + 1
        above -= beats[layer].sum(axis=0)
    return [int(rank) for rank in ranks]


def ballots(millions: int, n_ranks: int) -> tuple[Path, Array]:
    """Write random ballots that rank some of 12 names. Returns the file and the margins."""
    path, rng = WORK / f"ballots-{millions}m-{n_ranks}.csv", np.random.default_rng(millions)
    support = np.zeros((12, 12), np.int64)
    with path.open("wb") as file:
        for block in range(millions):
            order = np.argsort(rng.random((10**6, 12), np.float32), axis=1)[:, :n_ranks]
            place = np.full((12, 10**6), n_ranks, np.int8)
            place[order, np.arange(10**6)[:, None]] = np.arange(n_ranks)
            support += [np.count_nonzero(own < place, axis=1) for own in place]
            columns = {f"rank{i + 1}": _NAMES.gather(column) for i, column in enumerate(order.T)}
            pl.DataFrame(columns).write_csv(file, include_header=not block)
    return path, support - support.T


def outcomes(millions: int, m: int) -> tuple[Path, Array]:
    """Write comparisons of random pairs, each won by either side or tied. Returns the file and the margins."""
    path, rng, n = WORK / f"outcomes-{millions}m.csv", np.random.default_rng(m), millions * 10**6
    left = rng.integers(m, size=n)
    right, result = (left + rng.integers(1, m, n)) % m, rng.integers(-1, 2, n)
    names, words = pl.Series([f"Model number {number:03}" for number in range(m)]), pl.Series(["right", "tie", "left"])
    pl.DataFrame(
        {"left": names.gather(left), "right": names.gather(right), "winner": words.gather(result + 1)}
    ).write_csv(path)
    lead = np.bincount(left * m + right, result, m * m).reshape(m, m).astype(np.int64)
    return path, lead - lead.T


def seasons(count: int) -> tuple[Path, Array]:
    """Write double round robins of 20 teams. Returns the file and each season's margins."""
    path, rng = WORK / f"seasons-{count}.csv", np.random.default_rng(count)
    names = pl.Series([f"Team {letter}" for letter in "ABCDEFGHIJKLMNOPQRST"])
    first_leg = [((day + i) % 19, (day - i) % 19 if i else 19) for day in range(19) for i in range(10)]
    fixtures = np.array(first_leg + [pair[::-1] for pair in first_leg])
    season, (home, away) = np.repeat(np.arange(count), 380), np.tile(fixtures.T, count)
    skill = rng.normal(0, 0.25, (count, 20))
    edge = skill[season, home] - skill[season, away]
    scores = rng.poisson(1.5 * np.exp(edge)), rng.poisson(1.2 * np.exp(-edge))
    date = np.datetime64("2025-08-16") + 7 * (np.tile(np.arange(380), count) // 10)
    columns = {"season": season, "date": date, "home": names.gather(home), "away": names.gather(away)}
    pl.DataFrame(columns | {"home_score": scores[0], "away_score": scores[1]}).write_csv(path)
    lead = np.zeros((count, 20, 20), np.int32)
    lead[season, home, away] = scores[0] - scores[1]
    return path, lead - lead.transpose(0, 2, 1)


def ladder(players: int, games: int) -> Path:
    """Write a sparse log, in which players meet at random."""
    path, rng = WORK / f"ladder-{players}.csv", np.random.default_rng(players)
    home = rng.integers(players, size=games)
    away = (home + rng.integers(1, players, games)) % players
    names, edge = pl.Series([f"Player {number}" for number in range(players)]), (away - home) / players
    scores = {"home_score": rng.poisson(2 * np.exp(edge)), "away_score": rng.poisson(2 * np.exp(-edge))}
    pl.DataFrame({"home": names.gather(home), "away": names.gather(away), **scores}).write_csv(path)
    return path


def comparisons(n: int, m: int, quirk: float, seed: int) -> tuple[pl.DataFrame, Array, Array]:
    """Draw outcomes by Bradley-Terry among unevenly sampled entrants. `quirk` is the spread of pairs' own log odds.

    Returns the games, the true skills around 0, and the wins of each entrant over each other.
    """
    rng = np.random.default_rng(seed)
    skill, share = rng.normal(0, 0.6, m), rng.lognormal(0, 1.5, m)
    skill -= skill.mean()
    quirks = np.triu(rng.normal(0, quirk, (m, m)), 1)
    left, right = rng.choice(m, (2, 2 * n), p=share / share.sum())
    left, right = (side[left != right][:n] for side in (left, right))
    has_won = rng.logistic(size=n) < skill[left] - skill[right] + (quirks - quirks.T)[left, right]
    names = pl.Series([f"Model {number:04}" for number in range(m)])
    winner = pl.Series(["right", "left"]).gather(has_won.astype(np.int8))
    wins = np.bincount(np.where(has_won, left * m + right, right * m + left), minlength=m * m).reshape(m, m)
    return pl.DataFrame({"left": names.gather(left), "right": names.gather(right), "winner": winner}), skill, wins
