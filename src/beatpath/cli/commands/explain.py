"""`beatpath explain`."""

import argparse
import dataclasses

import beatpath
from beatpath.cli.arguments import warehouse_of
from beatpath.cli.output.export import as_json
from beatpath.pipeline.analysis.explain import Link
from beatpath.pipeline.core.text import figure, printable

_MOST_GAMES, _MOST_OPPONENTS = 12, 30


def _link_lines(link: Link, mark: str) -> list[str]:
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


def _path_lines(start: str, end: str, links: list[Link]) -> list[str]:
    if not links:
        return [f"From {start} to {end}: no chain of defeats", ""]
    lines = [f"From {start} to {end}: strength {figure(min(link.strength for link in links))}"]
    for link in links:
        is_marked = link.weakest and (len(links) > 1 or not link.expectation)
        lines += _link_lines(link, "  <- weakest link" if is_marked else "")
    return [*lines, ""]


def _written_out(links: list[Link]) -> list[Link]:
    """Give each link its games as a tuple, the only sequence besides a list that `asdict` looks into."""
    return [dataclasses.replace(link, games=tuple(link.games)) for link in links]


def main(arguments: argparse.Namespace) -> int:
    why = beatpath.explain(arguments.contest, arguments.a, arguments.b, warehouse=warehouse_of(arguments))
    if arguments.format == "json":
        why = dataclasses.replace(why, links=_written_out(why.links), reverse_links=_written_out(why.reverse_links))
        why = dataclasses.replace(why, direct=why.direct and _written_out([why.direct])[0])
        print(as_json(dataclasses.asdict(why), indent=2))
        return 0
    lines = ["The two by themselves:", *_link_lines(why.direct, ""), ""] if why.direct else []
    if not {why.entrant, why.opponent} & why.dropped.keys():
        lines += _path_lines(why.entrant, why.opponent, why.links)
        lines += _path_lines(why.opponent, why.entrant, why.reverse_links)
    others = {name: reason for name, reason in why.dropped.items() if name not in (why.entrant, why.opponent)}
    if others and arguments.a is None:
        lines += ["Dropped before the count:", *(f"  {name}: {reason}" for name, reason in others.items()), ""]
    seats = ["", *why.seats.values()] if why.seats else []
    print("\n".join(map(printable, [*lines, why.conclusion, *seats])))
    return 0
