"""A column for each rank, with names in the cells: cast vote records and `Office [First]` forms."""

import re
from collections import defaultdict

import numpy as np

from ....core.numeric.arrays import spans
from ....core.text import fold, quoted, tidy
from ...values import cells
from ...vocabulary.words import CELLS, COLUMNS, ORDINALS
from ..header import Header
from ..plan import Plan, Race
from ..rows import Rows
from .marks import NAME, OVERVOTE, UNDERVOTE, Marks, cell_kinds

LAYOUT = "rank-columns"

_WORD = rf"(?:{'|'.join(COLUMNS['rank_words'])})"
_ORDINAL = rf"(\d{{1,5}}(?:st|nd|rd|th)|{'|'.join(ORDINALS)})"
_GAP, _START, _END = r"[\s_.:#-]*", r"(?<![^\W_])", r"(?![^\W_])"
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_START}{_ORDINAL}{_GAP}{_WORD}{_END}",
        rf"{_START}{_WORD}{_GAP}(?:no\.? ?)?(\d{{1,5}})(?:st|nd|rd|th)?(?: of \d+)?{_END}",
        rf"{_START}(\d{{1,5}}){_GAP}{_WORD}{_END}",
        rf"(?:^|\[){_GAP}(?:{_ORDINAL}|[rcp]?(\d{{1,5}}))\.?(?:\]|$)",
    )
]
_FOLLOW_UP = re.compile(r"(?i)^why\b|\b(reasons?|explain|comments?)\b")  # as in `Why is this your first choice?`
_TIE = re.compile(r"\s*[=|;,]\s*")


def _rank_in(name: str) -> tuple[str, int] | None:
    """Split a column name into its race and its rank."""
    name = tidy(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("［", "[").replace("］", "]"))
    for pattern in () if _FOLLOW_UP.search(name) else _PATTERNS:
        # In `Rank 3 names [2nd]` the brackets hold the rank.
        if found := pattern.search(name, max(0, name.rfind("["))) or ("[" not in name and pattern.search(name)):
            number = next(filter(None, found.groups())).lower()
            rest = re.sub(r"\(\d+\)|\[\s*\]", "", f"{name[: found.start()]} {name[found.end() :]}")
            return tidy(rest).strip(" _-:,.[]"), ORDINALS.get(number) or int(number.rstrip("stndrh"))
    return None


def _holds_numbers(header: Header, columns: list[int]) -> bool:
    values = [value for column in columns for value in header.values(column)]
    names = [value for value, kind in zip(values, cell_kinds(values), strict=True) if kind == NAME]
    return 2 * sum(cells.is_mark(name) and name.lower() not in CELLS["missing"] for name in names) > len(names)


def detect(header: Header, plan: Plan) -> list[Race]:
    """Find the races whose columns are named by rank."""
    if "ranks" in header.given:
        return [Race("", LAYOUT, header.given["ranks"])]
    named = {column: found for column in header.free(plan.columns()) if (found := _rank_in(header.names[column]))}
    if not named and header.layout == LAYOUT:
        return [Race("", LAYOUT, [c for c in header.free(plan.columns()) if not header.describes_voter(c)])]
    races: dict[str, list[int]] = defaultdict(list)
    for column, (race, _) in named.items():
        races[fold(race)].append(column)
    if len(races) > 1 and len({rank for _, rank in named.values()}) == len(named):
        if _holds_numbers(header, list(named)) and not header.layout:
            return []  # `Choice 1: Amend` and `Choice 2: Reject` are candidates
        return [Race("", LAYOUT, sorted(named, key=lambda column: named[column][1]))]  # freely worded
    detected = []
    for columns in races.values():
        columns.sort(key=lambda column: named[column][1])
        name, ranks = named[columns[0]][0], [named[column][1] for column in columns]
        is_worded = all(re.search(rf"{_WORD}|{_ORDINAL}", header.names[c], re.IGNORECASE) for c in columns)
        if not (is_worded or header.layout) and (
            _holds_numbers(header, columns) or ranks != [*range(1, max(2, len(ranks)) + 1)]
        ):
            continue  # candidates called 1, 2 and 3, or a year
        if _holds_numbers(header, columns) and not header.layout:
            plan.warnings.append(
                f"the numbers under {header.label(columns[0])} and its neighbours were read as candidates' "
                f"ids. If they are ranks, add --layout candidate-columns; to confirm, --layout {LAYOUT}"
            )
        if len(set(ranks)) < len(ranks) or ranks[0] > 1:
            raise header.unsure(
                f"the rank columns of {quoted(name or 'the ballot')} do not run from the first choice, one "
                "to a rank. List them in order with --columns ranks=A,B,C"
            )
        detected.append(Race(name, LAYOUT, columns))
    return detected


def read(rows: Rows, race: Race) -> Marks:
    """Return the race's marks. A cell such as `Oak=Elm` is a tie if both also stand alone."""
    texts, index = rows.names(race.columns)
    cell, kinds = index.T, cell_kinds(texts)
    counted = (kinds == NAME)[cell]
    if rows.context.options.overvote == "truncate":
        counted &= ~np.logical_or.accumulate((kinds == OVERVOTE)[cell], axis=1)
    ballot, rank = np.nonzero(counted)
    entrant = cell[counted]

    code_of = {fold(text): code for code, text in enumerate(texts) if kinds[code] == NAME}
    tied = [[code_of.get(fold(part), -1) for part in _TIE.split(text)] for text in texts]
    members = [codes if -1 not in codes else [code] for code, codes in enumerate(tied)]
    if any(len(codes) > 1 for codes in members):
        sizes = np.array([len(codes) for codes in members])
        ballot, rank = np.repeat(ballot, sizes[entrant]), np.repeat(rank, sizes[entrant])
        entrant = np.concatenate(members)[spans((np.cumsum(sizes) - sizes)[entrant], sizes[entrant])]

    # Where an empty rank is written out as `undervote`, no text at all means "not on this ballot".
    spelt_out = any(kind == UNDERVOTE and len(text) > 1 for kind, text in zip(kinds, texts, strict=True))
    absent = rows.empty(race.columns) if spelt_out else None
    return Marks(texts, ballot, entrant, rank + 1, absent)
