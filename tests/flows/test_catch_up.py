"""What `serve` does about runs that it missed, and about the run that it was in when it died."""

import contextlib
import datetime
import re
import signal
import socket
import time
from zoneinfo import ZoneInfo

import filelock
import httpx
import psutil
import pytest

from support import GAMES, eventually, query, write

pytestmark = pytest.mark.slow

YEARLY = {"cron": "0 6 1 1 *"}


def now():
    return datetime.datetime.now(datetime.UTC)


class Deployment:
    """A deployment as the server's API shows it."""

    def __init__(self, api, name):
        self.api = api
        self.path = f"/deployments/name/rank-contests/{name}"

    def send(self, method, path, body=None):
        """Ask again on 503, as Prefect's own client does. It means that the server's database is busy."""
        while (response := self.api.request(method, path, json=body)).status_code == 503:
            time.sleep(0.2)
        return response.raise_for_status()

    def read(self):
        return self.send("GET", self.path).json()

    def post(self, action, **body):
        return self.send("POST", f"/deployments/{self.read()['id']}/{action}", body)

    def pause(self):
        """Do what Prefect's runner does when it stops in good order."""
        self.send("PATCH", f"/deployments/{self.read()['id']}", {"paused": True})

    def due_runs(self):
        criteria = {"deployment_id": {"any_": [self.read()["id"]]}, "expected_start_time": {"before_": str(now())}}
        body = {"flow_runs": criteria, "sort": "EXPECTED_START_TIME_ASC"}
        return self.send("POST", "/flow_runs/filter", body).json()

    def states(self):
        return [run["state_type"] for run in self.due_runs()]

    def catch_ups(self):
        return [run for run in self.due_runs() if run["tags"] == ["catch-up"]]

    def end(self, run, state):
        body = {"state": {"type": state}, "force": True}
        self.send("POST", f"/flow_runs/{run['id']}/set_state", body)


@pytest.fixture
def deploy(prefect_api, tmp_path):
    """Do what `serve` does when it starts. Nothing takes the runs, as if it had been killed at once."""
    from prefect.runner import Runner

    from beatpath.flows import serve
    from beatpath.flows.schedules import make_schedule

    deployment = Deployment(prefect_api, tmp_path.name)

    def start_serving(**settings):
        serve.deploy(Runner(name=tmp_path.name), {}, tmp_path, make_schedule(settings))
        return deployment

    yield start_serving
    deployment.pause()


@pytest.mark.parametrize("stop", ["clean", "killed"])
def test_many_missed_runs_become_one_also_after_a_change_of_schedule(deploy, stop):
    deployment = deploy(interval="1s")
    assert deployment.catch_ups() == []
    if stop == "clean":
        deployment.pause()
        time.sleep(2)
    else:
        eventually(lambda: len(deployment.due_runs()) > 2)
    for _ in range(2):  # the second start finds the first one's run still waiting
        deploy(**YEARLY)
        assert [run["tags"] for run in deployment.due_runs()] == [["catch-up"]]
    deployment.end(deployment.catch_ups()[0], "COMPLETED")
    assert deploy(**YEARLY).states() == ["COMPLETED"]


@pytest.mark.parametrize(("timezone", "expected"), [("Asia/Kathmandu", 1), ("Europe/Berlin", 0)])
def test_a_cron_line_is_missed_in_its_own_time_zone(deploy, timezone, expected):
    deploy(**YEARLY)
    due = now().astimezone(ZoneInfo("Asia/Kathmandu")) + datetime.timedelta(seconds=5)
    schedule = {"cron": f"{due.minute} {due.hour} * * * {due.second}", "timezone": timezone}
    deploy(**schedule).pause()
    eventually(lambda: now() > due)
    assert len(deploy(**schedule).due_runs()) == expected


@pytest.mark.parametrize(
    ("state", "expected"), [("COMPLETED", 0), ("FAILED", 0), ("CANCELLED", 0), ("CRASHED", 1), ("PENDING", 1)]
)
def test_only_a_run_that_was_cut_short_is_repeated(deploy, state, expected):
    deployment = deploy(**YEARLY)
    deployment.end(deployment.post("create_flow_run").json(), state)
    assert len(deploy(**YEARLY).catch_ups()) == expected
    assert "PENDING" not in deployment.states()


def test_a_restart_neither_puts_off_an_interval_nor_drops_a_users_run(deploy):
    deployment = deploy(interval="1w")
    assert deployment.due_runs() == []
    schedule = deployment.read()["schedules"][0]["schedule"]
    by_hand = deployment.post("create_flow_run").json()
    assert deploy(interval="7d").read()["schedules"][0]["schedule"] == schedule
    assert [run["id"] for run in deployment.due_runs()] == [by_hand["id"]]


def test_the_first_run_does_not_wait_for_the_scheduler(deploy):
    deployment = deploy(interval="1s")
    time.sleep(1)
    assert deployment.due_runs()


def is_locked():
    with contextlib.suppress(filelock.Timeout), filelock.FileLock("warehouse/.lock", timeout=0):
        return False
    return True


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.fixture
def silent():
    """A socket that the config file names as its source. A run stays in its download while the connection is held."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(200)
        write("beatpath.toml", f'[[sources]]\nurl = "http://127.0.0.1:{listener.getsockname()[1]}/a.csv"\n')
        yield listener


def use_a_file_instead():
    write("a.csv", GAMES + "A,B,1,0\n")
    write("beatpath.toml", 'sources = ["a.csv"]')


@pytest.fixture
def serve(start):
    """Start `serve` and wait for it. Returns the process and its deployment."""
    with contextlib.ExitStack() as stack:

        def launch(*flags, **environment):
            process = start("serve", "--port", 0, *flags, PREFECT_RUNNER_POLL_FREQUENCY="1", **environment)
            eventually(lambda: "Stop with" in process.output() or process.poll() is not None, 300)
            found = re.search(r"Serving rank-contests/(\S+) .* UI: (\S+)", process.output())
            assert found, process.output()
            api = stack.enter_context(httpx.Client(base_url=f"{found[2]}/api", trust_env=False, timeout=60))
            return process, Deployment(api, found[1])

        yield launch


def kill_in_mid_run(process, silent):
    with silent.accept()[0]:
        assert is_locked()
        children = psutil.Process(process.pid).children()
        process.kill()
        eventually(lambda: not any(map(is_alive, children)), 25)  # a download gives up after 30 seconds
    assert not is_locked()


def test_on_its_own_server_a_killed_run_is_crashed_and_repeated_at_the_next_start(serve, silent, tmp_path):
    call = ["--cron", YEARLY["cron"]]
    process, deployment = serve(*call, PREFECT_HOME=str(tmp_path / "home"))
    assert deployment.states() == []
    deployment.post("create_flow_run")
    kill_in_mid_run(process, silent)
    use_a_file_instead()
    process, deployment = serve(*call, PREFECT_HOME=str(tmp_path / "home"))
    assert (deployment.states()[0], len(deployment.due_runs())) == ("CRASHED", 2)
    eventually(lambda: deployment.states() == ["CRASHED", "COMPLETED"])
    assert query("select entrant from winners") == [("A",)]


def test_on_a_configured_server_a_killed_or_stopped_run_is_repeated(serve, start, silent, configured):
    call = ["--cron", YEARLY["cron"]]
    process, deployment = serve(*call, **configured)
    deployment.post("create_flow_run")
    second = start("serve", *call, **configured)
    assert (second.wait(120), "another `beatpath serve`" in second.output()) == (1, True)
    kill_in_mid_run(process, silent)
    assert deployment.states() == ["CRASHED"]

    process, deployment = serve(*call, **configured)
    with silent.accept()[0]:
        process.send_signal(signal.SIGTERM)
        assert process.wait(120) == 0
    assert deployment.states() == ["CRASHED", "CANCELLED"]

    use_a_file_instead()
    serve(*call, **configured)
    eventually(lambda: deployment.states() == ["CRASHED", "CANCELLED", "COMPLETED"])


def test_runs_that_fell_due_during_a_long_run_become_one(serve, silent, configured):
    _, deployment = serve("--cron", YEARLY["cron"], **configured)
    deployment.post("create_flow_run")
    with silent.accept()[0] as download:
        deployment.post("schedule", start_time="2020-01-01T00:00:00Z", end_time="2025-12-31T00:00:00Z", min_runs=6)
        assert deployment.states().count("SCHEDULED") == 6
        use_a_file_instead()
        download.recv(65536)
        download.sendall(f"HTTP/1.0 200 OK\r\n\r\n{GAMES}A,B,1,0\n".encode())
    eventually(lambda: set(deployment.states()) == {"COMPLETED"})
    assert len(deployment.states()) == 2
