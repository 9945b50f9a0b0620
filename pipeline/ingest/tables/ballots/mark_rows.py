"""A row for each mark: ballot, candidate, rank."""

import dataclasses

import numpy as np

from ....core.numeric.arrays import Array, combine_codes, first_of_each
from ...parsed import Parsed, Poll
from ...values import cells
from ..header import Header
from ..plan import Plan
from ..rows import Rows
from ..selection import GROUP_ROLES, Groups
from .marks import (
    NAME,
    OVERVOTE,
    Marks,
    cell_kinds,
    multipliers,
    polls,
    to_ranks,
)

LAYOUT = "mark-rows"


def detect(header: Header) -> Plan | None:
    """Find the ballot, candidate and rank columns."""
    plan = Plan(LAYOUT)
    plan.add(header, "rank", "rating", test=lambda column: header.share(column, cells.is_mark) >= 0.5)
    plan.add(header, "candidate", "ballot")
    rating = plan.roles.pop("rating", None)
    if "candidate" not in plan.roles or (rating is None and "rank" not in plan.roles):
        return None
    if "ballot" not in plan.roles:
        if "rank" not in plan.roles:
            return None
        raise header.unsure("no column tells which ballot a mark belongs to; name it with --columns ballot=NAME")
    if rating is not None and "rank" not in plan.roles:
        if not header.context.options.ratings:
            raise header.unsure(
                f"column {header.label(rating)} seems to hold ratings. Add --ratings if higher is better, "
                f"or --columns rank={rating + 1} if lower is"
            )
        plan.roles["rank"] = rating
    plan.add(header, "count", "weight", *GROUP_ROLES)
    return plan


def _with_unranked(found: list[Parsed], named: dict[tuple[str, ...], list[str]]) -> list[Parsed]:
    """A candidate whose rows all lack a rank is still a candidate."""
    return [
        dataclasses.replace(poll, names=poll.names + named.get(poll.heading.key, []))
        for poll in found
        if isinstance(poll, Poll)
    ]


def _before_overvote(ballot: Array, n: int, rank: Array, overvote: Array) -> Array:
    end = np.full(n, np.inf)
    np.fmin.at(end, ballot[overvote], rank[overvote])
    before: Array = rank < end[ballot]
    return before | ~np.isfinite(rank)


def _warn_shared_ids(rows: Rows, plan: Plan, row: Array, ballot: Array, entrant: Array, rank: Array) -> None:
    """A voter may list a candidate twice, but a second first choice as well means a second ballot."""
    count, same = combine_codes(ballot, entrant)
    again = np.setdiff1d(np.arange(len(same)), first_of_each(same, count), assume_unique=True)
    suspect = again[np.bincount(ballot, rank == 1)[ballot[again]] > 1]
    if len(suspect):
        rows.context.warn(
            "rival-reading",
            f"rows with one value in column {rows.header.label(plan.roles['ballot'])} seem to be several ballots, "
            "but were counted as one. Give each ballot an id of its own, or split the table with --by",
            rows.line[row[suspect]].min(),
        )


def read(rows: Rows, plan: Plan, groups: Groups) -> list[Parsed]:
    """Return a poll for each group."""
    roles, options = plan.roles, rows.context.options
    ids = rows.ids(roles["ballot"])
    names, (entrant,) = rows.names([roles["candidate"]])
    kind, value = cell_kinds(names)[entrant], rows.parse([roles["rank"]], cells.mark)[0]
    count, weight = multipliers(rows, plan)
    n, ballot = combine_codes(groups.code, ids)
    first = first_of_each(ballot, n)
    rows.reject(ids == 0, lambda _: f"column {rows.header.label(roles['ballot'])} is empty")
    rows.reject(
        (count != count[first][ballot]) | (weight != weight[first][ballot]),
        lambda row: f"the count or weight differs from this ballot's on line {rows.line[first[ballot[row]]]}",
    )
    good = rows.good()
    named = good & (kind == NAME)
    marked = named & ~np.isnan(value)
    if options.overvote == "truncate" and not options.ratings:
        marked &= _before_overvote(ballot, n, value, good & (kind == OVERVOTE))
    order = np.flatnonzero(marked)[np.argsort(ballot[marked], kind="stable")]
    marks = Marks(names, ballot[order], entrant[order], to_ranks(value[order], options.ratings))
    _warn_shared_ids(rows, plan, order, ballot[order], entrant[order], marks.rank)
    group = np.where(np.bincount(ballot[good], minlength=n) > 0, groups.code[first], -1)
    unranked: dict[tuple[str, ...], list[str]] = {}
    for code in np.unique(
        groups.code[named & ~marked].astype(np.int64) * len(names) + entrant[named & ~marked]
    ).tolist():
        unranked.setdefault(groups.headings[code // len(names)].key, []).append(names[code % len(names)])
    return _with_unranked(polls(marks, count[first], weight[first], group, groups.headings, LAYOUT), unranked)
