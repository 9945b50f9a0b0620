"""Account for a table's rows: each is counted, or left out for a stated reason."""

from typing import NamedTuple

from ...core.text import listed


class LeftOut(NamedTuple):
    rows: int
    first_line: int


class Ledger:
    """`total` is counted as the rows are loaded, and `counted` after the layout has read them."""

    def __init__(self) -> None:
        self.total = 0
        self.counted = 0
        self.left_out: dict[str, LeftOut] = {}

    def leave_out(self, reason: str, rows: int, first_line: int) -> None:
        """`reason` fits after a number of rows, as in `not played`."""
        if rows:
            known = self.left_out.get(reason, LeftOut(0, first_line))
            self.left_out[reason] = LeftOut(known.rows + rows, min(known.first_line, first_line))

    def __str__(self) -> str:
        reasons = [f"{rows:,} {reason} (from line {line})" for reason, (rows, line) in self.left_out.items()]
        return f"{self.total:,} in all: {listed([f'{self.counted:,} counted', *reasons], 20)}"
