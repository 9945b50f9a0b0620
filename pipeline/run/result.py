"""What `beatpath.rank` returns: the tables in memory, and all that a warehouse would offer on them."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import polars as pl

from beatpath import sql as queries

from ..core import sql_engine
from ..core.contest import Contest
from ..core.entrant_details import ranked_entrants
from ..core.errors import UsageError
from ..core.frames import Tables, as_table, frame_schema, problems_in
from ..core.schema import RESULT_TABLES
from ..core.text import counted
from ..report.preview import MOST_ROWS, Preview, preview

if TYPE_CHECKING:
    import duckdb

    from ..analysis.explain import Explanation
    from ..report.cells import Charts


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The tables of a ranking as Polars frames, with the columns that they have in a warehouse."""

    if TYPE_CHECKING:

        def __init__(self, *frames: pl.DataFrame, **tables: pl.DataFrame) -> None: ...
        def __getattr__(self, table: str) -> pl.DataFrame: ...

    else:
        __annotations__ = dict.fromkeys(RESULT_TABLES, pl.DataFrame)  # the fields

    # The contests from which `ballots` and `games` are built. As a slot, they are not among the `vars`.
    __slots__ = ("__dict__", "__weakref__", "_counted")

    @property
    def _contests(self) -> Sequence[Contest]:
        return cast(Sequence[Contest], getattr(self, "_counted", ()))

    def __reduce__(self) -> tuple[object, ...]:
        return make_result, ({name: getattr(self, name) for name in RESULT_TABLES}, self._contests)

    def _records(self, table: str, contests: list[Contest]) -> pl.DataFrame:
        from ..warehouse.store_contests import store_contests  # `rank` itself does without PyArrow and DuckDB

        blocks = store_contests(contests).get(table, [])
        return pl.concat([as_table(table), *(pl.DataFrame(block()).cast(frame_schema(table)) for block in blocks)])

    @functools.cached_property
    def ballots(self) -> pl.DataFrame:
        """The table `ballots`: a row for each mark on each distinct ballot."""
        return self._records("ballots", [contest for contest in self._contests if contest.is_election])

    @functools.cached_property
    def games(self) -> pl.DataFrame:
        """The table `games`."""
        return self._records("games", [contest for contest in self._contests if not contest.is_election])

    @functools.cached_property
    def winners(self) -> pl.DataFrame:
        """The view `winners`: a row for each entrant whom nobody beats."""
        return sql_engine.execute(queries.load("views/winners"), contests=self.contests, rankings=self.rankings)

    def _connect(self) -> "duckdb.DuckDBPyConnection":
        from ..warehouse.definitions import database_of

        return database_of({name: getattr(self, name) for name in [*RESULT_TABLES, "ballots", "games"]})

    def sql(self, query: str) -> pl.DataFrame:
        """Run a query on the tables and views that a warehouse would have."""
        with self._connect() as connection:
            rows: pl.DataFrame = connection.sql(query).pl()
            return rows

    def _named(self, contest: str | None) -> str:
        if contest is not None:
            return contest
        if self.contests.height != 1:
            raise UsageError(f"there are {counted(self.contests.height, 'contest')}, so name one")
        return str(self.contests["contest_id"][0])

    def explain(self, contest: str | None = None, a: str | None = None, b: str | None = None) -> "Explanation":
        """Return the strongest path each way between two entrants, as `beatpath.explain` does."""
        from .explain_stored import explain_stored

        with self._connect() as connection:
            return explain_stored(connection, self._named(contest), a, b)

    def charts(self, contest: str | None = None) -> "Charts":
        """Return the report's charts of one contest, for a notebook to show. Without one of several, the overview."""
        from ..report.cells import contest_charts, overview_charts

        with self._connect() as connection:
            if contest is None and self.contests.height > 1:
                return overview_charts(connection)
            return contest_charts(connection, self._named(contest))

    def _preview(self) -> Preview:
        first = self.contests.head(MOST_ROWS)
        is_shown = pl.col("contest_id").is_in(first["contest_id"].implode())
        entrants = ranked_entrants(lambda table: getattr(self, table).filter(is_shown).to_dicts(), [])
        return preview(first.to_dicts(), self.contests.height, entrants, problems_in(self.problems))

    def __repr__(self) -> str:
        return self._preview().as_text()

    def _repr_html_(self) -> str:
        return self._preview().as_html()


def make_result(tables: Tables, contests: Sequence[Contest]) -> Result:
    result = Result(**tables)
    object.__setattr__(result, "_counted", contests)  # it is frozen
    return result
