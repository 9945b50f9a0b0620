"""One way to understand a table: its layout, the role of each column, and what speaks for and against it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...core.problems import Code
from ...core.registry import LAYOUTS, Layout
from ..doubts import Choice
from .profiles import Column
from .signals import Signal
from .table import SIDE_ROLES, Table

_NAME_ROLES = (*SIDE_ROLES, "candidate")


class Race(NamedTuple):
    """The columns of one question on a ballot: in rank order, or one for each of `candidates`."""

    name: str
    layout: str
    columns: list[int]
    candidates: tuple[str, ...] = ()
    ratings: bool = False  # higher is better
    last_choice: int | None = None  # the column of the candidate who comes after all others


class Remark(NamedTuple):
    """A warning that is given if its reading is chosen. With `choices`, the taken one and its rival, it is a doubt."""

    code: Code
    message: str
    choices: tuple[Choice, Choice] | None = None


@dataclass(frozen=True)
class Reading:
    """A reading with a fault breaks an invariant of its layout, and is never chosen. A guess is only offered."""

    layout: str
    roles: dict[str, int] = field(default_factory=dict)
    spans: dict[str, list[int]] = field(default_factory=dict)  # the roles that take several columns
    races: Sequence[Race] = ()
    markers: dict[str, str] = field(default_factory=dict)  # that the values imply, as in the option
    family: str = ""  # how the sides of a game are named
    partners: Sequence[int] = ()  # the further columns of sides that are pairs
    checked: Sequence[int] = ()  # columns that are loaded only to check the others against
    evidence: Sequence[Signal] = ()
    faults: Sequence[str] = ()
    remarks: Sequence[Remark] = ()
    is_guess: bool = False

    @property
    def score(self) -> int:
        return sum(each.points for each in self.evidence)

    @property
    def form(self) -> Layout:
        """The layout's entry in the registry."""
        return LAYOUTS[self.layout]

    @property
    def ratings(self) -> bool:
        return any(race.ratings for race in self.races)

    def columns(self) -> list[int]:
        """List the columns that have a role."""
        in_races = [column for race in self.races for column in race.columns]
        in_spans = [column for span in self.spans.values() for column in span]
        return [*in_races, *in_spans, *self.roles.values(), *self.partners]

    def name_columns(self) -> list[int]:
        """List the columns whose cells are entrants' names."""
        ranks = [column for race in self.races if race.layout == "rank-columns" for column in race.columns]
        return [*ranks, *(column for role, column in self.roles.items() if role in _NAME_ROLES)]

    def with_signal(self, signal: Signal, *details: str) -> "Reading":
        found = signal._replace(reason=signal.reason.format(*details))
        return replace(self, evidence=[*self.evidence, found])

    def faulted(self, fault: str) -> "Reading":
        return replace(self, faults=[*self.faults, fault])

    def remarked(self, code: Code, message: str, choices: tuple[Choice, Choice] | None = None) -> "Reading":
        return replace(self, remarks=[*self.remarks, Remark(code, message, choices)])

    def assigned(self, **roles: int) -> "Reading":
        return replace(self, roles=self.roles | roles)

    def completed(self, table: Table, *roles: str, test: Callable[[Column], object] | None = None) -> "Reading":
        """Give each role that is still open to the best free column, if there is one."""
        reading = self
        for role in roles:
            if role not in self.roles and (column := table.find(role, reading.columns(), test)) is not None:
                reading = reading.assigned(**{role: column})
        return reading
