"""The whole pipeline on a folder of PrefLib files."""

import io
import os
import re
import shutil
import subprocess
import tarfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import beatpath
from benchmarks.commands import WAREHOUSE, run, run_again, stored_column
from benchmarks.measure import (
    HERE,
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

_FIRST_RELEASE = "7c9cf45"
_WINNERS = "select entrant from winners order by contest_id, entrant"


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
    few_large = large[:: max(1, len(large) // 6)][:6]
    for files, kind, repeats in ((small, "up to 30", 3), (few_large, "200 to 300", 1)):
        found = side_by_side(
            lambda: _tiers(files),  # noqa: B023
            lambda: peer("pref_voting_files", list(map(str, files))),  # noqa: B023
            repeats,
            same_answer=True,
            warm_baseline=False,  # it warms itself
        )
        yield found.faster(f"PrefLib, files to rankings: {len(files)} with {kind} candidates", "pref_voting")


def _first_release() -> Path:
    """Unpack release 0.1.0 from the repository, and return the folder to import it from."""
    folder = WORK / "release"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", _FIRST_RELEASE], cwd=HERE.parent)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder / "src"


def against_first_release() -> Iterator[Row]:
    release = _first_release()

    def baseline() -> Sample:
        old = WORK / "release-warehouse"
        shutil.rmtree(old, ignore_errors=True)
        return python("-m", "beatpath", "run", PREFLIB, "--warehouse", old, "--direct", PYTHONPATH=str(release))

    found = side_by_side(lambda: run(PREFLIB, "--direct"), baseline, 3)
    yield found.times("PrefLib, the whole folder", "release 0.1.0")

    def report() -> Sample:
        shutil.rmtree(WORK / "site", ignore_errors=True)
        return python("-m", "beatpath", "report", "--warehouse", WAREHOUSE, "--output", WORK / "site")

    yield side_by_side(report, baseline, 1, warm_baseline=False).times("Its report", "the run of release 0.1.0")


def corpus() -> Iterator[Row]:
    one = run(PREFLIB, "--direct")
    wanted = stored_column(_WINNERS)
    found = side_by_side(lambda: run_again(PREFLIB, "--direct"), lambda: one, 3)
    yield found.times("PrefLib again, with nothing changed", "the first run")

    copies = WORK / "copies"
    for number in range(10):
        shutil.copytree(PREFLIB, copies / str(number), copy_function=shutil.copyfile, dirs_exist_ok=True)
    ten = run(copies, "--direct")
    agree("ten copies", stored_column(_WINNERS), wanted * 10)
    baseline = f"one copy: {duration(one.seconds)}, {megabytes(one.memory)}"
    share = f"{ten.memory / one.memory:.2f}× the memory"
    yield Row("Ten copies of PrefLib", duration(ten.seconds), baseline, share, megabytes(ten.memory))
    for folder, _, _ in os.walk(copies):
        Path(folder).chmod(0o755)
    shutil.rmtree(copies)

    os.environ["PREFECT_HOME"] = str(WORK / "prefect")
    from beatpath.flows.local_server.launcher import local_server

    with local_server(embedded=False) as address:
        found = side_by_side(
            lambda: run(PREFLIB, PREFECT_API_URL=f"{address}/api"),
            lambda: run(PREFLIB, "--direct"),
            2,
            warm_ours=False,
            warm_baseline=False,
        )
        run(PREFLIB, PREFECT_API_URL=f"{address}/api")
    agree("the flow", stored_column(_WINNERS), wanted)
    extra = f"+ {found.ours - found.baseline:.1f} s"
    yield found.row("PrefLib, the flow on a running Prefect server", "`--direct`", extra)
