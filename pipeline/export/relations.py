"""The tables and views that an export takes from a warehouse."""

import functools
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import duckdb
import pyarrow as pa

from beatpath import sql

from ..core.errors import AccessError
from ..core.schema import TABLES, VIEWS, ColumnSpec
from ..core.text import quoted
from ..core.waiting import Watch

_BATCH_ROWS = 2**17


class Relation(NamedTuple):
    name: str
    table: str  # in a database that holds others too
    description: str
    columns: list[ColumnSpec]

    @property
    def has_contests(self) -> bool:
        return any(column.name == "contest_id" for column in self.columns)

    def check_columns(self, present: Sequence[str]) -> list[ColumnSpec]:
        """Return the columns that an earlier export's table lacks. Raises AccessError if it is somebody else's."""
        if list(present[:2]) != [column.name for column in self.columns[:2]]:
            raise AccessError(f"its table {self.table} was not written by beatpath")
        return [column for column in self.columns if column.name not in present]


class Export:
    """Some relations of one version of a warehouse."""

    def __init__(
        self, connection: duckdb.DuckDBPyConnection, names: Sequence[str] | None, prefix: str, watch: Watch
    ) -> None:
        self._connection, self._prefix, self.watch = connection, prefix, watch
        self.relations = [self._relation(name) for name in dict.fromkeys(names or [*TABLES, *VIEWS])]
        ((self.run_id,),) = connection.sql("select max(run_id) from runs").fetchall()
        self._out_of_reach = [source for (source,) in connection.sql(sql.load("export/out_of_reach")).fetchall()]

    def _relation(self, name: str) -> Relation:
        if name in TABLES:
            return Relation(name, self._prefix + name, TABLES[name].description, list(TABLES[name].columns))
        view = self._connection.sql(f"from {name} limit 0")
        types = dict(zip(view.columns, map(str, view.types), strict=True))
        columns = [ColumnSpec(column, types[column], text) for column, text in VIEWS[name].items()]
        return Relation(name, self._prefix + name, sql.description(f"views/{name}"), columns)

    def rows(self, relation: Relation, casts: dict[str, str] | None = None) -> pa.RecordBatchReader:
        """Stream a relation. `casts` has an SQL expression of `{}` for each type that the target cannot take."""
        columns = (
            f"{(casts or {}).get(each.type, '{}').format(each.quoted)} as {each.quoted}" for each in relation.columns
        )
        reader = self._connection.sql(f"select {', '.join(columns)} from {relation.name}").to_arrow_reader(_BATCH_ROWS)

        def batches() -> Iterator[pa.RecordBatch]:
            for batch in reader:
                self.watch.progress()
                yield batch

        self.watch.progress()
        return pa.RecordBatchReader.from_batches(reader.schema, batches())

    @functools.cached_property
    def contest_ids(self) -> list[str]:
        return [each for (each,) in self._connection.sql("select contest_id from contests order by all").fetchall()]

    @property
    def may_lose_results(self) -> bool:
        return bool(self._out_of_reach)

    def check_nothing_is_lost(self, held: Iterable[str | None]) -> None:
        """Raise AccessError if the target holds contests of a source that was refused or empty here.

        A warehouse that starts empty has no last good results of its own, so the target's are the only ones.
        """
        at_risk = set(filter(None, held)).difference(self.contest_ids) if self._out_of_reach else set()
        for source in self._out_of_reach:
            folder = re.split(r"[*?[]", source)[0] if re.search(r"[*?[]", source) else f"{source.rstrip('/')}/"
            if any(each == source or each.startswith((f"{source}#", folder)) for each in at_risk):
                raise AccessError(
                    f"it has results of {quoted(source)}, which was refused or is empty, and has none here. "
                    "Mend that source, or take it out of the run"
                )

    def check_shared_table(self, held: Iterable[str | None]) -> None:
        """Raise AccessError unless the contests in a database's table may be replaced by ours.

        A container that keeps nothing has a new warehouse each time. So a contest is ours if this warehouse ever had
        it, has its source, or searched the folder of its source.
        """
        held = set(held)
        self.check_nothing_is_lost(held)
        if foreign := sorted(each for each in held - self._known_ids if each and not each.startswith(self._own_starts)):
            raise AccessError(
                f"its tables hold results of another warehouse, such as {quoted(foreign[0])}. "
                "Give this export a prefix of its own or, to replace those results, empty the tables first"
            )

    @functools.cached_property
    def _known_ids(self) -> set[str]:
        return {each for (each,) in self._connection.sql(sql.load("export/known_contests")).fetchall()}

    @functools.cached_property
    def _own_starts(self) -> tuple[str, ...]:
        return tuple(start for (start,) in self._connection.sql(sql.load("export/own_starts")).fetchall())
