"""Turn the game logs that were read into contests. All seasons of a source are handled at once."""

import numpy as np

from ...core import limits
from ...core.contest import Contest, Games
from ...core.numeric.arrays import Array, compact, offsets
from ...core.text import counted
from ..context import Context
from ..values.names import Renaming
from . import schedule_checks as checks
from .corrections import without_repeats
from .first_rows import game_sentence
from .fixture_lists import count_unplayed, fixtures_by_season, open_games
from .game_logs import Logs, join_logs, place_of, played_rows
from .league_changes import warn_of_renamed_teams, warn_of_several_seasons
from .metadata import metadata_of
from .name_checks import check_names
from .season_choice import with_byes, with_deductions, with_own_rules
from .season_rules import apply_rules, source_rules
from .season_start import split_into_seasons
from .titles import Titles


def _check(schedule: checks.Schedule, logs: Logs, context: Context) -> None:
    checks.warn_separate_groups(schedule, context)
    checks.warn_similar_names(schedule, context)
    has_seasons = all(log.has_seasons for log, _ in logs)
    merged = set() if has_seasons else warn_of_several_seasons(schedule, context)
    warn_of_renamed_teams(schedule, merged, context)


def _teams_by_season(games: Games, season: Array, n_seasons: int, n_names: int) -> tuple[Array, Array, Array, Array]:
    """Number each name anew in each season. Returns each team's season and name, and each game's two teams."""
    n_keys = n_seasons * n_names
    keys: Array = np.stack([games.home, games.away], dtype=np.int32 if n_keys < 2**31 else np.int64)
    if n_seasons > 1:
        keys += season.astype(keys.dtype) * n_names
    teams, (home, away) = compact(keys, n_keys)
    return *np.divmod(teams, n_names), home, away


def build_seasons(logs: Logs, rename: Renaming, context: Context) -> list[Contest]:
    """Return a contest for each heading that has a played game."""
    logs = split_into_seasons(logs, context.options.season_start)
    joined = without_repeats(join_logs(logs, rename, context), logs, context)
    games, season, origin, names, headings, without_result, idle_teams = joined
    if without_result is not None:
        without_result = open_games(without_result, played_rows(joined, logs))
    unplayed, fixtures = count_unplayed(without_result, len(headings)), fixtures_by_season(without_result)
    played, season = compact(season, len(headings))
    titles = Titles(context)
    for idle in np.setdiff1d(np.flatnonzero(unplayed), played):
        message = f"nothing has been played yet ({counted(unplayed[idle], 'game')} listed)"
        context.warn("nothing-to-rank", message, contest_id=titles(headings[idle]).id)
    if not len(played):
        return []
    if left_out := int(unplayed[played].sum()):
        context.note("left-out", f"{counted(left_out, 'unplayed game')} left out")

    team_season, team_name, home, away = _teams_by_season(games, season, len(played), len(names))
    team_start = offsets(np.bincount(team_season))
    game_start = season.searchsorted(np.arange(len(played) + 1, dtype=season.dtype))
    context.check_entrants(int(np.diff(team_start).max()))
    if np.add.reduceat(games.count, game_start[:-1]).max() > limits.SEASON_GAMES:
        raise context.error(f"a season has more than {limits.SEASON_GAMES:,} games, the limit", code="too-large")
    all_headings, headings = headings, [headings[i] for i in played]
    ids, labels = zip(*map(titles, headings), strict=True)
    schedule = checks.Schedule(
        games._replace(home=home, away=away), game_start, team_start, team_season, team_name, names, list(ids)
    )
    _check(schedule, logs, context)

    log_start = offsets([len(log.line) for log, _ in logs])
    first_game = origin[game_start[:-1]]
    owner = np.searchsorted(log_start, first_game, "right") - 1
    owners = [logs[index][0] for index in owner.tolist()]
    lines = [int(log.line[at]) for log, at in zip(owners, first_game - log_start[owner], strict=True)]
    sentences = [
        game_sentence(log.reading, line, games, game, names)
        for log, line, game in zip(owners, lines, game_start.tolist(), strict=False)
    ]

    first = team_start[:-1].astype(np.int32).repeat(np.diff(game_start))
    home -= first
    away -= first
    games = games._replace(home=home, away=away)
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
            fixtures=fixtures.get(played[i]),
            reading=sentences[i],
            noun=owners[i].noun,
            metadata=metadata_of(heading),
        )
        for i, heading in enumerate(headings)
    ]
    for contest in {tuple(contest.entrants): contest for contest in contests}.values():
        check_names(contest, context)

    def place(season: int, game: int) -> tuple[Context, int]:
        return place_of(logs, origin[game_at[season] + game])

    contests = with_own_rules(contests, headings, all_headings, context)
    contests = with_deductions(contests, headings, idle_teams, rename, context)
    contests = with_byes(contests, [log for log, _ in logs], rename)
    return apply_rules(contests, [log for log, _ in logs], place, context)
