"""JSON and JSON Lines: find the records, wherever a document keeps them, and flatten them into a table."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import polars as pl

from ...core import limits
from ...core.text import counted, printable, quoted, quoted_list
from ..context import Context
from ..values.numbers import is_number
from ..vocabulary.language import choose_vocabulary, vocabulary
from ..vocabulary.sides import side_names
from ..vocabulary.words import key_of
from .json_parser import JsonObject, parse_documents
from .sheet import NEXT_RANK, SAME_RANK, Row, Sheet, frame_sheet, frames_of, head_of

SIGNATURE = r'\A\s*(\[\s*)*\{\s*"'

_RECORD_LISTS = ("matches", "games", "ballots", "votes", "results", "fixtures", "data", "rows", "records", "rounds")
_SIDE_LISTS = ("teams", "players", "competitors", "opponents", "participants")  # of two objects, one for each side
_SEASON = re.compile(r"(19|20)\d\d([-/]\d{2,4})?")
_NESTED = "(nested)"
_OTHER_KIND = "it is JSON of another kind: no ballots or games under known keys, nor the records of Dominion or NIST"


class _JsonRecord(NamedTuple):
    line: int
    fields: dict[str, str]


def _list_text(items: list[Any], key: str) -> str:
    is_two_numbers = len(items) == 2 and all(isinstance(item, str) and is_number(item) for item in items)
    if is_two_numbers and (key_of(key) in vocabulary().roles["score"] or key.lower().startswith("score.")):
        return "-".join(items)
    if any(isinstance(item, dict) for item in items):
        return _NESTED
    tiers = (SAME_RANK.join(map(_text, item)) if isinstance(item, list) else _text(item) for item in items)
    return "".join(tier + NEXT_RANK for tier in tiers if tier)


def _text(value: Any, key: str = "") -> str:
    if isinstance(value, list):
        return _list_text(value, key)
    if isinstance(value, dict):
        return _NESTED
    if not isinstance(value, str):
        return "" if value is None else str(value).lower()
    return value if value.isascii() else re.sub("[\ud800-\udfff]", lambda found: printable(found[0]), value)


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in record.items():
        if (
            isinstance(value, str) and value.isascii() and key.isascii() and not prefix
        ):  # most are, so this is for speed
            yield key, value
            continue
        if key in _SIDE_LISTS and _is_objects(value) and len(value) == 2:
            value = {"1": value[0], "2": value[1]}
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield _text(prefix + key), _text(value, prefix + key)


def _is_objects(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _names_sides(keys: list[str]) -> bool:
    """Tell a game, whose lists are scorers or sets, from an object that holds games."""
    words = choose_vocabulary(keys)
    names = [side_names(key_of(key), words) for key in keys if not key.isdecimal() and len(key) > 1]
    sides = {(family, name.side) for each in names for family, name in each.items()}
    return any((family, 1 - side) in sides for family, side in sides)


def _is_keyed(holder: dict[str, Any]) -> bool:
    """Tell whether an object holds records by their ids: all its values are objects, with keys in common."""
    values = list(holder.values())
    if not values or not all(isinstance(value, dict) for value in values) or _names_sides(list(holder)):
        return False
    return len(values) > 1 and all(values[0].keys() & value.keys() for value in values if value)


def _are_alike(one: list[dict[str, Any]], other: list[dict[str, Any]]) -> bool:
    """Tell whether two lists hold the same kind of record: their first objects share most keys."""
    return 2 * len(one[0].keys() & other[0].keys()) > max(len(one[0]), len(other[0]))


def _key_column(keys: list[str]) -> str:
    """Name the column for the keys of several lists. One called `list` is warned of as a possible contest."""
    if all(map(_SEASON.fullmatch, keys)):
        return "season"
    is_round = all(any(map(str.isdigit, key)) or key.lower().endswith(("final", "finals")) for key in keys)
    return "round" if is_round else "list"


def _inner_items(holder: dict[str, Any], context: Context, *, is_top: bool) -> list[tuple[Any, dict[str, Any]]] | None:
    """Return the items that an object holds, each with the fields that it hands down; or None if it is a record."""
    named = {key.lower(): value for key, value in holder.items() if key.lower() in _RECORD_LISTS}
    lists = {key: value for key, value in holder.items() if value and isinstance(value, list) and _is_objects(value)}
    collection = next((named[key] for key in _RECORD_LISTS if _is_collection(named.get(key), is_top)), None)
    if collection is None and not is_top:
        return None
    if _names_sides([key for key, value in holder.items() if key not in lists]):
        return None
    if collection is None and lists:
        collection = max(lists.values(), key=len)
    if collection is None:
        return _keyed_items(holder, context)
    if isinstance(collection, dict):
        return _inner_items(collection, context, is_top=True) or [(value, {}) for value in collection.values()]
    alike = {
        key: each
        for key, each in lists.items()
        if _is_objects(collection) and collection and _are_alike(collection, each)
    }
    is_named = any(collection is each for each in named.values())
    if len(alike) > 1 and not is_named:
        column = _key_column(list(alike))
        return [(item, {column: key}) for key, items in alike.items() for item in items]
    for key, items in lists.items():
        if is_top and items is not collection:
            report = context.warn if key in alike else context.note
            report("passed-over", f"the list {quoted(key)}, of {counted(len(items), 'object')}, was passed over")
    if is_top:
        return [(item, {}) for item in collection]
    own = {"round" if key == "name" else key: value for key, value in holder.items() if value is not collection}
    return [(item, own) for item in collection]


def _is_collection(value: Any, is_top: bool) -> bool:
    if isinstance(value, dict):
        return is_top and bool(value) and any(isinstance(each, dict | list) for each in value.values())
    return _is_objects(value) or (is_top and isinstance(value, list) and all(isinstance(row, list) for row in value))


def _keyed_items(holder: dict[str, Any], context: Context) -> list[tuple[Any, dict[str, Any]]] | None:
    """Return the records of an object that is keyed by id, or that only wraps one which holds them."""
    if _is_keyed(holder):
        column = "season" if all(map(_SEASON.fullmatch, holder)) else "record id"
        return [(value, {column: key}) for key, value in holder.items()]
    inner = [value for value in holder.values() if isinstance(value, dict) and value]
    found = (_inner_items(value, context, is_top=True) for value in inner)
    return next(filter(None, found), None)


def _records(items: list[tuple[Any, dict[str, Any]]], context: Context) -> Iterator[_JsonRecord]:
    """Flatten the objects. One that holds a list of matches, such as a round, hands its fields down."""
    for item, inherited in items:
        if not isinstance(item, JsonObject):
            raise context.error(f"expected an object for each game or ballot, but found {json.dumps(item)[:40]}")
        inner = _inner_items(item, context, is_top=False) if _may_hold_records(item) else None
        if inner is not None:
            yield from _records([(each, inherited | fields) for each, fields in inner], context)
            continue
        fields = dict(_flat(inherited | item))
        if "score.ft" in fields or item.get("score") == {}:  # openfootball also has a bare `score` list
            fields["score"] = fields.pop("score.ft", "")
        yield _JsonRecord(item.line, fields)


def _may_hold_records(item: dict[str, Any]) -> bool:
    return any(isinstance(value, list) and key.lower() in _RECORD_LISTS for key, value in item.items())


def _rows_sheet(items: list[list[Any]], context: Context) -> Sheet:
    """Take lists as rows of cells, numbered from 1."""
    rows = [Row(number, [_text(cell) for cell in item]) for number, item in enumerate(items, 1)]
    return Sheet(head_of(rows, context), lambda start, width, merge_on: frames_of(iter(rows[start - 1 :]), width))


def _records_sheet(records: list[_JsonRecord], context: Context) -> Sheet:
    names = list(dict.fromkeys(name for record in records for name in record.fields))
    if len(names) > limits.COLUMNS or len(names) * len(records) > limits.SHEET_CELLS:
        raise context.error(f"its objects have {len(names):,} different keys, too many for a table", code="too-large")
    table = pl.DataFrame(
        [pl.Series(name, [record.fields.get(name) for record in records], pl.String) for name in names]
    )
    return frame_sheet(table, context, pl.Series([record.line for record in records], dtype=pl.Int64))


def _top_items(documents: list[Any], context: Context) -> list[tuple[Any, dict[str, Any]]]:
    if len(documents) != 1:
        return [(document, {}) for document in documents]
    (document,) = documents
    if isinstance(document, list):
        return [(item, {}) for item in document]
    if isinstance(document, dict) and (inner := _inner_items(document, context, is_top=True)) is not None:
        return inner
    if isinstance(document, dict) and len(document) > 1 and all(isinstance(each, list) for each in document.values()):
        if len({len(column) for column in document.values()}) > 1:
            raise context.error("its lists differ in length, so they are not the columns of a table")
        return [(list(row), {}) for row in [document, *zip(*document.values(), strict=True)]]
    return [(document, {})]


def read(context: Context) -> list[Sheet]:
    """Return the records as one table."""
    items = _top_items(list(parse_documents(context)), context)
    if items and all(isinstance(item, list) for item, _ in items):
        return [_rows_sheet([item for item, _ in items], context)]
    records = list(_records(items, context))
    is_nested = any("." in name or text == _NESTED for record in records[:1] for name, text in record.fields.items())
    if len(records) == 1 and is_nested and not _names_sides(list(items[0][0])):
        context.warn("format", "it holds a single object with others inside, so it may be JSON of another kind")
    sheet = _records_sheet(records, context)
    if context.given.keys() & {"columns", "layout", "select"}:
        return [sheet]
    return [sheet._replace(other_kind=f"{_OTHER_KIND}. Its keys are {quoted_list(sheet.head[0].cells) or 'none'}")]
