"""Serve the flow on a schedule."""

import asyncio
import contextlib
import datetime
import logging
import os
import re
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast
from uuid import UUID

import filelock
import xxhash
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.responses import DeploymentResponse
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.settings import get_current_settings
from prefect.types.entrypoint import EntrypointType

from beatpath.flows import catch_up
from beatpath.flows.flow import rank_contests
from beatpath.flows.local_server import launcher
from beatpath.flows.local_server.prefect_internals import InternalsMissingError, is_refusal_of_size
from beatpath.flows.private_parameters import hand_over_privately
from beatpath.flows.schedules import Schedule, continued, described
from beatpath.flows.served_run import begin_served_run
from beatpath.flows.stored_parameters import fits_whole
from beatpath.pipeline.core.errors import ServerError, UsageError, WarehouseError
from beatpath.pipeline.sources.locations import Place

_TOO_LARGE = (
    "the arguments are too large for Prefect to store with a schedule. "
    'Name a folder or a quoted glob like "results/*.csv", or put the sources and options into beatpath.toml'
)

_log = logging.getLogger("beatpath")


def _deployment_name(warehouse: Place) -> str:
    """One deployment to a warehouse, so that two leagues on one server do not replace each other."""
    return re.sub(
        r"[^\w-]+", "-", f"{Path(warehouse).parent.name}-{xxhash.xxh32_hexdigest(os.fsencode(warehouse))}"
    ).strip("-")


async def _run_until_stopped(runner: Runner) -> None:
    # Prefect's runner stops in good order on SIGTERM, so Ctrl-C takes the same way.
    previous = signal.signal(signal.SIGINT, runner.handle_sigterm)
    try:
        await runner.start()
    finally:
        signal.signal(signal.SIGINT, previous)


@contextlib.contextmanager
def _sole_service(warehouse: Place) -> Iterator[None]:
    """Refuse a second `serve`, which would take the first one's run for crashed and replace its schedule."""
    home = get_current_settings().home
    home.mkdir(parents=True, exist_ok=True)
    try:
        held = filelock.FileLock(home / f"beatpath-serve-{_deployment_name(warehouse)}.lock").acquire(blocking=False)
    except filelock.Timeout:
        raise WarehouseError(f"another `beatpath serve` is serving {warehouse}. Stop it first") from None
    with held:
        yield


@contextlib.contextmanager
def _server(port: int) -> Iterator[str | None]:
    """Use the configured server, or else start one. Yields the address of its UI."""
    if launcher.is_configured():
        launcher.check_reachable()
        yield get_current_settings().ui_url
        return
    _log.warning("No Prefect server is configured, so one is starting. That takes up to 30 seconds.")
    try:
        with launcher.local_server(port, embedded=False) as address:
            yield address
    except InternalsMissingError:  # schedules never fire on Prefect's embedded server
        raise ServerError(
            "beatpath cannot start a server with this release of Prefect. "
            "Run `prefect server start`, and set PREFECT_API_URL to the address that it prints"
        ) from None


def _previous_deployment(client: SyncPrefectClient, name: str) -> DeploymentResponse | None:
    try:
        return client.read_deployment_by_name(f"{rank_contests.name}/{name}")
    except ObjectNotFound:
        return None


def _add_flow(runner: Runner, parameters: dict[str, Any], warehouse: Place, schedule: Schedule) -> UUID:
    try:
        deployment = runner.add_flow(
            rank_contests.with_options(on_running=[begin_served_run]),
            name=runner.name,
            schedules=[schedule],
            parameters=parameters,
            description=f"Ranks contests into {warehouse}.",
            enforce_parameter_schema=False,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
    except Exception as error:
        if is_refusal_of_size(error):
            raise UsageError(_TOO_LARGE) from None
        raise
    return cast(UUID, deployment)


def deploy(runner: Runner, parameters: dict[str, Any], warehouse: Place, schedule: Schedule) -> None:
    """Create or update the deployment, with one run at once if the previous schedule has missed any."""
    with get_client(sync_client=True) as client:
        now = datetime.datetime.now(datetime.UTC)
        has_missed = False
        if previous := _previous_deployment(client, runner.name):
            catch_up.clear_up_after_last_serve(client, previous)
            has_missed = catch_up.has_missed_run(client, previous, now)
            schedule = continued(schedule, previous)
        deployment = _add_flow(runner, parameters, warehouse, schedule)
        if has_missed:
            _log.warning("A run was missed or cut short, so one starts now to catch up.")
            catch_up.create_catch_up_run(client, deployment)
        catch_up.drop_late_runs(client, deployment, now)
        catch_up.schedule_first_run(client, deployment, now)  # the scheduler skips what is due before it looks


def serve(parameters: dict[str, Any], warehouse: Place, schedule: Schedule, port: int) -> None:
    """Run the flow with these parameters on the schedule, one run at a time, until a signal stops it."""
    if not fits_whole(parameters):
        raise UsageError(_TOO_LARGE)
    with _sole_service(warehouse), _server(port) as address:
        runner = Runner(name=_deployment_name(warehouse), limit=1)
        parameters = hand_over_privately(parameters)
        deploy(runner, parameters, warehouse, schedule)
        _log.warning(
            "Serving %s/%s %s. Prefect's UI: %s\nStop with Ctrl-C.",
            rank_contests.name,
            runner.name,
            described(schedule),
            address,
        )
        asyncio.run(_run_until_stopped(runner))
