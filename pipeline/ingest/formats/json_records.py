"""JSON and JSON Lines. Each list in a document may be the table, and `records` says which one is."""

import itertools
from collections.abc import Iterator
from typing import Any

import polars as pl

from ...core.errors import InputError
from ...core.text import counted, quoted, quoted_list, shortened
from ..context import Context
from .json_columns import cell_text, flat_table
from .json_parser import parse_documents
from .json_paths import DOCUMENT, Place, find_places
from .json_rows import JsonRow, are_rankings, rows_at
from .sheet import Row, Sheet, frame_sheet, frames_of, head_of

_OTHER_KIND = "it is JSON of another kind: no list in it seems to hold ballots or games"
_MOST_OTHERS = 12


def _cells_sheet(found: list[JsonRow], context: Context) -> Sheet:
    """Take lists as rows of cells, numbered from 1."""
    rows = [Row(number, list(map(cell_text, row.value))) for number, row in enumerate(found, 1)]

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        return frames_of(iter(rows[start - 1 :]), width)

    if header := found[0].header:
        if any(row.header != header for row in found):
            raise context.error("--records leads to tables with different columns", code="bad-option")
        return Sheet([Row(0, list(map(cell_text, header))), *head_of(rows, context)], body, named=True)
    return Sheet(head_of(rows, context), body)


def _with_outer_fields(row: JsonRow) -> dict[str, Any]:
    """Return an object with the fields from outside. Where it has an `id` of its own, theirs is `outer id`."""
    if not row.outer:
        fields: dict[str, Any] = row.value
        return fields
    hidden = {"outer id": row.outer["id"]} if "id" in row.outer and "id" in row.value else {}
    return {**row.outer, **hidden, **row.value}


def _objects(rows: list[JsonRow], context: Context) -> list[dict[str, Any]]:
    """Return each row as an object. Any other value gets the key `ranking` if it is one, or else `value`."""
    strays = [row for row in rows if not isinstance(row.value, dict)]
    if len(strays) == len(rows):
        key = "ranking" if are_rankings([row.value for row in rows]) else "value"
        return [row.outer | {key: row.value} for row in rows]
    if strays:
        found = quoted(shortened(cell_text(strays[0].value) or "null", 40))
        raise context.error(f"expected an object for each game or ballot, but found {found}", strays[0].line)
    return list(map(_with_outer_fields, rows))


def _sheet(rows: list[JsonRow], context: Context) -> Sheet:
    are_lists = bool(rows) and all(isinstance(row.value, list) and not row.outer for row in rows)
    has_ties = are_lists and not rows[0].header and all(isinstance(tier, list) for tier in rows[0].value[:1])
    if are_lists and not has_ties:
        return _cells_sheet(rows, context)
    columns = flat_table(_objects(rows, context), context)
    table = pl.DataFrame([pl.Series(name, cells, pl.String) for name, cells in columns.items()])
    return frame_sheet(table, context, pl.Series([row.line for row in rows], dtype=pl.Int64))


def _report_others(chosen: Place, places: list[Place], context: Context) -> None:
    """Report the lists that were not read. It is a warning if their rows are like those that were."""
    for other in places:
        if other.path == chosen.path or other.is_within(chosen) or other.is_within_game:
            continue
        message = f"the list {quoted(other.path)}, of {counted(other.n_rows, 'object')}, was passed over"
        if other.is_like(chosen) and not context.options.records:
            context.warn("passed-over", f"{message}. --records chooses a list")
        elif other.parent is None and not chosen.is_within(other) and other.shapes:
            context.note("passed-over", message)


def _sheet_at(document: Any, place: Place, places: list[Place], context: Context) -> Sheet:
    sheet = _sheet(rows_at(document, place.path), context)
    is_lone = place.path == DOCUMENT and isinstance(document, dict) and place.n_rows == 1 and not place.names_sides

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        _report_others(place, places, context)
        if is_lone and any("." in name for name in sheet.head[0].cells) and not context.options.records:
            context.warn("format", "it holds a single object with others inside, so it may be JSON of another kind")
        return sheet.body(start, width, merge_on)

    return sheet._replace(body=body, records=place.path, is_within_game=place.is_within_game)


def _given_place(document: Any, path: str, places: list[Place], context: Context) -> Place:
    if place := next((place for place in places if place.path == path.removeprefix(f"{DOCUMENT}.")), None):
        return place
    if rows := rows_at(document, path):
        return Place(path, len(rows), set(), None)
    paths = quoted_list((place.path for place in places), _MOST_OTHERS)
    raise context.error(f"--records {quoted(path)} leads to no rows. It has them at {paths}", code="bad-option")


def read(context: Context) -> list[Sheet]:
    """Return the likeliest table, which can make the others."""
    documents = list(parse_documents(context))
    document = documents[0] if len(documents) == 1 else documents
    places = find_places(document)
    if path := context.options.records:
        return [_sheet_at(document, _given_place(document, path, places, context), places, context)]

    def others() -> Iterator[Sheet]:
        for place in itertools.islice(places, 1, _MOST_OTHERS):
            try:
                yield _sheet_at(document, place, places, context)
            except InputError:
                continue

    sheet = _sheet_at(document, places[0], places, context)
    if len(places) > 1:
        paths = quoted_list(place.path for place in places)
        return [sheet._replace(others=others, other_kind=f"{_OTHER_KIND}. --records chooses among {paths}")]
    return [sheet._replace(other_kind=_OTHER_KIND)]
