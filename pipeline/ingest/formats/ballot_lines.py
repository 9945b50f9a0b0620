"""What the formats with a ballot to a line share."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from ...core.contest import Ballots
from ...core.numeric import exact
from ...core.numeric.arrays import offsets
from ...core.text import quoted
from ..context import BadValueError, Context
from ..values.numbers import amount


class Line(NamedTuple):
    """A ballot: the entrants at each rank, best first."""

    tiers: list[list[int]]
    times: int = 1
    weight: float = 1.0


def quantity(text: str, what: str, *, whole: bool) -> float:
    """Read a ballot's count or weight."""
    try:
        value = amount(text)
        if whole and value != int(value):
            raise BadValueError("is not a whole number")
    except BadValueError as error:
        raise BadValueError(f"the {what} {quoted(text.strip())} {error}") from None
    return value


def counted_line(tiers: list[list[int]], text: str) -> Line:
    """Make a ballot whose one number is a count if it is whole, and otherwise a weight."""
    value = quantity(text, "count", whole=False)
    return Line(tiers, int(value)) if value == int(value) else Line(tiers, 1, value)


def parse_ballots(lines: Iterable[tuple[int, str]], parse: Callable[[str], Line], context: Context) -> Ballots:
    """Parse each distinct line once. `parse` raises BadValueError for a bad row."""
    distinct: dict[str, list[int]] = {}
    for number, text in lines:
        distinct.setdefault(text, [number, 0])[1] += 1
    ballots = []
    for text, (number, repeats) in distinct.items():
        try:
            line = parse(text)
            if line.times * repeats >= exact.ROOM:
                raise BadValueError("the counts add up to more than 2⁶²")
            ballots.append(line._replace(times=line.times * repeats))
        except BadValueError as error:
            context.bad_row(str(error), number, repeats)
    return Ballots(
        np.array([line.times for line in ballots], np.int64),
        np.array([line.weight for line in ballots], np.float64),
        offsets([sum(map(len, line.tiers)) for line in ballots]),
        np.array([entrant for line in ballots for tier in line.tiers for entrant in tier], np.int32),
        np.array([rank for line in ballots for rank, tier in enumerate(line.tiers, 1) for _ in tier], np.int32),
    )


def is_cut_by_comment(code: str, comment: str, delimiters: str) -> bool:
    """Tell whether the `#` between `code` and `comment` seems to belong to a name, as in `C# > Go`."""
    touches_name = bool(code[-1:].strip()) or comment[:1].isdecimal()
    return touches_name and bool(re.search(f"[{delimiters}]", comment))


def tiers_by(entrants: Iterable[int], places: Iterable[float]) -> list[list[int]]:
    """Group entrants by ascending place."""
    tiers: dict[float, list[int]] = {}
    for entrant, place in zip(entrants, places, strict=True):
        tiers.setdefault(place, []).append(entrant)
    return [tiers[place] for place in sorted(tiers)]


def stated_seats(text: str, line: int, context: Context) -> int | None:
    """Read the number of seats that a file states. An invalid one does not refuse the file."""
    if text.isascii() and text.isdecimal() and len(text) < 10:
        return int(text) or None
    context.depends_on_rules = True
    if "seats" not in context.given:
        context.warn("format", f"{quoted(text)} is not a number of seats, so none were filled", line)
    return None
