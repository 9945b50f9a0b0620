"""Join the game logs of a source: one numbering of teams and of seasons, and each game once."""

from pathlib import PurePath
from typing import NamedTuple

import numpy as np
import polars as pl

from ...core.contest import Games
from ...core.numeric.arrays import Array, offsets
from ...core.registry import has_totals
from ...core.text import counted, figure, natural_key, quoted, quoted_list
from ..context import Context
from ..parsed import GameLog, Heading
from ..values.names import Renaming, common_spellings
from .fixture_lists import open_games
from .repeated_games import GameRows, find_repeats
from .titles import merge_key

Logs = list[tuple[GameLog, Context]]


class Joined(NamedTuple):
    """The games of all logs, in the order of their seasons."""

    games: Games
    season: Array
    origin: Array  # the game's index in the logs laid end to end
    names: list[str]
    headings: list[Heading]
    unplayed: pl.DataFrame | None  # with the teams' names, and `group` as the season
    idle: list[str]  # the teams that are listed, but have not played

    def take(self, chosen: Array) -> "Joined":
        return self._replace(games=self.games.take(chosen), season=self.season[chosen], origin=self.origin[chosen])


def place_of(logs: Logs, origin: int) -> tuple[Context, int]:
    """Return the file, set to the right sheet, and the line of a game."""
    starts = offsets([len(log.line) for log, _ in logs])
    at = int(np.searchsorted(starts, origin, "right")) - 1
    log, context = logs[at]
    context.sheet = log.sheet
    return context, log.line[origin - starts[at]]


def _file_order(logs: Logs) -> Array:
    """Return each log's place by the name of its file. A workbook's sheets keep their order."""
    by_name = sorted(range(len(logs)), key=lambda index: natural_key(logs[index][1].file.label))
    return np.argsort(by_name)


def _files(logs: Logs, origin: Array) -> Array:
    """Return the place of each game's log."""
    if len(logs) == 1:
        return np.broadcast_to(0, len(origin))
    files: Array = _file_order(logs).repeat([len(log.line) for log, _ in logs])[origin]
    return files


def _of_all(columns: list[Array | None], origin: Array) -> Array | None:
    """Return a column that every log must have."""
    present = [column for column in columns if column is not None]
    return np.concatenate(present)[origin] if len(present) == len(columns) else None


def _row_in_words(joined: Joined, logs: Logs, game: int) -> str:
    games = joined.games
    file, line = place_of(logs, joined.origin[game])
    where = f"line {line}" + (f" of sheet {file.sheet}" if file.sheet else "")
    file.sheet = None
    if len({each.file.label for _, each in logs}) > 1:
        where += f" of {PurePath(file.file.label).name}"
    if np.isnan(games.home_score[game]):
        return where
    return f"{where} ({figure(games.home_score[game])}-{figure(games.away_score[game])})"


def _pairing(joined: Joined, game: int) -> str:
    home, away = joined.names[joined.games.home[game]], joined.names[joined.games.away[game]]
    return f"{quoted(home)} against {quoted(away)}"


def _without_repeats(joined: Joined, logs: Logs, context: Context) -> Joined:
    """Apply `repeats`, or warn of the games that stand twice."""
    wanted = context.given.get("repeats")
    if wanted == "count" or not len(joined.origin) or all(has_totals(log.layout) for log, _ in logs):
        return joined
    identity = _of_all([log.identity for log, _ in logs], joined.origin)
    game_id = _of_all([log.game_id for log, _ in logs], joined.origin)
    rows = GameRows(joined.games, joined.season, _files(logs, joined.origin), identity, game_id)
    repeats = find_repeats(rows, is_settled=bool(wanted))

    def report(game: int, message: str, *, is_doubt: bool) -> None:
        file, line = place_of(logs, joined.origin[game])
        (file.warn if is_doubt else file.note)("repeated", message, line)
        file.sheet = None

    for game in repeats.lone_double_headers:
        message = f"{_pairing(joined, game)} was counted as the second game of a double-header"
        report(game, f"{message}. If it corrects the first, add `--repeats last`", is_doubt=False)
    if not repeats.of_one_game:
        return joined
    (first, *_, last), n_others = repeats.of_one_game[0], len(repeats.of_one_game) - 1
    finding = (
        f"{_pairing(joined, first)} appears twice{' under one id' if repeats.have_ids else ''}, "
        f"in {_row_in_words(joined, logs, first)} and {_row_in_words(joined, logs, last)}"
    )
    finding += f", and so {'does' if n_others == 1 else 'do'} {counted(n_others, 'other game')}" if n_others else ""
    if not wanted:
        advice = "If the later row is a correction, add `--repeats last`; if they are two games, `--repeats count`"
        report(last, f"{finding}. Each row was counted. {advice}", is_doubt=True)
        return joined
    report(last, f"{finding}. Only the {wanted} row of each was counted", is_doubt=False)
    for game in repeats.unclear[:1]:
        message = f"an earlier file has several games of {_pairing(joined, game)} on this day, and nothing says which"
        report(game, f"{message} this row repeats. It was taken as the first; list all of them", is_doubt=True)
    keep = np.ones(len(joined.origin), np.bool_)
    keep[[game for same in repeats.of_one_game for game in (same[1:] if wanted == "first" else same[:-1])]] = False
    return joined.take(np.flatnonzero(keep))


def _unplayed(logs: Logs, codes: list[Array], renamed: list[str | None]) -> pl.DataFrame | None:
    """Return all logs' games without a result. An excluded team's name is null."""
    names, frames = pl.Series(renamed, dtype=pl.String), []
    first_names = offsets([len(log.names) for log, _ in logs])
    for (log, _), code, first, file in zip(logs, codes, first_names.tolist(), _file_order(logs).tolist(), strict=False):
        if (games := log.unplayed) is not None:
            sides = {side: names.gather(games[side] + first) for side in ("home", "away")}
            frames.append(games.with_columns(group=code[games["group"].to_numpy()], file=file, **sides))
    return pl.concat(frames) if frames else None


def join_logs(logs: Logs, rename: Renaming, context: Context) -> Joined:
    """Join the logs, or refuse them for a team that plays itself."""
    games = Games.concat([log.games for log, _ in logs], offsets([len(log.names) for log, _ in logs]))
    typed = [name for log, _ in logs for name in log.names]
    uses = games.times_played(len(typed))
    spelling = common_spellings(zip(typed, uses.tolist(), strict=True))
    renamed = [rename(spelling[name]) if name else None for name in typed]
    names = sorted({name for name, times in zip(renamed, uses, strict=True) if name and times})
    idle = sorted(set(filter(None, renamed)).difference(names))
    if idle and names:
        context.warn("left-out", f"no game of {quoted_list(idle)} has been played, so they are not ranked")
    number = {name: i for i, name in enumerate(names)}
    renumber = np.array([number.get(name or "", -1) for name in renamed], np.int32)
    games = games._replace(home=renumber[games.home], away=renumber[games.away])

    headings: dict[tuple[str, ...], tuple[int, Heading]] = {}
    codes = [
        np.array([headings.setdefault(merge_key(h), (len(headings), h))[0] for h in log.headings], np.int32)
        for log, _ in logs
    ]
    season = np.concatenate([code[log.group] for code, (log, _) in zip(codes, logs, strict=True)])

    keep = (games.home >= 0) & (games.away >= 0)
    for game in np.flatnonzero(keep & (games.home == games.away)).tolist():
        file, line = place_of(logs, game)
        file.bad_row(f"{quoted(names[games.home[game]])} plays itself", line)
        file.sheet, keep[game] = None, False
    origin = np.flatnonzero(keep)
    if len(origin) < len(keep) or (season[1:] < season[:-1]).any():
        origin = origin[np.argsort(season[origin], kind="stable")]
        games, season = games.take(origin), season[origin]
    unplayed = _unplayed(logs, codes, renamed)
    if unplayed is not None and len(logs) > 1:
        unplayed = open_games(unplayed, games, season, _files(logs, origin), names)
    joined = Joined(games, season, origin, names, [h for _, h in headings.values()], unplayed, idle)
    return _without_repeats(joined, logs, context)
