"""A row for each ballot, with one race or several side by side."""

import itertools

import numpy as np

from ....core.text import fold
from ...parsed import Parsed
from ...values import cells
from ...vocabulary.words import key_of
from ..header import Header
from ..plan import Plan
from ..rows import Rows
from ..selection import GROUP_ROLES, Groups, split_names
from . import ballot_doubts, candidate_columns, rank_columns, ranking_text
from .marks import multipliers, polls

_READERS = {module.LAYOUT: module.read for module in (rank_columns, candidate_columns, ranking_text)}
_DETECTORS = (
    (rank_columns.LAYOUT, "ranks", rank_columns.detect),
    (candidate_columns.LAYOUT, None, candidate_columns.detect_questions),
    (ranking_text.LAYOUT, "ranking", ranking_text.detect),
)


def _add_roles(header: Header, plan: Plan) -> None:
    def is_no_candidate(column: int) -> bool:
        """A candidate may be called `N` or `Season`; then the other columns' ranks have gaps."""
        if plan.races or header.share(column, cells.is_mark) < 0.5:
            return True
        others = candidate_columns.holding_marks(header, header.free([column, *plan.columns()]))
        lettered = (
            len(header.keys[column]) == 1 and all(len(header.keys[other]) == 1 for other in others) and len(others) > 9
        )
        return not (lettered or candidate_columns.fills_gaps(header, column, others))

    def is_numeric(column: int) -> bool:
        return header.share(column, lambda cell: cell.lstrip("+-.")[:1].isdigit()) >= 0.5 and (
            header.keys[column] != "n" or is_no_candidate(column)
        )

    plan.add(header, "count", "weight", test=is_numeric)
    plan.add(header, *GROUP_ROLES, test=is_no_candidate)
    if "count" in plan.roles and "count" not in header.given and header.keys[plan.roles["count"]] in ("#", "n"):
        _doubt_count(header, plan)


def _doubt_count(header: Header, plan: Plan) -> None:
    """`#` heads row numbers as often as counts. A first column that rises from 1 is taken for those."""
    column = plan.roles["count"]
    numbers = [cells.number(value) for value in header.values(column) if cells.is_number(value)]
    rising = len(numbers) > 1 and all(a < b for a, b in itertools.pairwise(numbers)) and numbers[0] <= 2
    if rising or (column == 0 and len(set(numbers)) == len(numbers) > 1):
        is_index = rising and column == 0
        plan.warnings.append(
            f"column {header.label(column)} was read as {'row numbers' if is_index else 'counts'}. Settle it with "
            f"--columns count={column + 1} or --columns ignore={column + 1}"
        )
        if is_index:
            header.given.setdefault("ignore", []).append(plan.roles.pop("count"))


def detect(header: Header) -> Plan | None:
    """Find every race in the row."""
    plan = Plan("")
    chosen = {"ranks", "ranking", "candidates"} & set(header.given)
    # A column that splits the table into contests is no candidate, whatever it holds.
    header.given["by"] = header.matching(map(key_of, split_names(header)))
    if not (header.layout or chosen):
        ballot_doubts.refuse_transposed(header)
        ballot_doubts.refuse_standings(header)
    if header.layout:
        plan.add(header, "count", "weight", *GROUP_ROLES, test=lambda column: len(header.keys[column]) > 1)
    for layout, role, find_races in _DETECTORS:
        if role in chosen or (not chosen and header.layout in (None, layout)):
            plan.races += find_races(header, plan)
    _add_roles(header, plan)
    if "candidates" in chosen or (not plan.races and header.layout in (None, candidate_columns.LAYOUT)):
        plan.races += candidate_columns.detect_plain(header, plan)
    if not plan.races or not all(race.columns for race in plan.races):
        return None
    if plan.by_values and not header.layout:
        ballot_doubts.refuse_games(header, plan)
    plan.layout = plan.races[0].layout
    plan.races.sort(key=lambda race: race.columns[0])
    if not chosen:
        ballot_doubts.warn_unused_columns(header, plan)
    return plan


def read(rows: Rows, plan: Plan, groups: Groups) -> list[Parsed]:
    """Return a poll for each race and group."""
    count, weight = multipliers(rows, plan)
    marked = [_READERS[race.layout](rows, race) for race in plan.races]
    good, found = rows.good(), []
    names = [race.name or f"race {i}" for i, race in enumerate(plan.races, 1)]
    for i, (race, marks) in enumerate(zip(plan.races, marked, strict=True)):
        absent, headings = marks.absent, [heading._replace(title=race.name) for heading in groups.headings]
        if len(plan.races) > 1:
            absent = rows.empty(race.columns)
            name = names[i] if list(map(fold, names)).count(fold(names[i])) == 1 else f"{names[i]} ({i + 1})"
            headings = [heading._replace(key=(*heading.key, name)) for heading in groups.headings]
        group = np.where(good if absent is None else good & ~absent, groups.code, -1)
        found += polls(marks, count * rows.repeat, weight, group, headings, race.layout)
    return found
