"""Second thoughts about a table of ballots: what it may be instead, and what may have been missed."""

import itertools
import re

from ....core.text import fold, listed
from ...values import cells
from ...vocabulary.words import COLUMNS, ROLES
from ..header import Header
from ..plan import Plan
from . import candidate_columns


def refuse_games(header: Header, plan: Plan) -> None:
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


def refuse_transposed(header: Header) -> None:
    """Judges' sheets and textbooks give each ballot a column. Read by rows, they would elect a voter."""
    first, others = header.values(0), [key for key in header.keys[1:] if key]
    numbered = {re.sub(r"\d+$", "", key) for key in others if key[-1].isdigit()}
    by_voter = len(others) > 1 and len(numbered) == 1 and numbered <= {*ROLES["ballot"], "member"} - {"id"}
    by_candidate = header.keys[0] in ("candidate", "candidates", "option", "nominee") and len(set(first)) == len(first)
    places = [cells.mark(cell) if cells.is_mark(cell) and not cells.is_number(cell) else 0 for cell in first]
    by_rank = len(places) > 1 and places == list(range(1, len(places) + 1))
    holds_names = len(header.names) > 1 and header.share(1, cells.is_mark) < 0.5
    if by_voter or (by_rank and holds_names) or (by_candidate and header.share(0, cells.is_mark) < 0.5):
        raise header.unsure(
            "each ballot seems to be a column. Transpose the table so that each is a row, or if it is "
            "right as it is, name its --layout"
        )


def refuse_standings(header: Header) -> None:
    """Read as ballots, a league table would elect a column such as `D`."""
    records = ({"w", "l"}, {"won", "lost"}, {"wins", "losses"})
    if header.matching(ROLES["team"]) and any(record <= set(header.keys) for record in records):
        raise header.unsure("this seems to be a league table, which does not tell who beat whom. Give the games")


def _might_matter(header: Header, plan: Plan, column: int) -> bool:
    """Tell whether an unused column could be a candidate, a rank or a count."""
    values = header.values(column)
    if not values or header.describes_voter(column):
        return False
    if column == 0 and (not header.names[0] or len(values) > 3) and candidate_columns.counts_up(values):
        return False
    if header.keys[column] in COLUMNS["rarely"] and header.keys[column] not in ("number", "total"):
        ranks = {str(rank + 1) for rank in range(len(plan.races[0].columns) + 1)}
        return plan.by_values and ranks.issuperset(values)
    if plan.by_values and header.names[column]:
        return True
    names = {fold(value) for race in plan.races for other in race.columns[:20] for value in header.values(other)}
    return header.share(column, lambda cell: cells.is_number(cell.rstrip("%")) or fold(cell) in names) > 0.5


def warn_unused_columns(header: Header, plan: Plan) -> None:
    unused = header.free(plan.columns())
    if doubtful := [header.label(column) for column in unused if _might_matter(header, plan, column)]:
        plan.warnings.append(
            f"column {doubtful[0]} was not used{f', nor {listed(doubtful[1:])}' if doubtful[1:] else ''}. If it "
            "matters, give its role with --columns (candidates, ranks, count or weight); if not, --columns ignore=NAME"
        )
    if plan.roles.keys() & {"election", "season"}:
        return  # one voter may then have a row in each contest
    for column in unused:
        addresses = [fold(value) for value in header.values(column) if "@" in value[1:]]
        if len(set(addresses)) < len(addresses):
            plan.warnings.append(f"an address stands twice in column {header.label(column)}; every row was counted")
