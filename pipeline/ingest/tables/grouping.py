"""The `by` option: which contest each row of a table belongs to."""

import re
from typing import NamedTuple

import numpy as np

from ...core.numeric.arrays import Array, combine_codes, first_of_each
from ...core.text import fold, quoted
from ..doubts import as_flags
from ..parsed import Heading
from ..values.names import common_spellings
from ..vocabulary.words import key_of
from . import signals
from .pins import column_option
from .rows import Rows
from .table import Table

GROUP_ROLES = ("election", "league", "division", "season")
_YEAR_OF = re.compile(r"\s*year\s*\((.*)\)\s*", re.IGNORECASE)


class Split(NamedTuple):
    """A column that tells contests apart, by its text or by the year of its date."""

    column: int
    role: str | None
    by_year: bool = False


class Groups(NamedTuple):
    """Row r belongs to the contest `headings[code[r]]`."""

    code: Array
    headings: list[Heading]
    has_seasons: bool


def _split_names(table: Table) -> list[str]:
    """List what `by` names. A comma parts two names, unless it is within a column's."""
    by = table.context.options.by or ()
    return [part for item in by for part in ([item] if item in table.names else item.split(","))]


def split_columns(table: Table) -> list[int]:
    """List the columns that `by` names as they stand. They are never candidates, whatever they hold."""
    keys = set(map(key_of, _split_names(table)))
    return [column for column in table.free() if table[column].key in keys]


def splits(table: Table, roles: dict[str, int]) -> list[Split]:
    """Return the columns that `by` names, or else those with a grouping role."""
    role_of = {roles[role]: role for role in GROUP_ROLES if role in roles}
    if table.context.options.by is None:
        return [Split(column, role) for column, role in role_of.items()]
    chosen = []
    for name in _split_names(table):
        year = _YEAR_OF.fullmatch(name)
        name = year[1].strip(' "') if year else name
        by_role = all(each.key != key_of(name) for each in table.columns) and name.strip() in roles
        column = roles[name.strip()] if by_role else table.lookup(name, "--by")
        named_as = next((role for role in GROUP_ROLES if table[column].suggests(role)), None)
        chosen.append(Split(column, "season" if year else role_of.get(column, named_as), bool(year)))
    return chosen


def _labels(rows: Rows, split: Split) -> tuple[list[str], Array]:
    """Return the sorted distinct values of a split, and each row's index among them."""
    if split.by_year:
        days = rows.dates(split.column).days
        years, index = np.unique(
            np.where(np.isnat(days), 0, days.astype("datetime64[Y]").astype(int) + 1970), return_inverse=True
        )
        return [str(year or "") for year in years], index
    texts, index = rows.cells([split.column])
    texts = [re.sub(r"^(\d+)[.,]0+$", r"\1", text) for text in texts]
    if split.role == "season":
        texts = ["" if rows.words.is_cell(text, "missing") else text for text in texts]
    spelling = common_spellings(zip(texts, np.bincount(index[0], rows.repeat).tolist(), strict=True))
    labels = sorted(set(spelling.values()), key=lambda label: label.zfill(20) if label.isdecimal() else label)
    number = {label: i for i, label in enumerate(labels)}
    plain: dict[str, str] = {}
    for label in (label for label in labels if not label.isdecimal()):
        if (twin := plain.setdefault(key_of(label), label)) != label:
            column = rows.table.label(split.column)
            rows.context.warn(
                "mixed-contests", f"{quoted(twin)} and {quoted(label)} in column {column} count as two contests"
            )
    return labels, np.array([number[spelling[text]] for text in texts], np.int32)[index[0]]


def group_rows(rows: Rows, chosen: list[Split]) -> Groups:
    """Assign each row to its contest."""
    has_seasons = rows.context.options.by == [] or any(split.role == "season" for split in chosen)
    columns = [(split, *_labels(rows, split)) for split in chosen]
    columns = [column for column in columns if any(column[1])]  # an empty column tells nothing apart
    if not columns:
        return Groups(np.zeros(len(rows), np.int32), [Heading()], rows.context.options.by == [])
    count, code = combine_codes(*(index for _, _, index in columns))
    first = first_of_each(code, count)
    keys = zip(*([labels[i] for i in index[first].tolist()] for _, labels, index in columns), strict=True)
    leagues = [i for i, (split, _, _) in enumerate(columns) if split.role in ("league", "division")]
    seasons = [i for i, (split, _, _) in enumerate(columns) if split.role == "season"]
    names = ["year" if split.by_year else rows.table.names[split.column] for split, _, _ in columns]
    headings = [
        Heading(
            key,
            league=" ".join([key[i] for i in leagues]) or None,
            season=key[seasons[0]] if seasons else None,
            facts=tuple(zip(names, key, strict=True)),
        )
        for key in keys
    ]
    return Groups(code, headings, has_seasons)


def _parts_a_game(table: Table, column: int, game: int | None) -> bool:
    """Tell whether a column differs between the rows of one game, as its players' ages do."""
    if game is None:
        return False
    cells = set(zip(table[game].cells, table[column].cells, strict=True))
    return len(cells) > len(set(table[game].cells)) and max(table[game].counts.values(), default=0) <= 2


def possible_splits(table: Table, used: list[int], are_games: bool, game: int | None) -> list[int]:
    """Return the unused columns whose names suggest that they tell contests apart."""
    if table.context.options.by is not None:
        return []
    kinds = ["dividers", "game_dividers"] if are_games else ["dividers"]
    named = [column for column in table.free(used) if table[column].is_named(*kinds)]
    return [column for column in named if not _parts_a_game(table, column, game)]


def mixed_contests_advice(table: Table, column: int, chosen: list[Split]) -> str:
    """Give the flags that split contests by a column, and those that keep them together."""
    parted = {"by": [table.reference(each) for each in [*(split.column for split in chosen), column]]}
    return f"To confirm, add {as_flags(column_option(table, ignore=[column]))}; to part them, {as_flags(parted)}"


def warn_mixed(rows: Rows, columns: list[int], chosen: list[Split], groups: Groups) -> None:
    """Warn of each of these columns that varies within a contest."""
    table = rows.table
    for column in columns:
        texts, index = rows.cells([column])
        value = np.unique([fold(text) for text in texts], return_inverse=True)[1][index[0]]
        count, _ = combine_codes(groups.code, value)
        if count > len(groups.headings):
            finding = f"rows that differ in column {table.label(column)} were counted as one contest"
            advice = mixed_contests_advice(table, column, chosen)
            rows.context.warn("mixed-contests", f"{finding}. {advice}", table.line or None)


def warn_of_single_ballots(rows: Rows, chosen: list[Split], groups: Groups) -> None:
    """Warn if an automatic split leaves one ballot in each contest, as a column of races can."""
    if rows.context.options.by is not None or len(groups.headings) <= 2:
        return
    if (np.bincount(groups.code, rows.repeat) == 1).mean() >= signals.SINGLE_BALLOTS:
        table, column = rows.table, chosen[0].column
        rows.context.warn(
            "mixed-contests",
            f"column {table.label(column)} makes a contest of nearly each row. To confirm, add "
            f"{as_flags({'by': [table.reference(split.column) for split in chosen]})}; "
            f"to count the rows together, {as_flags({'by': []})}",
            table.line or None,
        )
