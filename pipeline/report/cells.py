"""Draw the report's charts for a cell of a notebook."""

from dataclasses import dataclass

import duckdb

from ..core.problems import is_doubt, problems_about
from ..core.text import printable
from ..warehouse.catalog import fetch
from ..warehouse.reader import find_contest, problems_of
from .environment import templates
from .overview import overview
from .pages import page_contents


@dataclass(frozen=True, repr=False)
class Charts:
    """Some charts as HTML with their own styles, and without script."""

    title: str
    html: str

    def __repr__(self) -> str:
        return printable(f"<Charts of {self.title}. A notebook shows them, and .html has them>")

    def _repr_html_(self) -> str:
        return self.html


def _render(**values: object) -> str:
    """The report's styles are nested under the cell's class, so that they reach nothing else."""
    styles = templates().get_template("style.css").render().replace(":root", "&")
    return templates().get_template("cell.html").render(values, styles=styles)


def contest_charts(connection: duckdb.DuckDBPyConnection, wanted: str) -> Charts:
    row = find_contest(connection, wanted)
    (values,) = page_contents(connection, [row])
    problems = problems_about(row["contest_id"], problems_of(connection, [row["source"]])[row["source"]])
    return Charts(row["name"], _render(**values, problems=list(filter(is_doubt, problems))))


def overview_charts(connection: duckdb.DuckDBPyConnection) -> Charts:
    contests = fetch(connection, "from contests")
    return Charts("all contests", _render(overview=overview(connection, contests)))
