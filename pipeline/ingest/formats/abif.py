"""ABIF, the Aggregated Ballot Information Format: `27: A > B = C` or `12: A/5, B/3`."""

import itertools
import json
import re

from ...core.text import quoted, quoted_list
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, counted_line, is_cut_by_comment, parse_ballots, tiers_by
from .decoding import text_lines

_BRACKETED = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]|\[[^\]]*\]"
_QUOTED = r'"(?:[^"\\]|\\.)*"|"[^"]*"'
_TOKEN = rf'[^\s\[\]"/>=,#:]+|{_BRACKETED}|{_QUOTED}'
_DECLARATION = re.compile(rf"=\s*({_TOKEN})\s*:\s*({_BRACKETED}|{_QUOTED}|[^#]*?)\s*(?:#.*)?")
_UNCLOSED = re.compile(r'\[[^\]]*|"[^"]*')
_BALLOT = re.compile(r"([-\d.]+)\s*[:*]\s*(.*)")
_PREFERENCE = re.compile(rf"\s*({_TOKEN})\s*(?:/\s*(-?[0-9]+(?:\.[0-9]+)?))?\s*([>=,]|#.*|$)")


def _bare(token: str) -> str:
    """Return a token or a name without its brackets or quotes."""
    if token[:1] == "[" and token[-1] == "]":
        return token[1:-1].strip()
    if token[:1] == '"' and token[1:].endswith('"'):
        return token[1:-1].replace('\\"', '"').strip()
    return token


def _preferences(text: str, cut: set[str]) -> list[tuple[str, str | None, str]]:
    """Split a ballot into (token, rating, the delimiter after it). Add it to `cut` if a `#` seems to cut a name."""
    found: list[tuple[str, str | None, str]] = []
    at = 0
    while text[:1] not in ("", "#") and (not found or found[-1][2]):
        if not (step := _PREFERENCE.match(text, at)):
            raise BadValueError(
                f"cannot read the ballot from {quoted(text[at:])} on (a name with spaces needs [brackets])"
            )
        token, rating, after = step.groups()
        is_delimiter = after in (">", "=", ",")
        if after and not is_delimiter and is_cut_by_comment(text[: step.start(3)], after[1:], ">="):
            cut.add(text)
        found.append((_bare(token), rating, after if is_delimiter else ""))
        at = step.end()
    return found


def _places(preferences: list[tuple[str, str | None, str]]) -> list[float]:
    ratings = [-float(rating) for _, rating, _ in preferences if rating is not None]
    if any(delimiter == "," for _, _, delimiter in preferences):
        if len(ratings) < len(preferences):
            raise BadValueError("a list with commas is unordered, so each candidate needs a score like A/5")
        return ratings
    if any(later < earlier for earlier, later in itertools.pairwise(ratings)):
        raise BadValueError("the scores contradict the order")
    return list(itertools.accumulate((delimiter == ">" for _, _, delimiter in preferences), initial=0.0))[:-1]


def _facts(text: str) -> list[tuple[str, str]]:
    """Return the plain values on a line of metadata. It is JSON, except that a key may lack its quotes."""
    try:
        fields = json.loads(re.sub(r"\A\{\s*(\w+)\s*:", r'{"\1":', text), strict=False)
    except (ValueError, RecursionError):
        return []
    return [(name, str(value)) for name, value in fields.items() if isinstance(value, str | int | float)]


def read(context: Context) -> list[Poll]:
    """Return the one election."""
    title, ballot_lines = None, []
    declared: dict[str, str] = {}
    facts: list[tuple[str, str]] = []
    for line, text in text_lines(context):
        if found := _DECLARATION.fullmatch(text):
            if _UNCLOSED.fullmatch(found[2]):
                raise context.error(f"the name {quoted(found[2])} lacks its closing bracket or quote", line)
            if declared.setdefault(_bare(found[1]), _bare(found[2])) != _bare(found[2]):
                raise context.error(f"the token {quoted(found[1])} is declared twice", line)
        elif text.startswith("{"):
            if found := re.search(r'"?title"?\s*:\s*("(?:[^"\\]|\\["\\/]|\\u[0-9a-c][0-9a-f]{3})*")', text):
                title = json.loads(found[1], strict=False)
            facts += _facts(text)
        elif not text.startswith("#"):
            ballot_lines.append((line, text))
    names = list(declared.values())
    number = {name: i for i, name in enumerate(names)} | {token: i for i, token in enumerate(declared)}
    cut: set[str] = set()

    def parse(text: str) -> Line:
        if not (found := _BALLOT.fullmatch(text)):
            raise BadValueError(
                f"{quoted(text)} is neither a ballot like `3: A > B` nor a declaration like `=A:[Name]`"
            )
        preferences = _preferences(found[2], cut)
        places, line = _places(preferences), counted_line([], found[1])
        for token, _, _ in preferences:
            if number.setdefault(token, len(names)) == len(names):
                names.append(token)
        return line._replace(tiers=tiers_by((number[token] for token, _, _ in preferences), places))

    ballots = parse_ballots(ballot_lines, parse, context)
    if cut:
        line = next(line for line, text in ballot_lines if (found := _BALLOT.fullmatch(text)) and found[2] in cut)
        context.warn("format", "the ballot was read only up to its #. A name that holds one needs [brackets]", line)
    if declared and len(names) > len(declared):
        context.warn("format", f"{quoted_list(names[len(declared) :])} is not declared, but was counted as a candidate")
    return [
        Poll(
            Heading(title=title, facts=tuple(facts)),
            "abif",
            distinct_names(names, [*declared, *names[len(declared) :]]),
            ballots,
        )
    ]
