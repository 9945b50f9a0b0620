"""Pabulib's participatory budgets: the sections META, PROJECTS and VOTES, each a table with a header of its own."""

import csv
from collections.abc import Iterator

from ...core.text import quoted, tidy
from ..context import BadValueError, Context
from ..parsed import Heading, Poll
from ..values.names import distinct_names
from .ballot_lines import Line, parse_ballots
from .decoding import whole_text
from .sheet import Row

_SECTIONS = ("META", "PROJECTS", "VOTES")


def _check_vote_type(meta: list[Row], context: Context) -> None:
    stated = next((row for row in meta if row.cell(0).lower() == "vote_type"), Row(meta[0].line, []))
    if stated.cell(1).lower() != "ordinal":
        message = (
            f"its vote_type is {quoted(stated.cell(1))}. Only ordinal votes list the projects in order of preference"
        )
        raise context.error(message, stated.line, "no-layout")


def _sections(context: Context) -> dict[str, list[Row]]:
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    reader = csv.reader((f"{line}\n" for line in whole_text(context).decode().split("\n")), delimiter=";")
    try:
        for cells in reader:
            filled = [cell.strip() for cell in cells if cell.strip()]
            if len(filled) == 1 and filled[0].upper() in _SECTIONS:
                if sections.get("META"):  # before a long list of votes is parsed in vain
                    _check_vote_type(sections["META"], context)
                rows = sections.setdefault(filled[0].upper(), [])
            elif filled:
                rows.append(Row(reader.line_num, [cell.strip() for cell in cells]))
    except csv.Error as error:
        raise context.error(f"a quotation mark is not closed ({error})", reader.line_num) from None
    for name in _SECTIONS:
        if not sections.get(name):
            raise context.error(f"its section {name} is missing. Is the file cut short?")
    return sections


def _column(rows: list[Row], name: str, context: Context) -> Iterator[tuple[int, str]]:
    """Yield the lines and cells of a column."""
    header = [cell.lower() for cell in rows[0].cells]
    if name not in header:
        raise context.error(f"the column {name} is missing", rows[0].line)
    return ((row.line, row.cell(header.index(name))) for row in rows[1:])


def read(context: Context) -> list[Poll]:
    """Return the ranking of the projects. Their costs play no part."""
    sections = _sections(context)
    meta = {row.cell(0).lower(): row.cell(1) for row in sections["META"]}
    _check_vote_type(sections["META"], context)
    projects = sections["PROJECTS"]
    number: dict[str, int] = {}
    for line, project in _column(projects, "project_id", context):
        if project in number:
            raise context.error(f"the project {quoted(project)} is listed twice", line)
        number[project] = len(number)
    context.check_entrants(len(number))
    has_names = "name" in map(str.lower, projects[0].cells)
    names = [tidy(name) for _, name in _column(projects, "name" if has_names else "project_id", context)]

    def parse(text: str) -> Line:
        ids = [each.strip() for each in text.split(",") if each.strip()]
        if strangers := [each for each in ids if each not in number]:
            raise BadValueError(f"{quoted(strangers[0])} is not one of the projects")
        return Line([[number[each]] for each in ids])

    for row in sections["VOTES"][1:]:
        if any(row.cells[len(sections["VOTES"][0].cells) :]):
            raise context.error("the row is longer than the header of VOTES", row.line, "bad-row")
    votes = list(_column(sections["VOTES"], "vote", context))
    stated = meta.get("num_votes", "")
    if stated.isdecimal() and stated.lstrip("0") != str(len(votes)).lstrip("0"):
        context.warn("format", f"its num_votes is {stated}, but it has {len(votes):,} votes. Is it cut short?")
    if "weight" in map(str.lower, sections["VOTES"][0].cells):
        context.warn("unused-column", "the column 'weight' was not used", sections["VOTES"][0].line)
    title = " ".join(filter(None, (meta.get(key) for key in ("unit", "subunit", "instance"))))
    ballots = parse_ballots(votes, parse, context)
    return [
        Poll(
            Heading(title=title or None, facts=tuple(meta.items())[1:]),
            "pabulib",
            distinct_names(names, number),
            ballots,
            reading="Pabulib",
        )
    ]
