"""The exceptions that beatpath raises."""

from .problems import Code, Problem, located
from .run_facts import RunFacts


class InputError(ValueError):
    """A source cannot be counted as it stands. The text names the file, the line and the cause."""

    summary: RunFacts | None = None  # set by the flow, which publishes the other sources first
    private_message: str | None = None  # as in Problem

    def __init__(self, source: str, message: str, line: int | None = None, code: Code = "unreadable") -> None:
        super().__init__(source, message, line)
        self.code = code
        self.source, self.message, self.line = source, message, line

    def __str__(self) -> str:
        return located(self.source, self.line, self.message)


class UsageError(ValueError):
    """A call is wrong: an unknown option, a value out of range, a contest that does not exist."""


class WarehouseError(RuntimeError):
    """A warehouse is missing, busy, from a newer release, or cannot be written; or an export failed."""

    summary: RunFacts | None = None  # of the run, if it was published and only an export failed


class AccessError(Exception):
    """A database or a bucket cannot be read or written. The text is the cause alone, and has no secret."""


class ServerError(RuntimeError):
    """A Prefect server or a Dask cluster cannot be reached or started."""


def first_line(error: BaseException) -> str:
    """Return a library's message without the details that follow it."""
    return str(error).partition("\n")[0]


def refusal(source: str, error: InputError) -> Problem:
    """Return the `problems` row that reports a refused source."""
    return Problem(source, error.source, error.line, "error", error.message, None, error.code, error.private_message)


def as_error(problem: Problem) -> InputError:
    """Return the exception that reports a finding."""
    return InputError(problem.file, problem.message, problem.line, problem.code or "unreadable")
