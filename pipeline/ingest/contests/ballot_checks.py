"""Warn about an election whose names were typed: slips, fillers that count as candidates, mixed races."""

import functools

import numpy as np

from ...core.contest import Ballots, Contest
from ...core.text import quoted, quoted_list
from ..context import Context
from ..doubts import as_flags
from ..vocabulary.language import language_files
from ..vocabulary.words import cell_key
from .near_misses import warn_near_miss
from .schedule_checks import group_leaders


@functools.cache
def _filler_words() -> set[str]:
    cells = [file["cells"] for file in language_files().values()]
    return {cell_key(word) for each in cells for kind in ("missing", "filler") for word in each.get(kind, ())}


def _fillers(contest: Contest, ballots: Ballots, context: Context) -> list[str]:
    """List the names that may mark an empty rank.

    They sound empty and never lead a ballot, or they only ever end one and are on more than any other name.
    """
    m, marked = len(contest.entrants), ballots.sizes > 0
    times = ballots.times_marked(m)
    kinds, last = np.bincount(ballots.entrant, minlength=m), ballots.entrant[ballots.start[1:][marked] - 1]
    always_last = (np.bincount(last, minlength=m) == kinds) & (kinds > 0)
    is_commonest = (times == times.max()) & ((times == times.max()).sum() == 1) & (kinds >= 3)
    leads = np.bincount(ballots.entrant[(ballots.rank == 1)], minlength=m) > 0
    declared = set(map(cell_key, context.options.markers or ()))
    fillers = []
    for i in np.flatnonzero(kinds > 0):
        key = cell_key(contest.entrants[i])
        is_word = key in _filler_words() and (len(key) > 1 or (key == "0" and "1" not in contest.entrants))
        if key not in declared and (
            (is_word and (always_last[i] or not leads[i])) or (always_last[i] and is_commonest[i] and not leads[i])
        ):
            fillers.append(contest.entrants[i])
    return fillers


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
    for name in _fillers(contest, ballots, context):
        confirm, remove = as_flags({"markers": {name: "literal"}}), as_flags({"exclude": [name]})
        message = (
            f"{quoted(name)} was counted as a candidate. To confirm, add {confirm}; if it marks an empty rank, {remove}"
        )
        context.warn("marker", message, contest_id=contest.id)
    leader = group_leaders(ballots.entrant, ballots.entrant[ballots.start[ballot]], len(number))
    if len(groups := np.flatnonzero(np.bincount(leader) > 1)) > 1:
        one, other = (quoted_list((contest.entrants[i] for i in np.flatnonzero(leader == g)), 3) for g in groups[:2])
        message = (
            f"the candidates fall into separate groups that share no ballot, such as ({one}) and ({other}). "
            "If these are different elections, split them with --by"
        )
        context.warn("separate-groups", message, contest_id=contest.id)
