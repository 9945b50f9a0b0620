"""Find the pairs of columns that are named alike for the two sides, such as `Home Goals` and `Away Goals`."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ...vocabulary.sides import SideName, parts_of, side_names
from ...vocabulary.words import words_of
from ..table import Table

TWINS = "twins"  # the family of sides whose names differ in any one word

_LIKENESSES: list[Callable[[SideName], object]] = [
    lambda name: name.stem,
    lambda name: name.parts,
    lambda name: name.parts - {"team", "name"},
]


class SidePair(NamedTuple):
    """The first and the second side's column, and the kinds of part that their names have."""

    first: int
    second: int
    parts: frozenset[str]

    @property
    def columns(self) -> list[int]:
        return [self.first, self.second]


def side_pairs(table: Table, family: str, taken: Iterable[int] = ()) -> list[SidePair]:
    """Pair the free columns that name a side: those with one stem, and then the rest by their kinds of part."""
    by_side: tuple[dict[int, SideName], dict[int, SideName]] = ({}, {})
    for column in table.free(taken):
        if name := side_names(table[column].key, table.words).get(family):
            by_side[name.side][column] = name
    firsts, seconds = by_side
    pairs = []
    for likeness in _LIKENESSES:
        for first, name in list(firsts.items()):
            partners = (column for column, other in seconds.items() if likeness(other) == likeness(name))
            if (second := next(partners, None)) is not None:
                pairs.append(SidePair(first, second, firsts.pop(first).parts | seconds.pop(second).parts))
    return pairs


def _words(name: str) -> list[str]:
    return [part for word in words_of(name) for part in re.findall(r"\d+|\D+", word)]


def _twins(table: Table, taken: Iterable[int]) -> Iterator[tuple[tuple[str, str], SidePair]]:
    """Yield the pairs of columns whose names differ in one word, with those two words. The other words are known.

    In a path such as `games.1.team.name`, those before the differing step may be any.
    """
    alike: dict[tuple[str, str, str], list[tuple[int, str]]] = defaultdict(list)
    for column in table.free(taken):
        words = _words(table.names[column])
        for at, word in enumerate(words):
            is_step = f".{word}." in f".{table.names[column].lower()}"
            before = "".join(words[:at])
            path, before = (before, "") if is_step else ("", before)
            alike[path, before, "".join(words[at + 1 :])].append((column, word))
    for (_, before, after), found in alike.items():
        if len(found) == 2 and (parts := parts_of(before + after, table.words)):
            (first, one), (second, other) = found
            yield (one, other), SidePair(first, second, parts)


def twin_pairs(table: Table) -> list[SidePair]:
    """Pair the free columns such as `team_i` and `team_j`."""
    return [pair for _, pair in _twins(table, ())]


def twins_of(table: Table, sides: list[int], taken: Iterable[int]) -> list[SidePair]:
    """Pair the free columns whose names differ in the same word as those of two sides do, in the sides' order."""
    one, other = (_words(table.names[column]) for column in sides)
    differing = [words for words in zip(one, other, strict=False) if words[0] != words[1]]
    if len(one) != len(other) or len(differing) != 1:
        return []
    path, step, _ = table.names[sides[0]].partition(f".{differing[0][0]}.")
    path = path if step else ""
    pairs = [(words, pair) for words, pair in _twins(table, taken) if table.names[pair.first].startswith(path)]
    turned = [SidePair(pair.second, pair.first, pair.parts) for words, pair in pairs if words[::-1] == differing[0]]
    return [pair for words, pair in pairs if words == differing[0]] + turned
