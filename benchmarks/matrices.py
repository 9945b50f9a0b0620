"""The kernels on bare matrices."""

import functools
import json
import statistics
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from beatpath import schulze_ranks, schulze_winners
from beatpath.pipeline.schulze.paths import floyd_warshall
from benchmarks.measure import HERE, WORK, Row, Sample, agree, call, peer, side_by_side
from benchmarks.workloads import floyd_warshall_ranks, margins, ranks_of_paths

_SIZES = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)


def _timed(function: Callable[..., Any], *arguments: Any) -> Callable[[], Sample]:
    return functools.partial(call, function, *arguments)


def _median(function: Callable[[], Sample], repeats: int = 5) -> float:
    return statistics.median(function().seconds for _ in range(repeats))


def passes() -> Iterator[Row]:
    """At m = 10,000 no cubic method can check the answer, so the two algorithms check each other."""
    for family in ("uniform", "skill + 5% noise"):
        matrix = margins(family, 10_000)
        agree(family, schulze_winners(matrix).tolist(), np.flatnonzero(schulze_ranks(matrix) == 1).tolist())
        for function in (schulze_winners, schulze_ranks):
            found = side_by_side(_timed(function, matrix), _timed(matrix.max), 9)
            row = found.times(f"`{function.__name__}`, 10,000 entrants, {family}", "one pass", " passes")
            yield row._replace(memory=f"{1 + found.memory / matrix.nbytes:.1f}× the matrix")


def against_floyd_warshall() -> Iterator[Row]:
    matrix = margins("uniform", 2000)
    ours = _timed(lambda given: schulze_ranks(given).tolist(), matrix)
    compiled = _timed(lambda given: ranks_of_paths(floyd_warshall(given)), matrix)
    found = side_by_side(ours, compiled, 3, same_answer=True)
    yield found.faster("`schulze_ranks`, 2,000 entrants, uniform", "compiled Floyd–Warshall")


def scaling() -> Iterator[Row]:
    """Draw time against m. This adds a picture, and no row."""
    curves: dict[str, dict[int, float]] = {}
    for m in _SIZES:
        matrix = margins("skill + equal noise", m)
        ranks, seeds = schulze_ranks(matrix).tolist(), iter(range(99))
        winners = [i for i, rank in enumerate(ranks) if rank == 1]
        methods: dict[str, tuple[Callable[[], Any], Any]] = {
            "quickselect, chosen first pivot": (lambda: schulze_winners(matrix).tolist(), winners),  # noqa: B023
            "quickselect, random pivots": (
                lambda: schulze_winners(matrix, seed=next(seeds), random_pivots=True).tolist(),  # noqa: B023
                winners,
            ),
            "full order": (lambda: schulze_ranks(matrix).tolist(), ranks),  # noqa: B023
        }
        if m <= 2000:
            methods["NumPy Floyd–Warshall"] = (functools.partial(floyd_warshall_ranks, matrix), ranks)
        for name, (method, wanted) in methods.items():
            agree(name, method(), wanted)
            curves.setdefault(name, {})[m] = _median(_timed(method), 1 if "Floyd" in name and m > 500 else 9)
        np.save(WORK / "matrix.npy", matrix[: m if m <= 2000 else 0])
        for name, task, most in (("pref_voting", "pref_voting_matrix", 200), ("VoteKit", "votekit_matrix", 1000)):
            if m <= most:
                sample = peer(task, str(WORK / "matrix.npy"))
                agree(name, set(sample.answer) <= set(winners) and bool(sample.answer), True)
                curves.setdefault(name, {})[m] = sample.seconds
    (WORK / "scaling.json").write_text(json.dumps(curves))
    peer("plot", [curves, str(HERE.parent / "docs/img/scaling.svg")])
    yield from ()
