"""Sum up many contests: how often they have a Condorcet winner, a cycle or a tie, and how the methods agree."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import duckdb

from ..warehouse.reader import method_rows
from .sentences import method_name

Row = Mapping[str, Any]

_OUTCOMES = {
    "condorcet": "A Condorcet winner",
    "no-condorcet": "No Condorcet winner",
    "cycle": "A cycle anywhere",
    "tied-first": "A tie for first place",
}


class Share(NamedTuple):
    """One bar. `tag` marks its contests."""

    tag: str
    label: str
    n: int
    of: int


class Overview(NamedTuple):
    outcomes: list[Share]
    methods: list[Share]  # the contests in which each has other winners than Schulze
    tags: dict[str, list[str]]  # by contest


def overview(connection: duckdb.DuckDBPyConnection, contests: Sequence[Row]) -> Overview:
    """Sum up some rows of `contests`."""
    tags: dict[str, list[str]] = defaultdict(list)
    n_compared: Counter[str] = Counter()
    methods = method_rows(connection, [row["contest_id"] for row in contests])
    for row in contests:
        own = tags[row["contest_id"]]
        own.append("condorcet" if row["has_condorcet_winner"] else "no-condorcet")
        own += ["cycle"] if row["has_cycle"] else []
        own += ["tied-first"] if row["n_winners"] > 1 else []
        compared = methods[row["contest_id"]]
        for other in compared[1:]:
            n_compared[other["method"]] += 1
            own += [f"differs-{other['method']}"] if other["winners"] != compared[0]["winners"] else []
    times = Counter(tag for own in tags.values() for tag in own)
    outcomes = [Share(tag, label, times[tag], len(contests)) for tag, label in _OUTCOMES.items()]
    differing = [
        Share(f"differs-{name}", method_name(name), times[f"differs-{name}"], n) for name, n in n_compared.items()
    ]
    return Overview(outcomes, sorted(differing, key=lambda share: (share.n / share.of, share.label)), tags)
