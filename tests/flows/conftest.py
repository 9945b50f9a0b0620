import os
import subprocess
import time

import httpx
import pytest

from support import BEATPATH


class PatientClient(httpx.Client):
    """Asks again on 503, as Prefect's own client does. It means that the server's database is busy."""

    def send(self, request, **settings):
        for _ in range(100):
            if (response := super().send(request, **settings)).status_code != 503:
                break
            time.sleep(0.2)
        return response


@pytest.fixture(scope="session")
def prefect_api(prefect_home):
    """A client of a real Prefect server on loopback."""
    from beatpath.flows.local_server.launcher import local_server

    with local_server(embedded=False) as address, PatientClient(base_url=f"{address}/api", trust_env=False) as client:
        yield client


@pytest.fixture
def start(tmp_path):
    """Start a process that writes to a log, and end it after the test if it is still there."""
    started = []

    def launch(*arguments, command=BEATPATH, **environment):
        log = tmp_path / f".{len(started)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*command, *map(str, arguments)], stdout=output, stderr=output, env=os.environ | environment
            )
        process.output = log.read_text
        started.append(process)
        return process

    yield launch
    for process in reversed(started):
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


@pytest.fixture
def configured(prefect_api):
    """The environment of a process that uses the shared server."""
    return {"PREFECT_API_URL": str(prefect_api.base_url).rstrip("/")}
