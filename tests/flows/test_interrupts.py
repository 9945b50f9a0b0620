"""Ctrl-C and SIGTERM while batches are being counted."""

import signal
import sys
from pathlib import Path

import pytest

from support import GAMES, eventually, write

# The command line, with each source in a batch of its own and a count that never ends.
BLOCKED = """
import pathlib, runpy, threading
from beatpath.pipeline.run import batches, stages
def ingest(sources):
    pathlib.Path("counting").touch()
    threading.Event().wait()
batches.BATCH_BYTES, stages.ingest = 1, ingest
runpy.run_module("beatpath", run_name="__main__")
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stop", "server"), [(signal.SIGINT, "configured"), (signal.SIGTERM, "configured"), (signal.SIGTERM, "embedded")]
)
def test_run_ends_while_tasks_are_blocked_and_queued(start, prefect_api, configured, stop, server):
    for number in range(8):
        write(f"in/{number}.csv", GAMES + "A,B,1,0\n")
    environment = configured if server == "configured" else {}  # both servers keep their records in one file
    run = start("run", "in", command=[sys.executable, "-c", BLOCKED], **environment)
    eventually(Path("counting").exists, 300)
    run.send_signal(stop)
    assert run.wait(60) == 128 + stop
    assert run.output().splitlines()[-1] == "stopped"
    assert "Traceback" not in run.output()
    (record,) = prefect_api.post("/flow_runs/filter", json={"sort": "START_TIME_DESC", "limit": 1}).json()
    assert (record["parameters"]["sources"], record["state_type"]) == ([str(Path("in").absolute())], "CRASHED")
