"""List the rows of a sheet that could be its header."""

import itertools
from collections.abc import Iterator

from ...core.text import fold
from ..context import Context
from ..formats.sheet import Row, Sheet
from ..values import cells
from .header import Header

_MOST_TITLE_ROWS = 25


def filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _reach(cells: list[str]) -> int:
    return max((i for i, cell in enumerate(cells, 1) if cell), default=0)


def _names(rows: list[Row]) -> set[str]:
    parts = (part for row in rows for cell in row.cells for part in cell.replace("=", ">").split(">"))
    return {fold(part) for part in parts if not cells.is_mark(part)}


def _starts_with_data(head: list[Row], context: Context) -> bool:
    """Tell whether the first row is like those below it, and so no header."""
    first = head[0].cells
    if all(map(cells.is_number, first)) and len(first) > 1:  # a bare matrix, unless candidates are numbered
        diagonal = [row.cell(i) for i, row in enumerate(head)]
        return all(cells.is_number(cell) and not cells.number(cell) for cell in diagonal)
    chosen = context.options.layout or context.options.columns
    below = [row for row in head[1:] if row.cells != first]
    if chosen and context.options.layout not in ("grid", "matrix", "candidate-columns"):
        return 2 * len(_names(head[:1]) & _names(below)) >= max(1, len(_names(head[:1])))
    return any(">" in cell for cell in first) and (not below or bool(_names(head[:1]) & _names(below)))


def _survey_header(head: list[Row]) -> tuple[list[str], int] | None:
    """Join the header rows of Qualtrics and SurveyMonkey. Returns the names and how many rows they took."""
    if len(head) < 3:
        return None
    if head[2].cells[0].startswith('{"ImportId"'):
        return head[1].cells, 3
    columns = list(itertools.zip_longest(*(row.cells for row in head[:3]), fillvalue=""))
    if (
        not columns[0][0]
        or columns[0][1]
        or not any(not top and cells.is_mark(value) and value for top, _, value in columns)
    ):
        return None
    if any(option and cells.is_mark(option) for _, option, _ in columns) or filled(head[0]) < 2:
        return None
    names, question = [], ""
    for top, option, _ in columns:
        question = top or question  # one merged cell heads all of a question's options
        names.append(f"{question} [{option}]" if option else top)
    return names, 2


def headers(sheet: Sheet, context: Context) -> Iterator[tuple[Header, bool]]:
    """Yield each possible header, and whether it is the first that is about as wide as the table."""
    head = sheet.head
    if sheet.named:
        yield Header(head[0], head[1:], context), True
        return
    if survey := _survey_header(head):
        yield Header(Row(head[0].line, survey[0]), head[survey[1] :], context), True
    elif _starts_with_data(head, context):
        yield Header(Row(0, [""] * max(len(row.cells) for row in head)), head, context), True
        return
    usual = sorted(map(filled, head))[len(head) // 2]
    likeliest = next(
        i
        for i, row in enumerate(head)
        if filled(row) >= min(2, usual) and (filled(row) + 1 >= usual or _reach(row.cells) + 1 >= usual > 3)
    )
    for i, row in enumerate(head[:_MOST_TITLE_ROWS]):
        is_title = filled(row) == 1 < usual or (row.cells[0].startswith("# ") and filled(row) < usual)
        is_data = i > likeliest and 2 * sum(bool(cell) and cells.is_mark(cell) for cell in row.cells) >= filled(row)
        if i == likeliest or not (is_title or is_data):
            yield Header(row, head[i + 1 :], context), i == likeliest and not survey


def follows_full_row(header: Header, sheet: Sheet) -> bool:
    """Tell whether a row as wide as the header stands directly above it."""
    above = [row for row in sheet.head if row.line < header.line]
    return any(
        row.line == header.line - distance and filled(row) > 1 and _reach(row.cells) >= _reach(header.names)
        for distance, row in enumerate(reversed(above), 1)
    )
