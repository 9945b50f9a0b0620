"""Put an explanation into lines of text."""

from typing import TYPE_CHECKING

from ..core.text import figure, printable

if TYPE_CHECKING:
    from .explain import Explanation, Link

_MOST_GAMES, _MOST_OPPONENTS = 12, 30


def _link_lines(link: "Link", mark: str) -> list[str]:
    if link.expectation:
        lines = [f"  {link.expectation}{mark}", f"      {link.expectation.basis}."]
    else:
        lines = [f"  {link.winner} defeats {link.loser}, {figure(link.support)} to {figure(link.opposition)}{mark}"]
    if link.common_opponents:
        lines.append(f"      {link.winner} {link.common_opponents}.")
        lines += [f"      {line}." for line in link.common_opponents.lists(_MOST_OPPONENTS)]
    lines += [f"      {game}" for game in link.games[:_MOST_GAMES]]
    if len(link.games) > _MOST_GAMES:
        lines.append(f"      ... and {len(link.games) - _MOST_GAMES:,} more games, which --format json lists")
    return lines


def _path_lines(start: str, end: str, links: "list[Link]") -> list[str]:
    if not links:
        return [f"From {start} to {end}: no chain of defeats", ""]
    lines = [f"From {start} to {end}: strength {figure(min(link.strength for link in links))}"]
    for link in links:
        is_marked = link.weakest and (len(links) > 1 or not link.expectation)
        lines += _link_lines(link, "  <- weakest link" if is_marked else "")
    return [*lines, ""]


def explanation_text(why: "Explanation", *, with_dropped: bool) -> str:
    lines = ["The two by themselves:", *_link_lines(why.direct, ""), ""] if why.direct else []
    if not {why.entrant, why.opponent} & why.dropped.keys():
        lines += _path_lines(why.entrant, why.opponent, why.links)
        lines += _path_lines(why.opponent, why.entrant, why.reverse_links)
    others = {name: reason for name, reason in why.dropped.items() if name not in (why.entrant, why.opponent)}
    if others and with_dropped:
        lines += ["Dropped before the count:", *(f"  {name}: {reason}" for name, reason in others.items()), ""]
    seats = ["", *why.seats.values()] if why.seats else []
    return "\n".join(map(printable, [*lines, why.conclusion, *seats]))
