"""Choose the sheets of a file that hold ballots or games, and read them."""

import itertools
from dataclasses import replace

from ...core.errors import InputError
from ...core.text import quoted, quoted_list
from ..context import Context
from ..formats.sheet import Sheet
from ..parsed import Parsed, Poll, with_headings
from .advice import advised
from .queries import apply_select
from .read_table import read_table
from .reading import Reading
from .resolver import Resolution, UndecidedError, resolve
from .signals import NAMED


def _named_in_other_list(sheet: Sheet, context: Context) -> Resolution | UndecidedError | None:
    """Resolve the first other list of a JSON document whose keys say what it holds, or fall just short of that."""
    undecided = None
    for other in (other for other in sheet.others() if not other.is_within_game):
        try:
            resolution = resolve(other, context)
        except UndecidedError as refusal:
            refusal.is_in_other_list = True
            undecided = undecided or (refusal if refusal.is_named else None)
        except InputError:
            continue
        else:
            if resolution.reading.score >= NAMED:
                return resolution
    return undecided


def _resolve_lists(sheet: Sheet, context: Context) -> Resolution:
    """Resolve a sheet. If it is a list in a JSON document, another whose keys say more may take its place."""
    try:
        resolution = resolve(sheet, context)
    except InputError as refusal:
        is_settled = isinstance(refusal, UndecidedError) and refusal.is_named
        other = None if is_settled else _named_in_other_list(sheet, context)
        if isinstance(other, Resolution):
            return other
        raise other or refusal from None
    if resolution.reading.score >= NAMED:
        return resolution
    other = _named_in_other_list(sheet, context)
    if isinstance(other, UndecidedError):
        raise other
    return other or resolution


def _resolve_cuts(cuts: list[Sheet], context: Context) -> Resolution:
    """Resolve a sheet under the first separator that gives it a reading."""
    refusals = []
    for sheet in cuts:
        try:
            if context.options.select and sheet.head and sheet.head[0].cells:
                sheet = apply_select(sheet, context.options.select, context)
            return _resolve_lists(sheet, context)
        except InputError as refusal:
            refusals.append(refusal)
    raise refusals[0]


def _standing(reading: Reading) -> int:
    """Rate how surely a sheet holds records. A workbook's sums look like ballots, or like entrants in rows."""
    like_summary = reading.form.like_summary
    if like_summary == "always" or (like_summary == "if-unnamed" and reading.score < NAMED):
        return 0
    return 2 if reading.score >= NAMED else 1


def _resolutions(sheets: list[Sheet], context: Context) -> dict[str, Resolution]:
    """Resolve the sheets that most surely hold records, by name."""
    resolved: dict[str, Resolution] = {}
    refusals: dict[InputError, int] = {}  # with the size of the sheet
    for name, group in itertools.groupby(sheets, lambda sheet: sheet.name):
        cuts = list(group)
        context.sheet = quoted(name) if name else None
        try:
            resolved[name] = _resolve_cuts(cuts, context)
        except InputError as refusal:
            refusals[refusal] = sum(len(row.cells) for row in cuts[0].head)
    context.sheet = None
    if not resolved:
        raise max(refusals, key=refusals.__getitem__) if refusals else context.error("it is empty")
    surest = max(_standing(each.reading) for each in resolved.values())
    return {name: each for name, each in resolved.items() if _standing(each.reading) == surest}


def _chosen(sheets: list[Sheet], context: Context) -> dict[str, Resolution]:
    """Resolve the visible sheets, or else the hidden ones, and warn of those that are passed over."""
    hidden = [sheet for sheet in sheets if sheet.is_hidden and sheet.head]
    try:
        chosen = _resolutions([sheet for sheet in sheets if not sheet.is_hidden], context)
    except InputError as refusal:
        if not hidden or refusal.code == "ambiguous":
            raise
        chosen = _resolutions(hidden, context)
        context.warn("hidden", f"hidden sheet {quoted_list(chosen)} was read, because no visible one can be")
    others = [sheet for sheet in sheets if sheet.head and sheet.name not in chosen]
    advice = "was passed over; to read one, name it with --sheet"
    if names := [sheet.name for sheet in others if not sheet.is_hidden]:
        context.warn("passed-over", f"sheet {quoted_list(names)} {advice}")
    if names := [sheet.name for sheet in others if sheet.is_hidden]:
        context.warn("hidden", f"hidden sheet {quoted_list(names)} {advice}")
    return chosen


def _within(sheet: str, parsed: Parsed) -> Parsed:
    return with_headings(
        parsed, lambda heading: heading._replace(key=(sheet, *heading.key)).with_facts([("sheet", sheet)])
    )


def _described(sheet: Sheet, parsed: Parsed) -> Parsed:
    """Give a log what only its format knows: its title, and the facts of each contest."""
    if isinstance(parsed, Poll):
        return parsed
    headings = [heading._replace(title=sheet.title) for heading in parsed.headings] if sheet.title else parsed.headings
    if sheet.facts:
        lines = (parsed.line[parsed.group == group].tolist() for group in range(len(headings)))
        headings = [heading.with_facts(sheet.facts(own)) for heading, own in zip(headings, lines, strict=True)]
    return replace(parsed, headings=headings)


def _read_chosen(sheets: list[Sheet], context: Context) -> list[Parsed]:
    resolutions = _chosen(sheets, context)
    if any(resolutions):
        context.describe("sheets read", quoted_list(resolutions, 30))
    are_apart = len(resolutions) > 1 and not context.options.combine
    parsed: list[Parsed] = []
    for name, resolution in resolutions.items():
        context.sheet = quoted(name) if name else None
        found = [_described(resolution.sheet, each) for each in read_table(resolution)]
        parsed += [_within(name, each) if are_apart else each for each in found]
        if name and len(resolutions) == 1:
            context.trace.pins[-1]["sheet"] = name
    context.sheet = None
    return parsed


def read_sheets(sheets: list[Sheet], context: Context) -> list[Parsed]:
    """Return what the sheets hold. Several are separate contests, unless `combine` joins them."""
    context.trace.public_names += [sheet.name for sheet in sheets]
    try:
        return _read_chosen(sheets, context)
    except UndecidedError as undecided:
        raise advised(undecided) from None
