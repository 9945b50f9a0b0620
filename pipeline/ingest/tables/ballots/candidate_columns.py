"""A column for each candidate, with ranks or ratings in the cells."""

import math
import re
from collections import defaultdict

import numpy as np

from ....core import limits
from ....core.contest import ballot_of_marks
from ....core.numeric.arrays import gather
from ....core.text import fold, quoted
from ...doubts import as_flags
from ...values.marks import LAST_MARK
from ...values.skipped_ranks import before_skipped_ranks
from ...vocabulary.words import words_of
from .. import signals
from ..profiles import Kind
from ..reading import Race, Reading
from ..rows import Rows
from ..table import Table
from . import rank_shape
from .candidate_choice import judge_columns, marks_of
from .direction import Direction, Sample, weigh
from .odd_marks import doubt_numbers, odd_numbers, parser_for
from .polls import Marks, marked_cells, scale_words, to_ranks

LAYOUT = "candidate-columns"

_BRACKETED = re.compile(r"(.*?)\s*[\[［](.+)[\]］]", re.DOTALL)
_ARROWED = re.compile(r"(Q\d+_.*)->(?:\d+ - )?(.+)", re.DOTALL)  # as Moodle writes it
_QUESTION_MARKS = (" - ", "!!", ": ", ".", "_")


def _race(name: str, candidates: dict[int, str]) -> Race:
    return Race(name, LAYOUT, list(candidates), tuple(candidates.values()))


def _holds_marks(table: Table, columns: list[int]) -> bool:
    marked = [table[c].holds_marks or table[c].kind is Kind.GRADES for c in columns]
    return 2 * sum(marked) > len(columns)


def _split_name(table: Table, name: str) -> tuple[str, str] | None:
    """Split `Question [Candidate]`, or `Rank them - Candidate`, into its two parts."""
    mark = table.publisher.question_mark
    if mark and mark in name:
        question, _, candidate = name.partition(mark)
        return question, candidate
    if found := _BRACKETED.fullmatch(name):
        return found[1], found[2].strip()
    if found := _ARROWED.fullmatch(name):
        return found[1], found[2]
    for dash in re.finditer(" - ", name):
        question = name[: dash.start()]
        if "?" in question or table.words.mentions(question, "order") or table.words.mentions(question, "rating"):
            return question, name[dash.end() :].strip()
    return None


def question_races(table: Table, free: list[int]) -> list[Race]:
    """Find the grids of a form, whose columns each name a question and a candidate."""
    questions: dict[str, dict[int, str]] = defaultdict(dict)
    for column in free:
        if parts := _split_name(table, table.names[column]):
            questions[parts[0]][column] = parts[1]
    grids = {name: each for name, each in questions.items() if len(each) > 1 and _holds_marks(table, list(each))}
    return [_race(name, candidates) for name, candidates in grids.items()]


def _races_by_prefix(table: Table, columns: list[int]) -> list[Race] | None:
    """Split columns such as `Chair - Oak` and `Clerk - Elm`, if each group ranks from 1 and the whole does not."""
    for mark in _QUESTION_MARKS:
        groups: dict[str, dict[int, str]] = defaultdict(dict)
        for column in columns:
            question, _, candidate = table.names[column].partition(mark)
            groups[question][column] = table.names[column] if candidate.isdecimal() else candidate.strip()
        if any(len(group) < 2 or not all(group.values()) for group in groups.values()):
            continue
        if len(groups) == 1 and mark == "." and table.line == 0:  # the keys of a nested object
            return [_race(name, group) for name, group in groups.items()]
        are_apart = all(rank_shape.are_clean(marks_of(table, list(group))) for group in groups.values())
        if len(groups) > 1 and are_apart and not rank_shape.are_clean(marks_of(table, columns)):
            return [_race(name, group) for name, group in groups.items()]
    return None


def _second_race(table: Table, columns: list[int]) -> int | None:
    """Return the column at which the ranks start again from 1, in every row."""
    numbers = marks_of(table, columns)
    if len(numbers) < 2 or not rank_shape.has_tie(numbers).all():
        return None
    for at in range(2, min(len(columns) - 1, signals.MOST_COLUMNS_COMPARED)):
        if not rank_shape.is_flawed(numbers[:, :at]).any() and not rank_shape.has_gap(numbers[:, at:]).any():
            return columns[at]
    return None


def _plain_reading(table: Table, columns: list[int], left_out: list[int]) -> Reading:
    races = _races_by_prefix(table, columns) or [_race("", {column: table.names[column] for column in columns})]
    reading = Reading(LAYOUT, races=races, checked=left_out)
    if len(races) == 1 and not table.layout and (second := _second_race(table, columns)) is not None:
        message = f"the ranks start again at column {table.label(second)}, as if it began another race"
        reading = reading.remarked(
            "mixed-contests", f"{message}. List one race's columns with --columns candidates=A,B,C"
        )
    if table.rank_labels and not table.layout:
        message = f"cells such as {quoted(next(iter(table.rank_labels)))} were read as ranks, and not as candidates"
        reading = reading.remarked("rival-reading", f"{message}. To confirm, add {as_flags({'layout': LAYOUT})}")
    if all(name.isdecimal() and int(name) >= 1 for name in table.names) and not table.layout:
        message = "the first row was read as the candidates' names, not as a ballot"
        reading = reading.remarked("rival-reading", f"{message}. To confirm, add {as_flags({'layout': LAYOUT})}")
    return reading


def candidate_in(table: Table, column: int) -> str:
    """Return the candidate that a column's name holds, or else its number."""
    name = table.names[column]
    return (_split_name(table, name) or ("", name))[1] or str(column + 1)


def _given_race(table: Table, name: str, columns: list[int]) -> Race:
    races = _races_by_prefix(table, columns) or []
    if len(races) == 1:
        return races[0]._replace(name=name or races[0].name)
    return _race(name, {column: candidate_in(table, column) for column in columns})


def plain_readings(table: Table, free: list[int]) -> list[Reading]:
    """Propose the columns that are headed by candidates' names. A doubtful column adds a rival reading."""
    if "candidates" in table.given:
        races = [_given_race(table, name, columns) for name, columns in table.given_races["candidates"].items()]
        return [Reading(LAYOUT, races=races).with_signal(signals.CANDIDATES_GIVEN)]
    is_ragged = 2 * sum(any(row.cells[len(table.names) :]) for row in table.sample) > len(table.sample)
    if is_ragged or any(c and not table.names[c] and table[c].kind in (Kind.NUMBERS, Kind.MARKS) for c in free):
        return []  # numbers without a name above them: this is not their header
    named_columns = [column for column in free if table.names[column] and not table[column].is_named_as_scale]
    pool = [column for column in named_columns if table[column].holds_marks]
    graded = [column for column in named_columns if table[column].kind is Kind.GRADES]
    judged = judge_columns(table, graded if len(graded) > len(pool) or len(graded) > 2 > len(pool) else pool)
    chosen = [column for column, judgement in judged.items() if judgement.is_candidate]
    if len(chosen) < 2 or (not table.layout and all(table[column].kind is Kind.EMPTY for column in chosen)):
        return []
    doubts = {column: judgement.doubt for column, judgement in judged.items() if judgement.doubt}
    is_clean = any(
        rank_shape.are_clean(marks_of(table, race.columns)) for race in _plain_reading(table, chosen, []).races
    )
    signal = signals.CLEAN_RANKS if is_clean else signals.RANKS_OR_RATINGS
    readings = [
        _plain_reading(table, chosen, [column for column in doubts if column not in chosen]).with_signal(signal)
    ]
    for column, doubt in doubts.items():
        if len(other := sorted({*chosen} ^ {column})) > 1:
            readings.append(
                _plain_reading(table, other, []).with_signal(signal).with_signal(signals.LESS_LIKELY, doubt)
            )
    return readings


def faults(race: Race) -> list[str]:
    keys = [fold(candidate) for candidate in race.candidates]
    if len(keys) > limits.ENTRANTS:
        return [f"a contest has {len(keys):,} entrants, and the limit is {limits.ENTRANTS:,}"]
    if len(set(keys)) < len(keys):
        again = next(i for i, key in enumerate(keys) if key in keys[:i])
        advice = as_flags({"columns": {"ignore": [str(race.columns[again] + 1)]}})
        return [f"{quoted(race.candidates[again])} heads two columns. Rename one, or leave the later out with {advice}"]
    return []


def direction(table: Table, race: Race) -> Direction:
    """Tell whether a race holds ranks or ratings."""
    shared = set.intersection(*(set(words_of(name)) for name in race.candidates))
    question = race.name or " ".join(sorted(shared))
    cells = dict.fromkeys(cell for column in race.columns for cell in table[column].counts)
    return weigh(Sample(marks_of(table, race.columns), cells, question, len(race.columns)), table)


def read(rows: Rows, reading: Reading, race: Race) -> Marks:
    """Return the race's marks."""
    distinct, cells = rows.parse_distinct(race.columns, parser_for(rows, reading).value, math.nan)
    values = np.array(distinct)
    is_mark = ~np.isnan(values)
    counted = gather(is_mark, cells)
    if rows.context.options.skipped_ranks and not race.ratings:
        row, rank = np.tile(np.arange(len(rows)), len(cells)), values[cells].ravel()
        counted &= before_skipped_ranks(row, rank, rank < LAST_MARK, rows.context).reshape(cells.shape)
    start, cell, entrant = marked_cells(cells, counted)
    ranks = np.zeros(len(values), cells.dtype)
    ranks[is_mark] = to_ranks(values[is_mark], race.ratings)
    marks = Marks(list(race.candidates), start, entrant, gather(ranks, cell), scale_words(race.ratings), declared=True)
    if odd_numbers(values[is_mark], race.ratings).any():
        ballot = ballot_of_marks(marks.start)
        doubt_numbers(rows, values[cell], ballot, ballot, race.ratings)
    return marks
