"""A row for each team in each game. A game's two rows share an id, or mirror each other."""

import math
import re

import numpy as np

from ....core.numeric.arrays import Array, combine_codes, first_of_each, places
from ....core.option_parsers import WIN_PERCENTAGE
from ....core.text import counted, fold
from ...parsed import Parsed
from ...values import cells
from ...vocabulary.words import CELLS
from ..header import Header
from ..plan import Plan
from ..rows import Rows
from ..selection import Groups
from . import fixtures
from .fixtures import Fixtures
from .outcomes import cross_check, holds_outcomes, read_outcomes

LAYOUT = "team-rows"


def _add_scores(header: Header, plan: Plan) -> None:
    if "opponent" in plan.roles and "team_score" not in header.given:
        plan.add(
            header,
            "score",
            test=lambda c: bool(header.values(c)) and header.share(c, cells.succeeds(_own_score)) >= 0.5,
        )
    if "score" not in plan.roles:
        plan.add(header, "team_score", test=lambda column: fixtures.holds_scores(header, column))
    if "team_score" in plan.roles and "opponent" in plan.roles:
        plan.add(header, "opponent_score", test=lambda column: fixtures.holds_scores(header, column))


def _own_score(cell: str) -> tuple[float, float]:
    """Read `3-1`, or `L 3-1`, where the letter tells which number is the team's own."""
    found = re.fullmatch(r"([WLDT]),? *(\d.*)", cell)
    one, other = cells.score_pair(found[2] if found else cell)
    return (other, one) if found and found[1] == ("L" if one > other else "W") else (one, other)


def detect(header: Header) -> Plan | None:
    """Find the team, its score or outcome, and the game's id or the opponent."""
    plan = Plan(LAYOUT)
    plan.add(header, "team", "opponent")
    plan.add(
        header,
        "game",
        test=lambda c: "opponent" not in plan.roles or len(set(header.values(c))) > 0.4 * len(header.values(c)),
    )
    if "team" not in plan.roles or len(plan.roles) < 2:
        return None
    if "result" not in header.given:
        _add_scores(header, plan)
    least = 1 if plan.roles.keys() & {"team_score", "score"} else 0.5
    plan.add(header, "result", test=lambda column: holds_outcomes(header, column, [plan.roles["team"]]) >= least)
    if not plan.roles.keys() & {"team_score", "score", "result"}:
        raise header.unsure(
            "it has a row for each team but no score or outcome. Name it with --columns team_score=NAME or result=NAME"
        )
    marks = CELLS["home"] | CELLS["away"] | {"n", "neutral"}
    plan.add(
        header,
        "venue",
        test=lambda c: header.share(c, lambda cell: fold(cell) in marks or " @ " in cell or " vs" in cell) > 0.9,
    )
    fixtures.add_context_roles(header, plan)
    return plan


def _codes(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


def _own_rows(rows: Rows, plan: Plan) -> tuple[list[str], Fixtures]:
    """Read each row from its team's side. What only the other row knows is -1 or NaN."""
    roles = plan.roles
    sides = [roles[role] for role in ("team", "opponent") if role in roles]
    names, teams = fixtures.read_teams(rows, sides)
    listed = np.logical_and.reduce(teams >= 0)
    due = ~fixtures.to_play(rows, plan) & listed
    scores = np.full((2, len(rows)), math.nan)
    stated = np.full(len(rows), math.nan)
    if "result" in roles and "team_score" not in roles:
        stated = np.where(due, read_outcomes(rows, roles["result"], sides, due & ("score" not in roles)), math.nan)
    if "score" in roles:
        scores = np.where(due, rows.parse([roles["score"]], _own_score, (math.nan, math.nan), among=due)[0].T, math.nan)
        # A team's log may put the winner's or the home side's score first. Its W or L settles that.
        scores = np.where(stated * (scores[0] - scores[1]) < 0, scores[::-1], scores)
    elif "opponent_score" in roles:
        scores = fixtures.read_scores(rows, [roles["team_score"], roles["opponent_score"]], due)
    elif "team_score" in roles:
        scores[0] = np.where(due, rows.parse([roles["team_score"]], cells.score, among=due)[0], math.nan)
    result = np.sign(scores[0] - scores[1]) if roles.keys() & {"team_score", "score"} else stated
    opponent = teams[1] if len(teams) > 1 else np.full(len(rows), -1)
    own = Fixtures(np.arange(len(rows)), teams[0], opponent, scores[0], scores[1], result)
    rows.reject(rows.empty(sides[:1]) & (opponent >= 0), lambda _: "the team is missing")
    if len(aside := np.flatnonzero(~listed)):
        rows.context.note(
            "left-out", f"{counted(len(aside), 'row')} without a team or an opponent passed over", rows.line[aside[0]]
        )
    return names, own.take(listed)


def _by_id(rows: Rows, plan: Plan, own: Fixtures, group: Array, person: Array) -> tuple[Fixtures, list[Array]]:
    """Key the rows by the game's id, and drop those that stand twice."""
    game = rows.ids(plan.roles["game"])[own.row]
    _reject(rows, own.row[game == 0], "the game's id is missing")
    keys = [group, game]
    if "date" in plan.roles:  # some logs number the games of each day afresh
        keys.append(_codes(rows.dates(plan.roles["date"]).days[own.row].view(np.int64)))
    count, same = combine_codes(*keys, person[own.home], _codes(own.home_score), _codes(own.result))
    first = np.sort(first_of_each(same, count))
    if count < len(same):
        again = np.setdiff1d(np.arange(len(same)), first)
        rows.context.warn(
            "rival-reading",
            f"a team appears twice in one game with the same result, in {counted(len(again), 'row')}; each counts once",
            rows.line[own.row[again[0]]],
        )
    return own.take(first), [key[first] for key in keys]


def _by_mirror(rows: Rows, plan: Plan, own: Fixtures, group: Array, person: Array) -> list[Array]:
    """Key each row so that it meets the row that tells the same game from the other side."""
    turned = person[own.home] > person[own.away]
    game = own.turned(turned)
    keys = [group, person[game.home], person[game.away]]
    if "date" in plan.roles:
        keys.append(_codes(rows.dates(plan.roles["date"]).days[own.row].view(np.int64)))
    elif "round" in plan.roles:
        keys.append(rows.ids(plan.roles["round"])[own.row])
    complete = "team_score" not in plan.roles or "opponent_score" in plan.roles
    if complete:
        keys += [_codes(game.home_score), _codes(game.away_score), _codes(game.result)]
    same = combine_codes(*keys)[1]
    keys = [same, places(own.row, group=same.astype(np.int64) * 2 + turned)]
    sizes = np.bincount(combine_codes(*keys)[1])
    if complete and (sizes == 1).any() and (sizes == 2).any():
        if not plan.roles.keys() & {"date", "round"}:
            rows.context.warn(
                "rival-reading",
                "some rows mirror each other and others do not, so each row was counted as a game. "
                "Add a date or a game id if a game can have two rows",
            )
            return [np.arange(len(same))]
        rows.context.warn(
            "rival-reading",
            f"{counted(int((sizes == 1).sum()), 'row')} with no matching row from the opponent's side "
            "counted as a game each; check that both sides agree",
        )
    return keys


def _reject(rows: Rows, chosen: Array, reason: str) -> None:
    rows.reject(np.isin(np.arange(len(rows)), chosen), lambda _: reason)


def read(rows: Rows, plan: Plan, groups: Groups) -> list[Parsed]:
    """Return the log."""
    names, own = _own_rows(rows, plan)
    if not len(own.row):
        rows.good()
        return []
    person = _codes(np.array([fold(name) for name in names]))
    if "game" in plan.roles:
        own, keys = _by_id(rows, plan, own, groups.code[own.row], person)
    else:
        keys = _by_mirror(rows, plan, own, groups.code[own.row], person)
    count, game = combine_codes(*keys)
    sizes, first = np.bincount(game), first_of_each(game, count)
    one, other = own.take(first), own.take(len(game) - 1 - first_of_each(game[::-1], count))
    paired = sizes == 2
    away_score = np.where(paired, other.home_score, one.away_score)
    result = np.where(np.isnan(away_score), one.result, np.sign(one.home_score - away_score))
    games = Fixtures(one.row, one.home, np.where(paired, other.home, one.away), one.home_score, away_score, result)

    def differ(stated: Array, found: Array) -> Array:
        flags: Array = ~np.isnan(stated) & (stated != found)
        return flags

    lone = (sizes == 1) & ((games.away < 0) | (np.isnan(one.home_score) != np.isnan(away_score)))
    clash = (
        differ(one.away_score, away_score) | differ(other.away_score, one.home_score) | differ(-other.result, result)
    )
    clash |= (np.isnan(one.home_score) != np.isnan(away_score)) | (
        (one.away >= 0) & (person[one.away] != person[other.home])
    )
    for flags, reason in (
        (sizes > 2, "this game has more than two rows"),
        (lone, "this game has no row for the other team"),
        (paired & clash, "the two rows of this game disagree"),
    ):
        _reject(rows, own.row[flags[game]], reason)
    if plan.roles.keys() >= {"result", "team_score"}:
        by_row = np.full(len(rows), math.nan)
        by_row[other.row], by_row[one.row] = -result, result
        cross_check(rows, plan.roles["result"], [plan.roles["team"]], by_row)
    good = rows.good()
    away = fixtures.plays_away(rows, plan)
    games = games.turned(away[one.row] & ~(paired & away[other.row])).take(good[one.row] & good[other.row])
    implied = {"points": WIN_PERCENTAGE} if not plan.roles.keys() & {"team_score", "score"} else {}
    return [fixtures.game_log(rows, plan, groups, names, games.take(np.argsort(games.row)), implied)]
