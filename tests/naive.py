"""Slow, plain twins of the kernels, written from the definitions."""

import itertools
import math
from fractions import Fraction


def paths(matrix):
    m = len(matrix)
    best = [[math.inf if i == j else value for j, value in enumerate(row)] for i, row in enumerate(matrix.tolist())]
    for k, i, j in itertools.product(range(m), repeat=3):
        best[i][j] = max(best[i][j], min(best[i][k], best[k][j]))
    return best


def beats(matrix):
    best = paths(matrix)
    return {(x, y) for x, y in itertools.permutations(range(len(matrix)), 2) if best[x][y] > best[y][x]}


def peel(m, wins):
    ranks, left = [0] * m, set(range(m))
    while left:
        layer = left - {y for x, y in wins if x in left}
        for entrant in layer:
            ranks[entrant] = m - len(left) + 1
        left -= layer
    return ranks


def ranks(matrix):
    return peel(len(matrix), beats(matrix))


def reachable(adjacent, start):
    seen, stack = {start}, [start]
    while stack:
        new = {v for v, linked in enumerate(adjacent[stack.pop()]) if linked} - seen
        seen |= new
        stack += new
    return seen


def smith_set(margins):
    everyone = range(len(margins))
    for size in everyone:
        for members in itertools.combinations(everyone, size + 1):
            if all(margins[x][y] > 0 for x in members for y in everyone if y not in members):
                return set(members)


def support(names, ballots, unranked="last"):
    """Each ballot is (count, weight, {name: rank, or "No opinion"})."""
    totals = dict.fromkeys(itertools.permutations(names, 2), Fraction(0))
    for (count, weight, marks), (x, y) in itertools.product(ballots, totals):
        mine, other = marks.get(x), marks.get(y, math.inf if unranked == "last" else None)
        if not {mine, other} & {None, "No opinion"} and mine < other:
            totals[x, y] += count * Fraction(str(weight))
    return totals


def strength(won, lost, measure):
    """Return a sort key for a defeat."""
    return {
        "margin": won - lost,
        "winning-votes": won,
        "support-then-opposition": (won, -lost),
        "ratio": (Fraction(won, lost), 0) if lost else (math.inf, won),
    }[measure]


def common_opponents(games, cap=None):
    """Return each pair's support. A game is (home, away, the home side's lead, its weight)."""
    leads = {}
    for home, away, lead, weight in games:
        lead = lead if cap is None else max(-cap, min(cap, lead))
        leads.setdefault((home, away), []).append((lead, weight))
        leads.setdefault((away, home), []).append((-lead, weight))
    teams = sorted({team for team, _ in leads})
    ballots = []
    for voter in teams:
        marks = {voter: 0}
        for (team, opponent), met in leads.items():
            if opponent == voter:
                marks[team] = -Fraction(sum(lead * weight for lead, weight in met)) / sum(weight for _, weight in met)
        ballots.append((1, 1, marks))
    return support(teams, ballots, unranked="ignore")


def league_table(games, order, points=(3, 1, 0)):
    """Return each team's place. A game is (home, away, the home side's score, the other's)."""
    sides = [(a, b, x, y) for home, away, p, q in games for a, b, x, y in ((home, away, p, q), (away, home, q, p))]
    teams = sorted({side[0] for side in sides})

    def total(team, among, value):
        return sum(value(b, x, y) for a, b, x, y in sides if a == team and b in among)

    def earned(_, x, y):
        return points[1 - (x > y) + (x < y)]

    figures = {
        "points": [earned],
        "difference": [lambda _, x, y: x - y],
        "scored": [lambda _, x, y: x],
        "wins": [lambda _, x, y: x > y],
        "head-to-head": [earned, lambda _, x, y: x - y],
        "head-to-head-goals": [earned, lambda _, x, y: x - y, lambda _, x, y: x],
        "regulation-wins": [lambda _, x, y: x > y],
        "buchholz": [lambda other, x, y: total(other, teams, earned)],
        "sonneborn-berger": [lambda other, x, y: total(other, teams, earned) * ((x > y) + (x == y) / 2)],
    }
    keys = dict.fromkeys(teams, ())
    for criterion in order:
        level = {team: [other for other in teams if keys[other] == keys[team]] for team in teams}
        for team in teams:
            if criterion == "away-scored":
                keys[team] += (sum(goals for _, away, _, goals in games if away == team),)
                continue
            among = level[team] if criterion.startswith("head-to-head") else teams
            keys[team] += tuple(total(team, among, value) for value in figures[criterion])
    return {team: 1 + sum(key > keys[team] for key in keys.values()) for team in teams}
