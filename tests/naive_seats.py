"""Slow, plain twins of the proportional methods, written from the definitions.

A ballot is (weight, places), where `places[c]` is lower for the better.
"""

import functools
import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np

import naive

ABOVE, LEVEL, BELOW = 1, 0, -1


def completed(ballots, members, challenger):
    """Resolve all ties with the challenger by proportional completion. Returns the weight of each pattern."""
    cast = Counter()
    for weight, places in ballots:
        cast[tuple((places[a] < places[challenger]) - (places[a] > places[challenger]) for a in members)] += weight
    done, pending = Counter(), Counter(cast)
    while pending:
        pattern = max(pending, key=lambda each: each.count(LEVEL))
        weight = pending.pop(pattern)
        level = [i for i, sign in enumerate(pattern) if sign == LEVEL]
        if not level:
            done[pattern] += weight
            continue
        donors = Counter({other: w for other, w in cast.items() if w and any(other[i] != LEVEL for i in level)})
        if not donors:
            for order in itertools.permutations([*level, None]):
                ahead = order[: order.index(None)]
                donors[tuple(ABOVE if i in ahead else BELOW for i in range(len(members)))] += 1
        for donor, share in donors.items():
            copied = tuple(donor[i] if i in level else sign for i, sign in enumerate(pattern))
            pending[copied] += weight * Fraction(share) / donors.total()
    return done


def support(ballots, members, challenger):
    patterns = completed(ballots, members, challenger)
    subsets = (each for size in range(len(members)) for each in itertools.combinations(range(len(members)), size + 1))
    return min(
        Fraction(sum(weight for pattern, weight in patterns.items() if any(pattern[i] == ABOVE for i in subset)))
        / len(subset)
        for subset in subsets
    )


def _unbeaten(vertices, link):
    matrix = np.array([[link(x, y) for y in vertices] for x in vertices], object)
    beaten = {y for _, y in naive.beats(matrix)}
    return [vertex for i, vertex in enumerate(vertices) if i not in beaten]


def unbeaten_committees(ballots, m, seats):
    against = functools.cache(lambda members, challenger: support(ballots, sorted(members), challenger))

    def link(x, y):
        return against(x, *(y - x)) - against(y, *(x - y)) if len(x - y) == 1 else -math.inf

    return _unbeaten(list(map(frozenset, itertools.combinations(range(m), seats))), link)


def single_winner_beats(ballots, m):
    """By winning votes."""
    votes = [[sum(w for w, places in ballots if places[x] < places[y]) for y in range(m)] for x in range(m)]
    return naive.beats(np.array([[votes[x][y] * (votes[x][y] > votes[y][x]) for y in range(m)] for x in range(m)]))


def stv(ballots, m, seats):
    """Return the committees that can win."""
    unbeaten, beats = unbeaten_committees(ballots, m, seats), single_winner_beats(ballots, m)

    def is_dropped(own):
        return any(all((a, b) in beats for b in own - other) for other in unbeaten for a in other - own)

    return [committee for committee in unbeaten if not is_dropped(committee)]


def next_place(ballots, m, placed):
    against = functools.cache(lambda x, y: support(ballots, [*placed, x], y))
    return _unbeaten(
        [c for c in range(m) if c not in placed], lambda x, y: against(x, y) - against(y, x) if x != y else 0
    )


def proportional_lists(ballots, m, seats, ranks, placed=()):
    """Return every list that some way to break the remaining ties gives."""
    if len(placed) == seats:
        return [placed]
    winners = next_place(ballots, m, placed)
    best = [c for c in winners if ranks[c] == min(ranks[each] for each in winners)]
    return [found for c in best for found in proportional_lists(ballots, m, seats, ranks, (*placed, c))]
