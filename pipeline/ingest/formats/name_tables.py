"""Tables that give a name or an id its group, or another name."""

import re
from collections.abc import Sequence

from ...core.text import quoted, tidy
from ..context import Context
from ..vocabulary.words import key_of
from .sheet import Sheet, all_rows, filled

_OLD_WORDS = re.compile(r"(\b|candidacy|candidate)(id|code|number|from|old|alias)\b")
_NEW_WORDS = re.compile(r"name\b|^(to|new|candidate|team)$")


def sheet_of_pairs(content: Sequence[object], what: str, context: Context) -> Sheet:
    """Choose the sheet that looks most like two columns."""
    sheets = [sheet for sheet in content if isinstance(sheet, Sheet) and sheet.head]
    if not sheets:
        raise context.error(f"it holds no table of {what}")
    return max(sheets, key=lambda sheet: (not sheet.is_hidden, sum(filled(row) == 2 for row in sheet.head)))


def _alias_columns(sheet: Sheet, context: Context) -> tuple[int, int, int]:
    """Return the first line of pairs, the column of old names, and that of new ones. Ids are the old names."""
    first = next((row for row in sheet.head if filled(row) > 1), sheet.head[0])
    used = sorted(
        {column for row in sheet.head if row.line >= first.line for column, cell in enumerate(row.cells) if cell}
    )
    ids = [column for column in used if _OLD_WORDS.search(key_of(first.cell(column)))]
    names = [column for column in used if column not in ids and _NEW_WORDS.search(key_of(first.cell(column)))]
    if len(ids) == len(names) == 1:
        return first.line + 1, ids[0], names[0]
    if len(used) != 2:
        message = f"it needs two columns, the names or ids and what they become, but has {len(used):,}"
        raise context.error(message, first.line or None)
    return first.line + sheet.named, used[0], used[1]  # any other header renames nobody


def aliases_in(content: Sequence[object], context: Context) -> dict[str, str]:
    """Return what each name or id becomes, or raise InputError."""
    sheet = sheet_of_pairs(content, "aliases", context)
    start, old, new = _alias_columns(sheet, context)
    aliases: dict[str, str] = {}
    for row in all_rows(sheet, start, max(old, new) + 1):
        name, target = tidy(row.cell(old)), tidy(row.cell(new))
        if target and not name:
            raise context.error(f"{quoted(target)} has no name or id beside it", row.line)
        if target and aliases.setdefault(name, target) != target:
            raise context.error(f"{quoted(name)} is {quoted(aliases[name])} already", row.line)
    if not aliases:
        raise context.error("it renames nobody")
    return aliases
