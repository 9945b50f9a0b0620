"""Parse scores. Extra time is part of a result. A shoot-out is not, but its winner is kept."""

import functools
import math
import re
from typing import NamedTuple

from ...core.contest import Decided
from ..context import BadValueError
from ..vocabulary.language import Vocabulary, months
from ..vocabulary.words import any_of, cell_key, whole_words
from .numbers import amount, is_number

Pair = tuple[float, float]


class Score(NamedTuple):
    """What a cell says of a game. `winner` is 1 or -1 where the figures do not tell: after a shoot-out or a forfeit."""

    first: float = math.nan
    second: float = math.nan
    decided: Decided = Decided.REGULAR
    winner: int = 0


UNPLAYED = Score()

_SIDE = r"(1/2|\d{1,9}(?:[.,]\d+|½)?|½)"
_PAIR = re.compile(rf"{_SIDE} ?[-:x×] ?{_SIDE}", re.ASCII)
_WHOLE_PAIR = re.compile(r"(\d{1,3}) ?[-:] ?(\d{1,3})", re.ASCII)
_KEPT_AS_TEXT = re.compile(r"""['`’] ?(\d.*?)'?|="(\d.*)\"""")  # so that a spreadsheet makes no date of it
_SHOOTOUT_FIRST = re.compile(r"\((\d{1,3})\) ?")  # as in `(4) 1-1 (3)`
_SHOOTOUT_LAST = re.compile(r"(?<=\d) ?\((\d{1,9})\)$")
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_SET = r"\[?\d{1,2}[-:/]\d{1,2}\]?(?: ?\(\d+(?:[-:]\d+)?\))?"
_SETS = re.compile(rf"{_SET}(?:[ ,;]+{_SET})*", re.ASCII)
# The winner of each, as chess and some leagues write it. 0 stands for a double forfeit.
_FORFEITS = (
    dict.fromkeys(["+-", "+--", "+/-", "+:-", "h-w", "hw", "homewalkover", "w-l", "w-f", "0-ff", "1f-0f", "1-0f"], 1)
    | dict.fromkeys(["-+", "--+", "-/+", "-:+", "a-w", "aw", "awaywalkover", "l-w", "f-w", "ff-0", "0f-1f", "0-1f"], -1)
    | dict.fromkeys(["0f-0f", "0-0f", "ff-ff", "f-f"], 0)
)
_DISQUALIFIED = re.compile(r"\b(dq|dsq|disq\w*|def|default\w*|dns)\b", re.IGNORECASE)
_FEWEST_IN_A_SET = 4  # games or points that its winner has


def is_unplayed(cell: str, words: Vocabulary) -> bool:
    return words.is_cell(cell, "missing", "unplayed")


def _not_a_score(cell: str, example: str) -> BadValueError:
    month = any_of(months())
    date = rf"\d[-/. ]+{month}|^{month}\w*[-/. ]+\d|\d[-/.:]\d+[-/.:]\d|^[34]\d{{4}}(\.0+)?$"
    if re.search(date, cell_key(cell)):
        return BadValueError("looks like a score that a spreadsheet turned into a date or time")
    return BadValueError(f"is not a score like {example}{forfeit_hint(cell)}")


def forfeit_hint(cell: str) -> str:
    """Return advice for a cell such as `DQ`, or nothing."""
    if not _DISQUALIFIED.search(cell):
        return ""
    return (
        ". If the game was forfeited, write FF as that side's score or +:- for a home win, "
        "or say with --markers that the cell means forfeit, home or away"
    )


def decision(text: str, words: Vocabulary) -> Decided:
    """Return what words such as `OT`, `pens` or `forfeit` say of how a game was decided."""
    if words.mentions(text, "awarded") and not words.mentions(text, "clock"):
        return Decided.DOUBLE_FORFEIT if words.mentions(text, "double") else Decided.FORFEIT
    if words.mentions(text, "shootout"):
        return Decided.SHOOTOUT
    return Decided.OVERTIME if words.mentions(text, "extra_time") else Decided.REGULAR


class SideScore(NamedTuple):
    """One side's score, and its kicks in a shoot-out."""

    figure: float = math.nan
    kicks: float = math.nan
    decided: Decided = Decided.REGULAR


@functools.cache
def _side_remark(words: Vocabulary) -> re.Pattern[str]:
    word = any_of(word for kind in ("extra_time", "shootout", "awarded") for word in words.words[kind])
    return re.compile(rf"(\d+) \(?({word})\)?|(\d+)\(({word})\)")


def side_score(cell: str, words: Vocabulary) -> SideScore:
    """Read `2`, `1 (4)` or `3 OT`."""
    if is_unplayed(cell, words):
        return SideScore()
    if is_number(cell):
        return SideScore(amount(cell))
    if (kicks := _SHOOTOUT_LAST.search(cell)) and is_number(cell[: kicks.start()]):
        return SideScore(amount(cell[: kicks.start()]), float(kicks[1]))
    if found := _side_remark(words).fullmatch(cell_key(cell)):
        figure, word = filter(None, found.groups())
        return SideScore(amount(figure), decided=decision(word, words))
    raise _not_a_score(cell, "2")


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


@functools.cache
def _kicks(words: Vocabulary) -> re.Pattern[str]:
    word = whole_words(words.words["shootout"])
    return re.compile(rf"{_WHOLE_PAIR.pattern} ?{word}|{word}:? ?{_WHOLE_PAIR.pattern}")


def _sign(first: float, second: float) -> int:
    return (first > second) - (first < second)


@functools.cache
def _known_words(words: Vocabulary) -> re.Pattern[str]:
    kinds = ("extra_time", "shootout", "awarded", "double", "played", "regular", "joining")
    return re.compile(whole_words(word for kind in kinds for word in words.words[kind]))


def is_bare_mark(text: str, words: Vocabulary) -> bool:
    """Tell a text such as `Final/SO` from one that also has other words, such as a name."""
    return not any(map(str.isalpha, _known_words(words).sub("", cell_key(text))))


def _by_kicks(remarks: str, words: Vocabulary) -> int:
    """Return who won a shoot-out. Beside a name, as in `Elm won 4-3 pens`, its figures may be in either order."""
    kicks = _kicks(words).search(remarks)
    return _sign(*map(int, filter(None, kicks.groups()))) if kicks and is_bare_mark(remarks, words) else 0


def _level_with_remarks(main: Pair, remarks: str, words: Vocabulary) -> Score:
    """Apply what follows a level score: the score after extra time, or a shoot-out."""
    for aside in _BRACKETS.findall(remarks):
        found = _WHOLE_PAIR.search(aside)
        if found and decision(aside, words) is Decided.OVERTIME:
            main = _sides(found)
            break
    if main[0] != main[1]:
        return Score(*main, Decided.OVERTIME)
    return Score(*main, decision(remarks, words), _by_kicks(remarks, words))


def _with_remarks(main: Pair, remarks: str, words: Vocabulary) -> Score:
    """Apply what follows a score, as in `3-0 (void)`, `1-1 (2-1 aet)` or `3-2 SO`."""
    if _is_void(remarks, words):
        return UNPLAYED
    if main[0] == main[1]:
        return _level_with_remarks(main, remarks, words)
    about_main = _BRACKETS.sub(lambda aside: "" if _WHOLE_PAIR.search(aside[0]) else aside[0], remarks)
    decided = decision(_WHOLE_PAIR.split(about_main)[0], words)
    if words.mentions(remarks, "deciding_goal") and _by_kicks(remarks, words) == main[0] - main[1]:
        decided = Decided.SHOOTOUT
    if decided is Decided.REGULAR and words.mentions(remarks, "extra_time"):
        decided = Decided.OVERTIME
    if decided is not Decided.SHOOTOUT:
        return Score(*main, decided)
    pairs = [_sides(found) for found in _WHOLE_PAIR.finditer(remarks)]
    is_decider = abs(main[0] - main[1]) == 1 and len(pairs) > 2  # ice hockey lists its periods
    level = next((first for first, second in pairs if first == second and not is_decider), min(main))
    return Score(level, level, Decided.SHOOTOUT, _sign(*main))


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


def _forfeit(text: str, words: Vocabulary) -> Score | None:
    """Read a cell that has a forfeit in place of a score."""
    winner = _FORFEITS.get(text.replace(" ", ""))
    if winner is not None:
        return Score(decided=Decided.FORFEIT if winner else Decided.DOUBLE_FORFEIT, winner=winner)
    bare = text.strip("()")
    return Score(decided=decision(bare, words)) if bare in words.words["awarded"] else None


def read_score(cell: str, words: Vocabulary, *, in_sets: bool = False) -> Score:
    """Read `2-1`, `2:1`, `½-½`, `w/o` or set scores. `in_sets` makes a lone `6-3` one set."""
    if is_unplayed(cell, words):
        return UNPLAYED
    if found := _KEPT_AS_TEXT.fullmatch(cell):
        cell = found[1] or found[2]
    sets = sets_won(cell)
    if len(sets) > 1 or (sets and in_sets):
        return Score(sets.count(1), sets.count(-1))
    text = cell_key(cell)
    if forfeit := _forfeit(text, words):
        return forfeit
    start = _SHOOTOUT_FIRST.match(text)
    found = _PAIR.match(text, start.end() if start else 0)
    if not found or not _remarks(words).fullmatch(text[found.end() :]):
        if _is_void(text, words):
            return UNPLAYED
        raise _not_a_score(cell, "2-1")
    first, second = _sides(found)
    if start and first == second and (end := _SHOOTOUT_LAST.search(text)):
        return Score(first, second, Decided.SHOOTOUT, _sign(int(start[1]), int(end[1])))
    remarks = text[found.end() :]
    return _with_remarks((first, second), remarks, words) if remarks else Score(first, second)


def score_pair(cell: str, words: Vocabulary) -> Pair:
    """Return the two figures of a score."""
    score = read_score(cell, words)
    return score.first, score.second


@functools.lru_cache(4096)
def is_score_pair(cell: str, words: Vocabulary) -> bool:
    """Tell whether a cell holds the score of a game that was played, or the signs of a forfeit."""
    if cell_key(cell).replace(" ", "") in _FORFEITS and not any(map(str.isalpha, cell)):  # or it may be a name
        return True
    if not _PAIR.search(cell_key(cell)):
        return " " in cell and len(sets_won(cell)) > 1
    try:
        return not math.isnan(read_score(cell, words).first)
    except BadValueError:
        return False


def own_result(cell: str, words: Vocabulary) -> tuple[int, Decided] | None:
    """Read a result in a team's own row that says more than who won, such as `W (OT)`, `SOL` or `Forfeit`."""
    text = re.sub(r"^(ot|so)([wl])$", r"\1 \2", cell_key(cell))
    if words.is_cell(text, "absent"):
        return -1, Decided.FORFEIT
    decided = decision(text, words)
    if not decided or not is_bare_mark(text, words) or any(map(str.isdecimal, text)):
        return None
    parts = re.findall(r"[^\W_]+", text.replace("w/o", "").replace("w.o", ""))
    has_won = any(words.is_cell(part, "won") for part in parts) or words.is_cell(text, "walkover")
    return 1 if has_won else -1, decided  # ice hockey writes a bare `OT` for the loser


@functools.cache
def _short_words(words: Vocabulary) -> re.Pattern[str]:
    marks = (word for kind in ("extra_time", "shootout", "awarded") for word in words.words[kind])
    return re.compile(whole_words(word for word in marks if word.rstrip(".").isalpha() and len(word) <= 4))


def clear_decision(text: str, words: Vocabulary) -> Decided:
    """Return the `decision` of free text, in which a short word such as `pen` or `so` may mean something else."""
    return decision(_short_words(words).sub("", cell_key(text.replace("_", " "))), words)
