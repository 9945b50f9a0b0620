"""Parse single cells. Tables call these once for each distinct text, not once for each row."""

import functools
import math
import re
from collections.abc import Callable

from ...core import limits
from ...core.text import fold, plain
from ..context import BadValueError
from ..vocabulary.words import CELLS, COLUMNS, MONTHS, ORDINALS

NO_OPINION_MARK, LAST_MARK = math.inf, 2.0 * limits.NUMBER

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[., '])\d{3}((?P=mark)\d{3})*(?P<rest>[.,]\d+)?", re.ASCII)
_RANK_WORD = "|".join(COLUMNS["rank_words"])
_RANK = re.compile(
    rf"(?:(?:{_RANK_WORD}) ?)?#?(?:(?P<number>\d{{1,6}})(?:st|nd|rd|th|\.)?|(?P<word>{'|'.join(ORDINALS)}))"
    rf"(?: (?:{_RANK_WORD}|stars?))?(?: ?\(.*\)| ?[-=:] ?[a-z]{{4}}.*)?",
    re.ASCII,
)
_SIDE = r"(\d{1,9}(?:[.,]\d+|½)?|½|1/2)"
_SCORE = re.compile(
    rf"(?:\(\d+\) ?)?{_SIDE} ?[-:x] ?{_SIDE}"
    r"(?: ?(?:\([^()]*\)|\[[^\[\]]*\]|\*|a\.?e\.?t\.?|n\.? ?[ve]\.?|\d?ot|so|et|pens?\.?|ff))*",
    re.ASCII,
)
_FORFEITS = {"+--": "1-0", "+/-": "1-0", "+:-": "1-0", "--+": "0-1", "-/+": "0-1", "-:+": "0-1"}  # in chess
_MONTH = "|".join(MONTHS)
_DATE_LIKE = re.compile(rf"\d[-/. ]+({_MONTH})|^({_MONTH})\w*[-/. ]+\d|\d[-/.:]\d+[-/.:]\d|^[34]\d{{4}}(\.0+)?$")


def _text(cell: str) -> str:
    return "½".join(map(fold, cell.split("½"))).replace("−", "-")  # folding would spell ½ out


def succeeds(parse: Callable[[str], object]) -> Callable[[str], bool]:
    """Turn a parser into a test."""

    def test(cell: str) -> bool:
        try:
            parse(cell)
        except BadValueError:
            return False
        return True

    return test


def number(cell: str, *, whole: bool = False) -> float:
    """Read `1.5`, `1,5`, `1 234` or `1,234.5`. `1,234` is a thousand only where `whole` is expected."""
    text = _text(cell)
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (grouped["rest"] or "").startswith(grouped["mark"]):
        lone = text.count(grouped["mark"]) == 1 and grouped["mark"] in ".," and not grouped["rest"]
        if lone and whole and text.endswith(".000"):
            raise BadValueError("could have decimals or thousands; write it without the point")
        if not lone or (whole and grouped["mark"] == ","):
            text = text.replace(grouped["mark"], "")
    if text.endswith("½") and (text == "½" or text[:-1].isdecimal()):
        text = text[:-1] + ".5"
    if not _NUMBER.fullmatch(text):
        raise BadValueError("is not a number")
    value = float(text.replace(",", "."))
    if abs(value) > limits.NUMBER or 0 < abs(value) < 1 / limits.NUMBER**2:
        raise BadValueError(f"is out of range: the limit is {limits.NUMBER:,}")
    return value


def amount(cell: str, *, whole: bool = False) -> float:
    """Read a weight or a score: a number from 0."""
    value = number(cell, whole=whole)
    if value < 0:
        raise BadValueError("is negative")
    return abs(value)


def count(cell: str) -> int:
    """Read how often a ballot was cast."""
    value = amount(cell, whole=True)
    if value != int(value):
        raise BadValueError("is not a whole number (a column named weight can hold fractions)")
    return int(value)


def is_unplayed(cell: str) -> bool:
    text = _text(cell)
    return text in CELLS["missing"] or text in CELLS["unplayed"]


def _not_a_score(cell: str, example: str) -> BadValueError:
    if _DATE_LIKE.search(plain(_text(cell))):
        return BadValueError("looks like a score that a spreadsheet turned into a date or time")
    return BadValueError(f"is not a score like {example}")


def score(cell: str) -> float:
    """Read one side's score. NaN stands for a game not played."""
    if is_unplayed(cell):
        return math.nan
    if not is_number(cell):
        raise _not_a_score(cell, "2")
    return amount(cell)


def score_pair(cell: str) -> tuple[float, float]:
    """Read `2-1`, `2:1` or `½-½`. A note after it, such as a half-time score, is passed over."""
    if is_unplayed(cell):
        return math.nan, math.nan
    found = _SCORE.fullmatch(_FORFEITS.get(cell.replace(" ", ""), _text(cell)))
    if not found:
        raise _not_a_score(cell, "2-1")
    first, second = (0.5 if side == "1/2" else amount(side) for side in found.groups())
    return first, second


def is_score_pair(cell: str) -> bool:
    return bool(_SCORE.fullmatch(_text(cell)))


def mark(cell: str) -> float:
    """Read a rank or rating: `2`, `2nd choice`, `Second`. NaN is unranked."""
    text = _text(cell)
    if text in CELLS["no_opinion"]:
        return NO_OPINION_MARK
    if text in CELLS["missing"] or text in CELLS["undervote"]:
        return math.nan
    if text in CELLS["last"]:
        return LAST_MARK
    if found := _RANK.fullmatch(text):
        return int(found["number"]) if found["number"] else ORDINALS[found["word"]]
    if not is_number(cell):
        raise BadValueError("is not a rank like 2 or 2nd choice")
    return number(cell)


# Detection asks about the same few cells again and again.
is_number = functools.lru_cache(4096)(succeeds(number))
is_mark = functools.lru_cache(4096)(succeeds(mark))
