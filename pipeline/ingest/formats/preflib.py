"""PrefLib's .soc, .soi, .toc, .toi and .cat, in the current form and the one used until 2022."""

import re
from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.contest import Ballots
from ...core.numeric.arrays import Array
from ...core.numeric.jit import kernel
from ...core.text import quoted
from ..context import Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .decoding import count_lines, whole_text

_FIRST_BALLOT = re.compile(rb"\n[ \t]*[^#\s]")
_NAME = re.compile(r"# *ALTERNATIVE NAME (\d{1,9}) *:(.*)", re.IGNORECASE | re.ASCII)
_FIELD = re.compile(r"# *(TITLE|DATA TYPE|NUMBER ALTERNATIVES|NUMBER VOTERS) *:(.*)", re.IGNORECASE)
_FACT = re.compile(r"(?m)^# *([A-Z][A-Z ]*):(.*)")  # no name of an alternative, which has a number
_CATEGORY = re.compile(r"# *CATEGORY NAME \d+ *:(.*)", re.IGNORECASE)
_LEGACY_NAME = re.compile(r"\s*(\d{1,9})\s*,(.*)", re.ASCII)
_LEGACY_TOTALS = re.compile(r"\s*(\d{1,18})\s*,\s*(\d{1,18})\s*,\s*\d+\s*", re.ASCII)
_NEWLINE, _HASH, _COMMA, _COLON, _OPEN, _CLOSE, _SPACE, _TAB, _ZERO = b"\n#,:{} \t0"
_LIMIT = limits.NUMBER


class _Preamble(NamedTuple):
    title: str | None
    ids: list[int]
    names: list[str]
    voters: int | None
    size: int  # in bytes
    after_count: int  # the character that follows a ballot's count
    categories: tuple[str, ...] = ()
    facts: tuple[tuple[str, str], ...] = ()


@kernel
def _scan(data: Array, after_count: int, lines: int, most: int) -> tuple[Array, Array, Array, Array]:
    """Parse each line as a ballot. A faulty line gets count -1 and no marks, and an empty one count 0."""
    count, start = np.empty(lines, np.int64), np.empty(lines + 1, np.int64)
    ids, rank = np.empty(most, np.int32), np.empty(most, np.int32)
    start[0] = at = marks = 0
    for line in range(lines):
        number, times, level = -1, -1, 0
        tied = faulty = comment = spaced = closed = False
        while True:
            byte = int(data[at])
            at += 1
            if _ZERO <= byte <= _ZERO + 9 and not comment:
                faulty |= spaced or closed or number > _LIMIT
                number = max(number, 0) * 10 + (byte - _ZERO) if not faulty else 0
            elif byte == _SPACE or byte == _TAB:  # noqa: SIM109
                spaced = number >= 0
            elif not comment:
                if number >= 0 and times < 0:
                    faulty |= byte != after_count and not (byte == _NEWLINE and after_count == _COMMA)
                    times = number
                elif times < 0:
                    faulty |= byte != _NEWLINE and byte != _HASH
                else:
                    if number >= 0:
                        level += not tied
                        ids[marks], rank[marks] = min(number, 2**31 - 1), level
                        marks += 1
                    if byte == _OPEN:
                        faulty |= tied or closed or number >= 0
                        tied, level = True, level + 1
                    elif byte == _CLOSE:
                        faulty |= not tied
                        tied = False
                    else:
                        faulty |= byte != _COMMA and byte != _NEWLINE and byte != _HASH
                number, spaced, closed, comment = -1, False, byte == _CLOSE, byte == _HASH
            if byte == _NEWLINE:
                break
        if faulty or tied or times > _LIMIT:
            times, marks = -2, start[line]
        count[line], start[line + 1] = -1 if times == -2 else max(times, 0), marks
    return count, start, ids[:marks], rank[:marks]


def _current(data: bytes, context: Context) -> _Preamble:
    found = _FIRST_BALLOT.search(data)
    size = found.start() + 1 if found else len(data)
    text = data[:size].decode()
    fields = {name.upper(): value.strip() for name, value in _FIELD.findall(text)}
    if fields.get("DATA TYPE", "soc").lower() not in ("soc", "soi", "toc", "toi", "cat", ""):
        raise context.error(f"PrefLib's type {quoted(fields['DATA TYPE'])} does not hold rankings")
    declared, voters = (
        int(value) if (value := fields.get(name, "")).isdecimal() and len(value) < 19 else None
        for name in ("NUMBER ALTERNATIVES", "NUMBER VOTERS")
    )
    context.check_entrants(declared or 0)
    named = _NAME.findall(text) or [(str(number + 1), "") for number in range(declared or 0)]
    if not named or declared not in (None, len(named)):
        raise context.error(f"its header names {len(named)} alternatives, and NUMBER ALTERNATIVES is {declared}", 1)
    ids, names = [int(number) for number, _ in named], [name.strip() for _, name in named]
    categories = tuple(name.strip() for name in _CATEGORY.findall(text))
    return _Preamble(fields.get("TITLE"), ids, names, voters, size, _COLON, categories, tuple(_FACT.findall(text)))


def _legacy(data: bytes, context: Context) -> _Preamble:
    lines = ((found.end(), found[0].decode()) for found in re.finditer(rb"[^\n]*\S[^\n]*\n", data))

    def expect(pattern: str | re.Pattern[str], what: str) -> tuple[int, re.Match[str]]:
        end, text = next(lines, (len(data), ""))
        if not (found := re.fullmatch(pattern, text.rstrip())):
            raise context.error(f"expected {what}, but found {quoted(text.strip())}", count_lines(data[:end]))
        return end, found

    declared = int(expect(r"\s*([0-9]{1,9})", "a # header or the number of alternatives")[1][1])
    context.check_entrants(declared, 1)
    named = [expect(_LEGACY_NAME, "an alternative, like 1,Name")[1] for _ in range(declared)]
    size, totals = expect(_LEGACY_TOTALS, "the numbers of voters, votes and distinct ballots")
    return _Preamble(None, [int(n[1]) for n in named], [n[2].strip() for n in named], int(totals[2]), size, _COMMA)


def read(context: Context) -> list[Poll]:
    """Return the one election."""
    data = whole_text(context)
    head = (_current if re.match(rb"\s*#", data) else _legacy)(data, context)
    context.check_entrants(len(head.ids))
    if len(set(head.ids)) < len(head.ids) or not head.ids:
        raise context.error("each alternative needs a number of its own", 1)
    body = data[head.size :]
    count, start, ids, rank = _scan(np.frombuffer(body, np.uint8), head.after_count, count_lines(body), len(body) // 2)
    order = np.argsort(head.ids)
    known = np.array(head.ids, np.int32)[order]
    index = ids - known[0] if known[-1] - known[0] == len(known) - 1 else np.searchsorted(known, ids)
    index = index.clip(0, len(known) - 1)
    unknown = np.flatnonzero(known[index] != ids)
    if len(unknown) or count.min(initial=0) < 0:
        texts, first_line = body.split(b"\n"), count_lines(data[: head.size]) + 1
        faults = {
            line: f"{quoted(texts[line].decode())} is not a count and a ranking" for line in np.flatnonzero(count < 0)
        }
        for mark, line in zip(unknown, np.searchsorted(start, unknown, "right") - 1, strict=True):
            faults[line] = f"alternative {ids[mark]} is not declared in the header"
        for line in sorted(faults):
            context.bad_row(faults[line], first_line + int(line))
            count[line] = 0
    if head.voters not in (None, total := int(count.sum())):
        context.warn(
            "format", f"its header counts {head.voters:,} voters, but its ballots add up to {total:,}. Is it cut short?"
        )
    names = distinct_names([head.names[i] for i in order], known)
    reading = f"PrefLib's categories, {' > '.join(head.categories[:8])}" if head.categories else ""
    ballots = Ballots(count, np.ones(len(count)), start, index, rank)
    return [Poll(Heading(title=head.title, facts=head.facts), "preflib", names, ballots, reading=reading)]
