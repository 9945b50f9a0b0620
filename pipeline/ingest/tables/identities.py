"""Check entrants' names against their ids, where a table has both: one id has one name."""

import numpy as np

from ...core.numeric.arrays import Array, combine_codes, first_of_each
from ...core.text import fold, quoted
from ..doubts import as_flags
from ..values.names import Renaming
from ..vocabulary.words import words_of
from .grouping import Groups
from .reading import Reading
from .rows import Rows
from .table import Table


def id_columns(table: Table, reading: Reading, roles: list[str]) -> list[int]:
    """Return the column of ids beside each of these roles, as `home_id` is to `home_name`; or none."""
    by_stem = {}
    for column in table.free(reading.columns()):
        if table[column].key.endswith("id") and words_of(table.names[column])[-1:] == ["id"]:
            by_stem[table[column].key.removesuffix("id")] = column
    found = []
    for role in roles:
        stem = table[reading.roles[role]].key.removesuffix("name")
        found.append(by_stem.get(stem, by_stem.get(stem.removesuffix("team"), by_stem.get(stem + "team"))))
    return [] if None in found else [column for column in found if column is not None]


def _clash(group: Array, one: Array, other: Array) -> tuple[int, int] | None:
    """Return two places at which `one` is the same within a group, and `other` is not."""
    count, code = combine_codes(group, one)
    first = first_of_each(code, count)[code]
    differing = np.flatnonzero(other != other[first])
    return (int(first[differing[0]]), int(differing[0])) if len(differing) else None


def warn_of_ids(rows: Rows, groups: Groups, name_columns: list[int], ids: list[int], among: Array) -> None:
    """Warn if, among some rows of one contest, an id has two names or a name has two ids."""
    texts, name_index = rows.cells(name_columns)
    id_texts, id_index = rows.cells(ids)
    rename = Renaming(rows.context)
    person = np.unique([fold(rename(text) or text) for text in texts], return_inverse=True)[1]
    identity = np.unique([text.removesuffix(".0") for text in id_texts], return_inverse=True)[1]
    has_id = np.array([not rows.words.is_cell(text, "missing") for text in id_texts])[id_index] & among
    name, number = name_index[has_id], id_index[has_id]
    group, line = (np.broadcast_to(column, has_id.shape)[has_id] for column in (groups.code, rows.line))
    label = rows.table.label(ids[0])
    if places := _clash(group, identity[number], person[name]):
        one, other = (texts[name[at]] for at in places)
        message = f"{quoted(one)} and {quoted(other)} have one id in column {label}, but count as two entrants"
        advice = as_flags({"aliases": {other: one}})
        rows.context.warn("similar-names", f"{message}. If they are one, add {advice}", line[places[1]])
    if places := _clash(group, person[name], identity[number]):
        message = f"{quoted(texts[name[places[0]]])} has two ids in column {label}, but counts as one entrant"
        rows.context.warn(
            "similar-names", f"{message}. If they are two, give --columns the ids instead", line[places[1]]
        )
