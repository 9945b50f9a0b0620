"""Find the pairs of columns that are named alike for the two sides, such as `Home Goals` and `Away Goals`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ...vocabulary.sides import SideName, side_names
from ..table import Table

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
