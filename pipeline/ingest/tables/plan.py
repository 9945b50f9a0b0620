"""What a layout says about a table's columns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from .header import Header


class Race(NamedTuple):
    """The columns of one question on a ballot: in rank order, or one for each of `candidates`."""

    name: str
    layout: str
    columns: list[int]
    candidates: tuple[str, ...] = ()


@dataclass
class Plan:
    """The role of each column that matters."""

    layout: str
    roles: dict[str, int] = field(default_factory=dict)
    races: list[Race] = field(default_factory=list)
    cells: list[int] = field(default_factory=list)  # the columns of a grid or matrix
    variant: str = ""  # whatever else the layout's reader needs to know
    by_values: bool = False  # no column name confirms the layout
    ragged: bool = False  # cells beyond the header are mere notes; on a ballot they may be lost marks
    warnings: list[str] = field(default_factory=list)

    def columns(self) -> list[int]:
        return [*(column for race in self.races for column in race.columns), *self.cells, *self.roles.values()]

    def add(self, header: Header, *roles: str, test: Callable[[int], bool] | None = None) -> None:
        """Give each role to the best column that is still free, if there is one."""
        for role in roles:
            if role not in self.roles and (column := header.find(role, self.columns(), test)) is not None:
                self.roles[role] = column
