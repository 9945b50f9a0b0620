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
