"""Write for people. Names are printed as plain text, never as markup or escape codes."""

import contextlib
import logging
import re
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from typing import TextIO

from beatpath.pipeline.core.problems import Problem
from beatpath.pipeline.core.text import counted, printable

_MOST_WARNINGS, _WIDEST = 12, 100
_FLAGS = re.compile(r'`[^`]*`|--example "[^"]*"')
_ADVICE = re.compile(r"(?<=\.) (?=(?:It was read|Read|To|Show how) )")  # each choice starts a line
_GLUE = "\0"  # no printable text has it


def wrapped(line: str, stream: TextIO) -> str:
    """Wrap a line for a terminal, but never within flags that are to be copied. A file or a pipe gets it whole."""
    if not stream.isatty():
        return line
    width = min(shutil.get_terminal_size().columns, _WIDEST)
    wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
    finding, *advice = _ADVICE.split(_FLAGS.sub(lambda flags: flags[0].replace(" ", _GLUE), line))
    return "\n".join(map(wrapper.fill, [finding, *(f"  {each}" for each in advice)])).replace(_GLUE, " ")


def say(message: str) -> None:
    """Write a message to standard error."""
    lines = (wrapped(printable(line), sys.stderr) for line in message.split("\n"))
    print("\n".join(lines), file=sys.stderr, flush=True)


class LogHandler(logging.Handler):
    """Shows the pipeline's notices, such as what a wait is for."""

    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


def report_problems(problems: Iterable[Problem], where_all: str) -> None:
    """Print every refusal, and the first warnings and notes."""
    errors: list[str] = []
    others: list[str] = []
    for problem in sorted(problems, key=lambda problem: (problem.code != "example", problem.severity == "info")):
        label = "note" if problem.severity == "info" else problem.severity
        (errors if problem.severity == "error" else others).append(printable(f"{label}: {problem}"))
    if len(others) > _MOST_WARNINGS + 1:
        others[_MOST_WARNINGS:] = [f"... and {counted(len(others) - _MOST_WARNINGS, 'more finding')}; see {where_all}"]
    for line in others + errors:
        say(line)


@contextlib.contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function to report progress to. On a terminal, it drives a bar."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn(label),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        job = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(job, completed=done, total=total if total > 1 else None)
