"""What `beatpath.run` and the flow return."""

import contextlib

import duckdb

from ..core.errors import WarehouseError
from ..core.run_facts import RunFacts
from ..core.text import counted, listed
from ..report.preview import MOST_ROWS, Preview, preview
from ..warehouse.catalog import fetch
from ..warehouse.reader import connect, entrant_rows


def summary_sentence(summary: RunFacts) -> str:
    """Say what a run did with its sources."""
    ranked = f"Ranked {counted(summary.n_contests, 'contest')} from {counted(summary.n_processed, 'source')}"
    if summary.n_from_stored:
        is_all = summary.n_from_stored == summary.n_processed
        which = "nothing was" if is_all else f"{summary.n_from_stored:,} of them were not"
        ranked += f" ({which} read again: only the rules for counting changed)"
    others = {"unchanged": summary.n_unchanged, "refused": summary.n_refused, "pruned": summary.n_pruned}
    besides = listed([f"{counted(number, 'source')} {what}" for what, number in others.items() if number])
    return f"{ranked}; {besides}." if besides else f"{ranked}."


class Summary(RunFacts):
    """What a run did. `problems` holds the findings of this run, refusals included."""

    def _preview(self) -> Preview:
        """Describe what the run counted or, if that is nothing, all that the warehouse holds."""
        ids, contests, entrants = [], [], {}
        with contextlib.suppress(WarehouseError, duckdb.Error), connect(self.warehouse) as connection:  # it may be gone
            query = "select contest_id from contests where run_id = ? or ? order by all"
            ids = [row["contest_id"] for row in fetch(connection, query, self.run_id, not self.n_contests)]
            entrants = entrant_rows(connection, ids[:MOST_ROWS])
            contests = fetch(connection, "from contests where list_contains(?, contest_id) order by 1", ids[:MOST_ROWS])
        shown = preview(contests, len(ids) if contests else 0, entrants, self.problems)
        lines = [shown.title, *shown.lines] if len(contests) == 1 else shown.lines
        return shown._replace(title=summary_sentence(self), lines=lines)

    def __repr__(self) -> str:
        return self._preview().as_text()

    def _repr_html_(self) -> str:
        return self._preview().as_html()
