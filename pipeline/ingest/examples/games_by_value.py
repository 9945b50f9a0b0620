"""Find the columns that hold an example's sides and result, whatever they are called."""

import itertools
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..tables import signals
from ..tables.games.outcomes import outcome_share
from ..tables.games.team_columns import never_equal
from ..tables.profiles import Column, Kind
from ..tables.table import Table
from ..values.lists import list_in, names_of
from ..values.scores import is_score_pair, score_pair
from ..vocabulary.sides import side_names
from ..vocabulary.words import words_of
from .proposals import Proposal, with_roles
from .statements import Example, Naming, StatedGame, side_of

_MOST_ROWS, _MOST_COLUMNS, _MOST_CODES = 3, 4, 6  # that are tried for each name or number
_MEANINGS = {1: "home", 0: "draw", -1: "away"}
_BY_NAMES = 4  # the support of a result that the columns' names point out


class _Sides(NamedTuple):
    """The columns of each side: one, or one for each member of a pair."""

    first: list[int]
    second: list[int]

    @property
    def columns(self) -> list[int]:
        return [*self.first, *self.second]


class _Grid:
    """A table's sample, with each cell as a side."""

    def __init__(self, table: Table, key: Naming) -> None:
        self.table = table

        def side(cell: str) -> frozenset[str]:
            items = list_in(cell) or [cell]
            names = [name for item in items if not isinstance(item, dict | list) for name in names_of(item)]
            return frozenset().union(*(side_of(name, key) for name in names))

        sides = {cell: side(cell) for cell in {cell for column in table.columns for cell in column.cells}}
        self.rows = [[sides[column.cells[row]] for column in table.columns] for row in range(len(table.sample))]

    def columns_with(self, row: int, side: frozenset[str]) -> list[list[int]]:
        """List each way in which a row names a side."""
        cells = self.rows[row]
        whole = [[column] for column, cell in enumerate(cells) if cell == side]
        members = [[column for column, cell in enumerate(cells) if cell == {name}] for name in side]
        return (whole or [sorted(columns) for columns in itertools.product(*members)])[:_MOST_COLUMNS]

    def find(self, example: Example, sides: _Sides) -> list[tuple[int, StatedGame]]:
        """Return the rows that have an example's sides in some columns, each with the game in their order."""
        games = [game for each in example if isinstance(each, StatedGame) for game in (each, each.turned())]
        in_rows = [[frozenset().union(*(cells[column] for column in side)) for side in sides] for cells in self.rows]
        return [(row, game) for row, own in enumerate(in_rows) for game in games if own == [game.first, game.second]]


def _may_be_score(column: Column) -> bool:
    """Rule out what only counts the rows or the rounds."""
    numbers = column.numbers[~np.isnan(column.numbers)]
    return len(numbers) < signals.ROWS_THAT_COUNT_UP or bool((np.diff(numbers) < 0).any())


def _columns_with_number(table: Table, row: int, number: float, taken: list[int]) -> list[int]:
    free = (table[column] for column in table.free(taken))
    return [column.index for column in free if column.numbers[row] == number and _may_be_score(column)]


def _support(table: Table, sides: _Sides, one: int, other: int) -> int:
    """Rate two columns as the scores: they are named so, are named alike, and stand alike beside their sides."""
    first, second = (words_of(table.names[column]) for column in (one, other))
    are_named_alike = len(first) == len(second) > 1 and sum(a != b for a, b in zip(first, second, strict=True)) == 1
    is_parallel = one - sides.first[0] == other - sides.second[0]
    is_in_order = abs(one - other) == 1 and (one < other) == (sides.first[0] < sides.second[0])
    are_named = table[one].is_named_as_field and table[other].is_named_as_field
    return are_named + are_named_alike + (is_parallel or is_in_order)


def _scores(table: Table, sides: _Sides, row: int, scores: tuple[float, float]) -> Iterator[Proposal]:
    firsts, seconds = (_columns_with_number(table, row, score, sides.columns) for score in scores)
    for one, other in itertools.product(firsts, seconds):
        if one != other:
            yield with_roles(table, _support(table, sides, one, other), home_score=[one], away_score=[other])
    for column in (table[each] for each in table.free(sides.columns)):
        cell = column.cells[row]
        if is_score_pair(cell, table.words) and score_pair(cell, table.words) in (scores, scores[::-1]):
            proposal = with_roles(table, column.suggests("score"), score=[column.index])
            if sides.first[0] < sides.second[0]:
                yield proposal
            else:
                yield from (proposal.adding({"score_order": order}) for order in ("columns", "home-first"))


def _coded_outcome(table: Table, column: Column, shown: list[tuple[int, StatedGame]]) -> Iterator[Proposal]:
    """Map a column's codes to the examples' outcomes. If there are only two codes, one example is enough."""
    results = {column.cells[row]: game.result for row, game in shown}
    others = column.counts.keys() - results.keys()
    if len(others) == len(results) == 1 and (known := next(iter(results.values()))):
        results[others.pop()] = -known
    if len(set(results.values())) > 1 and "" not in results:
        markers = {cell: _MEANINGS[result] for cell, result in results.items()}
        yield with_roles(table, result=[column.index]).adding({"markers": markers})


def _outcomes(table: Table, sides: _Sides, shown: list[tuple[int, StatedGame]]) -> Iterator[Proposal]:
    """Propose each column that may name the outcome, and also fixed columns for the winner and the loser."""
    free = [table[column] for column in table.free(sides.columns)]
    columns = [sides.first[0], sides.second[0]]
    stating = [each for each in free if each.counts and outcome_share(table, each.index, columns) >= signals.NEARLY_ALL]
    in_words = [each for each in stating if each.kind is Kind.TEXT and not each.holds_flags]
    for column in in_words:
        yield with_roles(table, 2 + column.suggests("result"), result=[column.index]).adding(_at_home(table, sides))
    if in_words:
        return
    entrants = set().union(*(table[column].names for column in sides.columns))
    others = [column for column in free if not column.names & entrants and _may_be_score(column)]
    coded = [column for column in others if 1 < len(column.counts) <= _MOST_CODES]
    for column in coded:
        yield from (each.adding(_at_home(table, sides)) for each in _coded_outcome(table, column, shown))
    if results := {game.result for _, game in shown} - {0}:
        winner, loser = sides if results.pop() > 0 else sides[::-1]
        may_tell = coded or any(column.kind in (Kind.NUMBERS, Kind.SCORES) for column in others)
        caveat = f"column {table.label(winner[0])} was taken to name the winner of every game" if may_tell else ""
        yield with_roles(table, winner=winner, loser=loser)._replace(caveat=caveat)


def _at_home(table: Table, sides: _Sides) -> dict[str, object]:
    return with_roles(table, home=sides.first, away=sides.second).options


def _has_each_game_twice(grid: _Grid, sides: _Sides, one: int, other: int) -> bool:
    """Tell whether nearly every row appears again with its sides and scores swapped."""
    first, second = sides.first[0], sides.second[0]
    games = Counter((row[first], row[one], row[second], row[other]) for row in grid.rows)
    n_mirrored = sum(min(times, games[c, d, a, b]) for (a, b, c, d), times in games.items())
    return n_mirrored >= signals.NEARLY_ALL * len(grid.rows)


def _in_one_row(grid: _Grid, examples: list[Example], sides: _Sides) -> Iterator[Proposal]:
    table = grid.table
    found = [grid.find(example, sides) for example in examples]
    if not all(found):
        return
    at_home = _at_home(table, sides)
    yield Proposal(at_home, _BY_NAMES)
    for row, game in found[0][:_MOST_ROWS]:
        if game.scores is None:
            yield from _outcomes(table, sides, [(row, game), *(each[0] for each in found[1:])])
            continue
        for proposal in _scores(table, sides, row, game.scores):
            roles = {role: table.lookup(name, "") for role, (name,) in proposal.options["columns"].items()}
            scores = [roles[role] for role in ("home_score", "away_score") if role in roles]
            if scores and _has_each_game_twice(grid, sides, *scores):
                own = {"team": sides.first, "opponent": sides.second}
                yield with_roles(table, proposal.support, **own, team_score=scores[:1], opponent_score=scores[1:])
            else:
                yield proposal.adding(at_home)


def _in_two_rows(grid: _Grid, game: StatedGame) -> Iterator[Proposal]:
    """Propose a row for each team in each game, joined by a column that has each value twice."""
    table = grid.table
    pairing = [each for each in table.columns if each.counts and set(each.counts.values()) <= {1, 2}]
    for team in table.columns:
        sides = [cells[team.index] for cells in grid.rows]
        if game.first not in sides or game.second not in sides:
            continue
        one, other = sides.index(game.first), sides.index(game.second)
        ids = [each.index for each in pairing if each.cells[one] and each.cells[one] == each.cells[other]][:1]
        for column in table.free([team.index, *ids]) if ids else ():
            if (table[column].numbers[one], table[column].numbers[other]) == game.scores:
                support = table[column].suggests("team_score")
                yield with_roles(table, support, team=[team.index], game=ids, team_score=[column])
        if ids:
            yield with_roles(table, _BY_NAMES, team=[team.index], game=ids)


def _home_first(table: Table, sides: _Sides, game: StatedGame) -> _Sides:
    """Put the home side first, by the column names or else by the example's score. `beat` says nothing of it."""
    for first, second in (sides, sides[::-1]):
        one, other = (side_names(table[side[0]].key, table.words) for side in (first, second))
        if any(family in other and (name.side, other[family].side) == (0, 1) for family, name in one.items()):
            return _Sides(first, second)
    return sides if game.scores else _Sides(*sorted(sides))


def game_proposals(table: Table, examples: list[Example], key: Naming) -> Iterator[Proposal]:
    """Yield each way in which a table may hold the examples as games."""
    games = [game for game in examples[0] if isinstance(game, StatedGame)]
    if not games:
        return
    grid = _Grid(table, key)
    choices: list[_Sides] = []
    for game, row in itertools.product(games, range(len(grid.rows))):
        for columns in itertools.product(grid.columns_with(row, game.first), grid.columns_with(row, game.second)):
            sides = _home_first(table, _Sides(*columns), game)
            if sides not in choices and sides[::-1] not in choices and len(set(sides.columns)) == len(sides.columns):
                choices.append(sides)
    for sides in (each for each in choices if never_equal(table[each.first[0]], table[each.second[0]])):
        yield from _in_one_row(grid, examples, sides)
    for game in [] if choices else games:
        yield from _in_two_rows(grid, game)
