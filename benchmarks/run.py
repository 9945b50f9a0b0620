"""Run the benchmarks: `python -m benchmarks.run [NAME...]`. Each rewrites its table in the docs."""

import importlib.metadata
import multiprocessing
import os
import platform
import re
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from beatpath.pipeline.core.numeric.jit import budget
from benchmarks import committees, files, matrices, platforms, preflib, records, round_trip
from benchmarks.measure import HERE, PREFLIB, WORK, Row, compile_package

# Each has a table of its own in the docs, but for the plot.
_SECTIONS = {
    "small": [files.start_up, files.resampling],
    "ballots": [files.ballots, records.dominion],
    "games": [files.games],
    "preflib": [preflib.against_first_release, preflib.against_pref_voting],
    "platforms": [platforms.flows, platforms.bucket, round_trip.postgres],
    "committees": [committees.stv],
    "matrices": [matrices.passes, matrices.against_floyd_warshall],
    "plot": [matrices.scaling],
}
_NEED_PREFLIB = ("preflib", "platforms")
_PAGE = HERE.parent / "docs/performance.md"


def _run(group: Callable[[], Iterator[Row]]) -> list[str]:
    budget.steps = 0  # or a warm-up would interpret some kernels, and leave their loading to a timed call
    lines = []
    for row in group():
        lines.append(f"| {' | '.join(row)} |")
        print(lines[-1], flush=True)
    return lines


def _rewrite(name: str, text: str) -> None:
    before, _, after = re.split(f"<!-- /?{name} -->", _PAGE.read_text())
    _PAGE.write_text(f"{before}<!-- {name} -->\n{text}\n<!-- /{name} -->{after}")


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
    if unknown := set(chosen) - set(_SECTIONS):
        sys.exit(f"unknown benchmark {unknown.pop()}; choose from {', '.join(_SECTIONS)}")
    WORK.mkdir(exist_ok=True)
    compile_package(HERE.parent / "src/beatpath")
    for name in chosen or _SECTIONS:
        if name in _NEED_PREFLIB and not PREFLIB.is_dir():
            print(f"Skipping {name}. Set PREFLIB to a folder of PrefLib files.", file=sys.stderr)
            continue
        rows = []
        for group in _SECTIONS[name]:  # a process each, so that none inherits another's memory
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                rows += process.submit(_run, group).result()
        if rows:
            _rewrite(name, "\n".join(["| Work | beatpath | Baseline | Result | Memory |", "| --- " * 5 + "|", *rows]))
            _rewrite("machine", _machine())


if __name__ == "__main__":
    main(sys.argv[1:])
