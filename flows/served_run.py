"""What a run does first in the process that `serve` starts for it."""

import contextlib
import multiprocessing
import os
import threading
from multiprocessing.process import BaseProcess
from typing import Any

from prefect import Flow
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.client.schemas.objects import FlowRun, State

from beatpath.flows.catch_up import crash_run, drop_runs_covered_by

_REPORT_SECONDS = 3


def _die_with(parent: BaseProcess, client: SyncPrefectClient, run: FlowRun) -> None:
    """Wait for the parent's end, which even SIGKILL makes known, then report the crash and exit."""
    parent.join()
    threading.Timer(_REPORT_SECONDS, os._exit, [1]).start()
    with contextlib.suppress(Exception), client:  # if the server died too, the next `serve` reports it
        crash_run(client, run.id)
    os._exit(1)


def begin_served_run(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """Tie this process to `serve`, and drop the late runs that this one replaces. An `on_running` hook."""
    if parent := multiprocessing.parent_process():
        threading.Thread(target=_die_with, args=(parent, get_client(sync_client=True), flow_run), daemon=True).start()
    with get_client(sync_client=True) as client:
        drop_runs_covered_by(client, client.read_flow_run(flow_run.id))  # the argument has no start time yet
