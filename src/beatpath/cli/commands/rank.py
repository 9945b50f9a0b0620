"""`beatpath rank`."""

import argparse
import sys
from collections import defaultdict
from typing import Any

from beatpath import sql
from beatpath.cli.arguments import given_options
from beatpath.cli.output import terminal
from beatpath.cli.output.export import write_text
from beatpath.cli.output.ranking import ranking_text
from beatpath.pipeline.core import sql_engine
from beatpath.pipeline.core.entrant_details import ranked_entrants
from beatpath.pipeline.core.frames import problems_in
from beatpath.pipeline.core.grouped_rows import grouped
from beatpath.pipeline.core.problems import is_about_first_place, problems_about
from beatpath.pipeline.core.schema import RESULT_TABLES
from beatpath.pipeline.run.in_memory import rank_sources
from beatpath.pipeline.run.result import Result


def _query(result: Result, name: str, table: str) -> list[dict[str, Any]]:
    """Run one of the queries that `show` runs on a warehouse. If its table is empty, DuckDB is not even loaded."""
    if getattr(result, table).is_empty():
        return []
    tables = {each: getattr(result, each) for each in RESULT_TABLES}
    ids = result.contests["contest_id"].to_list()
    return sql_engine.execute(sql.load(f"warehouse/{name}"), ids, **tables).to_dicts()


def _print_rankings(result: Result) -> None:
    if result.contests.is_empty():
        return
    ids = result.contests["contest_id"].to_list()
    rows = ranked_entrants(lambda table: getattr(result, table).to_dicts(), _query(result, "moves", "history"))
    methods = grouped(_query(result, "methods", "method_winners"))
    margins = grouped(_query(result, "margins", "victory_margins"))
    by_source = defaultdict(list)
    for problem in problems_in(result.problems):
        by_source[problem.source].append(problem)
    for number, (contest_id, contest) in enumerate(zip(ids, result.contests.iter_rows(named=True), strict=True)):
        problems = problems_about(contest_id, by_source[contest["source"]])
        text = ranking_text(contest, rows[contest_id], methods[contest_id], margins[contest_id], problems)
        print(("\n" if number else "") + text)


def main(arguments: argparse.Namespace) -> int:
    with terminal.progress_bar("Ranking") as progress:
        result, refused = rank_sources(arguments.paths or None, arguments.config, given_options(arguments), progress)
    problems = problems_in(result.problems)
    try:
        if arguments.format == "table" and arguments.table is None:
            problems = [problem for problem in problems if not is_about_first_place(problem)]  # the tables have these
            _print_rankings(result)
        else:
            chosen = getattr(result, arguments.table or "rankings")
            write_text(arguments.format, chosen.columns, chosen.iter_rows(), sys.stdout)
        sys.stdout.flush()
    finally:  # last, where a long table does not push them out of sight
        terminal.report_problems(problems, "--table problems")
    return 1 if refused else 0
