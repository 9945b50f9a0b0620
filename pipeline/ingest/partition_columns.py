"""Give a file the values of its Hive folders, such as `season=2024/`.

One that tells contests apart goes straight into the headings. Others become columns only where their names say that
they matter, since a stray column of ones could pass for a candidate.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from ..core.text import fold, has_phrase, quoted
from ..sources.partitions import partition_values
from .context import Context
from .formats.sheet import Row, Sheet, filled
from .parsed import GameLog, Heading, Parsed, with_headings
from .tables.grouping import GROUP_ROLES
from .vocabulary.language import names_in_any_language, vocabulary
from .vocabulary.sides import side_names
from .vocabulary.words import key_of

_ROLES_OF_ROWS = ("date", "round", "team", "opponent", "candidate", "rank", "ballot")
_OF_TIME = {"month", "day", "hour", "week", "dt"}


def _group_role(name: str, names: Sequence[str]) -> str | None:
    """A year is a season, unless the folders go on to months or name the season too."""
    for role in GROUP_ROLES:
        if key_of(name) in names_in_any_language(role):
            return role
    others = set(map(key_of, names))
    is_season = others.isdisjoint(_OF_TIME | names_in_any_language("season"))
    return "season" if key_of(name) in names_in_any_language("year") and is_season else None


def _is_mentioned(name: str, context: Context) -> bool:
    options = context.options
    named = [options.where or "", options.select or "", *(options.by or ())]
    named += [column for columns in (options.columns or {}).values() for column in columns]
    return any(has_phrase(fold(text), fold(name)) for text in named)


def _describes_rows(name: str) -> bool:
    key = key_of(name)
    return bool(side_names(key, vocabulary())) or any(key in names_in_any_language(role) for role in _ROLES_OF_ROWS)


def _with_columns(sheet: Sheet, values: dict[str, str]) -> Sheet:
    """Add columns at the right. The header of a text file is taken to be its first full row."""
    n_own = max(len(row.cells) for row in sheet.head)
    header = sheet.head[0] if sheet.named else max(sheet.head[:10], key=filled)

    def widened(row: Row) -> Row:
        added = values if row is header else values.values()
        return Row(row.line, [*row.cells, *[""] * (n_own - len(row.cells)), *added]) if row.line >= header.line else row

    def body(start: int, width: int, merge_on: list[int]) -> Iterator[pl.DataFrame]:
        own = list(map(str, range(n_own)))
        is_filled = pl.any_horizontal(pl.col(own).str.contains(r"\S"))
        added = [pl.when(is_filled).then(pl.lit(value)).alias(str(i)) for i, value in enumerate(values.values(), n_own)]
        for chunk in sheet.body(start, n_own, [column for column in merge_on if column < n_own]):
            yield chunk.select("line", *own, *added, pl.exclude("line", *own))

    def others() -> Iterator[Sheet]:
        return (_with_columns(other, values) for other in sheet.others() if other.head)

    return sheet._replace(head=list(map(widened, sheet.head)), body=body, others=others)


class Partition:
    """The values of one file's folders, of which each is used once."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._all = partition_values(context.file.label)
        self.unused = dict(self._all)

    def in_sheets(self, sheets: list[Sheet]) -> list[Sheet]:
        """Add the columns that matter. A table's own column wins over a folder of its name."""
        if not self.unused:
            return sheets
        own = {key_of(cell) for sheet in sheets for row in sheet.head[: 1 if sheet.named else 3] for cell in row.cells}
        lacking = {name: value for name, value in self.unused.items() if key_of(name) not in own}
        added = {
            name: value
            for name, value in lacking.items()
            if _is_mentioned(name, self._context) or (_describes_rows(name) and not _group_role(name, list(self._all)))
        }
        self.unused = {name: value for name, value in lacking.items() if name not in added}
        return [_with_columns(sheet, added) if added and sheet.head else sheet for sheet in sheets]

    def in_headings(self, items: list[Parsed]) -> list[Parsed]:
        """Split contests by the folders that `by` names, or else by those that are named for a grouping role."""
        if self._all:
            items = [with_headings(item, lambda heading: heading.with_facts(self._all.items())) for item in items]
        if not self.unused:
            return items
        roles = {name: _group_role(name, list(self._all)) for name in self.unused}
        is_chosen = self._context.options.by is not None
        names = [name for name in self.unused if (_is_mentioned(name, self._context) if is_chosen else roles[name])]
        values = [(self.unused.pop(name), roles[name]) for name in names]
        league = [value for value, role in values if role in ("league", "division")]
        season = next((value for value, role in values if role == "season"), None)

        def placed(heading: Heading) -> Heading:
            key = (*(value for value, _ in values), *heading.key)
            leagues = " ".join(filter(None, [*league, heading.league]))
            return heading._replace(key=key, league=leagues or None, season=heading.season or season)

        if season:
            items = [replace(item, has_seasons=True) if isinstance(item, GameLog) else item for item in items]
        return [with_headings(item, placed) for item in items]


def warn_of_merged_folders(unused: list[dict[str, str]], items: list[Parsed], context: Context) -> None:
    """Warn where combined files differ in a folder that was not used.

    Months and days are meant to be merged. So are years, where dates or seasons would tell of too long a span.
    """
    if context.options.by is not None or not any(unused):
        return
    is_timed = all(
        isinstance(item, GameLog) and (item.has_seasons or not np.isnat(item.games.date).all()) for item in items
    )
    for name in dict.fromkeys(name for values in unused for name in values):
        is_time = key_of(name) in _OF_TIME or (is_timed and key_of(name) in names_in_any_language("year"))
        if not is_time and len({values.get(name) for values in unused}) > 1:
            message = f"its folders differ in {quoted(name)}, but were counted together"
            context.warn(
                "mixed-contests", f"{message}. To split them, name it in --by; to confirm, give --by without it"
            )
