"""Rank a season after each match date, or each round. The totals are carried from step to step."""

import itertools
import re
from collections import Counter, defaultdict

import numpy as np

from ..core.contest import Contest, Games
from ..core.numeric.arrays import Array, offsets, places
from ..core.registry import has_totals
from ..ranking.graph import graph_among
from ..ranking.outcome import positions
from ..tally import Tally
from ..tally.meetings import Meetings
from ..tally.opponent_points import Byes
from ..tally.records import Record, team_records
from ..tally.standings import Standings, deducted_points, league_table, needs_games
from .findings import MOST_ENTRANTS, AnalysisResult, skipped

_KNOCKOUT = re.compile(r"(?i)\b(of|last|der|de|top) \d|\b1/\d")


def _counts_down(names: list[str], sizes: dict[str, int]) -> bool:
    """Tell rounds that are named by the teams left, as `Round of 32` is, from numbered ones."""
    by_number = sorted((_numbers(name)[-1:], sizes[name]) for name in names)
    if not all(number and number[0].bit_count() == 1 and number[0] > 1 for number, _ in by_number):
        return False
    halves = all(few < many for (_, few), (_, many) in itertools.pairwise(by_number))
    return bool(_KNOCKOUT.search(names[0])) or (halves and by_number[-1][0][0] >= 16)


def _numbers(name: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{1,18}", name)]


def _rounds_in_order(games: Games) -> list[str]:
    """Put `Matchday 10` after `Matchday 9` wherever it stands. Differently named rounds keep the file's order."""
    sizes: Counter[str] = Counter()
    for name, count in zip(games.round.to_list(), games.count.tolist(), strict=True):
        if name is not None:
            sizes[name] += count
    stages: dict[str, list[str]] = defaultdict(list)
    for name in sizes:
        stages[re.sub(r"\d+", "", name)].append(name)
    return [
        name for names in stages.values() for name in sorted(names, key=_numbers, reverse=_counts_down(names, sizes))
    ]


def _days(games: Games) -> Array:
    return np.unique(games.date[~np.isnat(games.date)])


def game_steps(games: Games) -> tuple[Array, Array, Array]:
    """Return each step's label and date, and each game's step. A game without one joins the last."""
    days = _days(games)
    if len(days):
        return days.astype(str), days, np.minimum(np.searchsorted(days, games.date), len(days) - 1)
    rounds = _rounds_in_order(games)
    step = games.round.replace_strict(rounds, range(len(rounds)), default=len(rounds) - 1) if rounds else games.round
    return np.array(rounds), np.full(len(rounds), "NaT", "datetime64[D]"), step.to_numpy()


def count_steps(contest: Contest) -> int:
    """Return how many steps the contest's history has, which is 0 if it gets none."""
    games = contest.record
    if not isinstance(games, Games) or len(contest.entrants) > MOST_ENTRANTS:
        return 0
    return len(_days(games)) or games.round.drop_nulls().n_unique()


def _running_tables(contest: Contest, games: Games, step: Array, n_steps: int) -> Standings:
    """Return the league table after each step. Item `step * m + team` of each column is that team's."""
    m = len(contest.entrants)
    home, away = (step.astype(np.int64) * m + team for team in (games.home, games.away))
    each_step = team_records(games, home, away, n_steps * m, contest.rules)
    record = Record._make(column.reshape(n_steps, -1).cumsum(axis=0).reshape(column.shape) for column in each_step)
    deducted, byes, rules = deducted_points([contest]), Byes.of([contest]), contest.rules
    if not needs_games(rules):
        return league_table(record, games, rules, np.tile(deducted, n_steps), byes, np.arange(n_steps).repeat(m))
    tables = []
    for number in range(n_steps):
        own = Record._make(column[number * m : (number + 1) * m] for column in record)
        so_far = games.take(np.flatnonzero(step <= number))
        tables.append(league_table(own, so_far, rules, deducted, byes.during(so_far), np.zeros(m, np.int64)))
    return Standings._make(map(np.concatenate, zip(*tables, strict=True)))


def history(contest: Contest, tally: Tally) -> AnalysisResult:
    """Return the rows of `history`. A team joins with its first game: until then nobody could beat it."""
    games, m = contest.record, len(contest.entrants)
    if not isinstance(games, Games) or has_totals(contest.layout):
        return AnalysisResult({}, {})
    if m > MOST_ENTRANTS:
        return skipped(f"history was skipped: it is limited to {MOST_ENTRANTS:,} entrants")
    labels, days, step = game_steps(games)
    if not len(labels):
        return skipped("history was skipped: the games have neither dates nor rounds")
    tables = _running_tables(contest, games, step, len(labels))
    by_step, starts = np.argsort(step, kind="stable"), offsets(np.bincount(step))
    meetings, rows = Meetings(contest), []
    for number in range(len(labels)):
        table = tables.take(slice(number * m, (number + 1) * m))
        chosen = by_step[starts[number] : starts[number + 1]]
        support = meetings.add(chosen, games.count[chosen]).tally().support
        teams = np.flatnonzero(table.played)
        graph = graph_among(contest, support, teams, table.played)
        ranks = graph.ranks()
        position = positions(contest, ranks, graph.links, table.table_position[teams])
        rows.append(np.stack([teams, np.full(len(teams), number), ranks, position])[:, position.argsort(kind="stable")])
    team, at, rank, position = np.concatenate(rows, axis=1)
    columns = {"as_of": labels[at], "step": at + 1, "date": days[at], "rank": rank, "position": position}
    columns["played"] = tables.played[at * m + team]
    columns["table_position"] = places(tables.table_position[at * m + team], group=at)  # among those who have played
    return AnalysisResult({"entrant": team}, columns)
