"""Read a column that says who won: a name, `H`/`D`/`A`, `left`/`right`/`tie`, `1`/`X`/`2` and the like."""

import math
from collections.abc import Collection

import numpy as np

from ....core.numeric.arrays import Array, gather
from ....core.text import quoted
from ...doubts import Choice
from ...values.names import Renaming
from ...values.scores import forfeit_hint, is_unplayed, own_result
from ...vocabulary.sides import FAMILIES, side_names
from ...vocabulary.words import cell_key, key_of
from ..pins import column_option
from ..rows import Rows
from ..table import Table

_WORDS_FOR_A_SIDE = {"team", "player", "wins"}


def _digits(texts: Collection[str]) -> dict[str, float]:
    """Return what 0, 1 and 2 mean, which depends on the others in the column."""
    if "2" in texts or "x" in texts:
        return {"1": 1, "2": -1, "0": 0}
    if "-1" in texts:
        return {"1": 1, "0": 0, "-1": -1}
    return {"1": 1, "0": -1}


class _Codes:
    """Turns a column's cells into 1, 0 or -1 for the side in the first of the columns `sides`."""

    def __init__(self, table: Table, sides: list[int], cells: Collection[str]) -> None:
        self._words = words = table.words
        self._parser = table.parser
        texts = {cell_key(cell).removesuffix(".0") for cell in cells}
        self._codes = dict.fromkeys(words.cells["won"], 1.0) | dict.fromkeys(words.cells["lost"], -1.0) | _digits(texts)
        self._codes |= dict(zip((table[column].key for column in sides), (1.0, -1.0), strict=False))
        self._codes |= dict.fromkeys(words.cells["draw"], 0.0)
        is_own_row = len(sides) == 1 or table[sides[1]].suggests("opponent")
        marked = {text: float(found[0]) for text in texts if is_own_row and (found := own_result(text, words))}
        letters = {text for text in texts if text.isalpha() and (len(text) == 1 or not is_unplayed(text, words))}
        self._codes |= marked
        letters -= {text for text in marked if len(text) > 1 or letters <= {"w", "d", "l", "f"}}
        for three in words.outcome_letters:
            if letters <= set(three):
                self._codes |= dict(zip(three, (1.0, 0.0, -1.0), strict=True))
        # The table's own words for the sides come first: `A` may be side A, or away, and `L` local.
        own = side_names(table[sides[0]].key, words) if len(sides) > 1 else {}
        self._families = [family for family in FAMILIES if family in own and not own[family].side]
        if len(sides) > 1 and not table[sides[1]].suggests("opponent"):  # in a team's own row, V is no visitor
            self._families.append("venue")
        draws = words.cells["draw"] | {draw for _, draw, _ in words.outcome_letters}
        initials = [table[column].key[:1] for column in sides]
        if own and len(set(initials)) == 2 and letters - draws == set(initials):
            self._codes |= dict(zip(initials, (1.0, -1.0), strict=True)) | dict.fromkeys(letters - set(initials), 0.0)

    def __call__(self, cell: str) -> float | None:
        """Return NaN for a game without a result, and None for a cell that is no code."""
        if (declared := self._parser.outcome(cell)) is not None:
            return declared
        text = cell_key(cell)
        if text not in self._codes and text != "v" and is_unplayed(cell, self._words):  # V is the visitor here
            return math.nan
        for form in (text, text.removesuffix(".0")):
            if form in self._codes:
                return self._codes[form]
        key = key_of(cell)
        if text[:1] in "-+" or key.isdecimal():
            return None
        names = side_names(key.removesuffix("win") or key, self._words)
        sides = (names[family] for family in self._families if family in names)
        side = next((name.side for name in sides if name.parts <= _WORDS_FOR_A_SIDE), None)
        return self._codes.get(key) if side is None else 1.0 - 2 * side


def _by_name_or_code(codes: _Codes, texts: list[str], people: Array, index: Array) -> Array:
    """Return each row's outcome, or infinity. `index` has the stated winner's cells, and perhaps each side's."""
    values = np.array([math.inf if (code := codes(text)) is None else code for text in texts], np.float32)
    by_code = gather(values, index[0])
    is_filled = np.array(list(map(bool, texts)))
    winner, *teams = gather(people.astype(index.dtype), index)
    named = [(winner == team) & gather(is_filled, index[0]) for team in teams]
    if not any(map(np.any, named)):
        return by_code
    by_name = gather(np.where((values == 0) | np.isnan(values), values, math.inf), index[0])
    for flags, value in zip(named, (1, -1), strict=False):
        by_name[flags] = value
    # A team may be called `A` or `2`, so the reading that explains more of the column is taken.
    return by_name if np.isinf(by_name).sum() <= np.isinf(by_code).sum() else by_code


def _people(table: Table, texts: list[str]) -> Array:
    rename = Renaming(table.context)
    return np.unique([cell_key(rename(text) or text) for text in texts], return_inverse=True)[1]


def sampled_outcomes(table: Table, column: int, sides: list[int]) -> Array:
    """Return each sampled row's outcome: NaN if it has none, and infinity if its cell is no outcome."""
    if not table.sample:
        return np.empty(0)
    texts, index = np.unique([table[each].cells for each in (column, *sides)], return_inverse=True)
    codes = _Codes(table, sides, table[column].counts)
    return _by_name_or_code(codes, texts.tolist(), _people(table, texts.tolist()), index.reshape(len(sides) + 1, -1))


def outcome_share(table: Table, column: int, sides: list[int]) -> float:
    """Return the share of a column's filled cells that name a winner or a draw."""
    filled = table[column].counts.total()
    return 1 - np.isinf(sampled_outcomes(table, column, sides)).sum() / filled if filled else 1.0


def read_outcomes(rows: Rows, column: int, sides: list[int], among: Array) -> Array:
    """Return 1, 0 or -1 for the first side, or NaN. Unreadable cells make the rows `among` bad."""
    stated, teams = rows.distinct([column]), rows.distinct(sides)
    people = _people(rows.table, [*stated, *teams])
    # The sides' cells matter only if some winner is stated by name.
    names_a_team = np.isin(people[: len(stated)], people[len(stated) :]).any()
    texts, index = rows.cells([column, *sides] if names_a_team else [column], narrow=True)
    codes = _Codes(rows.table, sides, stated)
    result = _by_name_or_code(codes, texts, _people(rows.table, texts), index)
    is_void = rows.test(column, rows.table.parser.is_void)
    label = rows.table.label(column)

    def reason(row: int) -> str:
        cell = rows.text(row, column)
        return f"{quoted(cell)} in column {label} names neither side nor a draw{forfeit_hint(cell)}"

    rows.reject(np.isinf(result) & among & ~is_void, reason)
    result[np.isinf(result) | is_void] = math.nan
    return result


def is_zero_or_one(rows: Rows, column: int) -> bool:
    return {text.removesuffix(".0") for text in rows.distinct([column]) if text} in ({"0", "1"}, {"0"})


def _doubt_three_codes(rows: Rows, column: int, sides: list[int]) -> None:
    """Doubt a column of 0, 1 and 2. Pools write 0 for a draw, programs for the first side, and tables for a loss."""
    table = rows.table
    codes = {text.removesuffix(".0") for text in rows.distinct([column]) if text and not table.parser.declared(text)}
    if not {"0", "2"} <= codes <= {"0", "1", "2"} or codes <= set(rows.distinct(sides)):  # or they name the winner
        return

    def coded(home: str, draw: str, away: str) -> Choice:
        words = f"with {home} as a win for {table.label(sides[0])} and {draw} as a draw"
        return Choice(words, {"markers": {home: "home", draw: "draw", away: "away"}})

    finding = f"column {table.label(column)} holds the codes 0, 1 and 2"
    for rival in (coded("0", "2", "1"), coded("2", "1", "0")):
        rows.context.doubt("score-order", finding, coded("1", "0", "2"), rival)


def _doubt_zero_or_one(rows: Rows, column: int, sides: list[int]) -> None:
    """Doubt a column of 0 and 1 whose name does not say whose win 1 is."""
    table = rows.table
    is_about_first = side_names(table[column].key, rows.words).keys() - {"winner"}
    if is_about_first or "result" in table.given or table.parser.declared("0") or not is_zero_or_one(rows, column):
        return
    first, second = (
        Choice(
            f"with 1 as a win for {table.label(one)}", column_option(table, home=[one], away=[other], result=[column])
        )
        for one, other in (sides, sides[::-1])
    )
    rows.context.doubt("score-order", f"column {table.label(column)} holds only 0 and 1", first, second)


def doubt_codes(rows: Rows, column: int, sides: list[int]) -> None:
    """Doubt a column of outcomes whose numbers may be meant in another way."""
    _doubt_zero_or_one(rows, column, sides)
    _doubt_three_codes(rows, column, sides)
