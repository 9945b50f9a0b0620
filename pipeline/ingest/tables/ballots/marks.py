"""What all ballot layouts share: counts, weights, rank numbers, and the split into polls."""

from typing import NamedTuple

import numpy as np

from ....core.contest import NO_OPINION, Ballots
from ....core.numeric import exact
from ....core.numeric.arrays import Array, compact, offsets
from ....core.text import fold
from ...parsed import Heading, Parsed, Poll
from ...values import cells
from ...vocabulary.words import CELLS
from ..plan import Plan
from ..rows import Rows

NAME, UNDERVOTE, OVERVOTE = range(3)


class Marks(NamedTuple):
    """The marks of one race, sorted by ballot. `entrant` indexes `names`."""

    names: list[str]
    ballot: Array
    entrant: Array
    rank: Array
    absent: Array | None = None  # flags the ballots that did not carry this race
    declared: bool = False  # every name is a candidate in every contest, ranked or not


def cell_kinds(texts: list[str]) -> Array:
    """Tell NAME, UNDERVOTE and OVERVOTE apart."""
    empty = CELLS["undervote"] | CELLS["no_opinion"]
    folded = map(fold, texts)
    return np.array(
        [UNDERVOTE if t in empty else OVERVOTE if t in CELLS["overvote"] else NAME for t in folded], np.int8
    )


def to_ranks(values: Array, ratings: bool) -> Array:
    """Turn what `cells.mark` read, without NaN, into whole ranks from 1 in the same order."""
    compared = np.isfinite(values)
    levels = np.unique(values[compared])
    place = np.searchsorted(levels, values)
    return np.where(compared, len(levels) - place if ratings else place + 1, NO_OPINION).astype(np.int32)


def multipliers(rows: Rows, plan: Plan) -> tuple[Array, Array]:
    """Return each row's count and weight."""
    count, weight = np.ones(len(rows), np.int64), np.ones(len(rows))
    if "count" in plan.roles:
        count = rows.parse([plan.roles["count"]], cells.count, 0, np.int64)[0]
        rows.reject(count * rows.repeat.astype(np.float64) > exact.ROOM, lambda _: "the counts add up to more than 2⁶²")
    if "weight" in plan.roles:
        weight = rows.parse([plan.roles["weight"]], lambda cell: cells.amount(cell.rstrip("%")), 0.0)[0]
    return count, weight


def polls(
    marks: Marks, count: Array, weight: Array, group: Array, headings: list[Heading], layout: str
) -> list[Parsed]:
    """Split ballots into a poll for each group. Group -1 is left out."""
    start = offsets(np.bincount(marks.ballot, minlength=len(count)))
    order = np.argsort(group, kind="stable")
    ballots = Ballots(count, weight, start, marks.entrant, marks.rank).take(order)
    bounds = np.searchsorted(group[order], np.arange(len(headings) + 1)).tolist()
    found: list[Parsed] = []
    for heading, first, last in zip(headings, bounds, bounds[1:], strict=False):
        if first < last:
            start = ballots.start[first : last + 1]
            entrant, rank = ballots.entrant[start[0] : start[-1]], ballots.rank[start[0] : start[-1]]
            names = marks.names
            if not marks.declared:
                present, entrant = compact(entrant, len(names))
                names = [names[i] for i in present.tolist()]
            part = Ballots(ballots.count[first:last], ballots.weight[first:last], start - start[0], entrant, rank)
            found.append(Poll(heading, layout, names, part, typed=True))
    return found
