"""Read one source, from its bytes to its contests."""

from typing import NamedTuple

from ..core.contest import Contest
from ..core.options import Given
from ..core.problems import Problem
from ..sources.files import File, Source
from .contests.build_elections import build_elections
from .contests.build_seasons import build_seasons
from .context import Context
from .formats import read_file
from .formats.sheet import Sheet
from .parsed import GameLog, Parsed, Poll
from .tables.sheets import read_sheets
from .values.names import Renaming

Details = dict[str, dict[str, str]]


class Reading(NamedTuple):
    contests: list[Contest]
    problems: list[Problem]


def _read(source: Source, file: File, given: Given, details: Details) -> tuple[list[Parsed], Context]:
    context = Context(source.name, file, given)
    details[file.label] = context.details
    content = read_file(context)
    if sheets := [item for item in content if isinstance(item, Sheet)]:
        return read_sheets(sheets, context), context
    return [item for item in content if isinstance(item, Poll)], context


def _read_files(source: Source, details: Details) -> list[tuple[list[Parsed], Context]]:
    files = [_read(source, file, source.options, details) for file in source.files]
    # One matchday's dates may be ambiguous where the whole season's are not.
    proved = {context.date_order_proved for _, context in files} - {None}
    if len(proved) != 1:
        return files
    given = source.options | {"date_order": proved.pop()}
    return [_read(source, c.file, given, details) if c.date_order_guessed else (found, c) for found, c in files]


def read_source(source: Source, details: Details | None = None) -> Reading:
    """Return the source's contests and findings, or raise InputError.

    `details` is filled with how each file was read, as far as reading got.
    """
    files = _read_files(source, {} if details is None else details)
    whole = Context(source.name, File(source.name, source.name), source.options)
    whole = whole if "combine" in source.options else files[0][1]
    polls = [item for found, _ in files for item in found if isinstance(item, Poll)]
    logs = [(item, context) for found, context in files for item in found if isinstance(item, GameLog)]
    rename = Renaming(whole)
    contests = build_elections(polls, rename, whole) if polls else []
    if logs:
        contests += build_seasons(logs, rename, whole)
    if len({contest.id for contest in contests}) < len(contests):
        raise whole.error("it holds both ballots and games, which cannot be one contest")
    is_listed = (
        any(log.unplayed.any() for log, _ in logs) or source.options.get("where") or source.options.get("exclude")
    )
    if not contests and source.had_contests and not is_listed:
        raise whole.error(
            "it has no ballots or games any more, so it may be cut short. If that is right, add --prune", code="emptied"
        )
    if contests:
        rename.report_unused()
    elif source.options.get("where"):
        whole.warn("nothing-to-rank", "the filter in --where leaves nothing to rank")
    elif not any(problem.severity == "warning" for problem in whole.problems):
        whole.warn("nothing-to-rank", "it has no ballots and no played games, so there is nothing to rank")
    contexts = [context for _, context in files]
    problems = dict.fromkeys(problem for context in [*contexts, whole] for problem in context.problems)
    return Reading(contests, list(problems))
