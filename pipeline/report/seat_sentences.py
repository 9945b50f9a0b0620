"""Put a contest's seats and its margin of victory into words, from its rows in the tables."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ..core.schema import BY_TIE_BREAK, IN_ARBITRARY_ORDER
from ..core.text import counted, listed

Row = Mapping[str, Any]

SEAT_METHODS = {
    "top": "from the top of the ranking",
    "stv": "by Schulze STV, which is proportional",
    "proportional-ranking": "from the proportional ranking",
}
_EDITS = {"change": "changing", "add": "adding", "remove": "removing"}
_MOST_NAMED = 30


def with_status(rows: Sequence[Row], status: str) -> list[str]:
    """List the entrants of a status: the elected in the order of their seats."""
    return [row["entrant"] for row in sorted(rows, key=lambda row: row["seat"] or 0) if row["status"] == status]


def shows_seats(contest: Row, rows: Sequence[Row]) -> bool:
    """Tell whether the seats say more than the ranking does. One seat that goes to the one winner does not."""
    winners = [row["entrant"] for row in rows if row["is_winner"]]
    is_plain = contest["seats"] == len(winners) == 1 and with_status(rows, "elected") == winners
    return rows[0]["status"] is not None and not is_plain


def seats_sentence(contest: Row, rows: Sequence[Row]) -> str:
    """Say who is elected, and what is still open. If only the file states the seats, they may go by another method."""
    elected, tied = with_status(rows, "elected"), with_status(rows, "tied")
    left = contest["seats"] - len(elected)
    parts = []
    if contest["has_implied_seats"]:
        seats = f"If the file's {counted(contest['seats'], 'seat')} went to the top of the Schulze ranking"
        parts.append(f"{seats}, {listed(elected, _MOST_NAMED) or 'nobody'} would be elected.")
    elif elected:
        parts.append(f"{listed(elected, _MOST_NAMED)} {'is' if len(elected) == 1 else 'are'} elected.")
    elif not tied:
        parts.append("Nobody is elected.")
    if len(tied) > 1 and left == 1:
        parts.append(f"{listed(tied)} tie for the open seat.")
    elif tied:
        parts.append(f"{counted(left, 'seat')} {'is' if left == 1 else 'are'} still open, with {listed(tied)} tied.")
    elif left:
        parts.append(f"{counted(left, 'seat')} {'stays' if left == 1 else 'stay'} empty.")
    if any(BY_TIE_BREAK in row["reason"] for row in rows):
        parts.append("A tie-break decided.")
    if level := [row["entrant"] for row in rows if IN_ARBITRARY_ORDER in row["reason"]]:
        parts.append(f"{listed(level)} share places, so {IN_ARBITRARY_ORDER}.")
    return " ".join(parts)


def seat_rule_sentences(contest: Row) -> list[str]:
    if not contest["seats"]:
        return []
    verb = "is" if contest["seats"] == 1 else "are"
    sentences = [f"{counted(contest['seats'], 'seat')} {verb} filled {SEAT_METHODS[contest['seat_method']]}."]
    if contest["groups"]:
        held = [f"{group} {number:,}" for group, number in json.loads(contest["sitting"] or "{}").items()]
        sitting = f", counting those held already: {listed(held, _MOST_NAMED)}" if held else ""
        sentences.append(f"No group may hold more than {counted(contest['group_limit'], 'seat')}{sitting}.")
    if contest["withdrawn"]:
        sentences.append(f"{listed(json.loads(contest['withdrawn']))} withdrew after the vote.")
    if contest["cutoff"]:
        sentences.append(f"Nobody is seated who is not above {contest['cutoff']}.")
    return sentences


def _outcome(margin: Row, rows: Sequence[Row]) -> str:
    """Say what some edits would do."""
    loser, rival = margin["entrant"], margin["rival"]
    if not margin["is_for_seats"]:
        return f"end {rows[0]['entrant']}'s sole lead, in favour of {rival}"
    if loser and rival:
        return f"put {loser}'s seat in doubt, in favour of {rival}"
    return f"unseat {loser}" if loser else f"give {rival} an empty seat"


def margin_sentence(contest: Row, rows: Sequence[Row], margins: Sequence[Row]) -> str | None:
    """Say how many ballots would have changed the result: the seats where it has some, and otherwise the winner."""
    margins = [margin for margin in margins if margin["is_for_seats"] == shows_seats(contest, rows)]
    if not margins or not margins[0]["at_most"]:
        return None

    def amount(margin: Row) -> str:
        low, high = margin["at_least"], margin["at_most"]
        return f"{high:,}" if low == high else f"{low:,} to {high:,}"

    first, *others = margins
    other_ways = ", or ".join(f"{_EDITS[each['edit']]} {amount(each)}" for each in others)
    return (
        f"It would take {_EDITS[first['edit']]} {amount(first)} of the {counted(contest['n_ballots'], 'ballot')} "
        f"to {_outcome(first, rows)}; or {other_ways}."
    )
