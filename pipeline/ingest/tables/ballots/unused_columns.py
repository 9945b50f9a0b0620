"""Warn of the columns that a table of ballots does not use, where they may affect the result."""

from ....core.text import listed
from ...doubts import as_flags
from ...vocabulary.language import names_in_any_language
from ...vocabulary.words import cell_key
from .. import signals
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Reading
from ..signals import NAMED
from ..table import Table


def is_league_table(table: Table) -> bool:
    """Recognise a table of teams' wins and losses, which as ballots would elect a column such as `D`."""
    has_record = all(any(column.is_named(kind) for column in table.columns) for kind in ("games_won", "games_lost"))
    return has_record and any(column.suggests("team") and column.kind is Kind.TEXT for column in table.columns)


NO_PAIRS = "which does not tell who beat whom"
LEAGUE_TABLE = f"this seems to be a league table, {NO_PAIRS}. Give the games"


def _might_be_candidate(table: Table, column: Column, used: list[int]) -> bool:
    """Tell whether a column of text beside bare candidates may be one of them, with slips in its cells."""
    is_beside = min(used) - 1 <= column.index <= max(used) + 1 and not column.suggests("team", "candidate")
    is_terse = all(len(cell) <= signals.LONGEST_SLIP for cell in column.counts)
    return (
        min(used) < column.index < max(used) or any(map(table.parser.find, column.counts)) or (is_beside and is_terse)
    )


def _might_matter(table: Table, reading: Reading, column: Column, names: set[str]) -> bool:
    """Tell whether an unused column could be a candidate, a rank or a count."""
    if column.kind is Kind.NUMBERS and column.is_constant:
        return False
    if column.kind is Kind.NUMBERS and column.key in names_in_any_language("count") and not column.counts_up:
        return True  # `Nombre` is a name in Spanish, and a count in French
    if not column.counts or column.is_named_for_voter:
        return False
    if column.kind in (Kind.NUMBERS, Kind.MARKS) or column.share(lambda cell: cell.endswith("%")) > signals.HOLDS_KIND:
        return not (column.counts_up and (not column.name or len(column.cells) > signals.FEWEST_ROWS))
    if column.kind is not Kind.TEXT:
        return False
    if reading.form.race_role == "candidates" and reading.score < NAMED and column.name:
        return _might_be_candidate(table, column, reading.columns())
    return column.share(lambda cell: cell_key(cell) in names) > signals.HOLDS_KIND


def with_unused_remarks(table: Table, reading: Reading, aside: list[int]) -> Reading:
    """Add the warnings about unused columns, other than those set `aside`."""
    unused = table.free([*reading.columns(), *reading.checked, *aside])
    names = {name for race in reading.races for column in race.columns[:20] for name in table[column].names}
    if doubtful := [column for column in unused if _might_matter(table, reading, table[column], names)]:
        first, *others = map(table.label, doubtful)
        reading = reading.remarked(
            "unused-column",
            f"column {first} was not used{f', nor {listed(others)}' if others else ''}. If it matters, give its role "
            f"with --columns (candidates, ranks, count or weight); to confirm, add "
            f"{as_flags(column_option(table, ignore=doubtful))}",
        )
    return reading
