"""Put a contest's result and rules into words, from its rows in the tables."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from beatpath.pipeline.text import counted, listed

Row = Mapping[str, Any]


def size_phrase(contest: Row) -> str:
    """Return `20 teams, 380 games`."""
    if contest["kind"] == "election":
        return f"{counted(contest['n_entrants'], 'candidate')}, {counted(contest['n_ballots'], 'ballot')}"
    if contest["layout"] == "matrix":
        return f"{counted(contest['n_entrants'], 'entrant')}, from a matrix"
    return f"{counted(contest['n_entrants'], 'team')}, {counted(contest['n_games'], 'game')}"


def result_sentence(contest: Row, rankings: Sequence[Row]) -> str:
    """Say who wins, and how clearly. `rankings` are in the order of `position`."""
    winners = [row for row in rankings if row["is_winner"]]
    first = winners[0]["entrant"]
    if len(winners) > 1:
        tie = f"{listed([row['entrant'] for row in winners], 6)} tie for first place"
        if winners[0]["position"] == winners[1]["position"]:
            return f"{tie}."
        how = "the league table" if contest["tie_break"] == "standings" else "a seeded draw"
        return f"{tie}; {how} puts {first} ahead."
    if contest["n_entrants"] == 1:
        return f"{first} wins unopposed."
    if contest["has_condorcet_winner"]:
        others = "option that stays in the count" if any(row["dropped"] for row in rankings) else "other"
        return f"{first} wins, and defeats every {others} head to head."
    return f"{first} wins on the strongest paths; nobody defeats all others head to head."


def grouped(rows: list[dict[str, Any]], column: str = "contest_id") -> dict[str, list[dict[str, Any]]]:
    """Group rows by a column, in their order. A value without rows gives an empty list."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups
