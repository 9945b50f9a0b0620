"""Compare voters' names, ids and addresses with each other, and with a roll."""

import itertools

import polars as pl

_NOBODY = ["", "-", "na", "n/a", "#n/a", "nan", "null", "none", "anonymous", "anonym", "anonyme", "anónimo", "anoniem"]


def voter_keys(cells: pl.Series) -> pl.Series:
    """Return keys that ignore case, spaces, commas and the style of a number. A cell that names nobody gives null."""
    keys = cells.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"[\s,\p{Cf}]", "")
    keys = keys.str.replace_all("’", "'", literal=True).str.replace(r"^0*(\d+)(?:\.0)?$", "$1")
    return keys.replace(_NOBODY, None)


def roll_keys(roll: list[list[str]], cast: pl.Series) -> pl.Series:
    """Return the distinct voters on a roll, from the column that has the most of the keys `cast`.

    Two neighbouring columns are tried together too, as a first and a last name in either order.
    """
    columns = [pl.Series(cells, dtype=pl.String) for cells in zip(*roll, strict=True)]
    pairs = [joined for left, right in itertools.pairwise(columns) for joined in (left + right, right + left)]
    choices = [voter_keys(cells).drop_nulls().unique() for cells in [*columns, *pairs]]
    return max(choices, key=lambda keys: int(keys.is_in(cast.implode()).sum()))
