"""What a reader needs to know about its file, and where it reports what it finds."""

import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from ..core import limits
from ..core.errors import InputError
from ..core.options import Given, Options
from ..core.problems import Code, Problem, Severity
from ..core.text import fold, has_phrase
from ..sources.files import File
from .doubts import Choice, Doubt, with_options


class BadValueError(ValueError):
    """A cell or line cannot be understood. The caller knows its line and makes it a bad row."""


class Rejection(NamedTuple):
    """A ballot that was not counted because of who cast it. It is for the terminal alone."""

    contest_id: str
    place: str
    voter: str
    reason: str


@dataclass
class Trace:
    """How a file was read, for `inspect`: facts by their labels, and the options that pin each of its tables."""

    facts: dict[str, str] = field(default_factory=dict)
    pins: list[Given] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)  # the names in each role
    found_options: Given = field(default_factory=dict)  # that an example led to
    first_rows: list[str] = field(default_factory=list)  # as the file has them, for the terminal alone
    has_rows: bool = False  # before any filter
    has_games: bool = False  # otherwise it may hold ballots, which are secret
    public_names: list[str] = field(default_factory=list)  # of its sheets, and of the columns that are no voters
    has_public_header: bool = False  # all its columns are among those
    has_numbered_ranks: bool = False  # so that `skipped_ranks` could be applied
    rejected: list[Rejection] = field(default_factory=list)


def shared_options(pins: list[Given]) -> Given:
    """Return the options that are pinned alike for all the tables."""
    first = pins[0] if pins else {}
    return {name: value for name, value in first.items() if all(pin.get(name) == value for pin in pins)}


class Context:
    """The options and findings of one file."""

    def __init__(self, source: str, file: File, given: Given) -> None:
        self.source, self.file, self.given = source, file, given
        self.options = Options(**given)
        self.problems: dict[Problem, None] = {}  # an ordered set
        self.doubts: list[Doubt] = []
        self.trace = Trace()
        self.names_seen: dict[str, str] = {}  # by `aliases` and `exclude`, each under its folded form
        self.depends_on_rules = False  # whether what is read depends on an option that otherwise only counting uses
        self.sheet: str | None = None
        self.date_order_proved: str | None = None
        self.date_order_guessed: str | None = None

    def about(self, piece: File) -> "Context":
        """Return the context of one piece of a bundle. Its findings are the bundle's."""
        context = copy.copy(self)
        context.file = piece
        return context

    def adopt(self, options: Given) -> None:
        """Add some options. Those that were given win."""
        self.given = with_options(options, self.given)
        self.options = Options(**self.given)

    def selects(self, name: str) -> bool:
        """Tell whether `select` mentions a nested value. It is then a column of JSON, beside those for its fields."""
        return has_phrase(fold(self.options.select), fold(name)) if self.options.select else False

    def _placed(self, message: str) -> str:
        return message if self.sheet is None else f"sheet {self.sheet}: {message}"

    def error(self, message: str, line: int | None = None, code: Code = "unreadable") -> InputError:
        return InputError(self.file.label, self._placed(message), None if line is None else int(line), code)

    def _problem(self, severity: Severity, code: Code, message: str, line: int | None, contest: str | None) -> Problem:
        line = None if line is None else int(line)
        return Problem(self.source, self.file.label, line, severity, self._placed(message), contest, code)

    def warn(self, code: Code, message: str, line: int | None = None, contest_id: str | None = None) -> None:
        self.problems[self._problem("warning", code, message, line, contest_id)] = None

    def note(self, code: Code, message: str, line: int | None = None, contest_id: str | None = None) -> None:
        self.problems[self._problem("info", code, message, line, contest_id)] = None

    def doubt(
        self,
        code: Code,
        message: str,
        taken: Choice,
        rival: Choice,
        line: int | None = None,
        *,
        only_for_winner: bool = False,
        contest_id: str | None = None,
    ) -> None:
        """Record that the file can be read in another way. That reading will be counted too."""
        finding = self._problem("warning", code, message, line, contest_id)
        self.doubts.append(Doubt(finding, taken, rival, only_for_winner))

    def describe(self, label: str, text: str) -> None:
        self.trace.facts[self._placed(label)] = text

    def bad_row(self, message: str, line: int, times: int = 1) -> None:
        """Refuse the source, or under `on_bad_row = skip` record that the caller drops the row."""
        if self.options.on_bad_row == "fail":
            raise self.error(f"{message}. Correct it, or drop such rows with `--on-bad-row skip`", line, "bad-row")
        alike = f", with {times - 1:,} more like it" if times > 1 else ""
        self.warn("bad-row", f"row dropped{alike}: {message}", line)

    def check_entrants(self, count: int, line: int | None = None) -> None:
        if count > limits.ENTRANTS:
            raise self.error(
                f"a contest has {count:,} entrants, and the limit is {limits.ENTRANTS:,}", line, "too-large"
            )
