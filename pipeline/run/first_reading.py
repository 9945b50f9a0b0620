"""Read a newcomer's file or folder as `beatpath init` shows it, and work out the options for its config entry."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.contest import Contest, Games
from ..core.errors import InputError, refusal
from ..core.option_parsers import EXPECTED, RACE_ROLES
from ..core.options import Given
from ..core.problems import Problem, is_doubt
from ..core.registry import has_totals
from ..core.text import fold
from ..ingest.context import Trace, shared_options
from ..ingest.doubts import with_options
from ..ingest.read_source import Traces, read_source
from ..sources.files import Source
from .stages import ingest_source

MOST_SOURCES = 50  # of a folder, that are read
_MOST_MEETINGS = 1.2  # the files in which a fixture stands, on average, if they are matchdays


class SourceReading(NamedTuple):
    """How one source was read. If it was refused, it has no contests, and the refusal is its only finding."""

    source: Source
    contests: list[Contest]
    problems: list[Problem]
    traces: list[Trace]

    @property
    def refusal(self) -> Problem | None:
        return next((problem for problem in self.problems if problem.severity == "error"), None)

    @property
    def found_options(self) -> Given:
        return next((trace.found_options for trace in self.traces if trace.found_options), {})


def read_with(source: Source, options: Given) -> SourceReading:
    """Read a source with some more options."""
    source = replace(source, options=with_options(options, source.options))
    traces: Traces = {}
    try:
        contests, problems, _ = ingest_source(source, read_source(source, traces))
    except InputError as error:
        contests, problems = [], [refusal(source.name, error).in_private()]
    return SourceReading(source, contests, problems, list(traces.values()))


def _is_same(one: SourceReading, other: SourceReading) -> bool:
    """Tell whether two readings give the same contests, and the first has no more warnings."""

    def outline(reading: SourceReading) -> list[object]:
        return [(each.id, each.entrants, each.size, each.reading) for each in reading.contests]

    n_own, n_other = (sum(problem.severity != "info" for problem in each.problems) for each in (one, other))
    return outline(one) == outline(other) and n_own <= n_other


def _without_race_columns(pin: Given) -> Given:
    roles = {role: columns for role, columns in pin.get("columns", {}).items() if role not in RACE_ROLES}
    return {name: value for name, value in (pin | {"columns": roles}).items() if value != {}}


def pinned_options(readings: list[SourceReading], sources: list[Source], *, is_confirmed: bool) -> Given:
    """Return the options that reproduce the sources' readings. The user confirmed the first, perhaps by example.

    A pin settles every doubt as it was taken, so a doubt that nobody confirmed leaves the reading unpinned.
    Where the columns of ranks or candidates can be found again, they are not listed, so that a form may gain one.
    """
    found = readings[0].found_options
    unconfirmed = readings[1:] if is_confirmed else readings
    if len(readings) >= MOST_SOURCES or any(is_doubt(problem) for each in unconfirmed for problem in each.problems):
        return found
    pins = [pin for each in readings if not each.refusal for trace in each.traces for pin in trace.pins or [{}]]
    whole = with_options(found, shared_options(pins))
    source = next(each for each in sources if each.name == readings[0].source.name)
    for pin in (with_options(_without_race_columns(whole), found), whole):
        if _is_same(read_with(source, pin), readings[0]):
            return pin
    return found


def _fixtures(contest: Contest) -> set[tuple[str, str]]:
    if not isinstance(games := contest.record, Games):
        return set()
    names = list(map(fold, contest.entrants))
    return {(names[home], names[away]) for home, away in zip(games.home.tolist(), games.away.tolist(), strict=True)}


def are_parts_of_a_league(readings: list[SourceReading]) -> bool:
    """Tell files for matchdays from files for seasons or leagues: the teams recur, and the fixtures do not."""
    contests = [contest for each in readings for contest in each.contests]
    if len(readings) < 2 or not contests or any(contest.is_election for contest in contests):
        return False
    teams = Counter(fold(name) for contest in contests for name in contest.entrants)
    fixtures = Counter(fixture for contest in contests for fixture in _fixtures(contest))
    return 2 * sum(times > 1 for times in teams.values()) > len(teams) and fixtures.total() < _MOST_MEETINGS * len(
        fixtures
    )


def _has_matchdays(contest: Contest) -> bool:
    games = contest.record
    return isinstance(games, Games) and (not np.isnat(games.date).all() or games.round.is_not_null().any())


def recommended_rules(contests: list[Contest]) -> dict[str, tuple[object, str]]:
    """Return the options that suit some contests, each with its value and the reason."""
    rules: dict[str, tuple[object, str]] = {}
    seasons = [contest for contest in contests if not contest.is_election]
    if seasons and not any(has_totals(contest.layout) for contest in seasons):
        rules["score"] = EXPECTED, "Rank by the margins that all games lead one to expect, and not by each pair's own."
        if len({(each.source, each.season) for each in seasons}) > len({each.source for each in seasons}):
            rules["carry_over"] = True, "Start each season's ratings from the season before."
        if any(map(_has_matchdays, seasons)):
            rules["history"] = True, "Rank the season after each matchday too."
    if len(seasons) < len(contests):
        rules["compare"] = True, "Show whether other methods would elect someone else."
    return rules
