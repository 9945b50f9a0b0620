"""Explain the ranking of a contest in a warehouse."""

from dataclasses import replace
from typing import Any

import duckdb
import numpy as np

from ..analysis.explain import Explanation, Paths
from ..core.errors import UsageError
from ..core.text import quoted
from ..ranking.outcome import rank_contest
from ..tally import tally
from ..warehouse.catalog import fetch
from ..warehouse.load_contests import load_contest
from ..warehouse.reader import find_contest, pick

_STATUSES = {
    "elected": "is elected",
    "tied": "is tied for a seat",
    "passed-over": "is passed over",
    "unelected": "is not elected",
}
_IMPLIED_STATUSES = {"elected": "would be elected", "tied": "would tie for a seat", "unelected": "would not be elected"}


def _seat_reasons(connection: duckdb.DuckDBPyConnection, contest: dict[str, Any]) -> dict[str, str]:
    rows = fetch(connection, "from seats where contest_id = ?", contest["contest_id"])
    words = _IMPLIED_STATUSES if contest["has_implied_seats"] else _STATUSES
    return {row["entrant"]: f"{row['entrant']} {words[row['status']]}. {row['reason']}" for row in rows}


def explain_stored(
    connection: duckdb.DuckDBPyConnection, wanted: str, one: str | None, other: str | None
) -> Explanation:
    """Explain two entrants; or one against the winner; or the winner against the next in the ranking."""
    row = find_contest(connection, wanted)
    contest = load_contest(connection, row)
    (counted,) = tally([contest])
    names = contest.entrants
    if len(names) < 2:
        raise UsageError(f"{quoted(names[0])} is the only entrant, so there is nothing to explain")
    choices = {name: name for name in names}
    chosen = [names.index(pick(name, choices, "entrant")) for name in (one, other) if name is not None]
    if len(chosen) < 2:
        winner, runner_up = np.argsort(rank_contest(contest, counted).position, kind="stable")[:2].tolist()
        rival = chosen[0] if chosen and chosen[0] != winner else runner_up
        chosen = [winner, rival]
    if chosen[0] == chosen[1]:
        raise UsageError(f"both names mean {quoted(names[chosen[0]])}")
    seats = _seat_reasons(connection, row)
    if one is not None:
        seats = {names[entrant]: seats[names[entrant]] for entrant in chosen if names[entrant] in seats}
    return replace(Paths(contest, counted, chosen).explain(*chosen), seats=seats)
