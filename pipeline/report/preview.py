"""The short form of some results, as text and as HTML: who won, the ranking, and any doubt."""

import html
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..core.problems import Problem, is_about_first_place
from ..core.text import counted, printable, shortened
from ..core.text_table import table
from .seat_sentences import shows_seats
from .sentences import entrant_noun, result_sentence, size_phrase

Row = Mapping[str, Any]

MOST_ROWS = 10
_MOST_WARNINGS, _WIDEST_NAME, _WIDEST_SENTENCE = 3, 40, 300
# `tex2jax_ignore` keeps Jupyter from typesetting what stands between two dollar signs.
_FRAME = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'
_CELL = '<{0} style="text-align:left">{1}</{0}>'


class Preview(NamedTuple):
    title: str
    lines: list[str]
    headers: list[str]
    rows: list[list[str]]
    footer: list[str]

    def as_text(self) -> str:
        body = [table(self.headers, self.rows)] if self.rows else []
        return "\n".join([*map(printable, [self.title, *self.lines]), *body, *map(printable, self.footer)])

    def as_html(self) -> str:
        def text(value: str) -> str:
            return html.escape(printable(value))

        def paragraphs(lines: list[str]) -> str:
            return "".join(f"<p>{text(line)}</p>" for line in lines)

        def row(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(_CELL.format(tag, text(cell)) for cell in cells) + "</tr>"

        rows = "".join(row(cells, "td") for cells in self.rows)
        body = f"<table><thead>{row(self.headers, 'th')}</thead><tbody>{rows}</tbody></table>" if rows else ""
        return _FRAME.format(f"<p><b>{text(self.title)}</b></p>{paragraphs(self.lines)}{body}{paragraphs(self.footer)}")


def _warnings(problems: Sequence[Problem]) -> list[str]:
    serious = [each for each in problems if each.severity != "info" or is_about_first_place(each)]
    serious.sort(key=lambda problem: (problem.severity != "error", problem.severity == "info"))
    labels = {"error": "Refused", "warning": "Warning", "info": "Note"}
    lines = [shortened(f"{labels[each.severity]}: {each}", _WIDEST_SENTENCE) for each in serious[:_MOST_WARNINGS]]
    return [*lines, f"{len(serious) - len(lines):,} more are in .problems."] if serious[len(lines) :] else lines


def _rest(n_shown: int, n_all: int) -> list[str]:
    return [f"… and {n_all - n_shown:,} more"] if n_all > n_shown else []


def _of_one(contest: Row, entrants: Sequence[Row], warnings: list[str]) -> Preview:
    sharing = Counter(row["rank"] for row in entrants)
    rows = [
        [f"{row['rank']}{'=' if sharing[row['rank']] > 1 else ''}", shortened(row["entrant"], _WIDEST_NAME)]
        for row in entrants[:MOST_ROWS]
    ]
    title, lines = f"{contest['name']} ({size_phrase(contest)})", [result_sentence(contest, entrants), *warnings]
    return Preview(title, lines, ["rank", entrant_noun(contest)], rows, _rest(len(rows), len(entrants)))


def preview(
    contests: Sequence[Row], n_contests: int, entrants: Mapping[str, Sequence[Row]], problems: Sequence[Problem]
) -> Preview:
    """Describe `n_contests`, given the first of them with their joined `rankings`."""
    if n_contests == 1:
        return _of_one(contests[0], entrants[contests[0]["contest_id"]], _warnings(problems))

    def winners(contest: Row) -> str:
        own = entrants[contest["contest_id"]]
        is_seated = shows_seats(contest, own) and not contest["has_implied_seats"]
        names = [row["entrant"] for row in own if (row["status"] == "elected" if is_seated else row["is_winner"])]
        return ", ".join(names) + " (elected)" if is_seated else " = ".join(names)

    rows = [
        [shortened(contest["name"], _WIDEST_NAME), shortened(winners(contest), _WIDEST_NAME), size_phrase(contest)]
        for contest in contests
    ]
    title = counted(n_contests, "contest")
    return Preview(title, _warnings(problems), ["contest", "winner", "size"], rows, _rest(len(rows), n_contests))
