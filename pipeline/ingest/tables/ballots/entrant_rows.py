"""A row for each entrant, and a column for each ballot: a judge, a race or a task."""

import math
import re
from dataclasses import replace

import numpy as np

from ....core.text import listed, quoted
from ...doubts import as_flags
from ...parsed import Parsed
from ...vocabulary.words import words_of
from .. import signals
from ..grouping import GROUP_ROLES, Groups
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Race, Reading
from ..rows import Rows
from ..table import Table
from . import rank_shape
from .candidate_choice import marks_of, sums_of_others
from .direction import Sample, Scale, directed, weigh
from .odd_marks import doubt_numbers, parser_for
from .polls import Marks, Papers, scale_words, split_polls, starts, to_ranks
from .unused_columns import LEAGUE_TABLE, is_league_table
from .voter_columns import voters_in_header

LAYOUT = "entrant-rows"

_WHOLE_SAMPLE = 290  # rows; a sample of more may be only the start of the table


def _names_column(table: Table, reading: Reading) -> int | None:
    """Return the column of entrants: one that is named so, or else the first of distinct names."""
    keys = [table[column].cells for column in reading.columns()]

    def is_distinct(column: Column) -> bool:
        rows = [row for row in zip(column.cells, *keys, strict=True) if row[0]]
        are_rankings = column.share(lambda cell: ">" in cell) > signals.HOLDS_KIND
        return column.kind is Kind.TEXT and not are_rankings and len(set(rows)) == len(rows) > 1

    choices = [
        c
        for c in table.named_for("candidate", reading.columns())
        if "candidate" in table.given or is_distinct(table[c])
    ]
    named = min(
        choices, key=lambda column: table[column].key in table.words.parts["team"], default=None
    )  # people first
    others = (column for column in table.free(reading.columns())[:4] if is_distinct(table[column]))
    return named if named is not None else next(others, None)


def _stem(table: Table, columns: list[int]) -> str | None:
    """Return the word that most columns have before their number, as `Race 1` and `Race 2` do. It may be empty."""
    stems = [found[1] for column in columns if (found := re.fullmatch(r"(\D*)\d{1,3}", table[column].key))]
    stem = max(stems, key=stems.count, default=None)
    return stem if stem is not None and stems.count(stem) > max(1, len(columns) / 2) else None


def _describes_entrants(table: Table, column: Column) -> bool:
    """Recognise a column such as `Total Score`, `Bib` or `Sail No` by its name."""
    is_fact = not table.words.columns["facts"].isdisjoint(words_of(column.name)[-1:])
    return is_fact or column.is_named_as_summary or column.is_named_for_voter or column.key == "#"


def ballot_columns(table: Table, free: list[int]) -> tuple[list[int], list[int]]:
    """Return the columns that are ballots, and the other columns of numbers that might be."""
    numeric = [c for c in free if table.names[c] and table[c].kind in (Kind.NUMBERS, Kind.MARKS)]
    plain = [c for c in numeric if not _describes_entrants(table, table[c])]
    sums = sums_of_others(table, plain)
    plain = [column for column in plain if column not in sums]
    if (stem := _stem(table, plain)) is not None:
        chosen = [column for column in plain if table[column].key.removeprefix(stem)[:1].isdecimal()]
    else:
        chosen = [column for column in plain if rank_shape.are_clean(table[column].marks[None])]
        chosen = chosen if 2 * len(chosen) > len(plain) and not table.context.options.ratings else plain
    return chosen, [column for column in plain if column not in chosen]


def _with_evidence(table: Table, reading: Reading, columns: list[int]) -> Reading:
    label = table[reading.roles["candidate"]]
    if label.suggests("candidate") and not label.is_named_for_voter:
        signal = signals.PLAYERS_NAMED if label.suggests("team") else signals.ENTRANTS_NAMED
        reading = reading.with_signal(signal, table.label(label.index))
    elif label.suggests("ballot"):
        reading = reading.with_signal(signals.VOTERS_NAMED, table.label(label.index))
    stem = _stem(table, columns)
    if stem and table.words.mentions(stem, "ballot"):
        reading = reading.with_signal(signals.BALLOTS_NUMBERED)
    elif stem and table.words.mentions(stem, "ballot_or_option"):
        reading = reading.with_signal(signals.BALLOTS_OR_OPTIONS_NUMBERED)
    numbers = marks_of(table, columns)
    numbers[numbers == 0] = math.nan  # as some write for no rank
    down, across = rank_shape.ranking_share(numbers.T), rank_shape.clean_share(numbers)
    if down >= signals.CLEAN_ONE_WAY and down > 2 * across:
        return reading.with_signal(signals.RANKS_DOWN_COLUMNS if stem is None else signals.RANKS_DOWN_NUMBERED_COLUMNS)
    if across >= signals.CLEAN_ONE_WAY and across > down:
        return reading.with_signal(signals.RANKS_ALONG_ROWS)
    return reading


def propose(table: Table) -> list[Reading]:
    """Find the column of entrants, and those of the ballots."""
    reading = Reading(LAYOUT).completed(
        table, *GROUP_ROLES, test=lambda column: column.kind is Kind.TEXT or column.suggests("season")
    )
    if (label := _names_column(table, reading)) is None:
        return []
    reading = reading.assigned(candidate=label)
    columns, doubtful = table.given.get("ballots", []), list[int]()
    if not columns:
        columns, doubtful = ballot_columns(table, table.free(reading.columns()))
    is_asked = table.layout == LAYOUT or "ballots" in table.given
    if len(columns) < (1 if is_asked else 2):
        return []
    reading = Reading(LAYOUT, reading.roles, {"ballots": columns}, races=[Race("", LAYOUT, [])])
    if doubtful:
        message = f"column {listed([table.label(column) for column in doubtful])} was not counted as a ballot"
        advice = as_flags(column_option(table, ignore=doubtful))
        reading = reading.remarked(
            "unused-column", f"{message}. List all with --columns ballots=A,B,C; to confirm, add {advice}"
        )
    if is_asked:
        reading = reading.with_signal(signals.ENTRANT_ROWS_GIVEN)
    elif is_league_table(table):
        return [reading.faulted(LEAGUE_TABLE)]
    else:
        reading = _with_evidence(table, reading, columns)
    cells = dict.fromkeys(cell for column in columns for cell in table[column].counts)
    most = len(table.sample) if len(table.sample) < _WHOLE_SAMPLE else math.inf
    direction = weigh(Sample(marks_of(table, columns).T, cells, "", most), table)
    readings = directed(reading, {0: direction})
    if reading.score >= signals.WORTH_PROPOSING:
        return readings
    # Where bare numbers must be asked about anyway, they may as well be judges' points.
    is_unclear = reading.score == 0 and direction.scale is Scale.UNCLEAR and not table.layout
    n_texts = sum(table[column].kind is Kind.TEXT for column in table.free(reading.columns()))
    if not is_unclear or n_texts > len(columns) or rank_shape.are_clean(marks_of(table, columns)):
        return []
    return [replace(readings[-1].with_signal(signals.DISTINCT_NAMES), is_guess=True)]


def read(rows: Rows, reading: Reading, groups: Groups) -> list[Parsed]:
    """Return a poll for each group. Its ballot b is the column b of the group's rows."""
    columns, ratings = reading.spans["ballots"], reading.ratings
    names, (entrant,) = rows.names([reading.roles["candidate"]])
    values = rows.parse(columns, rows.with_number_style(columns, parser_for(rows, reading).value))
    rows.reject(rows.empty([reading.roles["candidate"]]), lambda _: "the entrant's name is missing")
    _, first, same = np.unique(
        groups.code.astype(np.int64) * len(names) + entrant, return_index=True, return_inverse=True
    )
    rows.reject(first[same] != np.arange(len(rows)), lambda row: f"{quoted(names[entrant[row]])} has a row above too")
    good = rows.good()
    words = f"a row for each entrant and a ballot in each column, with {scale_words(ratings)}"
    polls: list[Parsed] = []
    for group, heading in enumerate(groups.headings):
        members = np.flatnonzero(good & (groups.code == group))
        own = values[:, members]
        ballot, at = np.nonzero(~np.isnan(own))
        doubt_numbers(rows, own[ballot, at], ballot, members[at], ratings)
        listed_names = [names[i] for i in entrant[members]]
        marks = Marks(
            listed_names, starts(ballot, len(columns)), at, to_ranks(own[ballot, at], ratings), words, declared=True
        )
        n = len(columns)
        papers = Papers(np.ones(n, np.int64), np.ones(n), np.zeros(n, np.int32), None, voters_in_header(rows, columns))
        polls += split_polls(marks, papers, [heading], LAYOUT)
    return polls
