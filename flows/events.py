"""The event that a run emits for each contest whose leader it changed."""

from prefect.events import emit_event

from beatpath.pipeline.report.changes import changes_of
from beatpath.pipeline.run.summary import Summary
from beatpath.pipeline.warehouse.catalog import fetch
from beatpath.pipeline.warehouse.reader import connect

LEADER_CHANGED = "beatpath.leader.changed"


def emit_leader_changes(summary: Summary) -> None:
    """Tell Prefect's automations what the record says of a run."""
    if not summary.n_processed:
        return
    with connect(summary.warehouse) as connection:
        query = "select contest_id from publications where run_id = ? and number > 1"
        changes = changes_of(connection, [row["contest_id"] for row in fetch(connection, query, summary.run_id)])
    for change in changes:
        if change.run_id == summary.run_id and change.has_new_leader:
            leaders, previous_leaders = change.leaders()
            emit_event(
                LEADER_CHANGED,
                resource={
                    "prefect.resource.id": f"beatpath.contest.{change.contest_id}",
                    "prefect.resource.name": change.name,
                },
                payload={
                    "contest_id": change.contest_id,
                    "leaders": leaders,
                    "previous_leaders": previous_leaders,
                    "text": change.text,
                    "run_id": change.run_id,
                },
            )
