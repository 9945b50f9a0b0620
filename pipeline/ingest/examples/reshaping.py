"""Write the `select` for a table that no layout has, where an example shows how it is built."""

import re
from collections.abc import Iterator

from ..tables.queries import sql_identifier, sql_literal, sql_names
from ..tables.table import Table
from ..values.names import pair_name
from ..vocabulary.words import cell_key
from .statements import Example, Naming, StatedBallot, StatedGame

_MOST_ROWS = 30  # that may come before the first game
_NUMBER = "[0-9]+"


def _in_sql(table: Table, column: int) -> str:
    return sql_identifier(sql_names(table.names)[column])


def _pattern_of(text: str) -> str:
    """Return a pattern for a text with any numbers, and any spaces beside its signs."""
    pieces = re.findall(r"\d+|[^\W\d]+|\S", text)

    def pattern(piece: str) -> str:
        if piece.isdecimal():
            return _NUMBER
        return "[-–:]" if piece in "-–:" else re.escape(piece)

    start, end = (" +" if edge.isspace() else "" for edge in (text[:1], text[-1:]))
    return start + " *".join(map(pattern, pieces)) + (end if pieces else "")


def _sides_in_cell(cell: str, game: StatedGame) -> tuple[str, list[str]] | None:
    """Return a pattern for cells such as `Oak v Elm` or `Oak 3-1 Elm`, and the roles of its groups."""
    first, second = (re.escape(pair_name(side)) for side in (game.first, game.second))
    found = re.fullmatch(f"{first}(.+?){second}(.*)", cell_key(cell))
    if not found:
        return None
    between, after = map(_pattern_of, found.groups())
    pattern = f"(?i)(.+?){between}(.+){after}"
    if game.scores is None or pattern.count(_NUMBER) < 2:
        return pattern, ["home", "away"]
    roles = ["home", "home_score", "away_score"]
    roles.insert(1 + min(2, between.count(_NUMBER)), "away")
    return pattern.replace(_NUMBER, f"({_NUMBER})", 2), roles


def _split_cell(table: Table, game: StatedGame) -> Iterator[str]:
    """Split a cell that names both sides. A cell that does not fit is refused, so that no game is lost."""
    for column in table.columns:
        splits = (_sides_in_cell(cell, each) for cell in column.cells[:_MOST_ROWS] for each in (game, game.turned()))
        if found := next(filter(None, splits), None):
            if re.fullmatch(found[0], column.name):  # the header is a game too
                continue
            name, pattern = _in_sql(table, column.index), sql_literal(found[0])
            checked = f"if(not {name} ~ {pattern}, error('no game in ' || {name}), {name})"
            groups = f"regexp_extract({checked}, {pattern}, [{', '.join(map(sql_literal, found[1]))}])"
            yield f"select unnest({groups}){', * exclude ' + name if len(table.names) > 1 else ''} from source"


def _two_of_many(table: Table, game: StatedGame, key: Naming) -> Iterator[str]:
    """Make games of a table that has a column for each player, of which each row fills two."""
    numbers = [column for column in table.columns if column.holds_marks and column.name]
    players = [each.index for each in numbers if not all(each.cells) or key(each.name) in game.first | game.second]
    if not players:
        return
    names = [table.names[column] for column in players]
    prefix = names[0].rpartition(".")[0] + "." if all("." in name for name in names) else ""
    names = [name.removeprefix(prefix) for name in names]
    if game.first | game.second <= set(map(key, names)):
        columns = [_in_sql(table, column) for column in players]
        sides = ", ".join(f"[{sql_literal(name)}, {column}]" for name, column in zip(names, columns, strict=True))
        yield (
            "select if(len(s) = 2, s[1][1], error('a row does not have two scores')) home, s[2][1] away, "
            f"s[1][2] home_score, s[2][2] away_score, * exclude (s, {', '.join(columns)}) "
            f"from (select [x for x in [{sides}] if x[2] is not null] s, * from source) where len(s) > 0"
        )


def _voters_in_columns(table: Table, ballot: StatedBallot, key: Naming) -> Iterator[str]:
    """Make a row of each column that lists names from the top down."""
    firsts = [each for each in table.columns if list(map(key, each.cells[: len(ballot.names)])) == ballot.names]
    if not firsts or len(ballot.names) < 2:
        return
    voters = [each.index for each in table.columns[firsts[0].index :] if each.names & firsts[0].names]
    if len(voters) < 2 or len(firsts[0].counts) < firsts[0].counts.total():
        return
    lists = ", ".join(f"list({_in_sql(table, column)} order by n)" for column in voters)
    yield f"select unnest([{lists}]) ranking from (select row_number() over () n, * from source)"


def reshaping_queries(table: Table, example: Example, key: Naming) -> Iterator[str]:
    """Yield the queries that may turn a table into one that matches an example."""
    for meaning in example:
        if isinstance(meaning, StatedBallot):
            yield from _voters_in_columns(table, meaning, key)
        else:
            yield from _split_cell(table, meaning)
            yield from _two_of_many(table, meaning, key)
