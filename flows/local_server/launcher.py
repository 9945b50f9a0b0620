"""Provide a Prefect server where none is configured, and leave none behind.

Prefect can start its embedded server itself, but that one outlives SIGTERM and SIGKILL, races on a
fresh home folder, and stops before it has recorded the task runs. So it is only the fallback.
"""

import contextlib
import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import IO, Any
from uuid import UUID

import filelock
import httpx
from prefect.client.orchestration import get_client
from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId
from prefect.client.schemas.sorting import TaskRunSort
from prefect.context import FlowRunContext, TaskRunContext
from prefect.settings import (
    PREFECT_API_URL,
    PREFECT_SERVER_EPHEMERAL_ENABLED,
    PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS,
    get_current_settings,
    temporary_settings,
)

from beatpath.flows.local_server.prefect_internals import MISSING_STATUS, InternalsMissingError, flush_records
from beatpath.pipeline.core.errors import ServerError
from beatpath.pipeline.sources.urls import redacted

_START_SECONDS = 300
_RECORD_SECONDS = 20
_INTERRUPTED_RECORD_SECONDS = 0.5
_SERVER_SETTINGS = {
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "100",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",  # Prefect rounds down, and 0 is a busy loop
}

_log = logging.getLogger("beatpath")
_latest_flow_run: list[UUID] = []


def is_configured() -> bool:
    return bool(get_current_settings().api.url)


def _advice_on_credentials() -> str:
    api = get_current_settings().api
    if api.auth_string:
        return "refused the password. Set PREFECT_API_AUTH_STRING to the server's PREFECT_SERVER_API_AUTH_STRING"
    if api.key:
        return "refused the API key. Correct PREFECT_API_KEY or, if it has a password, set PREFECT_API_AUTH_STRING"
    return "needs a password. Set PREFECT_API_AUTH_STRING to the server's PREFECT_SERVER_API_AUTH_STRING"


def check_reachable() -> None:
    """Raise ServerError unless the server answers and accepts our credentials."""
    url = get_current_settings().api.url
    server = f"the Prefect server at {redacted(url)}" if url else "Prefect's embedded server"
    with get_client(sync_client=True) as client:
        try:
            if failure := client.api_healthcheck():
                raise failure
            client.read_flows(limit=1)  # the health check is open to everybody
        except Exception as error:
            status = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else None
            if status in (httpx.codes.UNAUTHORIZED, httpx.codes.FORBIDDEN):
                raise ServerError(f"{server} {_advice_on_credentials()}") from None
            cause = f"status {status}" if status else type(error).__name__
            raise ServerError(
                f"{server} does not answer ({cause}). Start it, unset PREFECT_API_URL, or run with --direct"
            ) from None


def _is_interrupted() -> bool:
    """Tell whether Ctrl-C, SIGTERM or the like is unwinding the stack."""
    return not isinstance(sys.exception(), Exception | None)


def _await_health(process: subprocess.Popen[bytes], output: IO[bytes]) -> str:
    port = process.stdout.readline().decode().strip() if process.stdout else ""
    address, deadline = f"http://127.0.0.1:{port}", time.monotonic() + _START_SECONDS
    with httpx.Client(trust_env=False) as client:
        while port and process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(httpx.TransportError):
                if client.get(f"{address}/api/health").is_success:
                    return address
            time.sleep(0.05)
    if process.poll() == MISSING_STATUS:
        raise InternalsMissingError
    output.seek(0)
    cause = (output.read().decode(errors="replace").strip().splitlines() or ["it did not answer in time"])[-1]
    raise ServerError(f"Prefect's server did not start: {cause}. To rank without Prefect, run with --direct")


@contextlib.contextmanager
def local_server(port: int = 0, *, embedded: bool) -> Iterator[str]:
    """Start a server, on `port` if that is free, and point Prefect at it. Yields its address."""
    settings = get_current_settings()
    settings.home.mkdir(parents=True, exist_ok=True)
    os.environ["no_proxy"] = f"{os.environ.get('no_proxy') or os.environ.get('NO_PROXY', '')},127.0.0.1".lstrip(",")
    environment = _SERVER_SETTINGS | dict(os.environ) | settings.to_environment_variables(exclude_unset=True)
    command = [
        sys.executable,
        "-P",
        "-m",
        "beatpath.flows.local_server.process",
        str(port),
        "embedded" if embedded else "full",
    ]
    with contextlib.ExitStack() as stack:
        output = stack.enter_context(tempfile.TemporaryFile())
        with filelock.FileLock(settings.home / "beatpath-server.lock"):  # two first starts race in the migration
            # In a session of its own, Ctrl-C reaches it only through us, after the run's last report.
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=output,
                env=environment,
                start_new_session=True,
            )
            stack.callback(process.communicate)  # closes its input, and waits
            address = _await_health(process, output)
        with temporary_settings({PREFECT_API_URL: f"{address}/api"}):
            try:
                check_reachable()
                yield address
            finally:
                if _is_interrupted():
                    flush_records(_INTERRUPTED_RECORD_SECONDS)
                    process.kill()  # an orderly stop takes seconds, and its database survives this
                else:
                    flush_records(_RECORD_SECONDS)


def note_flow_run() -> None:
    """Remember the current flow run, whose task runs the embedded server must record before it stops."""
    if (context := FlowRunContext.get()) and context.flow_run:
        _latest_flow_run[:] = [context.flow_run.id]


def _await_records() -> None:
    """Task runs reach the database through a queue, in order. Wait until it has caught up."""
    flush_records(_RECORD_SECONDS)
    runs, deadline = FlowRunFilter(id=FlowRunFilterId(any_=_latest_flow_run)), time.monotonic() + _RECORD_SECONDS
    with get_client(sync_client=True) as client:
        if not client.read_flow_run(_latest_flow_run[0]).state.is_completed():  # type: ignore[union-attr]
            deadline = time.monotonic() + 3  # there may be no `publish` to wait for
        while time.monotonic() < deadline:
            last = client.read_task_runs(flow_run_filter=runs, sort=TaskRunSort.EXPECTED_START_TIME_DESC, limit=1)
            if last and last[0].name.startswith("publish") and last[0].state and last[0].state.is_final():
                return
            time.sleep(0.1)


@contextlib.contextmanager
def _own_or_prefects_server() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(local_server(embedded=True))
        except InternalsMissingError:
            _log.warning("This release of Prefect will start the server itself. If beatpath is killed, it stays.")
            ephemeral: dict[Any, Any] = {
                PREFECT_SERVER_EPHEMERAL_ENABLED: True,
                PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS: _START_SECONDS,
            }
            stack.enter_context(temporary_settings(ephemeral))
            check_reachable()
        yield


@contextlib.contextmanager
def embedded_server() -> Iterator[None]:
    """Run the block on the configured server, or else on an embedded one."""
    if FlowRunContext.get() or TaskRunContext.get():
        yield
        return
    if is_configured():
        check_reachable()
        yield
        return
    _log.warning(
        "No Prefect server is configured, so its embedded one is starting. That takes about 5 seconds, "
        "and up to 30 the first time. To skip the wait, use --direct or keep `prefect server start` running."
    )
    _latest_flow_run.clear()
    with _own_or_prefects_server():
        try:
            yield
        finally:
            if _latest_flow_run and not _is_interrupted():
                _await_records()
