"""The kernels on bare matrices."""

import functools
import json
import math
import statistics
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from beatpath import schulze_ranks, schulze_winners
from beatpath.pipeline.schulze.paths import floyd_warshall
from benchmarks.measure import HERE, WORK, Row, Sample, agree, call, duration, peer, side_by_side
from benchmarks.workloads import FAMILIES, floyd_warshall_ranks, margins, ranks_of_paths

_SIZES = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000)


def _timed(function: Callable[..., Any], *arguments: Any) -> Callable[[], Sample]:
    return functools.partial(call, function, *arguments)


def _median(function: Callable[[], Sample], repeats: int = 5) -> float:
    return statistics.median(function().seconds for _ in range(repeats))


def passes() -> Iterator[Row]:
    """At m = 10,000 no cubic method can check the answer, so the two algorithms check each other."""
    growth: dict[str, list[tuple[float, float]]] = {"schulze_winners": [], "schulze_ranks": []}
    for family in (*FAMILIES, "all tied"):
        matrix, small = margins(family, 10_000), margins(family, 1000)
        agree(family, schulze_winners(matrix).tolist(), np.flatnonzero(schulze_ranks(matrix) == 1).tolist())
        agree(family, schulze_ranks(small).tolist(), floyd_warshall_ranks(small))
        for function in (schulze_winners, schulze_ranks):
            found = side_by_side(_timed(function, matrix), _timed(matrix.max))
            row = found.times(f"`{function.__name__}`, m = 10,000, {family}", "one pass", " passes")
            if function is schulze_ranks:
                row = row._replace(memory=f"{1 + found.memory / matrix.nbytes:.1f}× the matrix")
            yield row
            growth[function.__name__].append((_median(_timed(function, small), 15), found.ours))
        if family in FAMILIES:
            floats = matrix / 7
            agree(family, schulze_winners(floats).tolist(), schulze_winners(matrix).tolist())
            found = side_by_side(_timed(schulze_winners, floats), _timed(floats.max))
            yield found.times(f"`schulze_winners`, m = 10,000, {family}, float64", "one pass", " passes")
    power = math.log10(_median(_timed(matrix.max)) / _median(_timed(small.max), 15))
    for name, times in growth.items():
        powers = [math.log10(large / small) for small, large in times]
        smallest, largest = (f"{duration(min(each))} to {duration(max(each))}" for each in zip(*times, strict=True))
        result = f"m^{min(powers):.1f} to m^{max(powers):.1f}"
        yield Row(
            f"Growth of `{name}` to m = 10,000, those four inputs",
            largest,
            f"m = 1,000: {smallest}; a pass grows as m^{power:.1f}",
            result,
        )


def against_floyd_warshall() -> Iterator[Row]:
    for family in FAMILIES:
        matrix = margins(family, 2000)
        ours = _timed(lambda given: schulze_ranks(given).tolist(), matrix)
        found = side_by_side(ours, _timed(floyd_warshall_ranks, matrix), 3, same_answer=True, warm_baseline=False)
        yield found.faster(f"`schulze_ranks`, m = 2,000, {family}", "NumPy Floyd–Warshall")
        compiled = _timed(lambda given: ranks_of_paths(floyd_warshall(given)), matrix)
        yield side_by_side(ours, compiled, 3, same_answer=True).faster("The same", "compiled Floyd–Warshall")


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
