"""A whole ranking in one cell: `A > B = C`, or `A;B;C;` as Microsoft Forms writes it."""

import re

import numpy as np

from ....core.numeric.arrays import offsets, spans
from ....core.text import fold
from ...context import BadValueError
from ...formats.sheet import NEXT_RANK, SAME_RANK
from ...values import cells
from ...vocabulary.words import COLUMNS, ROLES, words_of
from ..header import Header
from ..plan import Plan, Race
from ..rows import Rows
from .marks import NAME, Marks, cell_kinds

LAYOUT = "ranking-text"

_GREATER = "[>≻]+"
_NUMBERED = re.compile(r"\s*\d+[.)]\s+(?=\S)")


def _separators(texts: list[str]) -> tuple[str, str | None]:
    """Return the patterns that part ranks and tied names in a column."""
    joined = "".join(texts)
    if NEXT_RANK in joined:
        return NEXT_RANK, SAME_RANK
    cells_with = {mark: sum(mark in text for text in texts) for mark in ">≻;|,"}
    if cells_with[">"] + cells_with["≻"] > cells_with[";"] or not re.search("[;,|]", joined):
        return _GREATER, "="
    return re.escape(next(mark for mark in ";|," if mark in joined)), None


def _tiers(text: str, separators: tuple[str, str | None]) -> list[list[str]]:
    between_ranks, between_tied = separators
    tiers = re.split(between_ranks, text)
    if between_ranks != _GREATER or not text:
        tiers = [tier for tier in tiers if tier.strip()]
    if all(map(_NUMBERED.match, tiers)):  # `1. Oak, 2. Elm`
        tiers = [_NUMBERED.sub("", tier, 1) for tier in tiers]
    names = [[name.strip() for name in (tier.split(between_tied) if between_tied else [tier])] for tier in tiers]
    if not all(all(tier) for tier in names):
        raise BadValueError("lacks a name before or after a > or =")
    return names


def _is_ranking(header: Header, column: int) -> bool:
    values = header.values(column)
    asks_for_order = header.keys[column] in ROLES["ranking"] or bool(
        set(words_of(header.names[column])) & set(COLUMNS["list_words"])
    )
    if not any(re.search(f"[>≻;,|={NEXT_RANK}]", value) for value in values):
        return False
    if asks_for_order:
        return True
    if header.describes_voter(column):
        return False
    separators = _separators(values)
    if separators[0] == _GREATER:
        return header.share(column, lambda value: bool(re.search(r"\w\W*>\W*\w", value)) and "<" not in value) >= 0.5
    # Tick boxes are exported as lists too, but only a ranking names every option every time.
    answers = [
        [fold(name) for tier in re.split(separators[0], value) for name in tier.split(SAME_RANK) if name.strip()]
        for value in values
    ]
    complete = len({frozenset(answer) for answer in answers}) == 1 and len(answers[0]) > 1
    return complete and separators[0] != "," and not all(map(cells.is_number, answers[0]))


def detect(header: Header, plan: Plan) -> list[Race]:
    """Find the columns that hold rankings."""
    free = header.free(plan.columns())
    columns = header.given.get("ranking") or [column for column in free if _is_ranking(header, column)]
    if not columns and header.layout:
        columns = (header.matching(ROLES["ranking"], plan.columns()) or free[-1:])[:1]
    names = {
        column: "" if header.keys[column] in ROLES["ranking"] and len(columns) == 1 else header.names[column]
        for column in columns
    }
    return [Race(name, LAYOUT, [column]) for column, name in names.items()]


def read(rows: Rows, race: Race) -> Marks:
    """Return the race's marks."""
    texts, _ = rows.cells(race.columns)
    separators = _separators(texts)
    number: dict[str, int] = {}
    entrant: list[int] = []
    rank: list[int] = []
    sizes = [0]  # ranking 0 stands in for a bad cell

    def parse(text: str) -> int:
        tiers = _tiers(text, separators) if cell_kinds([text])[0] == NAME else []
        entrant.extend(number.setdefault(name, len(number)) for tier in tiers for name in tier)
        rank.extend(place for place, tier in enumerate(tiers, 1) for _ in tier)
        sizes.append(sum(map(len, tiers)))
        return len(sizes) - 1

    ranking = rows.parse(race.columns, parse, 0, np.int64)[0]
    size = np.array(sizes)[ranking]
    if max(sizes) == 1:
        label = rows.header.label(race.columns[0])
        rows.context.warn(
            "rival-reading",
            f"each cell of column {label} was read as one name. Part the names of a ranking with > or ;",
        )
    marks = spans(offsets(sizes)[ranking], size)
    ballot = np.repeat(np.arange(len(rows)), size)
    return Marks(list(number), ballot, np.array(entrant, np.int32)[marks], np.array(rank, np.int32)[marks])
