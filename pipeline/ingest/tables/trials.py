"""Try options on a table's sample, as a user would who was told to add them."""

from typing import NamedTuple

from ...core.errors import InputError
from ...core.options import Given
from ..context import Context
from ..doubts import with_options
from ..formats.sheet import Sheet, head_only
from ..parsed import GameLog, Parsed
from . import signals
from .checks.misreadings import symptoms
from .read_table import read_table
from .resolver import resolve


class Trial(NamedTuple):
    """What the sample gave, and the context that has its findings."""

    parsed: list[Parsed]
    context: Context
    n_bad_rows: int
    is_named: bool  # the columns' names, or the options, say what the table holds


def _has_records(parsed: Parsed) -> bool:
    return bool(
        len(parsed.line) or parsed.unplayed is not None if isinstance(parsed, GameLog) else len(parsed.ballots.rank)
    )


def try_options(sheet: Sheet, options: Given, context: Context) -> Trial | None:
    """Read the sample with some more options. Returns None if it is refused, or fails a check."""
    scratch = Context(context.source, context.file, with_options(context.given, options) | {"on_bad_row": "skip"})
    try:
        resolution = resolve(head_only(sheet), scratch)
        if symptoms(resolution.table, resolution.reading):
            return None
        parsed = read_table(resolution)
    except InputError:
        return None
    n_bad = sum(problem.code == "bad-row" for problem in scratch.problems)
    is_sound = n_bad <= signals.BAD_ROWS * len(resolution.table.sample) and any(map(_has_records, parsed))
    return Trial(parsed, scratch, n_bad, resolution.reading.score >= signals.NAMED) if is_sound else None
