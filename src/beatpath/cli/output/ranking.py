"""Print one contest's ranking, for `rank` and `show`."""

import operator
import sys
import textwrap
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from beatpath.cli.output.terminal import wrapped
from beatpath.pipeline.core.option_parsers import WIN_PERCENTAGE, has_overtime_points
from beatpath.pipeline.core.problems import Problem, is_about_first_place, is_doubt
from beatpath.pipeline.core.text import figure, listed, printable
from beatpath.pipeline.core.text_table import table
from beatpath.pipeline.report.seat_sentences import SEAT_METHODS, margin_sentence, shows_seats
from beatpath.pipeline.report.sentences import (
    entrant_noun,
    is_league,
    participation_sentence,
    result_sentence,
    size_phrase,
)

Row = Mapping[str, Any]

_MOST_DOUBTS = 3  # standard error has them all
_NOTES = {
    "pos": "pos breaks ties by {tie_break}",
    "rating": "rating is the strength against an average opponent, with its 95% interval",
    "table": "table is the place in the league table",
    "OT": "OT is the games won and lost after overtime or a shoot-out",
    "move": "move is the places gained in the last week or round",
    "wins": "wins and ranks are the share of resampled contests won, and the middle 95% of ranks in them",
}


def _move(row: Row) -> str:
    if row["move"] is None:
        return "new"
    return f"{row['move']:+}" if row["move"] else "0"


def _seat(row: Row) -> str:
    if row["status"] == "elected":
        return str(row["seat"])
    return "" if row["status"] == "unelected" else f"{row['status'].replace('-', ' ')}: {row['reason']}"


def _place_columns(rows: Sequence[Row]) -> dict[str, Callable[[Row], Any]]:
    ties = Counter(row["rank"] for row in rows)
    width = len(str(max(ties)))
    columns: dict[str, Callable[[Row], Any]] = {
        "rank": lambda row: f"{row['rank']:>{width}}{'=' if ties[row['rank']] > 1 else ''}"
    }
    if any(row["position"] != row["rank"] for row in rows):
        columns["pos"] = lambda row: row["position"]
    return columns


def _columns(contest: Row, rows: Sequence[Row]) -> dict[str, Callable[[Row], Any]]:
    columns = _place_columns(rows)
    columns[entrant_noun(contest) if is_league(contest) else "entrant"] = lambda row: row["entrant"]
    if rows[0]["rating"] is not None:
        width_of_rating = max(len(f"{row['rating']:+.2f}") for row in rows)
        columns["rating"] = lambda row: (
            f"{row['rating']:+{width_of_rating}.2f} ±{(row['rating_high'] - row['rating_low']) / 2:.2f}"
        )
    if is_league(contest):
        columns["table"] = lambda row: row["table_position"]
        for header, name in zip("PWDL", ("played", "won", "drawn", "lost"), strict=True):
            columns[header] = lambda row, name=name: row[name]  # type: ignore[misc]
        if has_overtime_points(contest["points"]):
            columns["OT"] = lambda row: f"{row['overtime_won']}-{row['overtime_lost']}"
        if all(row["scored"] is not None for row in rows):
            columns["score"] = lambda row: f"{figure(row['scored'])}:{figure(row['conceded'])}"
        if contest["points"] == WIN_PERCENTAGE:
            columns["win%"] = lambda row: f"{row['points']:.1%}"
        else:
            columns["points"] = lambda row: row["points"]
        if any(row["bonus"] for row in rows):
            columns["bonus"] = lambda row: row["bonus"] or None
        if any(row["deducted"] for row in rows):
            columns["deducted"] = lambda row: row["deducted"] or None
        if rows[0]["sonneborn_berger"] is not None:
            columns["S-B"] = lambda row: row["sonneborn_berger"]
        if rows[0]["buchholz"] is not None:
            columns["Buchholz"] = lambda row: row["buchholz"]
    if any(row["move"] is not None for row in rows):
        columns["move"] = _move
    if rows[0]["win_probability"] is not None:
        columns["wins"] = lambda row: f"{row['win_probability']:6.1%}"
        columns["ranks"] = lambda row: f"{row['rank_low']}-{row['rank_high']}" if row["rank_low"] else ""
    if shows_seats(contest, rows):
        columns["seat"] = _seat
    if any(row["dropped"] for row in rows):
        columns["dropped"] = lambda row: row["dropped"]
    return columns


def ranking_text(
    contest: Row, rows: Sequence[Row], methods: Sequence[Row], margins: Sequence[Row], problems: Sequence[Problem]
) -> str:
    """Return a contest's heading, reading, result, doubts and table. `rows` are its joined `rankings`."""
    doubts = [f"Doubt: {problem.message}" for problem in problems if is_doubt(problem)]
    columns = _columns(contest, rows)
    lines = [
        f"{contest['name']} ({size_phrase(contest)})",
        *filter(None, [contest["reading"]]),
        result_sentence(contest, rows),
        *filter(None, [margin_sentence(contest, rows, margins), participation_sentence(contest)]),
        *(f"{each.message[0].upper()}{each.message[1:]}." for each in problems if is_about_first_place(each)),
        *doubts[:_MOST_DOUBTS],
        "",
    ]
    body = table(list(columns), ([value(row) for value in columns.values()] for row in rows))
    notes = ["= marks a tie"] if len({row["rank"] for row in rows}) < len(rows) else []
    notes += [note.format(**contest) for column, note in _NOTES.items() if column in columns]
    notes += [f"seats are filled {SEAT_METHODS[contest['seat_method']]}"] if "seat" in columns else []
    parts = [
        *(wrapped(printable(line), sys.stdout) for line in lines),
        body,
        *([textwrap.fill(f"({'; '.join(notes)})", 100)] if notes else []),
    ]
    if methods:
        parts += ["", table(["method", "winners"], ([row["method"], listed(row["winners"])] for row in methods))]
    return "\n".join(parts)


def past_ranking_text(publication: Row, rows: Sequence[Row]) -> str:
    """Return the heading and the table of a publication. `rows` are its `past_rankings`."""
    columns = _place_columns(rows)
    for header, name in (("entrant", "entrant"), ("table", "table_position"), ("seat", "seat")):
        if any(row[name] is not None for row in rows):
            columns[header] = operator.itemgetter(name)
    heading = f"{publication['name']}, as published on {publication['published_at']:%Y-%m-%d at %H:%M} UTC"
    body = table(list(columns), ([value(row) for value in columns.values()] for row in rows))
    return f"{printable(heading)}\n\n{body}"
