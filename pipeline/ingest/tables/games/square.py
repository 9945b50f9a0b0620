"""Entrants down the side and along the top: a `grid` of results, or a `matrix` of counts or scores.

Its invariant is the diagonal: where an entrant's row meets its own column, the cell is empty, 0 or a sign.
"""

import functools
import math
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ....core.text import fold, quoted
from ...context import BadValueError
from ...parsed import CHESS_RULES, Parsed
from ...values.numbers import is_number, number
from ...values.scores import UNPLAYED, Score, is_score_pair, is_unplayed, read_score
from ...vocabulary.language import Vocabulary
from ...vocabulary.words import key_of
from .. import signals
from ..ballots import rank_shape
from ..grouping import Groups
from ..profiles import Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .fixtures import Fixtures, game_log
from .game_results import Results

_SEVERAL = re.compile(r"(?<=\d)(?:\s*[,;/]\s+|\s+|;)(?=\d+ ?[-–:])")  # between two results in one cell
_CHESS_POINTS = {"1": 1.0, "0": 0.0, "½": 0.5, "=": 0.5, "+": 1.0, "-": 0.0}
_MOST_LEADING_COLUMNS = 8  # such as place, title, name, rating and club


class _Square(NamedTuple):
    label: int | None  # the column of names
    cells: list[int]  # the columns in which the square starts
    own: list[int]  # each sampled row's own column


def _is_void(cell: str, words: Vocabulary) -> bool:
    is_zero = is_number(cell) and not number(cell)
    return is_zero or words.is_cell(cell, "diagonal") or is_unplayed(cell, words) or set(cell) <= set("*xX× ")


def _squares(table: Table) -> Iterator[_Square]:
    """Yield each place where the names and the square could be."""
    width, n = len(table.names), len(table.sample)
    leading = range(min(_MOST_LEADING_COLUMNS, width - 1))
    texts = [column for column in [*leading, width - 1] if table[column].kind is Kind.TEXT]
    # Names are text where any leading column is. The most distinct and longest are the entrants, not titles or clubs.
    texts.sort(key=lambda c: (not table[c].suggests("team", "candidate"), -len(table[c].counts), c == width - 1))
    numbered = [column for column in leading[:4] if column not in texts and not table.names[column].isdecimal()]
    for label in [*texts, *numbered, None]:
        beside = list(range(width)) if label is None else list(range(label + 1, width) or range(label))
        labels = [] if label is None else [fold(cell) for cell in table[label].cells]
        column_of = {fold(name): column for column, name in enumerate(table.names) if name and column != label}
        if labels and len(set(labels)) == n and all(name in column_of for name in labels):
            own = [column_of[name] for name in labels]
            cells = [column for column in range(min(*own, beside[0]), width) if column != label]
            yield _Square(label, cells, own)
        elif all(labels) and (label is None or table[label].kind is not Kind.SCORES):
            starts = [i for i, column in enumerate(beside) if not i or (label in texts and table.names[column] == "1")]
            for start in (start for start in reversed(starts) if n <= len(beside) - start):
                yield _Square(label, beside[start:], beside[start : start + n])


def _matrix_evidence(table: Table, square: _Square) -> signals.Signal | None:
    """Tell a matrix from ballots that happen to leave the diagonal empty."""
    if square.label is None:
        is_square = len(table.sample) >= min(len(table.names), 30)
        is_filled = all(table[column].cells[row] for row, column in enumerate(square.own))
        return signals.BARE_SQUARE if is_square and is_filled else None
    label = table[square.label]
    names = [(key_of(name), table[column].key) for name, column in zip(label.cells, square.own, strict=True)]
    if not all(name[:1] == short[:1] or short == str(i) for i, (name, short) in enumerate(names, 1)):
        return None
    rows = np.array([table[column].marks for column in square.own]).T
    are_ballots = (
        len(rows) > signals.FEWEST_ROWS and not rank_shape.is_flawed(np.where(rows == 0, math.nan, rows)).any()
    )
    if are_ballots or (label.suggests("ballot") and label.key != "id"):
        return signals.VOTERS_ARE_CANDIDATES
    return signals.SAME_ENTRANTS_BOTH_WAYS


def _reading(table: Table, square: _Square) -> Reading | None:
    words = table.words
    if not table.layout and not all(_is_void(table[column].cells[row], words) for row, column in enumerate(square.own)):
        return None
    filled = [cell for column in square.own[:50] for cell in table[column].cells[:50] if not _is_void(cell, words)]
    is_grid = 2 * sum(is_score_pair(_SEVERAL.split(cell)[0], words) for cell in filled) > len(filled)
    is_numeric = 2 * sum(is_number(cell) or bool(_chess_games(cell)) for cell in filled) >= len(filled)
    layout = table.layout or ("grid" if is_grid else "matrix")
    reading = Reading(layout, {} if square.label is None else {"team": square.label}, {"cells": square.cells})
    if square.label is not None and is_grid and table[square.label].key.startswith(("away", "visitor")):
        reading = reading.remarked(
            "score-order",
            "the away teams seem to be down the side, but each cell's first number was read as its row's "
            "team's. If it is the column's, transpose the grid",
        )
    if table.layout or (is_grid and square.label is not None):
        return reading.with_signal(signals.SCORES_AROUND_DIAGONAL)
    evidence = _matrix_evidence(table, square) if is_numeric else None
    return reading.with_signal(evidence) if evidence else None


def propose(table: Table) -> list[Reading]:
    """Find the column of names, and the square of cells beside it."""
    if len(table.sample) < 2 or (len(table.sample) > len(table.names) and not table.layout):
        return []
    squares = (square for square in _squares(table) if table.given.get("team", [square.label]) == [square.label])
    readings = (_reading(table, square) for square in squares)
    return [reading] if (reading := next(filter(None, readings), None)) else []


def _lost_columns(rows: Rows, reading: Reading, own: list[int]) -> set[int]:
    """Find the columns of entrants that have no row. Totals and remarks may follow the square."""
    table, words = rows.table, rows.words
    lost = set()
    for column in (table[each] for each in set(reading.spans["cells"]) - set(own) - set(table.given.get("ignore", ()))):
        if (
            not column.name
            or column.share(lambda cell: _is_void(cell, words) or cell[0].isdigit()) < signals.HOLDS_KIND
        ):
            continue
        is_total = (
            column.key in words.cells["total"] or column.suggests("team_score", "rank") or column.is_named("summary")
        )
        is_numbered_square = table.names[own[-1]] == str(len(own)) and not column.name.isdecimal()
        could_be_entrant = reading.layout == "matrix" and not is_total and not is_numbered_square
        has_scores = column.kind is Kind.SCORES and not is_total
        if column.index < max(own) or has_scores or could_be_entrant:
            lost.add(column.index)
    return lost


def _arrange(rows: Rows, reading: Reading) -> tuple[list[str], list[int]]:
    """Return each row's entrant, and that entrant's column."""
    table, n, cells = rows.table, len(rows), reading.spans["cells"]
    rows.context.check_entrants(n)
    if "team" in reading.roles:
        texts, (index,) = rows.cells([reading.roles["team"]])
        names = [texts[i] for i in index]
    else:
        names = [table.names[column] or str(i) for i, column in enumerate(cells[:n], 1)]
    column_of = {fold(table.names[column]): column for column in cells}
    keys = [fold(name) for name in names]
    by_name = all(key and key in column_of for key in keys)
    columns = [column_of[key] for key in keys] if by_name else cells[:n]
    for row, key in enumerate(keys):
        is_moved = not by_name and row < len(columns) and column_of.get(key, columns[row]) != columns[row]
        if not key or key in keys[:row] or is_moved:
            message = f"{quoted(names[row])} does not match the columns: each entrant needs one row and one column"
            raise rows.context.error(message, rows.line[row], "no-layout")
    lost = _lost_columns(rows, reading, columns)
    if len(columns) < n or lost:
        raise table.refusal(
            "no-layout", f"the {reading.layout} is not square: it has {n} rows for {len(columns) + len(lost)} columns"
        )
    return names, columns


def _listed_games(rows: Rows, columns: list[int], games_in: Callable[[str], list[Score]]) -> Fixtures:
    """Return the games in each cell of the square, with the row's entrant at home."""
    in_cell: list[list[Score]] = [[]]

    def parse(text: str) -> int:
        in_cell.append(games_in(text))
        return len(in_cell) - 1

    code, n = rows.parse(columns, parse, 0, np.int64).T, len(columns)
    listed = [
        (home, away, *score)
        for home in range(n)
        for away in range(n)
        for score in in_cell[code[home, away]]
        if home != away or not math.isnan(score.first)
    ]
    home, away, first, second, decided, winner = np.array(listed, np.float64).reshape(-1, 6).T
    result = np.where(np.isnan(first) & (decided >= Decided.FORFEIT), winner, np.sign(first - second))
    results = Results(np.stack([first, second]), result, decided, winner * (result == 0))
    return Fixtures.of(home.astype(np.int64), home.astype(np.int64), away.astype(np.int64), results)


def _grid(rows: Rows, columns: list[int]) -> Fixtures:
    def games_in(text: str) -> list[Score]:
        if _is_void(text, rows.words):
            return [] if text == "0" else [UNPLAYED]
        games = [read_score(part, rows.words) for part in _SEVERAL.split(text)]
        if Score(decided=Decided.FORFEIT) in games:
            raise BadValueError("does not say who won the forfeit. Write +:- or -:+, or a score")
        return games

    games = _listed_games(rows, columns, games_in)
    done = games.take(~np.isnan(games.result))
    played = set(zip(done.home, done.away, np.nan_to_num(done.home_score), np.nan_to_num(done.away_score), strict=True))
    if len(columns) > 2 and done.result.any() and all((b, a, y, x) in played for a, b, x, y in played):
        rows.context.warn("repeated", "every result stands mirrored across the diagonal, so each game was counted once")
        return games.take(games.home < games.away)
    return games


def _chess_games(cell: str) -> list[float]:
    """List the points in `1`, `=` or `1½0`, where each sign is a game. The list is empty for anything else."""
    signs = cell.replace(" ", "")
    return [_CHESS_POINTS[sign] for sign in signs] if set(signs) <= _CHESS_POINTS.keys() else []


def _chess_table(rows: Rows, columns: list[int]) -> Fixtures | None:
    """Return the games, if each sign in a cell is one: then a pair's points add up to its number of signs."""
    texts, index = rows.cells(columns)
    games = [_chess_games(text) for text in texts]
    points, signs = np.array([sum(each) for each in games])[index], np.array([len(each) for each in games])[index]
    is_void = np.array([_is_void(text, rows.words) for text in texts])[index]
    is_pair = ~np.eye(len(columns), dtype=np.bool_) & ~(is_void & is_void.T)
    if not is_pair.any() or not ((signs > 0) & (points + points.T == signs) & (signs == signs.T))[is_pair].all():
        return None
    listed = [(row, other, own) for row, other in np.argwhere(np.triu(is_pair)) for own in games[index[other, row]]]
    home, away, own = map(np.array, zip(*listed, strict=True))
    return _plain_games(home, away, np.stack([own, 1 - own]))


def _plain_games(home: Array, away: Array, figures: Array) -> Fixtures:
    nothing = np.zeros(len(home), np.int8)
    return Fixtures.of(home, home, away, Results(figures, np.sign(figures[0] - figures[1]), nothing, nothing))


def _count(text: str, words: Vocabulary) -> float:
    if not is_number(text) and _is_void(text, words):
        return math.nan
    return number(text)


def _matrix(rows: Rows, columns: list[int]) -> Fixtures:
    """Take each pair as one game, in which each side scores its own cell."""
    values = rows.parse(columns, rows.with_number_style(columns, functools.partial(_count, words=rows.words))).T
    np.fill_diagonal(values, math.nan)
    known = ~np.isnan(values)
    values = np.nan_to_num(values)
    if (values == -values.T).all():  # margins
        values = np.maximum(values, 0)
    rows.reject(
        values.min(axis=1) < 0,
        lambda _: "a count is negative, yet the matrix is not one of margins, where [a, b] = -[b, a]",
    )
    if (known != known.T).any() and (not np.triu(known).any() or not np.tril(known).any()):
        message = "only one half of the matrix is filled. Give each side of a pair its own count, or its margin"
        raise rows.table.refusal("no-layout", message)
    is_pair = np.triu(known | known.T)
    is_blank = is_pair & (values == 0) & (values.T == 0)
    if is_pair.sum() > is_blank.sum() > is_pair.sum() / 2:
        message = f"most pairs have 0 and 0, so those {is_blank.sum():,} were taken as pairs that never met"
        rows.context.note("left-out", message)
        is_pair &= ~is_blank
    home, away = np.nonzero(is_pair)
    return _plain_games(home, away, np.abs([values[home, away], values[away, home]]))


def read(rows: Rows, reading: Reading, groups: Groups) -> list[Parsed]:
    """Return the log."""
    names, columns = _arrange(rows, reading)
    if reading.layout == "grid":
        games = _grid(rows, columns)
        games = games.take(rows.good()[games.home])
        return [game_log(rows, reading, groups, names, games, {}, "a grid, with the row's team first")]
    chess = _chess_table(rows, columns)
    games = chess or _matrix(rows, columns)
    is_chess = chess is not None and not chess.result.all()  # without a half point, it may be any game
    implied = {"tie_break": "none"} | ({"points": CHESS_RULES["points"]} if is_chess else {})
    good = rows.good()
    games = games.take(good[games.home] & good[games.away])
    words = "a matrix of what each row earned against each column"
    return [game_log(rows, reading, groups, names, games, implied, words)]
