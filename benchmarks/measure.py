"""Time two things in turn, and read peak memory. Memory figures need Linux."""

import compileall
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).parent
WORK = HERE / ".work"
PEERS = HERE / ".peers/bin/python"
PREFLIB = Path(os.environ.get("PREFLIB", HERE.parent.parent / "shared/data/preflib"))
ELECTIONS = Path(os.environ.get("ELECTIONS", HERE.parent.parent / "shared/data/elections"))
MB = 10**6

# A child starts from its parent's peak memory, so a process this small launches the one to measure.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(time.perf_counter() - start, usage.ru_maxrss * 1024)
sys.exit(bool(status))
"""


class Sample(NamedTuple):
    seconds: float
    memory: int = 0  # bytes
    answer: Any = None


class Row(NamedTuple):
    """One line of the table of results."""

    work: str
    ours: str
    baseline: str
    result: str
    memory: str = ""


class Comparison(NamedTuple):
    """Median times, the median of the ratios ours / baseline, and our greatest memory."""

    ours: float
    baseline: float
    ratio: float
    memory: int

    def row(self, work: str, baseline: str, result: str) -> Row:
        return Row(work, duration(self.ours), f"{baseline}: {duration(self.baseline)}", result, megabytes(self.memory))

    def times(self, work: str, baseline: str, unit: str = "×") -> Row:
        """Say how many times as long as the baseline we took."""
        return self.row(work, baseline, f"{self.ratio:.{2 if self.ratio < 1 else 1}f}{unit}")

    def faster(self, work: str, baseline: str) -> Row:
        return self.row(work, baseline, f"{1 / self.ratio:,.{0 if self.ratio < 0.05 else 1}f}× faster")


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.{int(seconds < 0.01)}f} ms" if seconds < 1 else f"{seconds:.1f} s"


def megabytes(size: int) -> str:
    return f"{size / MB:,.0f} MB"


def _status(field: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))


def call(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Sample:
    """Time a call. Its memory is how far it raised this process's."""
    Path("/proc/self/clear_refs").write_text("5")
    before, start = _status("VmRSS"), time.perf_counter()
    answer = function(*arguments, **keywords)
    return Sample(time.perf_counter() - start, max(0, _status("VmHWM") - before), answer)


def compile_package(folder: Path) -> None:
    """Write a package's bytecode, as installing it would. The environment may keep Python from doing so."""
    for own in (folder, *filter(Path.is_symlink, folder.iterdir())):
        compileall.compile_dir(own, quiet=1)


def python(*arguments: object, **environment: str) -> Sample:
    """Time a whole Python process. Its memory is its peak."""
    command = [sys.executable, "-S", "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        raise RuntimeError(f"{arguments} failed:\n{done.stderr}")
    seconds, memory = done.stdout.split()
    return Sample(float(seconds), int(memory))


def peer(task: str, argument: Any) -> Sample:
    """Run a function of `peers.py` in the peers' environment. It times itself, without its imports."""
    done = subprocess.run(
        [PEERS, HERE / "peers.py", task], input=json.dumps(argument), stdout=subprocess.PIPE, text=True, check=True
    )
    seconds, answer = json.loads(done.stdout.splitlines()[-1])
    return Sample(seconds, 0, answer)


def agree(what: str, ours: Any, theirs: Any) -> None:
    if ours != theirs:
        raise AssertionError(f"the answers differ for {what}")


def side_by_side(
    ours: Callable[[], Sample],
    baseline: Callable[[], Sample],
    repeats: int = 5,
    *,
    same_answer: bool = False,
    warm_ours: bool = True,
    warm_baseline: bool = True,
) -> Comparison:
    """Warm both up, then run them in turn."""
    if warm_ours:
        ours()
    if warm_baseline:
        baseline()
    pairs: list[Sequence[Sample]] = []
    for _ in range(repeats):
        mine, theirs = ours(), baseline()
        if same_answer:
            agree("a timed run", mine.answer, theirs.answer)
        pairs.append([mine._replace(answer=None), theirs._replace(answer=None)])
    return Comparison(
        statistics.median(mine.seconds for mine, _ in pairs),
        statistics.median(theirs.seconds for _, theirs in pairs),
        statistics.median(mine.seconds / theirs.seconds for mine, theirs in pairs),
        max(mine.memory for mine, _ in pairs),
    )
