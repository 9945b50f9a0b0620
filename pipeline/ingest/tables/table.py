"""A row taken as the header, with profiles of the columns below it: all that layouts are told apart by."""

import re
from collections.abc import Callable, Iterable

from ...core.errors import InputError
from ...core.problems import Code
from ...core.text import fold, quoted, quoted_list, suggestion
from ..context import Context
from ..formats.sheet import Row
from ..values.marks import MarkParser
from ..values.numbers import is_number
from ..vocabulary.language import Vocabulary, choose_vocabulary
from ..vocabulary.publisher import UNKNOWN, Publisher
from ..vocabulary.words import cell_key, key_of
from .profiles import Column

SIDE_ROLES = ("home", "away", "winner", "loser", "team", "opponent")
JOINED_ROLES = (*SIDE_ROLES, "voter")  # they may be given as `A+B`
COMMENT = r"^(# +\D|```\w*$)"

_COPY_SUFFIX = re.compile(r"(\.1|_1|_duplicated_0|\.\.\.\d+)$")  # how data frames rename a repeated name
_UNNAMED = re.compile(r"unnamed: ?\d+|__unnamed__\d+|__index_level_\d+__|\.\.\.\d+", re.IGNORECASE)
_PLAIN_NAME = re.compile(r"[^,=`{]{1,60}")


def is_total(cells: Iterable[str], words: Vocabulary) -> bool:
    """Tell whether a row is a word such as `Total`, and then numbers."""
    label, *figures = [cell.strip() for cell in cells if cell.strip()]
    return cell_key(label).rstrip(":") in words.cells["total"] and bool(figures) and all(map(is_number, figures))


def _repeats(row: Row, header: Row) -> bool:
    return all(key_of(row.cell(column)) == key_of(name) for column, name in enumerate(header.cells))


def _data_rows(rows: list[Row], header: Row, words: Vocabulary) -> list[Row]:
    """Leave out what loading will: repeats of the header, comments and a last row of totals."""
    if any(name and not name.isdecimal() for name in header.cells):
        rows = [row for row in rows if not _repeats(row, header)]
    rows = [row for row in rows if not re.match(COMMENT, row.cells[0])]
    while len(rows) > 1 and is_total(rows[-1].cells, words):
        rows = rows[:-1]
    return rows


class Table:
    """The columns under one header, and the roles that the user or the publisher gives them."""

    def __init__(
        self,
        header: Row,
        below: list[Row],
        context: Context,
        publisher: Publisher = UNKNOWN,
        rank_labels: dict[str, str] | None = None,
    ) -> None:
        self.line, self.context, self.publisher = header.line, context, publisher
        self.rank_labels = rank_labels or {}
        self.first_line = below[0].line if below else None
        self.names = ["" if _UNNAMED.fullmatch(name) else name for name in header.cells]
        first_cells = {cell for row in below[:5] for cell in row.cells[:40] if len(cell) < 30}
        self.words = choose_vocabulary(self.names[:100], first_cells)
        self.parser = MarkParser(self.words, self.rank_labels | publisher.markers | (context.options.markers or {}))
        self.sample = _data_rows(below, header, self.words)
        width = len(self.names)
        padded = [row.cells[:width] + [""] * (width - len(row.cells)) for row in self.sample]
        by_column = list(zip(*padded, strict=True)) or [()] * width
        self.columns = [Column(i, name, list(by_column[i]), self.parser) for i, name in enumerate(self.names)]
        self.layout = context.options.layout
        self.given: dict[str, list[int]] = {}  # a side that is a pair has a column for each member
        self.voter: list[int] = []  # given for `voter`, and with it for `date`. To a layout they are ignored columns
        self.cast_at: list[int] = []
        self.given_races: dict[str, dict[str, list[int]]] = {}  # by role, and then by name

    def __getitem__(self, column: int) -> Column:
        return self.columns[column]

    def assign_roles(self) -> None:
        """Look up the columns that the `columns` option names, and add the publisher's if it names no others."""
        has_voter = "voter" in (self.context.options.columns or {})
        for key, names in (self.context.options.columns or {}).items():
            role, _, race = key.partition(":")
            members = self._members(names[0]) if role in JOINED_ROLES or (role == "date" and has_voter) else names
            columns = [self.lookup(name, f"--columns {role}") for name in members]
            self.given.setdefault(role, []).extend(columns)
            self.given_races.setdefault(role, {})[race] = columns
        if "voter" in self.given:
            self.voter, self.cast_at = self.given.pop("voter"), self.given.pop("date", [])
            self.given.setdefault("ignore", []).extend([*self.voter, *self.cast_at])
        publisher, free = self.publisher, self.free()
        roles = {role: [self.names.index(name)] for role, name in publisher.roles.items()}
        is_open = self.given.keys() <= {"ignore"} and all(column in free for (column,) in roles.values())
        if is_open and self.layout in (None, publisher.layout):
            self.given |= roles
            self.layout = publisher.layout
        ignored = [c for c in free if any(re.fullmatch(each, self.names[c], re.DOTALL) for each in publisher.ignore)]
        if ignored:
            self.given.setdefault("ignore", []).extend(ignored)

    def _members(self, name: str) -> list[str]:
        """Split `A+B` into the columns of a pair, unless it is one column's name."""
        return [name] if fold(name) in map(fold, self.names) else name.split("+")

    def lookup(self, name: str, option: str) -> int:
        """Return the column that the user means by a name, or by a number from 1."""
        for form in (str, fold, key_of):
            found = [i for i, each in enumerate(self.names) if form(each) == form(name)]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = " or ".join(str(i + 1) for i in found)
                message = f"{option} names {quoted(name)}, which appears twice; give {numbers} instead"
                raise self.refusal("bad-option", message)
        if name.strip().isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise self.refusal(
            "bad-option", f"{option} names {quoted(name)}, which is no column.{suggestion(name, self.names)}"
        )

    def reference(self, column: int) -> str:
        """Return what `lookup` finds a column by: its name, or its number if the name is awkward."""
        name = self.names[column]
        is_plain = _PLAIN_NAME.fullmatch(name) and name.isprintable() and self.names.count(name) == 1
        return name if is_plain else str(column + 1)

    def partners(self, role: str) -> list[int]:
        """List the further columns of a side that was given as a pair."""
        return self.given.get(role, [])[1:] if role in SIDE_ROLES else []

    def label(self, column: int) -> str:
        """Name a column in a message."""
        return quoted(self.names[column]) if self.names[column] else f"{column + 1}"

    def refusal(self, code: Code, message: str) -> InputError:
        """Return an error that lists the columns."""
        seen = quoted_list(self.names, 20) if any(self.names) else f"{len(self.names)} without names"
        stop = "" if message[-1] in ".?" else "."
        return self.context.error(f"{message}{stop} The columns are {seen}", self.line or None, code)

    def free(self, taken: Iterable[int] = ()) -> list[int]:
        """List the columns that have no role yet."""
        busy = {*taken, *(column for columns in self.given.values() for column in columns)}
        return [column for column in range(len(self.names)) if column not in busy]

    def named_for(self, role: str, taken: Iterable[int] = ()) -> list[int]:
        """List the column that was given a role, or else the free ones that are named for it, the best first."""
        if role in self.given:
            return self.given[role][:1]
        keys = self.words.roles.get(role, [])
        found = [column for column in self.free(taken) if self[column].key in keys]
        return sorted(found, key=lambda column: keys.index(self[column].key))

    def find(self, role: str, taken: Iterable[int] = (), test: Callable[[Column], object] | None = None) -> int | None:
        """Return the best column for a role. One that was not given must pass the test."""
        for column in self.named_for(role, taken):
            if role in self.given or test is None or test(self[column]):
                return column
        return None

    def twice(self, role: str, taken: Iterable[int] = ()) -> tuple[int, int] | None:
        """Return two columns that carry one name for a role, as in `PTS,…,PTS`."""
        bases = {column: key_of(_COPY_SUFFIX.sub("", self.names[column])) for column in self.free(taken)}
        for key in self.words.roles[role]:
            found = [column for column, base in bases.items() if base == key]
            if len(found) == 2:
                return found[0], found[1]
        return None
