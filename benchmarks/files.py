"""The whole pipeline on generated files."""

import functools
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

import beatpath
from beatpath.pipeline.core.numeric.arrays import Array
from beatpath.pipeline.core.options import Options
from benchmarks import workloads
from benchmarks.commands import WAREHOUSE, run, run_again, stored_column
from benchmarks.measure import ELECTIONS, WORK, Comparison, Row, Sample, agree, call, python, side_by_side

_READ = "import polars, sys; polars.read_csv(sys.argv[1], infer_schema=False)"


def _run_here(source: Path) -> Sample:
    shutil.rmtree(WAREHOUSE, ignore_errors=True)
    return call(beatpath.run, source, WAREHOUSE)


def _check(margins: Array) -> None:
    """Hold all stored margins, and the first 200 contests' ranks, against plain NumPy."""
    in_order = "join contests using (contest_id) order by season::int, entrant"
    if margins.shape[1] <= Options().pair_limit:
        off_diagonal = margins[:, ~np.eye(margins.shape[1], dtype=np.bool_)].ravel().tolist()
        agree("margins", stored_column(f"select margin from pairs {in_order}, opponent"), off_diagonal)
    ranks = [rank for matrix in margins[:200] for rank in workloads.floyd_warshall_ranks(matrix)]
    agree("ranks", stored_column(f"select rank from rankings {in_order}")[: len(ranks)], ranks)


def _against_read(source: Path, csv: Path, margins: Array) -> Comparison:
    """Time a run on `source` against a read of `csv`, and check the answer."""
    found = side_by_side(lambda: run(source, "--direct"), lambda: python("-c", _READ, csv), 3, warm_ours=False)
    _check(margins.reshape(-1, *margins.shape[-2:]))
    return found


def complete_rankings() -> Iterator[Row]:
    csv, margins = workloads.ballots(3, 12)
    first = _against_read(csv, csv, margins)
    yield first.times("3 million complete rankings of 12, nearly all distinct", "a read", " reads")
    again = run_again(csv, "--direct", "--strength", "winning-votes")
    recount = Comparison(again.seconds, first.ours, again.seconds / first.ours, again.memory)
    yield recount.times("The same counted again by another `strength`", "the first run")

    parquet = csv.with_suffix(".parquet")
    pl.scan_csv(csv).sink_parquet(parquet)
    yield _against_read(parquet, csv, margins).times("The same from Parquet", "a read of the CSV", " reads")
    by_candidate, _ = workloads.ballots(3, 12, "candidate-columns")
    found = _against_read(by_candidate, csv, margins)
    yield found.times("The same with a column per candidate", "a read of the first CSV", " reads")
    for path in (csv, parquet, by_candidate):
        path.unlink()

    csv, margins = workloads.ballots(30, 12)
    large = run(csv, "--direct")
    _check(margins[None])
    growth = Comparison(large.seconds, first.ours, large.seconds / first.ours, large.memory)
    yield growth.times("30 million complete rankings of 12", "3 million")
    csv.unlink()


def other_tables() -> Iterator[Row]:
    inputs = {
        "10 million ballots, 5 ranks of 12, so at most 95,040 distinct": functools.partial(workloads.ballots, 10, 5),
        "1 million such ballots with a row per mark": functools.partial(workloads.ballots, 1, 5, "mark-rows"),
        "5 million pairwise outcomes among 300": functools.partial(workloads.outcomes, 5, 300),
    }
    for work, write in inputs.items():
        path, margins = write()
        yield _against_read(path, path, margins).times(work, "a read", " reads")
        path.unlink()


def _against_total(path: Path, score: str, work: str) -> Row:
    found = side_by_side(lambda: run(path, "--direct", "--score", score), lambda: run(path, "--direct"), 3)
    return found.times(f"{work} by `{score}`", "`total`")


def seasons() -> Iterator[Row]:
    (path, margins), (tenth, _) = workloads.seasons(10_000), workloads.seasons(1000)
    yield _against_read(path, path, margins).times("10,000 seasons, 3.8 million games", "a read", " reads")
    found = side_by_side(lambda: _run_here(path), lambda: _run_here(tenth), 3, warm_ours=False)
    yield found.times("The same in a process that has run before", "1,000 seasons")._replace(memory="")
    for score in ("common-opponents", "expected"):
        yield _against_total(path, score, "10,000 seasons")
    path.unlink()


def leagues() -> Iterator[Row]:
    path, _ = workloads.seasons(1)
    options = {"score": "common-opponents", "table_order": "points,head-to-head,difference"}
    found = side_by_side(
        lambda: call(beatpath.rank, path, history=True, **options), lambda: call(beatpath.rank, path, **options)
    )
    yield found.times("`history` of a season by `common-opponents`, with head-to-head", "without it")
    path = workloads.ladder(5000, 50_000)
    for score in ("common-opponents", "expected"):
        yield _against_total(path, score, "50,000 games among 5,000 players")
    path = WORK / "comparisons.csv"
    workloads.comparisons(10**6, 100, 0, 0)[0].write_csv(path)
    yield _against_total(path, "expected", "A million comparisons among 100")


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
    inputs = {"a season of 20 teams": workloads.seasons(1)[0], "Burlington 2009": ELECTIONS / "us-cvr/burlington-2009"}
    for name, path in ((name, path) for name, path in inputs.items() if path.exists()):
        found = side_by_side(lambda: call(beatpath.rank, path, bootstrap=1000), lambda: call(beatpath.rank, path))  # noqa: B023
        yield found.times(f"`bootstrap=1000`, {name}", "without it")
