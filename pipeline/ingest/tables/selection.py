"""The `where` and `by` options: which rows of a table count, and for which contest."""

import re
from typing import NamedTuple

import duckdb
import numpy as np
import polars as pl

from ...core import sql_engine
from ...core.errors import first_line
from ...core.numeric.arrays import Array, combine_codes, first_of_each
from ...core.text import fold, quoted
from ..parsed import Heading
from ..values import cells
from ..values.names import common_spellings
from ..vocabulary import words
from .header import Header
from .rows import Rows

GROUP_ROLES = ("election", "league", "division", "season")
_YEAR_OF = re.compile(r"\s*year\s*\((.*)\)\s*", re.IGNORECASE)
_ROW = "__row__"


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


def split_names(header: Header) -> list[str]:
    """List what `by` names. A comma parts two names, unless it is within a column's."""
    by = header.context.options.by or ()
    return [part for item in by for part in ([item] if item in header.names else item.split(","))]


def splits(header: Header, roles: dict[str, int]) -> list[Split]:
    """Return the columns that `by` names, or else those with a grouping role."""
    role_of = {roles[role]: role for role in GROUP_ROLES if role in roles}
    if header.context.options.by is None:
        return [Split(column, role) for column, role in role_of.items()]
    chosen = []
    for name in split_names(header):
        year = _YEAR_OF.fullmatch(name)
        name = year[1].strip(' "') if year else name
        by_role = words.key_of(name) not in header.keys and name.strip() in roles
        column = roles[name.strip()] if by_role else header.column(name, "--by")
        named_as = next((role for role in GROUP_ROLES if header.keys[column] in words.ROLES[role]), None)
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
        texts = ["" if text.lower() in words.CELLS["missing"] else text for text in texts]
    spelling = common_spellings(zip(texts, np.bincount(index[0], rows.repeat).tolist(), strict=True))
    labels = sorted(set(spelling.values()), key=lambda label: label.zfill(20) if label.isdecimal() else label)
    number = {label: i for i, label in enumerate(labels)}
    plain: dict[str, str] = {}
    for label in (label for label in labels if not label.isdecimal()):
        if (twin := plain.setdefault(words.key_of(label), label)) != label:
            column = rows.header.label(split.column)
            rows.context.warn(
                "rival-reading", f"{quoted(twin)} and {quoted(label)} in column {column} count as two contests"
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
    headings = [
        Heading(key, None, " ".join([key[i] for i in leagues]) or None, key[seasons[0]] if seasons else None)
        for key in keys
    ]
    return Groups(code, headings, has_seasons)


def possible_splits(header: Header, used: list[int], are_games: bool) -> list[int]:
    """Return the unused columns whose names suggest that they tell contests apart."""
    if header.context.options.by is not None:
        return []
    return header.matching([*words.COLUMNS["dividers"], *(words.COLUMNS["game_dividers"] if are_games else ())], used)


def warn_mixed(rows: Rows, columns: list[int], groups: Groups) -> None:
    """Warn of each of these columns that varies within a contest."""
    for column in columns:
        texts, index = rows.cells([column])
        value = np.unique([fold(text) for text in texts], return_inverse=True)[1][index[0]]
        count, _ = combine_codes(groups.code, value)
        if count > len(groups.headings):
            rows.context.warn(
                "rival-reading",
                f"rows that differ in column {rows.header.label(column)} were counted as one contest. "
                f"To part them, add it to --by; if that is right, --columns ignore={column + 1}",
                rows.header.line or None,
            )


def filter_columns(header: Header, roles: dict[str, int]) -> dict[str, int]:
    """Return the columns that `where` may mention, under their own, snake_case and role names."""
    condition = fold(header.context.options.where or "")
    named = [(name, column) for column, name in enumerate(header.names) if name]
    snake = [("_".join(words.words_of(name)), column) for name, column in named]
    columns: dict[str, int] = {}
    for name, column in [*named, *snake, *roles.items()]:
        if name and re.search(rf"(?<!\w){re.escape(fold(name))}(?!\w)", condition):
            columns.setdefault(name.lower(), column)
    return columns


def _typed(rows: Rows, column: int, is_date: bool) -> pl.Series:
    if is_date:
        return pl.Series(rows.dates(column).days)
    texts, index = rows.cells([column])
    present = [text for text in texts if fold(text) not in words.CELLS["missing"]]
    if present and all(cells.is_number(text) and not re.match(r"0\d", text) for text in present):
        numbers = pl.Series([cells.number(text) if cells.is_number(text) else None for text in texts], dtype=pl.Float64)
        values = numbers.cast(pl.Int64) if (numbers == numbers.floor()).all() else numbers
    elif present and {text.lower() for text in present} <= {"true", "false"}:
        values = pl.Series([{"true": True, "false": False}.get(text.lower()) for text in texts])
    else:
        values = pl.Series([text or None for text in texts], dtype=pl.String)
    return values.gather(index[0])


def apply_filter(rows: Rows, roles: dict[str, int]) -> None:
    """Keep the rows for which `where` holds."""
    condition = rows.context.options.where
    if not condition or not len(rows):
        return
    columns = filter_columns(rows.header, roles)
    table = pl.DataFrame(
        {_ROW: np.arange(len(rows))}
        | {name: _typed(rows, column, column == roles.get("date")) for name, column in columns.items()}
    )
    try:
        chosen = sql_engine.execute(f"select {_ROW} from data where (\n{condition}\n)", data=table)[_ROW]
    except duckdb.Error as error:
        cause = first_line(error)
        raise rows.header.unsure(f"--where {quoted(condition)} cannot be applied: {cause}") from None
    keep = np.zeros(len(rows), np.bool_)
    keep[chosen.to_numpy()] = True
    rows.context.describe("where", f"keeps {rows.repeat[keep].sum():,} of {rows.repeat.sum():,} rows")
    rows.keep(keep)
