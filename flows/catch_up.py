"""Replace the runs that a deployment has missed by a single one.

Every run brings the whole warehouse up to date, so one run makes up for any number before it.
"""

import datetime
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.sorting import FlowRunSort
from prefect.states import Crashed

from beatpath.flows.local_server.prefect_internals import is_cancelled_by_shutdown

_TAG = "catch-up"
_INSTANT = datetime.timedelta(milliseconds=1)


def _runs(
    client: SyncPrefectClient,
    deployment: UUID,
    states: list[StateType] | None = None,
    due_by: datetime.datetime | None = None,
) -> list[FlowRun]:
    """Return one page of a deployment's runs, the last due first."""
    criteria = {
        "deployment_id": {"any_": [deployment]},
        "state": {"type": {"any_": states}},
        "expected_start_time": {"before_": due_by},
    }
    return client.read_flow_runs(
        flow_run_filter=FlowRunFilter.model_validate(criteria), sort=FlowRunSort.EXPECTED_START_TIME_DESC
    )


def _is_automatic(run: FlowRun) -> bool:
    """A run that somebody asked for may have other parameters, so it is never dropped and replaces no other."""
    return run.auto_scheduled or _TAG in run.tags


def _covers_until(run: FlowRun) -> datetime.datetime:
    return max(time for time in (run.expected_start_time, run.start_time) if time)


def _is_unfinished(run: FlowRun) -> bool:
    return run.state_type in (StateType.SCHEDULED, StateType.CRASHED) or is_cancelled_by_shutdown(run.state)


def crash_run(client: SyncPrefectClient, run: UUID) -> None:
    """Record that a run died with `serve`. The server ignores this if the run had already ended."""
    client.set_flow_run_state(run, Crashed(message="`beatpath serve` was killed during this run."))


def schedule_first_run(client: SyncPrefectClient, deployment: UUID, start: datetime.datetime) -> None:
    """Have the server create the schedule's first run from `start` on, unless it exists. `start` may be past."""
    request = {"start_time": start.isoformat(), "min_runs": 1, "max_runs": 1}
    client.request("POST", "/deployments/{id}/schedule", path_params={"id": deployment}, json=request)


def drop_late_runs(client: SyncPrefectClient, deployment: UUID, due_by: datetime.datetime) -> None:
    """Delete the automatic runs that were due by a time and are still waiting."""
    while late := [run for run in _runs(client, deployment, [StateType.SCHEDULED], due_by) if _is_automatic(run)]:
        for run in late:
            client.delete_flow_run(run.id)


def drop_runs_covered_by(client: SyncPrefectClient, run: FlowRun) -> None:
    """Delete the late runs whose work a run that has just started will do."""
    if run.deployment_id and _is_automatic(run):
        drop_late_runs(client, run.deployment_id, _covers_until(run))


def clear_up_after_last_serve(client: SyncPrefectClient, deployment: DeploymentResponse) -> None:
    """Clear up after a `serve` that may have been killed."""
    # Unlike the client's method of that name, this deletes all the schedule's late runs, however many they are.
    client.request("POST", "/deployments/{id}/pause_deployment", path_params={"id": deployment.id})
    for run in _runs(client, deployment.id, [StateType.PENDING, StateType.RUNNING, StateType.CANCELLING]):
        crash_run(client, run.id)


def has_missed_run(client: SyncPrefectClient, deployment: DeploymentResponse, now: datetime.datetime) -> bool:
    """Tell whether the last run was cut short, or the deployment's schedule has been due since."""
    due = _runs(client, deployment.id, due_by=now)
    runs = [run for run in due if _is_automatic(run) or run.state_type != StateType.SCHEDULED]
    if runs and _is_unfinished(max(runs, key=lambda run: (run.expected_start_time, run.created))):
        return True
    times: list[datetime.datetime] = [schedule.updated for schedule in deployment.schedules if schedule.updated]
    if not times:
        return False
    times += [_covers_until(run) for run in runs if _is_automatic(run)]
    # The server works out the date, so time zones and daylight saving are treated as in every other run.
    schedule_first_run(client, deployment.id, max(times) + _INSTANT)
    return any(_is_automatic(run) for run in _runs(client, deployment.id, [StateType.SCHEDULED], now))


def create_catch_up_run(client: SyncPrefectClient, deployment: UUID) -> None:
    client.create_flow_run_from_deployment(deployment, tags=[_TAG])
