"""Report the lines above the header, which are a warning if they may be ballots or games."""

from ....core.text import counted
from ...doubts import as_flags
from ...formats.sheet import Row, Sheet, filled
from ...vocabulary.words import cell_key
from ..reading import Reading
from ..table import Table


def check_lines_above(sheet: Sheet, table: Table, reading: Reading) -> None:
    """Warn if several lines above the header are as wide as it is, or if one names several entrants."""
    context = table.context
    above = [row for row in sheet.head if row.line < table.line]
    if not above:
        return
    names = {name for column in reading.name_columns() for name in table[column].names}

    def names_entrants(row: Row) -> bool:
        return len(names.intersection(map(cell_key, row.cells))) > 1

    n_wide = sum(filled(row) >= sum(map(bool, table.names)) for row in above)
    message = f"{counted(len(above), 'line')} above the header passed over"
    if (n_wide > 1 or any(map(names_entrants, above))) and not context.options.header:
        advice = as_flags({"header": str(table.line)})
        context.warn("left-out", f"{message}. To confirm, add {advice}", above[0].line)
    else:
        context.note("left-out", message, above[0].line)
