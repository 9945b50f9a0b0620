"""Gentoo's master ballots: a line with a confirmation number, then a line of tied names for each rank."""

import re

from ..context import Context
from ..parsed import Heading, Poll
from .ballot_lines import Line, parse_ballots
from .decoding import text_lines

_START = re.compile(r"-{3,} confirmation (\w+) -{3,}")


def read(context: Context) -> list[Poll]:
    """Return the one election. Confirmation numbers are not kept."""
    ballots: list[tuple[int, list[str]]] = []
    confirmations: set[str] = set()
    for line, text in text_lines(context):
        if found := _START.fullmatch(text):
            if found[1] in confirmations:
                context.warn("repeated", "a confirmation number appears twice; every ballot was counted", line)
            confirmations.add(found[1])
            ballots.append((line, []))
        elif text.startswith("--") or not ballots:
            context.bad_row("expected a line like `--------- confirmation 1a2b ---------`", line)
            ballots.append((0, []))  # its ranks are dropped with it
        else:
            ballots[-1][1].append(text)
    numbers: dict[str, int] = {}

    def parse(text: str) -> Line:
        return Line([[numbers.setdefault(name, len(numbers)) for name in rank.split()] for rank in text.splitlines()])

    parsed = parse_ballots(((line, "\n".join(ranks)) for line, ranks in ballots if line), parse, context)
    return [Poll(Heading(), "gentoo", list(numbers), parsed, reading="Gentoo's master ballot")]
