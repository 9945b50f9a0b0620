"""The vocabulary in `synonyms.toml`, and the form in which column names are compared with it."""

import functools
import re
import tomllib
from pathlib import Path
from typing import NamedTuple

from ...core.text import plain

_DATA = tomllib.loads(Path(__file__).with_name("synonyms.toml").read_text(encoding="utf-8"))

ROLES: dict[str, list[str]] = _DATA["roles"]
COLUMNS: dict[str, list[str]] = _DATA["columns"]
CELLS: dict[str, frozenset[str]] = {kind: frozenset(words) for kind, words in _DATA["cells"].items()}
MONTHS: dict[str, int] = {word: int(month) for month, words in _DATA["months"].items() for word in words}
ORDINALS = {word: number for number, word in enumerate(COLUMNS["ordinals"], 1)}


class SideWords(NamedTuple):
    """One way to name the two sides of a game, such as home and away."""

    kind: str
    first: tuple[str, ...]
    second: tuple[str, ...]


SIDES = [SideWords(side["kind"], tuple(side["first"]), tuple(side["second"])) for side in _DATA["sides"]]


def words_of(name: str) -> list[str]:
    """Split `Voter ID`, `voter_id` or `VoterId` into plain words."""
    return re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)))


def key_of(name: str) -> str:
    """Return a column name without case, accents, spaces or punctuation."""
    return "".join(words_of(name)) or name.strip()


@functools.cache
def side_keys(words: tuple[str, ...], template_kind: str) -> list[str]:
    """List the column keys that name one side's `team` or `score`, the likeliest first."""
    return [
        template.replace("{}", word)
        for template in _DATA["templates"][template_kind]
        for word in words
        if len(word) > 2 or template not in ("{}", "{}id", "{}name")
    ]
