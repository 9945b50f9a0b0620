"""Thin the graph of defeats until it can be read, and lay it out as arcs beside the ranking."""

import itertools
from typing import NamedTuple

import numpy as np

from ..analysis.explain import Paths
from .heatmap import brief

ROW = 38  # pixels from one entrant to the next
_SPARE_ARCS = 10  # beyond one for each entrant
_NEAREST, _WIDEST = 26, 210


class Arc(NamedTuple):
    """A defeat between two rows. One that points up runs against the ranking, and so closes a cycle."""

    start: int
    end: int
    reach: int  # how far it swings out
    label: str


class ArcDiagram(NamedTuple):
    arcs: list[Arc]
    in_cycle: list[bool]  # for each row
    n_defeats: int  # among the entrants shown


def _telling_links(paths: Paths, shown: list[int]) -> list[tuple[int, int]]:
    """List the links on the path to each entrant from the nearest above who beats it, then those back."""
    pairs = []
    for row, lower in enumerate(shown[1:], 1):
        above = shown[row - 1 :: -1]
        beaters = (x for x in above if paths.level[x, lower] > paths.level[lower, x])
        pairs.append((next(beaters, above[0]), lower))
    there = [link for upper, lower in pairs for link in itertools.pairwise(paths.path[upper, lower])]
    back = [link for upper, lower in pairs for link in itertools.pairwise(paths.path[lower, upper])]
    return list(dict.fromkeys(there + back))


def arc_diagram(paths: Paths, shown: list[int]) -> ArcDiagram:
    """Return the arcs among the entrants `shown`, who are in rank order."""
    row_of, links = {entrant: row for row, entrant in enumerate(shown)}, paths.graph.links
    kept = [(a, b) for a, b in _telling_links(paths, shown) if a in row_of and b in row_of]
    kept = kept[: len(shown) + _SPARE_ARCS]
    step = min(22, (_WIDEST - _NEAREST) / max([1, *(abs(row_of[a] - row_of[b]) - 1 for a, b in kept)]))
    arcs = [
        Arc(
            row_of[a],
            row_of[b],
            round(_NEAREST + step * (abs(row_of[a] - row_of[b]) - 1)),
            brief(paths.figures[a, b].strength),
        )
        for a, b in kept
    ]
    in_cycle = (np.bincount(paths.component)[paths.component[shown]] > 1).tolist()
    return ArcDiagram(arcs, in_cycle, int((links[np.ix_(shown, shown)] > 0).sum()))
