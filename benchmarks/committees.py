"""Schulze STV, from a table of ballots to the seats."""

from collections.abc import Iterator

import numpy as np
import polars as pl

import beatpath
from beatpath.pipeline.core.numeric.arrays import Array
from beatpath.pipeline.schulze.proportional import unbeaten_committees
from beatpath.pipeline.schulze.supports import Profile
from benchmarks.measure import WORK, Row, Sample, agree, call, megabytes, peer, python, side_by_side

_BALLOTS = 460


def _places(m: int) -> Array:
    """Return places at [candidate, ballot]. Each voter ranks some of the candidates, who differ a little in appeal."""
    rng = np.random.default_rng(m)
    liking = rng.normal(size=(m, _BALLOTS)) + 0.3 * rng.normal(size=(m, 1))
    return np.minimum(liking.argsort(axis=0).argsort(axis=0), rng.integers(1, m, _BALLOTS)) + 1


def _table(places: Array) -> pl.DataFrame:
    return pl.DataFrame({f"Candidate {chr(65 + i)}": row for i, row in enumerate(places)})


def stv() -> Iterator[Row]:
    places = _places(10)
    table, election = _table(places), {"places": places.T.tolist(), "seats": 4}
    theirs = []

    def baseline() -> Sample:
        theirs.append(peer("py_vote_core_stv", election))
        return theirs[-1]

    found = side_by_side(
        lambda: call(beatpath.rank, table, seats=4, seat_method="stv"), baseline, 1, warm_baseline=False
    )
    graph = unbeaten_committees(Profile(places.astype(np.int16), np.ones(_BALLOTS, np.int64)), 4).graph
    supports = dict(zip(map(tuple, graph.members.tolist()), graph.support * _BALLOTS, strict=True))
    worst = max(abs(supports[tuple(own)][challenger] - weight) for own, challenger, weight in theirs[0].answer)
    agree("the supports", worst < 1e-3, True)
    yield found.faster(f"Schulze STV, 10 candidates, 4 seats, {_BALLOTS} ballots", "py-vote-core")

    path = WORK / "stv.csv"
    _table(_places(23)).write_csv(path)
    found = side_by_side(
        lambda: call(beatpath.rank, path, seats=7, seat_method="stv"), lambda: call(beatpath.rank, path), 3
    )
    memory = python("-m", "beatpath", "rank", path, "--seats", 7, "--seat-method", "stv").memory
    row = found.row("The same, 23 candidates, 7 seats", "the ranking alone", f"{found.ratio:,.0f}×")
    yield row._replace(memory=megabytes(memory))
