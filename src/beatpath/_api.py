"""The pipeline's entry points in Python, without Prefect."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from beatpath._notebook import notebook_progress
from beatpath.pipeline.core.errors import as_error
from beatpath.pipeline.core.option_keywords import OptionKeywords
from beatpath.pipeline.core.problems import Problem
from beatpath.pipeline.export.targets import export_to, make_target
from beatpath.pipeline.run.config import choose_warehouse
from beatpath.pipeline.run.inputs import Location, Locations
from beatpath.pipeline.run.job import make_job

if TYPE_CHECKING:
    import duckdb

    from beatpath.pipeline.analysis.explain import Explanation
    from beatpath.pipeline.run.result import Result
    from beatpath.pipeline.run.summary import Summary


def _mention(count: int, first: str) -> None:
    """Say once that there are findings, so that nobody has to think of looking."""
    if count:
        others = f" ({count - 1:,} more in .problems)" if count > 1 else ""
        logging.getLogger("beatpath").warning("beatpath: %s%s", first, others)


def rank(
    source: Locations | None = None,
    *,
    config: Location | None = None,
    **options: Unpack[OptionKeywords],
) -> "Result":
    """Rank a path, folder, glob or URL, a Polars, pandas, Arrow or DuckDB frame, or a list of them. Nothing is stored.

    The options are those of the command line, as in `rank("votes.csv", strength="winning-votes")`.
    `config` gives options too and, without a source, the sources (default: `beatpath.toml`).
    Raises InputError if any source is refused, and UsageError for a wrong option.
    """
    from beatpath.pipeline.run.in_memory import rank_sources

    with notebook_progress("Ranking") as progress:
        result, refused = rank_sources(source, config, options, progress)
    if refused:
        raise as_error(refused[0])
    warnings = result.problems.filter(severity="warning")
    _mention(warnings.height, str(Problem(**warnings.row(0, named=True))) if warnings.height else "")
    return result


def run(
    sources: Locations | None = None,
    warehouse: Location | None = None,
    *,
    prune: bool = False,
    force: bool = False,
    config: Location | None = None,
    **options: Unpack[OptionKeywords],
) -> "Summary":
    """Count the sources that changed, and publish the results in a warehouse (default: `warehouse`).

    Without sources, those in `config` (default: `beatpath.toml`) are taken. A refused source raises
    nothing: the others are published, and the summary has `n_refused` and `problems`.
    `force` counts unchanged sources too, and accepts what they have lost. A frame needs a name in `combine`.
    If one of the config file's exports fails, the results are published and WarehouseError is raised.
    """
    from beatpath.pipeline.run.runner import run_job

    with notebook_progress("Ranking") as progress:
        summary = run_job(make_job(sources, warehouse, config, prune, options, force=force), progress)
    serious = [problem for problem in summary.problems if problem.severity != "info"]
    _mention(len(serious), str(serious[0]) if serious else "")
    return summary


def connect(warehouse: Location | None = None, *, config: Location | None = None) -> "duckdb.DuckDBPyConnection":
    """Return a read-only DuckDB connection to the results as they are now.

    The warehouse is the one named, or else the one in `config`, or else `warehouse`. The connection keeps
    seeing this version, and neither blocks a run nor is blocked by one.
    """
    from beatpath.pipeline.warehouse import reader

    return reader.connect(choose_warehouse(warehouse, config))


def export(
    target: Location,
    warehouse: Location | None = None,
    *,
    tables: str | Iterable[str] | None = None,
    prefix: str | None = None,
    config: Location | None = None,
) -> None:
    """Write the tables and views, or those named, to a database, a .duckdb file, or a folder of Parquet.

    `target` is `postgresql://…`, `sqlite:///FILE`, a path, or a bucket's URL. The warehouse is chosen as for `connect`.
    `prefix` starts the tables' names in PostgreSQL and SQLite (default: `beatpath_`).
    Raises WarehouseError if the export fails, and the target is then as it was.
    """
    with notebook_progress("Exporting"):
        export_to(choose_warehouse(warehouse, config), make_target(target, tables, Path.cwd(), prefix))


def explain(
    contest: str,
    a: str | None = None,
    b: str | None = None,
    *,
    warehouse: Location | None = None,
    config: Location | None = None,
) -> "Explanation":
    """Return the strongest path each way between two entrants of a stored contest, and what follows.

    Any unique part of a name will do. With one entrant, it is set against the winner. With none, the
    winner is set against the next in the ranking, which in a tie is another winner.
    """
    from beatpath.pipeline.run.explain_stored import explain_stored

    with connect(warehouse, config=config) as connection:
        return explain_stored(connection, contest, a, b)
