"""Find the columns that tell who won a game. Tables often have several that could."""

import itertools
from collections.abc import Iterator

import numpy as np

from ....core.text import fold
from ...values import cells
from ...vocabulary.words import ROLES, SIDES, SideWords, side_keys
from ..header import Header
from ..plan import Plan
from .fixtures import holds_scores
from .outcomes import holds_outcomes

Pair = tuple[int, int]


def side_roles(plan: Plan) -> tuple[str, str]:
    return ("winner", "loser") if plan.variant == "winner" else ("home", "away")


def named_pair(header: Header, words: SideWords, kind: str, taken: list[int]) -> Pair | None:
    """Return the two sides' `team` or `score` columns, as one set of words names them."""
    first, second = (header.matching(side_keys(side, kind), taken) for side in (words.first, words.second))
    return (first[0], second[0]) if first and second and first[0] != second[0] else None


def _pairs(header: Header, plan: Plan, own: SideWords | None, taken: list[int]) -> Iterator[Pair]:
    """Yield the pairs of columns that could hold the two scores, the likeliest first."""
    sides = [plan.roles[role] for role in side_roles(plan)]

    def in_team_order(pair: Pair) -> Pair:
        return pair if sides[0] < sides[1] else (pair[1], pair[0])

    others = [w for w in SIDES if w.kind == "ordered" or (w.kind == "venue" and plan.variant != "winner")]
    for words in filter(None, [own, *others]):
        if pair := named_pair(header, words, "score", taken):
            yield pair if words is own or words.kind == "venue" else in_team_order(pair)
    if pair := header.twice("team_score", taken):
        yield in_team_order(pair)
    # One merged `Score` cell may head both columns, or they may have no names at all.
    unnamed = [c for c in header.free(taken) if c and not header.names[c] and header.values(c)]
    named = header.find("team_score", taken)
    columns = [
        c for c in ([named] if named is not None and named + 1 in unnamed else []) + unnamed if holds_scores(header, c)
    ]
    if len(columns) == 2:
        yield in_team_order((columns[0], columns[1]))


def _leads(header: Header, pair: Pair) -> np.ndarray:
    """Return 1, 0 or -1 for the first side in each sampled row."""
    scores = ([row.cell(c) for c in pair] for row in header.sample)
    return np.sign(
        [cells.number(a) - cells.number(b) if cells.is_number(a) and cells.is_number(b) else 0 for a, b in scores]
    )


def _holds_pairs(header: Header, column: int, least: float) -> bool:
    return (
        any(map(cells.is_score_pair, header.values(column)))
        and header.share(column, cells.succeeds(cells.score_pair)) > least
    )


def _are_standings(header: Header, plan: Plan, pair: Pair) -> bool:
    """`Pts` may be the game's score, or points in a table or ranking. The other columns tell which."""
    if not any(word in header.keys[pair[0]] for word in ("pts", "points")):
        return False
    sides, leads = [plan.roles[role] for role in side_roles(plan)], _leads(header, pair)
    if plan.variant == "winner":
        return bool((leads < 0).mean() > 0.1) if len(leads) else False
    if header.find("score", [*sides, *pair], lambda column: _holds_pairs(header, column, 0.5)) is not None:
        return True
    winner = header.find("result", [*sides, *pair])
    rows = [row.cells for row in header.sample]
    against = [
        winner is not None and winner < len(row) and fold(row[winner]) == fold(row[sides[int(lead > 0)]])
        for row, lead in zip(rows, leads, strict=True)
        if lead and max(sides) < len(row)
    ]
    return 10 * sum(against) > len(against)


def _find_two_scores(header: Header, plan: Plan, own: SideWords | None) -> Pair | None:
    roles = [f"{role}_score" for role in side_roles(plan)]
    given = [header.given[role][0] for role in roles if role in header.given]
    if len(given) == 1:
        raise header.unsure(f"--columns needs both {roles[0]} and {roles[1]}")
    if given or header.given.keys() & {"score", "result"}:
        return (given[0], given[1]) if given else None
    taken = plan.columns()
    pair = next((pair for pair in _pairs(header, plan, own, taken) if not _are_standings(header, plan, pair)), None)
    for rival in itertools.islice(_pairs(header, plan, own, [*taken, *pair]), 1) if pair else ():
        if pair and (_leads(header, pair) * _leads(header, rival) < 0).any():
            plan.warnings.append(
                f"columns {header.label(pair[0])} and {header.label(rival[0])} disagree on who won a game, and the "
                f"first was counted. Choose with --columns {roles[0]}=NAME,{roles[1]}=NAME"
            )
    return pair


def add_result_roles(header: Header, plan: Plan, own: SideWords | None) -> None:
    """Give a plan that has its two teams two scores, or else a score like `2-1`, or else an outcome."""
    sides, is_winner = plan.columns(), plan.variant == "winner"
    if pair := _find_two_scores(header, plan, own):
        plan.roles.update(zip((f"{role}_score" for role in side_roles(plan)), pair, strict=True))
    elif "result" not in header.given:
        least = 0.5 if is_winner or header.find("result", sides) != header.find("score", sides) else 0
        plan.add(header, "score", test=lambda column: _holds_pairs(header, column, least))  # not sets, as in 6-4 6-3
    if is_winner:
        return
    if len(plan.roles) > 2:  # a check on the scores
        plan.add(header, "result", test=lambda c: bool(header.values(c)) and holds_outcomes(header, c, sides) == 1)
        return
    plan.add(header, "result", test=lambda column: holds_outcomes(header, column, sides) >= 0.5)
    unnamed = [c for c in header.free(sides) if not header.names[c] and _holds_pairs(header, c, 0)]
    if "result" not in plan.roles and (others := unnamed or header.matching(ROLES["score"], sides)):
        plan.roles["score"] = others[0]  # each cell will say what is wrong with it
    elif "result" in plan.roles and "result" not in header.given:
        column = plan.roles["result"]
        if header.keys[column] == "winner" and set(header.values(column)) == {"0", "1"}:
            plan.warnings.append(
                f"1 in column {header.label(column)} was read as a win for {header.label(sides[0])}, and 0 as a loss. "
                f"Confirm with --columns result={column + 1}; if it is the reverse, swap home and away there too"
            )
