"""Turn a text file, however it was saved, into UTF-8 with \\n line ends, a block at a time."""

import codecs
import itertools
import re
from collections.abc import Iterator

import numpy as np

from ...core import limits
from ..context import Context
from . import charsets

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORD = re.compile(rb"[\x40-\xff]+")  # letters, and the second bytes of East Asian characters
_RARE_IN_THE_WEST = re.compile(rb"[\x81-\x83\x86-\x89\x8d\x8f\x90]")  # but how most Japanese characters start
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "cp950"]


def count_lines(block: bytes) -> int:
    """Count the line ends in a block."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10))


def _declared_encoding(start: bytes, context: Context) -> str | None:
    """Return the encoding from a byte order mark, the option or the NUL bytes; or None to guess it."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start.startswith(codecs.BOM_UTF8):
        return None
    if context.options.encoding:
        return context.options.encoding
    even, odd = start[0:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > len(start[:400]) // 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    served = charsets.codec_of(context.file.charset)
    if served in charsets.WIDE and b"\0" in start:
        return served
    return None


def _transcoded(blocks: Iterator[bytes], encoding: str, context: Context) -> Iterator[bytes]:
    decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    for block in itertools.chain(blocks, [b""]):
        try:
            decoded = decoder.decode(block, final=not block).encode()
        except UnicodeError as error:
            line += block[: getattr(error, "start", 0)].count(b"\n")
            raise context.error(f"this is not {encoding} text; set the right --encoding", line) from None
        line += count_lines(decoded)
        yield decoded


def _whole_lines(blocks: Iterator[bytes], context: Context, longest: int) -> Iterator[tuple[int, bytes]]:
    rest, line = b"", 1
    for block in itertools.chain(blocks, [None]):
        if block is None:
            ready, rest = rest.rstrip(b"\x1a"), b""  # DOS marks the end of a file
            ready += b"\n" if ready and not ready.endswith(b"\r") else b""
        else:
            # A final \r may be the first half of \r\n, so it waits for the next block.
            end = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, len(block.rstrip(b"\r"))) + 1
            ready, rest = (rest + memoryview(block)[:end], block[end:]) if end else (b"", rest + block)
        if b"\r" in ready:
            ready = ready.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if (nul := ready.find(b"\0")) >= 0 or b"\0" in rest:
            at = line + ready.count(b"\n", 0, nul if nul >= 0 else len(ready))
            raise context.error("it holds a NUL byte, so it is damaged or not a text file", at)
        if ready.find(b"\n") > longest or len(rest) > longest:
            raise context.error(
                f"the line is longer than {limits.size_text(longest)}, the limit", line, code="too-large"
            )
        if ready:
            yield line, ready
            line += count_lines(ready)


def _guess_code_page(block: bytes) -> str:
    """Choose among the Windows code pages. Accents amid Latin letters are taken to be Western."""
    words = [word for word in _WORD.findall(block[:200_000]) if not word.isascii()] or [b""]
    letters = b"".join(words)
    plain, rare = sum(byte < 128 for byte in letters), len(_RARE_IN_THE_WEST.findall(letters))
    if (2 * plain >= len(letters) and 4 * rare <= len(letters) - plain) or max(map(len, words)) < 3:
        return "cp1252"
    import charset_normalizer  # slow to import, and rarely needed

    sample = b" ".join(dict.fromkeys(words))
    best = charset_normalizer.from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best()
    return best.encoding if best else "cp1252"


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Read a byte that its encoding lacks as cp1252 or Latin-1, so that no two names become one."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("beatpath-western", _as_western)


def _choose_code_page(block: bytes, line: int, served: str | None, context: Context) -> str:
    """Return the server's code page for a block that is not UTF-8, if it is credible. Otherwise guess, and warn."""
    rows = block.split(b"\n")
    faulty = [i for i, row in enumerate(rows) if not _is_utf8(row)]
    sample = b"\n".join(rows[i] for i in faulty)
    guess = _guess_code_page(sample)
    if served == "cp1252":  # the default of many servers, so it only confirms a guess
        is_credible = guess == served
    else:
        is_mostly_utf8 = sum(not row.isascii() for row in rows) > 2 * len(faulty)
        is_credible = not is_mostly_utf8
    if served and is_credible and charsets.is_plausible(served, sample):
        context.describe("encoding", f"{served} (as the server says)")
        return served
    context.describe("encoding", f"{guess} (a guess)")
    message = f"this is not UTF-8, so it was read as {guess}; if names look wrong, set --encoding"
    context.warn("encoding", message, line + faulty[0])
    return guess


def repaired(lines: Iterator[tuple[int, bytes]], served: str | None, context: Context) -> Iterator[tuple[int, bytes]]:
    """Pass UTF-8 through, whatever the server says. The first block that is not UTF-8 decides the code page."""
    code_page = None
    for line, block in lines:
        if block.isascii() or (code_page in (None, "cp1252") and _is_utf8(block)):
            yield line, block
            continue
        if code_page is None:
            code_page = _choose_code_page(block, line, served, context)
        elif code_page == served and not charsets.is_plausible(code_page, block):
            message = f"the server says it is {served}, but not all of it is; if names look wrong, set --encoding"
            context.warn("encoding", message)
        # Western bytes almost never form UTF-8 by chance, so a file pasted from both keeps both.
        yield line, block.decode("utf-8" if code_page == "cp1252" else code_page, "beatpath-western").encode()


def utf8_blocks(context: Context) -> Iterator[bytes]:
    """Yield the content in at least one block, without its byte order mark, and transcoded if its encoding is sure."""
    blocks = context.file.blocks()
    start = next(blocks, b"")
    encoding = _declared_encoding(start, context)
    context.trace.facts.setdefault("encoding", encoding or "utf-8")
    blocks = itertools.chain([start.removeprefix(codecs.BOM_UTF8)], blocks)
    return _transcoded(blocks, encoding, context) if encoding else blocks


def text_blocks(context: Context, longest: int | None = None) -> Iterator[tuple[int, bytes]]:
    """Yield the first line's number and a run of whole lines, each ending in \\n, until the end."""
    served = charsets.codec_of(context.file.charset)
    if served and context.file.start(3) == codecs.BOM_UTF8:
        served = None
    return repaired(_whole_lines(utf8_blocks(context), context, longest or limits.LINE_BYTES), served, context)


def whole_text(context: Context, longest: int | None = None) -> bytes:
    """Return all the text as UTF-8."""
    return context.file.whole(block for _, block in text_blocks(context, longest))


def text_lines(context: Context) -> list[tuple[int, str]]:
    """Return the number and the stripped text of each line that is not blank."""
    lines = enumerate(whole_text(context).decode().split("\n"), 1)
    return [(number, stripped) for number, line in lines if (stripped := line.strip())]


def opening_text(start: bytes, context: Context) -> str:
    """Decode a file's first bytes well enough to tell its format."""
    text = start.decode(_declared_encoding(start, context) or "utf-8-sig", "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")
