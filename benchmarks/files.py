"""The whole pipeline on generated files."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import beatpath
from beatpath.pipeline.core.numeric.arrays import Array
from beatpath.pipeline.core.options import Options
from benchmarks import workloads
from benchmarks.commands import report, run, run_again, stored_column
from benchmarks.measure import HERE, WORK, Comparison, Row, Sample, agree, call, python, side_by_side

_FLOOR = HERE / "floor.py"
_READ = "import polars, sys; polars.read_csv(sys.argv[1], infer_schema=False)"


def _check(margins: Array) -> None:
    """Hold all stored margins, and the first 200 contests' ranks, against plain NumPy."""
    in_order = "join contests using (contest_id) order by season::int, entrant"
    if margins.shape[1] <= Options().pair_limit:
        off_diagonal = margins[:, ~np.eye(margins.shape[1], dtype=np.bool_)].ravel().tolist()
        agree("margins", stored_column(f"select margin from pairs {in_order}, opponent"), off_diagonal)
    ranks = [rank for matrix in margins[:200] for rank in workloads.floyd_warshall_ranks(matrix)]
    agree("ranks", stored_column(f"select rank from rankings {in_order}")[: len(ranks)], ranks)


def _against(baseline: Sequence[object], source: Path, margins: Array) -> Comparison:
    """Time a run against a Python process with some arguments, and check the answer."""
    found = side_by_side(lambda: run(source, "--direct"), lambda: python(*baseline), 3)
    _check(margins.reshape(-1, *margins.shape[-2:]))
    return found


def ballots() -> Iterator[Row]:
    path, margins = workloads.ballots(3, 12)
    first = _against([_FLOOR, "ballots", path, WORK], path, margins)
    yield first.times("3 million complete rankings of 12, nearly all distinct", "the floor", " floors")
    yield side_by_side(report, lambda: Sample(first.ours), 3).times("Its report", "the run")
    again = run_again(path, "--direct", "--strength", "winning-votes")
    recount = Comparison(again.seconds, first.ours, again.seconds / first.ours, again.memory)
    yield recount.times("The same, counted again by another `strength`", "the first run")
    path.unlink()

    path, margins = workloads.ballots(10, 5)
    found = _against(["-c", _READ, path], path, margins)
    yield found.times("10 million ballots, 5 ranks of 12, so at most 95,040 distinct", "a read", " reads")
    path.unlink()


def games() -> Iterator[Row]:
    path, margins = workloads.outcomes(5, 300)
    found = _against([_FLOOR, "games", path, WORK], path, margins)
    yield found.times("5 million pairwise outcomes among 300", "the floor", " floors")
    path.unlink()

    path, margins = workloads.seasons(10_000)
    yield _against(["-c", _READ, path], path, margins).times("10,000 seasons, 3.8 million games", "a read", " reads")
    path.unlink()

    path = workloads.ladder(5000, 50_000)
    found = side_by_side(lambda: run(path, "--direct", "--score", "expected"), lambda: run(path, "--direct"), 3)
    yield found.times("50,000 games among 5,000 players by `expected`", "`total`")


def start_up() -> Iterator[Row]:
    path, margins = workloads.seasons(1)
    ranks = beatpath.rank(path).rankings.sort("entrant")["rank"].to_list()
    agree("one season", ranks, workloads.floyd_warshall_ranks(margins[0]))

    def first_use() -> Sample:
        with tempfile.TemporaryDirectory() as empty:
            return python("-m", "beatpath", "rank", path, NUMBA_CACHE_DIR=empty)

    found = side_by_side(first_use, lambda: python("-c", "import polars, duckdb"), 9)
    yield found.times("`beatpath rank`, one season, with an empty kernel cache", "`import polars, duckdb`")


def resampling() -> Iterator[Row]:
    path, _ = workloads.seasons(1)
    found = side_by_side(lambda: call(beatpath.rank, path, bootstrap=1000), lambda: call(beatpath.rank, path))
    yield found.times("`bootstrap=1000` on a season of 20 teams", "without it")
