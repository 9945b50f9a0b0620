"""Turn the game logs that were read into contests. All seasons of a source are handled at once."""

from typing import NamedTuple

import numpy as np

from ...core import limits
from ...core.contest import Contest, Games
from ...core.numeric.arrays import Array, compact, offsets
from ...core.registry import has_totals
from ...core.text import counted, quoted, quoted_list
from ..context import Context
from ..parsed import GameLog, Heading
from ..values.names import Renaming, common_spellings
from . import schedule_checks as checks
from .first_rows import game_sentence
from .name_checks import check_names
from .season_choice import with_byes, with_deductions, with_own_rules
from .season_rules import apply_rules, source_rules
from .titles import Titles, merge_key

Logs = list[tuple[GameLog, Context]]


class _Joined(NamedTuple):
    """The games of all logs, with one numbering of teams and of seasons."""

    games: Games
    season: Array
    origin: Array  # the game's index in the logs laid end to end
    names: list[str]
    headings: list[Heading]
    unplayed: Array
    idle: list[str]  # the teams that are listed, but have not played


def _place(logs: Logs, origin: int) -> tuple[Context, int]:
    """Return the file, set to the right sheet, and the line of a game."""
    starts = offsets([len(log.line) for log, _ in logs])
    at = int(np.searchsorted(starts, origin, "right")) - 1
    log, context = logs[at]
    context.sheet = log.sheet
    return context, log.line[origin - starts[at]]


def _join(logs: Logs, rename: Renaming, context: Context) -> _Joined:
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
    unplayed = np.bincount(np.concatenate(codes), np.concatenate([log.unplayed for log, _ in logs]))

    keep = (games.home >= 0) & (games.away >= 0)
    for game in np.flatnonzero(keep & (games.home == games.away)).tolist():
        file, line = _place(logs, game)
        file.bad_row(f"{quoted(names[games.home[game]])} plays itself", line)
        file.sheet, keep[game] = None, False
    origin = np.flatnonzero(keep)
    if len(origin) < len(keep) or (season[1:] < season[:-1]).any():
        origin = origin[np.argsort(season[origin], kind="stable")]
        games, season = games.take(origin), season[origin]
    return _Joined(games, season, origin, names, [h for _, h in headings.values()], unplayed.astype(np.int64), idle)


def _check(schedule: checks.Schedule, logs: Logs, origin: Array, context: Context) -> None:
    checks.warn_separate_groups(schedule, context)
    checks.warn_similar_names(schedule, context)
    if not all(log.has_seasons for log, _ in logs):
        checks.warn_long_span(schedule, context)
    if all(has_totals(log.layout) for log, _ in logs):  # one cell may list equal games
        return
    identities = [log.identity for log, _ in logs if log.identity is not None]
    identity = np.concatenate(identities)[origin] if len(identities) == len(logs) else None
    repeats = checks.count_repeats(schedule.games, identity)
    if len(repeated := np.flatnonzero(repeats)):
        game = repeated[origin[repeated].argmin()]
        file, line = _place(logs, origin[game])
        file.warn("repeated", checks.repeat_message(schedule, int(repeats.sum()), game), line)
        file.sheet = None


def build_seasons(logs: Logs, rename: Renaming, context: Context) -> list[Contest]:
    """Return a contest for each heading that has a played game."""
    games, season, origin, names, headings, unplayed, idle_teams = _join(logs, rename, context)
    played, season = compact(season, len(headings))
    titles = Titles(context)
    for idle in np.setdiff1d(np.flatnonzero(unplayed), played):
        message = f"nothing has been played yet ({counted(unplayed[idle], 'game')} listed)"
        context.warn("nothing-to-rank", message, contest_id=titles(headings[idle]).id)
    if not len(played):
        return []
    if left_out := int(unplayed[played].sum()):
        context.note("left-out", f"{counted(left_out, 'unplayed game')} left out")

    base = season.astype(np.int64) * len(names)
    teams, (home, away) = compact(np.stack([base + games.home, base + games.away]), len(played) * len(names))
    team_season, team_name = np.divmod(teams, len(names))
    team_start, game_start = offsets(np.bincount(team_season)), offsets(np.bincount(season))
    context.check_entrants(int(np.diff(team_start).max()))
    if np.add.reduceat(games.count, game_start[:-1]).max() > limits.SEASON_GAMES:
        raise context.error(f"a season has more than {limits.SEASON_GAMES:,} games, the limit", code="too-large")
    all_headings, headings = headings, [headings[i] for i in played]
    ids, labels = zip(*map(titles, headings), strict=True)
    schedule = checks.Schedule(
        games._replace(home=home, away=away), game_start, team_season, team_name, names, list(ids)
    )
    _check(schedule, logs, origin, context)

    log_start = offsets([len(log.line) for log, _ in logs])
    first_game = origin[game_start[:-1]]
    owner = np.searchsorted(log_start, first_game, "right") - 1
    owners = [logs[index][0] for index in owner.tolist()]
    lines = np.concatenate([log.line for log, _ in logs])[first_game].tolist()
    sentences = [
        game_sentence(log.reading, line, games, game, names)
        for log, line, game in zip(owners, lines, game_start.tolist(), strict=False)
    ]

    first = team_start.astype(np.int32)[season]
    games = games._replace(home=home - first, away=away - first)
    rules = source_rules([log for log, _ in logs], owner, games, season, context)
    entrants, team_at, game_at = [names[i] for i in team_name.tolist()], team_start.tolist(), game_start.tolist()
    contests = [
        Contest(
            id=ids[i],
            name=labels[i],
            source=context.source,
            league=heading.league,
            season=heading.season,
            layout=owners[i].layout,
            entrants=entrants[team_at[i] : team_at[i + 1]],
            rules=context.options,
            implied=rules[i],
            record=games.take(slice(game_at[i], game_at[i + 1])),
            n_unplayed=int(unplayed[played[i]]),
            reading=sentences[i],
            noun=owners[i].noun,
        )
        for i, heading in enumerate(headings)
    ]
    for contest in {tuple(contest.entrants): contest for contest in contests}.values():
        check_names(contest, context)

    def place(season: int, game: int) -> tuple[Context, int]:
        return _place(logs, origin[game_at[season] + game])

    contests = with_own_rules(contests, headings, all_headings, context)
    contests = with_deductions(contests, headings, idle_teams, rename, context)
    contests = with_byes(contests, [log for log, _ in logs], rename)
    return apply_rules(contests, [log for log, _ in logs], place, context)
