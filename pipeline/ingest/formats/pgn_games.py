"""Split PGN text into games. Lines mean nothing to PGN, except to the `;` comment and the `%` escape."""

import re
from dataclasses import dataclass, field

from ...core.text import quoted
from ..context import Context

NEEDED_TAGS = ("White", "Black", "Result")

_COMMENT = r"\{[^{}]*+\}|;.*|(?<![^\n\ufeff])%.*"
_NAME = r"\w[\w+#=:-]*+"
_ESCAPED_VALUE = r'(?:[^"\\\n]++|\\.)*+'
# Many programs do not escape quotes and backslashes. Such a value ends where a tag or the moves can follow.
_RAW_VALUE = r'.{0,1000}?(?="\s*\][ \t]*(?:[\n\[{;*\d]|\Z))'
_TOKEN = re.compile(
    rf"""(?:[\s\ufeff]++|{_COMMENT})*+(?:
        (?P<tag>\[\s*(?P<name>{_NAME})\s*"(?P<value>{_ESCAPED_VALUE}|{_RAW_VALUE})"\s*\])
      | (?P<broken_tag>\[\s*(?P<broken_name>{_NAME})[ \t]*["'“”„][^\[\]\n]*\]?)
      | (?P<open_comment>\{{[^{{}}]*+)
      | (?P<moves>.(?:[^\[{{;%]++|{_COMMENT})*+)
    )""",
    re.VERBOSE,
)
_TAG_START = re.compile(rf'\[\s*({_NAME})\s*"')
_ESCAPE = re.compile(r'\\(["\\])')
_RESULTS = ("1-0", "0-1", "1/2-1/2")


@dataclass(slots=True)
class PgnGame:
    """A game's tags, and the result that ends its moves, if any does."""

    line: int
    tags: dict[str, str] = field(default_factory=dict)
    final_result: str | None = None


class _LineFinder:
    """Turns ascending offsets into line numbers, counting each line once."""

    def __init__(self, text: str) -> None:
        self._text, self._offset, self._line = text, 0, 1

    def line_at(self, offset: int) -> int:
        self._line += self._text.count("\n", self._offset, offset)
        self._offset = offset
        return self._line


def _final_result(moves: str) -> str | None:
    last_line = moves.rstrip().rpartition("\n")[2]
    if not last_line or ";" in last_line or last_line.startswith("%"):
        return None
    last_word = last_line.rsplit(maxsplit=1)[-1]
    return last_word if last_word in _RESULTS else None


def _next_game(comment: str) -> int | None:
    """Return where a game starts in a comment that runs to another `{` or to the end of the file.

    A comment may hold a `{`. But one that first runs over a game's tags has lost its `}`, and would hide the game.
    """
    tags = list(_TAG_START.finditer(comment))
    if {tag[1] for tag in tags}.issuperset(NEEDED_TAGS):
        return tags[0].start()
    return None


def split_games(text: str, context: Context) -> list[PgnGame]:
    """Return the games. One starts at the first tag after moves, or at a tag that the last game has already."""
    games: list[PgnGame] = []
    lines = _LineFinder(text)
    offset, after_moves = 0, True
    while token := _TOKEN.match(text, offset):
        offset, kind = token.end(), token.lastgroup
        if kind == "tag":
            name, value = token.group("name", "value")
            if after_moves or name in games[-1].tags:
                games.append(PgnGame(lines.line_at(token.start(kind))))
                after_moves = False
            games[-1].tags[name] = _ESCAPE.sub(r"\1", value) if "\\" in value else value
        elif kind == "moves":
            after_moves = True
            if games:
                games[-1].final_result = _final_result(token[kind])
        elif kind == "broken_tag":
            line = lines.line_at(token.start(kind))
            context.warn("format", f'{quoted(token[kind])} is not a tag like [Name "value"], and was passed over', line)
            if after_moves and token["broken_name"] in NEEDED_TAGS:
                games.append(PgnGame(line))
                after_moves = False
        elif kind == "open_comment":
            start = token.start(kind)
            if (next_game := _next_game(token[kind])) is not None:
                message = "the comment has no closing }, so it was taken to end before the next game"
                context.warn("format", message, lines.line_at(start))
                offset, after_moves = start + next_game, True
            elif offset == len(text):
                context.warn("format", "the comment has no closing }. Is the file cut short?", lines.line_at(start))
    return games
