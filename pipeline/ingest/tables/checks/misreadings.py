"""Spot a reading that cannot be meant: its header is data, its candidates are fields, or its ballots are sums.

Such a reading is ruled out. If flags chose it, it is followed with a warning, until a flag answers that very question.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....core.numeric.arrays import Array
from ....core.option_parsers import NO_HEADER
from ....core.options import Given
from ....core.text import quoted_list
from ...doubts import Choice, as_flags
from ...values.numbers import is_number
from ...vocabulary.words import cell_key
from .. import signals
from ..ballots import candidate_columns, rank_columns, rank_shape, ranking_text
from ..ballots.candidate_choice import marks_of
from ..ballots.unused_columns import NO_PAIRS
from ..games.score_columns import NO_RESULT, SEVERAL_PLAYERS
from ..pins import column_option, numbered_columns
from ..profiles import Column, Kind, name_pool
from ..reading import Race, Reading
from ..table import Table

_SCORE_ROLES = ("home_score", "away_score", "winner_score", "loser_score", "team_score", "opponent_score", "score")


class Symptom(NamedTuple):
    """What is wrong with a reading, the options that overrule it, and the reading that may be meant instead."""

    finding: str
    overruled_by: Given
    rival: Choice | None = None


def _header_is_data(table: Table, reading: Reading) -> Iterator[Symptom]:
    """The header's cells appear again in the columns of names, or are scores."""
    if not table.line or table.context.options.header or reading.form.needs_header:
        return
    named = [table[column] for column in reading.name_columns()]
    names = set().union(*(column.names for column in named))
    recur = [cell_key(column.name) in names for column in named if column.name and not column.name.isdecimal()]
    scores = [table.names[reading.roles[role]] for role in _SCORE_ROLES if role in reading.roles]
    are_scores = bool(scores) and scores != ["1", "2"] and all(is_number(name[:1]) for name in scores)
    if are_scores or 2 * sum(recur) > len(recur):
        rival = Choice("with that line as data", {"header": NO_HEADER} | numbered_columns(table, reading))
        yield Symptom("the header looks like the rows below it", {"header": str(table.line)}, rival)


def _strangers(table: Table, reading: Reading) -> list[Column]:
    """List the unused columns of text that are not named as if they described a voter."""
    unused = (table[column] for column in table.free(reading.columns()))
    return [column for column in unused if column.kind is Kind.TEXT and not column.is_named_for_voter]


def _is_summary(table: Table, reading: Reading) -> Iterator[Symptom]:
    """Each row names an entrant, and has counts under `1st`, `2nd` and so on."""
    if "ranks" in table.given or reading.form.kind != "ballots":
        return
    used = reading.spans.get("ballots") or [column for race in reading.races for column in race.columns]
    places = [c for c in used if rank_columns.is_named_as_rank(table, c) and table[c].kind is Kind.NUMBERS]
    if len(places) < 2 or len(table.sample) > signals.MOST_ENTRANTS_IN_SUMMARY:
        return
    counts = np.array([table[column].numbers for column in places]).T
    are_no_ballots = (rank_shape.has_tie(counts) | ~(counts[:, 0] > 0)).mean() > signals.FLAWED_BY_ONE_COLUMN
    for label in (column for column in table.columns if column.kind is Kind.TEXT and not column.is_named_for_voter):
        is_named = label.suggests("candidate") and not label.suggests("team")
        if len(label.counts) == len(table.sample) and (is_named or are_no_ballots):
            finding = (
                f"this seems to be a summary of results: it counts the places of each entrant in column "
                f"{table.label(label.index)}, {NO_PAIRS}. Give the ballots"
            )
            yield Symptom(finding, column_option(table, ranks=places))


def _bare_races(table: Table, reading: Reading) -> list[Race]:
    """Return the race of a reading whose candidates are just the columns that hold numbers."""
    is_bare = reading.layout == candidate_columns.LAYOUT and "candidates" not in table.given
    return [race for race in reading.races if is_bare and not race.name and not table.publisher.name]


def _ranks_run_down(table: Table, reading: Reading) -> Iterator[Symptom]:
    """Each column is a ranking of the rows, and the rows are none of the columns."""
    for race in _bare_races(table, reading):
        numbers = marks_of(table, race.columns)
        down, across = rank_shape.ranking_share(numbers.T), rank_shape.clean_share(numbers)
        if len(numbers) > signals.FEWEST_ROWS and down >= signals.CLEAN_BALLOTS and across < signals.CLEAN_ONE_WAY:
            rival = Choice("as a row for each entrant", {"layout": "entrant-rows", "ratings": False})
            finding = "the ranks run down the columns, as in the layout entrant-rows"
            yield Symptom(finding, column_option(table, candidates=race.columns), rival)


def _share_a_scale(numbers: Array) -> bool:
    """Tell whether most of several columns reach the same highest number, as ratings do."""
    tops = rank_shape.highest(numbers.T)
    return len(tops) >= signals.FEWEST_ROWS and (tops == tops.max()).mean() >= signals.SHARE_A_SCALE


def _numbers_are_no_marks(table: Table, reading: Reading) -> Iterator[Symptom]:
    """The only evidence for ballots is that the cells are numbers, and the headers or other columns disagree."""
    for race in _bare_races(table, reading):
        columns, numbers = [table[column] for column in race.columns], marks_of(table, race.columns)
        if any(column.kind in (Kind.MARKS, Kind.GRADES) for column in columns):
            continue
        confirm = column_option(table, candidates=race.columns)
        fields = [column.name for column in columns if column.is_named_as_field]
        are_rankings = rank_shape.are_clean(numbers) and not all(len(column.counts) == 1 for column in columns)
        if 2 * len(fields) > len(columns) and not are_rankings:
            yield Symptom(f"{quoted_list(fields, 4)} seem to be figures about each row, and not candidates", confirm)
            continue
        is_asked = table.layout is not None or "ratings" in table.context.given
        subjects = [column for column in _strangers(table, reading) if column.recurs]
        if subjects and not (is_asked or rank_shape.are_like_ranks(numbers) or _share_a_scale(numbers)):
            finding = f"the numbers seem to be figures about each {table.label(subjects[0].index)}, and not ballots"
            yield Symptom(finding, confirm)


def _numbers_are_beside_sides(table: Table, reading: Reading) -> Iterator[Symptom]:
    """Columns that share their names are the sides of games, and so bare numbers beside them are no ballots."""
    if "ballots" in reading.spans and "ballots" not in table.given and reading.score < signals.NAMED:
        confirm, columns = column_option(table, ballots=reading.spans["ballots"]), reading.spans["ballots"]
    elif races := _bare_races(table, reading):
        confirm, columns = column_option(table, candidates=races[0].columns), races[0].columns
    else:
        return
    numbers = marks_of(table, columns)
    are_marks = rank_shape.are_clean(numbers) or rank_shape.are_clean(numbers.T) or _share_a_scale(numbers)
    texts = [*(table[column] for column in reading.name_columns()), *_strangers(table, reading)]
    if not are_marks and (n_sides := len(name_pool(texts))) > 1:
        yield Symptom(NO_RESULT if n_sides == 2 else SEVERAL_PLAYERS, confirm)


def _columns_are_voters(table: Table, reading: Reading) -> Iterator[Symptom]:
    """More columns than rows hold rankings, and they rank the same names."""
    races = [table[race.columns[0]] for race in reading.races if race.layout == ranking_text.LAYOUT]
    if "ranking" in table.given or len(races) < signals.FEWEST_ROWS or len(races) <= len(table.sample):
        return
    fields = [ranking_text.names_in(column) for column in races[: signals.MOST_COLUMNS_SURVEYED]]
    everyone = set().union(*fields)
    if sum(map(len, fields)) >= signals.FEWEST_ROWS * len(everyone):
        finding = "each column of rankings seems to be a voter, and not a contest. Each ballot needs a row of its own"
        yield Symptom(finding, column_option(table, ranking=[column.index for column in races]))


def _names_run_down(table: Table, reading: Reading) -> Iterator[Symptom]:
    """No column of ranks has a name twice, though most rows do."""
    for race in (race for race in reading.races if race.layout == rank_columns.LAYOUT and len(race.columns) > 2):
        columns = [table[column] for column in race.columns]
        if len(table.sample) < 2 or any(len(column.counts) < column.counts.total() for column in columns):
            continue
        rows = [list(filter(None, row)) for row in zip(*(column.cells for column in columns), strict=True)]
        if 2 * sum(len(set(row)) < len(row) for row in rows) > len(rows) and not table.context.options.layout:
            yield Symptom("each column seems to be a ballot, from the top down", {"layout": rank_columns.LAYOUT})


_CHECKS = (
    _header_is_data,
    _is_summary,
    _ranks_run_down,
    _names_run_down,
    _numbers_are_beside_sides,
    _numbers_are_no_marks,
    _columns_are_voters,
)


def symptoms(table: Table, reading: Reading) -> list[Symptom]:
    """Return what shows that a reading cannot be meant."""
    return [symptom for check in _CHECKS for symptom in check(table, reading)]


def checked(table: Table, reading: Reading) -> Reading:
    """Give a reading a fault for each symptom, or a warning if flags chose it."""
    options = table.context.options
    is_chosen = bool(options.layout or (options.columns or {}).keys() - {"ignore"})
    for finding, overruled_by, rival in [] if reading.faults else symptoms(table, reading):
        if not is_chosen:
            reading = reading.faulted(finding)
        elif rival:
            reading = reading.remarked("rival-reading", finding, (Choice("as the flags say", overruled_by), rival))
        else:
            reading = reading.remarked("rival-reading", f"{finding}. To confirm, add {as_flags(overruled_by)}")
    return reading
