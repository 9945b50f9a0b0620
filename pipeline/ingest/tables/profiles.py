"""Profile a column once: what its name says, and what its first cells are."""

import enum
import functools
import math
import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from ...core import limits
from ...core.numeric.arrays import Array
from ..values.dates import is_date
from ..values.marks import LAST_MARK, MarkParser
from ..values.numbers import is_number, number
from ..values.scores import is_score_pair
from ..vocabulary.words import cell_key, key_of, words_of

_CELLS_FOR_KIND = 24  # distinct ones
_TIME = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[ap]\.?m?\.?)?", re.IGNORECASE)
_FLAGS = {"0", "1", "0.0", "1.0", "true", "false"}


class Kind(enum.Enum):
    EMPTY = "nothing"
    NUMBERS = "numbers"
    MARKS = "ranks or ratings"  # such as `2nd choice` or `4 stars`
    GRADES = "ratings in words"
    SCORES = "scores"
    DATES = "dates"
    TIMES = "times"
    ADDRESSES = "e-mail addresses"
    TEXT = "text"


def cell_kind(cell: str, parser: MarkParser) -> Kind:
    """Tell what one cell holds. A marker, such as `NA` or `postponed`, holds nothing."""
    if len(cell) > limits.VALUE_LENGTH:
        return Kind.TEXT
    if mark := parser.find(cell):
        if mark.style == "marker":
            return Kind.EMPTY
        if mark.style == "rating" and mark.grade is not None:
            return Kind.GRADES
        if is_number(cell):
            return Kind.NUMBERS
    if is_score_pair(cell, parser.words):
        return Kind.SCORES
    if mark:
        return Kind.MARKS
    if parser.words.is_cell(cell, "unplayed"):
        return Kind.EMPTY
    if "@" in cell[1:] and " " not in cell:
        return Kind.ADDRESSES
    if _TIME.fullmatch(cell):
        return Kind.TIMES
    return Kind.DATES if is_date(cell) else Kind.TEXT


class Column:
    """A column's name and sampled cells. Each property is worked out when first asked for."""

    def __init__(self, index: int, name: str, cells: list[str], parser: MarkParser) -> None:
        self.index, self.name, self.key, self.cells = index, name, key_of(name), cells
        self._parser, self._words = parser, parser.words

    @functools.cached_property
    def counts(self) -> Counter[str]:
        """How often each filled cell stands."""
        return Counter(filter(None, self.cells))

    @functools.cached_property
    def names(self) -> set[str]:
        """The filled cells, as they compare when they are names."""
        return set(map(cell_key, self.counts))

    def share(self, test: Callable[[str], object]) -> float:
        """Return the share of the filled cells that pass a test; 1 if there are none."""
        passing = sum(times for cell, times in self.counts.items() if test(cell))
        return passing / self.counts.total() if self.counts else 1.0

    @functools.cached_property
    def kind(self) -> Kind:
        """What most cells hold."""
        kinds: Counter[Kind] = Counter()
        for cell, times in self.counts.most_common(_CELLS_FOR_KIND):
            kinds[cell_kind(cell, self._parser)] += times
        del kinds[Kind.EMPTY]
        if kinds[Kind.MARKS]:
            kinds[Kind.MARKS] += kinds.pop(Kind.NUMBERS, 0)
        in_order = [kind for kind in Kind if kinds[kind]]
        return max(in_order, key=kinds.__getitem__, default=Kind.EMPTY)

    @property
    def holds_marks(self) -> bool:
        return self.kind in (Kind.NUMBERS, Kind.MARKS, Kind.EMPTY)

    @property
    def holds_flags(self) -> bool:
        return bool(self.counts) and len(self.counts) < 4 and self.names <= _FLAGS

    @functools.cached_property
    def marks(self) -> Array:
        """Each row's rank or rating, with NaN for everything else."""
        found = {cell: self._parser.find(cell) for cell in self.counts}
        value = {cell: mark.value for cell, mark in found.items() if mark and mark.value < LAST_MARK}
        return np.array([value.get(cell, math.nan) for cell in self.cells], np.float64)

    @functools.cached_property
    def numbers(self) -> Array:
        """Each row's number, with NaN for everything else."""
        value = {cell: number(cell) for cell in self.counts if is_number(cell)}
        return np.array([value.get(cell, math.nan) for cell in self.cells], np.float64)

    @property
    def counts_up(self) -> bool:
        """Whether the cells number their rows."""
        return len(self.cells) > 1 and self.kind is Kind.NUMBERS and bool((np.diff(self.numbers) == 1).all())

    def is_named(self, *kinds: str) -> bool:
        """Tell whether the name is among the vocabulary's `columns` of some kinds."""
        return any(self.key in self._words.columns[kind] for kind in kinds)

    @functools.cached_property
    def is_named_as_summary(self) -> bool:
        """Whether the name is all made of words such as `Total Score` or `Final Rank`."""
        return self.is_named("summary") or set(words_of(self.name) or [""]) <= self._words.columns["summary"]

    def suggests(self, *roles: str) -> bool:
        """Tell whether the name is one of those for some roles."""
        return any(self.key in self._words.roles[role] for role in roles)

    @functools.cached_property
    def is_named_for_voter(self) -> bool:
        """Whether the name is that of an id, a time, an address or the like."""
        last_word = words_of(self.name)[-1:]
        return self.is_named("voter") or not self._words.columns["voter_last_word"].isdisjoint(last_word)
