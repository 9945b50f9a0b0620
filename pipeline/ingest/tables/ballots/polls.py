"""What all ballot layouts share: the marks of a race, and their split into polls."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....core.contest import NO_OPINION, Ballots
from ....core.numeric.arrays import BLOCK, Array, compact, gather, offsets, present_codes, small_type
from ...parsed import Heading, Poll, Voters
from ...values.marks import LAST_MARK

NAME, UNDERVOTE, OVERVOTE = range(3)


class Marks(NamedTuple):
    """The marks of one race, of which ballot b has those from `start[b]`. `entrant` indexes `names`."""

    names: list[str]
    start: Array
    entrant: Array
    rank: Array
    reading: str  # for the sentence, as in `ranks, 1 best`
    absent: Array | None = None  # flags the ballots that did not carry this race
    declared: bool = False  # every name is a candidate in every contest, ranked or not


def starts(ballot: Array, n_ballots: int) -> Array:
    """Return `Marks.start` for marks that are sorted by their ballots."""
    return offsets(np.bincount(ballot, minlength=n_ballots))


def marked_cells(cells: Array, is_marked: Array) -> tuple[Array, Array, Array]:
    """From cells at [column, row], return `Marks.start`, and the cell and the column of each mark, row by row."""
    n_columns, n_rows = cells.shape
    if is_marked.all():
        columns = np.tile(np.arange(n_columns, dtype=small_type(n_columns)), n_rows)
        return np.arange(0, cells.size + 1, n_columns), cells.T.flatten(), columns
    start = offsets(is_marked.sum(axis=0, dtype=small_type(n_columns)))
    cell, column = np.empty(start[-1], cells.dtype), np.empty(start[-1], small_type(n_columns))
    size = max(1, BLOCK // n_columns)
    columns = np.tile(np.arange(n_columns, dtype=column.dtype), (size, 1))
    for first in range(0, n_rows, size):
        flags = np.ascontiguousarray(is_marked[:, first : first + size].T)
        marks = slice(start[first], start[first + len(flags)])
        cell[marks] = np.ascontiguousarray(cells[:, first : first + size].T)[flags]
        column[marks] = columns[: len(flags)][flags]
    return start, cell, column


class Papers(NamedTuple):
    """What each ballot has besides its marks. One in group -1 is left out."""

    times: Array
    weight: Array
    group: Array
    line: Array | None
    voters: Voters | None = None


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


def with_own_names(ballots: Ballots, names: list[str]) -> tuple[Ballots, list[str]]:
    """Keep the names that appear on some ballot."""
    if len(names) > len(ballots.entrant):
        present, entrant = compact(ballots.entrant, len(names))
    else:
        is_present = present_codes(ballots.entrant, len(names))
        if is_present.all() and ballots.entrant.dtype == small_type(len(names)):
            return ballots, names
        present = np.flatnonzero(is_present)
        entrant = gather((is_present.cumsum() - 1).astype(small_type(len(present))), ballots.entrant)
    return ballots._replace(entrant=entrant), [names[i] for i in present.tolist()]


def split_polls(marks: Marks, papers: Papers, headings: list[Heading], layout: str) -> list[Poll]:
    """Split ballots into a poll for each group."""
    ballots = Ballots(papers.times, papers.weight, marks.start, marks.entrant, marks.rank)
    group, line, voters = papers.group, papers.line, papers.voters
    if (group[1:] < group[:-1]).any():
        order = np.argsort(group, kind="stable")
        ballots, group = ballots.take(order), group[order]
        line = None if line is None else line[order]
        voters = voters and voters._replace(cast=voters.cast[order])
    bounds = np.searchsorted(group, np.arange(len(headings) + 1, dtype=group.dtype)).tolist()
    polls = []
    for heading, first, last in zip(headings, bounds, bounds[1:], strict=False):
        if first == last:
            continue
        part, names = ballots.part(first, last), marks.names
        if not marks.declared:
            part, names = with_own_names(part, names)
        poll = Poll(
            heading,
            layout,
            names,
            part,
            typed=True,
            reading=marks.reading,
            line=None if line is None else line[first:last],
            declares_names=marks.declared,
            voters=voters and voters._replace(cast=voters.cast[first:last]),
        )
        polls.append(poll)
    return polls
