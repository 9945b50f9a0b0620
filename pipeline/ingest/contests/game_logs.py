"""Join the game logs of a source: one numbering of teams and of seasons."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from ...core.contest import Games
from ...core.numeric.arrays import Array, offsets
from ...core.text import natural_key, quoted, quoted_list
from ..context import Context
from ..parsed import GameLog, Heading
from ..values.names import Renaming, common_spellings
from .metadata import shared_heading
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


def files_of(logs: Logs, origin: Array) -> Array:
    """Return each game's file, as its index in the order of file names."""
    if len(logs) == 1:
        return np.broadcast_to(0, len(origin))
    files: Array = _file_order(logs).repeat([len(log.line) for log, _ in logs])[origin]
    return files


def of_all(logs: Logs, column: Callable[[GameLog], Array | None], origin: Array) -> Array | None:
    """Return a column of hashes, if every log with a played game has it."""
    columns = [column(log) for log, _ in logs if len(log.line)]
    present = [each for each in columns if each is not None]
    return np.concatenate(present)[origin] if present and len(present) == len(columns) else None


def played_rows(joined: Joined, logs: Logs) -> pl.DataFrame:
    """Return the played games with the columns by which those without a result are matched to them."""
    games, teams = joined.games, pl.Series(joined.names, dtype=pl.String)
    ids = of_all(logs, lambda log: log.game_id, joined.origin)
    return pl.DataFrame(
        {
            "result": np.arange(len(joined.origin)),
            "group": joined.season,
            "home": teams.gather(games.home),
            "away": teams.gather(games.away),
            "date": games.date.copy(),
            "round": games.round,
            "id": np.zeros(len(joined.origin), np.uint64) if ids is None else ids,
            "file": files_of(logs, joined.origin).copy(),
        }
    )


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

    alike: dict[tuple[str, ...], list[Heading]] = defaultdict(list)
    for heading in (heading for log, _ in logs for heading in log.headings):
        alike[merge_key(heading)].append(heading)
    code_of = {key: code for code, key in enumerate(alike)}
    codes = [np.array([code_of[merge_key(heading)] for heading in log.headings], np.int32) for log, _ in logs]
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
    return Joined(games, season, origin, names, list(map(shared_heading, alike.values())), unplayed, idle)
