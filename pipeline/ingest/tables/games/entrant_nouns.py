"""Tell from the names of its columns what a log calls its entrants."""

from ...vocabulary.sides import side_names
from ...vocabulary.words import words_of
from ..reading import Reading
from ..table import Table

_SIDE_ROLES = ("home", "away", "winner", "loser", "team")
_FAMILY_NOUNS = {"chess": "player", "venue": "team"}


def _noun_in(table: Table, column: int) -> str | None:
    names = side_names(table[column].key, table.words).values()
    words = [*words_of(table.names[column]), *(word for name in names for word in name.stem)]
    for word in (word.strip("0123456789").removesuffix("s") for word in words):
        if word in table.words.words["entrants"]:
            return word
    kinds = {kind for name in names for kind in name.parts}  # in any language
    return next((kind for kind in ("player", "team") if kind in kinds), None)


def entrant_noun(table: Table, reading: Reading) -> str:
    """Return a noun such as `team`, `player` or `model`; or `entrant`, if nothing tells."""
    sides = [reading.roles[role] for role in _SIDE_ROLES if role in reading.roles]
    if noun := next(filter(None, (_noun_in(table, column) for column in sides)), None):
        return noun
    if noun := _FAMILY_NOUNS.get(reading.family, reading.form.noun):
        return noun
    # Beside `left` and `right`, there may be `model_x` and `model_y`.
    nouns = [_noun_in(table, column) for column in table.free(reading.columns())[:40]]
    twice = [noun for noun in nouns if noun and nouns.count(noun) > 1]
    return twice[0] if twice and reading.family != "winner" else "entrant"
