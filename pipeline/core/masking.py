"""Word a finding about ballots so that it can be stored: without a voter, and without a ballot's cell and its line.

Messages put a user's text into quotes or into flags. All of that is masked unless it is known to be public, so a
new message is safe without further care.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from .options import Given
from .problems import Problem

_MASK = "'…'"
_HINT = "`beatpath inspect` shows the text that is masked here"
# A quote ends at the last closing mark before the next one opens, since a name may hold an apostrophe.
_QUOTE = r"(?<![^\s(])'(?:(?:(?!\s'\S|`--).)*'(?!\w)|.*?'(?!\w))"
_FLAGS_OR_QUOTE = re.compile(rf"(?P<flags>`--[^`]*`)|{_QUOTE}", re.DOTALL)
_FLAG_WITH_COLUMNS = re.compile(r"--(columns|by)\b")
_FLAG_WITH_CELLS = re.compile(r"--(where|select|markers|aliases|exclude)\b")
# These quote only options, sheets, races, entrants, markers and public columns.
_CODES_WITHOUT_CELLS = (
    *("marker", "similar-names", "separate-groups", "no-effect", "nothing-to-rank", "passed-over", "hidden"),
    *("left-out", "seats", "strength", "analysis", "config", "vanished", "shrunk", "unreachable", "damaged"),
)


def private_options(options: Given) -> list[str]:
    """List the options that may name a voter or quote a ballot."""
    names = [name for name in ("example", "roll", "where", "select") if options.get(name)]
    return [*names, "columns"] if "ballots" in str(options.get("columns") or "") else names


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | tuple | dict):
        for item in value.items() if isinstance(value, dict) else value:
            yield from _texts(item)


def public_texts(options: Given) -> list[str]:
    """List the texts in those options that name no voter."""
    private = private_options(options)
    return list(_texts([value for name, value in options.items() if name not in private]))


def masked(problem: Problem, public: Collection[str] = (), *, has_public_header: bool = False) -> Problem:
    """Return a finding as it may be stored. It keeps its whole text as `private_message`.

    `public` has the texts, in their quotes, that may stay.
    """

    def mask(found: re.Match[str]) -> str:
        if not found["flags"]:
            return found[0] if found[0] in public else _MASK
        flag = _FLAG_WITH_CELLS.search(found[0]) or (not has_public_header and _FLAG_WITH_COLUMNS.search(found[0]))
        return f"`{flag[0]} …`" if flag else found[0]

    message = _FLAGS_OR_QUOTE.sub(mask, problem.message)
    if message == problem.message:
        return problem
    if problem.code in _CODES_WITHOUT_CELLS:
        return replace(problem, line=None, private_line=problem.line)
    message = re.sub(f"{_MASK}((,| and) {_MASK})+", _MASK, message)
    if "`beatpath inspect`" not in message:
        message = f"{message.removesuffix('.')}. {_HINT}"
    return replace(problem, message=message, private_message=problem.private_message or problem.message)


def masked_unless_games(problems: list[Problem], sources_of_games: Collection[str]) -> list[Problem]:
    """Mask the findings that an earlier release stored. Nothing is known of their files' headers."""

    def is_about_games(problem: Problem) -> bool:
        return problem.source in sources_of_games or "' is not a score like " in problem.message

    return [each if is_about_games(each) else masked(each).in_public() for each in problems]
