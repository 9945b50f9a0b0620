"""Load the columns that a reading needs, and leave out the rows that are not data."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ...core.numeric.arrays import Array, present_codes
from ...core.parallel import read_ahead
from ...core.text import counted, quoted
from ..formats.sheet import Sheet
from ..values.numbers import is_number
from ..vocabulary.words import key_of
from .coded_rows import CodedRows
from .ledger import Ledger
from .rows import Rows
from .survey import Survey
from .table import COMMENT, Table, is_total

_EXTRA, _OTHERS = -1, -2  # made-up columns: text beyond the header, and whether an unused cell is filled


def _size(chunk: pl.DataFrame) -> int:
    return int(chunk["repeat"].sum()) if "repeat" in chunk.columns else len(chunk)


def _without_totals(chunk: pl.DataFrame, table: Table, ledger: Ledger) -> pl.DataFrame:
    """Remove the totals at the end of the last chunk. A label that stands in other rows too is a name."""
    for line, *row in reversed(chunk.tail(10)[:, : len(table.names) + 1].rows()):
        filled = {str(i): cell for i, cell in enumerate(row) if cell and cell.strip()}
        if not filled:
            continue
        column, label = next(iter(filled.items()))
        if not is_total(filled.values(), table.words) or _size(chunk.filter(pl.col(column) == label)) > 1:
            break
        table.context.warn("left-out", "this row looks like a total, so it was not counted", line)
        ledger.leave_out("of totals", 1, line)
        chunk = chunk.filter(pl.col("line") != line)
    return chunk


def _without_comments(chunk: pl.DataFrame, table: Table, ledger: Ledger) -> pl.DataFrame:
    first = pl.col("0").str
    if not chunk.select((first.starts_with("# ") | first.starts_with("```")).any()).item():
        return chunk
    is_comment = chunk["0"].str.contains(COMMENT).fill_null(False)
    comments = chunk.filter(is_comment)
    for line in comments["line"]:
        table.context.note("left-out", "a comment line was passed over", line)
    if len(comments):
        ledger.leave_out("of comments", _size(comments), comments["line"][0])
    return chunk.filter(~is_comment)


def _chunks(sheet: Sheet, table: Table, merge_on: list[int], ledger: Ledger) -> Iterator[pl.DataFrame]:
    """Yield the body without comments and totals."""
    if table.first_line is None:
        return
    if not sheet.named:
        ledger.total = table.first_line - 1
        ledger.leave_out("in or above the header", ledger.total, 1)
    last = None
    for chunk in read_ahead(sheet.body(table.first_line, len(table.names), merge_on)):
        if last is not None:
            yield last
        ledger.total += _size(chunk)
        last = chunk if sheet.named else _without_comments(chunk, table, ledger)
    if last is not None:
        yield _without_totals(last, table, ledger)


def _game_id_column(table: Table) -> int | None:
    """Find the column of the games' ids. Where several judges compare each pair, an id rightly repeats."""
    if "game" in table.given:
        return table.given["game"][0]
    free = [table[column] for column in table.free()]
    if any(column.suggests("ballot") and not column.is_named_for_game for column in free):
        return None
    ids = [column for column in free if column.is_named_for_game]
    return max(ids, key=lambda column: (column.key != "id", len(column.counts))).index if ids else None


def _hashed_id(column: int) -> pl.Expr:
    text = pl.col(str(column)).str.strip_chars().str.strip_suffix(".0")
    return pl.when(text != "").then(text.hash()).otherwise(0)


def _cells(table: Table, columns: list[int], row: str) -> dict[int, pl.Expr]:
    """Say how each loaded column is made from a chunk. `_OTHERS` is kept only for ballots."""
    others = [pl.col(str(column)).str.contains(r"\S") for column in sorted(set(range(len(table.names))) - set(columns))]
    is_filled = pl.any_horizontal(others) if row == "ballot" and others else pl.lit(False)
    cells = {column: pl.col(str(column)) for column in columns}
    cells[_EXTRA] = pl.coalesce(pl.selectors.by_name("extra", require_all=False), pl.lit(""))
    cells[_OTHERS] = pl.when(is_filled).then(pl.lit("filled"))
    return cells


def _encoded(sheet: Sheet, table: Table, columns: list[int], row: str, merge: bool, survey: Survey | None) -> Rows:
    """Replace each text by a code. Games also get hashes of what tells them apart."""
    are_games = row == "game"
    id_column = _game_id_column(table) if are_games else None
    marking = [
        each.index for each in table.columns if are_games and (each.tells_games_apart or each.index == id_column)
    ]
    coded, ledger = CodedRows(_cells(table, columns, row), merge=merge), Ledger()
    identities: list[Array] = []
    game_ids: list[Array] = []
    telling = survey.telling_columns() if survey and sheet.separator else []  # only a text file merges its lines
    for chunk in _chunks(sheet, table, [*columns, *telling] if merge else [], ledger):
        if survey:
            survey.add(chunk)
        coded.add(chunk)
        if marking:
            identities.append(chunk.select(pl.struct(map(str, marking)).hash()).to_series().to_numpy())
        if id_column is not None:
            game_ids.append(chunk.select(_hashed_id(id_column)).to_series().to_numpy())
    rows = Rows(table, ledger, *coded.finish())
    rows.has_typed_numbers = not sheet.separator
    rows.identity = np.concatenate(identities) if identities else None
    rows.game_id = np.concatenate(game_ids) if game_ids else None
    return rows


def _all_match(rows: Rows, wanted: dict[int, str]) -> Array:
    """Flag the rows whose cells have the wanted keys. Few rows outlast the first column."""
    flags = np.ones(len(rows), np.bool_)
    for column, key in wanted.items():
        codes = rows.codes[column]
        present = np.flatnonzero(rows.present(column) if flags.all() else present_codes(codes[flags], len(rows.texts)))
        texts = rows.texts.gather(present).str.strip_chars()
        present = present[(texts.str.len_chars() <= (4 * len(key) + 8 if key else 0)).to_numpy()]
        if key and len(present) > 100_000:  # ids; another column will tell
            continue
        same = [code for code, text in zip(present, rows.texts.gather(present), strict=True) if key_of(text) == key]
        flags &= np.isin(codes, same) if same else False
        if not flags.any():
            break
    return flags


def _drop_non_data(rows: Rows, columns: list[int], are_ballots: bool) -> None:
    table, context = rows.table, rows.context
    blank = _all_match(rows, dict.fromkeys([*columns, _EXTRA], "")) & (rows.codes.pop(_OTHERS) == 0)
    if are_ballots and blank.any() and rows.line[blank].min() < rows.line.max(initial=0, where=~blank):
        number = counted(int(rows.repeat[blank].sum()), "empty row")
        context.note("left-out", f"{number} passed over, and not counted as blank ballots", rows.line[blank].min())
    rows.drop(blank, "empty")
    # Candidates called 1, 2 and 3 make a header that is also a valid ballot.
    if any(table.names[column] and not is_number(table.names[column]) for column in columns):
        rows.drop(_all_match(rows, {column: table[column].key for column in columns}), "repeating the header")


def _drop_for_publisher(rows: Rows, marked: dict[int, list[str]]) -> None:
    for column, cells in marked.items():
        flags = rows.test(column, cells.__contains__)
        if flags.any():
            reason = f"with {quoted(rows.text(int(flags.argmax()), column))} in column {rows.table.label(column)}"
            number = counted(int(rows.repeat[flags].sum()), "row")
            rows.context.note("left-out", f"{number} {reason} left out, as a preview or test", rows.line[flags].min())
            rows.drop(flags, reason)


def load_rows(
    sheet: Sheet, table: Table, columns: list[int], row: str, *, merge: bool = False, survey: Survey | None = None
) -> Rows:
    """Load some columns of a table that has a ballot, a game or the like in each `row`, and show all to the survey.

    To `merge` makes equal rows one, so that memory depends on the distinct ones alone. Among ballots,
    a row that is filled only in other columns is a blank ballot. Cells beyond the header are mere notes
    beside a game. Anywhere else they may be lost marks, so they make a bad row.
    """
    marked = {
        table.names.index(name): cells for name, cells in table.publisher.leave_out.items() if name in table.names
    }
    columns = list(dict.fromkeys([*columns, *marked]))
    rows = _encoded(sheet, table, columns, row, merge, survey)
    _drop_non_data(rows, columns, row == "ballot")
    _drop_for_publisher(rows, marked)
    long = rows.codes[_EXTRA] != 0

    def reason(at: int) -> str:
        return f"the row is longer than the header: {quoted(rows.text(at, _EXTRA))} has no column"

    if row != "game":
        rows.reject(long, reason)
        rows.drop_bad()
    elif long.any():
        first = int(long.argmax())
        table.context.warn("unused-column", f"{reason(first)}; such cells were ignored", rows.line[first])
    del rows.codes[_EXTRA]
    return rows
