"""A row for each game: two teams, and two scores, one score like `2-1`, or just the outcome."""

import math

import numpy as np

from beatpath.pipeline.arrays import Array
from beatpath.pipeline.option_values import WIN_PERCENTAGE
from beatpath.pipeline.options import Given
from beatpath.pipeline.reading import cells
from beatpath.pipeline.reading.found import Found
from beatpath.pipeline.reading.header import Header
from beatpath.pipeline.reading.layouts import fixtures
from beatpath.pipeline.reading.layouts.outcomes import holds_outcomes, read_outcomes
from beatpath.pipeline.reading.layouts.plan import Plan
from beatpath.pipeline.reading.rows import Rows
from beatpath.pipeline.reading.selection import Groups
from beatpath.pipeline.reading.words import ROLES, SIDES, SideWords, side_keys
from beatpath.pipeline.text import counted

LAYOUT = "game-rows"
_IMPLIED_POINTS = {"chess": "1,0.5,0"}


def _side_roles(plan: Plan) -> tuple[str, str]:
    return ("winner", "loser") if plan.variant == "winner" else ("home", "away")


def _pair(header: Header, words: SideWords, kind: str, taken: list[int]) -> tuple[int, int] | None:
    first, second = (header.matching(side_keys(side, kind), taken) for side in (words.first, words.second))
    return (first[0], second[0]) if first and second and first[0] != second[0] else None


def _find_teams(header: Header) -> tuple[Plan, SideWords | None] | None:
    given = header.given
    for kind, roles in (("venue", ("home", "away")), ("winner", ("winner", "loser"))):
        words = next(words for words in SIDES if words.kind == kind)
        found = [given.get(r) or header.matching(side_keys(s, "team")) for r, s in zip(roles, words[1:], strict=True)]
        if given.keys() & set(roles) and all(found):
            return Plan(LAYOUT, {roles[0]: found[0][0], roles[1]: found[1][0]}, variant=kind), words
    for words in SIDES:
        if pair := _pair(header, words, "team", []):
            plan = Plan(LAYOUT, variant=words.kind)
            plan.roles.update(zip(_side_roles(plan), pair, strict=True))
            return plan, words
    pair = header.twice("team")
    return (Plan(LAYOUT, {"home": pair[0], "away": pair[1]}, variant="named"), None) if pair else None


def _find_two_scores(header: Header, plan: Plan, own: SideWords | None) -> tuple[int, int] | None:
    taken, roles = plan.columns(), [f"{role}_score" for role in _side_roles(plan)]
    given = [header.given[role][0] for role in roles if role in header.given]
    if len(given) == 1:
        raise header.unsure(f"--columns needs both {roles[0]} and {roles[1]}")
    if given or header.given.keys() & {"score", "result"}:
        return (given[0], given[1]) if given else None
    in_team_order = 1 if taken[0] < taken[1] else -1
    for words in ([own] if own else []) + [
        w for w in SIDES if w.kind == "ordered" or (w.kind == "venue" and plan.variant != "winner")
    ]:
        if pair := _pair(header, words, "score", taken):
            return (
                pair if words is own or words.kind == "venue" else (pair[::in_team_order][0], pair[::in_team_order][1])
            )
    pair = header.twice("team_score", taken)
    if pair is None and (one := header.find("team_score", taken)) is not None and one + 1 in header.free(taken):
        # A merged `Score` cell heads two columns.
        filled = bool(header.values(one + 1)) and not header.names[one + 1]
        pair = (
            (one, one + 1)
            if filled and fixtures.holds_scores(header, one) and fixtures.holds_scores(header, one + 1)
            else None
        )
    return (pair[::in_team_order][0], pair[::in_team_order][1]) if pair else None


def _find_result(header: Header, plan: Plan) -> None:
    """Look for a score like `2-1`, or else an outcome."""
    sides = plan.columns()
    least = 0.5 if plan.variant == "winner" else 0  # there, `6-4 6-3` may be a score of another kind

    def holds_pairs(column: int) -> bool:
        return (
            bool(header.values(column))
            and header.share(column, lambda c: cells.is_score_pair(c)) > 0
            and header.share(column, cells.succeeds(cells.score_pair)) > least
        )

    if "result" not in header.given:
        plan.add(header, "score", test=holds_pairs)
    if "score" in plan.roles or plan.variant == "winner":
        return
    plan.add(header, "result", test=lambda column: holds_outcomes(header, column, sides) >= 0.5)
    unnamed = [c for c in header.free(sides) if not header.names[c] and holds_pairs(c)]
    if "result" not in plan.roles and (others := unnamed or header.matching(ROLES["score"], sides)):
        plan.roles["score"] = others[0]  # each cell will say what is wrong with it


def detect(header: Header) -> Plan | None:
    """Find the two teams and whatever tells who won."""
    if not (found := _find_teams(header)) or header.given.keys() & {"candidates", "ranks", "ranking"}:
        return None
    plan, words = found
    sides = plan.columns()
    if scores := _find_two_scores(header, plan, words):
        plan.roles.update(zip((f"{role}_score" for role in _side_roles(plan)), scores, strict=True))
    else:
        _find_result(header, plan)
    if len(plan.roles) == 2 and not header.layout and not header.given:
        if (
            all(
                header.values(c) and header.share(c, lambda cell: len(cell) < 3 and cells.is_mark(cell)) > 0.5
                for c in sides
            )
            and plan.variant != "winner"
        ):
            return None  # candidates called `Red` and `Blue`
        if plan.variant == "ordered" and header.keys[sides[0]] in ("first", "one"):
            return None  # first and second choices
    if plan.variant == "winner":
        marker = [c for c in header.free(plan.columns()) if not header.names[c] and "@" in header.values(c)]
        plan.roles.update({"venue": marker[0]} if marker else {})
        plan.add(header, "venue", test=lambda column: header.share(column, lambda cell: len(cell) <= 7) == 1)
    elif len(plan.roles) == 2:
        raise header.unsure(
            "it has two team columns but no score or outcome. "
            "Name it with --columns score=NAME, result=NAME or home_score=NAME,away_score=NAME"
        )
    else:
        plan.add(header, "result", test=lambda c: bool(header.values(c)) and holds_outcomes(header, c, sides) == 1)
    fixtures.add_context_roles(header, plan)
    return plan


def _cross_check(rows: Rows, column: int, sides: list[int], result: Array) -> None:
    """Scores that are listed winner first, or in swapped columns, show up against the outcome."""
    stated = read_outcomes(rows, column, sides, np.zeros(len(rows), np.bool_))
    if len(against := np.flatnonzero(stated * result < 0)):
        rows.context.warn(
            f"column {rows.header.label(column)} contradicts the score in {counted(len(against), 'game')}; "
            f"the scores were counted. To count that column instead, add --columns result={column + 1}",
            rows.line[against[0]],
        )


def read(rows: Rows, plan: Plan, groups: Groups) -> list[Found]:
    """Return the log."""
    roles, side_roles = plan.roles, _side_roles(plan)
    sides = [roles[role] for role in side_roles]
    names, (home, away) = fixtures.read_teams(rows, sides)
    complete = (home >= 0) & (away >= 0)
    due = ~fixtures.to_play(rows, plan)
    implied: Given = {"points": _IMPLIED_POINTS[plan.variant]} if plan.variant in _IMPLIED_POINTS else {}
    score_columns = [roles[role] for role in (*(f"{side}_score" for side in side_roles), "score") if role in roles]
    if score_columns:
        scores = fixtures.read_scores(rows, score_columns, due & ((home >= 0) | (away >= 0)))
        result = np.sign(scores[0] - scores[1])
        if plan.variant == "winner":
            rows.reject(result < 0, lambda _: "the loser has the higher score")
        elif "result" in roles:
            _cross_check(rows, roles["result"], sides, result)
    else:
        scores = np.full((2, len(rows)), math.nan)
        result = (
            read_outcomes(rows, roles["result"], sides, due & complete)
            if "result" in roles
            else np.where(complete, 1.0, math.nan)
        )
        result[~due] = math.nan
        implied.setdefault("points", "3,1,0" if plan.variant == "venue" else WIN_PERCENTAGE)
    if (lacking := ~complete & ~np.isnan(result)).any():  # a bye has a word in the team's place
        empty = rows.empty(sides[:1]) | rows.empty(sides[1:])
        rows.reject(lacking & empty, lambda _: "the game has a result, but a team is missing")
    good = rows.good()
    if len(aside := np.flatnonzero(good & ~complete)):
        rows.context.note(f"{counted(len(aside), 'row')} without two teams passed over", rows.line[aside[0]])
    games = fixtures.Fixtures(np.arange(len(rows)), home, away, scores[0], scores[1], result)
    games = games.turned(fixtures.plays_away(rows, plan)) if "venue" in roles else games
    return [fixtures.game_log(rows, plan, groups, names, games.take(good & complete), implied)]
