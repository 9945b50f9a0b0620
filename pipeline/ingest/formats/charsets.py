"""Judge the charset that a server declared. Many declare a default, whatever the file holds."""

import codecs
import re
import string

WIDE = ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")

# As in browsers, a label stands for the larger code page that is sent under it.
_MEANT = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "iso8859-11": "cp874",
    "tis-620": "cp874",
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "euc_kr": "cp949",
    "big5": "cp950",
    "utf-16": "utf-16-le",
}
_ASCII = string.printable.replace("\\", "\\u0041")  # the escape exposes codecs such as unicode_escape
_CONTROL = re.compile("[\x80-\x9f]")
_NON_LATIN = "[\u0370-\u1dff\u3040-\ud7ff\uff66-\uff9f]+"
_NON_LATIN_RUN = re.compile(_NON_LATIN)
_RUN_IN_LATIN_WORD = re.compile(f"(?<=[a-z]){_NON_LATIN}|{_NON_LATIN}(?=[a-z])")


def codec_of(charset: str | None) -> str | None:
    """Return Python's name for a charset, or None if it is unknown."""
    try:
        name = codecs.lookup(charset or "").name
    except (LookupError, ValueError):
        return None
    return _MEANT.get(name, name)


def is_plausible(codec: str, data: bytes) -> bool:
    """Tell whether a codec keeps ASCII as it is, and makes text of the data."""
    try:
        if _ASCII.encode().decode(codec) != _ASCII:
            return False
        text = data.decode(codec)
    except (LookupError, ValueError):
        return False
    if _CONTROL.search(text):
        return False
    # Western accents, read in another script, give words like `Mьller`.
    sample = text[:200_000]
    return 2 * len(_RUN_IN_LATIN_WORD.findall(sample)) <= len(_NON_LATIN_RUN.findall(sample))
