"""An invented league's seasons, as the files that its secretary would save."""

import datetime
import random

from support import GAMES

HEADER = "date," + GAMES
TEAMS = ["Oak", "Elm", "Yew", "Fir", "Ash", "Box"]


def matchdays(teams=TEAMS, first_day="2025-08-16", seed=0):
    """Return a double round robin, a week for each matchday. A game is [date, home, away, and their scores]."""
    rng, ring, half = random.Random(seed), list(teams), []
    for number in range(len(teams) - 1):
        pairs = [(ring[i], ring[-1 - i]) for i in range(len(teams) // 2)]
        half.append([pair[::-1] if number % 2 else pair for pair in pairs])
        ring.insert(1, ring.pop())

    def goals(team):
        return sum(rng.random() < 0.45 - 0.3 * teams.index(team) / len(teams) for _ in range(5))

    start = datetime.date.fromisoformat(first_day)
    return [
        [[start + datetime.timedelta(weeks=week), home, away, goals(home), goals(away)] for home, away in pairs]
        for week, pairs in enumerate([*half, *([pair[::-1] for pair in pairs] for pairs in half)])
    ]


def as_fixtures(days):
    return [[[*game[:3], "", ""] for game in day] for day in days]


def later(days, by):
    return [[[game[0] + datetime.timedelta(days=by), *game[1:]] for game in day] for day in days]


def log(*days):
    return HEADER + "".join(",".join(map(str, game)) + "\n" for day in days for game in day)
