"""BLT, and David Hill's .HIL: numbered ballots that end in 0, a lone 0, then the names and the title."""

import functools
import re

from ...core.text import counted, quoted, quoted_list
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, counted_line, parse_ballots, stated_seats
from .blt_dialects import BltOption, ballot_words, crowded_lines, split_options, without_block_comments, without_ids
from .council_files import facts_in_name, parties_in_names
from .decoding import text_lines

_FIRST_LINE = re.compile(r"(?P<candidates>[0-9]{1,9})\s+(?P<seats>[0-9]+)(?:\s+(?P<options>[-\[].*))?")
_SKIPPED = ("-", "0")
_COMMENTED_NAMES = re.compile(r'((?:[\s,]*"[^"]*")++)\s+#.*')
_ROW_OF_NAMES = re.compile(r'"[^"]*"(\s+"[^"]*"){2,}')
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_PREFLIB_LABEL = re.compile(r"# *ALTERNATIVE NAME \d+: *")


def _code(text: str) -> str:
    """Return a line of the numeric part without its comment, or the commas of a spreadsheet."""
    if "#" in text:
        after_id = text.find(")") + 1 if text.startswith("(") else 0
        text = text[:after_id] + text[after_id:].partition("#")[0]
    return text.replace(",", " ").strip()


def _name(text: str) -> str:
    """Unquote a name. A second quoted part, the party, goes into brackets."""
    text = _PREFLIB_LABEL.sub("", text).rstrip(", ")
    text = found[1] if (found := re.fullmatch(r'(".*")\s*#[^"]*', text)) else text
    text = found[1].replace('""', '"') if (found := _QUOTED.fullmatch(text)) else text
    first, *rest = [part.strip() for part in text.split('"') if part.strip(" ,")] or [""]
    if not text.endswith('"') or len(rest) > 1:
        return text.strip()
    return f"{first} ({rest[0]})" if rest else first


def _names(lines: list[tuple[int, str]], m: int, end: int, context: Context) -> tuple[list[str], str | None]:
    texts = [text for _, text in lines if not text.startswith("#") or _PREFLIB_LABEL.match(text)]
    texts = [found[1] if (found := _COMMENTED_NAMES.fullmatch(text)) else text for text in texts]
    tokens = [token.strip() for text in texts for token in re.findall(r'"([^"]*)"', text)]
    one_to_a_line = len(texts) > m or (len(texts) == m and len(tokens) != m + 1)
    # A name and its party make two quoted parts, so three on the first line are three names.
    if texts and _ROW_OF_NAMES.fullmatch(texts[0]) and len(tokens) <= m + 3:  # with title, source and comment
        one_to_a_line = False
    names = [_name(text) for text in texts] if one_to_a_line else tokens
    if len(names) < m:
        raise context.error(
            f"the first line promises {m} candidates, but {max(len(names), len(texts))} names follow the ballots", end
        )
    return distinct_names(names[:m], range(1, m + 1)), names[m] if len(names) > m else None


def _candidate(token: str, number_of: dict[str, int], m: int) -> int:
    number = number_of.get(token, number_of.get(token.lstrip("0")))
    if number is None:
        raise BadValueError(f"{quoted(token)} is not one of the candidates 1 to {m}")
    return number


def _numbers(options: list[BltOption], m: int, context: Context) -> dict[str, int]:
    """Return each candidate's index under its number and its nickname."""
    number_of = {str(i + 1): i for i in range(m)}
    for line, name, nicknames in options:
        if name != "nick":
            continue
        if len(set(nicknames)) < len(nicknames):
            raise context.error("[nick] gives two candidates the same nickname", line)
        if len(nicknames) != m:
            context.warn("format", f"[nick] lists {counted(len(nicknames), 'nickname')} for {m} candidates", line)
        number_of.update(zip(nicknames, range(m), strict=False))
    return number_of


def _withdrawn(options: list[BltOption], number_of: dict[str, int], names: list[str], context: Context) -> set[int]:
    """Return the candidates who withdrew, and warn of options that might affect the result but are not followed."""
    withdrawn: set[int] = set()
    for line, name, words in options:
        if name in ("nick", "tie", "droop"):
            continue
        if name not in ("withdrawn", "undeclared"):
            context.warn("format", f"the option {quoted(name)} is not known, and was passed over", line)
            continue
        try:
            listed = [_candidate(word, number_of, len(names)) for word in words]
        except BadValueError as error:
            raise context.error(str(error), line) from None
        if name == "withdrawn":
            withdrawn.update(listed)
        elif listed:
            write_ins = quoted_list(names[i] for i in listed)
            context.warn("format", f"the undeclared write-in {write_ins} was counted like any candidate", line)
    return withdrawn


def read(context: Context) -> list[Poll]:
    """Return the one election, without the candidates who withdrew."""
    lines = without_block_comments(text_lines(context), context)
    codes = [(number, _code(text)) for number, text in lines]
    end = next((i for i, (_, code) in enumerate(codes) if code == "0"), len(lines))
    numeric = [line for line in codes[:end] if line[1]]
    first_line, first_text = numeric[0] if numeric else (1, "")
    if not (first := _FIRST_LINE.fullmatch(first_text)):
        raise context.error("a BLT file starts with the numbers of candidates and seats", first_line)
    m = int(first["candidates"])
    context.check_entrants(m, first_line)
    if end == len(lines):
        raise context.error(
            "the line with a lone 0 that ends the ballots is missing. Is the file cut short?", lines[-1][0]
        )
    names, title = _names(lines[end + 1 :], m, lines[end][0], context)
    numeric[:1] = [(first_line, first["options"])] if first["options"] else []
    options, ballot_lines = split_options(numeric, context)
    number_of = _numbers(options, m, context)
    withdrawn = _withdrawn(options, number_of, names, context)
    staying = [i for i in range(m) if i not in withdrawn]
    renumber = {old: new for new, old in enumerate(staying)}
    ballot_lines = without_ids(ballot_lines, number_of, m, context)
    crowded = crowded_lines(ballot_lines, m, context)

    @functools.cache
    def tier(word: str) -> list[int]:
        tied = [_candidate(token, number_of, m) for token in word.split("=")]
        return [renumber[i] for i in tied if i in renumber]

    def parse(text: str) -> Line:
        words = ballot_words(text)
        if len(words) < 2 or words[-1] != "0":
            raise BadValueError(f"the ballot {quoted(text)} does not end in 0")
        if text in crowded:
            raise BadValueError(f"{quoted(text)} seems to hold several ballots, and each needs a line of its own")
        return counted_line([tier(word) for word in words[1:-1] if word not in _SKIPPED], words[0])

    ballots = parse_ballots(ballot_lines, parse, context)
    if withdrawn:
        context.note("left-out", f"{quoted_list(names[i] for i in sorted(withdrawn))} withdrew")
    seats = stated_seats(first["seats"], first_line, context)
    former = tuple(names[i] for i in sorted(withdrawn))
    heading = Heading(title=title, facts=facts_in_name(context.file.plain_name.stem))
    standing = [names[i] for i in staying]
    return [Poll(heading, "blt", standing, ballots, seats=seats, withdrawn=former, parties=parties_in_names(names))]
