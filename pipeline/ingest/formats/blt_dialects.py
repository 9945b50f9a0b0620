"""What programs have added to BLT: comments, options, ballot ids and skipped ranks."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ...core.text import counted, quoted
from ..context import Context

Lines = list[tuple[int, str]]

_OUTSIDE_COMMENT = re.compile(r'"[^"]*"|^\([^)]*\)|#.*|/\*')
_INSIDE_COMMENT = re.compile(r"\*/|(?<!\S)/\*")
_OPTION = re.compile(r"\s*(?:\[(?P<words>[^\[\]]*)\]|-(?P<withdrawn>\d+))")
_INNER_ZERO = re.compile(r"\s0\s")
_ENOUGH_BALLOTS = 10  # among so many, a count would by chance equal a candidate on its own line


class BltOption(NamedTuple):
    line: int
    name: str
    words: list[str]


def without_block_comments(lines: Lines, context: Context) -> Lines:
    """Remove `/* */` comments, which may nest and span lines, but do not start within quotes or a `#` comment."""
    kept = []
    depth = opened_on = 0
    for line, text in lines:
        if not depth and "/*" not in text:
            kept.append((line, text))
            continue
        parts = []
        offset = start = 0
        while found := (_INSIDE_COMMENT if depth else _OUTSIDE_COMMENT).search(text, offset):
            offset = found.end()
            if found[0] == "/*":
                if not depth:
                    parts.append(text[start : found.start()])
                    opened_on = line
                depth += 1
            elif found[0] == "*/":
                depth -= 1
                start = offset
        if not depth:
            parts.append(text[start:])
        if rest := " ".join(parts).strip():
            kept.append((line, rest))
    if depth:
        raise context.error("the comment that starts with /* has no closing */", opened_on)
    return kept


def split_options(lines: Lines, context: Context) -> tuple[list[BltOption], Lines]:
    """Split the lines after the numbers of candidates and seats into options and ballots. `-3` is a withdrawal."""
    options = []
    at = 0
    while at < len(lines) and re.match(r"\[|-\d", lines[at][1]):
        line, text = lines[at]
        pieces = [text]
        is_open = text.rfind("[") > text.rfind("]")
        while is_open:
            at += 1
            if at == len(lines):
                raise context.error("the option that starts with [ has no closing ]", line)
            pieces.append(lines[at][1])
            is_open = lines[at][1].rfind("[") >= lines[at][1].rfind("]")
        text = " ".join(pieces)
        if _OPTION.sub("", text):
            raise context.error(f"{quoted(text)} is neither a withdrawal like -3 nor an option like [tie 1 2]", line)
        for found in _OPTION.finditer(text):
            if found["withdrawn"]:
                options.append(BltOption(line, "withdrawn", [found["withdrawn"]]))
            elif words := found["words"].split():
                options.append(BltOption(line, words[0].lower(), words[1:]))
        at += 1
    return options, lines[at:]


def ballot_words(text: str) -> list[str]:
    """Split a ballot into its count, its ranks and its closing 0."""
    if "=" in text:
        text = re.sub(r"\s*=\s*", "=", text)
    return text.split()


def _counts_follow_ids(ballots: list[str], candidates: Collection[str], m: int) -> tuple[bool, bool]:
    """Tell whether the ballots that had ids start with a count, and whether that is certain."""
    only_count = only_rank = 0
    all_ones = all_complete = True
    is_rank: dict[str, bool] = {}
    for text in ballots:
        if text not in is_rank:
            first, *rest = text.replace("=", " ").split() or ["0"]
            is_rank[text] = first in candidates and first not in rest
            all_ones = all_ones and (first == "1" or not rest)
            all_complete = all_complete and len(rest) == m
        if not re.match(r"(?!0\s)[\d.]+\s+[^\s=]", text):
            only_rank += text != "0"
        elif not is_rank[text]:
            only_count += 1
    if all_ones and not only_rank:
        return True, only_count > 0
    if only_count > max(only_rank, len(ballots) / 10):
        return True, not only_rank and 2 * only_count >= len(ballots)
    return False, not only_count and (only_rank > 0 or all_complete or len(ballots) >= _ENOUGH_BALLOTS)


def without_ids(ballots: Lines, candidates: Collection[str], m: int, context: Context) -> Lines:
    """Return the ballots with a count each and no `(id)`.

    In Droop's files an id stands in place of the count, and in OpenSTV's before it. The whole file decides.
    """
    after_id: dict[int, str] = {}
    first_lines: dict[str, int] = {}
    repeats = []
    for line, text in ballots:
        if text[0] == "(" and ")" in text:
            ballot_id, _, rest = text[1:].partition(")")
            after_id[line] = rest.strip()
            if first_lines.setdefault(ballot_id.strip(), line) != line:
                repeats.append((line, ballot_id))
    if not after_id:
        return ballots
    if repeats:
        line, ballot_id = repeats[0]
        message = f"{counted(len(repeats), 'ballot')} with an earlier ballot's id, such as {quoted(ballot_id)}, counted"
        context.warn("format", message, line)
    has_counts, is_certain = _counts_follow_ids(list(after_id.values()), candidates, m)
    if not is_certain:
        meaning = "the ballot's count" if has_counts else "the first choice"
        context.warn(
            "format",
            f"the number after a ballot's id may be its count or its first choice, and was read as {meaning}. "
            "To settle it, start each ballot with its count and no id",
            min(after_id),
        )
    for line, text in after_id.items():
        if not has_counts or text == "0":
            after_id[line] = f"1 {text}"
    return [(line, after_id.get(line, text)) for line, text in ballots]


def _could_be_several(text: str) -> bool:
    """Tell whether each 0 on a line could end a ballot that has a count and a choice."""
    return all(len(part.split()) > 1 for part in re.split(r"(?<!\S)0(?!\S)", text)[:-1])


def crowded_lines(ballots: Lines, m: int, context: Context) -> set[str]:
    """Return the lines that seem to hold several ballots. On all others, a 0 before the last is a skipped rank.

    Stack Exchange writes skipped ranks so. A line is crowded if it has too many ranks for one ballot, or a repeat.
    """
    first_lines: dict[str, int] = {}
    for line, text in ballots:
        if " 0 " in text or ("\t" in text and _INNER_ZERO.search(text)):
            first_lines.setdefault(text, line)
    crowded = set()
    for text in first_lines:
        words = ballot_words(text)[1:-1]
        marks = [mark for word in words for mark in word.split("=") if mark not in ("0", "-")]
        if _could_be_several(text) and (len(words) > m or len(set(marks)) < len(marks)):
            crowded.add(text)
    skipping = [text for text in first_lines if text not in crowded]
    if not skipping:
        return crowded
    message, line = "a 0 within a line was read as a skipped rank", first_lines[skipping[0]]
    if crowded or all(map(_could_be_several, skipping)):
        context.warn("format", f"{message}. If it ends a ballot, give each ballot a line of its own", line)
    else:
        context.note("format", message, line)
    return crowded
