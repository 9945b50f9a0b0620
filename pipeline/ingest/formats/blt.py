"""BLT, and David Hill's .HIL: numbered ballots that end in 0, a lone 0, then the names and the title."""

import re

from ...core.text import quoted, quoted_list
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, counted_line, parse_ballots
from .decoding import text_lines

SIGNATURE = r"\A\s*(#.*\n\s*)*\d+ +\d+ *(#.*)?\n(\s*[-\[#].*\n)*\s*(\(.*\) *)?\d[\d.]* [-\d =]*\b0 *(#.*)?\n"

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_PREFLIB_LABEL = re.compile(r"# *ALTERNATIVE NAME \d+: *")


def _code(text: str) -> str:
    """Return a line of the numeric part without its comment, or the commas of a spreadsheet."""
    return text.partition("#")[0].replace(",", " ").strip()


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
    tokens = [token.strip() for text in texts for token in re.findall(r'"([^"]*)"', text)]
    one_to_a_line = len(texts) > m or (len(texts) == m and len(tokens) != m + 1)
    names = [_name(text) for text in texts] if one_to_a_line else tokens
    if len(names) < m:
        raise context.error(
            f"the first line promises {m} candidates, but {max(len(names), len(texts))} names follow the ballots", end
        )
    return distinct_names(names[:m], range(1, m + 1)), names[m] if len(names) > m else None


def read(context: Context) -> list[Poll]:
    """Return the one election, without the candidates who withdrew."""
    lines = text_lines(context)
    end = next((i for i, (_, text) in enumerate(lines) if _code(text) == "0"), len(lines))
    numeric = [(number, code) for number, text in lines[:end] if (code := _code(text))]
    if not numeric or not (first := re.fullmatch(r"([0-9]{1,9})\s+[0-9]+", numeric[0][1])):
        raise context.error(
            "a BLT file starts with the numbers of candidates and seats", numeric[0][0] if numeric else 1
        )
    m = int(first[1])
    context.check_entrants(m, numeric[0][0])
    if end == len(lines):
        raise context.error(
            "the line with a lone 0 that ends the ballots is missing. Is the file cut short?", lines[-1][0]
        )
    names, title = _names(lines[end + 1 :], m, lines[end][0], context)
    number_of = {str(i + 1): i for i in range(m)}

    def candidate(token: str) -> int:
        if token.lstrip("0") not in number_of:
            raise BadValueError(f"{quoted(token)} is not one of the candidates 1 to {m}")
        return number_of[token.lstrip("0")]

    withdrawn: set[int] = set()
    at = 1
    while at < len(numeric) and re.fullmatch(r"(-\d+\s*)+|\[.*\]", numeric[at][1]):
        line, text = numeric[at]
        option, *words = text.strip("[]").split() or [""]
        try:
            if option == "nick":
                number_of.update(zip(words, range(m), strict=False))
            elif option == "withdrawn" or text[0] == "-":
                withdrawn.update(map(candidate, words if option == "withdrawn" else re.findall(r"\d+", text)))
        except BadValueError as error:
            raise context.error(str(error), line) from None
        at += 1
    staying = [i for i in range(m) if i not in withdrawn]
    renumber = {old: new for new, old in enumerate(staying)}

    def parse(text: str) -> Line:
        has_id = text.startswith("(")
        words = re.sub(r"\s*=\s*", "=", text.partition(")")[2] if has_id else text).split()
        if has_id and m and len(words) == 1:
            words = ["1", *words]
        if len(words) < 2 or words[-1] != "0":
            raise BadValueError(f"the ballot {quoted(text)} does not end in 0")
        tiers = [[candidate(token) for token in word.split("=")] for word in words[1:-1] if word != "-"]
        return counted_line([[renumber[i] for i in tier if i in renumber] for tier in tiers], words[0])

    ballots = parse_ballots(numeric[at:], parse, context)
    if withdrawn:
        context.note("left-out", f"{quoted_list(names[i] for i in sorted(withdrawn))} withdrew")
    return [Poll(Heading(title=title), "blt", [names[i] for i in staying], ballots)]
