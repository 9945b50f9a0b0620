"""Parse scores. Extra time is part of a result, and a shoot-out is not."""

import functools
import math
import re

from ..context import BadValueError
from ..vocabulary.language import Vocabulary, months
from ..vocabulary.words import any_of, cell_key, whole_words
from .numbers import amount, is_number

Pair = tuple[float, float]
UNPLAYED: Pair = (math.nan, math.nan)

_SIDE = r"(1/2|\d{1,9}(?:[.,]\d+|½)?|½)"
_PAIR = re.compile(rf"{_SIDE} ?[-:x×] ?{_SIDE}", re.ASCII)
_WHOLE_PAIR = re.compile(r"(\d{1,3}) ?[-:] ?(\d{1,3})", re.ASCII)
_SHOOTOUT_FIRST = re.compile(r"\(\d+\) ?")  # as in `(4) 1-1 (3)`
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_SET = r"\[?\d{1,2}[-:/]\d{1,2}\]?(?: ?\(\d+(?:[-:]\d+)?\))?"
_SETS = re.compile(rf"{_SET}(?:[ ,;]+{_SET})*", re.ASCII)
_FORFEITS = {"+--": "1-0", "+/-": "1-0", "+:-": "1-0", "--+": "0-1", "-/+": "0-1", "-:+": "0-1"}  # in chess
_FEWEST_IN_A_SET = 4  # games or points that its winner has


def is_unplayed(cell: str, words: Vocabulary) -> bool:
    return words.is_cell(cell, "missing", "unplayed")


def _not_a_score(cell: str, example: str) -> BadValueError:
    month = any_of(months())
    date = rf"\d[-/. ]+{month}|^{month}\w*[-/. ]+\d|\d[-/.:]\d+[-/.:]\d|^[34]\d{{4}}(\.0+)?$"
    if re.search(date, cell_key(cell)):
        return BadValueError("looks like a score that a spreadsheet turned into a date or time")
    return BadValueError(f"is not a score like {example}")


def score(cell: str, words: Vocabulary) -> float:
    """Read one side's score, without a shoot-out in brackets as in `1 (4)`. NaN stands for a game not played."""
    if is_unplayed(cell, words):
        return math.nan
    text = re.sub(r"(?<=\d) ?\(\d+\)$", "", cell)
    if not is_number(text):
        raise _not_a_score(cell, "2")
    return amount(text)


def _sides(found: re.Match[str]) -> Pair:
    first, second = (0.5 if side == "1/2" else amount(side) for side in found.groups())
    return first, second


@functools.cache
def _remarks(words: Vocabulary) -> re.Pattern[str]:
    """Return a pattern for what may follow a score: brackets, and known words with further scores."""
    word = whole_words(word for kind in ("extra_time", "shootout", "awarded", "void") for word in words.words[kind])
    return re.compile(
        rf"(?:[ ,*]|{_BRACKETS.pattern}|(?:{_WHOLE_PAIR.pattern} ?)?{word}(?: ?{_WHOLE_PAIR.pattern})?)*+"
    )


def _is_void(text: str, words: Vocabulary) -> bool:
    return words.mentions(text, "void") and not words.mentions(text, "awarded")


def _with_remarks(main: Pair, remarks: str, words: Vocabulary) -> Pair:
    """Apply what follows a score, as in `3-0 (void)`, `1-1 (2-1 aet)` or `3-2 SO`."""
    if _is_void(remarks, words):
        return UNPLAYED
    asides = [aside for aside in _BRACKETS.findall(remarks) if _WHOLE_PAIR.search(aside)]
    if main[0] == main[1]:
        for aside in asides:
            if words.mentions(aside, "extra_time") and not words.mentions(aside, "shootout"):
                return _sides(next(_WHOLE_PAIR.finditer(aside)))
        return main
    about_main = _BRACKETS.sub(lambda aside: "" if aside[0] in asides else aside[0], remarks)
    if words.mentions(_WHOLE_PAIR.split(about_main)[0], "shootout"):
        pairs = [_sides(found) for found in _WHOLE_PAIR.finditer(remarks)]
        is_decider = abs(main[0] - main[1]) == 1 and len(pairs) > 2  # ice hockey lists its periods
        level = [pair for pair in pairs if pair[0] == pair[1] and not is_decider]
        return level[0] if level else (min(main), min(main))
    return main


def sets_won(cell: str) -> list[int]:
    """List 1 or -1 for each set in `4-6 6-3 7-6(5)`. The list is empty if the cell is something else."""
    text = cell_key(cell)
    if not _SETS.fullmatch(text):
        return []
    sets = [(int(a), int(b)) for a, b in re.findall(r"(\d+)[-:/](\d+)", re.sub(r"\([^()]*\)", "", text))]
    finished = sets[:-1] if len(sets) > 2 else sets  # a deciding tie-break may stand as 1-0
    if any(a == b for a, b in sets) or any(max(each) < _FEWEST_IN_A_SET for each in finished):
        return []
    return [1 if a > b else -1 for a, b in sets]


def score_pair(cell: str, words: Vocabulary, *, in_sets: bool = False) -> Pair:
    """Read `2-1`, `2:1`, `½-½` or set scores. `in_sets` makes a lone `6-3` one set."""
    if is_unplayed(cell, words):
        return UNPLAYED
    sets = sets_won(cell)
    if len(sets) > 1 or (sets and in_sets):
        return sets.count(1), sets.count(-1)
    text = _FORFEITS.get(cell.replace(" ", ""), cell_key(cell))
    start = _SHOOTOUT_FIRST.match(text)
    found = _PAIR.match(text, start.end() if start else 0)
    if not found or not _remarks(words).fullmatch(text, found.end()):
        if _is_void(text, words):
            return UNPLAYED
        raise _not_a_score(cell, "2-1")
    remarks = text[found.end() :]
    return _with_remarks(_sides(found), remarks, words) if remarks else _sides(found)


@functools.lru_cache(4096)
def is_score_pair(cell: str, words: Vocabulary) -> bool:
    """Tell whether a cell holds the score of a game that was played."""
    if not _PAIR.search(cell_key(cell)) and cell.replace(" ", "") not in _FORFEITS:
        return False
    try:
        return not math.isnan(score_pair(cell, words)[0])
    except BadValueError:
        return False
