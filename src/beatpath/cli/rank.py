"""`beatpath rank`."""

import argparse
import sys
from collections import defaultdict
from typing import Any

from beatpath.cli import terminal
from beatpath.cli.arguments import given_options
from beatpath.cli.export import write_text
from beatpath.cli.ranking import ranking_text
from beatpath.pipeline.errors import Problem
from beatpath.pipeline.memory import Result, rank_sources


def _print_rankings(result: Result) -> None:
    rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
    joined = result.rankings.join(result.standings, ["contest_id", "entrant"], "left", maintain_order="left")
    for row in joined.iter_rows(named=True):
        rows[row["contest_id"]].append(row)
    for number, contest in enumerate(result.contests.iter_rows(named=True)):
        print(("\n" if number else "") + ranking_text(contest, rows[contest["contest_id"]]))


def main(arguments: argparse.Namespace) -> int:
    with terminal.progress_bar("Ranking") as progress:
        result, refused = rank_sources(arguments.paths, given_options(arguments), progress)
    try:
        if arguments.format == "table" and arguments.table is None:
            _print_rankings(result)
        else:
            chosen = getattr(result, arguments.table or "rankings")
            write_text(arguments.format, chosen.columns, chosen.iter_rows(), sys.stdout)
        sys.stdout.flush()
    finally:  # last, where a long table does not push them out of sight
        terminal.report_problems((Problem(*row) for row in result.problems.iter_rows()), "--table problems")
    return 1 if refused else 0
