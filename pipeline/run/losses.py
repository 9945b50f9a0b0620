"""Compare a source with its baseline: the most that a warehouse had of it, and the columns that it was read by.

A loss stays in the baseline, so its finding is made again at each count, until the loss is made good or accepted.
"""

from collections.abc import Iterator

from ..core.errors import InputError
from ..core.problems import Problem, Severity
from ..core.text import fold, listed, quoted_list
from ..ingest.read_source import Content
from ..sources.files import Source
from ..sources.shapes import FileShape, Shape

_TOLERATED = 0.1  # of the ballots or games; a smaller loss is only a note
# A new column in one of these takes nothing away. It may only have been empty so far.
_SIDE_ROLES = {
    "remark",
    "home_bonus",
    "away_bonus",
    "date",
    "round",
    "venue",
    "neutral",
    "status",
    "decided",
    "forfeit",
    "awarded",
    "shootout",
}
_ACCEPT = "If that is right, a run with --force accepts it"


def _check_emptied(before: Shape, now: Shape, empty_files: list[str]) -> None:
    """Refuse a source with a file that has lost all its rows."""
    has_shrunk = sum(now.contests.values()) < sum(before.contests.values())
    for label in empty_files:
        known = before.files.get(label)
        was_filled = has_shrunk if known is None or known.size is None else known.size > 0
        if was_filled and (known is not None or not now.contests):
            message = "it has no ballots or games any more, so it may be cut short. If that is right, add --force"
            raise InputError(label, message, code="emptied")


def _shrinkage(source: Source, before: Shape, now: Shape) -> Iterator[Problem]:
    """Report lost ballots or games, apart from those of a file that has vanished."""
    with_files = sum(file.size or 0 for label, file in before.files.items() if label not in now.files)
    by_contest = {name: size - now.contests.get(name, 0) for name, size in before.contests.items()}
    by_file = {
        label: (file.size or 0) - (now.files[label].size or 0)
        for label, file in before.files.items()
        if label in now.files
    }
    in_contests, in_files = ({name: n for name, n in each.items() if n > 0} for each in (by_contest, by_file))
    lost = max(sum(in_contests.values()) - with_files, sum(in_files.values()))
    if lost <= 0:
        return
    total = max(sum(before.contests.values()), sum(file.size or 0 for file in before.files.values()))
    places = in_files if in_files and len(before.files) > 1 else in_contests
    where = f", in {quoted_list(places)}" if places.keys() - {source.name} else ""
    severity: Severity = "warning" if lost > _TOLERATED * total else "info"
    message = f"it has lost {lost:,} of the {total:,} ballots or games that it had{where}. {_ACCEPT}"
    yield Problem(source.name, source.name, None, severity, message, code="shrunk")


def _changed_roles(before: FileShape, now: FileShape) -> list[str]:
    """Describe each role that has lost a column, or is new. A further rank or candidate is no change."""
    if before.columns is None or not before.size or not now.size:
        return []
    old, new = before.columns, now.columns or {}
    changes = []
    for role in dict.fromkeys([*old, *new]):
        was, is_now = old.get(role, []), new.get(role, [])
        has_lost = not set(map(fold, was)) <= set(map(fold, is_now))
        if has_lost or (is_now and not was and role not in _SIDE_ROLES):
            changes.append(f"{role} is {listed(is_now) or 'none'}, and was {listed(was) or 'none'}")
    return changes


def _findings(source: Source, before: Shape, now: Shape) -> Iterator[Problem]:
    if gone := sorted(before.files.keys() - now.files.keys()):
        message = f"it was counted without {quoted_list(gone)}, which it had before. {_ACCEPT}"
        yield Problem(source.name, source.name, None, "warning", message, code="vanished")
    yield from _shrinkage(source, before, now)
    for label, file in now.files.items():
        if changes := _changed_roles(before.files.get(label, FileShape()), file):
            message = f"it is read by other columns than before: {'; '.join(changes)}. {_ACCEPT}"
            yield Problem(source.name, label, None, "warning", message, code="columns-changed")


def _next_baseline(before: Shape, now: Shape) -> Shape:
    contests = before.contests | {name: max(size, before.contests.get(name, 0)) for name, size in now.contests.items()}
    files = dict(before.files)
    for label, file in now.files.items():
        known = before.files.get(label, FileShape())
        keeps_columns = not file.size or _changed_roles(known, file)
        files[label] = FileShape(max(file.size or 0, known.size or 0), known.columns if keeps_columns else file.columns)
    return Shape(contests, files)


def compare_with_baseline(source: Source, content: Content) -> tuple[list[Problem], Shape]:
    """Return the findings and the next baseline, or raise InputError if a file was emptied."""
    now = Shape({contest.id: contest.size for contest in content.contests}, content.files)
    if source.baseline is None:
        return [], now
    if not source.may_be_emptied:
        _check_emptied(source.baseline, now, content.empty_files)
    is_cleared = source.may_be_emptied and bool(content.empty_files)
    baseline = now if is_cleared else _next_baseline(source.baseline, now)
    return list(_findings(source, source.baseline, now)), baseline
