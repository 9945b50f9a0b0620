"""The Condorcet Election Format: `#/Name: value` parameters, then `tags || A > B = C ^2 * 5`."""

import re
from collections.abc import Collection

from ...core.text import fold, quoted, quoted_list
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from .ballot_lines import Line, is_cut_by_comment, parse_ballots, quantity, stated_seats
from .decoding import text_lines

_BLANK = "/EMPTY_RANKING/"
_RESERVED = re.compile(r"[<,/]")  # the other reserved characters part a vote, so no name in one can hold them
_OPERATOR = re.compile(r"[>=*^]")
_READ_PARAMETERS = ("candidates", "implicit ranking", "weight allowed", "number of seats")


def _reserved_in(name: str, character: str) -> str:
    return f"the name {quoted(name)} holds {quoted(character)}, which the format reserves"


def _switch(parameters: dict[str, tuple[int, str]], name: str, default: bool, context: Context) -> bool:
    line, value = parameters.get(name, (0, str(default)))
    if fold(value) not in ("true", "false"):
        raise context.error(f"{name} must be true or false, not {quoted(value)}", line)
    return fold(value) == "true"


def _parameters_and_votes(context: Context) -> tuple[dict[str, tuple[int, str]], list[tuple[int, str]]]:
    """Return each parameter's line and value, and the votes without their tags and comments."""
    parameters: dict[str, tuple[int, str]] = {}
    votes, cut_lines = [], []
    for line, text in text_lines(context):
        if text.startswith("#/"):
            code, _, comment = text[2:].partition("#")
            name, _, value = (part.strip() for part in code.partition(":"))
            key = fold(name)
            if key == "candidates" and is_cut_by_comment(code, comment, ";"):
                raise context.error("a candidate's name holds '#', which the format reserves for comments", line)
            if key in _READ_PARAMETERS and key in parameters and fold(parameters[key][1]) != fold(value):
                context.warn("format", f"#/{name} is given twice, and this later value holds for all votes", line)
            parameters[key] = line, value
            continue
        code, _, comment = text.partition("#")
        if vote := code.rpartition("||")[2].strip():
            votes.append((line, vote))
        if comment and code and is_cut_by_comment(code, comment, ">=*"):
            cut_lines.append(line)
    if cut_lines:
        context.warn("format", "a name cannot hold '#', so the rest of the vote was read as a comment", cut_lines[0])
    return parameters, votes


def _check_declared(declared: list[str], strangers: Collection[str], line: int, context: Context) -> None:
    """Refuse a declared name that no vote can hold, or that is really a list. `Lee, Ann` only gets a warning."""
    for name in declared:
        if found := _OPERATOR.search(name):
            raise context.error(_reserved_in(name, found[0]), line)
        if found := _RESERVED.search(name):
            if any(part.strip() in strangers for part in _RESERVED.split(name)):
                raise context.error(f"{_reserved_in(name, found[0])}. Part the candidates with semicolons", line)
            context.warn("format", f"{_reserved_in(name, found[0])}. It was read as one name", line)


def read(context: Context) -> list[Poll]:
    """Return the one election."""
    parameters, votes = _parameters_and_votes(context)
    declared_on, declaration = parameters.get("candidates", (0, ""))
    declared = [name.strip() for name in declaration.split(";") if name.strip()]
    number = {name: i for i, name in enumerate(dict.fromkeys(declared))}
    weighted = _switch(parameters, "weight allowed", False, context)
    strangers: dict[str, None] = {}

    def parse(text: str) -> Line:
        ranking, *rest = re.split(r"([*^])", text)
        factors = dict(zip(rest[::2], rest[1::2], strict=True))
        tiers = [[name.strip() for name in tier.split("=")] for tier in ranking.split(">")]
        tiers = [] if ranking.strip() == _BLANK else tiers
        unknown = [name for tier in tiers for name in tier if name not in number]
        if 2 * len(factors) < len(rest) or any(not name or ";" in name for name in unknown):
            raise BadValueError(f"{quoted(text)} is not a vote like `A > B = C * 5`")
        times, weight = (
            quantity(factors.get("*", "1"), "count", whole=True),
            quantity(factors.get("^", "1"), "weight", whole=False),
        )
        if weight != 1 and not weighted:
            context.warn("format", "weights were ignored, because the file does not say `#/Weight Allowed: true`")
        for name in unknown:
            if name == _BLANK:
                raise BadValueError(f"{_BLANK} stands for a whole vote, and cannot be one of its ranks")
            if found := _RESERVED.search(name):
                if "<" in name or any(part.strip() in number for part in _RESERVED.split(name)):
                    raise BadValueError(_reserved_in(name, found[0]))
                context.warn("format", f"{_reserved_in(name, found[0])}. It was read as one name")
        for name in unknown:
            if declared:
                strangers[name] = None
            else:
                number.setdefault(name, len(number))
        return Line(
            [[number[name] for name in tier if name in number] for tier in tiers], int(times), weight if weighted else 1
        )

    ballots = parse_ballots(votes, parse, context)
    _check_declared(declared, strangers, declared_on, context)
    if strangers:
        context.warn(
            "left-out", f"votes for {quoted_list(strangers)} were passed over, because #/Candidates does not list them"
        )
    implied = {"unranked": "last" if _switch(parameters, "implicit ranking", True, context) else "ignore"}
    line, method = parameters.get("voting method", parameters.get("voting methods", (0, "")))
    if re.fullmatch(r"schulze[ _-]?stv", fold(method)):
        context.depends_on_rules = True
        if "seat_method" not in context.given:
            message = "it names Schulze STV, but its seats were filled from the top. Set --seat-method stv, or top"
            context.warn("seats", message, line)
    line, stated = parameters.get("number of seats", (0, "0"))
    return [
        Poll(Heading(), "cvotes", list(number), ballots, implied=implied, seats=stated_seats(stated, line, context))
    ]
