"""Columns that tell of forfeits: a flag, the side that gave the game up, or the side that was given it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array
from ...doubts import Choice
from ...values.scores import decision
from ...vocabulary.language import Vocabulary
from ...vocabulary.sides import FAMILIES
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Reading
from ..rows import Rows
from ..table import Table
from .mark_columns import is_yes
from .outcomes import read_outcomes, sampled_outcomes
from .side_columns import side_pairs

_SIDE_ROLES = ("home", "away", "winner", "loser", "team", "opponent")
_NO = ("0", "0.0", "n", "f")


class Forfeits(NamedTuple):
    """Each row's Decided, and 1 or -1 where the columns say who was given the game."""

    decided: Array
    winner: Array


def _is_set(cell: str, words: Vocabulary) -> bool:
    return is_yes(cell, words) or words.is_cell(cell, "both") or decision(cell, words) >= Decided.FORFEIT


def _is_unset(cell: str, words: Vocabulary) -> bool:
    return words.is_cell(cell, "missing", "lost") or cell.lower() in _NO


def _tells_of_forfeits(table: Table, reading: Reading, column: Column) -> bool:
    """Tell flags and sides from what else may stand under such a name, as the player who was awarded a prize."""
    sides = [reading.roles[role] for role in _SIDE_ROLES if role in reading.roles]
    names_side = np.abs(sampled_outcomes(table, column.index, sides)) == 1
    others = [cell for cell, is_side in zip(column.cells, names_side, strict=True) if not is_side]
    n_unknown = sum(not _is_set(cell, table.words) and not _is_unset(cell, table.words) for cell in others)
    return 2 * n_unknown <= column.counts.total() and (column.kind is not Kind.NUMBERS or column.holds_flags)


def with_forfeits(table: Table, reading: Reading) -> Reading:
    """Add the column of forfeits or awarded games, or a column of forfeits for each side."""
    if "forfeit" in table.given:
        return replace(reading, spans=reading.spans | {"forfeit": table.given["forfeit"][:2]})
    for role in ("awarded", "forfeit"):
        column = table.find(role, reading.columns(), lambda each: _tells_of_forfeits(table, reading, each))
        if column is not None:
            return replace(reading, spans=reading.spans | {role: [column]})
    if reading.family in FAMILIES:
        for pair in side_pairs(table, reading.family, reading.columns()):
            if "forfeit" in pair.parts:
                return replace(reading, spans=reading.spans | {"forfeit": pair.columns})
    return reading


def _named_side(rows: Rows, column: int, sides: list[int], due: Array) -> Forfeits:
    """Read one column. Its `winner` is the side that a cell names, whichever way the column is meant."""
    is_flagged = rows.test(column, lambda cell: _is_set(cell, rows.words))
    are_both = rows.test(column, lambda cell: rows.words.is_cell(cell, "both"))
    names_side = due & ~is_flagged & ~are_both & ~rows.test(column, lambda cell: _is_unset(cell, rows.words))
    side = np.nan_to_num(read_outcomes(rows, column, sides, names_side)) * names_side
    decided = np.where(are_both, Decided.DOUBLE_FORFEIT, (is_flagged | names_side) * Decided.FORFEIT)
    return Forfeits(decided.astype(np.int8), side.astype(np.int8))


def _doubt_meaning(rows: Rows, role: str, column: int, winner: Array, result: Array) -> None:
    """Doubt whether a forfeit column names the winner: if it only contradicts results, or is called `walkover`."""
    table, agreement = rows.table, winner * result
    is_vague = table.words.is_cell(table.names[column], "walkover")
    if role in table.given or (agreement > 0).any() or not winner.any():
        return
    if is_vague or (agreement < 0).any():
        choices = {
            "forfeit": Choice("as the side that gave up", column_option(table, forfeit=[column])),
            "awarded": Choice("as the side that won", column_option(table, awarded=[column])),
        }
        finding = f"column {table.label(column)} names a side of each forfeit"
        other = "forfeit" if role == "awarded" else "awarded"
        line = rows.line[np.abs(winner).argmax()]
        rows.context.doubt("contradiction", finding, choices[role], choices[other], line)


def read_forfeits(rows: Rows, reading: Reading, sides: list[int], due: Array, result: Array) -> Forfeits:
    """Return what the forfeit columns say. `result` is what each row says without them."""
    role = "awarded" if "awarded" in reading.spans else "forfeit"
    columns = reading.spans.get(role, [])
    if not columns:
        return Forfeits(np.zeros(len(rows), np.int8), np.zeros(len(rows), np.int8))
    if len(columns) == 2:
        first, second = (rows.test(column, lambda cell: _is_set(cell, rows.words)) & due for column in columns)
        decided = np.where(first & second, Decided.DOUBLE_FORFEIT, (first | second) * Decided.FORFEIT)
        return Forfeits(decided.astype(np.int8), second.astype(np.int8) - first)
    named = _named_side(rows, columns[0], sides, due)
    winner = named.winner if role == "awarded" else -named.winner
    _doubt_meaning(rows, role, columns[0], winner, result)
    return Forfeits(named.decided * due, winner)
