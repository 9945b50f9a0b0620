"""The Condorcet Election Format: `#/Name: value` parameters, then `tags || A > B = C ^2 * 5`."""

import re

from ...core.text import fold, quoted, quoted_list
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from .ballot_lines import Line, parse_ballots, quantity
from .decoding import text_lines

SIGNATURE = r"(?im)^#/ *(candidates|implicit ranking|number of seats|weight allowed) *:"

_BLANK = "/EMPTY_RANKING/"


def _switch(parameters: dict[str, tuple[int, str]], name: str, default: bool, context: Context) -> bool:
    line, value = parameters.get(name, (0, str(default)))
    if fold(value) not in ("true", "false"):
        raise context.error(f"{name} must be true or false, not {quoted(value)}", line)
    return fold(value) == "true"


def read(context: Context) -> list[Poll]:
    """Return the one election."""
    parameters: dict[str, tuple[int, str]] = {}
    votes = []
    for line, text in text_lines(context):
        if text.startswith("#/"):
            name, _, value = text[2:].partition("#")[0].partition(":")
            parameters[fold(name)] = line, value.strip()
        elif vote := text.partition("#")[0].rpartition("||")[2].strip():
            votes.append((line, vote))
    declared = [name.strip() for name in parameters.get("candidates", (0, ""))[1].split(";") if name.strip()]
    number = {name: i for i, name in enumerate(dict.fromkeys(declared))}
    weighted = _switch(parameters, "weight allowed", False, context)
    strangers: dict[str, None] = {}

    def parse(text: str) -> Line:
        ranking, *rest = re.split(r"([*^])", text)
        factors = dict(zip(rest[::2], rest[1::2], strict=True))
        tiers = [[name.strip() for name in tier.split("=")] for tier in ranking.split(">")]
        tiers = [] if ranking.strip() == _BLANK else tiers
        if 2 * len(factors) < len(rest) or not all(name and ";" not in name for tier in tiers for name in tier):
            raise BadValueError(f"{quoted(text)} is not a vote like `A > B = C * 5`")
        times, weight = (
            quantity(factors.get("*", "1"), "count", whole=True),
            quantity(factors.get("^", "1"), "weight", whole=False),
        )
        if weight != 1 and not weighted:
            context.warn("format", "weights were ignored, because the file does not say `#/Weight Allowed: true`")
        for name in (name for tier in tiers for name in tier if name not in number):
            if declared:
                strangers[name] = None
            else:
                number.setdefault(name, len(number))
        return Line(
            [[number[name] for name in tier if name in number] for tier in tiers], int(times), weight if weighted else 1
        )

    ballots = parse_ballots(votes, parse, context)
    if strangers:
        context.warn(
            "left-out", f"votes for {quoted_list(strangers)} were passed over, because #/Candidates does not list them"
        )
    implied = {"unranked": "last" if _switch(parameters, "implicit ranking", True, context) else "ignore"}
    return [Poll(Heading(), "cvotes", list(number), ballots, implied=implied)]
