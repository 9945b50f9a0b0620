"""ABIF, the Aggregated Ballot Information Format: `27: A > B = C` or `12: A/5, B/3`."""

import itertools
import json
import re

from ...core.text import quoted, quoted_list
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, counted_line, parse_ballots, tiers_by
from .decoding import text_lines

SIGNATURE = r"\A\s*([#{].*\n\s*)*(=.+:.*\[|\d+ *: *[^\s\d]|\d+ *: *\d+ *[>=/])"

_TOKEN = r'\[[^\]]*\]|"[^"]*"|[^\s\[\]"/>=,#:]+'
_DECLARATION = re.compile(rf"=\s*({_TOKEN})\s*:\s*(\[[^\]]*\]|[^#]*?)\s*(?:#.*)?")
_BALLOT = re.compile(r"([-\d.]+)\s*[:*]\s*(.*)")
_PREFERENCE = re.compile(rf"\s*({_TOKEN})\s*(?:/\s*(-?[0-9]+(?:\.[0-9]+)?))?\s*([>=,]|#.*|$)")


def _bare(token: str) -> str:
    return token[1:-1].strip() if token[:1] + token[-1:] in ("[]", '""') and len(token) > 1 else token


def _preferences(text: str) -> list[tuple[str, str | None, str]]:
    """Split a ballot into (token, rating, the delimiter after it)."""
    found: list[tuple[str, str | None, str]] = []
    at = 0
    while text[:1] not in ("", "#") and (not found or found[-1][2]):
        if not (step := _PREFERENCE.match(text, at)):
            raise BadValueError(
                f"cannot read the ballot from {quoted(text[at:])} on (a name with spaces needs [brackets])"
            )
        found.append((_bare(step[1]), step[2], step[3] if step[3] in (">", "=", ",") else ""))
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


def read(context: Context) -> list[Poll]:
    """Return the one election."""
    title, ballot_lines = None, []
    declared: dict[str, str] = {}
    for line, text in text_lines(context):
        if found := _DECLARATION.fullmatch(text):
            if declared.setdefault(_bare(found[1]), _bare(found[2])) != _bare(found[2]):
                raise context.error(f"the token {quoted(found[1])} is declared twice", line)
        elif text.startswith("{"):
            if found := re.search(r'"?title"?\s*:\s*("(?:[^"\\]|\\["\\/]|\\u[0-9a-c][0-9a-f]{3})*")', text):
                title = json.loads(found[1], strict=False)
        elif not text.startswith("#"):
            ballot_lines.append((line, text))
    names = list(declared.values())
    number = {name: i for i, name in enumerate(names)} | {token: i for i, token in enumerate(declared)}

    def parse(text: str) -> Line:
        if not (found := _BALLOT.fullmatch(text)):
            raise BadValueError(
                f"{quoted(text)} is neither a ballot like `3: A > B` nor a declaration like `=A:[Name]`"
            )
        preferences = _preferences(found[2])
        places, line = _places(preferences), counted_line([], found[1])
        for token, _, _ in preferences:
            if number.setdefault(token, len(names)) == len(names):
                names.append(token)
        return line._replace(tiers=tiers_by((number[token] for token, _, _ in preferences), places))

    ballots = parse_ballots(ballot_lines, parse, context)
    if declared and len(names) > len(declared):
        context.warn("format", f"{quoted_list(names[len(declared) :])} is not declared, but was counted as a candidate")
    return [Poll(Heading(title=title), "abif", distinct_names(names, [*declared, *names[len(declared) :]]), ballots)]
