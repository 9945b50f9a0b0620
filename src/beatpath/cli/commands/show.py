"""`beatpath show`."""

import argparse
import datetime

import duckdb

from beatpath import sql
from beatpath.cli.arguments import warehouse_of
from beatpath.cli.output import terminal
from beatpath.cli.output.ranking import past_ranking_text, ranking_text
from beatpath.pipeline.core.durations import parse_moment
from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.problems import problems_about
from beatpath.pipeline.core.text_table import table
from beatpath.pipeline.warehouse.catalog import fetch
from beatpath.pipeline.warehouse.reader import (
    connect,
    entrant_rows,
    find_contest,
    find_published,
    margin_rows,
    method_rows,
    problems_of,
)


def _as_of(connection: duckdb.DuckDBPyConnection, wanted: str | None, moment: datetime.datetime) -> str:
    """Return the ranking that stood at a time or, without a contest, the list of contests."""
    standing = {row["contest_id"]: row for row in fetch(connection, sql.load("warehouse/publications_as_of"), moment)}
    if wanted is None and standing:
        return table(["contest", "winners"], ([contest, row["leaders"]] for contest, row in standing.items()))
    publication = standing.get(find_published(connection, wanted, standing)) if wanted else None
    if publication is None:
        when = f"{moment:%Y-%m-%d %H:%M} UTC"
        raise UsageError(
            f"no such ranking stood on {when}. `beatpath changes` tells when each was published or removed"
        )
    query = "from past_rankings where run_id = ? and contest_id = ? order by rank, position, entrant"
    return past_ranking_text(publication, fetch(connection, query, publication["run_id"], publication["contest_id"]))


def main(arguments: argparse.Namespace) -> int:
    with connect(warehouse_of(arguments)) as connection:
        if arguments.as_of is not None:
            print(_as_of(connection, arguments.contest, parse_moment(arguments.as_of, datetime.time.max)))
            return 0
        if arguments.contest is None:
            leaders = fetch(connection, sql.load("warehouse/leaders"))
            print(table(["contest", "winners"], ([row["contest_id"], row["winners"]] for row in leaders)))
            return 0
        contest = find_contest(connection, arguments.contest)
        rows, methods, margins = (
            load(connection, [contest["contest_id"]])[contest["contest_id"]]
            for load in (entrant_rows, method_rows, margin_rows)
        )
        problems = problems_about(
            contest["contest_id"], problems_of(connection, [contest["source"]])[contest["source"]]
        )
        print(ranking_text(contest, rows, methods, margins, problems), flush=True)
        terminal.report_problems(problems, "the table problems")
    return 0
