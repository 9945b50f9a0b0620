"""The `by` option for cast vote records: a contest for each precinct or ballot style."""

from collections.abc import Hashable, Iterator, Mapping

import polars as pl

from ....core.text import quoted_list
from ....sources.partitions import partition_values
from ...context import Context
from ...vocabulary.words import key_of
from ..sheet import Row

PRECINCT, STYLE = "precinct", "ballot style"
Group = tuple[Hashable, ...]

# What `by` and the vendors' tables call each.
_NAMES = {
    PRECINCT: ("precinct", "precinctportion", "precinctid", "precinctsplit"),
    STYLE: ("ballotstyle", "ballotstyleid", "ballottype", "style"),
}


class RecordSplit:
    """`fields` are those of `by` that the records have. In a table, any column of the `header` will do too."""

    def __init__(self, context: Context, offered: tuple[str, ...] = (PRECINCT, STYLE), header: Row | None = None):
        keys = list(map(key_of, header.cells)) if header else []
        folders = set(map(key_of, partition_values(context.file.label)))
        self.fields: list[str] = []
        self._columns: list[str] = []
        self.names: dict[str, Mapping[Hashable, str]] = {}  # by field, where the records have only ids
        lacking = []
        for name in (part for item in context.options.by or () for part in item.split(",")):
            field = next((field for field in offered if key_of(name) in _NAMES[field]), None)
            column = next((key for key in (key_of(name), *_NAMES.get(field or "", ())) if key in keys), None)
            if column:
                self._columns.append(str(keys.index(column)))
            if column or (field and header is None):
                self.fields.append(field or name)
            elif key_of(name) not in folders:
                lacking.append(name)
        if lacking:
            context.warn("no-effect", f"--by had no effect for {quoted_list(lacking)}, which these records do not have")

    def group(self, precinct: Hashable = None, style: Hashable = None) -> Group:
        """Return a record's group."""
        return tuple(precinct if field == PRECINCT else style for field in self.fields)

    def parts(self, chunk: pl.DataFrame) -> Iterator[tuple[Group, pl.DataFrame]]:
        """Split some rows of a table by their groups. A cell like `="12"` keeps a spreadsheet from changing it."""
        if not self._columns:
            yield (), chunk
            return
        cells = pl.col(self._columns).fill_null("").str.strip_chars().str.replace('^="(.*)"$', "$1")
        yield from chunk.with_columns(cells).partition_by(self._columns, as_dict=True).items()

    def values(self, group: Group) -> list[tuple[str, str]]:
        """Return each field with a group's value in words."""
        pairs = zip(self.fields, group, strict=True)
        return [
            (field, self.names.get(field, {}).get(value) or str("" if value is None else value))
            for field, value in pairs
        ]
