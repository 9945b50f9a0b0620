"""Runs on a real Dask cluster, whose workers may die or lack the driver's disk."""

import contextlib
import re
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import beatpath
from ingest import vendor_writers as vendors
from support import GAMES, SAMPLES, WIN, contents, eventually, query, write

pytestmark = pytest.mark.slow

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# The first worker to write a part after the file `kill one` appears is killed in the middle of that.
FATAL = """
import os, pathlib, signal
from beatpath.pipeline.warehouse.parts import PartWriter
def fatal(*arguments, write=PartWriter.write):
    write(*arguments)
    try:
        pathlib.Path("kill one").unlink()
    except FileNotFoundError:
        return
    os.kill(os.getpid(), signal.SIGKILL)
PartWriter.write = fatal
"""


class Cluster:
    def __init__(self, start, configured):
        self._start, self._configured = start, configured
        self.scheduler = start("scheduler", *LOCAL, "--port", 0, command=DASK)
        self.address = eventually(lambda: re.search(r"Scheduler at: +(\S+)", self.scheduler.output()))[1]

    def add_workers(self, count, command=DASK):
        flags = [*LOCAL, "--nthreads", 1, "--no-nanny", "--preload", write("fatal.py", FATAL)]
        workers = [
            self._start("worker", self.address, *flags, command=command, POLARS_MAX_THREADS="1") for _ in range(count)
        ]
        eventually(lambda: all("Registered to" in worker.output() for worker in workers))
        return workers

    def run(self, *arguments, **environment):
        """Return the status and the output of a run."""
        run = self._start("run", *arguments, "--dask", self.address, **self._configured, **environment)
        return run.wait(400), run.output()


@pytest.fixture
def cluster(start, configured):
    return Cluster(start, configured)


def test_two_workers_give_the_local_tables_also_when_one_is_killed(cluster, place):
    for number in range(6):  # each is large enough to be a batch of its own
        write(f"in/{number}.csv", f"note,{GAMES}" + f"{'x' * 2**20},A,B,{number},2\n" * 4)
    write("in/board.blt", '3 2\n6 1 2 3 0\n4 3 2 1 0\n0\n"A"\n"B"\n"C"\n"Board"\n')
    beatpath.run(["in", SAMPLES], "local", victory_margin=True)
    assert query("select entrant from seats where seat is not null", "local") == [("A",), ("B",)]
    workers = cluster.add_workers(2)
    write("kill one", "")
    status, output = cluster.run("in", SAMPLES, "--warehouse", place, "--victory-margin")
    assert status == 0, output
    assert sum(worker.poll() is None for worker in workers) == 1
    assert contents(place) == contents("local")
    if place == "warehouse":
        assert len(list(Path("warehouse/parts").iterdir())) == len(query("from store.parts"))


def test_a_run_fails_once_all_workers_have_been_gone_for_the_limit(cluster):
    cluster.add_workers(1)
    write("kill one", "")
    status, output = cluster.run(write("a.csv", WIN), BEATPATH_TIMEOUT="8s")
    assert (status, "Traceback" in output, Path("kill one").exists()) == (1, False, False), output
    assert f"Waiting for a worker of the Dask cluster at {cluster.address}, for up to 8s" in output
    assert "gave up waiting for a worker" in output


def test_a_worker_without_the_drivers_disk(cluster, bucket, prefect_api):
    Path("driver").mkdir()
    hiding = ["unshare", "--mount", "sh", "-c", 'mount -t tmpfs none driver && exec "$@"', "sh"]
    if subprocess.run(["sh", "-c", '"$@" true', "sh", *hiding], capture_output=True).returncode:
        pytest.skip("this user may not make a mount namespace")
    cluster.add_workers(1, [*hiding, *DASK])
    bucket.put("in/a.csv", WIN)
    write("driver/games.csv", WIN)
    write("driver/county.zip", vendors.zipped(vendors.dominion(["Oak", "Elm"], [[(1, "Oak")]])))
    write("driver/polls.zip", vendors.zipped({"a.csv": "ranking\nA>B\n", "b.csv": "ranking\nB>A\n"}))
    entry = '{database = "live.db", query = "select * from games", combine = "Queried"}'
    paths = f'"games.csv", "county.zip", "polls.zip", "live.db", "{bucket.url}/in/"'
    config = write("driver/beatpath.toml", f"sources = [{paths}, {entry}]\n")
    private = {"TMPDIR": str(Path("driver").absolute()), "AWS_SECRET_ACCESS_KEY": "the-drivers-own"}

    with contextlib.closing(sqlite3.connect("driver/live.db")) as live:  # its rows are still in its log
        live.executescript("pragma journal_mode = wal; create table games as select 'A' home, 'B' away, '1-0' score")
        status, refusal = cluster.run("--config", config, **private)
        assert (status, "does not see" in refusal, "s3://" in refusal) == (1, True, True), refusal
        status, output = cluster.run("--config", config, "--warehouse", f"{bucket.url}/warehouse", **private)
        assert status == 0, output
        assert beatpath.run(config=config).n_contests == 7
    assert contents(f"{bucket.url}/warehouse") == contents("driver/warehouse")
    assert not [key for key in bucket.objects() if "staging" in key]
    records = [prefect_api.post(f"/{kind}/filter", json={}).text for kind in ("flow_runs", "task_runs", "logs")]
    assert "the-drivers-own" not in f"{output} {records} {bucket.objects()}"
