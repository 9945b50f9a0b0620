"""The whole pipeline on files."""

import os
import re
import shutil
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl

import beatpath
from beatpath.pipeline.core.numeric.arrays import Array
from benchmarks import workloads
from benchmarks.measure import (
    ELECTIONS,
    MB,
    PREFLIB,
    WORK,
    Row,
    Sample,
    agree,
    call,
    duration,
    megabytes,
    peer,
    python,
    side_by_side,
)

_WAREHOUSE = WORK / "warehouse"


def _run(source: Path, *flags: str, **environment: str) -> Sample:
    """Time `beatpath run` into an empty warehouse, as a whole process."""
    shutil.rmtree(_WAREHOUSE, ignore_errors=True)
    return python("-m", "beatpath", "run", source, "--warehouse", _WAREHOUSE, *flags, **environment)


def _run_here(source: Path) -> Sample:
    shutil.rmtree(_WAREHOUSE, ignore_errors=True)
    return call(beatpath.run, source, _WAREHOUSE)


def _column(query: str) -> list[object]:
    with beatpath.connect(_WAREHOUSE) as connection:
        return [row[0] for row in connection.sql(query).fetchall()]


def _check(margins: Array) -> None:
    """Hold all margins, and the first 200 contests' ranks, against plain NumPy."""
    in_order = "join contests using (contest_id) order by season::int, entrant"
    off_diagonal = margins[:, ~np.eye(margins.shape[1], dtype=np.bool_)]
    agree("margins", _column(f"select margin from pairs {in_order}, opponent"), off_diagonal.ravel().tolist())
    ranks = [rank for matrix in margins[:200] for rank in workloads.floyd_warshall_ranks(matrix)]
    agree("ranks", _column(f"select rank from rankings {in_order}")[: len(ranks)], ranks)


def _against_read_csv(work: str, path: Path, most: float) -> Iterator[Row]:
    reading = "import polars, sys; polars.read_csv(sys.argv[1])"
    whole = side_by_side(lambda: _run(path, "--direct"), lambda: python("-c", reading, path))
    yield whole.at_most(f"{work}: `run --direct`, whole process", "`polars.read_csv`", most)
    warm = side_by_side(lambda: _run_here(path), lambda: call(pl.read_csv, path))
    yield warm.at_most("The same in a process that has run before", "`polars.read_csv`", most)._replace(memory="")


def ballots() -> Iterator[Row]:
    path, margins = workloads.ballots(10)
    yield from _against_read_csv("10 million ballots, 600 MB", path, 5)
    _check(margins[None])
    larger, margins = workloads.ballots(30)
    small, large = (max(_run(each, "--direct").memory for _ in range(3)) for each in (path, larger))
    _check(margins[None])
    met = large < min(2000 * MB, 1.1 * small)
    yield Row(
        "Memory at 30 million ballots",
        "",
        f"10 million: {megabytes(small)}",
        f"{large / small:.2f}×",
        "no more; < 2 GB",
        met,
        megabytes(large),
    )
    path.unlink()
    larger.unlink()


def seasons() -> Iterator[Row]:
    (path, margins), (tenth, _) = workloads.seasons(10_000), workloads.seasons(1000)
    yield from _against_read_csv("10,000 seasons, 3.8 million games", path, 25)
    _check(margins)
    found = side_by_side(lambda: _run_here(path), lambda: _run_here(tenth), 3)
    yield found.row(
        "Growth to 10,000 seasons", "1,000 seasons", f"{found.ratio:.1f}×", "linear", found.ratio < 11.5
    )._replace(memory="")
    path.unlink()


def leagues() -> Iterator[Row]:
    rule = ("--score", "common-opponents")
    path, _ = workloads.seasons(10_000)
    found = side_by_side(lambda: _run(path, "--direct", *rule), lambda: _run(path, "--direct"), 3)
    yield found.at_most("10,000 seasons by `common-opponents`: `run --direct`", "`total`", 2)
    path.unlink()
    path, _ = workloads.seasons(1)
    options = {"score": "common-opponents", "table_order": "points,head-to-head,difference"}
    found = side_by_side(
        lambda: call(beatpath.rank, path, history=True, **options), lambda: call(beatpath.rank, path, **options)
    )
    work = "`history` of a season by `common-opponents`, with head-to-head"
    yield found.row(work, "without it", f"{found.ratio:.0f}×", "< 1 s", found.ours < 1)
    path = workloads.ladder(5000, 50_000)
    found = side_by_side(lambda: call(beatpath.rank, path, **options), lambda: call(beatpath.rank, path), 3)
    yield found.at_most("50,000 games among 5,000 players by `common-opponents`", "`total`", 2)


def start_up() -> Iterator[Row]:
    path, margins = workloads.seasons(1)
    agree(
        "one season",
        beatpath.rank(path).rankings.sort("entrant")["rank"].to_list(),
        workloads.floyd_warshall_ranks(margins[0]),
    )
    found = side_by_side(
        lambda: python("-m", "beatpath", "rank", path), lambda: python("-c", "import polars, duckdb, numba"), 9
    )
    yield found.at_most("`beatpath rank`, one season, whole process", "`import polars, duckdb, numba`", 3)
    with tempfile.TemporaryDirectory() as empty:
        cold = python("-m", "beatpath", "rank", path, NUMBA_CACHE_DIR=empty)
    yield Row(
        "The same on first use, which compiles", duration(cold.seconds), "", "", "short", None, megabytes(cold.memory)
    )


def resampling() -> Iterator[Row]:
    inputs = {"a season of 20 teams": workloads.seasons(1)[0], "Burlington 2009": ELECTIONS / "us-cvr/burlington-2009"}
    for name, path in ((name, path) for name, path in inputs.items() if path.exists()):
        found = side_by_side(lambda: call(beatpath.rank, path, bootstrap=1000), lambda: call(beatpath.rank, path))  # noqa: B023
        yield found.row(f"`bootstrap=1000`, {name}", "without it", f"{found.ratio:.0f}×", "< 1 s", found.ours < 1)


def _tiers(files: list[Path]) -> Sample:
    sample = call(beatpath.rank, files)
    tiers: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for contest, entrant, rank in sample.answer.rankings.select("contest_id", "entrant", "rank").iter_rows():
        tiers[contest][rank].append(entrant)
    return sample._replace(answer=[[sorted(tier) for tier in ranking.values()] for ranking in tiers.values()])


def against_pref_voting() -> Iterator[Row]:
    sizes = {
        path: len(re.findall("# ALTERNATIVE NAME", path.read_text())) for path in sorted(PREFLIB.rglob("*.[st]o[ci]"))
    }
    small, large = (
        [path for path, m in sizes.items() if m <= 30],
        [path for path, m in sizes.items() if 200 <= m <= 300],
    )
    for files, kind, least in ((small, "up to 30", 5), (large[:: max(1, len(large) // 6)][:6], "200 to 300", 100)):
        found = side_by_side(
            lambda: _tiers(files),  # noqa: B023
            lambda: peer("pref_voting_files", list(map(str, files))),  # noqa: B023
            3,
            same_answer=True,
            warm_baseline=False,  # it warms itself
        )
        yield found.faster(f"PrefLib, files to rankings: {len(files)} with {kind} candidates", "pref_voting", least)
    samples = [call(beatpath.rank, PREFLIB)._replace(answer=None) for _ in range(3)]
    seconds = statistics.median(sample.seconds for sample in samples)
    yield Row(
        f"The same, all {len(sizes):,} files",
        duration(seconds),
        "",
        "",
        "about 15 s",
        seconds <= 15,
        megabytes(max(s.memory for s in samples)),
    )


def corpus() -> Iterator[Row]:
    winners = "select entrant from winners order by contest_id, entrant"
    again = ("-m", "beatpath", "run", PREFLIB, "--warehouse", _WAREHOUSE, "--direct")
    _run(PREFLIB, "--direct")
    wanted = _column(winners)
    found = side_by_side(lambda: python(*again), lambda: _run(PREFLIB, "--direct"), 3, warm_baseline=False)
    yield found.at_most("PrefLib, `run --direct` again with nothing changed", "the first run", 0.1)

    copies = WORK / "copies"
    for number in range(10):
        shutil.copytree(PREFLIB, copies / str(number), copy_function=shutil.copyfile, dirs_exist_ok=True)
    one, ten = _run(PREFLIB, "--direct"), _run(copies, "--direct")
    agree("ten copies", _column(winners), wanted * 10)
    share = ten.memory / one.memory
    baseline = f"one copy: {duration(one.seconds)}, {megabytes(one.memory)}"
    yield Row(
        "Ten copies of PrefLib, `run --direct`",
        duration(ten.seconds),
        baseline,
        f"{share:.2f}× the memory",
        "no more memory",
        share < 1.1,
        megabytes(ten.memory),
    )
    for folder, _, _ in os.walk(copies):
        Path(folder).chmod(0o755)
    shutil.rmtree(copies)

    os.environ["PREFECT_HOME"] = str(WORK / "prefect")
    from beatpath.flows.local_server.launcher import local_server

    with local_server(embedded=False) as address:
        found = side_by_side(
            lambda: _run(PREFLIB, PREFECT_API_URL=f"{address}/api"),
            lambda: _run(PREFLIB, "--direct"),
            3,
            warm_baseline=False,
        )
        _run(PREFLIB, PREFECT_API_URL=f"{address}/api")
    agree("the flow", _column(winners), wanted)
    extra = found.ours - found.baseline
    yield found.row(
        "PrefLib, the flow on a running Prefect server", "`--direct`", f"+ {extra:.1f} s", "≤ + 5 s", extra <= 5
    )
