"""Load the languages, and choose one for a table. `languages/en.toml` explains the keys."""

import functools
import itertools
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from .words import cell_key, is_unspaced, key_of, whole_words, words_of

_FOLDER = Path(__file__).with_name("languages")

# How strongly a word suggests its language. Beside English words they must add up to _SURE, and else to _LIKELY.
_SURE, _LIKELY, _FAINT = 2, 1, 0.5
_TELLING_LENGTH = 7  # a shorter word may well be someone's name
_LONGEST_COMPOUND = 48
_MOST_NAMES = 1000  # a JSON object may have a key for each record
_OPPOSITES = (("home", "away"), ("white", "black"), ("winner", "loser"))
_AFTER_A_CAPITAL_WORD = re.compile(r"(?<![^\W\d_])(?=[A-Z][\w.'-]*,? (?:[a-z]{2,3} )?([A-Z]\w+))")

# Words of the other languages that an English table may have, as words or as first names.
_ENGLISH_TOO = frozenset(
    words_of("""
    alder alter amt bast bra bulletin bureau buts cargo commune coupe course data del domicile era ere est eta fine fora
    fur god gut hold lag lieu mal mas media mention mes mesa non passable pause per pour premier premiere primer pro
    prolongation punt quarto rang ranger rig rival roster rust siege slut sort spiel spilt stern tab tap taper tore tour
    wit
    """)
)
_FIRST_NAMES = frozenset(words_of("andra andre estrella gara hora nona ora primo ronda stella val"))
# English words that tables in any language have.
_INTERNATIONAL = frozenset(words_of("code email mail name score start status team total"))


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


def _listed(file: dict[str, Any], section: str, *kinds: str) -> set[str]:
    return {key_of(word) for kind in kinds for word in file[section].get(kind, ())}


class _Signs(NamedTuple):
    """The words that suggest a language. None of its `own` is in the English file."""

    own: set[str]
    unspaced: list[str]  # these may stand anywhere within a name
    pieces: set[str]  # what a compound is made of, as `Heim` and `Team` in `Heimteam`
    starts: set[str]  # their first three letters
    opposites: list[tuple[set[str], set[str]]]  # the names of a game's two sides
    columns: set[str]  # whole column names
    counts: set[str]  # those of counts and weights
    questions: set[str]  # words that tell what a column asks for
    marks: set[str]  # words in ranks and ratings. Other cells may be anyone's name
    ordinals: set[str]
    english: set[str]  # words that speak against the language


@functools.cache
def _signs() -> dict[str, _Signs]:
    sections = ("roles", "sides", "parts", "columns", "words", "ordinals", "grades")
    english_file = language_files()["en"]
    english = _keys(english_file, "cells", *sections)
    signs = {}
    for code, file in language_files().items():
        words = _keys(file, *sections)
        own = {word for word in words - english if len(word) > 2 or is_unspaced(word)}
        in_marks = _listed(file, "words", "rank", "stars", "best", "worst")
        pieces = _keys(file, "sides", "parts", "ordinals") | _listed(file, "words", "rank", "ballot")
        pieces = {word for word in pieces | _keys(english_file, "parts") if len(word) > 2}
        signs[code] = _Signs(
            own=own,
            unspaced=list(filter(is_unspaced, own & (_keys(file, "sides", "parts") | in_marks))),
            pieces=pieces,
            starts={word[:3] for word in pieces},
            opposites=[(_listed(file, "sides", one), _listed(file, "sides", other)) for one, other in _OPPOSITES],
            columns=_keys(file, "roles", "columns"),
            counts=_listed(file, "roles", "count", "weight"),
            questions=in_marks | _listed(file, "words", "rating", "order"),
            marks=own & (_keys(file, "ordinals", "grades") | in_marks),
            ordinals=_keys(file, "ordinals"),
            english={word for word in english - words - _INTERNATIONAL if len(word) > 3},
        )
    return signs


def _compound(word: str, signs: _Signs) -> list[str]:
    """Cut a word into a language's pieces, or return it whole."""
    if word[:3] not in signs.starts or word in signs.own or len(word) > _LONGEST_COMPOUND:
        return [word]
    tails: dict[int, list[str]] = {len(word): []}
    for start in reversed(range(len(word))):
        if end := next((end for end in tails if word[start:end] in signs.pieces), None):
            tails[start] = [word[start:end], *tails[end]]
    return tails.get(0, [word])


class _Text(NamedTuple):
    """A column's name or a cell."""

    text: str
    words: list[str]  # without numbers and single letters
    key: str  # without numbers, or a single letter at its end
    is_numbered: bool  # as `Team 1` or `Team A`
    surnames: set[str]  # the words that may be such


@functools.lru_cache(8192)
def _text(text: str) -> _Text:
    pieces = [piece for word in words_of(text) for piece in re.findall(r"\d+(?:[a-z]{1,3}$)?|\D+", word)]
    words = [piece for piece in pieces if is_unspaced(piece) or (len(piece) > 1 and not piece[0].isdecimal())]
    surnames = {key_of(word) for word in _AFTER_A_CAPITAL_WORD.findall(text)}
    key = "".join(piece for piece in pieces[:-1] if not piece[0].isdecimal())
    key += "".join(piece for piece in pieces[-1:] if piece in words)
    return _Text(text, words, key, len(words) < len(pieces), surnames)


def _is_english(word: str, within: _Text) -> bool:
    """Tell whether a word may be English as it is spelt. `Röster` is no roster."""
    return word in _ENGLISH_TOO and word in within.text.lower()


def _name_weights(name: _Text, signs: _Signs, times: Counter[str]) -> dict[str, float]:
    """Return a language's words in a column's name, with how strongly each suggests it."""
    words = [name.key] if name.key in signs.own else [w for word in name.words for w in _compound(word, signs)]
    if name.key.isascii() and signs.own.isdisjoint(words):
        return {}
    is_whole = all(word in signs.pieces or word in signs.own for word in words)
    is_phrase = is_whole and (len(words) > 1 or name.is_numbered)

    def weight(word: str) -> float:
        if word in _FIRST_NAMES:
            return _LIKELY if is_whole and name.is_numbered else 0
        if _is_english(word, name):
            return _LIKELY if is_whole and len(words) == 1 and (is_phrase or word in signs.columns) else 0
        if is_phrase or (is_whole and (word in signs.counts or not name.text.isascii())):
            return _SURE
        if is_whole and word in signs.columns:
            return _SURE if len(word) >= _TELLING_LENGTH else _LIKELY
        if word in name.surnames and len(word) <= _TELLING_LENGTH and times[word] < 2:
            return 0
        return _SURE if word in signs.questions or len(word) > _TELLING_LENGTH or not word.isascii() else _FAINT

    weights = {word: weight(word) for word in words if word in signs.own}
    return weights | {word: _SURE for word in signs.unspaced if word in name.key}


def _cell_weights(cell: _Text, signs: _Signs) -> dict[str, float]:
    """Return a language's words for ranks and ratings in a cell, with how strongly each suggests it."""
    words = [cell.key] if cell.key in signs.marks else [word.lstrip("第") for word in cell.words]
    found = signs.marks.intersection(words)
    if not found:
        return {}
    is_whole = found.issuperset(words)

    def weight(word: str) -> float:
        if is_whole and cell.is_numbered:
            return _SURE
        if word in _FIRST_NAMES:
            return 0
        if _is_english(word, cell):
            return _FAINT if is_whole else 0
        if is_whole:
            return _FAINT if words == [word] and word in signs.ordinals and cell.text.isascii() else _SURE
        if cell.is_numbered:
            return _SURE
        return _FAINT if cell.text[1:].islower() else 0  # words with capitals are someone's name

    return {word: weight(word) for word in found}


def _strongest(weights: Iterable[dict[str, float]]) -> dict[str, float]:
    strongest: dict[str, float] = {}
    for each in weights:
        for word, weight in each.items():
            strongest[word] = max(weight, strongest.get(word, 0))
    return strongest


@functools.lru_cache(64)
def _language(names: tuple[str, ...], cells: tuple[str, ...]) -> str:
    header = [_text(name) for name in names]
    below = [_text(cell) for cell in cells]
    times = Counter(word for name in header for word in set(name.words))
    keys = {name.key for name in header}

    def hits(code: str) -> float:
        signs = _signs()[code]
        if not signs.own:
            return 0
        in_names = _strongest(_name_weights(name, signs, times) for name in header)
        in_cells = _strongest(_cell_weights(cell, signs) for cell in below)
        has_both_sides = any(keys & one and keys & other for one, other in signs.opposites)
        has_english = not signs.english.isdisjoint([*keys, *times])
        evidence = sum(in_names.values()) + sum(in_cells.values())
        if evidence < (_SURE if has_english else _LIKELY) and not has_both_sides:
            return 0
        return len(in_names) + len(in_cells) / 2

    return max(language_files(), key=hits)


def choose_vocabulary(names: Iterable[str], cells: Iterable[str] = ()) -> Vocabulary:
    """Return the language that has the most words in a header. Ranks and ratings in its cells count half.

    A language is considered only if its words cannot well be English words or names. That takes more evidence in a
    header that has English words.
    """
    return vocabulary(_language(tuple(itertools.islice(names, _MOST_NAMES)), tuple(cells)))
