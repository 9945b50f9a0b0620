"""The Australian Senate's formal preferences. They look like ranks, so they are recognised in order to be refused."""

from ...context import Context
from ...parsed import Poll
from ...vocabulary.words import key_of
from ..sheet import Sheet

_COLUMNS = {"votecollectionpointid", "batchno", "paperno"}


def recognises(sheet: Sheet) -> bool:
    return any({key_of(cell).replace(" ", "") for cell in row.cells[:8]} >= _COLUMNS for row in sheet.head[:3])


def read_sheet(sheet: Sheet, context: Context) -> list[Poll]:
    raise context.error(
        "these are preferences for the Australian Senate. A rank for a party there stands for all its candidates, "
        "and the table mixes such ranks with those for single candidates. Expand them to candidates first",
        code="no-layout",
    )
