"""Try each way to cut a file into a table, and each proposal for its columns, on the sample alone."""

from collections.abc import Iterator
from typing import NamedTuple

from ...core.errors import InputError
from ...core.option_parsers import NO_HEADER
from ...core.options import Given
from ...core.text import has_phrase
from ..context import Context
from ..doubts import Choice, as_flags, with_options
from ..formats.sheet import Row, Sheet, head_only
from ..tables.header_search import candidate_tables, may_be_header
from ..tables.queries import apply_select
from ..tables.table import Table
from ..tables.trials import try_options
from ..vocabulary.words import cell_key
from .ballots_by_value import ballot_proposals
from .games_by_value import game_proposals
from .proposals import Proposal
from .refusals import not_borne_out, not_settled
from .reshaping import reshaping_queries
from .statements import Example, Found, first_records, names_in, naming, places_of

_MOST_TRIALS, _MOST_RIVALS = 30, 2  # for each table
_ROWS_ABOVE = 3  # the first row of data, that may be its header


class Fit(NamedTuple):
    """A proposal that matches the examples, and what it makes of the sample."""

    proposal: Proposal
    places: list[int]
    n_bad_rows: int
    records: list[Found]
    is_named: bool

    @property
    def result(self) -> list[tuple[object, ...]]:
        return [(each.contest, each.statement) for each in self.records]


class Finding(NamedTuple):
    """The sheet that holds the examples, and the options that read it."""

    sheet: Sheet
    options: Given


def _with(options: Given, context: Context) -> Context:
    """Return a context for trials. The user's own options win."""
    return Context(context.source, context.file, with_options(options, context.given))


def _fit(sheet: Sheet, proposal: Proposal, examples: list[Example], context: Context) -> Fit | None:
    trial = try_options(sheet, {}, _with(proposal.options, context))
    if trial is None:
        return None
    records = first_records(trial.parsed, naming(trial.context))
    places = places_of(examples, records)
    return None if places is None else Fit(proposal, places, trial.n_bad_rows, records, trial.is_named)


def _headers(sheet: Sheet, examples: list[Example], context: Context) -> list[Given]:
    """List the choices of a header: the usual one, and those near the first row that has a name from the example."""
    names = names_in(examples[0])

    def has_name(row: Row) -> bool:
        text = cell_key(" ".join(row.cells)).replace("_", " ")
        return any(has_phrase(text, name.replace("_", " ")) for name in names)

    if sheet.named or context.options.header:
        return [{}]
    first = next((at for at, row in enumerate(sheet.head) if has_name(row)), 0)
    near = range(max(0, first - _ROWS_ABOVE), first + 1)
    lines = [str(sheet.head[at].line) for at in near if at == 0 or may_be_header(sheet.head, at)]
    choices = [NO_HEADER, *reversed(lines), *([",".join(lines[-2:])] if len(lines) > 1 else [])]
    return [{}, *({"header": choice} for choice in choices)]


def _proposals(table: Table, examples: list[Example], context: Context) -> list[Proposal]:
    key = naming(context)
    found = [*game_proposals(table, examples, key), *ballot_proposals(table, examples, key)]
    distinct = {as_flags(each.options): each for each in found}
    return sorted(distinct.values(), key=lambda each: -each.support)[:_MOST_TRIALS]


def _fits(sheet: Sheet, examples: list[Example], context: Context) -> list[Fit]:
    """Return the fits for the first header row that has any. A fit that needs no options wins outright."""
    for header in _headers(sheet, examples, context):
        if header and (usual := _fit(sheet, Proposal(header), examples, context)):
            return [usual]
        try:
            table = next(candidate_tables(sheet, _with(header, context)))
        except InputError:
            continue
        own_header = header or ({} if any(table.names) else {"header": NO_HEADER})
        proposals = (each.adding(own_header) for each in _proposals(table, examples, context))
        if fits := [fit for each in proposals if (fit := _fit(sheet, each, examples, context))]:
            return fits
    return []


def _best(fits: list[Fit], sheet: Sheet, context: Context) -> Proposal:
    """Choose the best fit. A rival with another result is a doubt, or a refusal if its evidence is equal."""
    best, *others = sorted(fits, key=lambda fit: (fit.places, fit.n_bad_rows, -fit.proposal.support))
    rivals: list[Fit] = []
    for fit in others:
        if (fit.places, fit.n_bad_rows) == (best.places, best.n_bad_rows):
            rivals += [] if any(fit.result == known.result for known in [best, *rivals]) else [fit]
    taken = Choice("in the likelier way", best.proposal.options)
    for rival in rivals[:_MOST_RIVALS]:
        if rival.proposal.support == best.proposal.support:
            raise not_settled(sheet, [best.records, rival.records], [taken.options, rival.proposal.options], context)
        other = Choice("in the other", rival.proposal.options)
        context.doubt("rival-reading", "the example fits the file in two ways", taken, other)
    if best.proposal.caveat:
        context.warn("rival-reading", f"{best.proposal.caveat}. To confirm, add {as_flags(taken.options)}")
    return best.proposal


def _reshaped(sheet: Sheet, examples: list[Example], context: Context) -> Proposal | None:
    """Find a `select` after which the table matches the examples."""
    for header in _headers(sheet, examples, context):
        try:
            table = next(candidate_tables(sheet, _with(header, context)))
        except InputError:
            continue
        for query in reshaping_queries(table, examples[0], naming(context)):
            options = header | {"select": query}
            sample = _sample(sheet, _with(options, context))
            if sample is not None and (fits := _fits(sample, examples, context)):
                return _best(fits, sample, context).adding(options)
    return None


def _cuts(sheets: list[Sheet]) -> Iterator[Sheet]:
    for sheet in sheets:
        yield sheet
        yield from sheet.others()


def _sample(sheet: Sheet, context: Context) -> Sheet | None:
    """Return a sheet's first rows as the user's `select` leaves them, or None if it has none."""
    if not sheet.head or not sheet.head[0].cells:
        return None
    query = context.options.select
    try:
        return apply_select(head_only(sheet), query, _with({}, context)) if query else sheet
    except InputError:
        return None


def _place(sheet: Sheet, sheets: list[Sheet]) -> Given:
    """Return the options that lead to a sheet. Sheets with its header are read too."""
    options: Given = {}
    if sheet.separator and sheet.separator != "comma":
        options["separator"] = sheet.separator
    if sheet.records and sheet.records != sheets[0].records:
        options["records"] = sheet.records
    if sheet.name and sum(other.head[0].cells == sheet.head[0].cells for other in sheets if other.head) == 1:
        options["sheet"] = sheet.name
    return options


def find_reading(sheets: list[Sheet], examples: list[Example], context: Context) -> Finding:
    """Return the first sheet that matches the examples, with its options; or raise InputError.

    One that does so as it is usually read comes first.
    """
    samples = []
    usual = None
    for sheet in _cuts(sheets):
        if (sample := _sample(sheet, context)) is None:
            continue
        if not sheet.is_within_game and (fit := _fit(sample, Proposal({}), examples, context)):
            usual = sheet if fit.is_named or usual is None else usual
            if fit.is_named:
                break
        samples.append((sheet, sample))
    if usual is not None:
        return Finding(usual, {} if usual is sheets[0] and not usual.name else _place(usual, sheets))
    for sheet, sample in samples:
        if fits := _fits(sample, examples, context):
            return Finding(sheet, _place(sheet, sheets) | _best(fits, sample, context).options)
    for sheet, sample in [] if context.options.select else samples:
        if proposal := _reshaped(sample, examples, context):
            return Finding(sheet, _place(sheet, sheets) | proposal.options)
    raise not_borne_out([sample for _, sample in samples], examples, context)
