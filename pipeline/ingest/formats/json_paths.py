"""Find the places in a JSON document that could hold a table's rows, and name each by its path.

A path is keys joined by dots. It passes through lists, unless a number from 1 picks one item. `*` stands for the keys
of an object that are data, such as ids or seasons, and `$` for the whole document.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..values.numbers import is_number
from ..vocabulary.language import choose_vocabulary
from ..vocabulary.sides import side_names
from ..vocabulary.words import key_of

EVERY_KEY, DOCUMENT = "*", "$"

_KNOWN_KEYS = ("matches", "games", "ballots", "votes", "results", "fixtures", "data", "rows", "records", "rounds")
_HEADER_KEYS = ("headers", "header", "columns", "cols", "fields")
_SAMPLED_ITEMS, _MOST_KEYS, _MOST_PLACES = 300, 100, 200


class Place(NamedTuple):
    """Where a document has rows. `shapes` are the sets of keys that the first of them have."""

    path: str
    n_rows: int
    shapes: set[frozenset[str]]
    parent: "Place | None"  # the rows that these are within
    names_sides: bool = False

    @property
    def is_within_game(self) -> bool:
        """Whether its rows are scorers, sets or the like."""
        return self.parent is not None and (self.parent.names_sides or self.parent.is_within_game)

    def is_like(self, other: "Place") -> bool:
        return any(_are_alike(own, theirs) for own in self.shapes for theirs in other.shapes)

    def is_within(self, other: "Place") -> bool:
        return self.parent is not None and (self.parent.path == other.path or self.parent.is_within(other))


def _are_alike(one: Iterable[str], other: Iterable[str]) -> bool:
    """Tell whether two objects share most of their keys."""
    own, theirs = set(one), set(other)
    return 2 * len(own & theirs) > max(len(own), len(theirs))


def is_object_list(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def is_plain_list(value: Any) -> bool:
    return isinstance(value, list) and not is_object_list(value)


def names_sides(holder: dict[str, Any]) -> bool:
    """Tell whether an object is one game, whose lists are scorers or sets, and not a container of games."""
    keys = [key for key, value in itertools.islice(holder.items(), _MOST_KEYS) if not is_object_list(value)]
    words = choose_vocabulary(keys)
    names = [side_names(key_of(key), words) for key in keys if not key.isdecimal() and len(key) > 1]
    sides = {(family, name.side) for each in names for family, name in each.items()}
    return any((family, 1 - side) in sides for family, side in sides)


def keyed_entries(holder: dict[str, Any]) -> dict[str, Any]:
    """Return the entries of an object whose keys are data. Their values are all of one kind."""
    values = list(holder.values())
    if len(values) < 2:
        return {}
    if all(isinstance(value, dict) for value in values):
        share_keys = all(values[0].keys() & value.keys() for value in values if value)
        is_keyed = share_keys or all(map(keyed_entries, values[:_SAMPLED_ITEMS]))
        return holder if is_keyed and not names_sides(holder) else {}
    if all(map(is_plain_list, values)):
        return {} if names_sides(holder) else holder
    lists = {key: value for key, value in holder.items() if is_object_list(value)}
    if not lists:
        return {}
    longest = max(lists.values(), key=len)
    alike = {key: value for key, value in lists.items() if _are_alike(longest[0], value[0])}
    return alike if len(alike) > 1 and not any(key.lower() in _KNOWN_KEYS for key in alike) else {}


def as_columns(holder: dict[str, Any]) -> list[list[Any]] | None:
    """Return the columns of an object that has a list for each, or as pandas writes it, an object by row numbers."""
    values = list(holder.values())
    if len(values) < 2:
        return None
    if all(isinstance(value, dict) and value.keys() == values[0].keys() for value in values):
        are_numbered = "0" in values[0] and all(map(str.isdecimal, values[0]))
        return [[value[row] for row in values[0]] for value in values] if are_numbered else None
    are_columns = all(is_plain_list(value) and len(value) == len(values[0]) for value in values)
    return values if are_columns else None


def header_beside(holder: dict[str, Any], rows: Any) -> list[str] | None:
    """Return the list of names that an object has for a list of rows. Names that stand in the rows are entrants."""
    if not isinstance(rows, list) or not rows or not isinstance(rows[0], list):
        return None
    cells = {cell for row in rows[:_SAMPLED_ITEMS] if isinstance(row, list) for cell in row if isinstance(cell, str)}
    for key, names in holder.items():
        if not isinstance(names, list) or len(names) != len(rows[0]):
            continue
        are_names = all(isinstance(name, str) and not is_number(name) and name not in cells for name in names)
        # Beside a list of candidates, rows of numbers may be their ranks or their numbers in order.
        if are_names and (key.lower() in _HEADER_KEYS or not all(map(is_number, cells))):
            return names
    return None


def _joined(path: str, step: str) -> str:
    return step if path == DOCUMENT else f"{path}.{step}"


def _known_order(path: str) -> tuple[int, bool]:
    """Sort first the paths that end in a key such as `matches`, and then those that pass through one."""
    steps = [step for step in path.lower().split(".") if step != EVERY_KEY] or [""]
    last = _KNOWN_KEYS.index(steps[-1]) if steps[-1] in _KNOWN_KEYS else len(_KNOWN_KEYS)
    return last, set(steps).isdisjoint(_KNOWN_KEYS)


def _is_known(path: str) -> bool:
    return _known_order(path)[0] < len(_KNOWN_KEYS)


def _place(path: str, n_rows: int, rows: list[Any], parent: Place | None) -> Place:
    objects = [row for row in rows if isinstance(row, dict)]
    return Place(path, n_rows, set(map(frozenset, objects)), parent, any(map(names_sides, objects[:3])))


def _sample(lists: Iterable[Iterable[Any]]) -> list[Any]:
    return list(itertools.islice(itertools.chain.from_iterable(lists), _SAMPLED_ITEMS))


def _headed_places(holder: dict[str, Any], path: str, parent: Place | None) -> Iterator[Place]:
    for key, rows in holder.items():
        if header := header_beside(holder, rows):
            yield Place(_joined(path, key), len(rows), {frozenset(header)}, parent)


def _in_lists(lists: list[list[Any]], path: str, parent: Place | None) -> Iterator[Place]:
    items = _sample(lists)
    objects = [item for item in items if isinstance(item, dict)]
    if len(lists) == 1 and objects and any(_headed_places(objects[0], path, parent)):  # each is a table of its own
        for number, item in enumerate(objects, 1):
            yield from _headed_places(item, _joined(path, str(number)), parent)
        return
    are_rows = any(isinstance(item, dict | list) for item in items) or path == DOCUMENT or path.endswith(EVERY_KEY)
    if are_rows or (_is_known(path) and parent is None):
        place = _place(path, sum(map(len, lists)), items, parent)
        yield place
        yield from _in_objects(objects, path, place)


def _in_keyed(keyed: list[dict[str, Any]], path: str, parent: Place | None) -> Iterator[Place]:
    values, path = _sample(each.values() for each in keyed), _joined(path, EVERY_KEY)
    if objects := [value for value in values if isinstance(value, dict)]:
        place = _place(path, sum(map(len, keyed)), objects, parent)
        yield place
        yield from _in_objects(objects, path, place)
    else:
        yield from _in_lists([value for value in values if isinstance(value, list)], path, parent)


def _in_objects(objects: list[dict[str, Any]], path: str, parent: Place | None) -> Iterator[Place]:
    """Yield the places within the objects that stand at one path."""
    if not objects:
        return
    first, keyed = objects[0], keyed_entries(objects[0])
    if parent is None:
        if columns := as_columns(first):
            yield Place(path, len(columns[0]) + len(columns), {frozenset(first)}, None)
        if headed := list(_headed_places(first, path, None)):
            yield from headed
            return
        if _is_known(path) and len(first) == 1 and isinstance(only := next(iter(first.values())), dict):
            keyed = first if names_sides(only) else {}
    if keyed:
        yield from _in_keyed([keyed, *(keyed_entries(each) or each for each in objects[1:])], path, parent)
    if len(keyed) == len(first):
        return
    keys = dict.fromkeys(key for each in objects for key in each if key not in keyed)
    for key in itertools.islice(keys, _MOST_KEYS):
        values = [each.get(key) for each in objects]
        if lists := [value for value in values if isinstance(value, list)]:
            yield from _in_lists(lists, _joined(path, key), parent)
        yield from _in_objects([value for value in values if isinstance(value, dict)], _joined(path, key), parent)


def _depth(place: Place) -> int:
    return 0 if place.parent is None else 1 + _depth(place.parent)


def _innermost(place: Place, places: list[Place]) -> Place:
    """Descend from rows such as rounds to the matches inside them."""
    for inner in places:
        is_next = inner.parent is place and inner.path.rpartition(".")[0] in (place.path, "")
        if is_next and not place.names_sides and _is_known(inner.path) and inner.shapes:
            return _innermost(inner, places)
    return place


def find_places(document: Any) -> list[Place]:
    """List the places that could hold the rows, the likeliest first. There is at least one."""
    whole = _place(DOCUMENT, 1, [document], None)
    if isinstance(document, list):
        found = _in_lists([document], DOCUMENT, None)
    elif isinstance(document, dict):
        found = _in_objects([document], DOCUMENT, whole if whole.names_sides and not as_columns(document) else None)
    else:
        return [whole]
    places = list(itertools.islice(found, _MOST_PLACES))
    places.sort(key=lambda place: (_depth(place), _known_order(place.path), -place.n_rows))
    if not places or places[0].parent is not None:
        places.insert(0, whole)
    first = _innermost(places[0], places)
    return [first, *(place for place in places if place is not first)]
