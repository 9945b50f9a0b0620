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
from ..values.marks import LAST_MARK, MarkParser, names_a_scale
from ..values.numbers import is_number, number
from ..values.scores import is_score_pair
from ..vocabulary.sides import side_names
from ..vocabulary.words import cell_key, key_of, words_of
from . import signals

_CELLS_FOR_KIND = 24  # distinct ones
_TIME = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[ap]\.?m?\.?)?", re.IGNORECASE)
_MEASURES = ("score", "goals", "sets", "points", "wins")
_FIELD_ROLES = ("round", "season", "year", "month", "game", "team_score", "opponent_score")
_FIELD_KINDS = ("summary", "games_won", "games_lost")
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

    @functools.cached_property
    def keys(self) -> list[str]:
        """Each row's cell, as it compares when it is a name."""
        return list(map(cell_key, self.cells))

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
    def is_constant(self) -> bool:
        """Whether all of several rows have the same cell."""
        return len(self.cells) > 1 and len(set(self.cells)) == 1

    @property
    def recurs(self) -> bool:
        """Whether it has several values, and each appears at least twice on average."""
        return 1 < len(self.counts) <= signals.RECURRING * self.counts.total()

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
        """Whether the cells number their rows, though a few rows may have been moved or left out."""
        if len(self.cells) < 2 or self.kind is not Kind.NUMBERS or len(self.counts) < len(self.cells):
            return False
        return bool((np.diff(self.numbers) == 1).mean() >= signals.IN_SEQUENCE)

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
        has_last_word = not self._words.columns["voter_last_word"].isdisjoint(last_word)
        return self.is_named("voter") or has_last_word or self.mentions_voter

    @functools.cached_property
    def mentions_voter(self) -> bool:
        """Whether the name asks who is voting, as `Member no` and `What is your name?` do."""
        words = self._words
        if self.is_named("voter_identity"):
            return True
        is_about_other = any(words.mentions(self.name, kind) for kind in ("rank", "entrants"))
        return words.mentions(self.name, "person") and words.mentions(self.name, "identity") and not is_about_other

    @property
    def is_named_as_field(self) -> bool:
        """Whether the name is that of a figure such as a round or a score, which no candidate is called."""
        words = self._words
        measures = {word for part in _MEASURES for word in words.parts[part]}
        measures.update(word for role in _FIELD_ROLES for word in words.roles[role])
        measures.update(word for kind in _FIELD_KINDS for word in words.columns[kind])
        is_side_score = any(name.parts & {*_MEASURES} for name in side_names(self.key, words).values())
        is_measure = any(len(word) > 2 and word in measures for word in [self.key, *words_of(self.name)])
        return is_measure or (is_side_score and len(self.key) > 2)

    @property
    def is_named_as_scale(self) -> bool:
        """Whether it states the top of a scale for all rows, as `max_rating` does."""
        return len(self.counts) == 1 and self.kind is Kind.NUMBERS and names_a_scale(self.name, self._words)

    @property
    def may_identify(self) -> bool:
        """Whether it is named for a voter or a game, or holds addresses."""
        return self.suggests("ballot") or self.is_named_for_game or self.kind is Kind.ADDRESSES

    @property
    def is_named_for_game(self) -> bool:
        return self.suggests("game") or self.key == "id"

    @property
    def tells_games_apart(self) -> bool:
        """Whether it has each game's id, or its time of day."""
        if self.is_named_for_game:
            return True
        has_times = self.share(_TIME.search) > signals.NEARLY_ALL and bool(self.counts)
        return has_times and self.kind in (Kind.TIMES, Kind.DATES, Kind.SCORES) and not self.suggests("score")


def name_pool(columns: list[Column]) -> list[int]:
    """Return the largest set of columns of text that draw on the same names, in the order given."""
    texts = [column for column in columns[: signals.MOST_COLUMNS_SURVEYED] if column.kind is Kind.TEXT]
    largest: set[int] = set()
    for first in texts:
        if first.index in largest:
            continue
        pool, names = {first.index}, set(first.names)
        while joining := [each for each in texts if each.index not in pool and _shares(each, names)]:
            pool.update(each.index for each in joining)
            names.update(*(each.names for each in joining))
        largest = max(largest, pool, key=len)
    return [column.index for column in texts if column.index in largest]


def _shares(column: Column, names: set[str]) -> bool:
    return len(column.names & names) >= signals.SHARED_POOL * min(len(column.names), len(names))
