"""`beatpath show`."""

import argparse

from beatpath import sql
from beatpath.cli.arguments import warehouse_of
from beatpath.cli.output import terminal
from beatpath.cli.output.ranking import ranking_text
from beatpath.pipeline.core.problems import problems_about
from beatpath.pipeline.core.text_table import table
from beatpath.pipeline.warehouse.catalog import fetch
from beatpath.pipeline.warehouse.reader import (
    connect,
    entrant_rows,
    find_contest,
    margin_rows,
    method_rows,
    problems_of,
)


def main(arguments: argparse.Namespace) -> int:
    with connect(warehouse_of(arguments)) as connection:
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
