"""Find the columns that tell who won a game. Tables often have several that could."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.numeric.arrays import Array
from ...values.scores import is_score_pair, score_pair, sets_won
from ...vocabulary.sides import FAMILIES
from ...vocabulary.words import words_of
from .. import signals
from ..profiles import Column, Kind
from ..reading import Reading
from ..table import Table
from .outcomes import outcome_share, sampled_outcomes
from .side_columns import TWINS, SidePair, side_pairs, twins_of
from .team_columns import side_roles, sides_of

_MEASURES = ("score", "goals", "sets", "points", "wins")  # the likeliest first
_QUALIFIERS = {"team", "player", "final", "regular"}
SECOND_SCORE = "the table has more than one score"
NO_RESULT = "it seems to hold games, but no score or outcome (a list of fixtures needs empty columns for them)"
SEVERAL_PLAYERS = "it seems to hold games, with several players on each side"
MANY_NUMBERS = "it seems to hold games, but nothing says which numbers are the score"
_PERIODS = "each period of a game has its own score, and none is the total. Add them up with --select"


class _ScoreSource(NamedTuple):
    """Two columns of scores, or one like `2-1`."""

    columns: list[int]
    measure: str
    signal: signals.Signal = signals.SCORE_NAMED


def _in_team_order(sides: list[int], first: int, second: int) -> list[int]:
    return [first, second] if sides[0] < sides[1] else [second, first]


def _holds_numbers(table: Table, columns: list[int]) -> bool:
    return all(table[column].kind in (Kind.NUMBERS, Kind.MARKS, Kind.EMPTY) for column in columns)


def _families(reading: Reading) -> list[str]:
    """List the families whose words may name the scores of these sides."""
    others = ["numbers"] if reading.family == "winner" else ["venue", "numbers"]
    return list(dict.fromkeys([reading.family, *others, *([] if reading.family in FAMILIES else [TWINS])]))


def _pairs(table: Table, reading: Reading, family: str) -> list[SidePair]:
    if family != TWINS:
        return side_pairs(table, family, reading.columns())
    return twins_of(table, sides_of(reading), reading.columns()) if "team" not in reading.roles else []


def _columns_of(reading: Reading, family: str, pair: SidePair) -> list[int]:
    """Return a pair's columns as the sides are ordered. Numbered scores follow the order of the team columns."""
    if family == "numbers" and reading.family != "numbers":
        return _in_team_order(sides_of(reading), pair.first, pair.second)
    return pair.columns


def pairs_with(table: Table, reading: Reading, part: str) -> Iterator[list[int]]:
    """Yield the free pairs of columns whose names have a kind of part, such as `shootout`."""
    for family in _families(reading):
        for pair in _pairs(table, reading, family):
            if part in pair.parts and _holds_numbers(table, pair.columns):
                yield _columns_of(reading, family, pair)


def _named_pairs(table: Table, reading: Reading) -> list[_ScoreSource]:
    ranked = []
    for position, family in enumerate(_families(reading)):
        for pair in _pairs(table, reading, family):
            measures = [measure for measure in _MEASURES if measure in pair.parts]
            is_score = pair.parts <= {*_MEASURES, *_QUALIFIERS} and (measures or not pair.parts & {"team", "player"})
            are_numbers = [_holds_numbers(table, [column]) for column in pair.columns]
            if is_score and (any(are_numbers) if measures else all(are_numbers)):
                measure = "regular" if "regular" in pair.parts else next(reversed(measures), "unnamed")
                order = [*_MEASURES, "regular", "unnamed"].index(measure)
                signal = signals.SCORE_NAMED_BY_SIDE if measure == "unnamed" else signals.SCORE_NAMED
                source = _ScoreSource(_columns_of(reading, family, pair), measure, signal)
                ranked.append(((measure == "regular", "final" not in pair.parts, position, order), source))
    return [source for _, source in sorted(ranked, key=lambda each: each[0])]


def _plain_pairs(table: Table, reading: Reading) -> Iterator[_ScoreSource]:
    """Yield scores that share a name, as `PTS,…,PTS`, that one merged cell heads, or that have no names."""
    sides, taken = sides_of(reading), reading.columns()
    if (twice := table.twice("team_score", taken)) and _holds_numbers(table, list(twice)):
        is_points = table[twice[0]].key in table.words.parts["points"]
        yield _ScoreSource(_in_team_order(sides, *twice), "points" if is_points else "score")
    unnamed = [c for c in table.free(taken) if c and not table.names[c] and table[c].kind is Kind.NUMBERS]
    heading = [c for c in table.named_for("team_score", taken) if c + 1 in unnamed and _holds_numbers(table, [c])]
    if len(columns := heading[:1] + unnamed) == 2 and any(table.names):
        yield _ScoreSource(_in_team_order(sides, *columns), "unnamed", signals.SCORE_UNNAMED)


def _holds_scores(table: Table, column: Column) -> bool:
    return any(is_score_pair(cell, table.words) for cell in column.counts)


def _cells(table: Table, reading: Reading) -> Iterator[_ScoreSource]:
    """Yield the columns that are named as a score, and hold ones like `2-1`."""
    for column in table.named_for("score", reading.columns()):
        is_outcome = (
            table[column].suggests("result") and outcome_share(table, column, sides_of(reading)) >= signals.HOLDS_KIND
        )
        if _holds_scores(table, table[column]) and not is_outcome:
            yield _ScoreSource([column], "sets" if holds_sets(table[column]) else "score")


def _unnamed_cells(table: Table, reading: Reading) -> Iterator[_ScoreSource]:
    for column in (table[each] for each in table.free(reading.columns())):
        is_other = column.is_named("half_time") or column.suggests("season", "date", "extra_time", "shootout")
        if not is_other and column.kind is Kind.SCORES and not _holds_times(column) and not _holds_spans(table, column):
            yield _ScoreSource([column.index], "unnamed", signals.SCORE_UNNAMED)


def _set_columns(table: Table, reading: Reading) -> list[int]:
    """List the columns such as `Set 1` and `Set 2`, with a tie-break after them, unless the table has their sum."""
    if any(_named_pairs(table, reading)) or any(_cells(table, reading)):
        return []
    free = table.free(reading.columns())
    columns = [
        c for c in free if table[c].kind in (Kind.SCORES, Kind.EMPTY) and table.words.mentions(_bare(table[c]), "set")
    ]
    return columns if len(columns) > 1 and table[columns[0]].kind is Kind.SCORES else []


def _bare(column: Column) -> str:
    return column.key.strip("0123456789")


def _holds_times(column: Column) -> bool:
    return column.share(lambda cell: cell[-3:-2] == ":" and cell[-1] in "05") > signals.ROUND_TIMES


def _holds_spans(table: Table, column: Column) -> bool:
    """Tell whether all cells run from one number to the next, as seasons like `2024-25` and hours like `10-11` do."""
    pairs = [score_pair(cell, table.words) for cell in column.counts if is_score_pair(cell, table.words)]
    return all(start >= 1800 or (start > 6 and end - start in (1, 2) and len(pairs) > 2) for start, end in pairs)


def holds_sets(column: Column) -> bool:
    with_figures = [cell for cell in column.counts.elements() if any(map(str.isdecimal, cell))]  # unlike `W/O`
    return 2 * sum(len(sets_won(cell)) > 1 for cell in with_figures) >= max(1, len(with_figures))


def counts_sets(table: Table, reading: Reading) -> bool:
    """Tell whether a game's score is the sets that each side won."""
    columns = [table[column] for role, column in reading.roles.items() if role.endswith("score")]
    is_named = any(word in column.key for column in columns for word in table.words.parts["sets"])
    return is_named or "sets" in reading.spans or any(map(holds_sets, columns))


def _margins(table: Table, source: _ScoreSource) -> Array:
    """Return the first side's lead in each sampled row, or NaN."""
    if len(source.columns) == 2:
        margins: Array = table[source.columns[0]].numbers - table[source.columns[1]].numbers
        return margins
    column = table[source.columns[0]]
    pairs = {cell: score_pair(cell, table.words) for cell in column.counts if is_score_pair(cell, table.words)}
    return np.array([pairs[cell][0] - pairs[cell][1] if cell in pairs else np.nan for cell in column.cells])


def _highest(table: Table, source: _ScoreSource) -> float:
    return float(np.fmax.reduce(np.concatenate([table[column].numbers for column in source.columns]), initial=0))


def _is_no_score(
    table: Table, reading: Reading, source: _ScoreSource, sources: list[_ScoreSource], winner: int | None
) -> bool:
    """Tell whether columns hold season or career totals, or are empty while other score columns are filled."""
    margins = _margins(table, source)
    others = [other for other in sources if other is not source and not np.isnan(_margins(table, other)).all()]
    if np.isnan(margins).all():
        return bool(others) or (winner is not None and bool(table[winner].counts))
    if source.measure not in ("points", "wins"):
        return False
    if source.measure == "points" and any(len(other.columns) == 1 and other.measure != "sets" for other in others):
        return True
    if source.measure == "points" and others and _highest(table, source) <= signals.MOST_LEAGUE_POINTS:
        return True
    stated = 1.0 if reading.family == "winner" else 0.0
    against = (
        margins * (stated if winner is None else sampled_outcomes(table, winner, sides_of(reading)).clip(-1, 1)) < 0
    )
    return bool(against.mean() > signals.SCORE_AGAINST_WINNER)


def _sources(table: Table, reading: Reading, winner: int | None) -> list[_ScoreSource]:
    """List the valid candidates for the score columns, the likeliest first."""
    sources = [*_named_pairs(table, reading), *_plain_pairs(table, reading), *_cells(table, reading)]
    sources = [source for source in sources if not _is_no_score(table, reading, source, sources, winner)]
    if winner is not None or reading.family == "winner":  # who leads in sets has not always won
        sources = [source for source in sources if source.measure != "sets" or len(source.columns) == 2]
    if any(pairs_with(table, reading, "piece")):  # goals are then only a part of the points
        sources.sort(key=lambda source: source.measure == "goals")
    sources.sort(key=lambda source: source.measure in ("wins", "regular", "unnamed"))
    if not sources and winner is None and reading.family != "winner":
        return list(_unnamed_cells(table, reading))
    return sources


def _assigned(reading: Reading, columns: list[int]) -> Reading:
    if len(columns) == 1:
        return reading.assigned(score=columns[0])
    return reading.assigned(**{f"{side}_score": c for side, c in zip(side_roles(reading), columns, strict=True)})


def _is_second_score(table: Table, first: _ScoreSource, other: _ScoreSource) -> bool:
    """Tell whether a further source could be the score instead, and would make a difference."""
    if other.measure in ("wins", "regular") or (other.measure == "unnamed" and first.measure != "unnamed"):
        return False
    return bool((np.abs(_margins(table, first) - _margins(table, other)) > 0).any())


def _are_periods(table: Table, sources: list[_ScoreSource]) -> bool:
    """Tell whether the likeliest scores are numbered parts of a game, as `Period 1` and `Period 2` are."""
    columns = [table[source.columns[0]] for source in sources[:2] if len(source.columns) == 1]
    is_numbered = all(column.key != _bare(column) for column in columns)
    return len(columns) == 2 and is_numbered and _bare(columns[0]) == _bare(columns[1])


def _given(table: Table, reading: Reading) -> Reading | None:
    roles = [f"{side}_score" for side in side_roles(reading)]
    columns = [table.given[role][0] for role in roles if role in table.given]
    if len(columns) == 1:
        return reading.faulted(f"--columns needs both {roles[0]} and {roles[1]}")
    if columns or "score" in table.given:
        return _assigned(reading, columns or table.given["score"]).with_signal(signals.RESULT_GIVEN, "score was")
    if "sets" in table.given:
        return replace(reading, spans={"sets": table.given["sets"]}).with_signal(signals.RESULT_GIVEN, "sets were")
    if "result" in table.given and reading.family != "winner":
        return reading.completed(table, "result").with_signal(signals.RESULT_GIVEN, "outcome was")
    return None


def _without_score(table: Table, reading: Reading, winner: int | None) -> Reading:
    """Return the reading of a table in which no source of a score was found."""
    if reading.family == "winner":
        return reading.with_signal(signals.WINNER_FIRST)
    if winner is not None:
        return reading.assigned(result=winner).with_signal(signals.WINNER_STATED, table.label(winner))
    if named := table.named_for("score", reading.columns()):
        return reading.assigned(score=named[0]).with_signal(
            signals.SCORE_UNREADABLE
        )  # each cell will say what is wrong
    numbers = [c for c in table.free(reading.columns()) if table[c].kind is Kind.NUMBERS and not table[c].counts_up]
    numbers = [c for c in numbers if not table[c].is_named_for_voter and not (table[c].numbers * 2 % 1 > 0).any()]
    numbers = [c for c in numbers if table.words.columns["facts"].isdisjoint(words_of(table.names[c]))]
    numbers = [c for c in numbers if np.nanmedian(table[c].numbers) <= signals.HIGHEST_GUESSED_SCORE]
    sides = sides_of(reading)
    if len(numbers) < 2 or table[sides[0]].kind is not Kind.TEXT:
        return reading.faulted(NO_RESULT)
    if len(numbers) > 2:
        return reading.faulted(MANY_NUMBERS)
    guess = _assigned(reading, _in_team_order(sides, *numbers))
    are_together = max(guess.columns()) - min(guess.columns()) == 3
    if are_together and not any(table.names) and not reading.is_guess:
        return guess.with_signal(signals.NUMBERS_BESIDE_SIDES)
    signal = signals.TWO_NUMBERS if reading.family == "unnamed" else signals.NUMBERS_BESIDE_NAMED_SIDES
    return replace(guess.with_signal(signal), is_guess=True)


def result_readings(table: Table, reading: Reading) -> list[Reading]:
    """Give a reading that has its two sides each plausible way to tell who won."""
    sides = sides_of(reading)
    winner = None
    if reading.family != "winner":
        winner = table.find(
            "result", sides, lambda column: outcome_share(table, column.index, sides) >= signals.HOLDS_KIND
        )
    if given := _given(table, reading):
        readings = [given]
    elif winner is None and reading.family != "winner" and (sets := _set_columns(table, reading)):
        return [replace(reading, spans={"sets": sets}).with_signal(signals.SETS_IN_COLUMNS)]
    elif sources := _sources(table, reading, winner):
        if _are_periods(table, sources):
            return [reading.with_signal(signals.PERIODS_IN_COLUMNS).faulted(_PERIODS)]
        first, *others = sources
        readings = [_assigned(reading, first.columns).with_signal(first.signal)]
        for other in [other for other in others if _is_second_score(table, first, other)][:2]:
            signal = signals.AS_LIKELY if first.measure == "unnamed" else signals.LESS_LIKELY
            rival = _assigned(reading, other.columns).with_signal(first.signal)
            readings.append(rival.with_signal(signal, SECOND_SCORE))
    else:
        return [_without_score(table, reading, winner)]
    is_check = winner is not None and (
        "result" in table.given or outcome_share(table, winner, sides) >= signals.NEARLY_ALL
    )
    return [
        each.assigned(result=winner) if winner is not None and is_check and winner not in each.columns() else each
        for each in readings
    ]
