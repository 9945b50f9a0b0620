"""Entrants down the side and along the top: a `grid` of results, or a `matrix` of counts or scores."""

import math
import re

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import fold, quoted
from ...context import BadValueError
from ...parsed import Parsed
from ...values import cells
from ...vocabulary.words import CELLS, ROLES, key_of
from ..header import Header
from ..plan import Plan
from ..rows import Rows
from ..selection import Groups
from .fixtures import Fixtures, game_log

_SEVERAL = re.compile(r"(?<=\d)(?:\s*[,;/]\s+|\s+|;)(?=\d+ ?[-–:])")  # between two results in one cell


def _is_void(cell: str) -> bool:
    is_zero = cells.is_number(cell) and not cells.number(cell)
    return is_zero or fold(cell) in CELLS["diagonal"] or cells.is_unplayed(cell)


def _cell(header: Header, row: int, column: int) -> str:
    return header.sample[row].cell(column)


def _beside(header: Header, label: int | None) -> list[int]:
    """List the columns to the right of the names, or to their left if the names come last."""
    width = len(header.names)
    return list(range(width) if label is None else range(label + 1, width) or range(label))


def _own_columns(header: Header, label: int | None) -> list[int] | None:
    """Return the column of each sampled row's entrant, if the diagonal is empty as it should be."""
    n, square = len(header.sample), _beside(header, label)
    column_of = {fold(header.names[c]): c for c in square if header.names[c]}
    labels = [] if label is None else [fold(_cell(header, row, label)) for row in range(n)]
    if len(labels) > 2 and labels[-1] in CELLS["total"]:
        labels, n = labels[:-1], n - 1
    if labels and all(name in column_of for name in labels) and len(set(labels)) == n:
        columns = [column_of[name] for name in labels]
    elif n <= len(square) and all(name and not cells.is_score_pair(name) for name in labels):
        columns = square[:n]
    else:
        return None
    return (
        columns if n > 1 and (header.layout or all(_is_void(_cell(header, *at)) for at in enumerate(columns))) else None
    )


def _is_matrix(header: Header, label: int | None, columns: list[int]) -> bool:
    """Tell a matrix from ballots that happen to leave the diagonal empty."""
    if label is None:
        return len(header.sample) >= min(len(header.names), 30) and all(_cell(header, *at) for at in enumerate(columns))
    names = [(key_of(_cell(header, row, label)), header.keys[column]) for row, column in enumerate(columns)]
    if not all(name[:1] == short[:1] or short == str(i) for i, (name, short) in enumerate(names, 1)):
        return False
    if header.keys[label] in ROLES["ballot"] and header.keys[label] != "id":
        raise header.unsure(
            "the voters are the candidates. Add --layout candidate-columns if the rows are ballots, "
            "or --layout matrix if they are pairwise counts"
        )
    return True


def detect(header: Header) -> Plan | None:
    """Find the column of names, and the square of cells beside it."""
    for label in [*range(min(4, len(header.names) - 2)), None, len(header.names) - 1]:
        if label is not None and not header.layout and header.names[label].isdecimal():
            continue
        if (
            label is not None
            and label + 1 < len(header.names)
            and header.share(label, str.isdecimal) == 1
            and header.share(label + 1, lambda c: _is_void(c) or cells.is_number(c) or cells.is_score_pair(c)) < 0.5
        ):
            continue  # a column of places before the names
        if (own := _own_columns(header, label)) is None:
            continue
        filled = [text for column in own[:50] for text in header.values(column)[:50] if not _is_void(text)]
        is_grid = 2 * sum(cells.is_score_pair(_SEVERAL.split(text)[0]) for text in filled) > len(filled)
        is_numeric = 2 * sum(map(cells.is_number, filled)) >= len(filled)
        if header.layout or (is_grid and label is not None) or (is_numeric and _is_matrix(header, label, own)):
            roles = {} if label is None else {"team": label}
            plan = Plan(header.layout or ("grid" if is_grid else "matrix"), roles, cells=_beside(header, label))
            if label is not None and is_grid and header.keys[label].startswith(("away", "visitor")):
                plan.warnings.append(
                    "the away teams seem to be down the side, but each cell's first number was read as its row's "
                    "team's. If it is the column's, transpose the grid"
                )
            return plan
    return None


def _arrange(rows: Rows, plan: Plan) -> tuple[list[str], list[int]]:
    """Return each row's entrant, and that entrant's column."""
    header, n = rows.header, len(rows)
    rows.context.check_entrants(n)
    if "team" in plan.roles:
        texts, (index,) = rows.cells([plan.roles["team"]])
        names = [texts[i] for i in index]
    else:
        names = [header.names[column] or str(i) for i, column in enumerate(plan.cells[:n], 1)]
    column_of = {fold(header.names[column]): column for column in plan.cells}
    by_name = all(name and fold(name) in column_of for name in names)
    columns = [column_of[fold(name)] for name in names] if by_name else plan.cells[:n]
    keys = [fold(name) for name in names]
    for row, key in enumerate(keys):
        moved = not by_name and row < len(columns) and column_of.get(key, columns[row]) != columns[row]
        if not key or key in keys[:row] or moved:
            raise rows.context.error(
                f"{quoted(names[row])} does not match the columns: each entrant needs one row and one column",
                rows.line[row],
            )
    # Columns of totals may follow, but one with empty or `2-1` cells only is an entrant without a row.
    others = [c for c in plan.cells if c not in set(columns) and header.names[c]] if len(plan.cells) > n else []
    others = [
        c for c in others if header.share(c, lambda cell: _is_void(cell) or cell[0].isdigit()) >= 0.5
    ]  # not remarks
    lost = [c for c in others if c < max(columns) or any(map(cells.is_score_pair, header.values(c)))]
    lost += [
        c
        for c in others
        if plan.layout == "matrix" and header.keys[c] not in {*CELLS["total"], *ROLES["team_score"], *ROLES["rank"]}
    ]
    if len(columns) < n or lost:
        raise header.unsure(
            f"the {plan.layout} is not square: it has {n} rows for {len(columns) + len(set(lost))} columns"
        )
    return names, columns


def _grid(rows: Rows, columns: list[int]) -> Fixtures:
    results: list[list[tuple[float, float]]] = [[]]

    def parse(text: str) -> int:
        results.append(
            [(math.nan, math.nan)]
            if _is_void(text) and text != "0"
            else [cells.score_pair(part) for part in _SEVERAL.split(text)]
        )
        return len(results) - 1

    n = len(columns)
    code = rows.parse(columns, lambda text: 0 if text == "0" else parse(text), 0, np.int64).T
    listed = [
        (home, away, *score)
        for home in range(n)
        for away in range(n)
        for score in results[code[home, away]]
        if home != away or not math.isnan(score[0])
    ]
    home, away, home_score, away_score = np.array(listed, np.float64).reshape(-1, 4).T
    games = Fixtures(
        home.astype(np.int64),
        home.astype(np.int32),
        away.astype(np.int32),
        home_score,
        away_score,
        np.sign(home_score - away_score),
    )
    played = {game for game in listed if not math.isnan(game[2])}
    if n > 2 and any(x != y for _, _, x, y in played) and all((b, a, y, x) in played for a, b, x, y in played):
        rows.context.warn(
            "rival-reading", "every result stands mirrored across the diagonal, so each game was counted once"
        )
        return games.take(games.home < games.away)
    return games


def _count(text: str) -> float:
    try:
        return cells.number(text)
    except BadValueError:
        if _is_void(text):
            return math.nan
        raise


def _matrix(rows: Rows, columns: list[int]) -> Fixtures:
    """Take each pair as one game, in which each side scores its own cell."""
    values: Array = rows.parse(columns, _count).T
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
        raise rows.header.unsure(
            "only one half of the matrix is filled. Give each side of a pair its own count, or its margin"
        )
    home, away = np.nonzero(np.triu(known | known.T))
    scores = np.abs(values[home, away]), np.abs(values[away, home])
    return Fixtures(home, home, away, *scores, np.sign(scores[0] - scores[1]))


def read(rows: Rows, plan: Plan, groups: Groups) -> list[Parsed]:
    """Return the log."""
    names, columns = _arrange(rows, plan)
    games = (_grid if plan.layout == "grid" else _matrix)(rows, columns)
    good = rows.good()
    games = games.take(good[games.home] & (good[games.away] | (plan.layout == "grid")))
    return [game_log(rows, plan, groups, names, games, {"tie_break": "none"} if plan.layout == "matrix" else {})]
