"""Compare voters' names, ids and addresses with each other, and with a roll."""

import itertools

import polars as pl

from ..vocabulary.words import key_of

_NOBODY = ["", "-", "na", "n/a", "#n/a", "nan", "null", "none", "anonymous", "anonym", "anonyme", "anónimo", "anoniem"]


def voter_keys(cells: pl.Series) -> pl.Series:
    """Return keys that ignore case, spaces, commas and the style of a number. A cell that names nobody gives null."""
    keys = cells.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"[\s,\p{Cf}]", "")
    keys = keys.str.replace_all("’", "'", literal=True).str.replace(r"^0*(\d+)(?:\.0)?$", "$1")
    return keys.replace(_NOBODY, None)


def _counts_rows(keys: pl.Series) -> bool:
    return keys.to_list() == [str(number) for number in range(1, len(keys) + 1)]


def roll_keys(roll: list[list[str]], cast: pl.Series, header: str) -> pl.Series:
    """Return the keys of a roll's voters, from the column that fits the keys `cast`, whose column has this `header`.

    The roll's first row has its own header. A column of the same name wins; then one that does not merely number the
    rows; then the one with the most matches. Neighbours are also tried together, as a first and a last name.
    """
    names, columns = roll[0], [pl.Series(cells, dtype=pl.String) for cells in zip(*roll[1:], strict=True)]
    pairs = [joined for left, right in itertools.pairwise(columns) for joined in (left + right, right + left)]

    def fit(choice: tuple[str, pl.Series]) -> tuple[bool, bool, bool, int]:
        name, keys = choice
        n_matches = int(keys.unique().is_in(cast.implode()).sum())
        return n_matches > 0, bool(name) and key_of(name) == key_of(header), not _counts_rows(keys), n_matches

    choices = zip([*names, *[""] * len(pairs)], map(voter_keys, [*columns, *pairs]), strict=True)
    return max(choices, key=fit)[1].drop_nulls()
