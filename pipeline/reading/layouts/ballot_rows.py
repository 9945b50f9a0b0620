"""A row for each ballot, with one race or several side by side."""

import itertools

import numpy as np

from beatpath.pipeline.reading import cells
from beatpath.pipeline.reading.found import Found
from beatpath.pipeline.reading.header import Header
from beatpath.pipeline.reading.layouts import candidate_columns, rank_columns, ranking_text
from beatpath.pipeline.reading.layouts.marks import multipliers, polls
from beatpath.pipeline.reading.layouts.plan import Plan
from beatpath.pipeline.reading.rows import Rows
from beatpath.pipeline.reading.selection import GROUP_ROLES, Groups, split_names
from beatpath.pipeline.reading.words import COLUMNS, key_of
from beatpath.pipeline.text import fold, listed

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
        return header.share(column, cells.is_number) >= 0.5 and (header.keys[column] != "n" or is_no_candidate(column))

    plan.add(header, "count", "weight", test=is_numeric)
    plan.add(header, *GROUP_ROLES, test=is_no_candidate)
    if "count" in plan.roles and "count" not in header.given:
        column = plan.roles["count"]
        values = header.values(column)
        if header.keys[column] in ("#", "n") and values[:1] in (["0"], ["1"]) and candidate_columns.counts_up(values):
            # A first column that counts 1, 2, 3 numbers the rows; in other places it may be either.
            taken_as = "row numbers" if column == 0 else "counts"
            plan.warnings.append(
                f"column {header.label(column)} was read as {taken_as}. Settle it with --columns "
                f"count={column + 1} or --columns ignore={column + 1}"
            )
            if column == 0:
                header.given.setdefault("ignore", []).append(plan.roles.pop("count"))


def _might_matter(header: Header, plan: Plan, column: int) -> bool:
    """Tell whether an unused column could be a candidate, a rank or a count."""
    values = header.values(column)
    if not values or header.describes_voter(column):
        return False
    if column == 0 and (not header.names[0] or len(values) > 3) and candidate_columns.counts_up(values):
        return False
    if header.keys[column] in COLUMNS["rarely"]:
        ranks = {str(rank + 1) for rank in range(len(plan.races[0].columns) + 1)}
        return plan.by_values and ranks.issuperset(values)
    if plan.by_values and header.names[column]:
        return True
    names = {fold(value) for race in plan.races for other in race.columns[:20] for value in header.values(other)}
    return header.share(column, lambda cell: cells.is_number(cell) or fold(cell) in names) > 0.5


def _check_ignored(header: Header, plan: Plan) -> None:
    if doubtful := [header.label(c) for c in header.free(plan.columns()) if _might_matter(header, plan, c)]:
        plan.warnings.append(
            f"column {listed(doubtful)} was not used. If it matters, give its role with --columns "
            "(candidates, ranks, count or weight); if not, add --columns ignore=NAME"
        )


def _refuse_games(header: Header, plan: Plan) -> None:
    """Two columns of the same names beside a few of numbers are a score log, not an election."""
    m = len(plan.races[0].columns)
    texts = {
        c: set(header.values(c))
        for c in header.free(plan.columns())[:30]
        if header.share(c, cells.is_mark) < 0.5 and not header.describes_voter(c)
    }
    for one, other in itertools.combinations(texts, 2):
        if m == 2 or len(texts[one] & texts[other]) > (0 if m <= 4 else 2):
            raise header.unsure(
                "this may be a score log or a table of ballots. For games, add --columns "
                f"home={one + 1},away={other + 1},home_score=N,away_score=N; for ballots, "
                f"--layout {candidate_columns.LAYOUT}"
            )


def detect(header: Header) -> Plan | None:
    """Find every race in the row."""
    plan = Plan("")
    chosen = {"ranks", "ranking", "candidates"} & set(header.given)
    # A column that splits the table into contests is no candidate, whatever it holds.
    header.given["by"] = header.matching(map(key_of, split_names(header)))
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
        _refuse_games(header, plan)
    plan.layout = plan.races[0].layout
    plan.races.sort(key=lambda race: race.columns[0])
    if not chosen:
        _check_ignored(header, plan)
    return plan


def read(rows: Rows, plan: Plan, groups: Groups) -> list[Found]:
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
