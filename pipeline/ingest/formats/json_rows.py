"""Gather the rows at a path in a JSON document. Each gets the fields of the objects that it is within."""

import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..values.marks import names_a_scale
from ..values.numbers import is_number
from ..vocabulary.language import vocabulary
from .json_parser import JsonObject
from .json_paths import DOCUMENT, EVERY_KEY, as_columns, header_beside, is_object_list, is_plain_list, keyed_entries

_SEASON = re.compile(r"(19|20)\d\d([-/]\d{2,4})?")
_CONTESTS = ("election", "league", "division", "season")
_SAMPLED_ROWS, _SOUND_RANKINGS = 300, 0.9


class JsonRow(NamedTuple):
    """An object, a list of cells or a single value, and the fields that it gets from outside."""

    value: Any
    line: int
    outer: dict[str, Any]
    header: list[str] | None = None  # of a list of cells


class _Outside(NamedTuple):
    """The fields that a value inherits from the objects around it."""

    fields: dict[str, Any]
    line: int = 1
    key: str = ""  # the last one that was named
    is_row: bool = False  # it is an item of a list or a keyed entry, or within one


def _key_column(entries: dict[str, Any], is_last: bool) -> str:
    """Name the column for the keys of an object. One called `list` is warned of as a possible contest."""
    if all(map(_SEASON.fullmatch, entries)):
        return "season"
    if is_last and not any(map(is_object_list, entries.values())):
        return "record id"
    is_round = all(any(map(str.isdigit, key)) or key.lower().endswith(("final", "finals")) for key in entries)
    return "round" if is_round else "list"


def _handed_down(holder: dict[str, Any], followed: str, outside: _Outside) -> dict[str, Any]:
    """Return the fields that an object gives the rows within it. Its `name` is that of a round or a contest."""
    fields = {key: value for key, value in holder.items() if key != followed and not is_object_list(value)}
    if not outside.is_row:
        return {key: value for key, value in fields.items() if names_a_scale(key, vocabulary())}
    kind = outside.key.lower().removesuffix("s")
    return {(kind if kind in _CONTESTS else "round") if key == "name" else key: value for key, value in fields.items()}


def _first_step(holder: dict[str, Any], path: str) -> tuple[str, str]:
    """Split a path after its first key, which may have dots."""
    dots = [at for at, character in enumerate(path + ".") if character == "."]
    end = next((at for at in dots if path[:at] in holder), dots[0])
    return path[:end], path[end + 1 :]


def _names_in(value: Any) -> list[Any]:
    """List the names in a list, also those that a list within it ties."""
    return [name for tier in value for name in (tier if isinstance(tier, list) else [tier]) if name is not None]


def _is_one_ranking(value: Any) -> bool:
    names = _names_in(value) if is_plain_list(value) else [[]]
    return all(isinstance(name, str) for name in names) and len(set(names)) == len(names)


def are_rankings(values: list[Any]) -> bool:
    """Tell lists of names that disagree about some pair. Lists of ticked boxes all keep one order."""
    sample = list(filter(_is_one_ranking, values[:_SAMPLED_ROWS]))
    if len(sample) < _SOUND_RANKINGS * len(values[:_SAMPLED_ROWS]):
        return False
    pairs = {pair for value in sample for pair in itertools.combinations(_names_in(value)[:20], 2)}
    return any((second, first) in pairs and not is_number(first) for first, second in pairs)


def _in_keyed(holder: dict[str, Any], rest: str, outside: _Outside) -> Iterator[JsonRow]:
    entries = keyed_entries(holder) or {key: value for key, value in holder.items() if isinstance(value, dict | list)}
    column = _key_column(entries, is_last=not rest)
    while column in outside.fields:
        column = f"inner {column}"
    for key, value in entries.items():
        within = outside._replace(fields=outside.fields | {column: key}, is_row=True)
        if not rest and is_plain_list(value) and (_is_one_ranking(value) or not isinstance(value[0], list)):
            yield JsonRow(value, within.line, within.fields)
        else:
            yield from _rows(value, rest, within)


def _in_object(holder: JsonObject, path: str, outside: _Outside) -> Iterator[JsonRow]:
    outside = outside._replace(line=holder.line)
    if not path:
        if not outside.is_row and (columns := as_columns(holder)):
            header = list(holder)
            yield from (JsonRow(list(cells), 0, {}, header) for cells in zip(*columns, strict=True))
        else:
            yield JsonRow(holder, holder.line, outside.fields)
        return
    key, rest = _first_step(holder, path)
    if key == EVERY_KEY and key not in holder:
        yield from _in_keyed(holder, rest, outside)
    elif not rest and (names := header_beside(holder, holder.get(key))):
        yield from (JsonRow(cells, 0, {}, names) for cells in holder[key])
    elif isinstance(holder.get(key), dict | list):
        fields = outside.fields | _handed_down(holder, key, outside)
        yield from _rows(holder[key], rest, outside._replace(fields=fields, key=key))


def _rows(value: Any, path: str, outside: _Outside) -> Iterator[JsonRow]:
    if isinstance(value, JsonObject):
        yield from _in_object(value, path, outside)
    elif not isinstance(value, list):
        return
    elif not path:
        yield from (JsonRow(item, getattr(item, "line", outside.line), outside.fields) for item in value)
    elif (step := path.partition("."))[0].isdecimal():
        for item in value[int(step[0]) - 1 : int(step[0])]:
            yield from _rows(item, step[2], outside)
    else:
        for item in value:
            yield from _rows(item, path, outside._replace(is_row=True))


def rows_at(document: Any, path: str) -> list[JsonRow]:
    """Return the rows at a path. There are none if it leads nowhere."""
    path = "" if path == DOCUMENT else path.removeprefix(f"{DOCUMENT}.")
    return list(_rows(document, path, _Outside({})))
