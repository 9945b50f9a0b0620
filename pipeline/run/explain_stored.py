"""Explain the ranking of a contest in a warehouse."""

import duckdb
import numpy as np

from ..analysis.explain import Explanation, Paths
from ..core.errors import UsageError, WarehouseError
from ..core.text import quoted
from ..ranking.outcome import rank_contest
from ..tally import tally
from ..warehouse.load_contests import load_contests
from ..warehouse.reader import contests_without_records, find_contest, pick


def explain_stored(
    connection: duckdb.DuckDBPyConnection, wanted: str, one: str | None, other: str | None
) -> Explanation:
    """Explain two entrants; or one against the winner; or the winner against the next in the ranking."""
    row = find_contest(connection, wanted)
    if row["contest_id"] in contests_without_records(connection):
        raise WarehouseError(f"the ballots or games of {quoted(row['contest_id'])} were lost; see `beatpath check`")
    (contest,) = load_contests(connection, [row])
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
    return Paths(contest, counted).explain(*chosen)
