"""Warn about an election whose names were typed: slips, fillers that count as candidates, mixed races."""

import numpy as np

from ...core.contest import Ballots, Contest
from ...core.text import quoted, quoted_list
from ..context import Context
from ..vocabulary.words import CELLS
from .near_misses import warn_near_miss
from .schedule_checks import group_leaders


def _fillers(contest: Contest, ballots: Ballots) -> list[str]:
    """List the names that only ever end a ballot, and either sound empty or are on more ballots than any other."""
    m, marked = len(contest.entrants), ballots.sizes > 0
    times = ballots.times_marked(m)
    kinds, last = np.bincount(ballots.entrant, minlength=m), ballots.entrant[ballots.start[1:][marked] - 1]
    always_last = (np.bincount(last, minlength=m) == kinds) & (kinds > 0)
    commonest = (times == times.max()) & ((times == times.max()).sum() == 1) & (kinds >= 3)
    commonest[ballots.entrant[ballots.rank == 1]] = False
    return [
        contest.entrants[i]
        for i in np.flatnonzero(always_last)
        if commonest[i] or contest.entrants[i].lower() in CELLS["missing"] | CELLS["filler"]
    ]


def check_ballots(contest: Contest, ballots: Ballots, alike: list[tuple[str, str]], context: Context) -> None:
    """Warn of look-alike names, fillers and separate groups.

    `alike` lists the source's similar names. Two that stand on one ballot are different candidates.
    """
    number = {name: i for i, name in enumerate(contest.entrants)}
    ballot = ballots.ballot_of_marks()
    for one, other in (pair for pair in alike if pair[0] in number and pair[1] in number):
        voters = [ballot[ballots.entrant == number[name]] for name in (one, other)]
        if len(voters[0]) and len(voters[1]) and not np.isin(*voters).any():
            warn_near_miss(context, *((one, other) if len(voters[0]) <= len(voters[1]) else (other, one)))
    for name in _fillers(contest, ballots):
        context.warn(
            "marker",
            f"{quoted(name)} was counted as a candidate. If it marks an empty rank, add --exclude {quoted(name)}",
        )
    leader = group_leaders(ballots.entrant, ballots.entrant[ballots.start[ballot]], len(number))
    if len(groups := np.flatnonzero(np.bincount(leader) > 1)) > 1:
        one, other = (quoted_list((contest.entrants[i] for i in np.flatnonzero(leader == g)), 3) for g in groups[:2])
        message = (
            f"the candidates fall into separate groups that share no ballot, such as ({one}) and ({other}). "
            "If these are different elections, split them with --by"
        )
        context.warn("separate-groups", message, contest_id=contest.id)
