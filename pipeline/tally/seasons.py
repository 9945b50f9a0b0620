"""Tally seasons: one query for the pairs of all that share their rules."""

import itertools
from collections import defaultdict
from collections.abc import Sequence
from typing import cast

import numpy as np

from ..core import sql_engine
from ..core.contest import Contest, Games, first_entrants
from ..core.numeric.arrays import Array
from ..core.option_parsers import COMMON_OPPONENTS, EXPECTED
from ..core.options import Options
from .common_opponents import Leads, count_votes, team_ballots
from .expected import expected_tallies, rates_outcomes
from .meetings import Credits, Meetings, game_credits, mean_tally
from .opponent_points import Byes
from .records import Record, is_chess, team_records
from .standings import deducted_points, league_table
from .support import Tally, matrices

_FEW_SEASONS, _FEW_TEAMS = 8, 400  # these are added up before a query has been planned


def _by_common_opponents(pairs: dict[str, Array], first: Array) -> list[Tally]:
    lead = pairs["support"] - pairs["opposition"]
    leads = Leads(
        team=np.concatenate([pairs["entrant"], pairs["opponent"]]),
        opponent=np.concatenate([pairs["opponent"], pairs["entrant"]]),
        total=np.concatenate([lead, -lead]),
        meetings=np.tile(pairs["meetings"], 2),
    )
    ballots = team_ballots(leads, int(first[-1]))
    return [Tally(count_votes(ballots, start, end), 1) for start, end in itertools.pairwise(first.tolist())]


def _pairs_in_sql(games: Games, credits: Credits, first: Array, rules: Options) -> list[Tally]:
    sides = {"home": games.home, "away": games.away, "home_credit": credits.home, "away_credit": credits.away}
    pairs = sql_engine.aggregate("tally/season_pairs", games=sides | {"mass": credits.mass(slice(None), games.count)})
    if rules.score == COMMON_OPPONENTS:
        return _by_common_opponents(pairs, first)
    one, other = pairs["entrant"], pairs["opponent"]
    support = matrices(first, (one, other, pairs["support"]), (other, one, pairs["opposition"]))
    if rules.score != "mean":
        return [Tally(matrix, credits.scale * credits.weight_scale) for matrix in support]
    meetings = matrices(first, (one, other, pairs["meetings"]), (other, one, pairs["meetings"]))
    return [mean_tally(*both, credits.scale) for both in zip(support, meetings, strict=True)]


def _added_up(contests: Sequence[Contest], games: Games, first: Array) -> list[Tally]:
    rules = contests[0].rules
    credits = game_credits(games, rules)
    is_small = len(contests) <= _FEW_SEASONS and first[-1] <= _FEW_TEAMS
    if rules.tally == "kernel" or (rules.tally == "auto" and is_small) or credits.home.dtype == object:
        return [Meetings(contest).add_all().tally() for contest in contests]
    return _pairs_in_sql(games, credits, first, rules)


def _tally_alike(contests: Sequence[Contest]) -> list[Tally]:
    rules, first = contests[0].rules, first_entrants(contests)
    games = Games.concat([cast(Games, contest.record) for contest in contests], first)
    tallies = expected_tallies(contests, games) if rules.score == EXPECTED else _added_up(contests, games, first)
    season_of_team = np.repeat(np.arange(len(contests)), np.diff(first))
    records = (team_records(each, each.home, each.away, len(season_of_team), rules) for each in games.blocks())
    record = Record._make(map(sum, zip(*records, strict=True)))
    table = league_table(record, games, rules, deducted_points(contests), Byes.of(contests), season_of_team)
    return [tally._replace(standings=table.take(slice(first[i], first[i + 1]))) for i, tally in enumerate(tallies)]


def _kind(contest: Contest) -> tuple[object, ...]:
    """Return what seasons must share to be tallied together."""
    rules, has_scores = contest.rules, cast(Games, contest.record).has_scores()
    are_outcomes = rules.score == EXPECTED and rates_outcomes(contest)
    table = rules.points, is_chess(rules), *(rules.table_order or ())
    return rules.score, rules.cap, rules.tally, table, has_scores, are_outcomes


def tally_seasons(contests: Sequence[Contest]) -> list[Tally]:
    """Return each season's tally and standings, in the same order."""
    alike: dict[tuple[object, ...], list[int]] = defaultdict(list)
    for i, contest in enumerate(contests):
        alike[_kind(contest)].append(i)
    tallies: dict[int, Tally] = {}
    for chosen in alike.values():
        tallies.update(zip(chosen, _tally_alike([contests[i] for i in chosen]), strict=True))
    return [tallies[i] for i in range(len(contests))]
