"""Parse the cells of ballots: ranks, ratings, and the markers that stand for neither."""

import functools
import math
import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from ...core import limits
from ..context import BadValueError
from ..vocabulary.language import Vocabulary
from ..vocabulary.words import any_of, cell_key
from .numbers import is_number, number

NO_OPINION_MARK, LAST_MARK = math.inf, 2.0 * limits.NUMBER
BEST, MIDDLE, WORST = 9, 4, 0  # on the scale of the vocabulary's grades

_VALUES = {"unranked": math.nan, "overvote": math.nan, "no-opinion": NO_OPINION_MARK, "last": LAST_MARK}
_SIGN = re.compile(r"[-–—−~∼_/\\]{1,5}")
_OUTCOMES = {"home": 1, "draw": 0, "away": -1}
_MEANINGS = {"undervote": "unranked", "no_opinion": "no-opinion", "overvote": "overvote"}


class Mark(NamedTuple):
    """`style` is what the cell itself says: `2nd` is a rank, `4 stars` and `Good` are ratings, `2` may be either."""

    value: float  # NaN is unranked
    style: Literal["number", "rank", "rating", "marker"]
    grade: int | None = None  # how good a label says that the number is, as in `5 (best)`


def ordinal_pattern(words: Vocabulary) -> str:
    """Return a pattern for `2nd` and `second`, whose only group holds the digits or the word."""
    ending = any_of(words.words["ordinal_endings"])
    return rf"(\d{{1,6}}(?={ending})|{any_of(words.ordinals)}){ending}?"


@functools.cache
def _worded(words: Vocabulary) -> re.Pattern[str]:
    rank, stars = any_of(words.words["rank"]), any_of(words.words["stars"])
    start, ending = any_of(words.words["ordinal_starts"]), any_of(words.words["ordinal_endings"])
    return re.compile(
        rf"(?P<before>{rank} ?)?{start}? ?"
        rf"(?:(?P<digits>\d{{1,6}})(?P<ending>{ending})?|(?P<word>{any_of(words.ordinals)}))"
        rf"(?: ?(?P<after>{rank})| ?(?P<stars>{stars}))?"
        r"(?: ?\((?P<aside>.*)\)| ?[-=:] ?(?P<label>[^\W\d].*)| (?P<loose>[^\W\d].*))?"
    )


def grade_of(label: str, words: Vocabulary) -> int | None:
    """Return how good a label such as `least preferred` or `very good` is, if it says."""
    if cell_key(label) in words.grades:
        return words.grades[cell_key(label)]
    if words.mentions(label, "worst"):  # first, because `least favourite` has both
        return WORST
    return BEST if words.mentions(label, "best") else None


def _worded_mark(key: str, words: Vocabulary) -> Mark | None:
    if key in words.grades:
        return Mark(words.grades[key], "rating", words.grades[key])
    if key and set(key) <= set("★☆⭐"):
        return Mark(len(key.replace("☆", "")), "rating")
    if not (found := _worded(words).fullmatch(key)):
        return None
    label = found["aside"] or found["label"] or found["loose"] or ""
    grade = grade_of(label, words)
    if grade is None and (found["loose"] or 0 < len(found["label"] or "") < 4):
        return None  # a name such as `1860 Munich` or `3-A`
    value = int(found["digits"]) if found["digits"] else words.ordinals[found["word"]]
    if found["stars"]:
        return Mark(value, "rating")
    is_rank = found["before"] or found["after"] or found["word"] or found["ending"] not in (None, ".")
    return Mark(value, "rank" if is_rank else "number", grade)


def names_a_scale(name: str, words: Vocabulary) -> bool:
    """Recognise a name such as `max_rating`."""
    return words.mentions(name, "rating") and words.mentions(name, "limit")


def is_sign(cell: str) -> bool:
    """Tell whether a cell is a dash or the like, which stands for no name."""
    return bool(_SIGN.fullmatch(cell))


def marker_key(cell: str) -> str:
    """Return the form in which a cell is compared with `markers`, so that `0` covers `0.0`."""
    return f"{number(cell):.15g}" if is_number(cell) else cell_key(cell)


class MarkParser:
    """Reads cells with one table's vocabulary and markers."""

    def __init__(self, words: Vocabulary, markers: Mapping[str, str]) -> None:
        self.words = words
        self.markers = {marker_key(cell): meaning for cell, meaning in markers.items()}
        self.find = functools.cache(self._find)

    def declared(self, cell: str) -> str | None:
        """Return what the `markers` option says of a cell."""
        return self.markers.get(marker_key(cell)) if self.markers else None

    def is_void(self, cell: str) -> bool:
        """Tell whether `markers` says that a cell holds no name, number or result."""
        return self.declared(cell) in _VALUES

    def outcome(self, cell: str) -> int | None:
        """Return 1, 0 or -1 for a cell that `markers` calls a home win, a draw or an away win."""
        return _OUTCOMES.get(self.declared(cell) or "")

    def as_number(self, cell: str) -> str:
        """Return the number that `markers` gives a cell, or else the cell."""
        declared = self.declared(cell)
        return declared if declared and is_number(declared) else cell

    def meaning(self, cell: str) -> str:
        """Return what a cell in a place for names stands for: `literal`, or a kind of empty rank."""
        if declared := self.declared(cell):
            return declared if declared in _VALUES else "literal"
        if is_sign(cell):
            return "unranked"
        key = cell_key(cell)
        return next((meaning for kind, meaning in _MEANINGS.items() if key in self.words.cells[kind]), "literal")

    def _find(self, cell: str) -> Mark | None:
        """Return the mark that a cell holds, or None."""
        if len(cell) > limits.VALUE_LENGTH:
            return None
        meaning = self.meaning(cell)
        if meaning != "literal":
            return Mark(_VALUES[meaning], "marker")
        if is_number(figure := self.as_number(cell)):
            return Mark(number(figure), "number")
        if self.words.is_cell(cell, "missing", "unplaced"):
            return Mark(math.nan, "marker")
        if self.words.is_cell(cell, "last"):
            return Mark(LAST_MARK, "marker")
        return _worded_mark(cell_key(cell), self.words)

    def value(self, cell: str) -> float:
        """Return a cell's rank or rating, or raise BadValueError."""
        if (mark := self.find(cell)) is None:
            raise BadValueError("is not a rank like 2 or 2nd choice (--markers can say what it stands for)")
        return mark.value
