"""All that is decided about one contest: its ranking, its seats, and whether another strength would change them."""

from typing import NamedTuple

from ..core.contest import Contest
from ..core.problems import Code, Problem, Severity
from ..tally import Tally
from .first_place import first_place_remark
from .other_strengths import other_results
from .outcome import Outcome, rank_contest
from .proportional_seats import OutOfReachError
from .seat_walk import Verdicts
from .seats import SeatCount, has_seats

_CUT_SHORT = (
    "the proportional ranking has too many ties to follow them all, so everyone after the first tie is shown as tied. "
    "--tie-break settles them"
)


class Decision(NamedTuple):
    outcome: Outcome
    verdicts: Verdicts  # empty without seats
    depends_on_strength: bool | None
    problems: list[Problem]


def decide(contest: Contest, tally: Tally) -> Decision:
    outcome, problems = rank_contest(contest, tally), []

    def report(severity: Severity, code: Code, message: str) -> None:
        problems.append(Problem(contest.source, contest.source, None, severity, message, contest.id, code))

    seats = SeatCount(contest, tally, outcome) if has_seats(contest) else None
    try:
        verdicts = seats.verdicts(outcome) if seats else {}
        if seats and seats.ranking and seats.ranking.is_cut_short:
            report("warning", "seats", _CUT_SHORT)
        others = other_results(contest, tally, outcome, seats, verdicts)
    except OutOfReachError as error:
        report("warning", "seats", f"the seats were not filled: {error}")
        verdicts, others = {}, other_results(contest, tally, outcome, None, {})
    if others:
        report(
            "info",
            "strength",
            f"the result depends on --strength, which is {contest.rules.strength}: {'; '.join(others)}",
        )
    if remark := first_place_remark(contest, tally, outcome):
        report("info", *remark)
    return Decision(outcome, verdicts, None if others is None else bool(others), problems)
