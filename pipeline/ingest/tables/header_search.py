"""List the rows of a sheet that could be its header."""

import itertools
import re
from collections.abc import Iterator

from ...core.option_parsers import NO_HEADER
from ...core.registry import LAYOUTS
from ..context import Context
from ..formats.sheet import Row, Sheet, filled
from ..values.marks import MarkParser
from ..values.numbers import is_number, number
from ..vocabulary.language import choose_vocabulary, vocabulary
from ..vocabulary.publisher import UNKNOWN, Publisher, find_publisher
from ..vocabulary.sides import side_names
from ..vocabulary.words import cell_key, key_of
from .ballots.rank_labels import rank_labels
from .profiles import Column, Kind, cell_kind, name_pool
from .table import COMMENT, SIDE_ROLES, Table

_MOST_TITLE_ROWS, _ROWS_COMPARED, _CELLS_COMPARED = 25, 60, 30
_RULE = re.compile(r"[-=:+| ]*[-=]{3}[-=:+| ]*")
_FIGURES = (Kind.NUMBERS, Kind.SCORES, Kind.DATES, Kind.TIMES, Kind.ADDRESSES)


def _reach(cells: list[str]) -> int:
    return max((i for i, cell in enumerate(cells, 1) if cell), default=0)


def _names(rows: list[Row], parser: MarkParser) -> set[str]:
    cells = {cell for row in rows for cell in row.cells}
    parts = {part.strip() for cell in cells for part in re.split("[=>]", cell)}
    return {cell_key(part) for part in parts if not parser.find(part)}


def _has_column_names(row: Row) -> bool:
    """Tell whether at least half of a row's cells are names that columns are known by."""
    words = choose_vocabulary(row.cells[:100])
    known = set().union(*words.roles.values())
    keys = [key_of(cell) for cell in row.cells if cell]
    return 2 * sum(len(key) > 1 and (key in known or bool(side_names(key, words))) for key in keys) >= len(keys)


def _is_like_data(row: Row, below: list[Row], parser: MarkParser) -> bool:
    """Tell whether a row has figures where the next has, or mostly names that appear again below."""
    below = [other for other in below[:_ROWS_COMPARED] if other.cells != row.cells]
    if not below:
        return any(">" in cell for cell in row.cells)
    if _has_column_names(row):
        return False
    kinds = [
        (cell_kind(a, parser), cell_kind(b, parser))
        for a, b in zip(row.cells[:_CELLS_COMPARED], below[0].cells, strict=False)
    ]
    alike = [own == other for own, other in kinds if other in _FIGURES and own is not Kind.EMPTY]
    if alike:
        return all(alike)
    names = _names([row], parser)
    shared = names & _names(below, parser)
    return bool(shared) and (2 * len(shared) >= len(names) or ">" in "".join(row.cells))


def _recurs_below(row: Row, below: list[Row], parser: MarkParser) -> bool:
    """Tell whether most of a row's names appear again below, in columns of the same pool of names."""
    rows = [row, *(other for other in below if other.cells != row.cells)]
    width = min(len(row.cells), _CELLS_COMPARED)
    cells = [[each.cell(i) for each in rows] for i in range(width)]
    texts = [i for i in range(width) if Column(i, "", cells[i][1:], parser).kind is Kind.TEXT]
    start = 1 if len(rows) > 2 else 0  # a single row below shows no pool
    pool = name_pool([Column(i, "", cells[i][start:], parser) for i in texts])
    names_below = {cell_key(each.cell(i)) for each in rows[1:] for i in pool}
    own = [cell_key(row.cells[i]) for i in pool if row.cells[i]]
    return len(pool) > 1 and 2 * sum(name in names_below for name in own) >= len(own) > 0


def may_be_header(head: list[Row], at: int) -> bool:
    """Tell whether one of the first rows is unlike the rows below it. A lone cell under another may be anything."""
    if at and filled(head[at]) == 1:
        return False
    parser = MarkParser(vocabulary(), {})
    row, below = head[at], head[at + 1 :]
    return not _recurs_below(row, below, parser) and not _is_like_data(row, below, parser)


def _is_bare_matrix(head: list[Row]) -> bool:
    diagonal = [row.cell(i) for i, row in enumerate(head)]
    return len(head[0].cells) > 1 and all(is_number(cell) and not number(cell) for cell in diagonal)


def _lacks_header(head: list[Row], context: Context, parser: MarkParser) -> bool:
    """Tell whether the first row is data."""
    head = [row for row in head if not re.match(COMMENT, row.cells[0])] or head
    first, options = head[0].cells, context.options
    named = [name for names in (options.columns or {}).values() for name in names]
    if not all(name.strip().isdecimal() for name in named) or find_publisher([first]).name:
        return False
    if all(map(is_number, first)) and len(first) > 1:  # a header numbers the candidates or the ranks
        is_short = any(_reach(row.cells) > len(first) for row in head)
        is_in_order = first == sorted(first, key=number)
        return _is_bare_matrix(head) or (options.layout == "rank-columns" and (is_short or not is_in_order))
    if options.layout and LAYOUTS[options.layout].needs_header:
        return False
    is_chosen = bool(options.layout or named)
    has_figures = any(cell_kind(cell, parser) in (Kind.SCORES, Kind.DATES) for cell in first[:_CELLS_COMPARED])
    numbers = [cell for cell in first if is_number(cell)]
    has_figures = has_figures or len(numbers) > 2 * len(set(numbers)) + 2  # numbered columns are each named once
    has_signs = is_chosen or has_figures or ">" in "".join(first) or _recurs_below(head[0], head[1:], parser)
    return has_signs and _is_like_data(head[0], head[1:], parser)


def _joined_names(head: list[Row], parser: MarkParser) -> list[str] | None:
    """Join two header rows, of which the first repeats a race's name above its columns, or has it in a merged cell."""
    if len(head) < 3 or filled(head[0]) < 2:
        return None
    tops = [cell for cell in head[0].cells if cell]
    columns = list(itertools.zip_longest(*(row.cells for row in head[:3]), fillvalue=""))
    if any(one == other for one, other in itertools.pairwise(tops)):
        grouped = [(top, own) for top, own, _ in columns if tops.count(top) > 1]
        are_names = len(set(grouped)) == len(grouped) and all(own for _, own in grouped)
        stands_alone = _has_column_names(head[1]) or _is_like_data(head[1], head[2:], parser)
        return _grouped_names(head[0], head[1]) if are_names and not stands_alone else None
    is_merged = head[0].cells[0] and not head[1].cells[0]
    if not is_merged or not any(not top and value and parser.find(value) for top, _, value in columns):
        return None
    if any(option and is_number(option) for _, option, _ in columns):
        return None
    return _grouped_names(head[0], head[1])


def _grouped_names(groups: Row, columns: Row) -> list[str]:
    """Name each column as `Group [Column]`. An empty cell in the first row continues the group on its left."""
    tops, group = [], ""
    for column in range(max(len(groups.cells), len(columns.cells))):
        group = groups.cell(column) or group
        tops.append(group)
    names = []
    for column, top in enumerate(tops):
        own = columns.cell(column)
        if not own or not top or key_of(own) == key_of(top):
            names.append(groups.cell(column) or own)
        else:
            names.append(f"{top} [{own}]")
    return names


def _labelled(header: Row, below: list[Row], context: Context, publisher: Publisher = UNKNOWN) -> Table:
    """Return a table whose cells such as `P1` are ranks, if they may be."""
    table, options = Table(header, below, context, publisher), context.options
    roles = {key.partition(":")[0] for key in options.columns or ()}
    is_other = options.layout not in (None, "candidate-columns") or not roles.isdisjoint({"ranks", *SIDE_ROLES})
    labels = {} if is_other else rank_labels(table)
    return Table(header, below, context, publisher, labels) if labels else table


def _without_header(head: list[Row], context: Context) -> Table:
    return Table(Row(0, [""] * max(len(row.cells) for row in head)), head, context)


def _under_given_header(head: list[Row], header: str, context: Context) -> Table:
    if header == NO_HEADER:
        return _without_header(head, context)
    by_line = {row.line: at for at, row in enumerate(head)}
    lines = list(map(int, header.split(",")))
    if missing := [line for line in lines if line not in by_line]:
        message = f"--header names line {missing[0]}, which is empty or not among the first {len(head):,} rows"
        raise context.error(message, code="bad-option")
    first, last = by_line[lines[0]], by_line[lines[-1]]
    if first == last:
        return _table(head[first:], context)
    return _labelled(Row(lines[0], _grouped_names(head[first], head[last])), head[last + 1 :], context)


def _lacks_first_name(names: list[str], below: list[Row]) -> bool:
    """Recognise a header that has no cell above the names of the rows, as R writes it: all else is numbers."""
    rows = [row.cells[: _reach(row.cells)] for row in below]
    are_longer = len(rows) > 1 and len(names) > 1 and all(len(cells) == len(names) + 1 for cells in rows)
    return are_longer and all(not is_number(cells[0]) and all(map(is_number, cells[1:])) for cells in rows)


def _table(rows: list[Row], context: Context) -> Table:
    """Take the first of some rows as the header, with any more that its publisher has."""
    publisher = find_publisher([row.cells for row in rows[:3]])
    names = rows[publisher.names_row - 1].cells
    below = rows[publisher.header_rows :]
    if below and all(_RULE.fullmatch(cell) for cell in below[0].cells if cell):
        below = below[1:]
    if _lacks_first_name(names, below):
        names = ["", *names]
    return _labelled(Row(rows[0].line, names), below, context, publisher)


def candidate_tables(sheet: Sheet, context: Context) -> Iterator[Table]:
    """Yield the table under each row that could be the header, the likeliest first."""
    head, parser = sheet.head, MarkParser(vocabulary(), {})
    if context.options.header and not sheet.named:
        yield _under_given_header(head, context.options.header, context)
        return
    if sheet.named or find_publisher([row.cells for row in head[:3]]).name:
        yield _table(head, context)
        return
    if _lacks_header(head, context, parser):
        yield _without_header(head, context)
        return
    usual = sorted(map(filled, head))[len(head) // 2]
    first_wide = next(
        i
        for i, row in enumerate(head)
        if filled(row) >= min(2, usual) and (filled(row) + 1 >= usual or _reach(row.cells) + 1 >= usual > 3)
    )
    for at in dict.fromkeys([0, first_wide]):
        if names := _joined_names(head[at:], parser):
            yield _labelled(Row(head[at].line, names), head[at + 2 :], context)
    yield _table(head[first_wide:], context)
    for i, row in enumerate(head[:_MOST_TITLE_ROWS]):
        is_title = filled(row) == 1 < usual or (row.cells[0].startswith("# ") and filled(row) < usual)
        if is_title or row.cells == head[first_wide].cells:
            continue
        is_marks = 2 * sum(bool(cell and parser.find(cell)) for cell in row.cells) >= filled(row)
        is_last = i + 1 == len(head)
        if i < first_wide or not (is_last or is_marks or _is_like_data(row, head[i + 1 :], parser)):
            yield _table(head[i:], context)


def follows_full_row(table: Table, sheet: Sheet) -> bool:
    """Tell whether a row as wide as the header stands above it, with no empty line between."""
    above = [row for row in sheet.head if row.line < table.line]
    return any(
        row.line == table.line - distance and filled(row) > 1 and _reach(row.cells) >= _reach(table.names)
        for distance, row in enumerate(reversed(above), 1)
    )


def has_second_header(table: Table) -> bool:
    """Tell whether the first row below a header, and not the next, has column names too."""
    return bool(table.line) and list(map(_has_column_names, table.sample[:2])) == [True, False]
