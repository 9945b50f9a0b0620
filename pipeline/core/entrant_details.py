"""Join each row of `rankings` with all that is shown beside it, for results in memory and in a warehouse alike."""

from collections.abc import Callable, Iterable
from typing import Any

from .grouped_rows import grouped
from .schema import TABLES

Row = dict[str, Any]

_DETAIL_TABLES = ("standings", "confidence", "seats", "ratings")


def ranked_entrants(rows_of: Callable[[str], Iterable[Row]], moves: Iterable[Row]) -> dict[str, list[Row]]:
    """Return each contest's entrants in order. `rows_of` gives a table's rows; what an entrant lacks is None."""
    blank = dict.fromkeys(["move", *(name for table in _DETAIL_TABLES for name in TABLES[table].names)])
    entrants = {(row["contest_id"], row["entrant"]): blank | row for row in rows_of("rankings")}
    for details in [*map(rows_of, _DETAIL_TABLES), moves]:
        for row in details:
            if entrant := entrants.get((row["contest_id"], row["entrant"])):  # `winners_only` lists no others
                entrant.update(row)
    return grouped(sorted(entrants.values(), key=lambda row: (row["contest_id"], row["position"], row["entrant"])))
