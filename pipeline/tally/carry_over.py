"""The `carry_over` option: give each season the final ratings of its league's season before."""

import itertools
from collections import defaultdict
from dataclasses import replace
from typing import cast

import numpy as np

from ..core.contest import Carried, Contest, Games, league_id
from ..core.option_parsers import EXPECTED
from ..core.problems import Problem
from ..core.text import natural_key
from .expected import expected_tallies, rates_outcomes


def _in_order(seasons: list[Contest]) -> list[Contest]:
    """Sort seasons by their first games, or if some have no dates, by the numbers in their names."""
    starts = np.array([np.fmin.reduce(cast(Games, season.record).date) for season in seasons])
    names = [natural_key(season.season or "") for season in seasons]
    days = [0] * len(seasons) if np.isnat(starts).any() else starts.astype(np.int64).tolist()
    return [seasons[at] for at in sorted(range(len(seasons)), key=lambda at: (days[at], names[at]))]


def _carried_from(last: Contest, season: Contest) -> Carried | str:
    """Return the ratings that a season hands on to the next, or the reason why it cannot."""
    if last.rules.score != EXPECTED or rates_outcomes(last) != rates_outcomes(season):
        return "the season before was scored in another way"
    ratings = expected_tallies([last], cast(Games, last.record))[0].ratings
    if ratings is None or not ratings.is_connected:
        return "the season before fell into groups that never met"
    return Carried(last.id, dict(zip(last.entrants, ratings.rating.tolist(), strict=True)))


def with_carried_ratings(contests: list[Contest]) -> tuple[list[Contest], list[Problem]]:
    """Return a source's contests, and a note for each season after the first that has to start afresh."""
    if not any(contest.rules.carry_over for contest in contests):
        return contests, []
    leagues: dict[str, list[Contest]] = defaultdict(list)
    for contest in (each for each in contests if not each.is_election and each.season):
        leagues[league_id(contest.id, contest.season)].append(contest)
    changed: dict[str, Contest] = {}
    notes = []
    for seasons in map(_in_order, leagues.values()):
        for last, season in itertools.pairwise(seasons):
            if not season.rules.carry_over or season.rules.score != EXPECTED:
                continue
            carried = _carried_from(changed.get(last.id, last), season)
            if isinstance(carried, Carried):
                changed[season.id] = replace(season, carried=carried)
            else:
                message = f"no ratings were carried over, because {carried}"
                notes.append(Problem(season.source, season.source, None, "info", message, season.id, "no-effect"))
    first = contests[0]
    is_first_season = first.season and first.rules.score == EXPECTED and all(c.season == first.season for c in contests)
    if not changed and not notes and not is_first_season and not all(contest.is_election for contest in contests):
        source = first.source
        message = "carry_over had no effect: it needs score = expected, and several seasons in one source"
        notes.append(Problem(source, source, None, "info", message, code="no-effect"))
    return [changed.get(contest.id, contest) for contest in contests], notes
