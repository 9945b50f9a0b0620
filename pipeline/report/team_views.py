"""Gather each team's own view: its games, and why it stands where it does."""

import bisect
import itertools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..analysis.explain import Paths
from ..core.text import figure, listed
from .matchdays import SLIGHT_MARGIN, GameLine, Matchdays

Row = Mapping[str, Any]


class TeamView(NamedTuple):
    """`above` and `below` say how it compares with its neighbours in the ranking."""

    results: list[GameLine]
    fixtures: list[GameLine]
    form: list[str]
    above: str | None
    below: str | None


def _edge(paths: Paths, winner: int, loser: int) -> str:
    """Say in what way one team has the better of another."""
    names = paths.contest.entrants
    if expectation := paths.expectation(winner, loser):
        is_slight = expectation.margin < SLIGHT_MARGIN
        narrowly = f"{expectation.winner} would be expected to beat {expectation.loser}, but only just"
        return narrowly if is_slight else f"{expectation} on neutral ground"
    if opponents := paths.opponents(winner, loser):
        return f"{names[winner]} {opponents}"
    own, other, _ = paths.figures_of(winner, loser)
    return f"{names[winner]} leads {names[loser]} by {figure(own)} to {figure(other)} in their own games"


def comparison(paths: Paths, one: int, other: int) -> str:
    """Say in a member's words why one of two teams is ahead."""
    names, links = paths.contest.entrants, paths.graph.links
    if paths.graph.dropped.keys() & {one, other}:
        return paths.conclusion(one, other)
    there, back = paths.level[one, other], paths.level[other, one]
    if there < back:
        return comparison(paths, other, one)
    if there == back:
        return f"The results do not separate {names[one]} and {names[other]}."
    if links[one, other] > 0:
        return f"{_edge(paths, one, other)}."
    first, *rest = ((names[a], names[b]) for a, b in itertools.pairwise(paths.path[one, other]))
    by_others = listed([f"{first[0]} has the better of {first[1]}", *(f"{a} of {b}" for a, b in rest)], 20)
    if links[other, one] > 0:
        return f"{_edge(paths, other, one)}. But {by_others}, and that chain counts for more."
    return f"Nothing separates the two directly. But {by_others}."


def team_views(paths: Paths, rows: Sequence[Row], matchdays: Matchdays) -> dict[str, TeamView]:
    """Return a view for each row of the ranking. `paths` run between these teams."""
    teams = [bisect.bisect_left(paths.contest.entrants, row["entrant"]) for row in rows]
    between = [None, *(comparison(paths, *pair) for pair in itertools.pairwise(teams)), None]
    views = {}
    for at, (row, team) in enumerate(zip(rows, teams, strict=True)):
        name, results = row["entrant"], matchdays.results_of(team)
        form = matchdays.form(name, results)
        views[name] = TeamView(results, matchdays.fixtures_of(name), form, between[at], between[at + 1])
    return views
