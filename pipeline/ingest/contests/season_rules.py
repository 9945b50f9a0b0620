"""Settle the rules of league tables, apply them to the games, and refuse those that the log cannot support."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ...core.contest import Contest, Decided, Games
from ...core.errors import InputError
from ...core.numeric.arrays import Array
from ...core.option_parsers import WIN_PERCENTAGE, has_overtime_points
from ...core.options import Given
from ...core.text import counted, quoted
from ..context import Context
from ..parsed import GameLog

Place = Callable[[int, int], tuple[Context, int]]  # the file and line of a season's game, both by their index

_GAMES_TO_TELL_SETS = 6
_MARK_OVERTIME = (
    "Mark them with OT or SO after the score, or in a column, which `--columns decided=COLUMN` can give by name or "
    "number. If there has been none yet, give the points as W,D,L until then"
)


def _usual_points(games: Games) -> str:
    """Guess the sport: high scores (basketball) or no draws (baseball) mean that it has no points."""
    if games.home_bonus.any() or games.away_bonus.any():
        return "4,2,0"  # rugby union
    has_no_draws = games.count.sum() >= 100 and games.result.all()
    return WIN_PERCENTAGE if games.is_high_scoring() or has_no_draws else "3,1,0"


def _table_rules(log: GameLog, games: Games, context: Context) -> Given:
    """Return a log's `Contest.implied`. The options for the table are settled here, since the games depend on them."""
    given: Given = {
        name: context.given[name] for name in ("points", "shootouts", "forfeit_score") if name in context.given
    }
    rules: Given = {"points": _usual_points(games), **log.implied, **given}
    rules.setdefault("shootouts", usual_shootouts(rules["points"]))
    if games.lacks_score().any():
        rules["unscored"] = "all" if np.isnan(games.home_score).all() else "some"
    return rules


def usual_shootouts(points: str | None) -> str:
    return "win" if has_overtime_points(points) else "draw"


def source_rules(logs: list[GameLog], owner: Array, games: Games, season: Array, context: Context) -> list[Given]:
    """Return each season's rules, before `season_rules`. `owner` has the log of each one's first game.

    Seasons share their rules if they come from one sheet, or from combined logs that imply the same.
    """
    keys = [(None if context.options.combine else log.sheet, str(log.implied)) for log in logs]
    family = np.array([keys.index(key) for key in keys])[owner]
    rules = {}
    for index in np.unique(family).tolist():
        own = games if (family == index).all() else games.take(np.flatnonzero(family[season] == index))
        rules[index] = _table_rules(logs[index], own, context)
    return [rules[index] for index in family.tolist()]


def table_rule(contest: Contest, name: str) -> Any:
    """Return a season's own value of a rule, or else its source's."""
    return contest.implied.get("own", {}).get(name, contest.implied.get(name))


def _refusal(context: Context, message: str, line: int | None = None) -> InputError:
    return context.error(message, line, "bad-option")


def _check_source(contests: list[Contest], logs: list[GameLog], context: Context) -> None:
    """Refuse rules for overtime and shoot-outs if the source has no way to mark them."""
    late = [contest for contest in contests if has_overtime_points(table_rule(contest, "points"))]
    is_marked = (np.isin(log.games.decided, (Decided.OVERTIME, Decided.SHOOTOUT)).any() for log in logs)
    if late and not any(log.tells_overtime for log in logs) and not any(is_marked):
        points = table_rule(late[0], "points")
        message = f"points = {points} needs to know the games that went to overtime, but none is marked"
        raise _refusal(context, f"{message}. {_MARK_OVERTIME}")
    needs_winners = any(
        table_rule(each, "shootouts") == "win" and not cast(Games, each.record).result.all() for each in contests
    )
    if needs_winners and not late and not any(log.tells_winners or log.games.shootout.any() for log in logs):
        raise _refusal(
            context,
            "shootouts = win needs the winners of level games, but the log names none. "
            "Name their column with --columns result=NAME or shootout=NAME",
        )


def _check_level_games(points: str, games: Games, place: Callable[[int], tuple[Context, int]]) -> None:
    is_open = (games.result == 0) & (games.shootout == 0) & (games.decided != Decided.DOUBLE_FORFEIT)
    if points.count(",") == 3 and is_open.any():
        file, line = place(int(is_open.argmax()))
        raise _refusal(
            file,
            f"the game is level and has no winner, but points = {points} has no value for a draw. "
            "Name its winner, or give the points as W,OTW,D,OTL,L",
            line,
        )
    if is_open.any() and points.count(",") < 4:
        file, line = place(int(is_open.argmax()))
        is_unlike = (games.decided[is_open] == Decided.SHOOTOUT).any() or not games.shootout.any()
        report = file.warn if is_unlike else file.note  # a group stage has draws, and the rounds after it shoot-outs
        level = counted(int(games.count[is_open].sum()), "level game")
        report("no-effect", f"nothing says who won {level}, so such a game counts as a draw", line)
        file.sheet = None


def _with_forfeit_scores(games: Games, forfeit_score: str) -> Games:
    is_unscored = np.isnan(games.home_score) & (games.decided == Decided.FORFEIT)
    if not is_unscored.any() or games.lacks_score().any():
        return games
    won, lost = map(float, forfeit_score.split("-"))
    return games._replace(
        home_score=np.where(is_unscored, np.where(games.result > 0, won, lost), games.home_score),
        away_score=np.where(is_unscored, np.where(games.result < 0, won, lost), games.away_score),
    )


def _are_sets(games: Games, logs: list[GameLog]) -> bool:
    """Tell whether scores are sets: the columns say so, or every winner has the same score of 2, 3 or 4."""
    if all(log.counts_sets for log in logs if len(log.line)):
        return True
    won = np.fmax(games.home_score, games.away_score)[games.decided < Decided.FORFEIT]
    is_unmarked = not any(log.tells_overtime for log in logs) and games.result.all()
    return bool(is_unmarked and len(won) >= _GAMES_TO_TELL_SETS and won[0] in (2, 3, 4) and (won == won[0]).all())


def _with_deciding_sets(games: Games) -> Games:
    """Count a match that went to its last set as won in overtime."""
    is_close = (np.abs(games.home_score - games.away_score) == 1) & (np.fmin(games.home_score, games.away_score) > 0)
    return games._replace(decided=np.maximum(games.decided, is_close * np.int8(Decided.OVERTIME)))


def apply_rules(contests: list[Contest], logs: list[GameLog], place: Place, context: Context) -> list[Contest]:
    """Return the seasons with their shoot-outs and forfeits as the rules count them."""
    in_sets = [
        has_overtime_points(table_rule(each, "points")) and _are_sets(cast(Games, each.record), logs)
        for each in contests
    ]
    _check_source([each for each, has_sets in zip(contests, in_sets, strict=True) if not has_sets], logs, context)
    applied = []
    for index, contest in enumerate(contests):
        games = cast(Games, contest.record)
        points, shootouts, forfeit_score = (
            table_rule(contest, name) for name in ("points", "shootouts", "forfeit_score")
        )
        if forfeit_score not in (None, "1-0") and games.lacks_score().any():  # 1-0 is a plain win anyway
            message = f"forfeit_score needs scores, but {quoted(contest.name)} has games with only an outcome"
            raise _refusal(context, message)
        if shootouts == "win" or has_overtime_points(points):
            _check_level_games(points, games, functools.partial(place, index))
        if shootouts == "win":
            games = games._replace(result=games.result + games.shootout)
        if in_sets[index]:
            games = _with_deciding_sets(games)
        if points == WIN_PERCENTAGE and (games.home_bonus.any() or games.away_bonus.any()):
            context.warn("no-effect", "the bonus points had no effect, as the table goes by win percentage")
        if forfeit_score:
            games = _with_forfeit_scores(games, forfeit_score)
        applied.append(contest if games is contest.record else replace(contest, record=games))
    return applied
