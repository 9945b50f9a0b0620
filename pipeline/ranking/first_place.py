"""Say when a season's first place should not be taken at its word."""

from typing import cast

import numpy as np

from ..core.contest import Contest, Games
from ..core.problems import Code
from ..core.registry import has_totals
from ..tally import Tally
from ..tally.support import Ratings
from .outcome import Outcome

_TOP_OF_TABLE, _GAMES_OF_A_START = 3, 10
_FEWEST_ENTRANTS = 3  # with two, every way to score asks the same
_STANDARD_ERRORS = 1.645  # by which the leader is ahead of another with 95% certainty
_SHARE_IN_THE_RUNNING, _MANY_IN_THE_RUNNING = 1 / 3, 10


def _are_most_pairs_unmet(games: Games, tally: Tally) -> bool:
    m = len(tally.support)
    half = m * (m - 1) / 4
    if len(games.home) < half:
        return True
    if np.count_nonzero(tally.support + tally.support.T) >= 2 * half:
        return False
    return len(games.pairs_met(m)) < half


def _doubt_of_default(contest: Contest, tally: Tally, outcome: Outcome) -> str | None:
    winners = np.flatnonzero(outcome.rank == 1)
    if len(winners) > 1:
        return "first place is shared"
    if tally.standings is not None and (place := tally.standings.table_position[winners[0]]) > _TOP_OF_TABLE:
        return f"{contest.entrants[winners[0]]} is only in place {place} of the league table"
    return "most pairs have not met" if _are_most_pairs_unmet(cast(Games, contest.record), tally) else None


def _n_in_the_running(ratings: Ratings, outcome: Outcome) -> int:
    """Count the leader and those whom it is not clearly ahead of."""
    leader, error = int(outcome.position.argmin()), (ratings.high - ratings.low) / (2 * 1.96)
    is_close = ratings.rating[leader] - ratings.rating < _STANDARD_ERRORS * np.hypot(error[leader], error)
    return int((is_close & outcome.graph.kept).sum())


def first_place_remark(contest: Contest, tally: Tally, outcome: Outcome) -> tuple[Code, str] | None:
    """Return the code and the text of the line that goes under a season's result, if it needs one."""
    m = len(contest.entrants)
    if tally.ratings is not None:
        if 2 * contest.size >= m * max(m - 1, _GAMES_OF_A_START):  # a close race is then no early one
            return None
        count = _n_in_the_running(tally.ratings, outcome)
        if count >= min(max(2, _SHARE_IN_THE_RUNNING * m), _MANY_IN_THE_RUNNING):
            return "too-early", f"it is too early to tell the leaders apart: any of {count:,} may be the best"
        return None
    if contest.is_election or has_totals(contest.layout) or not contest.has_default_score or m < _FEWEST_ENTRANTS:
        return None
    if reason := _doubt_of_default(contest, tally, outcome):
        advice = "this count compares each pair on its own games alone. `--score expected` draws on all games"
        return "doubtful-leader", f"{reason}, and {advice}"
    return None
