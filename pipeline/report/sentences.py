"""Put a contest's result and rules into words, from its rows in the tables."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ..core.option_parsers import COMMON_OPPONENTS, EXPECTED, USUAL_TABLE_ORDER, WIN_PERCENTAGE
from ..core.registry import has_totals
from ..core.text import counted, figure, listed
from .seat_sentences import seat_rule_sentences, seats_sentence, shows_seats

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
_POINTS = {
    3: "{} for a win, {} for a draw and {} for a loss",
    4: "{0} for a win and {3} for a loss; after overtime or a shoot-out, {1} and {2}",
    5: "{0} for a win, {2} for a draw and {4} for a loss; after overtime or a shoot-out, {1} and {3}",
}
_CRITERIA = {
    "head-to-head": "the games among those level",
    "head-to-head-goals": "points, difference and score in the games among those level",
    "away-scored": "score in away games",
    "regulation-wins": "wins in regular time",
    "buchholz": "Buchholz",
    "difference": "score difference",
    "scored": "score",
    "sonneborn-berger": "Sonneborn–Berger",
}
_TIE_BREAKS = {
    "none": "Ties stand.",
    "standings": "Ties are listed in table order.",
    "random-ballot": "Ties are ordered by a random ballot (seed {seed}).",
    "perturb": "Ties are ordered by a random perturbation (seed {seed}).",
}


def is_league(contest: Row) -> bool:
    """Tell a season of games from an election, and from a matrix, which is stored as a season too."""
    return bool(contest["kind"] == "season" and not has_totals(contest["layout"]))


def entrant_noun(contest: Row) -> str:
    """Return what a contest's entrants are called."""
    if contest["kind"] == "election":
        return "candidate"
    return str(contest["entrant_noun"] or "team") if is_league(contest) else "entrant"


def method_name(method: str) -> str:
    return {"irv": "Instant runoff", "table": "League table"}.get(method) or method.replace("-", " ").capitalize()


def size_phrase(contest: Row) -> str:
    """Return `20 teams, 380 games`."""
    entrants = counted(contest["n_entrants"], entrant_noun(contest))
    if contest["kind"] == "election":
        seats = f", {contest['seats']:,} seats" if (contest["seats"] or 0) > 1 else ""
        return f"{entrants}, {counted(contest['n_ballots'], 'ballot')}{seats}"
    return f"{entrants}, {counted(contest['n_games'], 'game')}" if is_league(contest) else f"{entrants}, from a matrix"


def participation_sentence(contest: Row) -> str | None:
    """Give the ballots cast, rejected and counted, and the turnout, if any voter was rejected or there is a roll."""
    if not contest["n_rejected"] and not contest["n_eligible"]:
        return None
    n_counted, n_rejected = contest["n_ballots"], contest["n_rejected"]
    sentence = f"{counted(n_counted + n_rejected, 'ballot')} cast, {n_rejected:,} rejected and {n_counted:,} counted."
    if contest["n_eligible"]:
        n_voted = round(contest["turnout"] * contest["n_eligible"])
        sentence += (
            f" The turnout was {contest['turnout']:.1%}: {n_voted:,} of the {contest['n_eligible']:,} on the roll."
        )
    return sentence


def result_sentence(contest: Row, rankings: Sequence[Row]) -> str:
    """Say who is elected, or else who wins. `rankings` are in the order of `position`."""
    if shows_seats(contest, rankings):
        return seats_sentence(contest, rankings)
    if contest["seats"] and rankings[0]["status"] is None:
        return f"The {counted(contest['seats'], 'seat')} could not be filled. {_winner_sentence(contest, rankings)}"
    return _winner_sentence(contest, rankings)


def _winner_sentence(contest: Row, rankings: Sequence[Row]) -> str:
    winners = [row for row in rankings if row["is_winner"]]
    first = winners[0]["entrant"]
    if len(winners) > 1:
        tie = f"{listed([row['entrant'] for row in winners], 6)} tie for first place"
        if winners[0]["position"] == winners[1]["position"]:
            return f"{tie}."
        if contest["tie_break"] == "standings":
            place = winners[0]["table_position"]
            return f"{tie}; of these, {first} stands highest in the league table, in place {place}."
        return f"{tie}; a seeded draw puts {first} ahead."
    if contest["n_entrants"] == 1:
        return f"{first} wins unopposed."
    has_dropped = any(row["dropped"] for row in rankings)
    if contest["score"] == EXPECTED:
        if contest["has_condorcet_winner"]:
            others = "every other with enough games" if has_dropped else "every other"
            return f"{first} is first, and would be expected to beat {others}."
        return f"{first} is first on the strongest paths; nobody would be expected to beat all others."
    if contest["score"] == COMMON_OPPONENTS:
        if contest["has_condorcet_winner"]:
            return f"{first} wins, and is ahead of every other on common opponents."
        return f"{first} wins on the strongest paths; nobody is ahead of all others on common opponents."
    if contest["has_condorcet_winner"]:
        staying = "option that stays in the count" if contest["kind"] == "election" else "other with enough games"
        others = staying if has_dropped else "other"
        return f"{first} wins, and defeats every {others} head to head."
    return f"{first} wins on the strongest paths; nobody defeats all others head to head."


def _margin_sentence(contest: Row) -> str:
    noun, score = entrant_noun(contest), contest["score"]
    cap = f", counting at most {figure(contest['cap'])} a game" if contest["cap"] and score != "wins" else ""
    if score == COMMON_OPPONENTS:
        return (
            f"Of two {noun}s, one is ahead if it did better against more of their common opponents{cap}. "
            "Their own games count as two opponents."
        )
    if score == EXPECTED:
        start = ", which start from the season before" if contest["carried_from"] else ""
        return (
            f"Two {noun}s' margin is what to expect on neutral ground{cap}. It comes from ratings{start}, "
            "and from their own games where pairs' results keep defying the ratings."
        )
    return f"Two {noun}s' margin is {_SCORES[score]}{cap}."


def _table_sentences(contest: Row) -> list[str]:
    parts = contest["points"].split(",")
    points = "win percentage" if contest["points"] == WIN_PERCENTAGE else _POINTS[len(parts)].format(*parts)
    sentences = [f"The table goes by {points}."]
    order = (contest["table_order"] or "").split(",")
    if contest["table_order"] and tuple(order) != USUAL_TABLE_ORDER:
        sentences.append(f"It is ordered by {', then '.join(_CRITERIA.get(name, name) for name in order)}.")
    if contest["shootouts"] == "win":
        sentences.append("A shoot-out counts as a win.")
    if contest["forfeit_score"]:
        sentences.append(f"A forfeit without a score counts as {contest['forfeit_score'].replace('-', '–')}.")
    for team, taken in json.loads(contest["deductions"] or "{}").items():
        amount = f"{figure(abs(taken))} point{'' if abs(taken) == 1 else 's'}"
        sentences.append(f"{team}: {amount} {'deducted' if taken >= 0 else 'added'}.")
    return sentences


def rule_sentences(contest: Row) -> list[str]:
    """Say by which rules a contest was counted."""
    sentences = [f"Defeats are measured by {_STRENGTHS[contest['strength']]}."]
    if contest["kind"] == "election":
        sentences.append(f"Unranked candidates {'come last' if contest['unranked'] == 'last' else 'are not compared'}.")
        sentences += ["An overvote ends the ballot."] if contest["overvote"] == "truncate" else []
        if contest["skipped_ranks"]:
            sentences.append(f"A ballot ends at a gap of {counted(contest['skipped_ranks'], 'skipped rank')} or more.")
    elif is_league(contest):
        sentences += [_margin_sentence(contest), *_table_sentences(contest)]
        if contest["min_games"]:
            sentences.append(f"Those with fewer than {counted(contest['min_games'], 'game')} come last.")
    if contest["default_option"]:
        extras = ["by the majority that it needs"] if contest["majority"] else []
        extras += [f"with at least {figure(contest['quorum'])} votes"] if contest["quorum"] else []
        sentences.append(" ".join([f"An option stays only if it defeats {contest['default_option']}", *extras]) + ".")
    return [*sentences, *seat_rule_sentences(contest), _TIE_BREAKS[contest["tie_break"]].format(seed=contest["seed"])]
