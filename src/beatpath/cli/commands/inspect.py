"""`beatpath inspect`."""

import argparse
import itertools
import tempfile
from pathlib import Path

from beatpath.cli.arguments import given_options
from beatpath.cli.output import terminal
from beatpath.pipeline.core.contest import NO_OPINION, Ballots, Contest
from beatpath.pipeline.core.errors import InputError, refusal
from beatpath.pipeline.core.text import counted, listed, printable
from beatpath.pipeline.ingest.read_source import Reading, read_source
from beatpath.pipeline.run.inputs import make_inputs
from beatpath.pipeline.run.passed_over import passed_over_warnings
from beatpath.pipeline.warehouse.store_contests import store_contests

_FIRST_ROWS, _FIRST_CONTESTS = 5, 10


def _ballot_text(contest: Contest, ballots: Ballots, index: int) -> str:
    marks = slice(ballots.start[index], ballots.start[index + 1])
    tiers = itertools.groupby(zip(ballots.rank[marks], ballots.entrant[marks], strict=True), lambda mark: mark[0])
    names = {rank: [contest.entrants[entrant] for _, entrant in tier] for rank, tier in tiers}
    abstained = f" (no opinion on {listed(names.pop(NO_OPINION))})" if NO_OPINION in names else ""
    text = (" > ".join(" = ".join(tier) for tier in names.values()) or "(blank)") + abstained
    return text if len(text) <= 150 else text[:147] + "..."


def _first_rows(contest: Contest) -> str:
    record = contest.record
    if isinstance(record, Ballots):
        rows = [
            (int(record.count[i]), float(record.weight[i]), _ballot_text(contest, record, i))
            for i in range(min(_FIRST_ROWS, len(record.count)))
        ]
        return "The most frequent ballots, as understood:\n" + terminal.table(["count", "weight", "ranking"], rows)
    games = store_contests([contest])["games"].drop("contest_id").head(_FIRST_ROWS)
    return "The first games, as understood:\n" + terminal.table(games.columns, games.iter_rows())


def _contest_row(contest: Contest) -> tuple[str, str, str, str]:
    record, rules = contest.record, contest.rules
    if isinstance(record, Ballots):
        size, used = counted(int(record.count.sum()), "ballot"), f"unranked {rules.unranked}"
        used += f", default option {rules.default_option}" if rules.default_option else ""
    else:
        size, used = counted(len(record.home), "game"), f"score {rules.score}, points {rules.points}"
    return contest.id, f"{len(contest.entrants)}: {listed(contest.entrants, 3)}", size, f"{rules.strength}, {used}"


def _print_details(details: dict[str, dict[str, str]]) -> None:
    for file, facts in details.items():
        print(printable(file))
        width = max(map(len, facts), default=0)
        for label, text in facts.items():
            print(printable(f"  {label:<{width}}  {text}"))


def _print_contests(reading: Reading) -> None:
    if reading.contests:
        rows = map(_contest_row, reading.contests[:_FIRST_CONTESTS])
        print("\n" + terminal.table(["contest", "entrants", "size", "rules"], rows))
        if len(reading.contests) > _FIRST_CONTESTS:
            print(f"... and {len(reading.contests) - _FIRST_CONTESTS:,} more")
        print("\n" + _first_rows(reading.contests[0]))


def main(arguments: argparse.Namespace) -> int:
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        listing = make_inputs(arguments.paths or None, arguments.config, given_options(arguments)).listing(
            Path.cwd(), Path(downloads)
        )
        terminal.report_problems([*listing.notes, *listing.refused.values()], "beatpath rank --table problems")
        status = int(bool(listing.refused))
        for source in listing.sources.values():
            details: dict[str, dict[str, str]] = {}
            try:
                reading = read_source(source, details)
            except InputError as error:
                reading, status = Reading([], [refusal(source.name, error)]), 1
            _print_details(details)
            _print_contests(reading)
            print(flush=True)
            terminal.report_problems(
                [*reading.problems, *passed_over_warnings(source, reading.contests)], "beatpath rank --table problems"
            )
    return status
