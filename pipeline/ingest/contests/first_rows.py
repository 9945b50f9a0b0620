"""Put a contest's first ballot or game into words, for the sentence that shows how its file was read."""

import itertools
from collections.abc import Sequence

import numpy as np

from ...core.contest import NO_OPINION, Ballots, Decided, Games
from ...core.text import figure, listed, shortened
from ..parsed import Poll

_MOST_NAMES, _LONGEST_NAME = 6, 40
_FORMAT_NAMES = {
    "preflib": "PrefLib",
    "blt": "BLT",
    "abif": "ABIF",
    "debian": "a Debian tally sheet",
    "cvotes": ".cvotes",
}
_VERBS = {1: "beat", 0: "drew with", -1: "lost to"}


def ballot_in_words(ballots: Ballots, index: int, names: Sequence[str | None], most: int) -> str:
    """Return `Oak > Elm = Yew`, cut after `most` names. A name that is None has been removed."""
    marks = slice(ballots.start[index], ballots.start[index + 1])
    rank, entrant = ballots.rank[marks], ballots.entrant[marks]
    order = np.argsort(rank, kind="stable")[: 10 * most]
    named = {names[entrant[i]]: rank[i] for i in reversed(order.tolist())}  # a name keeps its best rank
    ranked = sorted((place, name) for name, place in named.items() if name and place != NO_OPINION)
    tiers = itertools.groupby(ranked[:most], lambda mark: mark[0])
    text = " > ".join(" = ".join(shortened(name, _LONGEST_NAME) for _, name in tier) for _, tier in tiers) or "(blank)"
    abstained = sorted(name for name, place in named.items() if name and place == NO_OPINION)
    if len(ranked) > most:
        text += " …"
    return f"{text} (no opinion on {listed(abstained, 3)})" if abstained else text


def poll_sentence(poll: Poll, names: Sequence[str | None]) -> str:
    """Return `Read as ranks, 1 best. Line 2: Oak > Elm > Yew`."""
    first = int(np.argmax(poll.ballots.start[1:] > 0)) if len(poll.ballots.count) else None
    how = f"Read as {poll.reading or _FORMAT_NAMES.get(poll.layout, poll.layout)}."
    if first is None:
        return how
    place = "First ballot" if poll.line is None else f"Line {poll.line[first]}"
    return f"{how} {place}: {ballot_in_words(poll.ballots, first, names, _MOST_NAMES)}"


def game_sentence(reading: str, line: int, games: Games, game: int, names: Sequence[str]) -> str:
    """Return `Read as games. Line 2: Oak 3, Elm 1`."""
    home, away = names[games.home[game]], names[games.away[game]]
    if games.decided[game] == Decided.DOUBLE_FORFEIT:
        text = f"{home} and {away} both forfeited"
    elif np.isnan(games.home_score[game]):
        text = f"{home} {_VERBS[games.result[game]]} {away}"
    else:
        text = f"{home} {figure(games.home_score[game])}, {away} {figure(games.away_score[game])}"
    return f"Read as {reading}. Line {line}: {text}"
