"""Read one source, from its bytes to its contests."""

from typing import NamedTuple

from ..core.contest import Contest
from ..core.errors import InputError
from ..core.options import Given
from ..core.problems import Problem
from ..core.text import listed
from ..sources.files import File, Source
from ..sources.shapes import FileShape
from .contests.build_elections import build_elections
from .contests.build_seasons import build_seasons
from .contests.counting_rules import with_counting_rules
from .contests.race_choice import chosen_races
from .context import Context, Trace
from .doubts import Doubt
from .examples.read_by_example import check_examples, read_by_example
from .formats import read_file
from .formats.sheet import Sheet, with_cause
from .parsed import GameLog, Parsed, Poll
from .partition_columns import Partition, warn_of_merged_folders
from .tables.sheets import read_sheets
from .values.names import Renaming

Traces = dict[str, Trace]  # by file

_FORMATS_WITH_VOTERS = ("debian", "gentoo", "pabulib")


class Content(NamedTuple):
    """A source's contests, its findings, and the doubts that only counting can settle."""

    contests: list[Contest]
    problems: list[Problem]
    doubts: list[Doubt]
    n_tables: int
    files: dict[str, FileShape]
    empty_files: list[str]  # with no row at all, not even an unplayed game or one that a filter left out
    depends_on_rules: bool = False  # whether other options for counting could have changed any of this
    names_voters: bool = False  # whether its files may say who cast a ballot


class _ParsedFile(NamedTuple):
    items: list[Parsed]
    context: Context
    unused_folders: dict[str, str]  # of Hive's


def _parse_file(source: Source, file: File, given: Given, traces: Traces) -> _ParsedFile:
    context = Context(source.name, file, given)
    traces[file.label] = context.trace
    content, partition = read_file(context), Partition(context)
    items = [item for item in content if not isinstance(item, Sheet)]
    if sheets := [item for item in content if isinstance(item, Sheet)]:
        read = read_by_example if context.options.example else read_sheets
        try:
            items = read(partition.in_sheets(sheets), context)
        except InputError as refusal:
            raise with_cause(refusal, sheets) from None
    if context.options.example:
        check_examples(items, context)
    return _ParsedFile(partition.in_headings(items), context, partition.unused)


def _parse_by_example(source: Source, traces: Traces) -> list[_ParsedFile]:
    """Find the first of the files that matches the examples, and read the others in the same way."""
    refusals = []
    for file in source.files:
        try:
            shown = _parse_file(source, file, source.options, traces)
        except InputError as refusal:
            refusals.append(refusal)
            continue
        given = {name: value for name, value in shown.context.given.items() if name != "example"}
        return [shown if each is file else _parse_file(source, each, given, traces) for each in source.files]
    raise refusals[0]


def _parse_files(source: Source, traces: Traces) -> list[_ParsedFile]:
    if source.options.get("example"):
        files = _parse_by_example(source, traces)
    else:
        files = [_parse_file(source, file, source.options, traces) for file in source.files]
    # One matchday's dates may be ambiguous where the whole season's are not.
    proved = {file.context.date_order_proved for file in files} - {None}
    if len(proved) != 1:
        return files
    order = {"date_order": proved.pop()}
    return [
        _parse_file(source, file.context.file, file.context.given | order, traces)
        if file.context.date_order_guessed
        else file
        for file in files
    ]


def _size(file: _ParsedFile) -> int:
    """Count a file's ballots or games."""
    return sum(int((item.ballots if isinstance(item, Poll) else item.games).count.sum()) for item in file.items)


def _is_empty(file: _ParsedFile) -> bool:
    options = file.context.options
    is_filtered = bool(options.where or options.select) and file.context.trace.has_rows
    has_fixtures = any(isinstance(item, GameLog) and item.unplayed is not None for item in file.items)
    return not (_size(file) or is_filtered or has_fixtures)


def _report_emptiness(context: Context) -> None:
    """Say why a source has no contests."""
    if context.options.where:
        context.warn("nothing-to-rank", "the filter in --where leaves nothing to rank")
    elif not any(problem.severity == "warning" for problem in context.problems):
        context.warn("nothing-to-rank", "it has no ballots and no played games, so there is nothing to rank")


def _warn_of_other_options(files: list[_ParsedFile], whole: Context, *, has_polls: bool, has_logs: bool) -> None:
    """Warn of the options that are meant for another kind of source."""
    options = whole.options
    if has_polls and not has_logs and options.season_start:
        whole.warn("no-effect", "season_start had no effect on ballots")
    for_ballots = {"roll": options.roll, "the role voter": "voter" in (options.columns or ())}
    if has_logs and not has_polls and (unused := [name for name, is_given in for_ballots.items() if is_given]):
        whole.warn("no-effect", f"{listed(unused)} had no effect on games")
    if has_polls and options.skipped_ranks and not all(file.context.trace.has_numbered_ranks for file in files):
        whole.warn("no-effect", "skipped_ranks had no effect on ballots that do not show which ranks were left empty")


def with_rules(content: Content, source: Source) -> Content:
    """Settle the rules that the contests are counted by, or raise InputError."""
    if not content.contests:
        return content
    file = File(source.name, source.name) if "combine" in source.options else source.files[0]
    context = Context(source.name, file, source.options)
    contests = with_counting_rules(content.contests, context)
    return content._replace(contests=contests, problems=[*content.problems, *context.problems])


def read_source(source: Source, traces: Traces | None = None) -> Content:
    """Return what a source holds, or raise InputError. `traces` is filled as far as reading gets.

    Its contests still need `with_rules`.
    """
    files = _parse_files(source, {} if traces is None else traces)
    whole = files[0].context
    if "combine" in source.options:
        whole = Context(source.name, File(source.name, source.name), source.options)
        whole.trace = files[0].context.trace
    items = [item for file in files for item in file.items]
    warn_of_merged_folders([file.unused_folders for file in files], items, whole)
    polls = [item for item in items if isinstance(item, Poll)]
    logs = [(item, file.context) for file in files for item in file.items if isinstance(item, GameLog)]
    if aliases := files[0].context.given.get("aliases"):  # an example may have added some
        whole.adopt({"aliases": aliases})
    rename = Renaming(whole)
    polls = chosen_races(polls, whole)
    _warn_of_other_options(files, whole, has_polls=bool(polls), has_logs=bool(logs))
    contests = build_elections(polls, rename, whole) if polls else []
    if logs:
        contests += build_seasons(logs, rename, whole)
    if len({contest.id for contest in contests}) < len(contests):
        raise whole.error("it holds both ballots and games, which cannot be one contest")
    if contests:
        for file in files:
            whole.names_seen.update(file.context.names_seen)
        rename.report_unused()
    else:
        _report_emptiness(whole)
    contexts = [file.context for file in files]
    return Content(
        contests=contests,
        problems=list(dict.fromkeys(problem for context in [*contexts, whole] for problem in context.problems)),
        doubts=[doubt for context in dict.fromkeys([*contexts, whole]) for doubt in context.doubts],
        n_tables=sum(max(1, len(context.trace.pins)) for context in contexts),
        files={file.context.file.label: FileShape(_size(file), file.context.trace.columns) for file in files},
        empty_files=[file.context.file.label for file in files if _is_empty(file)],
        depends_on_rules=any(context.depends_on_rules or context.doubts for context in [*contexts, whole]),
        names_voters=any(poll.typed or poll.layout in _FORMATS_WITH_VOTERS for poll in polls),
    )
