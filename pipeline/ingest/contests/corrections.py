"""The `repeats` option, and the warnings of rows that may correct others."""

from pathlib import PurePath

import numpy as np
import polars as pl

from ...core.numeric.arrays import Array
from ...core.registry import has_totals
from ...core.text import counted, figure, quoted
from ..context import Context
from .fixture_lists import SIDES, beside_results
from .game_logs import Joined, Logs, files_of, of_all, place_of, played_rows
from .repeated_games import GameRows, Repeats, find_repeats


class _Reporter:
    """Reports findings about games, with the file and line of each game's index."""

    def __init__(self, joined: Joined, logs: Logs) -> None:
        self._joined, self._logs = joined, logs

    def row(self, game: int) -> str:
        games = self._joined.games
        file, line = place_of(self._logs, self._joined.origin[game])
        where = f"line {line}" + (f" of sheet {file.sheet}" if file.sheet else "")
        file.sheet = None
        if len({each.file.label for _, each in self._logs}) > 1:
            where += f" of {PurePath(file.file.label).name}"
        if np.isnan(games.home_score[game]):
            return where
        return f"{where} ({figure(games.home_score[game])}-{figure(games.away_score[game])})"

    def report(self, game: int, message: str, *, is_doubt: bool = True) -> None:
        """Report a finding, with the game's two teams before it."""
        games, names = self._joined.games, self._joined.names
        file, line = place_of(self._logs, self._joined.origin[game])
        sides = f"{quoted(names[games.home[game]])} against {quoted(names[games.away[game]])}"
        (file.warn if is_doubt else file.note)("repeated", f"{sides} {message}", line)
        file.sheet = None


def _report_repeats(repeats: Repeats, wanted: str | None, reporter: _Reporter) -> None:
    for game in repeats.lone_double_headers:
        message = "was counted as the second game of a double-header. If it corrects the first, add `--repeats last`"
        reporter.report(game, message, is_doubt=False)
    if not repeats.of_one_game:
        return
    (first, *_, last), n_others = repeats.of_one_game[0], len(repeats.of_one_game) - 1
    finding = "appears twice under one id" if repeats.have_ids else "appears twice"
    finding += f", in {reporter.row(first)} and {reporter.row(last)}"
    if n_others:
        finding += f", and so {'does' if n_others == 1 else 'do'} {counted(n_others, 'other game')}"
    if not wanted:
        advice = "If the later row is a correction, add `--repeats last`; if they are two games, `--repeats count`"
        reporter.report(last, f"{finding}. Each row was counted. {advice}")
        return
    reporter.report(last, f"{finding}. Only the {wanted} row of each was counted", is_doubt=False)
    for game in repeats.unclear[:1]:
        message = "has several games on this day in an earlier file, and nothing says which this row repeats"
        reporter.report(game, f"{message}. It was taken as the first; list all of them")


def _warn_of_unmatched_rows(joined: Joined, logs: Logs, reporter: _Reporter) -> None:
    """Warn of a result that a later file cancels, and of an undated row whose teams have dated games."""
    played = played_rows(joined, logs)
    if joined.unplayed is not None:
        pairs = beside_results(joined.unplayed.filter(~pl.col("is_due")), played)
        for game in pairs.filter("is_exact", pl.col("file") > pl.col("file_played"))["result"].unique().sort():
            reporter.report(game, "was counted, although a later file calls it off. If it is void, delete this result")
    is_timeless = pl.col("date").is_null() & pl.col("round").is_null()
    timeless = played.filter(is_timeless.all().over("file"), pl.col("id") == 0)
    timed = played.filter(~is_timeless).group_by(SIDES).agg(other=pl.col("result").last())
    for game, other in timeless.join(timed, on=SIDES).sort("result").select("result", "other").head(1).rows():
        message = f"has no date, so it was counted beside the game in {reporter.row(other)}"
        reporter.report(game, f"{message}. If it corrects that, give its date; to confirm, add `--repeats count`")


def _warn_of_leftovers(repeats: Repeats, rows: GameRows, keep: Array, reporter: _Reporter) -> None:
    """Warn of a game that a later export lacks, although it has most others. Its date may have changed."""
    size, days = np.bincount(rows.file), rows.games.date
    moves = [(game, rows.file[game], rows.file[new]) for *old, new in repeats.of_one_game for game in old]
    replaced = [game for game, old, new in moves if new > old and size[new] >= size[old]]
    for file in np.flatnonzero(2 * np.bincount(rows.file[replaced], minlength=len(size)) > size):
        is_own = rows.file == file
        is_covered = days >= np.fmin.reduce(days[is_own & ~keep])
        for game in np.flatnonzero(is_own & keep & is_covered)[:1].tolist():
            message = "was counted, although a later file has most of this file's games and lacks this one"
            reporter.report(game, f"{message}. If that file replaces this one, remove this one")


def without_repeats(joined: Joined, logs: Logs, context: Context) -> Joined:
    """Apply `repeats`, or warn of the games that appear twice."""
    wanted = context.given.get("repeats")
    if wanted == "count" or not len(joined.origin) or all(has_totals(log.layout) for log, _ in logs):
        return joined
    identity = of_all(logs, lambda log: log.identity, joined.origin)
    game_id = of_all(logs, lambda log: log.game_id, joined.origin)
    rows = GameRows(joined.games, joined.season, files_of(logs, joined.origin), identity, game_id)
    repeats, reporter = find_repeats(rows, is_settled=bool(wanted)), _Reporter(joined, logs)
    _report_repeats(repeats, wanted, reporter)
    if len(logs) > 1:
        _warn_of_unmatched_rows(joined, logs, reporter)
    if not wanted or not repeats.of_one_game:
        return joined
    keep = np.ones(len(joined.origin), np.bool_)
    keep[[game for same in repeats.of_one_game for game in (same[1:] if wanted == "first" else same[:-1])]] = False
    if wanted == "last" and len(logs) > 1:
        _warn_of_leftovers(repeats, rows, keep, reporter)
    return joined.take(np.flatnonzero(keep))
