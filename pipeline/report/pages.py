"""Gather what the pages of some contests show."""

import bisect
import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import duckdb
import numpy as np

from beatpath import sql

from ..analysis.expectations import margin_in_words, margin_unit
from ..analysis.explain import Paths
from ..core.contest import Contest
from ..core.grouped_rows import grouped
from ..core.numeric import exact
from ..core.text import figure, printable
from ..ranking.graph import submatrix
from ..tally import Tally
from ..warehouse.catalog import fetch
from ..warehouse.reader import entrant_rows, margin_rows, method_rows
from .arcs import ROW, arc_diagram
from .heatmap import heat_map
from .links import page_name
from .matchdays import Matchdays, day_in_words
from .page_tallies import with_tallies
from .rating_chart import rating_chart
from .recount_files import write_ballots
from .seat_sentences import margin_sentence, shows_seats
from .sentences import entrant_noun, is_league, participation_sentence, result_sentence, rule_sentences
from .team_views import team_views

Row = Mapping[str, Any]

_ALL_UP_TO, _TOP = 32, 20  # entrants in the charts: all of a league, or else the first
_ALL_LISTED_UP_TO = 64  # in an election's ranking
_ALL_TEAMS_UP_TO = 200  # in a league's ranking, each with a view
_MOST_GAMES, _MOST_OPPONENTS = 6, 20  # under a link


def _picker(paths: Paths, shown: list[int]) -> dict[str, Any]:
    """Return every path between the entrants shown, so that the page's script only has to display one."""
    routes = [[paths.path[a, b] for b in shown] for a in shown]
    links = paths.figures
    names = paths.contest.entrants

    def describe(a: int, b: int) -> list[Any]:
        support, opposition, _ = paths.figures[a, b]
        met = paths.games(a, b)
        games = [printable(str(game)) for game in met[-_MOST_GAMES:]]
        if len(met) > _MOST_GAMES:
            games[0] = f"{len(met) + 1 - _MOST_GAMES:,} earlier games"
        if opponents := paths.opponents(a, b):
            games[:0] = [
                printable(f"{line}.") for line in (f"{names[a]} {opponents}", *opponents.lists(_MOST_OPPONENTS))
            ]
        verb, score = " defeats ", f", {figure(support)} to {figure(opposition)} "
        if expectation := paths.expectation(a, b):
            verb, score = " would be expected to beat ", f" {margin_in_words(expectation.margin, expectation.unit)} "
            games.insert(0, printable(f"{expectation.basis}."))
        return [score, str(paths.link_level[a, b]), games, verb]

    return {
        "shown": shown,
        "names": {entrant: printable(names[entrant]) for entrant in {*shown, *itertools.chain(*links)}},
        "routes": routes,
        "links": {f"{a},{b}": describe(a, b) for a, b in links},
        "conclusions": [[printable(paths.conclusion(b, a)) for b in shown[:row]] for row, a in enumerate(shown)],
    }


def _indices(contest: Contest, rows: Sequence[Row]) -> list[int]:
    return [bisect.bisect_left(contest.entrants, row["entrant"]) for row in rows]


def _head_to_head(paths: Paths, counted: Tally, shown: list[int]) -> dict[str, Any]:
    support = submatrix(counted.support, np.array(shown))
    return {
        "heat": heat_map(exact.to_floats(support - support.T, counted.scale)),
        "graph": arc_diagram(paths, shown),
        "row_height": ROW,
        "picker": _picker(paths, shown),
    }


def _for_members(
    paths: Paths, counted: Tally, rankings: Sequence[Row], top: Sequence[Row], fixtures: Sequence[Row]
) -> dict[str, Any]:
    """Return what only a league's page has. `paths` run between the `top` teams."""
    contest, listed = paths.contest, rankings if len(rankings) <= _ALL_TEAMS_UP_TO else top
    if len(listed) > len(top):
        paths = Paths(contest, counted, _indices(contest, listed))
    matchdays = Matchdays(contest, rankings, fixtures)
    return {
        "listed": listed,
        "views": team_views(paths, listed, matchdays),
        "latest": matchdays.latest(),
        "coming": matchdays.next_fixtures(),
        "upset_gap": matchdays.upset_gap,
        "last_day": matchdays.last_day and day_in_words(matchdays.last_day),
    }


def page_contents(
    connection: duckdb.DuckDBPyConnection, contests: Sequence[Row], ballots_to: Path | None = None
) -> Iterator[dict[str, Any]]:
    """Yield the template's values for each row of `contests`. Given a folder, write the elections' ballots there."""
    ids = [row["contest_id"] for row in contests]
    loaded = with_tallies(connection, contests, with_ballots=ballots_to is not None)
    entrants, methods = entrant_rows(connection, ids, _ALL_LISTED_UP_TO + 1), method_rows(connection, ids)
    history, upsets = (grouped(fetch(connection, sql.load(f"report/{name}"), ids)) for name in ("history", "upsets"))
    margins = margin_rows(connection, ids)
    accuracy = {row["contest_id"]: row for row in fetch(connection, sql.load("report/accuracy"), ids)}
    fixtures, spoilers = (
        grouped(fetch(connection, sql.load(f"report/{name}"), ids)) for name in ("fixtures", "spoilers")
    )
    finished = dict(connection.sql("select run_id, finished_at from runs").fetchall())
    for row, (contest, counted) in zip(contests, loaded, strict=True):
        rankings = entrants[contest.id]
        sharing = Counter(each["rank"] for each in rankings)
        for each in rankings:
            each["label"] = f"{each['rank']}{'=' if sharing[each['rank']] > 1 else ''}"
        top = rankings if len(rankings) <= _ALL_UP_TO else rankings[:_TOP]
        shown = _indices(contest, top)
        paths = Paths(contest, counted, shown)
        yield {
            "contest": row,
            "is_league": is_league(row),
            "sentence": result_sentence(row, rankings),
            "shows_seats": shows_seats(row, rankings),
            "margin": margin_sentence(row, rankings, margins[contest.id]),
            "participation": participation_sentence(row),
            "recount": write_ballots(contest, ballots_to / page_name(row))
            if ballots_to and contest.is_election
            else None,
            "rules": rule_sentences(row),
            "rankings": rankings,
            "top": top,
            "listed": rankings if len(rankings) <= _ALL_LISTED_UP_TO else top,
            "spoilers": spoilers[contest.id],
            "methods": methods[contest.id],
            "history": {line["entrant"]: line for line in history[contest.id]},
            "accuracy": accuracy.get(contest.id),
            "noun": entrant_noun(row),
            "rating_chart": rating_chart(rankings, margin_unit(contest)) if counted.ratings else None,
            "upsets": upsets[contest.id],
            "updated": finished.get(row["run_id"]),
            **(_head_to_head(paths, counted, shown) if len(top) > 1 else {}),
            **(_for_members(paths, counted, rankings, top, fixtures[contest.id]) if is_league(row) else {}),
        }
