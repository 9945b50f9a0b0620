"""Chess games in PGN. The tags make a table, and each event is a contest."""

import functools
import re
from collections.abc import Iterator

import polars as pl

from ...core.text import counted, fold, quoted, quoted_list
from ..context import Context
from .decoding import whole_text
from .pgn_games import NEEDED_TAGS, PgnGame, split_games
from .sheet import Sheet, frame_sheet

_TAG_OF_A_GAME = re.compile("White|Black|Result|Round|Board|PlyCount|ECO|Opening|Variation|Termination")
_PART_OF_EVENT = re.compile(r"\b(round|game|board) *[\d.]+")


def _complete_games(context: Context) -> list[PgnGame]:
    games = []
    for game in split_games(whole_text(context).decode(), context):
        if missing := [tag for tag in NEEDED_TAGS if tag not in game.tags]:
            context.bad_row(f"the game has no {missing[0]} tag", game.line)
        else:
            games.append(game)
    if not games:
        raise context.error("it holds no game with White, Black and Result tags")
    return games


def _check_results(games: list[PgnGame], context: Context) -> None:
    """Warn where the Result tag and the end of the moves differ."""
    standard = [game for game in games if game.tags["Result"] in ("1-0", "0-1", "1/2-1/2", "*")]
    differing = [game for game in standard if game.final_result not in (None, game.tags["Result"])]
    if differing:
        first = differing[0]
        context.warn(
            "format",
            f"the Result tag says {quoted(first.tags['Result'])}, but the moves end in {first.final_result}. "
            f"The tag was followed in {counted(len(differing), 'such game')}",
            first.line,
        )


def _event_key(game: PgnGame) -> str:
    """Return a game's event without the round and the players, which broadcasts put into its name."""
    event = fold(game.tags.get("Event", ""))
    players = [fold(game.tags[side]) for side in ("White", "Black")]
    if all(player in event for player in players):
        for player in players:
            event = event.replace(player, "")
    return _PART_OF_EVENT.sub("", event).strip(" ?-:,")


def _check_events(games: list[PgnGame], context: Context) -> None:
    """Warn where games of several events are counted as one contest, unless the options settle it."""
    if context.options.by is not None:
        return
    first_games: dict[str, dict[str, PgnGame]] = {}
    for game in games:
        if key := _event_key(game):
            first_games.setdefault(game.tags.get("League", ""), {}).setdefault(key, game)
    for league in first_games.values():
        if len(league) > 1:
            mixed = list(league.values())
            names = quoted_list((game.tags["Event"] for game in mixed), 3)
            context.warn(
                "mixed-contests",
                f"the events {names} were counted as one contest. "
                "`--by Event` makes a contest of each event, and `--by none` one of all games",
                mixed[1].line,
            )
            return


def _shared_tags(tags_at: dict[int, dict[str, str]], lines: list[int]) -> Iterator[tuple[str, str]]:
    """Yield the tags that all the games on some lines have alike, other than those about a player or one game."""
    games = [tags_at[line] for line in lines if line in tags_at]
    for name, value in games[0].items() if games else ():
        if value.strip("?.-") and not _TAG_OF_A_GAME.match(name) and all(tags.get(name) == value for tags in games):
            yield name, value


def read(context: Context) -> list[Sheet]:
    """Return the log."""
    games = _complete_games(context)
    _check_results(games, context)
    tags = list(dict.fromkeys([*NEEDED_TAGS, *(tag for game in games for tag in game.tags)]))
    table = pl.DataFrame(
        {tag: [game.tags.get(tag) for game in games] for tag in tags}, schema=dict.fromkeys(tags, pl.String)
    )
    if "Round" in tags:  # `3.1` is board 1 of round 3
        table = table.with_columns(pl.col("Round").str.extract(r"^0*(\w[^.]*)"))
    n_events = table["Event"].n_unique() if "Event" in tags else 1
    # Broadcasts and collections give most games an event of their own, and those are no tournaments.
    if 1 < n_events <= len(games) / 2 and "League" not in tags:
        table = table.with_columns(League=pl.col("Event").fill_null("?"))
    elif n_events > 1:
        _check_events(games, context)
    sheet = frame_sheet(table, context, pl.Series([game.line for game in games]))
    return [sheet._replace(facts=functools.partial(_shared_tags, {game.line: game.tags for game in games}))]
