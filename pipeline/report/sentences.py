"""Put a contest's result and rules into words, from its rows in the tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..core.option_parsers import WIN_PERCENTAGE
from ..core.text import counted, figure, listed

Row = Mapping[str, Any]

_STRENGTHS = {
    "margin": "their margin",
    "winning-votes": "the winner's support",
    "support-then-opposition": "the winner's support, then by less opposition",
    "ratio": "the ratio of support to opposition",
}
_SCORES = {
    "total": "their summed score difference",
    "mean": "their score difference per meeting",
    "wins": "wins minus losses",
}
_TIE_BREAKS = {
    "none": "Ties stand.",
    "standings": "Ties are listed in table order.",
    "random-ballot": "Ties are ordered by a random ballot (seed {seed}).",
    "perturb": "Ties are ordered by a random perturbation (seed {seed}).",
}


def is_league(contest: Row) -> bool:
    """Tell a season of games from an election, and from a matrix, which is stored as a season too."""
    return bool(contest["kind"] == "season" and contest["layout"] != "matrix")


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


def rule_sentences(contest: Row) -> list[str]:
    """Say by which rules a contest was counted."""
    sentences = [f"Defeats are measured by {_STRENGTHS[contest['strength']]}."]
    if contest["kind"] == "election":
        sentences.append(f"Unranked candidates {'come last' if contest['unranked'] == 'last' else 'are not compared'}.")
        sentences += ["An overvote ends the ballot."] if contest["overvote"] == "truncate" else []
    elif contest["layout"] != "matrix":
        cap = (
            f", counting at most {figure(contest['cap'])} a game"
            if contest["cap"] and contest["score"] != "wins"
            else ""
        )
        sentences.append(f"Two teams' margin is {_SCORES[contest['score']]}{cap}.")
        points = (
            "win percentage" if contest["points"] == WIN_PERCENTAGE else "{} for a win, {} for a draw and {} for a loss"
        )
        sentences.append(f"The table goes by {points.format(*contest['points'].split(','))}.")
    if contest["default_option"]:
        extras = ["by the majority that it needs"] if contest["majority"] else []
        extras += [f"with at least {figure(contest['quorum'])} votes"] if contest["quorum"] else []
        sentences.append(" ".join([f"An option stays only if it defeats {contest['default_option']}", *extras]) + ".")
    return [*sentences, _TIE_BREAKS[contest["tie_break"]].format(seed=contest["seed"])]
