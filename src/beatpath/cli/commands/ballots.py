"""`beatpath ballots`."""

import argparse

from beatpath.cli.arguments import warehouse_of
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.recount.ballot_file import ballot_file
from beatpath.pipeline.warehouse.load_contests import load_contest
from beatpath.pipeline.warehouse.reader import connect, find_contest


def main(arguments: argparse.Namespace) -> int:
    with connect(warehouse_of(arguments)) as connection:
        contest = load_contest(connection, find_contest(connection, arguments.contest))
    path = arguments.output
    written = ballot_file(contest, path.suffix.lower())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(written.content)
    print(printable(f"Wrote {counted(contest.size, 'ballot')} to {path}. To repeat the count:"))
    print(printable(written.command(str(path))))
    return 0
