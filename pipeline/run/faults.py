"""Pin a fault on the source that causes it, so that it holds up no other."""

import contextlib
import itertools
import logging
from collections.abc import Callable, Sequence
from typing import TypeVar

import polars as pl

from ..core.contest import Contest
from ..core.errors import InputError, first_line, refusal
from ..core.problems import Problem
from .memory_needs import memory_needed, memory_text

Value = TypeVar("Value")

FAULTS = (Exception, pl.exceptions.PanicException)


class SourcesFailedError(Exception):
    """Some sources of a batch cannot be counted."""

    def __init__(self, refusals: list[Problem]) -> None:
        super().__init__(refusals)
        self.refusals = refusals


def refusal_for(source: str, error: BaseException, doing: str, needed: int = 0) -> Problem:
    """Return the refusal of a source for any error. `needed` is the least memory that it takes, if known."""
    if isinstance(error, InputError):
        return refusal(source, error)
    if isinstance(error, MemoryError) or type(error).__name__ == "OutOfMemoryException":  # DuckDB may not be loaded
        cause = f" ({first_line(error)})" if str(error) else ""
        need = f". It needs at least {memory_text(needed)}" if needed > 10**6 else ""
        message = f"the memory ran out while {doing} it{cause}{need}"
        return refusal(source, InputError(source, message, code="too-large"))
    logging.getLogger("beatpath").debug("%s %s failed", doing, source, exc_info=error)
    message = f"{doing} it failed unexpectedly, which is a fault in beatpath"
    failure = InputError(source, f"{message}: {type(error).__name__}. `beatpath rank` shows more", code="internal")
    failure.private_message = f"{message}: {error!r}"  # it may quote a ballot
    return refusal(source, failure)


def guarded(contests: Sequence[Contest], work: Callable[[list[Contest]], Value]) -> list[tuple[list[Contest], Value]]:
    """Do some work on the contests together or, if that fails, a source at a time. Raises SourcesFailedError."""
    by_source = [list(own) for _, own in itertools.groupby(contests, lambda contest: contest.source)]
    if len(by_source) > 1:
        with contextlib.suppress(*FAULTS):
            return [(list(contests), work(list(contests)))]
    done, refusals = [], []
    for own in by_source:
        try:
            done.append((own, work(own)))
        except FAULTS as error:
            refusals.append(refusal_for(own[0].source, error, "counting", max(map(memory_needed, own))))
    if refusals:
        raise SourcesFailedError(refusals)
    return done
