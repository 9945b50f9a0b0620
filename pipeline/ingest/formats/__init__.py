"""Recognise a file's format and read it. A format is one module here, and one entry in `registry.py`."""

import importlib
import re
from collections.abc import Sequence
from types import ModuleType

from ...core.errors import InputError
from ...core.options import Effect, options_with
from ...core.registry import FIXED_TABLES, FORMAT_OF, FORMATS, format_starting
from ...core.text import listed, quoted_list
from ...sources.files import is_web_page
from ..context import Context
from ..parsed import Parsed, Poll
from .decoding import opening_text
from .sheet import Sheet, frame_sheet
from .signatures import SIGNATURES

_MAGIC = {
    rb"PAR1": "parquet",
    rb"PK\x03\x04": "xlsx",
    rb"\xd0\xcf\x11\xe0": "xls",
    rb"ARROW1|\xff{4}": "arrow",
    rb"SQLite format 3\0": "sqlite",
    rb"(?s).{8}DUCK.{1,4}\0{4}": "duckdb",
}
_SURE_BY_START = ("blt", "gentoo", "pgn", "preflib")  # no table starts as these do, so a bad row is their own


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{name}")


def _formats_by_text(text: str, by_name: str | None, context: Context) -> list[str]:
    """Detect formats from the start of a text. The file's ending breaks a tie, and is the fallback."""
    if context.options.separator:
        return [by_name or "csv"]
    found = re.match if by_name else re.search  # a table may quote a game's record in a cell
    by_content = [name for name, signature in SIGNATURES.items() if found(signature, text)]
    if by_name is None:
        return by_content[:1] or ["csv"]
    return [by_name] if by_name in by_content else [*by_content[:1], by_name]


def _formats_of(context: Context) -> list[str]:
    """List the formats to try, the likeliest first."""
    if context.file.format:
        return [context.file.format]
    start = context.file.start(2**13)
    if not start:
        raise context.error("it is empty")
    if context.options.input_format:
        return [context.options.input_format]
    if by_content := next((name for magic, name in _MAGIC.items() if re.match(magic, start)), None):
        return ["ods" if b"opendocument" in start[:100] else by_content]
    if is_web_page(start):
        raise context.error("it is a web page, not data. Save the table as CSV, or download the raw file")
    text = opening_text(start, context)
    if sure := format_starting(text):
        return [sure]
    suffix = context.file.plain_name.suffix.lower()
    if text.lstrip().startswith("<?xml") or (suffix == ".xml" and text.lstrip().startswith("<")):
        message = "it is XML of another kind. Only the cast vote records of NIST and Hart are read as XML"
        raise context.error(message, code="no-layout")
    by_name = FORMAT_OF.get(suffix)
    return _formats_by_text(text, None if by_name == "xls" else by_name, context)  # many an .xls export is really text


def _warn_of_unused(options: Sequence[str], reason: str, context: Context) -> None:
    if unused := [f"--{option}" for option in options if context.given.get(option)]:
        context.warn("no-effect", f"{listed(unused)} had no effect, because {reason}")


def _unused_by(module: str, options: list[str]) -> list[str]:
    """Cast vote records take `by`, alone among the options for tables."""
    return [option for option in options if option != "by" or not module.startswith("vendors.")]


def _read_fixed_tables(sheets: list[Sheet], context: Context) -> list[Poll] | None:
    """Read the sheets of a fixed form, if there are any, and unless the user has said how to read them."""
    if context.given.keys() & {"columns", "layout", "select", "header"}:
        return None
    for name, path in FIXED_TABLES.items():
        module = _module(path)
        own = {sheet.name: sheet for sheet in reversed(sheets) if not sheet.is_hidden and module.recognises(sheet)}
        if not own:
            continue
        context.describe("layout", name)
        _warn_of_unused(
            _unused_by(path, ["where", "by", "ratings", "markers"]), f"a {name} file has a fixed form", context
        )
        if others := [sheet.name for sheet in sheets if sheet.head and sheet.name not in own]:
            context.warn(
                "passed-over", f"sheet {quoted_list(others)} was passed over; to read one, name it with --sheet"
            )
        if len(own) > 1:
            raise context.error(f"sheets {quoted_list(sorted(own))} each hold an export. Choose one with --sheet")
        polls: list[Poll] = module.read_sheet(*own.values(), context)
        return polls
    return None


def _read_in(name: str, context: Context) -> Sequence[Parsed | Sheet]:
    context.describe("format", name)
    context.trace.has_games = FORMATS[name].has_games
    if not FORMATS[name].tabular:
        _warn_of_unused(
            _unused_by(FORMATS[name].module, options_with(Effect.TABLES_ONLY)), f"a {name} file is not a table", context
        )
    elif FORMATS[name].module != "json_records":
        _warn_of_unused(["records"], "it is not JSON", context)
    found: Sequence[Parsed | Sheet] = _module(FORMATS[name].module).read(context)
    return found


def _read_in_first(names: list[str], context: Context) -> Sequence[Parsed | Sheet]:
    """Read a file in the first of some formats that fits it."""
    problems = dict(context.problems)
    for name in names[:-1]:
        try:
            return _read_in(name, context)
        except InputError as refusal:
            if refusal.code == "bad-row" and name in _SURE_BY_START:
                raise
            context.problems = dict(problems)
    return _read_in(names[-1], context)


def read_file(context: Context) -> Sequence[Parsed | Sheet]:
    """Parse a file in whichever format it has: into ballots or games, or into sheets of cells."""
    found: Sequence[Parsed | Sheet]
    if context.file.frame is not None:
        found = [frame_sheet(context.file.frame, context)]
    else:
        found = _read_in_first(_formats_of(context), context)
    sheets = [item for item in found if isinstance(item, Sheet)]
    polls = _read_fixed_tables(sheets, context) if sheets else None
    return found if polls is None else polls
