"""Write the invented leagues and elections in sample_data/. The seed is fixed, so they never change."""

import csv
import datetime
import math
import random
from collections.abc import Callable, Iterator
from pathlib import Path

FOLDER = Path(__file__).parent.parent / "sample_data"

FOOTBALL = [
    "Alder Vale",
    "Birch Rovers",
    "Cedar Town",
    "Dunmoor",
    "Elm Athletic",
    "Fernhill",
    "Gorse United",
    "Hazel Park",
]
BASKETBALL = ["Comets", "Foxes", "Herons", "Lynx", "Otters", "Pilots"]
TREES = ["Ash", "Beech", "Larch", "Oak", "Rowan"]

Game = Callable[[random.Random, float], tuple[int, int]]


def rounds(teams: list[str]) -> Iterator[list[tuple[str, str]]]:
    """Yield a double round robin by the circle method."""
    for leg in range(2):
        ring = list(teams)
        for number in range(len(teams) - 1):
            pairs = [(ring[i], ring[-1 - i]) for i in range(len(teams) // 2)]
            yield [pair[::-1] if (number + leg) % 2 else pair for pair in pairs]
            ring.insert(1, ring.pop())


def football(rng: random.Random, edge: float) -> tuple[int, int]:
    home, away = (
        sum(rng.random() < rate / 90 for _ in range(90)) for rate in (1.5 * math.exp(edge), 1.2 / math.exp(edge))
    )
    return home, away


def basketball(rng: random.Random, edge: float) -> tuple[int, int]:
    home, away = round(rng.gauss(84 + 12 * edge, 9)), round(rng.gauss(81 - 12 * edge, 9))
    return (home, away) if home != away else basketball(rng, edge)


def league(name: str, teams: list[str], play: Game, seed: int) -> Iterator[list[object]]:
    rng = random.Random(seed)
    yield ["league", "season", "round", "date", "home", "away", "home_score", "away_score"]
    for season in (2023, 2024, 2025):
        skill = {team: rng.gauss(0, 0.25) for team in teams}
        for number, pairs in enumerate(rounds(teams), 1):
            day = datetime.date.fromisocalendar(season, 14 + number, 6)
            for home, away in pairs:
                yield [name, season, number, day, home, away, *play(rng, skill[home] - skill[away])]


def club_elections(seed: int) -> Iterator[list[object]]:
    yield ["election", "count", "rank1", "rank2", "rank3"]
    fixed = {
        "cycle": [(8, "Ash", "Beech", "Oak"), (6, "Beech", "Oak", "Ash"), (5, "Oak", "Ash", "Beech")],
        "tie": [(5, "Larch", "Rowan", "Oak"), (5, "Rowan", "Larch", "Oak")],
    }
    for election, ballots in fixed.items():
        yield from ([election, *ballot] for ballot in ballots)
    rng = random.Random(seed)
    for election in ("chair", "secretary", "treasurer"):
        appeal = {tree: rng.gauss(0, 0.6) for tree in TREES}
        for _ in range(12):
            order = sorted(TREES, key=lambda tree: appeal[tree] + rng.gauss(0, 1))[: rng.choice([2, 3, 3])]
            yield [election, rng.randint(1, 9), *order, *[""] * (3 - len(order))]


def tables() -> dict[str, Iterator[list[object]]]:
    return {
        "leagues/football.csv": league("Invented Shield", FOOTBALL, football, 7),
        "leagues/basketball.csv": league("Invented Hoops", BASKETBALL, basketball, 2),
        "elections/club.csv": club_elections(3),
    }


if __name__ == "__main__":
    for name, rows in tables().items():
        with (FOLDER / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
