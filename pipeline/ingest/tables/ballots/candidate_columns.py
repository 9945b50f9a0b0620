"""A column for each candidate, with ranks or ratings in the cells.

No column name gives this layout away, so it is accepted only where the numbers look like ranks.
"""

import math
import re
from collections import defaultdict

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import figure, fold, listed, quoted
from ...values import cells
from ...vocabulary.words import COLUMNS, words_of
from ..header import Header
from ..plan import Plan, Race
from ..rows import Rows
from .marks import Marks, to_ranks

LAYOUT = "candidate-columns"

_QUESTION = re.compile(r"(.*?)\s*[\[［](.+)[\]］]", re.DOTALL)
_DASHED = re.compile(r"(.*(?:\b(?:rank|order|rate)\b|\?).*?) - (.+)", re.DOTALL | re.IGNORECASE)
_HIGH_IS_BEST = re.compile(
    r"(?i)\b(([2-9]|10) ?(=|is|for|being) ?(the )?(best|most|highest|fav)"
    r"|1 ?(=|is|for|being) ?(the )?(worst|least|lowest))"
)
_SETTLE = f"Add --ratings if higher is better, --layout {LAYOUT} if lower is, or --columns ignore=NAME"


def _sample(header: Header, columns: list[int]) -> Array:
    """Return the sample's numbers at [row, column], with NaN for everything else."""
    texts = {text for column in columns for text in header.values(column)}
    value = {text: cells.mark(text) for text in texts if cells.is_mark(text)}
    rows = [
        [value.get(row.cells[c], math.nan) if c < len(row.cells) else math.nan for c in columns]
        for row in header.sample
    ]
    numbers = np.array(rows, np.float64).reshape(len(rows), len(columns))
    return np.where(np.isinf(numbers), math.nan, numbers)


def _gapless(numbers: Array) -> int:
    """Count the rows whose ranks run 1, 2, 3 without a gap."""
    steps = np.diff(np.sort(numbers, axis=1), axis=1, prepend=0)
    return int((~((steps > 1) | (numbers < 1)).any(axis=1)).sum())


def fills_gaps(header: Header, column: int, others: list[int]) -> bool:
    """Tell whether a column supplies the ranks that the others lack, and so is a candidate."""
    return bool(others) and _gapless(_sample(header, [column, *others])) > _gapless(_sample(header, others))


def _odd_one_out(header: Header, columns: list[int]) -> int | None:
    """Return the one column without which every row ranks the others 1, 2, 3, and with which few do."""

    def whole(numbers: Array) -> float:
        return float((np.sort(numbers, axis=1) == np.arange(1, numbers.shape[1] + 1)).all(axis=1).mean())

    numbers = _sample(header, columns) if 2 < len(columns) <= 30 and len(header.sample) > 1 else None
    if numbers is None or whole(numbers) > 0.5:
        return None
    odd = [
        c
        for i, c in enumerate(columns)
        if not np.isnan(numbers[:, i]).any() and whole(np.delete(numbers, i, axis=1)) == 1
    ]
    return odd[0] if len(odd) == 1 else None


def counts_up(values: list[str]) -> bool:
    """Tell whether cells number their rows."""
    numbers = [int(value) for value in values if value.isdecimal() and len(value) < 18]
    return len(numbers) == len(values) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def holding_marks(header: Header, columns: list[int]) -> list[int]:
    """Keep the named columns whose cells are mostly ranks, and which do not describe the voter."""
    return [
        c
        for c in columns
        if header.names[c] and not header.describes_voter(c) and header.share(c, cells.is_mark) >= 0.5
    ]


def _race(header: Header, name: str, candidates: dict[int, str]) -> Race:
    keys = [fold(candidate) for candidate in candidates.values()]
    if len(set(keys)) < len(keys):
        twice = next(candidate for candidate in candidates.values() if keys.count(fold(candidate)) > 1)
        raise header.unsure(f"{quoted(twice)} heads two columns. Rename one, or use --columns ignore=NUMBER")
    header.context.check_entrants(len(keys), header.line)
    return Race(name, LAYOUT, list(candidates), tuple(candidates.values()))


def detect_questions(header: Header, plan: Plan) -> list[Race]:
    """Find the grids of a form, whose columns are named `Question [Candidate]` or `Rank them - Candidate`."""
    questions: dict[str, dict[int, str]] = defaultdict(dict)
    for column in header.free(plan.columns()):
        if found := _QUESTION.fullmatch(header.names[column]) or _DASHED.fullmatch(header.names[column]):
            questions[found[1]][column] = found[2].strip()
    return [
        _race(header, name, candidates)
        for name, candidates in questions.items()
        if len(candidates) > 1 and sum(header.share(c, cells.is_mark) for c in candidates) > len(candidates) / 2
    ]


def detect_plain(header: Header, plan: Plan) -> list[Race]:
    """Find the one race whose columns are named by candidate."""
    if "candidates" in header.given:
        named = {c: _QUESTION.sub(r"\2", header.names[c]) or str(c + 1) for c in header.given["candidates"]}
        return [_race(header, "", named)]
    free = header.free(plan.columns())
    columns = holding_marks(header, free)
    sure = [column for column in columns if header.keys[column] not in COLUMNS["rarely"]]
    chosen = [c for c in columns if c in sure or fills_gaps(header, c, sure)] if len(sure) < len(columns) else sure
    if len(chosen) > 2 and len(header.sample) > len(chosen) + 1 and counts_up(header.values(chosen[0])):
        chosen = chosen[1:]
    unnamed = [
        c for c in free if c and not header.names[c] and header.values(c) and header.share(c, cells.is_mark) > 0.5
    ]
    wider = sum(any(row.cells[len(header.names) :]) for row in header.sample)
    if len(chosen) < 2 or unnamed or 2 * wider > len(header.sample):
        return []
    if not header.layout and not any(
        header.share(c, lambda cell: not cells.is_mark(cell) or math.isnan(cells.mark(cell))) < 1 for c in chosen
    ):
        return []  # not one number: more likely a header of something else
    for before, row in zip([header.line, *(row.line for row in header.sample)], header.sample[:10], strict=False):
        if (
            row.line > before + 1
            and all(c < len(row.cells) and not cells.is_mark(row.cells[c]) for c in chosen)
            and row.cells != header.names
        ):
            return []  # this is a title block, and the real header follows the blank line
    plan.by_values = True
    if (odd := _odd_one_out(header, chosen)) is not None and not header.layout:
        plan.warnings.append(
            f"column {header.label(odd)} was counted as a candidate, though the others make whole rankings without "
            f"it. If it is none, add --columns ignore={odd + 1}; to confirm, --layout {LAYOUT}"
        )
    if (
        all(header.names[c].isdecimal() and int(header.names[c]) >= 1 for c in free)
        and len(free) == len(header.names)
        and not header.layout
    ):
        plan.warnings.append(
            f"the first row was read as the candidates' names, not as a ballot. To confirm, add --layout {LAYOUT}"
        )
    return [_race(header, "", {column: header.names[column] for column in chosen})]


def _check_scale(rows: Rows, race: Race, values: Array) -> None:
    """Ratings read as ranks would elect the loser, so numbers that are unlike ranks need an option."""
    header, m = rows.header, len(race.columns)
    if rows.context.options.ratings or header.layout:
        return
    words = set(words_of(race.name)) or set.intersection(*(set(words_of(name)) for name in race.candidates))
    if _HIGH_IS_BEST.search(race.name) or (
        words & set(COLUMNS["rating_words"]) and not words & set(COLUMNS["rank_words"])
    ):
        raise header.unsure(f"{quoted(race.name or race.candidates[0])} seems to ask for ratings. {_SETTLE}")
    values = np.where(values < cells.LAST_MARK, values, math.nan)
    finite = np.nan_to_num(values, nan=1)
    # Ranks pass m where a candidate's column was deleted. Where voters also give equal numbers, it is a scale.
    most = m if (np.diff(np.sort(values, axis=0), axis=0) == 0).any() else max(2 * m, 10)
    for unlike, refuse in (
        ((finite < 1) | (finite > most), True),
        ((finite > m) | (finite * 2 % 1 != 0), False),
    ):
        if unlike.any():
            row = int(unlike.any(axis=0).argmax())
            at = int(unlike[:, row].argmax())
            message = (
                f"{figure(values[at, row])} in column {header.label(race.columns[at])} is no rank among {m} candidates"
            )
            if refuse:
                seen = listed([header.label(column) for column in race.columns], 20)
                raise rows.context.error(
                    f"{message}. {_SETTLE}. The columns taken as candidates are {seen}", rows.line[row]
                )
            rows.context.warn("rival-reading", f"{message}; lower was taken as better. {_SETTLE}", rows.line[row])


def read(rows: Rows, race: Race) -> Marks:
    """Return the race's marks."""
    values = rows.parse(race.columns, cells.mark)
    _check_scale(rows, race, values)
    marked = ~np.isnan(values.T)
    ballot, entrant = np.nonzero(marked)
    rank = to_ranks(values.T[marked], rows.context.options.ratings)
    return Marks(list(race.candidates), ballot, entrant, rank, declared=True)
