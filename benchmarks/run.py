"""Run the benchmarks: `python -m benchmarks.run [NAME...]`. A complete run rewrites the table in the docs."""

import importlib.metadata
import multiprocessing
import os
import platform
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from beatpath.pipeline.core.numeric.jit import budget
from benchmarks import committees, files, matrices, platforms, preflib, records, round_trip
from benchmarks.measure import HERE, PREFLIB, WORK

_NEED_PREFLIB = [
    preflib.against_pref_voting,
    preflib.against_first_release,
    preflib.corpus,
    platforms.bucket,
    platforms.workers,
]
_GROUPS = [
    matrices.passes,
    matrices.against_floyd_warshall,
    matrices.scaling,
    files.seasons,
    files.other_tables,
    files.complete_rankings,
    records.dominion,
    round_trip.postgres,
    files.leagues,
    files.start_up,
    files.resampling,
    committees.stv,
    *_NEED_PREFLIB,
]
_ALL = {group.__name__: group for group in _GROUPS}


def _run(name: str) -> list[str]:
    budget.steps = 0  # or a warm-up would interpret some kernels, and leave their loading to a timed call
    lines = []
    for row in _ALL[name]():
        lines.append(f"| {' | '.join(row)} |")
        print(lines[-1], flush=True)
    return lines


def _machine() -> str:
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()) or [platform.machine()]
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    versions = [
        f"{name} {importlib.metadata.version(name)}" for name in ("numpy", "numba", "polars", "duckdb", "prefect")
    ]
    peers = (HERE / "peers.txt").read_text().replace("==", " ").splitlines()[2:]  # the first two only serve them
    return (
        f"{processor[0]}, {os.cpu_count()} cores, {memory:.0f} GiB, Linux; "
        + f"Python {platform.python_version()}, {', '.join(versions + peers)}."
    )


def main(chosen: list[str]) -> None:
    if unknown := set(chosen) - set(_ALL):
        sys.exit(f"unknown benchmark {unknown.pop()}; choose from {', '.join(_ALL)}")
    names = chosen or list(_ALL)
    if not PREFLIB.is_dir():
        print("Skipping the PrefLib rows. Set PREFLIB to a folder of PrefLib files.", file=sys.stderr)
        names = [name for name in names if _ALL[name] not in _NEED_PREFLIB]
    WORK.mkdir(exist_ok=True)
    lines = ["| Work | beatpath | Baseline | Result | Memory |", "| --- " * 5 + "|"]
    for name in names:  # a process each, so that none inherits another's memory
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            lines += process.submit(_run, name).result()
    if names == list(_ALL):
        page = HERE.parent / "docs/performance.md"
        before, _, after = re.split(r"<!-- /?figures -->", page.read_text())
        page.write_text(
            f"{before}<!-- figures -->\n{_machine()}\n\n" + "\n".join(lines) + f"\n<!-- /figures -->{after}"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
