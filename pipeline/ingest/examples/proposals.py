"""Options that might bear an example out. Only a trial tells whether they do."""

from typing import NamedTuple

from ...core.options import Given
from ..doubts import with_options
from ..tables.pins import column_option
from ..tables.table import Table


class Proposal(NamedTuple):
    """`support` is what the columns' names and places say for it. `caveat` is a warning, if it is chosen."""

    options: Given
    support: int = 0
    caveat: str = ""

    def adding(self, options: Given) -> "Proposal":
        return self._replace(options=with_options(options, self.options))


def with_roles(table: Table, support: int = 0, **roles: list[int]) -> Proposal:
    return Proposal(column_option(table, **roles), support)
