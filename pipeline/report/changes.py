"""Tell in words what each publication changed."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import duckdb

from beatpath import sql

from ..core.text import counted, listed
from ..warehouse.catalog import fetch

_CAUSES = {
    "data": "The data changed.",
    "rules": "The rules changed.",
    "code": "Another release of beatpath counted it.",
}


class Change(NamedTuple):
    """A row of `publications`. Its leaders are those who are elected, or else the winners, by name."""

    run_id: str
    contest_id: str
    published_at: datetime.datetime
    cause: str
    n_added: int
    n_removed: int
    n_corrected: int
    number: int
    name: str
    kind: str
    leaders: list[str]
    previous_leaders: list[str]
    has_seats: bool

    @property
    def has_new_leader(self) -> bool:
        return self.cause not in ("new", "removed") and self.leaders != self.previous_leaders

    @property
    def text(self) -> str:
        if self.cause == "removed":
            return "Removed."
        cause = "" if self.cause == "new" or (self.cause == "data" and self._rows()) else _CAUSES[self.cause]
        return " ".join(filter(None, [cause, self._rows(), self._seats() if self.has_seats else self._first_place()]))

    def _rows(self) -> str:
        noun = "game" if self.kind == "season" else "ballot"
        if self.cause == "new":
            return f"Published with {counted(self.n_added, noun)}."
        numbers = {
            "added": self.n_added - self.n_corrected,
            "corrected": self.n_corrected,
            "removed": self.n_removed - self.n_corrected,
        }
        phrases: list[str] = []
        for verb, number in numbers.items():
            if number:
                phrases.append(f"{number:,} {verb}" if phrases else f"{counted(number, noun)} {verb}")
        return f"{listed(phrases)}." if phrases else ""

    def _first_place(self) -> str:
        now, before = listed(self.leaders), listed(self.previous_leaders)
        if len(self.leaders) > 1:
            if self.has_new_leader:
                return f"{now} are now tied for first place, which {before} had."
            return f"{now} are tied for first place."
        if not self.has_new_leader:
            return f"{now} is first." if self.cause == "new" else f"{now} stays first."
        if self.leaders[0] in self.previous_leaders:
            return f"{now} is now alone in first place."
        return f"{now} passed {before} for first place."

    def _seats(self) -> str:
        if self.cause == "new":
            return f"Seats go to {listed(self.leaders)}."
        gainers = [name for name in self.leaders if name not in self.previous_leaders]
        losers = [name for name in self.previous_leaders if name not in self.leaders]
        moves = [f"{listed(names)} {verb} a seat." for names, verb in ((gainers, "gained"), (losers, "lost")) if names]
        return " ".join(moves) or "The same candidates have the seats."


def changes_of(connection: duckdb.DuckDBPyConnection, contests: Sequence[str]) -> list[Change]:
    """Return all that is on record about some contests, oldest first."""
    return [Change(**row) for row in fetch(connection, sql.load("warehouse/changes"), contests)] if contests else []


def later_changes(connection: duckdb.DuckDBPyConnection) -> list[Change]:
    """Return the changes that followed a contest's first publication, latest first."""
    rows = fetch(connection, "select distinct contest_id from publications where number > 1")
    changes = changes_of(connection, [row["contest_id"] for row in rows])
    return [change for change in reversed(changes) if change.number > 1]
