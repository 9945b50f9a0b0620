"""Print what a run did, or would do."""

import dataclasses
import json
import os
import shlex
from pathlib import Path

from beatpath import sql
from beatpath.cli.output import terminal
from beatpath.pipeline.core.run_facts import RunFacts
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.core.text_table import table
from beatpath.pipeline.run.planning import Plan
from beatpath.pipeline.run.summary import summary_sentence
from beatpath.pipeline.warehouse.catalog import fetch
from beatpath.pipeline.warehouse.reader import connect

_MOST_SHOWN = 10


def short_path(path: Path | str) -> str:
    """Name a path from the working directory, or in full if it lies on another drive."""
    try:
        return path if isinstance(path, str) else os.path.relpath(path)
    except ValueError:
        return str(path)


def print_summary(summary: RunFacts, flag: str) -> None:
    leaders, query = [], "select name, entrant from winners"
    if summary.n_contests:
        with connect(summary.warehouse) as connection:
            leaders = fetch(
                connection,
                f"from ({sql.load('warehouse/leaders')}) "
                f"where run_id = {sql.literal(summary.run_id)} limit {_MOST_SHOWN}",
            )
            has_seats = bool(fetch(connection, "from seats limit 1"))
        if has_seats:
            query = "select contest_id, entrant, status from seats"
        heading = "elected, or winners" if has_seats else "winners"
        print(table(["contest", heading], ([row["contest_id"], row["winners"][:100]] for row in leaders)))
        print(f"... and {summary.n_contests - len(leaders):,} more\n" if summary.n_contests > len(leaders) else "")
    print(printable(f"{summary_sentence(summary)} The results are in {short_path(summary.warehouse)}."))
    if leaders:
        print(printable(f"Next: beatpath show {shlex.quote(leaders[0]['contest_id'])}{flag}"))
    if summary.n_processed or summary.n_unchanged:
        print(printable(f"{'  or: ' if leaders else 'Next: '}beatpath query '{query}'{flag}"))


def print_plan(plan: Plan, *, as_json: bool) -> None:
    reasons = {name: count.reason for name, count in plan.counts.items()}
    refusals = [problem for name, problem in plan.listing.refused.items() if name not in plan.pruned]
    kept = set(plan.missing.vanished) - plan.pruned
    problems = [*refusals, *plan.listing.notes, *plan.missing.warnings(kept)]
    if as_json:
        facts = {"count": reasons, "prune": sorted(plan.pruned), "n_unchanged": plan.n_unchanged}
        print(json.dumps(facts | {"problems": list(map(dataclasses.asdict, problems))}, indent=2))
        return
    terminal.report_problems(problems, "--format json")
    rows = [("count", name, reason) for name, reason in reasons.items()]
    rows += [("prune", name, "vanished") for name in sorted(plan.pruned)]
    if rows:
        print(table(["would", "source", "why"], rows), end="\n\n")
    print(
        f"A run would count {counted(len(reasons), 'source')}, prune {len(plan.pruned):,} "
        f"and leave {plan.n_unchanged:,} unchanged. Nothing was written."
    )
