"""A row for each game: two teams, and two scores, one score like `2-1`, or just the outcome."""

import math

import numpy as np

from ....core import limits
from ....core.option_parsers import WIN_PERCENTAGE
from ....core.options import Given
from ....core.text import counted
from ...parsed import Parsed
from ...values import cells
from ...vocabulary.words import SIDES, SideWords, side_keys
from ..header import Header
from ..plan import Plan
from ..rows import Rows
from ..selection import Groups
from . import fixtures
from .outcomes import cross_check, read_outcomes
from .score_columns import add_result_roles, named_pair, side_roles

LAYOUT = "game-rows"
_IMPLIED_POINTS = {"chess": "1,0.5,0"}


def _find_teams(header: Header) -> tuple[Plan, SideWords | None] | None:
    given = header.given
    for kind, roles in (("venue", ("home", "away")), ("winner", ("winner", "loser"))):
        words = next(words for words in SIDES if words.kind == kind)
        found = [given.get(r) or header.matching(side_keys(s, "team")) for r, s in zip(roles, words[1:], strict=True)]
        if given.keys() & set(roles) and all(found):
            return Plan(LAYOUT, {roles[0]: found[0][0], roles[1]: found[1][0]}, variant=kind), words
    for words in SIDES:
        if pair := named_pair(header, words, "team", []):
            plan = Plan(LAYOUT, variant=words.kind)
            plan.roles.update(zip(side_roles(plan), pair, strict=True))
            return plan, words
    pair = header.twice("team")
    return (Plan(LAYOUT, {"home": pair[0], "away": pair[1]}, variant="named"), None) if pair else None


def _holds_ballots(header: Header, plan: Plan) -> bool:
    """Tell candidates called `Red` and `Blue`, or first and second choices, from teams without a score."""
    sides = plan.columns()
    are_ranks = all(
        header.values(c) and header.share(c, lambda v: len(v) < 3 and cells.is_mark(v)) > 0.5 for c in sides
    )
    return (are_ranks and plan.variant != "winner") or header.keys[sides[0]] in ("first", "one")


def detect(header: Header) -> Plan | None:
    """Find the two teams and whatever tells who won."""
    if not (found := _find_teams(header)) or header.given.keys() & {"candidates", "ranks", "ranking"}:
        return None
    plan, words = found
    add_result_roles(header, plan, words)
    if len(plan.roles) == 2 and not header.layout and not header.given and _holds_ballots(header, plan):
        return None
    if plan.variant != "winner" and len(plan.roles) == 2:
        raise header.unsure(
            "it has two team columns but no score or outcome. "
            "Name it with --columns score=NAME, result=NAME or home_score=NAME,away_score=NAME"
        )
    if plan.roles.keys() <= {*side_roles(plan), "result"}:  # outcomes that were added up
        plan.add(header, "count", test=lambda c: len(header.keys[c]) > 1 and header.share(c, cells.is_number) >= 0.5)
    if plan.variant == "winner":
        marker = [c for c in header.free(plan.columns()) if not header.names[c] and "@" in header.values(c)]
        plan.roles.update({"venue": marker[0]} if marker else {})
        plan.add(header, "venue", test=lambda column: header.share(column, lambda cell: len(cell) <= 7) == 1)
    fixtures.add_context_roles(header, plan)
    return plan


def read(rows: Rows, plan: Plan, groups: Groups) -> list[Parsed]:
    """Return the log."""
    roles, names_of_sides = plan.roles, side_roles(plan)
    sides = [roles[role] for role in names_of_sides]
    names, (home, away) = fixtures.read_teams(rows, sides)
    complete = (home >= 0) & (away >= 0)
    due = ~fixtures.to_play(rows, plan)
    implied: Given = {"points": _IMPLIED_POINTS[plan.variant]} if plan.variant in _IMPLIED_POINTS else {}
    score_columns = [roles[role] for role in (*(f"{side}_score" for side in names_of_sides), "score") if role in roles]
    if score_columns:
        scores = fixtures.read_scores(rows, score_columns, due & ((home >= 0) | (away >= 0)))
        result = np.sign(scores[0] - scores[1])
        if plan.variant == "winner":
            rows.reject(result < 0, lambda _: "the loser has the higher score")
        elif "result" in roles:
            cross_check(rows, roles["result"], sides, result)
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
    times = rows.parse([roles["count"]], cells.count, 0, np.int64)[0] if "count" in roles else None
    if times is not None and times.sum(dtype=np.float64) > limits.COUNTED_GAMES:
        raise rows.context.error(
            f"the counts add up to more than {limits.COUNTED_GAMES:,} games, the limit", code="too-large"
        )
    good = rows.good()
    if len(aside := np.flatnonzero(good & ~complete)):
        rows.context.note(
            "left-out", f"{counted(len(aside), 'row')} without two teams passed over", rows.line[aside[0]]
        )
    games = fixtures.Fixtures(np.arange(len(rows)), home, away, scores[0], scores[1], result)
    games = games.turned(fixtures.plays_away(rows, plan)) if "venue" in roles else games
    chosen = good & complete if times is None else np.repeat(games.row, times * (good & complete))
    return [fixtures.game_log(rows, plan, groups, names, games.take(chosen), implied)]
