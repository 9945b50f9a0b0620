"""The forms in which column names and cells are compared with the vocabulary."""

import functools
import re
from collections.abc import Iterable

from ...core.text import fold, plain

# The edges of a word. Chinese and Japanese have no spaces, so any place beside their characters is one.
WORD_START, WORD_END = r"(?<![a-zß-ɏа-я0-9])", r"(?![a-zß-ɏа-я0-9])"


def words_of(name: str) -> list[str]:
    """Split `Voter ID`, `voter_id` or `VoterId` into plain words."""
    return re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


@functools.lru_cache(8192)
def key_of(name: str) -> str:
    """Return a column name without case, accents, spaces or punctuation."""
    if name.isascii() and name.isalnum():
        return name.lower()
    return "".join(words_of(name)) or name.strip()


@functools.lru_cache(8192)
def cell_key(cell: str) -> str:
    """Return a cell without case or accents, and with plain dashes. Its punctuation and any `½` stay."""
    if cell.isascii():
        return " ".join(cell.lower().split())
    return "½".join(plain(fold(part)) for part in cell.split("½")).replace("−", "-")


def is_unspaced(word: str) -> bool:
    """Tell whether a word is in a script that is written without spaces."""
    return word[:1] >= "\u3040"


def any_of(words: Iterable[str]) -> str:
    """Return a pattern that matches the longest of some words, or nothing if there are none."""
    choices = sorted(set(words), key=lambda word: (-len(word), word))
    return f"(?:{'|'.join(map(re.escape, choices))})" if choices else "(?!)"


def whole_words(words: Iterable[str]) -> str:
    """Return a pattern that matches any of some words, but not within a longer word."""
    words = list(words)
    spaced = any_of(word for word in words if not is_unspaced(word))
    return f"(?:{WORD_START}{spaced}{WORD_END}|{any_of(filter(is_unspaced, words))})"
