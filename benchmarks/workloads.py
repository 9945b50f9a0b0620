"""Seeded inputs, and the plain NumPy counts that their answers are checked against."""

from pathlib import Path

import numpy as np
import polars as pl

from beatpath.pipeline.core.numeric.arrays import Array
from benchmarks.measure import WORK

FAMILIES = ("uniform", "skill + equal noise", "skill + 5% noise")
_SPREAD = 10_000


def margins(family: str, m: int) -> Array:
    """Return an antisymmetric int32 matrix. Skill differences, like the noise, reach ±10,000."""
    rng, noise = np.random.default_rng(m), {"skill + 5% noise": _SPREAD // 20, "all tied": 0}.get(family, _SPREAD)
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
    beats = paths > paths.T
    above, ranks = beats.sum(axis=0), np.zeros(len(paths), int)
    while (layer := (above == 0) & (ranks == 0)).any():
        ranks[layer] = np.count_nonzero(ranks) + 1
        above -= beats[layer].sum(axis=0)
    return [int(rank) for rank in ranks]


def ballots(millions: int) -> tuple[Path, Array]:
    """Write ballots of 5 ranks among 12 names, 60 bytes a row. Returns the file and the margins."""
    path, rng = WORK / f"ballots-{millions}m.csv", np.random.default_rng(millions)
    names = pl.Series([f"Candidate {letter}" for letter in "ABCDEFGHIJKL"])
    support = np.zeros((12, 12), np.int64)
    with path.open("wb") as file:
        for block in range(millions):
            order = np.argsort(rng.random((10**6, 12), np.float32), axis=1)[:, :5]
            place = np.full((12, 10**6), 5, np.int8)
            place[order, np.arange(10**6)[:, None]] = np.arange(5)
            support += [np.count_nonzero(own < place, axis=1) for own in place]
            pl.DataFrame({f"rank{i + 1}": names.gather(order[:, i]) for i in range(5)}).write_csv(
                file, include_header=not block
            )
    return path, support - support.T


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
