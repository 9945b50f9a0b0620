"""`beatpath inspect`."""

import argparse
import tempfile
from pathlib import Path

from beatpath.cli.arguments import given_options
from beatpath.cli.output import terminal
from beatpath.cli.output.toml import source_entry
from beatpath.pipeline.core.contest import Ballots, Contest
from beatpath.pipeline.core.errors import InputError, refusal
from beatpath.pipeline.core.problems import Problem
from beatpath.pipeline.core.text import counted, listed, printable
from beatpath.pipeline.core.text_table import table
from beatpath.pipeline.ingest.contests.first_rows import ballot_in_words
from beatpath.pipeline.ingest.read_source import Traces, read_source
from beatpath.pipeline.run.inputs import make_inputs
from beatpath.pipeline.run.stages import ingest_source
from beatpath.pipeline.sources.files import Source
from beatpath.pipeline.warehouse.store_contests import store_contests

_FIRST_ROWS, _FIRST_CONTESTS = 5, 10
_MOST_NAMES = 12
_WHERE_ALL = "beatpath rank --table problems"


def _first_rows(contest: Contest) -> str:
    record = contest.record
    if isinstance(record, Ballots):
        rows = [
            (int(record.count[i]), float(record.weight[i]), ballot_in_words(record, i, contest.entrants, _MOST_NAMES))
            for i in range(min(_FIRST_ROWS, len(record.count)))
        ]
        return "The most frequent ballots, as understood:\n" + table(["count", "weight", "ranking"], rows)
    first_block = store_contests([contest])["games"][0]
    games = first_block().drop_columns("contest_id").slice(0, _FIRST_ROWS)
    shown = [tuple(game.values()) for game in games.to_pylist()]
    return "The first games, as understood:\n" + table(games.column_names, shown)


def _contest_row(contest: Contest) -> tuple[str, str, str, str]:
    record, rules = contest.record, contest.rules
    if isinstance(record, Ballots):
        size, used = counted(contest.size, "ballot"), f"unranked {rules.unranked}"
        used += f", default option {rules.default_option}" if rules.default_option else ""
    else:
        size, used = counted(contest.size, "game"), f"score {rules.score}, points {rules.points}"
    return contest.id, f"{len(contest.entrants)}: {listed(contest.entrants, 3)}", size, f"{rules.strength}, {used}"


def _print_traces(traces: Traces) -> None:
    for file, trace in traces.items():
        print(printable(file))
        width = max(map(len, trace.facts), default=0)
        for label, text in trace.facts.items():
            print(printable(f"  {label:<{width}}  {text}"))


def _print_rejected(traces: Traces) -> None:
    if rejected := [each for trace in traces.values() for each in trace.rejected]:
        print("\nRejected ballots:\n" + table(["contest", "where", "voter", "why"], rejected))


def _print_contests(contests: list[Contest]) -> None:
    if not contests:
        return
    rows = map(_contest_row, contests[:_FIRST_CONTESTS])
    print("\n" + table(["contest", "entrants", "size", "rules"], rows))
    if len(contests) > _FIRST_CONTESTS:
        print(f"... and {len(contests) - _FIRST_CONTESTS:,} more")
    print(f"\n{printable(contests[0].reading or '')}\n\n{_first_rows(contests[0])}")


def _inspect(source: Source, as_toml: bool) -> list[Problem]:
    """Print how a source is read, and return its findings."""
    traces: Traces = {}
    contests: list[Contest] = []
    try:
        contests, problems, _ = ingest_source(source, read_source(source, traces))
    except InputError as error:
        problems = [refusal(source.name, error).in_private()]
        if as_toml:
            return problems
    if as_toml:
        print(source_entry(source, list(traces.values())))
    else:
        _print_traces(traces)
        _print_contests(contests)
        _print_rejected(traces)
    print(flush=True)
    return problems


def main(arguments: argparse.Namespace) -> int:
    inputs = make_inputs(arguments.paths or None, arguments.config, given_options(arguments))
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        listing = inputs.listing(Path.cwd(), Path(downloads))
        terminal.report_problems([*listing.notes, *listing.refused.values()], _WHERE_ALL)
        is_refused = bool(listing.refused)
        for source in listing.sources.values():
            problems = _inspect(source, arguments.toml)
            terminal.report_problems(problems, _WHERE_ALL)
            is_refused |= any(problem.severity == "error" for problem in problems)
    return int(is_refused)
