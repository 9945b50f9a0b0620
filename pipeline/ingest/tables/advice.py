"""Word the refusal of a table: what it seems to be, its first row, and only such advice as has been tried."""

from collections.abc import Iterator
from typing import NamedTuple

from ...core.errors import InputError
from ..doubts import Choice, as_flags
from ..formats.sheet import row_in_words
from ..vocabulary.sides import side_names
from . import signals
from .ballots.unused_columns import NO_PAIRS
from .games.score_columns import MANY_NUMBERS, NO_RESULT, SEVERAL_PLAYERS
from .pins import column_option
from .profiles import Column, Kind, name_pool
from .resolver import UndecidedError
from .table import Table
from .trials import try_options

_GAME, _BALLOT = "Oak 3-1 Elm", "Oak > Elm > Yew"
_ASK = {
    "games": f'Show how to read it, with its first game: --example "{_GAME}" or --example "Oak beat Elm"',
    "pairs": 'Show how to read it, with its first game: --example "Oak & Ash 3-1 Elm & Box"',
    "ballots": f'Show how to read it, with its first ballot: --example "{_BALLOT}"',
    None: f'Show how to read it, with its first game or ballot: --example "{_GAME}" or --example "{_BALLOT}"',
}


class _Impression(NamedTuple):
    """What a table seems to hold, going by its values, and the readings that would follow."""

    kind: str | None
    words: str
    offers: list[Choice]


def _as_marks(table: Table, texts: list[Column]) -> Iterator[Choice]:
    """Offer two columns whose names recur, beside one of numbers, as voter, candidate and mark."""
    recurring = [column.index for column in texts if column.recurs]
    numbers = [column for column in table.columns if column.kind is Kind.NUMBERS and not column.counts_up]
    if len(recurring) == 2 and len(numbers) == 1:
        columns = column_option(table, ballot=recurring[:1], candidate=recurring[1:], rank=[numbers[0].index])
        is_rank = 1 in numbers[0].numbers and not numbers[0].suggests("rating")
        words = f"as a row for each mark, with {'ranks' if is_rank else 'ratings'}"
        yield Choice(words, columns | {"ratings": not is_rank})


def _impression(table: Table) -> _Impression:
    columns = table.columns[: signals.MOST_COLUMNS_COMPARED]
    texts = [column for column in columns if column.kind is Kind.TEXT]
    pool = name_pool(texts)
    if len(pool) in (4, 6) and sum(column.kind is Kind.NUMBERS and not column.counts_up for column in columns) > 1:
        return _Impression("pairs", SEVERAL_PLAYERS, [])
    if len(pool) > 2:
        fullest_first = pool[::-1] if table[pool[-1]].counts.total() > table[pool[0]].counts.total() else pool
        ranks = Choice("as a column for each rank", column_option(table, ranks=fullest_first))
        return _Impression("ballots", "it seems to hold ballots, but nothing says which column is which rank", [ranks])
    names = [side_names(column.key, table.words).get("venue") for column in texts if len(column.key) > 1]
    sides = {name.side for name in names if name and name.parts <= {"team", "name", "player"}}
    if len(pool) == 2 or len(sides) == 2:
        n_numbers = sum(column.kind is Kind.NUMBERS and not column.counts_up for column in columns)
        return _Impression("games", MANY_NUMBERS if n_numbers > 2 else NO_RESULT, [])
    if sides:
        return _Impression("games", "it seems to hold games, but only one of their two sides", [])
    if offers := list(_as_marks(table, texts)):
        return _Impression("ballots", "it seems to have a row for each mark, but the names do not say so", offers)
    return _Impression(None, "", [])


def advised(undecided: UndecidedError) -> InputError:
    """Return the refusal that the user gets."""
    sheet, table, context = undecided.sheet, undecided.table, undecided.table.context
    context.sheet = undecided.sheet_label
    impression = _impression(table)
    context.trace.has_games |= impression.kind in ("games", "pairs")
    offers = undecided.offers if undecided.finding else impression.offers
    tried = [each for each in offers if try_options(sheet, each.options, context)]
    own_finding = undecided.finding if tried or not undecided.offers else ""
    findings = [own_finding or impression.words or sheet.other_kind or "no known layout of ballots or games fits"]
    if own_finding and "only one of" in impression.words:
        findings.insert(0, impression.words)
    where = {"records": sheet.records} if undecided.is_in_other_list else {}
    advice = [f"To read it {each.words}, add {as_flags(where | each.options)}" for each in tried]
    text = ". ".join([": ".join(findings), *advice])
    error = table.refusal("ambiguous" if tried and undecided.offers else "no-layout", text)
    if table.sample:
        ask = "" if NO_PAIRS in text else f". {_ASK[impression.kind]}"
        error.private_message = f"{error.message}. The first row is {row_in_words(table.sample[0])}{ask}"
        error.message += ask
    return error
