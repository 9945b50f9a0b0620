"""What all ballot layouts share: the marks of a race, and their split into polls."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....core.contest import NO_OPINION, Ballots
from ....core.numeric.arrays import Array, compact, offsets
from ...parsed import Heading, Poll
from ...values.marks import LAST_MARK

NAME, UNDERVOTE, OVERVOTE = range(3)


class Marks(NamedTuple):
    """The marks of one race, sorted by ballot. `entrant` indexes `names`."""

    names: list[str]
    ballot: Array
    entrant: Array
    rank: Array
    reading: str  # for the sentence, as in `ranks, 1 best`
    absent: Array | None = None  # flags the ballots that did not carry this race
    declared: bool = False  # every name is a candidate in every contest, ranked or not


class Papers(NamedTuple):
    """What each ballot has besides its marks. One in group -1 is left out."""

    times: Array
    weight: Array
    group: Array
    line: Array | None


def cell_kinds(texts: list[str], meaning: Callable[[str], str]) -> Array:
    """Tell NAME, UNDERVOTE and OVERVOTE apart."""
    kinds = {"literal": NAME, "overvote": OVERVOTE}
    return np.array([kinds.get(meaning(text), UNDERVOTE) for text in texts], np.int8)


def scale_words(ratings: bool) -> str:
    return "ratings, higher is better" if ratings else "ranks, 1 best"


def to_ranks(values: Array, ratings: bool) -> Array:
    """Turn the values of marks, without NaN, into whole ranks from 1."""
    if ratings:
        values = np.where(values < LAST_MARK, -values, values)
    compared = np.isfinite(values)
    levels = np.unique(values[compared])
    return np.where(compared, np.searchsorted(levels, values) + 1, NO_OPINION).astype(np.int32)


def split_polls(marks: Marks, papers: Papers, headings: list[Heading], layout: str) -> list[Poll]:
    """Split ballots into a poll for each group."""
    start = offsets(np.bincount(marks.ballot, minlength=len(papers.times)))
    order = np.argsort(papers.group, kind="stable")
    ballots = Ballots(papers.times, papers.weight, start, marks.entrant, marks.rank).take(order)
    bounds = np.searchsorted(papers.group[order], np.arange(len(headings) + 1)).tolist()
    polls = []
    for heading, first, last in zip(headings, bounds, bounds[1:], strict=False):
        if first == last:
            continue
        start = ballots.start[first : last + 1]
        entrant, rank = ballots.entrant[start[0] : start[-1]], ballots.rank[start[0] : start[-1]]
        names = marks.names
        if not marks.declared:
            present, entrant = compact(entrant, len(names))
            names = [names[i] for i in present.tolist()]
        part = Ballots(ballots.count[first:last], ballots.weight[first:last], start - start[0], entrant, rank)
        line = None if papers.line is None else papers.line[order[first:last]]
        polls.append(Poll(heading, layout, names, part, typed=True, reading=marks.reading, line=line))
    return polls
