"""Debian's tally sheets, which imply the counting rules of Debian's constitution."""

import re

from ...core.text import quoted
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, parse_ballots, tiers_by
from .decoding import text_lines

_OPTION = re.compile(r"[\s|/]*Option +(\w+) *-+>:(.*)")
_DIAGRAM = re.compile(r"(?<=\s)\|+/$")  # the last line of the diagram can run into the last name
_RATIO = re.compile(r"(?<![\d:.])([1-9]):([1-9])(?![\d:])")


def read(context: Context) -> list[Poll]:
    """Return the one election. Voters' names are not kept."""
    lines = text_lines(context)
    options = [found for _, text in lines if (found := _OPTION.fullmatch(text))]
    if not options:
        raise context.error("it lists no options like `Option 1--->: Name`")
    names = distinct_names([_DIAGRAM.sub("", found[2]).strip() for found in options], [found[1] for found in options])

    def parse(vote: str) -> Line:
        if not re.fullmatch(rf"[-0-9A-Za-z]{{{len(names)}}}", vote):
            raise BadValueError(f"the vote {quoted(vote)} does not give a rank or a - to each of {len(names)} options")
        ranked = [option for option, mark in enumerate(vote) if mark != "-"]
        return Line(tiers_by(ranked, (int(vote[option], 36) for option in ranked)))

    # Past the first vote, every line is one: a damaged line must not pass for a comment.
    start = next((i for i, (_, text) in enumerate(lines) if text.startswith("V:")), len(lines))
    votes = [
        (line, (text[2:].split() or [""])[0] if text.startswith("V:") else text)
        for line, text in lines[start:]
        if text.strip("-=")
    ]
    majority = {name: found[0] for name in names[:-1] if (found := _RATIO.search(name)) and found[1] > found[2]}
    implied = {"strength": "support-then-opposition", "default_option": names[-1], "majority": majority}
    return [Poll(Heading(), "debian", names, parse_ballots(votes, parse, context), implied=implied)]
