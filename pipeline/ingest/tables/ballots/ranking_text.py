"""A whole ranking in one cell: `A > B = C`, or `A;B;C;` as Microsoft Forms writes it."""

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ....core.numeric.arrays import offsets, spans
from ....core.text import fold
from ...context import BadValueError
from ...doubts import as_flags
from ...values.lists import list_in, names_of
from ...values.marks import is_sign
from ...values.numbers import is_number
from .. import signals
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Race, Reading
from ..rows import Rows
from ..table import Table
from .direction import says_worst_first
from .polls import Marks

LAYOUT = "ranking-text"

_GREATER, _EQUAL, _SPACES = "-?[>≻→]+", r"=|(?<=[^\s>])\s*[~∼](?=\s*[^\s>])", r"\s+"
_NUMBERED = re.compile(r"\s*\d+[.)]\s+(?=\S)")
_AFTER_A_LABEL = re.compile(r"[^:>]+:[^:]+>[^:]+")
_SLOTS = re.compile(r"\d*(,\d*)+")


class _Separators(NamedTuple):
    ranks: str  # a pattern
    tied: str | None = None  # a pattern too


_IN_LISTS = _Separators("(?!)")  # a cell that is no list is one name


def _are_word_lists(texts: Collection[str]) -> bool:
    """Tell `oak elm yew` and `elm oak yew` from names with spaces: the same words stand in other orders."""
    orders = {tuple(fold(text).split()) for text in texts if text}
    if len(orders) < 2 or 2 * len({frozenset(order) for order in orders}) > len(orders):
        return False
    # What joins or numbers the names, such as `then`, `<` or `1.`, is no name.
    are_names = all(len(set(order)) == len(order) and all(word[-1].isalnum() for word in order) for order in orders)
    has_joint = len({order[1:2] for order in orders}) == 1 and {len(order) for order in orders} == {3}
    return are_names and not has_joint


def _separators(texts: Collection[str]) -> _Separators:
    """Find the separators between ranks, and between tied names, in a column."""
    if any(list_in(text) is not None for text in texts):
        return _IN_LISTS
    joined = "".join(texts)
    with_greater, with_semicolon = (sum(bool(re.search(mark, text)) for text in texts) for mark in (_GREATER, ";"))
    mark = next((mark for mark in ";|," if mark in joined), None)
    if mark and with_greater <= with_semicolon:
        return _Separators(re.escape(mark))
    is_spaced = not with_greater and not re.search(_EQUAL, joined) and _are_word_lists(texts)
    return _Separators(_SPACES if is_spaced else _GREATER, _EQUAL)


def _tiers(text: str, separators: _Separators) -> list[list[str]]:
    if separators is _IN_LISTS and (items := list_in(text)) is not None:
        return [[name for name in names_of(item) if not is_sign(name)] for item in items]
    tiers = re.split(separators.ranks, text)
    if separators.ranks != _GREATER or not text:
        tiers = [tier for tier in tiers if tier.strip()]
    if all(map(_NUMBERED.match, tiers)):  # `1. Oak, 2. Elm`
        tiers = [_NUMBERED.sub("", tier, 1) for tier in tiers]
    tied = [re.split(separators.tied, tier) if separators.tied else [tier] for tier in tiers]
    names = [[name.strip() for name in tier] for tier in tied]
    if not all(all(tier) for tier in names):
        raise BadValueError("lacks a name before or after a > or =")
    return [[name for name in tier if not is_sign(name)] for tier in names]


def _answers(column: Column) -> set[frozenset[str]]:
    """Return the names in each of a column's sampled cells, as they compare. A bad cell has none."""
    separators = _separators(column.counts)

    def names(cell: str) -> frozenset[str]:
        try:
            return frozenset(fold(name) for tier in _tiers(cell, separators) for name in tier)
        except BadValueError:
            return frozenset()

    return set(map(names, column.counts))


def names_in(column: Column) -> set[str]:
    """Return the names in a column's sampled rankings, as they compare."""
    return set().union(*_answers(column))


def _are_slots(texts: Collection[str]) -> bool:
    """Tell whether cells are like `,,3,1,2`: a place for each candidate, with its rank or nothing."""
    filled = [text for text in texts if text]
    is_regular = all(map(_SLOTS.fullmatch, filled)) and len({text.count(",") for text in filled}) == 1
    return is_regular and any(re.search(r"(^|,),+\d", text) for text in filled)


def _slot_tiers(text: str) -> list[list[str]]:
    ranks = {str(place): int(rank) for place, rank in enumerate(text.split(","), 1) if rank}
    return [[name for name in ranks if ranks[name] == rank] for rank in sorted(set(ranks.values()))]


def asks_for_order(table: Table, column: Column) -> bool:
    return column.suggests("ranking") or table.words.mentions(column.name, "order")


def _is_ranking(table: Table, column: Column) -> bool:
    has_separator = re.search("[>≻→;,|=]", "".join(column.counts)) or any(map(list_in, column.counts))
    if asks_for_order(table, column):
        is_decimal = column.kind is Kind.NUMBERS
        return bool(has_separator and not is_decimal) or (column.kind is Kind.TEXT and _are_word_lists(column.counts))
    if not has_separator or column.is_named_for_voter or column.kind is not Kind.TEXT:
        return False
    separators = _separators(column.counts)
    if separators.ranks == _GREATER:
        return column.share(lambda cell: re.search(r"\w\W*>\W*\w", cell) and "<" not in cell) >= signals.HOLDS_KIND
    # Tick boxes are exported as lists too, but only a ranking names every option every time.
    answers = _answers(column)
    names = answers.pop()
    is_complete = not answers and len(names) > 1 and not all(map(is_number, names))
    has_results = any(other.suggests("result", "score") and other is not column for other in table.columns)
    return is_complete and (separators.ranks != "," or (len(column.counts) > 2 and not has_results))  # or who played


def races(table: Table, free: list[int]) -> list[Race]:
    """Find the columns that hold rankings."""
    columns = table.given.get("ranking") or [column for column in free if _is_ranking(table, table[column])]
    if not columns and table.layout:
        columns = ([column for column in table.named_for("ranking") if column in free] or free[-1:])[:1]
    if len(columns) == 1 and table[columns[0]].suggests("ranking"):
        return [Race("", LAYOUT, columns)]
    return [Race(table.names[column], LAYOUT, [column]) for column in columns]


def _warn_of_doubts(rows: Rows, column: int, names: Collection[str], longest: int, separators: _Separators) -> None:
    table, label = rows.table, rows.table.label(column)
    if says_worst_first(table.names[column], table.words) and "ranking" not in table.given:
        advice = as_flags(column_option(table, ranking=[column]))
        message = f"column {label} seems to list the worst first, but was read with the best first"
        rows.context.warn("direction", f"{message}. To confirm, add {advice}; to reverse it, use --select")
    elif longest == 1:
        message = f"each cell of column {label} was read as one name. Part the names of a ranking with > or ;"
        rows.context.warn("rival-reading", message)
    elif separators.ranks == "," and all(map(str.isdecimal, names)) and "ranking" not in table.given:
        rows.context.warn(
            "rival-reading",
            f"the numbers in column {label} were read as candidates, best first. To confirm, add "
            f"{as_flags(column_option(table, ranking=[column]))}; "
            "if each is a candidate's rank, part them with --select",
        )


def read(rows: Rows, reading: Reading, race: Race) -> Marks:
    """Return the race's marks."""
    texts = rows.distinct(race.columns)
    separators, are_slots = _separators(texts), _are_slots(texts)
    if separators is not _IN_LISTS:
        rows.check_names(race.columns, texts)
    if separators.ranks == _GREATER and len(texts) > 1 and all(map(_AFTER_A_LABEL.fullmatch, filter(None, texts))):
        advice = as_flags({"separator": ":", "header": "none"})
        message = f"each ranking seems to start with its voter's name. To part the two, add {advice}"
        raise rows.context.error(message, rows.line[0], "no-layout")
    number = {str(place + 1): place for place in range(max(texts, key=len).count(",") + 1 if are_slots else 0)}
    entrant: list[int] = []
    rank: list[int] = []
    sizes = [0]  # ranking 0 stands in for a bad cell

    def parse(text: str) -> int:
        tiers: list[list[str]] = []
        if rows.table.parser.meaning(text) == "literal":
            tiers = _slot_tiers(text) if are_slots else _tiers(text, separators)
        tiers = [[name for name in tier if not rows.table.parser.is_void(name)] for tier in tiers]
        entrant.extend(number.setdefault(name, len(number)) for tier in tiers for name in tier)
        rank.extend(place for place, tier in enumerate(tiers, 1) for _ in tier)
        sizes.append(sum(map(len, tiers)))
        return len(sizes) - 1

    ranking = rows.parse(race.columns, parse, 0, np.int64)[0]
    if not are_slots:
        _warn_of_doubts(rows, race.columns[0], number, max(sizes), separators)
    size = np.array(sizes)[ranking]
    marks = spans(offsets(sizes)[ranking], size)
    return Marks(
        names=list(number),
        start=offsets(size),
        entrant=np.array(entrant, np.int32)[marks],
        rank=np.array(rank, np.int32)[marks],
        reading="ranks in one cell, with candidates numbered by their places" if are_slots else "rankings, best first",
        declared=are_slots,
    )
