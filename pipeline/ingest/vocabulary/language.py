"""Load the languages, and choose one for a table. `languages/en.toml` explains the keys."""

import functools
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from .words import cell_key, is_unspaced, key_of, whole_words, words_of

_FOLDER = Path(__file__).with_name("languages")
_TELLING_LENGTH = 4  # a shorter word stands within too many others to suggest a language


@functools.cache
def language_files() -> dict[str, dict[str, Any]]:
    """Return each file's content by its language's code, with English first."""
    paths = sorted(_FOLDER.glob("*.toml"), key=lambda path: (path.stem != "en", path.stem))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


def _merged(files: list[dict[str, Any]], section: str, form: Callable[[str], str]) -> dict[str, list[str]]:
    """Join the files' lists under each key that English has."""
    keys = language_files()["en"][section]
    return {key: [form(word) for file in files for word in file.get(section, {}).get(key, ())] for key in keys}


def _numbered(files: list[dict[str, Any]], section: str) -> dict[str, int]:
    return {word: int(number) for number, words in _merged(files, section, cell_key).items() for word in words}


class Vocabulary:
    """English and at most one other language."""

    def __init__(self, code: str) -> None:
        files = [language_files()[each] for each in dict.fromkeys(["en", code])]
        self.name: str = files[-1]["name"]
        self.roles = _merged(files, "roles", key_of)
        self.sides = _merged(files, "sides", key_of)
        self.parts = _merged(files, "parts", key_of)
        self.columns = {kind: frozenset(names) for kind, names in _merged(files, "columns", key_of).items()}
        self.words = _merged(files, "words", cell_key)
        self.cells = {kind: frozenset(texts) for kind, texts in _merged(files, "cells", cell_key).items()}
        self.outcome_letters = [list(map(cell_key, letters)) for letters in files[-1]["outcomes"]["letters"]]
        self.ordinals = _numbered(files, "ordinals")
        self.grades = _numbered(files, "grades")
        self._pattern = functools.cache(lambda kind: re.compile(whole_words(self.words[kind])))

    def mentions(self, text: str, kind: str) -> bool:
        """Tell whether a text holds one of the `words` of a kind."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text)
        return bool(self._pattern(kind).search(cell_key(spaced)))

    def is_cell(self, cell: str, *kinds: str) -> bool:
        """Tell whether a whole cell is among the `cells` of some kinds."""
        key = cell_key(cell)
        return any(key in self.cells[kind] for kind in kinds)


@functools.cache
def vocabulary(code: str = "en") -> Vocabulary:
    return Vocabulary(code)


@functools.cache
def months() -> dict[str, int]:
    """Return the number of each month by the start of its name, in any language."""
    return _numbered(list(language_files().values()), "months")


@functools.cache
def names_in_any_language(role: str) -> frozenset[str]:
    return frozenset(key_of(name) for file in language_files().values() for name in file["roles"].get(role, ()))


def _keys(file: dict[str, Any], *sections: str) -> set[str]:
    return {key_of(word) for section in sections for words in file.get(section, {}).values() for word in words}


class _Signs(NamedTuple):
    """The words that suggest a language, none of which is English too."""

    names: set[str]  # whole column names, or words in them
    stems: list[str]  # these may stand within a word, as `Heim` in `Heimtore`
    marks: set[str]  # words in ranks and ratings. Other cells may be anyone's name


@functools.cache
def _signs() -> dict[str, _Signs]:
    sections = ("roles", "sides", "parts", "columns", "words", "ordinals", "grades")
    english = _keys(language_files()["en"], "cells", *sections)
    signs = {}
    for code, file in language_files().items():
        own = {word for word in _keys(file, *sections) - english if len(word) > 2 or is_unspaced(word)}
        in_marks = {key_of(word) for kind in ("rank", "stars", "best", "worst") for word in file["words"][kind]}
        stems = own & (_keys(file, "sides", "parts") | in_marks)
        signs[code] = _Signs(
            names=own,
            stems=[word for word in stems if len(word) >= _TELLING_LENGTH or is_unspaced(word)],
            marks=own & (_keys(file, "ordinals", "grades") | in_marks),
        )
    return signs


def choose_vocabulary(names: Iterable[str], cells: Iterable[str] = ()) -> Vocabulary:
    """Return the language that has the most words in a header. Ranks and ratings in its cells count half."""
    names, cells = list(names), list(cells)
    joined = " ".join(map(key_of, names))
    in_names = {*joined.split(), *words_of(" ".join(names))}
    in_cells = {*map(key_of, cells), *words_of(" ".join(cells))}
    in_cells |= {word.lstrip("第0123456789") for word in in_cells}

    def hits(code: str) -> float:
        signs = _signs()[code]
        found = (in_names & signs.names).union(stem for stem in signs.stems if stem in joined)
        return len(found) + len(in_cells & signs.marks) / 2

    return vocabulary(max(language_files(), key=hits))
