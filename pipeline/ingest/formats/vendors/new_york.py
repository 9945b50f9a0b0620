"""New York City's workbooks: a column for each race and rank, with ids in the cells, and a workbook of names."""

import itertools
import re
from collections import defaultdict

import polars as pl

from ....core.text import quoted
from ...context import Context
from ...parsed import Poll
from .. import workbook
from ..name_tables import aliases_in
from ..sheet import Sheet
from .ovals import body_under
from .races import OVERVOTE, WRITE_IN, CastMark, CastRace, each_piece, polls_of
from .record_split import RecordSplit

_COLUMN = re.compile(r"(?P<office>.+) Choice (?P<rank>[1-9]\d{0,2}) of \d+ ?(?P<place>.*?)(?: \(\d+\))?")
_NAMES_FILE = "candidacyid_to_name"


def _marks(ranks: list[int], cells: list[str], race: CastRace, names: dict[str, str]) -> list[CastMark]:
    """Return a ballot's marks, and give the race their names. Raises KeyError for a stranger."""
    marks: list[CastMark] = []
    for rank, cell in zip(ranks, cells, strict=True):
        if cell.lower() == "overvote":
            marks.append((rank, OVERVOTE))
        elif cell and cell.lower() != "undervote":
            race.names[cell] = WRITE_IN if cell.lower() == WRITE_IN.lower() else names[cell]
            marks.append((rank, cell))
    return marks


def _add_sheet(sheet: Sheet, races: dict[str, CastRace], names: dict[str, str], context: Context) -> RecordSplit | None:
    columns: dict[str, dict[int, str]] = defaultdict(dict)
    header = next((row for row in sheet.head if any(map(_COLUMN.fullmatch, row.cells))), sheet.head[0])
    for column, cell in enumerate(header.cells):
        if found := _COLUMN.fullmatch(cell):
            name = f"{found['office']} {found['place']}".strip()
            if columns[name].setdefault(int(found["rank"]), str(column)) != str(column):
                raise context.error(f"{quoted(name)} has two columns for choice {found['rank']}", header.line)
    if not columns:
        context.warn("passed-over", "it has no columns like `Mayor Choice 1 of 5`, so it was passed over")
        return None
    split = RecordSplit(context, header=header)
    for group, chunk in itertools.chain.from_iterable(map(split.parts, body_under([header], sheet, context))):
        for name, by_rank in columns.items():
            race = races.setdefault(name, CastRace(name, is_ranked=True))
            cells = chunk.select("line", pl.col(by_rank.values()).fill_null("").str.strip_chars())
            kinds = cells.group_by(by_rank.values(), maintain_order=True).agg(pl.len(), pl.col("line").first())
            for *ballot, times, line in kinds.iter_rows():
                try:
                    if any(ballot):  # otherwise the race was not on this ballot
                        race.add(_marks(list(by_rank), ballot, race, names), times, group)
                except KeyError as error:
                    context.bad_row(f"{quoted(error.args[0])} is not in the workbook of names", line, times)
    return split


def read(context: Context) -> list[Poll]:
    """Return the races of all the workbooks together."""
    keys = [piece for piece in context.file.pieces if _NAMES_FILE in piece.name.lower()]
    records = [piece for piece in context.file.pieces if piece not in keys]
    if not keys:
        raise context.error(
            "the workbook of names, CandidacyID_To_Name.xlsx, is missing. "
            "If it has another name, add `--combine NAME --aliases FILE`"
        )
    if len(keys) > 1 or not records:
        raise context.error("one workbook of names needs the workbooks of its ballots beside it, and no other")
    key = context.about(keys[0])
    names = aliases_in(workbook.read(key), key)
    races: dict[str, CastRace] = {}
    sheets = ((sheet, piece) for piece in each_piece(context, records) for sheet in workbook.read(piece) if sheet.head)
    splits = [split for sheet, piece in sheets if (split := _add_sheet(sheet, races, names, piece))]
    if any(split.fields != splits[0].fields for split in splits):
        raise context.error("only some of its workbooks have the columns that --by names", code="bad-option")
    split = splits[0] if splits else RecordSplit(context)
    return polls_of(races.values(), "new-york", "New York City's workbooks", split, context)
