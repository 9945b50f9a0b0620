"""Parse numbers. Whether `1,234` has thousands or decimals is decided for a whole column."""

import functools
import re
from collections.abc import Iterable

from ...core import limits
from ..context import BadValueError
from ..vocabulary.words import cell_key

_PLAIN = re.compile(r"-?\d{1,15}(\.\d{1,15})?", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[., '])\d{3}((?P=mark)\d{3})*(?P<rest>[.,]\d+)?", re.ASCII)
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_OTHER_MARK = {".": ",", ",": "."}


def number(cell: str) -> float:
    """Read `1.5`, `1,5`, `1½`, `1 234` or `1,234.5`. A lone mark, as in `1,234`, starts the decimals."""
    if len(cell) > limits.VALUE_LENGTH:
        raise BadValueError("is not a number")
    if _PLAIN.fullmatch(cell):
        return float(cell)
    text = cell_key(cell)
    grouped = _GROUPED.fullmatch(text)
    if grouped and not _TWO_WAYS.fullmatch(text) and not (grouped["rest"] or "").startswith(grouped["mark"]):
        text = text.replace(grouped["mark"], "")
    if text.endswith("½") and (text == "½" or text[:-1].isdecimal()):
        text = text[:-1] + ".5"
    if not _NUMBER.fullmatch(text):
        raise BadValueError("is not a number")
    value = float(text.replace(",", "."))
    if abs(value) > limits.NUMBER or 0 < abs(value) < 1 / limits.NUMBER**2:
        raise BadValueError(f"is out of range: the limit is {limits.NUMBER:,}")
    return value


@functools.lru_cache(8192)
def is_number(cell: str) -> bool:
    try:
        number(cell)
    except BadValueError:
        return False
    return True


def amount(cell: str) -> float:
    """Read a weight or a score: a number from 0."""
    value = number(cell)
    if value < 0:
        raise BadValueError("is negative")
    return abs(value)


def count(cell: str) -> int:
    """Read how often a ballot was cast."""
    value = amount(cell)
    if value != int(value):
        raise BadValueError("is not a whole number (a column named weight can hold fractions)")
    return int(value)


def reads_two_ways(cell: str) -> bool:
    """Tell whether a cell is like `12,500`, whose mark may part thousands or decimals."""
    return bool(_TWO_WAYS.fullmatch(cell))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """Return the decimal mark that a column's other numbers prove, such as `0,5` or `1.234.567`."""
    proved = set()
    for cell in cells:
        marks = [character for character in cell if character in ".,"]
        if marks and is_number(cell) and not reads_two_ways(cell):
            is_repeated = marks.count(marks[-1]) > 1
            proved.add(_OTHER_MARK[marks[-1]] if is_repeated else marks[-1])
    return proved.pop() if len(proved) == 1 else None


def without_thousands(cell: str, decimal: str) -> str:
    """Remove the mark of a cell that reads two ways, unless it is the decimal one."""
    return cell.replace(_OTHER_MARK[decimal], "") if reads_two_ways(cell) else cell
