"""FIDE's tournament report file: a line of fixed width for each player, with ten columns for each round."""

import contextlib
import datetime
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from ...core.contest import Bye, Decided, Games
from ...core.text import counted, figure, quoted, tidy
from ..context import BadValueError, Context
from ..parsed import CHESS_RULES, GameLog, Heading, unplayed_games
from ..values.names import distinct_names
from .decoding import whole_text

_NUMBER, _NAME, _POINTS, _FIRST_ROUND = slice(4, 8), slice(14, 47), slice(80, 84), 89
_ROUND = re.compile(r" +(?P<opponent>[0-9]{0,4}) (?P<colour>[-wb ]) (?P<result>[-+=10wdlhfuz ])", re.IGNORECASE)
# The last four are byes: for half a point, a full one, by the pairing, and for none.
_SHARES = {"1": 1, "=": 0.5, "0": 0, "w": 1, "d": 0.5, "l": 0, "+": 1, "-": 0, "h": 0.5, "f": 1, "u": 1, "z": 0, " ": 0}


class _Pairing(NamedTuple):
    opponent: int  # 0 for none
    colour: str
    result: str


class _Player(NamedTuple):
    line: int
    name: str
    points: str
    rounds: list[_Pairing]


class _TrfGame(NamedTuple):
    line: int
    round: int
    white: int
    black: int
    white_result: str
    black_result: str


def _rounds(text: str) -> list[_Pairing]:
    entries = []
    for start in range(_FIRST_ROUND, len(text), 10):
        cell = text[start : start + 10].ljust(10)
        if not (found := _ROUND.fullmatch(cell)):
            raise BadValueError(f"{quoted(cell.strip())} in column {start + 3} is not a round like `12 w 1`")
        entries.append(_Pairing(int(found["opponent"] or 0), found["colour"].lower(), found["result"].lower()))
    return entries


def _aligned(text: str) -> str:
    """Mend a line whose name was padded by its bytes rather than by its letters."""
    surplus = len(text[_NAME].encode()) - len(text[_NAME])
    is_shifted = surplus and not re.fullmatch(r" *\d+[.,]\d", text[_POINTS])
    return text[: _NAME.stop - surplus] + " " * surplus + text[_NAME.stop - surplus :] if is_shifted else text


def _players(lines: list[str], context: Context) -> dict[int, _Player]:
    players: dict[int, _Player] = {}
    for line, text in enumerate(lines, 1):
        if not text.startswith("001 "):
            continue
        aligned = _aligned(text.rstrip())
        number = aligned[_NUMBER].strip()
        try:
            if not (number.isascii() and number.isdecimal() and int(number)) or int(number) in players:
                raise BadValueError("a player needs a starting number of their own, in columns 5 to 8")
            players[int(number)] = _Player(line, tidy(aligned[_NAME]), aligned[_POINTS].strip(), _rounds(aligned))
        except BadValueError as error:
            raise context.error(str(error), line) from None
    if not players:
        raise context.error("it has no line for a player, which starts with 001")
    return players


def _games(players: dict[int, _Player], context: Context) -> list[_TrfGame]:
    """Return each game once. It stands on both players' lines, which must agree."""
    games = []
    for number, player in players.items():
        for index, (opponent, colour, result) in enumerate(player.rounds):
            if not opponent:
                continue
            theirs = players[opponent].rounds[index : index + 1] if opponent in players else []
            if not theirs or theirs[0].opponent != number or _SHARES[result] + _SHARES[theirs[0].result] > 1:
                context.bad_row(f"player {opponent} does not have the same game in round {index + 1}", player.line)
            elif (colour == "b", number) <= (theirs[0].colour == "b", opponent):
                games.append(_TrfGame(player.line, index + 1, number, opponent, result, theirs[0].result))
    return sorted(games, key=lambda game: game.round)


def _dates(text: str) -> dict[int, datetime.date]:
    """Read the line of the rounds' dates, YY/MM/DD in the rounds' columns."""
    dates = {}
    for number, start in enumerate(range(_FIRST_ROUND, len(text), 10), 1):
        with contextlib.suppress(ValueError):
            dates[number] = datetime.datetime.strptime(text[start : start + 10].strip(), "%y/%m/%d").date()
    return dates


def _decided(game: _TrfGame) -> Decided:
    if not _SHARES[game.white_result] and not _SHARES[game.black_result]:
        return Decided.DOUBLE_FORFEIT
    return Decided.FORFEIT if "+" in (game.white_result, game.black_result) else Decided.REGULAR


def _is_played(game: _TrfGame) -> bool:
    return bool((game.white_result + game.black_result).strip())


def _fixtures(games: list[_TrfGame], index: dict[int, int], dates: dict[int, datetime.date]) -> pl.DataFrame | None:
    if not games:
        return None
    return unplayed_games(
        group=np.zeros(len(games)),
        home=np.array([index[game.white] for game in games]),
        away=np.array([index[game.black] for game in games]),
        date=pl.Series([dates.get(game.round) for game in games]),
        round=pl.Series([str(game.round) for game in games]),
        count=np.ones(len(games)),
        neutral=np.zeros(len(games)),
        id=np.zeros(len(games)),
        is_due=np.ones(len(games)),
    )


def _byes(name: str, player: _Player, n_rounds: int) -> Iterator[Bye]:
    """Yield a player's rounds without an opponent. The line of one who has left may end early."""
    missed = [_Pairing(0, " ", " ")] * (n_rounds - len(player.rounds))
    for number, entry in enumerate([*player.rounds, *missed], 1):
        if not entry.opponent and (number <= n_rounds or _SHARES[entry.result]):
            yield Bye(name, number, _SHARES[entry.result])


def _check_points(players: dict[int, _Player], context: Context) -> None:
    """Warn where the rounds do not add up to the stated points, unless the user has chosen the points."""
    for player in players.values() if "points" not in context.given else ():
        total = sum(_SHARES[entry.result] for entry in player.rounds)
        if re.fullmatch(r"[0-9]+\.[0-9]", player.points) and float(player.points) != total:
            message = f"{quoted(player.name)} has {player.points} points, but {figure(total)} by 1, ½ and 0 for a round"
            context.warn("format", f"{message}. If the tournament has other points, set --points", player.line)
            return


def read(context: Context) -> list[GameLog]:
    """Return the tournament. A bye is no game, but its points count in the table."""
    lines = whole_text(context).decode().split("\n")
    fields = {text[:3]: text for text in lines}
    players = _players(lines, context)
    stated = fields.get("062", "")[4:].split()[:1]
    if stated and stated[0].isdecimal() and len(stated[0]) < 9 and int(stated[0]) > len(players):
        context.warn("format", f"it states {stated[0]} players, but has {counted(len(players), 'line')} for them")
    _check_points(players, context)
    paired = _games(players, context)
    played = [game for game in paired if _is_played(game)]
    index = {number: i for i, number in enumerate(players)}
    names = distinct_names([player.name for player in players.values()], players)
    white = np.array([_SHARES[game.white_result] for game in played], np.float64)
    black = np.array([_SHARES[game.black_result] for game in played], np.float64)
    dates = _dates(fields.get("132", ""))
    games = Games(
        home=np.array([index[game.white] for game in played], np.int32),
        away=np.array([index[game.black] for game in played], np.int32),
        home_score=white,
        away_score=black,
        result=np.sign(white - black).astype(np.int8),
        date=np.array([dates.get(game.round) for game in played], "datetime64[D]"),
        round=pl.Series([str(game.round) for game in played], dtype=pl.String),
        count=np.ones(len(played), np.int64),
        weight=np.ones(len(played)),
        decided=np.array(list(map(_decided, played)), np.int8),
        shootout=np.zeros(len(played), np.int8),
        neutral=np.zeros(len(played), np.bool_),
        home_bonus=np.zeros(len(played)),
        away_bonus=np.zeros(len(played)),
    )
    n_rounds = max((game.round for game in played), default=0)
    byes = [bye for name, player in zip(names, players.values(), strict=True) for bye in _byes(name, player, n_rounds)]
    log = GameLog(
        headings=[Heading(title=tidy(fields.get("012", "")[4:]) or None)],
        layout="trf",
        names=names,
        games=games,
        group=np.zeros(len(played), np.int32),
        line=np.array([game.line for game in played], np.int64),
        unplayed=_fixtures([game for game in paired if not _is_played(game)], index, dates),
        implied=CHESS_RULES,
        reading="a FIDE tournament report",
        noun="player",
        byes=byes,
        is_swiss=n_rounds < len(players) - 1 and "robin" not in fields.get("092", "").lower(),
    )
    return [log]
