"""The options that take SQL: `select` reshapes a table before it is understood, and `where` filters its rows after."""

import functools
import re
from collections.abc import Collection

import numpy as np
import polars as pl

from ...core import sql_engine
from ...core.errors import first_line
from ...core.options import Given
from ...core.text import counted, fold, has_phrase, quoted
from ..context import Context
from ..formats.sheet import Sheet, frame_sheet
from ..values.numbers import is_number, number
from ..vocabulary.language import Vocabulary
from ..vocabulary.words import words_of
from .header_search import candidate_tables
from .loading import load_rows
from .rows import Rows
from .table import Table

_ROW = "__row__"


def _run(table: Table, option: str, statement: str, **frames: pl.DataFrame) -> pl.DataFrame:
    """Run the query that an option makes. It sees the frames, and can change nothing."""
    import duckdb

    try:
        if [each.type for each in duckdb.extract_statements(statement)] == [duckdb.StatementType.SELECT]:
            return sql_engine.execute(statement, **frames)
        cause = "it is not a single query"
    except duckdb.Error as error:
        cause = first_line(error)
    raise table.refusal("bad-option", f"--{option} {quoted(table.context.given[option])} cannot be applied: {cause}")


def sql_names(names: list[str]) -> list[str]:
    """Name each column for SQL. One with no name, or an earlier one's, is `column` and its number."""
    seen: dict[str, str] = {}
    for position, name in enumerate(names, 1):
        name = name if name and name.lower() not in seen else f"column{position}"
        while name.lower() in seen:
            name += "_"
        seen[name.lower()] = name
    return list(seen.values())


def apply_select(sheet: Sheet, query: str, context: Context) -> Sheet:
    """Return the query's result as a sheet, whose rows are numbered from 1."""
    table = next(candidate_tables(sheet, context))
    rows = load_rows(sheet, table, list(range(len(table.names))), "game")
    texts = rows.texts.str.strip_chars().replace("", None)
    source = pl.DataFrame({name: texts.gather(rows.codes[i]) for i, name in enumerate(sql_names(table.names))})
    result = _run(table, "select", query, source=source)
    rows.close()
    context.trace.has_rows |= len(rows) > 0
    context.describe("rows before select", str(rows.ledger))
    context.describe("select", f"makes {counted(len(result), 'row')}, by whose numbers the lines go")
    return frame_sheet(result, context)._replace(name=sheet.name, separator=sheet.separator)


def filter_columns(table: Table, roles: dict[str, int]) -> dict[str, int]:
    """Return the columns that `where` may mention, under their own, snake_case and role names."""
    condition = fold(table.context.options.where or "")
    named = [(name, column) for column, name in enumerate(table.names) if name]
    snake = [("_".join(words_of(name)), column) for name, column in named]
    columns: dict[str, int] = {}
    for name, column in [*named, *snake, *roles.items()]:
        if name and has_phrase(condition, fold(name)):
            columns.setdefault(name.lower(), column)
    return columns


def _typed_texts(texts: list[str], words: Vocabulary) -> pl.Series:
    """Return a column's distinct cells as numbers or truth values, if all are such."""
    present = [text for text in texts if not words.is_cell(text, "missing")]
    if present and all(is_number(text) and not re.match(r"0\d", text) for text in present):
        numbers = pl.Series([number(text) if is_number(text) else None for text in texts], dtype=pl.Float64)
        return numbers.cast(pl.Int64) if (numbers == numbers.floor()).all() else numbers
    if present and {text.lower() for text in present} <= {"true", "false"}:
        return pl.Series([{"true": True, "false": False}.get(text.lower()) for text in texts])
    return pl.Series([text or None for text in texts], dtype=pl.String)


def _typed(rows: Rows, column: int, is_date: bool) -> pl.Series:
    if is_date:
        return pl.Series(rows.dates(column).days)
    texts, index = rows.cells([column])
    return _typed_texts(texts, rows.words).gather(index[0])


def without_cells(table: Table, column: int, cells: Collection[str]) -> Given:
    """Return the `where` option that leaves out the rows with some cells too. It is empty if SQL cannot name them."""
    name = table.names[column]
    if not name.isprintable() or "`" in "".join([name, *cells]) or list(map(fold, table.names)).count(fold(name)) > 1:
        return {}
    reference = "_".join(words_of(name))
    if not reference:
        return {}
    typed = _typed_texts(list(table[column].counts), table.words)
    values = dict(zip(table[column].counts, typed.to_list(), strict=True))
    tests = [f"{sql_identifier(reference)} is distinct from {sql_literal(values.get(cell))}" for cell in sorted(cells)]
    earlier = table.context.options.where
    return {"where": " and ".join([f"({earlier})", *tests] if earlier else tests)}


@functools.cache
def _keywords() -> set[str]:
    query = "select keyword_name from duckdb_keywords() where keyword_category <> 'unreserved'"
    return set(sql_engine.execute(query).to_series())


def sql_identifier(name: str) -> str:
    """Quote a name, if SQL needs that."""
    is_plain = name.isascii() and name.isidentifier() and name.lower() not in _keywords()
    return name if is_plain else '"' + name.replace('"', '""') + '"'


def sql_literal(value: object) -> str:
    """Write a value as SQL."""
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return "null" if value is None else str(value).lower()


def apply_filter(rows: Rows, roles: dict[str, int]) -> None:
    """Keep the rows for which `where` holds."""
    condition = rows.context.options.where
    if not condition or not len(rows):
        return
    columns = filter_columns(rows.table, roles)
    typed = {name: _typed(rows, column, column == roles.get("date")) for name, column in columns.items()}
    data = pl.DataFrame({_ROW: np.arange(len(rows))} | typed)
    chosen = _run(rows.table, "where", f"select {_ROW} from data where (\n{condition}\n)", data=data)
    rows.drop(~rows.flag(chosen[_ROW].to_numpy()), "filtered out by --where")
