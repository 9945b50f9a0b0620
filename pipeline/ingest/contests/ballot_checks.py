"""Warn about an election whose names were typed: slips, fillers that count as candidates, mixed races."""

import functools

import numpy as np

from ...core.contest import Ballots, Contest, ballot_of_marks
from ...core.numeric.arrays import Array
from ...core.numeric.groups import group_leaders
from ...core.text import quoted, quoted_list
from ..context import Context
from ..doubts import as_flags
from ..vocabulary.language import language_files
from ..vocabulary.words import cell_key
from .near_misses import warn_near_miss

_STRAY_SHARE = 0.01  # of a name's ballots may have its other spelling too, where files were joined or voters typed


@functools.cache
def _filler_words() -> set[str]:
    cells = [file["cells"] for file in language_files().values()]
    return {cell_key(word) for each in cells for kind in ("missing", "filler") for word in each.get(kind, ())}


def _fillers(contest: Contest, ballots: Ballots, context: Context) -> list[str]:
    """List the names that may mark an empty rank.

    They sound empty and never lead a ballot, or they only ever end one and are on more than any other name.
    """
    m = len(contest.entrants)
    kinds, n_last, n_first = np.zeros((3, m), np.int64)
    for block in ballots.blocks():
        kinds += np.bincount(block.entrant, minlength=m)
        n_last += np.bincount(block.entrant[block.start[1:][block.sizes > 0] - 1], minlength=m)
        n_first += np.bincount(block.entrant[block.rank == 1], minlength=m)
        if n_first.all() and (n_last < kinds).all():  # no further ballot can make a filler of any
            return []
    times, leads, always_last = ballots.times_marked(m), n_first > 0, (n_last == kinds) & (kinds > 0)
    is_commonest = (times == times.max()) & ((times == times.max()).sum() == 1) & (kinds >= 3)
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


def _unless_together(ballots: Ballots, one: int, other: int) -> tuple[int, int]:
    """Count the ballots that have each of two names. Return zeros if more than a few ballots have both."""
    n_one = n_other = n_both = 0
    for block in ballots.blocks():
        first, second = (
            block.start.searchsorted(np.flatnonzero(block.entrant == each), "right") - 1 for each in (one, other)
        )
        n_one += int(block.count[first].sum())
        n_other += int(block.count[second].sum())
        n_both += int(block.count[first[np.isin(first, second)]].sum())
        if n_both > _STRAY_SHARE * ballots.count.sum():
            break
    return (0, 0) if n_both > _STRAY_SHARE * min(n_one, n_other) else (n_one, n_other)


def _leaders(ballots: Ballots, m: int) -> Array:
    """Label each candidate with its connected component, in which shared ballots link candidates."""
    everyone = leader = np.arange(m, dtype=np.int32)
    for block in ballots.blocks():
        first_choice = block.entrant[block.start[ballot_of_marks(block.start)]]
        leader = group_leaders(np.append(block.entrant, everyone), np.append(first_choice, leader), m).astype(np.int32)
        if not leader.any():
            break
    return leader


def check_ballots(contest: Contest, ballots: Ballots, alike: list[tuple[str, str]], context: Context) -> None:
    """Warn of look-alike names, fillers and separate groups.

    `alike` lists the source's similar names. Two that share ballots are different candidates.
    """
    number = {name: i for i, name in enumerate(contest.entrants)}
    for one, other in (pair for pair in alike if pair[0] in number and pair[1] in number):
        n_one, n_other = _unless_together(ballots, number[one], number[other])
        if n_one and n_other:
            warn_near_miss(context, *((one, other) if n_one <= n_other else (other, one)))
    for name in _fillers(contest, ballots, context):
        confirm, remove = as_flags({"markers": {name: "literal"}}), as_flags({"exclude": [name]})
        message = (
            f"{quoted(name)} was counted as a candidate. To confirm, add {confirm}; if it marks an empty rank, {remove}"
        )
        context.warn("marker", message, contest_id=contest.id)
    leader = _leaders(ballots, len(number))
    if len(groups := np.flatnonzero(np.bincount(leader) > 1)) > 1:
        one, other = (quoted_list((contest.entrants[i] for i in np.flatnonzero(leader == g)), 3) for g in groups[:2])
        message = (
            f"the candidates fall into separate groups that share no ballot, such as ({one}) and ({other}). "
            "If these are different elections, split them with --by"
        )
        context.warn("separate-groups", message, contest_id=contest.id)
