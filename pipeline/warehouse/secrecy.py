"""Keep an election's first ballot out of `contests.reading`. Whoever knows who voted first would learn their vote."""

from typing import TYPE_CHECKING

from beatpath import sql

if TYPE_CHECKING:
    import polars as pl

_FIRST_BALLOT = r"(?s)\. (Line \d+|First ballot): .*"

# What to show of a stored reading. Release 0.2.0 stored the ballot.
MASKED_READING = f"if(kind = 'election', regexp_replace(reading, {sql.literal(_FIRST_BALLOT)}, '.'), reading)"


def without_first_ballots(contests: "pl.DataFrame") -> "pl.DataFrame":
    """Return rows of `contests` as they may be stored."""
    import polars as pl  # opening a warehouse does without it

    masked = pl.col("reading").str.replace(_FIRST_BALLOT, ".")
    return contests.with_columns(reading=pl.when(pl.col("kind") == "election").then(masked).otherwise("reading"))
