"""Split the name of a game's column into a side and other known parts: `Home Team`, `FTHG`, `Gols Mandante`."""

import functools
from typing import NamedTuple

from .language import Vocabulary

# The ways to name the two sides, the likeliest first.
FAMILIES = {
    "venue": ("home", "away"),
    "chess": ("white", "black"),
    "numbers": ("first", "second"),
    "letters": ("a", "b"),
    "hands": ("left", "right"),
    "corners": ("red", "blue"),
    "winner": ("winner", "loser"),
}
_LONGEST_NAME, _LONGEST_WORD = 48, 18


class SideName(NamedTuple):
    side: int  # 0 or 1
    parts: frozenset[str]  # their kinds, such as `team` or `goals`
    stem: tuple[str, ...]  # their words, which the other side's column tends to share


@functools.cache
def _meanings(family: str, words: Vocabulary) -> dict[str, str | int]:
    """Map each word to its kind of part, or to its side."""
    meanings: dict[str, str | int] = {word: kind for kind, names in words.parts.items() for word in names}
    for side, name in enumerate(FAMILIES[family]):
        meanings.update(dict.fromkeys(words.sides[name], side))
    return meanings


def _segments(key: str, meanings: dict[str, str | int]) -> list[str] | None:
    """Cut a key into known words, the longest first, or return None."""
    tails: dict[int, list[str]] = {len(key): []}
    for start in reversed(range(len(key))):
        ends = (end for end in tails if end - start <= _LONGEST_WORD and key[start:end] in meanings)
        if end := next(ends, None):
            tails[start] = [key[start:end], *tails[end]]
    return tails.get(0)


def _side_name(key: str, meanings: dict[str, str | int]) -> SideName | None:
    segments = _segments(key, meanings) or []
    marks = [word for word in segments if isinstance(meanings[word], int)]
    is_acronym = len(marks) > 1 and min(map(len, marks)) == 1  # HTHG is no `home team home goals`
    if len({meanings[word] for word in marks}) != 1 or is_acronym:
        return None
    stem = tuple(word for word in segments if word not in marks)
    return SideName(int(meanings[marks[0]]), frozenset(str(meanings[word]) for word in stem) - {"filler"}, stem)


@functools.lru_cache(8192)
def side_names(key: str, words: Vocabulary) -> dict[str, SideName]:
    """Return what a column's key says in each family in which it names a side."""
    if len(key) > _LONGEST_NAME:
        return {}
    return {family: name for family in FAMILIES if (name := _side_name(key, _meanings(family, words)))}


@functools.lru_cache(8192)
def parts_of(key: str, words: Vocabulary) -> frozenset[str]:
    """Return the kinds of part in a key such as `teamname`, which has no side. There are none if a word is unknown."""
    kinds: dict[str, str | int] = {word: kind for kind, names in words.parts.items() for word in names}
    segments = _segments(key, kinds) if len(key) <= _LONGEST_NAME else None
    return frozenset(str(kinds[word]) for word in segments or ()) - {"filler"}
