"""A row taken as the header, with a sample of the rows below it: all that layouts are told apart by."""

import functools
import re
from collections.abc import Callable, Iterable

from ...core.errors import InputError
from ...core.text import fold, quoted, quoted_list, suggestion
from ..context import Context
from ..formats.sheet import Row
from ..vocabulary import words

_COPY_SUFFIX = re.compile(r"(\.1|_1|_duplicated_0|\.\.\.\d+)$")  # how data frames rename a repeated name
_UNNAMED = re.compile(r"unnamed: ?\d+|__unnamed__\d+|__index_level_\d+__|\.\.\.\d+", re.IGNORECASE)


class Header:
    """Column names and sample values, and the roles that the user gave."""

    def __init__(self, row: Row, sample: list[Row], context: Context) -> None:
        self.line, self.context, self.sample = row.line, context, sample
        self.names = ["" if _UNNAMED.fullmatch(name) else name for name in row.cells]
        self.keys = [words.key_of(name) for name in self.names]
        self.layout = context.options.layout
        self.values = functools.cache(self._values)
        self.given: dict[str, list[int]] = {}

    def assign_roles(self) -> None:
        """Look up the columns that the `columns` option names."""
        for role, names in (self.context.options.columns or {}).items():
            self.given[role] = [self.column(name, f"--columns {role}") for name in names]

    def column(self, name: str, option: str) -> int:
        """Return the column that the user means by a name, or by a number from 1."""
        for wanted, known in ((name, self.names), (fold(name), map(fold, self.names)), (words.key_of(name), self.keys)):
            found = [i for i, each in enumerate(known) if each == wanted]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = " or ".join(str(i + 1) for i in found)
                raise self.unsure(f"{option} names {quoted(name)}, which stands twice; give {numbers} instead")
        if name.strip().isdecimal() and 1 <= int(name) <= len(self.names):
            return int(name) - 1
        raise self.unsure(f"{option} names {quoted(name)}, which is no column.{suggestion(name, self.names)}")

    def unsure(self, message: str) -> InputError:
        """Return a refusal that lists the columns."""
        seen = quoted_list(self.names, 20) if any(self.names) else f"{len(self.names)} without names"
        stop = "" if message[-1] in ".?" else "."
        return self.context.error(f"{message}{stop} The columns are {seen}", self.line or None)

    def label(self, column: int) -> str:
        return quoted(self.names[column]) if self.names[column] else f"{column + 1}"

    def _values(self, column: int) -> list[str]:
        """Return the sample's filled cells in a column, without repeats of a header."""
        return [cell for row in self._data if (cell := row.cell(column))]

    @functools.cached_property
    def _data(self) -> list[Row]:
        is_text = any(name and not name.isdecimal() for name in self.names)
        return [row for row in self.sample if not (is_text and row.cells == self.names)]

    def share(self, column: int, test: Callable[[str], bool]) -> float:
        """Return the share of a column's filled sample cells that pass a test; 1 if there are none."""
        values = self.values(column)
        passing = {value for value in set(values) if test(value)}
        return sum(value in passing for value in values) / len(values) if values else 1.0

    def free(self, taken: Iterable[int] = ()) -> list[int]:
        """List the columns that have no role yet."""
        busy = {*taken, *(column for columns in self.given.values() for column in columns)}
        return [column for column in range(len(self.names)) if column not in busy]

    def matching(self, keys: Iterable[str], taken: Iterable[int] = ()) -> list[int]:
        """List the free columns with these keys, in the order of the keys."""
        by_key: dict[str, list[int]] = {}
        for column in self.free(taken):
            by_key.setdefault(self.keys[column], []).append(column)
        return [column for key in keys if key in by_key for column in by_key[key]]

    def find(self, role: str, taken: Iterable[int] = (), test: Callable[[int], bool] | None = None) -> int | None:
        """Return the column that the user gave this role, or else the best that a synonym names."""
        if role in self.given:
            return self.given[role][0]
        return next(filter(test or (lambda _: True), self.matching(words.ROLES.get(role, ()), taken)), None)

    def twice(self, role: str, taken: Iterable[int] = ()) -> tuple[int, int] | None:
        """Return two columns that carry one name for a role, as in `PTS,…,PTS`."""
        bases = {column: words.key_of(_COPY_SUFFIX.sub("", self.names[column])) for column in self.free(taken)}
        for key in words.ROLES[role]:
            found = [column for column, base in bases.items() if base == key]
            if len(found) == 2:
                return found[0], found[1]
        return None

    def describes_voter(self, column: int) -> bool:
        """Tell whether a column is an id, a time, an address or the like, and so never a candidate."""
        parts = words.words_of(self.names[column])
        return (
            self.keys[column] in words.COLUMNS["never"]
            or (bool(parts) and parts[-1] in words.COLUMNS["never_last_word"])
            or (bool(self.values(column)) and self.share(column, lambda cell: "@" in cell[1:]) > 0.5)
        )
