"""Compare and print the text that users supply."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_PLAIN_PUNCTUATION = str.maketrans("‘’´`“”‐‑–—", "''''\"\"----")
# Control characters, line separators, lone surrogates and the marks that reorder a line's text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def tidy(text: str) -> str:
    """Return a typed name as it is shown: composed, with single spaces and nothing invisible."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """Return a key that is equal for names that differ only in case, spacing or Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_PLAIN_PUNCTUATION).casefold())
    return tidy(text).casefold()


def has_phrase(text: str, phrase: str) -> bool:
    """Tell whether a phrase stands in a text as whole words."""
    return bool(re.search(rf"(?<!\w){re.escape(phrase)}(?!\w)", text))


def plain(text: str) -> str:
    """Return text in lower case without accents."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return text.casefold()


def natural_key(text: str) -> list[str]:
    """Return a key by which `week 9` sorts before `week 10`."""
    return [part.zfill(20) if part.isdecimal() else part for part in re.findall(r"\d+|\D+", text.casefold())]


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing."""
    if text.isprintable():  # none of them is
        return text
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def width(text: str) -> int:
    """Return how many letters wide a text is: East Asian characters count twice, and accents not at all."""
    if text.isascii():
        return len(text)
    letters = (letter for letter in text if not unicodedata.combining(letter))
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in letters)


def shortened(text: str, most: int) -> str:
    """Cut the middle out of a text that is wider than `most`. Long names tend to differ at their ends."""
    keep = min(most, len(text))
    short = text
    while width(short) > most:
        keep -= 1
        short = f"{text[: keep - keep // 3].rstrip()}…{text[len(text) - keep // 3 :].lstrip()}"
    return short


def quoted(text: str) -> str:
    """Quote a user's text for a message, cut short if it is long."""
    return f"'{printable(text if len(text) <= 80 else text[:77] + '...')}'"


def listed(items: Sequence[str], most: int = 8) -> str:
    """Join items as `a, b and c`, with a count in place of those past `most`."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else list(items)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted_list(items: Iterable[str], most: int = 8) -> str:
    """Quote and join users' texts for a message."""
    return listed([quoted(item) for item in items], most)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Return `1 game` or `1,200 games`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def figure(value: float) -> str:
    """Return a number without a needless `.0`, and with at most six significant decimals."""
    if abs(value) < 1e18 and value == int(value):
        return str(int(value))
    return f"{value:.6g}" if abs(value) < 1e5 else f"{value:.2f}"


def suggestion(wrong: str, choices: Iterable[str], likeness: float = 0.5) -> str:
    """Return ` Did you mean 'x'?` for the nearest choice, or nothing if none is near."""
    by_key = {fold(choice): choice for choice in choices}
    near = difflib.get_close_matches(fold(wrong), by_key, n=1, cutoff=likeness)
    return f" Did you mean {quoted(by_key[near[0]])}?" if near else ""
