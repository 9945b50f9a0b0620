"""Tell a file's format and read it. A format is one module here, and one line in `registry.py`."""

import importlib
import re
from types import ModuleType

from ...core.registry import FORMAT_OF, FORMATS
from ...core.text import listed
from ...sources.files import is_web_page
from ..context import Context
from ..parsed import Poll
from .decoding import opening_text
from .sheet import Sheet, frame_sheet

_MAGIC = {b"PAR1": "parquet", b"PK\x03\x04": "xlsx", b"\xd0\xcf\x11\xe0": "xls"}
_TABLE_OPTIONS = ("where", "by", "columns", "layout", "ratings", "markers", "select", "separator")


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{FORMATS[name].module}")


def _format_of(context: Context) -> str:
    start = context.file.start(2**13)
    if not start:
        raise context.error("it is empty")
    if context.options.input_format:
        return context.options.input_format
    if by_content := _MAGIC.get(start[:4]):
        return "ods" if b"opendocument" in start[:100] else by_content
    if is_web_page(start):
        raise context.error("it is a web page, not data. Save the table as CSV, or download the raw file")
    by_name = FORMAT_OF.get(context.file.plain_name.suffix.lower())
    if by_name and by_name != "xls":  # many an .xls export is really text
        return by_name
    if context.options.separator:
        return "csv"
    text = opening_text(start, context)
    signatures = ((name, getattr(_module(name), "SIGNATURE", None)) for name in FORMATS)
    return next((name for name, signature in signatures if signature and re.search(signature, text)), "csv")


def read_file(context: Context) -> list[Poll | Sheet]:
    """Parse a file in whichever format it has: into ballots, or into sheets of cells."""
    if context.file.frame is not None:
        return [frame_sheet(context.file.frame, context)]
    name = _format_of(context)
    context.describe("format", name)
    unused = [f"--{option}" for option in _TABLE_OPTIONS if context.given.get(option)]
    if unused and not FORMATS[name].tabular:
        context.warn("no-effect", f"{listed(unused)} had no effect, because a {name} file is not a table")
    found: list[Poll | Sheet] = _module(name).read(context)
    return found
