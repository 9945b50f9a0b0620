"""The PrefLib folder through a bucket, and on a Dask cluster. All servers run on this machine."""

import contextlib
import itertools
import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator

from benchmarks.commands import WAREHOUSE, run, stored_column
from benchmarks.measure import PREFLIB, WORK, Row, Sample, agree, duration, megabytes, python, side_by_side
from tests import servers

_WINNERS = "select entrant from winners order by contest_id, entrant"
_LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def bucket() -> Iterator[Row]:
    with servers.s3() as server:
        keys = {"AWS_ACCESS_KEY_ID": "made-up", "AWS_SECRET_ACCESS_KEY": "made-up-too", "AWS_REGION": "us-east-1"}
        os.environ.update(keys, AWS_ENDPOINT_URL=server.endpoint, AWS_ENDPOINT_URL_S3=server.endpoint)
        store, numbers = server.new_bucket(), itertools.count()
        for path in filter(os.path.isfile, PREFLIB.rglob("*")):
            store.put(f"preflib/{path.relative_to(PREFLIB)}", path.read_bytes())

        def run_into(name: object) -> Sample:
            places = f"{store.url}/preflib/", "--warehouse", f"{store.url}/{name}"
            return python("-m", "beatpath", "run", *places, "--direct")

        found = side_by_side(lambda: run_into(next(numbers)), lambda: run(PREFLIB, "--direct"), 2, warm_ours=False)
        agree("a bucket", stored_column(_WINNERS, f"{store.url}/0"), stored_column(_WINNERS, WAREHOUSE))
        yield found.times("PrefLib, from a bucket into a bucket", "folders")

        store.requests.clear()
        again, methods = run_into(0), Counter(method for method, _ in store.requests)
        requests = ", ".join(f"{number} {method}" for method, number in sorted(methods.items()))
        first = f"the first run: {duration(found.ours)}"
        yield Row(
            "The same again, with nothing changed", duration(again.seconds), first, requests, megabytes(again.memory)
        )


@contextlib.contextmanager
def _dask(*arguments: str) -> Iterator[None]:
    command = [sys.executable, "-m", "dask", *arguments, *_LOCAL]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, env=os.environ | {"POLARS_MAX_THREADS": "1"}) as process:
        try:
            yield
        finally:
            process.terminate()


@contextlib.contextmanager
def _cluster(n_workers: int) -> Iterator[str]:
    """Yield the address of a scheduler whose workers have one thread each."""
    port = servers.free_port()
    address = f"tcp://127.0.0.1:{port}"
    with _dask("scheduler", "--port", str(port)), contextlib.ExitStack() as workers:
        for _ in range(n_workers):
            workers.enter_context(_dask("worker", address, "--nthreads", "1", "--no-nanny"))
        time.sleep(10)  # for all of them to join
        yield address


def flows() -> Iterator[Row]:
    os.environ["PREFECT_HOME"] = str(WORK / "prefect")
    from beatpath.flows.local_server.launcher import local_server

    direct = run(PREFLIB, "--direct")
    wanted = stored_column(_WINNERS)
    with local_server(embedded=False) as prefect, _cluster(2) as two, _cluster(1) as one:
        flow = side_by_side(lambda: run(PREFLIB, PREFECT_API_URL=f"{prefect}/api"), lambda: direct, 1)
        agree("the flow", stored_column(_WINNERS), wanted)
        yield flow.row(
            "PrefLib, the flow on a running Prefect server", "`--direct`", f"+ {flow.ours - flow.baseline:.1f} s"
        )

        def run_on(address: str) -> Sample:
            sample = run(PREFLIB, "--dask", address, PREFECT_API_URL=f"{prefect}/api")
            agree("a cluster", stored_column(_WINNERS), wanted)
            return sample

        found = side_by_side(lambda: run_on(two), lambda: run_on(one), 1)
    yield found.times("PrefLib, the flow on two Dask workers", "one worker")._replace(memory="")
