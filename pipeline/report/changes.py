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
    """A row of `publications`, with who led after it and before it. Names are in alphabetical order."""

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
    has_new_options: bool
    winners: list[str]
    elected: list[str]
    previous_winners: list[str]
    previous_elected: list[str]
    has_previous_winners: bool  # they are all still in the ranking

    def leaders(self) -> tuple[list[str], list[str]]:
        """Return the leaders now and before: the elected if there were some both times, and otherwise the winners."""
        if self.elected and self.previous_elected:
            return self.elected, self.previous_elected
        return self.winners, self.previous_winners

    @property
    def has_new_leader(self) -> bool:
        now, before = self.leaders()
        return self.cause not in ("new", "removed") and now != before

    @property
    def text(self) -> str:
        if self.cause == "removed":
            return "Removed."
        is_about_seats = self.elected and self.winners == self.previous_winners
        sentences = [self._cause(), "" if is_about_seats else self._first_place(), self._seats()]
        return " ".join(filter(None, sentences))

    def _cause(self) -> str:
        rows = self._rows()
        if self.cause == "new":
            return rows
        if self.cause == "data" and rows:
            return f"{rows} The options changed too." if self.has_new_options else rows
        return f"{_CAUSES[self.cause]} {rows}".strip()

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
        now, before = listed(self.winners), listed(self.previous_winners)
        is_same = self.cause == "new" or self.winners == self.previous_winners
        if len(self.winners) > 1:
            return (
                f"{now} are tied for first place."
                if is_same
                else f"{now} are now tied for first place, which {before} had."
            )
        if is_same:
            return f"{now} is first." if self.cause == "new" else f"{now} stays first."
        if self.winners[0] in self.previous_winners:
            return f"{now} is now alone in first place."
        if not self.has_previous_winners:  # as when a team is renamed
            return f"{now} is now first. The last ranking had {before} there."
        return f"{now} passed {before} for first place."

    def _seats(self) -> str:
        if self.elected == self.previous_elected:
            return "The same candidates have the seats." if self.elected else ""
        if not self.previous_elected:
            return f"Seats go to {listed(self.elected)}."
        gainers = [name for name in self.elected if name not in self.previous_elected]
        losers = [name for name in self.previous_elected if name not in self.elected]
        moves = ((gainers, "gained"), (losers, "lost"))
        return " ".join(f"{listed(names)} {verb} a seat." for names, verb in moves if names)


def changes_of(connection: duckdb.DuckDBPyConnection, contests: Sequence[str]) -> list[Change]:
    """Return all that is on record about some contests, oldest first."""
    return [Change(**row) for row in fetch(connection, sql.load("warehouse/changes"), contests)] if contests else []


def latest_changes(connection: duckdb.DuckDBPyConnection, contests: Sequence[str] | None, most: int) -> list[Change]:
    """Return the latest changes of some contests, or of all, latest first. The warehouse's first run made none."""
    wanted = connection.execute(sql.load("report/latest_publications"), [contests, most]).fetchall()
    changes = changes_of(connection, [contest for _, contest in wanted])
    return [change for change in reversed(changes) if (change.run_id, change.contest_id) in wanted]
