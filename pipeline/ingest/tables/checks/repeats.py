"""Check what an unused column shows of a voter who stands in several rows."""

import itertools
from collections import Counter, defaultdict

import polars as pl

from ...doubts import as_flags
from ...values.voters import voter_keys
from ...vocabulary.words import cell_key
from .. import signals
from ..ballots import ranking_text
from ..ballots.voter_columns import names_voters
from ..grouping import GROUP_ROLES, Split, mixed_contests_advice
from ..pins import column_option
from ..profiles import Column, Kind
from ..reading import Reading
from ..table import Table

Key = tuple[str, ...]


def _keys(table: Table, columns: list[int], splits: list[Split]) -> list[Key | None]:
    """Return each sampled row's cells in some columns, within its contest. It is None if the first is empty."""
    cells = [table[column].keys for column in [*columns, *(split.column for split in splits)]]
    return [row if row[0] else None for row in zip(*cells, strict=True)]


def _parting_column(keys: list[Key | None], choices: list[Column]) -> Column | None:
    """Find a column with few values, for each of which every key stands only once."""
    filled = [row for row, key in enumerate(keys) if key]
    for column in choices:
        if column.recurs and len({(keys[row], column.keys[row]) for row in filled}) == len(filled):
            return column
    return None


def _n_repeated(keys: list[Key | None]) -> int:
    return sum(times > 1 for times in Counter(filter(None, keys)).values())


def _warn_of_parting(table: Table, what: str, column: Column, splits: list[Split]) -> None:
    finding = f"{what} stands once for each value of column {table.label(column.index)}, yet these were one contest"
    advice = mixed_contests_advice(table, column.index, splits)
    table.context.warn("mixed-contests", f"{finding}. {advice}", table.line or None)


def _check_voters(
    table: Table, unused: list[Column], free: list[Column], splits: list[Split], voter: list[int]
) -> None:
    """A voter with several ballots may have cast one in each year, or a batch may number its ballots afresh.

    Repeats in the `voter` columns are left to `contests/voter_checks.py`, which sees all rows and files.
    """
    for voters in unused:
        is_named = (voters.may_identify or voters.mentions_voter) and voters.key != "ballot"
        keys = _keys(table, [voters.index], splits)
        if not (is_named or voters.kind is Kind.TEXT) or not (n_repeated := _n_repeated(keys)):
            continue
        fewer = [each for each in free if len(each.counts) < len(voters.counts)]
        parting = _parting_column(keys, fewer) if n_repeated >= (2 if is_named else signals.ROWS_FOR_IDS) else None
        if parting is not None:
            is_batch = voters.kind is Kind.NUMBERS and parting.is_named_for_voter and not parting.suggests("year")
            if parting in unused and not is_batch:
                _warn_of_parting(table, f"a voter in column {table.label(voters.index)}", parting, splits)
                return
        elif is_named and voters.index not in voter and _are_mostly_distinct(table, voters):
            _warn_of_repeats(table, voters, keys, voter)


def _warn_of_repeats(table: Table, ids: Column, keys: list[Key | None], voter: list[int]) -> None:
    """Warn of an id that appears twice, unless the voters' own column has the same repeats."""
    voters = zip(*(table[column].keys for column in voter), strict=True) if voter else range(len(keys))
    if table.voter or table.context.given.get("repeats") == "count":
        return
    first: dict[Key, tuple[int, object]] = {}
    is_someone = voter_keys(pl.Series(ids.cells, dtype=pl.String)).is_not_null()
    for row, key, own in itertools.compress(zip(table.sample, keys, voters, strict=True), is_someone):
        line, other = first.setdefault(key or (), (row.line, own))
        if other != own:
            what = "an address" if ids.kind is Kind.ADDRESSES else "a voter"
            confirm = as_flags(column_option(table, ignore=[ids.index]))
            once = as_flags(column_option(table, voter=[ids.index]) | {"repeats": "last"})
            message = f"{what} appears twice in column {table.label(ids.index)}, on lines {line} and {row.line}"
            advice = f"To confirm, add {confirm}; to count only the last, {once}"
            table.context.warn("repeated", f"{message}; every row was counted. {advice}", row.line)
            return


def _are_mostly_distinct(table: Table, voters: Column) -> bool:
    """Tell voters' ids from those of something else, which mostly repeat."""
    if voters.kind is Kind.ADDRESSES or voters.mentions_voter:
        return names_voters(table, [voters.index])
    filled = voters.counts.total()
    return filled >= signals.ROWS_FOR_IDS and len(voters.names) > signals.ALL_DISTINCT * filled


def _check_marks(table: Table, reading: Reading, unused: list[Column], splits: list[Split]) -> None:
    """A ballot that has each rank several times may be one ballot for each category."""
    columns = [reading.roles[role] for role in ("ballot", "rank", "batch") if role in reading.roles]
    keys = _keys(table, columns, splits)
    if not reading.ratings and 2 * _n_repeated(keys) > len(set(keys)):
        candidates = table[reading.roles["candidate"]]
        fewer = [column for column in unused if len(column.counts) < len(candidates.counts)]
        if parting := _parting_column(keys, fewer):
            _warn_of_parting(table, "each rank of a ballot", parting, splits)


def _entrants_by_value(table: Table, reading: Reading, column: Column) -> list[set[str]]:
    """Return the candidates that the rows with each of a column's values name."""
    texts = [race.columns[0] for race in reading.races if race.layout == ranking_text.LAYOUT]
    by_value: dict[str, set[str]] = defaultdict(set)
    for names in (table[each] for each in reading.name_columns()):
        for value, name in zip(column.keys, names.cells, strict=True):
            by_value[value].update([cell_key(name)] if table.parser.meaning(name) == "literal" else [])
    for value in column.names if texts else ():
        cells = [cell for cell, own in zip(table[texts[0]].cells, column.keys, strict=True) if own == value]
        by_value[value] |= ranking_text.names_in(Column(0, "", cells, table.parser))
    return list(by_value.values())


def _is_contest(table: Table, reading: Reading, column: Column) -> bool:
    """Recognise a column that is named for contests, or each of whose values has candidates of its own."""
    if column.is_named("dividers") or column.suggests("year", "round"):
        return True
    fields = _entrants_by_value(table, reading, column)
    are_apart = sum(map(len, fields)) == len(set().union(*fields))
    return are_apart and len(fields) > 1 and min(map(len, fields)) > 1


def _starts_ballots(table: Table, reading: Reading, column: Column) -> bool:
    """Tell whether most voters have a first choice for each value of a column, beyond mere ties."""
    voters, ranks = table[reading.roles["ballot"]].keys, table[reading.roles["rank"]].marks
    ballots = list(zip(voters, column.keys, strict=True))
    with_first = {ballot for ballot, rank in zip(ballots, ranks, strict=True) if rank == 1}
    return len(with_first) >= signals.SOUND_BALLOTS * len(set(ballots))


def _voter_keys(table: Table, reading: Reading, unused: list[Column]) -> list[Key | None]:
    """Return the key that must be unique in a contest: the voter, or the voter and the rank."""
    splits = [Split(reading.roles[role], role) for role in GROUP_ROLES if role in reading.roles]
    if reading.form.row == "mark" and "ballot" in reading.roles and not reading.ratings:
        return _keys(
            table, [reading.roles[role] for role in ("ballot", "rank", "batch") if role in reading.roles], splits
        )
    voters = [each for each in unused if each.may_identify and each.kind is not Kind.NUMBERS]
    return _keys(table, [voters[0].index], splits) if voters and reading.form.row == "ballot" else []


def with_parting_column(table: Table, reading: Reading) -> Reading:
    """Split ballots into contests by a column, such as a category or a week, for each value of which a voter votes."""
    roles = [role for role in ("election", "division") if role not in reading.roles]
    if reading.faults or reading.form.kind != "ballots" or table.context.options.by is not None or not roles:
        return reading
    unused = [table[column] for column in table.free(reading.columns())[: signals.MOST_COLUMNS_CHECKED]]
    keys = _voter_keys(table, reading, unused)
    if _n_repeated(keys) < 2:
        return reading
    choices = [column for column in unused if all(column.cells) and _parting_column(keys, [column])]
    if reading.form.row == "mark":
        choices = [column for column in choices if _starts_ballots(table, reading, column)]
    for column in (column for column in choices if _is_contest(table, reading, column)):
        parted = reading.assigned(**{roles[0]: column.index})
        return parted.with_signal(signals.PARTS_CONTESTS, table.label(column.index))
    return reading


def check_repeats(table: Table, reading: Reading, unused: list[Column], splits: list[Split], voter: list[int]) -> None:
    """Warn of the voters that stand in several rows of one contest."""
    if reading.form.row == "ballot":
        ignored = [table[column] for column in table.given.get("ignore", ())]
        _check_voters(table, unused, [*ignored, *unused], splits, voter)
    elif reading.form.row == "mark":
        _check_marks(table, reading, unused, splits)
