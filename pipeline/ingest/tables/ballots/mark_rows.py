"""A row for each mark: ballot, candidate, rank."""

import dataclasses
import functools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator

import numpy as np

from ....core.numeric.arrays import Array, combine_codes, first_of_each, gather, present_codes
from ...parsed import Parsed, Poll
from ...values.marks import LAST_MARK
from ...values.skipped_ranks import before_skipped_ranks
from .. import signals
from ..grouping import GROUP_ROLES, Groups
from ..identities import id_columns, warn_of_ids
from ..profiles import Column, Kind
from ..reading import Race, Reading
from ..rows import Rows
from ..table import Table
from .direction import Direction, Sample, Scale, directed, is_confirmed, weigh
from .multipliers import multiplier_words, read_multipliers
from .odd_marks import doubt_numbers, name_kinds, odd_numbers, parser_for
from .polls import NAME, OVERVOTE, UNDERVOTE, Marks, Papers, scale_words, split_polls, starts, to_ranks
from .unused_columns import is_league_table
from .voter_columns import voters_of

LAYOUT = "mark-rows"

_MOST_COLUMNS_TRIED = 30


def _holds_marks(column: Column) -> bool:
    return column.holds_marks or column.kind is Kind.GRADES


def _ballots(table: Table, reading: Reading, column: int) -> dict[tuple[str, ...], list[int]]:
    """Group the sampled rows into ballots by a column, within each contest."""
    keys = [table[reading.roles[role]].cells for role in (*GROUP_ROLES, "batch") if role in reading.roles]
    ballots = defaultdict(list)
    for row, key in enumerate(zip(table[column].cells, *keys, strict=True)):
        ballots[key].append(row)
    return ballots


def _parts_ballots(table: Table, reading: Reading, column: int) -> bool:
    """Tell whether the rows with one value in a column are a ballot: each candidate once, and ranks from 1."""
    names, ranks = table[reading.roles["candidate"]].cells, table[reading.roles["rank"]].marks
    ballots = list(_ballots(table, reading, column).values())
    sound = [len({names[row] for row in rows}) == len(rows) and 1 in ranks[rows] for rows in ballots]
    return 2 * len(ballots) <= len(names) and sum(sound) >= signals.SOUND_BALLOTS * len(ballots)


def _with_ballot(table: Table, reading: Reading, is_rank: bool) -> Iterator[Reading]:
    """Yield the reading with each column that could tell its ballots apart."""
    named = [*table.named_for("ballot", reading.columns()), *table.voter[:1]]
    # A column called `id` may number the rows.
    sound = [c for c in named if "ballot" in table.given or len(table[c].counts) < max(2, len(table.sample))]
    if sound:
        yield reading.assigned(ballot=sound[0]).with_signal(signals.MARKS_NAMED)
        return
    free = table.free(reading.columns())[:_MOST_COLUMNS_TRIED]
    by_values = [column for column in free if is_rank and _parts_ballots(table, reading, column)]
    if not by_values and (batched := reading.completed(table, "batch")) != reading:  # each numbers its ballots afresh
        yield from _with_ballot(table, batched, is_rank)
        return
    if by_values:
        best = max(by_values, key=lambda column: len(table[column].counts))
        found = reading.assigned(ballot=best).with_signal(signals.COLUMN_PARTS_BALLOTS, table.label(best))
        yield dataclasses.replace(found, is_guess=len(table[best].counts) < 2)
    elif named:
        yield reading.assigned(ballot=named[0]).with_signal(signals.SINGLE_MARKS)
    elif is_rank:
        yield reading.with_signal(signals.MARKS_WITHOUT_BALLOT).faulted(
            "no column tells which ballot a mark belongs to; name it with --columns ballot=NAME"
        )


def _are_points(table: Table, reading: Reading, column: Column) -> bool:
    """Tell whether most ballots have the same highest number, and it is more than they have marks: 12, 10, 8."""
    ballots = _ballots(table, reading, reading.roles["ballot"]).values() if "ballot" in reading.roles else []
    marks = [column.marks[rows][~np.isin(column.marks[rows], signals.HIGH_MARKERS)] for rows in ballots]
    tops = Counter(top for each in marks if (top := np.nanmax(each, initial=0)) > len(each) > 1)
    return len(marks) > 1 and max(tops.values(), default=0) >= signals.GAPS_OF_POINTS * len(marks)


def _rank_direction(table: Table, reading: Reading, column: Column) -> Direction:
    """Take a column of ranks as such, but doubt it if its name or its numbers are those of points."""
    if "ratings" in table.context.given:
        return Direction(Scale.RATINGS if table.context.options.ratings else Scale.RANKS)
    if column.suggests("rating") or _are_points(table, reading, column):
        return Direction(Scale.PROBABLY_RANKS, f"column {table.label(column.index)} may hold points")
    return Direction(Scale.RANKS)


def _direction(table: Table, reading: Reading, column: Column, is_rank: bool) -> Direction:
    if is_rank:
        return _rank_direction(table, reading, column)
    said = weigh(Sample(np.ones((1, 1)), column.counts, "", 1), table)
    if said.scale is Scale.RATINGS or is_confirmed(table):
        return said
    return Direction(Scale.UNCLEAR, f"column {table.label(column.index)} seems to hold ratings")


def _guesses(table: Table, reading: Reading, is_rank: bool) -> list[Reading]:
    """If each voter has several rows, propose the first column that varies among them as the candidates."""
    n_rows = len(table.sample)
    voter = table.find("ballot", reading.columns(), lambda column: 1 < len(column.counts) <= n_rows / 2)
    if voter is None or is_league_table(table) or table.given.keys() - {"ignore"}:
        return []
    reading = reading.assigned(ballot=voter)
    for column in table.free(reading.columns())[:_MOST_COLUMNS_TRIED]:
        pairs = set(zip(table[voter].cells, table[column].cells, strict=True))
        if table[column].kind is Kind.TEXT and len(pairs) >= signals.SOUND_BALLOTS * n_rows:
            guess = reading.assigned(candidate=column).with_signal(signals.VOTERS_REPEAT)
            direction = Direction(Scale.RANKS if is_rank else Scale.RATINGS)
            return [dataclasses.replace(each, is_guess=True) for each in directed(guess, {0: direction})[:1]]
    return []


def propose(table: Table) -> list[Reading]:
    """Find the ballot, candidate and rank columns."""
    rank, rating = (table.find(role, test=_holds_marks) for role in ("rank", "rating"))
    is_rank = rank is not None and (rating is None or "rank" in table.given or not table.context.options.ratings)
    column = rank if is_rank else rating
    if column is None:
        return []
    reading = Reading(LAYOUT, {"rank": column}, races=[Race("", LAYOUT, [])])
    reading = reading.completed(table, "candidate", test=lambda each: each.kind is Kind.TEXT).completed(
        table, "candidate"
    )
    if "candidate" not in reading.roles:
        return _guesses(table, reading, is_rank)
    reading = reading.completed(table, *GROUP_ROLES, test=lambda each: each.key != "race" or table.named_for("ballot"))
    if "batch" in table.given:
        reading = reading.completed(table, "batch")
    if is_league_table(table) and not table.layout and "ballot" not in table.given and not table.named_for("ballot"):
        return []
    readings = []
    for with_ballot in _with_ballot(table, reading, is_rank):
        whole = with_ballot.completed(
            table, "count", "weight", test=functools.partial(_is_per_ballot, table, with_ballot)
        )
        whole = dataclasses.replace(whole, checked=id_columns(table, whole, ["candidate"]))
        readings += directed(whole, {0: _direction(table, whole, table[column], is_rank)})
        if is_rank and rating is not None and "rank" not in table.given and _contradicts(table, whole, rating):
            reason = f"the ranks in column {table.label(column)} go against column {table.label(rating)}"
            readings += directed(
                whole.assigned(rank=rating).with_signal(signals.LESS_LIKELY, reason), {0: Direction(Scale.RATINGS)}
            )
    return readings


def _contradicts(table: Table, reading: Reading, rating: int) -> bool:
    """Tell whether many ballots give a later rank the higher rating, as when the ranks are a running order."""
    ballots = _ballots(table, reading, reading.roles["ballot"]).values() if "ballot" in reading.roles else []
    ranks, ratings = table[reading.roles["rank"]].marks, table[rating].marks
    rises = [(np.diff(ratings[rows][np.argsort(ranks[rows])]) > 0).any() for rows in ballots]
    return bool(2 * sum(rises) > len(rises))


def _is_per_ballot(table: Table, reading: Reading, column: Column) -> bool:
    """Tell a ballot's multiplier from a figure about each candidate, which differs within most ballots."""
    ballots = _ballots(table, reading, reading.roles["ballot"]).values() if "ballot" in reading.roles else []
    return 2 * sum(len({column.cells[row] for row in rows}) > 1 for rows in ballots) <= len(ballots)


def _before_overvote(ballot: Array, n: int, rank: Array, overvote: Array) -> Array:
    end = np.full(n, np.inf)
    np.fmin.at(end, ballot[overvote], rank[overvote])
    before: Array = rank < end[ballot]
    return before | ~np.isfinite(rank)


def _warn_shared_ids(rows: Rows, column: int, row: Array, ballot: Array, marks: Marks) -> None:
    """Warn where a ballot has a candidate twice and two first choices, for then it is two ballots."""
    keys = np.sort(ballot.astype(np.int64) * len(marks.names) + marks.entrant, kind="stable")  # nearly sorted already
    if (keys[1:] != keys[:-1]).all():
        return
    count, same = combine_codes(ballot, marks.entrant)
    again = np.setdiff1d(np.arange(len(same)), first_of_each(same, count), assume_unique=True)
    suspect = again[np.bincount(ballot, marks.rank == 1)[ballot[again]] > 1]
    if len(again) > len(same) / 4:
        suspect = again
    if len(suspect):
        rows.context.warn(
            "mixed-contests",
            f"rows with one value in column {rows.table.label(column)} seem to be several ballots, "
            "but were counted as one. Give each ballot an id of its own, or split the table with --by",
            rows.line[row[suspect]].min(),
        )


def _with_unranked(polls: list[Poll], names: list[str], groups: Groups, group: Array, entrant: Array) -> list[Parsed]:
    """Add the candidates of rows without a rank, each given with its group. They are entrants too."""
    unranked: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for code in np.unique(group.astype(np.int64) * len(names) + entrant).tolist():
        unranked[groups.headings[code // len(names)].key].append(names[code % len(names)])
    return [dataclasses.replace(poll, names=poll.names + unranked[poll.heading.key]) for poll in polls]


def read(rows: Rows, reading: Reading, groups: Groups) -> list[Parsed]:
    """Return a poll for each group."""
    roles, ratings = reading.roles, reading.ratings
    ids = rows.ids(roles["ballot"])
    batches = [rows.ids(roles["batch"])] if "batch" in roles else []
    n, ballot = combine_codes(groups.code, *batches, ids)
    first = first_of_each(ballot, n)
    names, (entrant,) = rows.names([roles["candidate"]], narrow=True)
    kind = gather(name_kinds(rows, names, entrant[None], ballot), entrant)
    distinct, (cell,) = rows.parse_distinct([roles["rank"]], parser_for(rows, reading).value, math.nan)
    values = np.array(distinct)
    count, weight = read_multipliers(rows, reading)
    rows.reject(ids == 0, lambda _: f"column {rows.table.label(roles['ballot'])} is empty")
    if roles.keys() & {"count", "weight"}:
        rows.reject(
            (count != count[first][ballot]) | (weight != weight[first][ballot]),
            lambda row: f"the count or weight differs from this ballot's on line {rows.line[first[ballot[row]]]}",
        )
    good = rows.good()
    named = good & (kind == NAME)
    marked = named & gather(~np.isnan(values), cell)
    if rows.context.options.overvote == "truncate" and not ratings:
        marked &= _before_overvote(ballot, n, values[cell], good & (kind == OVERVOTE))
    if rows.context.options.skipped_ranks and not ratings:
        is_filled = good & (kind != UNDERVOTE) & gather(values < LAST_MARK, cell)
        marked &= before_skipped_ranks(ballot, values[cell], is_filled, rows.context)
    rows.leave_out(~marked, "without a mark")
    row = np.flatnonzero(marked)
    if (ballot[1:] < ballot[:-1]).any():
        row = row[np.argsort(ballot[row], kind="stable")]
    own_ballot, cell = ballot[row], cell[row]
    is_used = present_codes(cell, len(values))
    ranks = np.zeros(len(values), cell.dtype)
    ranks[is_used] = to_ranks(values[is_used], ratings)
    words = f"a row for each mark, with {scale_words(ratings)}{multiplier_words(rows.table, reading)}"
    marks = Marks(names, starts(own_ballot, n), entrant[row], gather(ranks, cell), words)
    _warn_shared_ids(rows, roles["ballot"], row, own_ballot, marks)
    if odd_numbers(values[is_used], ratings).any():
        doubt_numbers(rows, values[cell], own_ballot, row, ratings)
    if reading.checked:
        warn_of_ids(rows, groups, [roles["candidate"]], list(reading.checked), named)
    group = np.where(present_codes(ballot[good], n), groups.code[first], -1)
    papers = Papers(count[first], weight[first], group, rows.line[first], voters_of(rows, first))
    polls = split_polls(marks, papers, groups.headings, LAYOUT)
    return _with_unranked(polls, names, groups, groups.code[named & ~marked], entrant[named & ~marked])
