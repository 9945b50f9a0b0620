"""The whole pipeline on a folder of PrefLib files."""

import io
import re
import shutil
import subprocess
import tarfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import beatpath
from benchmarks.commands import report, run, run_again
from benchmarks.measure import (
    HERE,
    PREFLIB,
    WORK,
    Row,
    Sample,
    call,
    compile_package,
    peer,
    python,
    side_by_side,
)

_FIRST_RELEASE = "7c9cf45"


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
    files = [path for path, m in sizes.items() if m <= 30]
    found = side_by_side(
        lambda: _tiers(files),
        lambda: peer("pref_voting_files", list(map(str, files))),
        3,
        same_answer=True,
        warm_baseline=False,  # it warms itself
    )
    yield found.faster(f"`beatpath.rank` on the {len(files)} with up to 30 candidates", "pref_voting")


def _first_release() -> Path:
    """Unpack release 0.1.0 from the repository, and return the folder to import it from."""
    folder = WORK / "release"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", _FIRST_RELEASE], cwd=HERE.parent)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    compile_package(folder / "src/beatpath")
    return folder / "src"


def against_first_release() -> Iterator[Row]:
    release = _first_release()

    def baseline() -> Sample:
        old = WORK / "release-warehouse"
        shutil.rmtree(old, ignore_errors=True)
        return python("-m", "beatpath", "run", PREFLIB, "--warehouse", old, "--direct", PYTHONPATH=str(release))

    found = side_by_side(lambda: run(PREFLIB, "--direct"), baseline, 7)
    yield found.times("The whole folder", "release 0.1.0")

    yield side_by_side(report, baseline, 3, warm_baseline=False).times("Its report", "the run of release 0.1.0")
    again = side_by_side(lambda: run_again(PREFLIB, "--direct"), lambda: Sample(found.ours), 3)
    yield again.times("A second run, with nothing changed", "the first run")
