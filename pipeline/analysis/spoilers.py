"""Find the losers whose absence would change a method's winners, as `exclude` would count the contest."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from ..core.contest import Contest, Games
from ..core.numeric.arrays import Array
from ..core.option_parsers import COMMON_OPPONENTS, EXPECTED
from ..core.text import listed
from ..ranking.graph import submatrix
from ..schulze.quickselect import winner_flags
from ..tally import tally
from . import runoff
from .findings import AnalysisResult, skipped
from .methods import Methods, highest

MOST_CANDIDATES, MOST_TEAMS = 100, 50

# For each entrant whose absence may matter: the winners without it, or None if they cannot all be found.
Recounts = Iterator[tuple[int, Array | None]]


def _all_but(flags: Array, removed: int) -> Array:
    rest = flags.copy()
    rest[removed] = False
    return rest


def _by_scores(scores: Array) -> Recounts:
    """Take each entrant's score without each other, at [removed, entrant]."""
    np.fill_diagonal(scores, scores.min() - 1)
    return enumerate(highest(scores))


def _schulze(methods: Methods) -> Recounts:
    for removed in np.flatnonzero(methods.smith & ~methods.schulze).tolist():
        winners = _all_but(methods.smith, removed)
        winners[winners] = winner_flags(submatrix(methods.links, winners), antisymmetric=True)
        yield removed, winners


def _ranked_pairs(methods: Methods) -> Recounts:
    for removed in np.flatnonzero(methods.smith & ~methods.winners["ranked-pairs"]).tolist():
        winners, is_complete = methods.ranked_pairs_among(_all_but(methods.smith, removed))
        yield removed, winners if is_complete else None


def _copeland(methods: Methods) -> Recounts:
    points = np.sign(methods.margins).astype(np.int64)
    return _by_scores(points.sum(axis=1) - points.T)


def _borda(methods: Methods) -> Recounts:
    return _by_scores(methods.borda_points.sum(axis=1) - methods.borda_points.T)


def _minimax(methods: Methods) -> Recounts:
    margins = methods.margins.astype(np.int64)
    worst, second_worst = np.sort(margins, axis=1)[:, :2].T
    return _by_scores(np.where(worst == margins.T, second_worst, worst))


def _plurality(methods: Methods) -> Recounts:
    kept, marks = methods.kept, methods.marks
    if kept.all():  # only a second choice can move up
        marks = runoff.StandingMarks._make(column[marks.rank <= 2] for column in marks)
    for removed in np.flatnonzero((marks.votes(len(kept)) > 0)[kept] & ~methods.winners["plurality"]).tolist():
        standing = _all_but(kept, np.flatnonzero(kept)[removed])
        votes = marks.only(standing).votes(len(kept))
        yield removed, (highest(votes) & standing)[kept]


def _instant_runoff(methods: Methods) -> Recounts:
    kept = methods.kept
    contenders = methods.instant_runoff.contenders(kept)
    for removed in np.flatnonzero(contenders[kept] & ~methods.winners["irv"]).tolist():
        winners, is_complete = methods.instant_runoff.winners(_all_but(kept, np.flatnonzero(kept)[removed]))
        yield removed, winners[kept] if is_complete else None


_RECOUNTS: dict[str, Callable[[Methods], Recounts]] = {
    "schulze": _schulze,
    "copeland": _copeland,
    "minimax": _minimax,
    "ranked-pairs": _ranked_pairs,
    "plurality": _plurality,
    "borda": _borda,
    "irv": _instant_runoff,
}
_CONDORCET_METHODS = ("schulze", "copeland", "minimax", "ranked-pairs")


def _winners(methods: Methods) -> dict[str, Array]:
    return methods.winners if methods.contest.rules.compare else {"schulze": methods.schulze}


def _without_team(contest: Contest, removed: int) -> tuple[Contest, Array] | None:
    """Return a season without a team's games, and the teams that still have some; or None if none have."""
    games = cast(Games, contest.record)
    games = games.take(np.flatnonzero((games.home != removed) & (games.away != removed)))
    teams, (home, away) = np.unique(np.stack([games.home, games.away]), return_inverse=True)
    names = [contest.entrants[team] for team in teams.tolist()]
    record = games._replace(home=home.astype(np.int32), away=away.astype(np.int32))
    return (replace(contest, entrants=names, record=record, fixtures=None), teams) if names else None


def _season_recounts(methods: Methods) -> Iterator[tuple[str, int, Array | None]]:
    """Tally a season anew without each team, since ratings and the table rest on all its games."""
    contest = methods.contest
    seasons = {team: found for team in range(len(contest.entrants)) if (found := _without_team(contest, team))}
    tallies = tally([season for season, _ in seasons.values()])
    for (removed, (season, teams)), counted in zip(seasons.items(), tallies, strict=True):
        recount = Methods(season, counted)
        for method, winners in _winners(recount).items():
            yield method, removed, None if method in recount.incomplete else teams[recount.kept][winners]


def _election_recounts(methods: Methods, wanted: list[str]) -> Iterator[tuple[str, int, Array | None]]:
    """Two candidates' support does not depend on a third, so the tally serves for every count."""
    entrants = np.flatnonzero(methods.kept)
    for method in wanted:
        for removed, winners in _RECOUNTS[method](methods):
            if methods.contest.entrants[entrants[removed]] != methods.contest.rules.default_option:
                yield method, entrants[removed], None if winners is None else entrants[winners]


def _open_methods(methods: Methods) -> list[str]:
    """List the methods that theory does not settle. A Condorcet winner stays one, while the margins stay."""
    rules = methods.contest.rules
    margins_stay = rules.score not in (EXPECTED, COMMON_OPPONENTS) and not rules.min_games
    is_settled = methods.smith.sum() == 1 and (methods.contest.is_election or margins_stay)
    return [method for method in _winners(methods) if not (is_settled and method in _CONDORCET_METHODS)]


def spoilers(methods: Methods) -> AnalysisResult:
    """Return the rows of `spoilers`."""
    contest, wanted = methods.contest, _open_methods(methods)
    if not wanted or len(contest.entrants) < 3:
        return AnalysisResult({}, {})
    most = MOST_CANDIDATES if contest.is_election else MOST_TEAMS
    if len(contest.entrants) > most:
        return skipped(f"the search for spoilers under {listed(wanted)} was skipped: it is limited to {most} entrants")
    in_doubt = {method: None for method in wanted if method in methods.incomplete}
    before = {method: np.flatnonzero(methods.kept)[flags].tolist() for method, flags in _winners(methods).items()}
    wanted = [method for method in wanted if method not in in_doubt]
    rows = []
    for method, removed, winners in (
        _election_recounts(methods, wanted) if contest.is_election else _season_recounts(methods)
    ):
        if method not in wanted or removed in before[method]:
            continue
        if winners is None:
            in_doubt[method] = None
        elif winners.tolist() != before[method]:
            rows += [(wanted.index(method), removed, winner) for winner in winners.tolist()]
    remarks = tuple(
        f"{method} has too many ties to follow them all, so it may have further spoilers" for method in in_doubt
    )
    if not rows:
        return AnalysisResult({}, {}, remarks)
    numbers, removed_ones, new_winners = np.array(sorted(rows)).T
    return AnalysisResult(
        {"removed": removed_ones, "winner": new_winners}, {"method": np.array(wanted)[numbers]}, remarks
    )
