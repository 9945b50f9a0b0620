"""Find the groups of teams that games connect."""

import numpy as np

from .arrays import Array
from .jit import kernel


@kernel
def group_leaders(home: Array, away: Array, teams: int) -> Array:
    """Return, for each team, the lowest-numbered team that a chain of games connects it with."""
    leader = np.empty(teams, np.int64)
    for team in range(teams):
        leader[team] = team
    for game in range(len(home)):
        a, b = np.int64(home[game]), np.int64(away[game])
        while leader[a] != a:
            leader[a] = leader[leader[a]]
            a = leader[a]
        while leader[b] != b:
            leader[b] = leader[leader[b]]
            b = leader[b]
        leader[max(a, b)] = min(a, b)
    for team in range(teams):
        leader[team] = leader[leader[team]]
    return leader
