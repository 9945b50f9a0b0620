"""Chess games in PGN. Only the tags are read, and each event is a contest."""

import re

import polars as pl

from ..context import Context
from .decoding import whole_text
from .sheet import Sheet, frame_sheet

SIGNATURE = r'(?m)^\[(Event|White|Site) +"'

_TAG = r'\[\s*(\w+)\s+"(.*)"\s*\]'
_NEEDED = ("White", "Black", "Result")


def _games(context: Context) -> list[dict[str, str | int]]:
    text = whole_text(context).decode()
    games: list[dict[str, str | int]] = []
    line, counted_to, moved = 1, 0, True
    # A comment in braces may hold anything, tags included.
    for found in re.finditer(rf"(?m)^[ \t\ufeff]*{_TAG}[ \t]*$|\{{[^{{}}]*\}}|^[;%].*|\S[^\n{{]*", text):
        if found[1] is None:
            moved = moved or found[0][0] not in "{;%"
            continue
        if moved or found[1] in games[-1]:
            line, counted_to, moved = line + text.count("\n", counted_to, found.start()), found.start(), False
            games.append({"line": line})
        games[-1][found[1]] = re.sub(r'\\(["\\])', r"\1", found[2])
    return games


def read(context: Context) -> list[Sheet]:
    """Return the log."""
    games = []
    for game in _games(context):
        if missing := [tag for tag in _NEEDED if tag not in game]:
            context.bad_row(f"the game has no {missing[0]} tag", int(game["line"]))
        else:
            games.append(game)
    if not games:
        raise context.error("it holds no game with White, Black and Result tags")
    tags = list(dict.fromkeys([*_NEEDED, *(tag for game in games for tag in game if tag != "line")]))
    table = pl.DataFrame(
        {tag: [game.get(tag) for game in games] for tag in tags}, schema=dict.fromkeys(tags, pl.String)
    )
    if "Round" in tags:  # `3.1` is board 1 of round 3
        table = table.with_columns(pl.col("Round").str.extract(r"^0*(\w[^.]*)"))
    # Broadcasts give each game an event name of its own, and those are no tournaments.
    if "Event" in tags and 1 < table["Event"].n_unique() <= len(table) / 2 and "League" not in tags:
        table = table.with_columns(League=pl.col("Event").fill_null("?"))
    return [frame_sheet(table, context, pl.Series([game["line"] for game in games]))]
