"""Read the files that `groups` and `aliases` name: tables of two columns, in any tabular format."""

from ..core.text import fold, quoted, tidy
from .context import Context
from .formats import read_file
from .formats.name_tables import aliases_in, sheet_of_pairs
from .formats.sheet import Row, Sheet, filled
from .vocabulary.language import names_in_any_language, vocabulary
from .vocabulary.words import key_of

_GROUP_WORDS = {"group", "employer", "company", "party", "region", "affiliation", "organisation", "organization"}


def _header(sheet: Sheet) -> Row | None:
    """Return the row that names the columns, if there is one. A title may stand above it."""
    if sheet.named:
        return sheet.head[0]
    first = next((row for row in sheet.head if filled(row) > 1), None)
    keys = [key_of(cell) for cell in first.cells if cell] if first else [""]
    names = names_in_any_language("candidate")
    # In `Oak,Company` or `Oak,Team` the second cell is a group. If it is a header after all, the name is refused later.
    is_header = keys[0] in names | _GROUP_WORDS or (not names.isdisjoint(keys) and not _GROUP_WORDS.isdisjoint(keys))
    return first if is_header else None


def _columns(sheet: Sheet, header: Row | None, context: Context) -> tuple[int, int]:
    """Return the column of names, and that of their groups."""
    rows = [row for row in sheet.head if header is None or row.line >= header.line]
    used = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    keys = {column: key_of(header.cell(column)) if header else "" for column in used}
    names = [column for column in used if keys[column] in names_in_any_language("candidate")]
    groups = [column for column in used if keys[column] in _GROUP_WORDS]
    if len(names) == len(groups) == 1:
        return names[0], groups[0]
    if len(used) != 2:
        raise context.error(
            f"it needs two columns, the names and their groups, but has {len(used):,}", rows[0].line or None
        )
    return (used[1], used[0]) if groups == used[:1] else (used[0], used[1])


def read_aliases(context: Context) -> dict[str, str]:
    """Return what each name or id becomes, or raise InputError."""
    return aliases_in(read_file(context), context)


def read_groups(context: Context) -> dict[str, str]:
    """Return each name's group, or raise InputError. A name without a group is left out."""
    sheet = sheet_of_pairs(read_file(context), "names and groups", context)
    header = _header(sheet)
    columns = _columns(sheet, header, context)
    start = 1 if header is None else header.line + 1
    groups: dict[str, str] = {}
    known: dict[str, str] = {}
    for chunk in sheet.body(start, max(columns) + 1, []):
        for line, *cells in chunk.select("line", *map(str, columns)).iter_rows():
            name, group = (tidy(cell or "") for cell in cells)
            if vocabulary().is_cell(group, "missing") or name.startswith("# "):
                continue
            if not name:
                raise context.error(f"the group {quoted(group)} has no name beside it", line)
            if fold(known.setdefault(fold(name), group)) != fold(group):
                raise context.error(f"{quoted(name)} is in {quoted(known[fold(name)])} already", line)
            groups[name] = group
    if not groups:
        raise context.error("it puts nobody in a group")
    return groups
