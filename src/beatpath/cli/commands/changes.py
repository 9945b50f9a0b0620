"""`beatpath changes`."""

import argparse
import datetime
import itertools

from beatpath.cli.arguments import warehouse_of
from beatpath.pipeline.core.durations import parse_moment
from beatpath.pipeline.core.text import printable
from beatpath.pipeline.report.changes import changes_of
from beatpath.pipeline.warehouse.reader import connect, find_published


def main(arguments: argparse.Namespace) -> int:
    since = parse_moment(arguments.since, datetime.time.min) if arguments.since else datetime.datetime.min
    with connect(warehouse_of(arguments)) as connection:
        if arguments.contest:
            present = {contest for (contest,) in connection.sql("select contest_id from contests").fetchall()}
            contests = [find_published(connection, arguments.contest, present)]
        else:
            contests = [
                contest for (contest,) in connection.sql("select distinct contest_id from publications").fetchall()
            ]
        changes = [change for change in changes_of(connection, contests) if change.published_at >= since]
    for moment, of_one_run in itertools.groupby(changes, lambda change: change.published_at):
        print(f"{moment:%Y-%m-%d %H:%M} UTC")
        for change in of_one_run:
            print(printable(f"  {change.contest_id}: {change.text}"))
    if not changes:
        print("Nothing has changed" + (f" since {since:%Y-%m-%d %H:%M} UTC." if arguments.since else "."))
    return 0
