"""Estimate the memory that counting a contest takes, and refuse one that cannot fit.

The figures are a little below the least that was measured, so that no contest that would fit is refused.
Ballots and games are left out: they are in memory already.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import psutil

from ..analysis.history import count_steps
from ..core.contest import Contest
from ..core.errors import InputError
from ..core.text import counted, quoted
from ..ranking.result_tables import has_pairs

# Bytes at the peak of each step, for each cell of the contest's matrix.
_MARGINS = 8
_OTHER_STRENGTHS = 17
_OTHER_METHODS = 12
_SEASON_KERNEL = 19
_MEANS = 36
_PAIRS = 130
_HISTORY = 100  # for each team and step

_SURE_TO_FIT = 16 * 2**20  # below this, asking the system costs more than it can save

_OWN_CGROUPS, _CGROUP_ROOT = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
# By the controllers that /proc lists (none in version 2): the files of limit and use, and the prefix in memory.stat.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", ""),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def memory_needed(contest: Contest) -> int:
    """Return the bytes that tallying, ranking and analysing a contest take at least."""
    rules, m = contest.rules, len(contest.entrants)
    peaks = [_MARGINS if rules.strength == "margin" else _OTHER_STRENGTHS]
    if rules.compare:
        peaks.append(_OTHER_METHODS)
    if not contest.is_election and rules.tally == "kernel":
        peaks.append(_SEASON_KERNEL)
    if not contest.is_election and rules.score == "mean":
        peaks.append(_MEANS)
    if has_pairs(contest):
        peaks.append(_PAIRS)
    history = _HISTORY * m * count_steps(contest) if rules.history else 0
    return max(max(peaks) * m * m, history)


def _free_in_cgroup(folder: Path, controller: str) -> int | None:
    """Return what is left under one cgroup's limit, if it has one. Cached files give way, so they count as free."""
    limit_file, usage_file, prefix = _CGROUP_FILES[controller]
    try:
        limit = int((folder / limit_file).read_text())
        usage = int((folder / usage_file).read_text())
        statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
        cached = sum(int(statistics.get(prefix + name, 0)) for name in ("active_file", "inactive_file"))
    except (OSError, ValueError):  # no limit is written `max`
        return None
    return limit - usage + cached


def _free_in_cgroups() -> Iterator[int]:
    """Yield what is left under each limit on this process's cgroup, or on one above it."""
    try:
        lines = _OWN_CGROUPS.read_text().splitlines()
    except OSError:
        return
    for line in lines:
        _, controller, path = line.split(":", 2)
        if controller not in _CGROUP_FILES:
            continue
        own = PurePosixPath(path.lstrip("/"))
        for group in (own, *own.parents):
            free = _free_in_cgroup(_CGROUP_ROOT / controller / group, controller)
            if free is not None:
                yield free


def _free_address_space() -> Iterator[int]:
    """Yield what is left under `ulimit -v`, if it is set."""
    if not hasattr(psutil, "RLIMIT_AS"):
        return
    process = psutil.Process()
    limit, _ = process.rlimit(psutil.RLIMIT_AS)
    if limit != psutil.RLIM_INFINITY:
        yield limit - process.memory_info().vms


def _memory_free() -> int:
    """Return the bytes that this process can still allocate. Swap counts, since it only slows the work."""
    in_memory = min([psutil.virtual_memory().available, *_free_in_cgroups()])
    free: int = min([in_memory + psutil.swap_memory().free, *_free_address_space()])
    return max(free, 0)


def memory_text(size: int) -> str:
    """Return `350 MB` or `4.4 GB`."""
    return f"{size / 10**9:,.1f} GB" if size >= 10**9 else f"{size / 10**6:.0f} MB"


def _advice(contest: Contest) -> str:
    """Name the changes of options that lower the need, or return nothing if none does."""
    changes: dict[str, dict[str, Any]] = {
        "--pair-limit 0": {"pair_limit": 0},
        "--no-history": {"history": False},
        "--no-compare": {"compare": False},
        "--tally auto": {"tally": "auto"},
        "--score total": {"score": "total"},
        "--strength margin": {"strength": "margin"},
    }

    def needed_with(flags: list[str]) -> int:
        options = {name: value for flag in flags for name, value in changes[flag].items()}
        return memory_needed(replace(contest, rules=replace(contest.rules, **options)))

    flags = list(changes)
    least = needed_with(flags)
    for flag in changes:
        others = [other for other in flags if other != flag]
        if needed_with(others) == least:
            flags = others
    return f". With `{' '.join(flags)}` it needs at least {memory_text(least)}" if flags else ""


def check_memory(contest: Contest) -> None:
    """Raise InputError if the contest needs more memory than this process can still get."""
    needed = memory_needed(contest)
    if needed < _SURE_TO_FIT:
        return
    free = _memory_free()
    if needed > free:
        message = (
            f"{quoted(contest.name)} has {counted(len(contest.entrants), 'entrant')} and needs at least "
            f"{memory_text(needed)} of memory, but {memory_text(free)} is free{_advice(contest)}"
        )
        raise InputError(contest.source, message, code="too-large")
