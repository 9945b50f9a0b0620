"""`run` and `serve` as users start them: servers, signals and a schedule."""

import contextlib
import re
import signal
import socket
import sqlite3
import sys

import httpx
import psutil
import pytest

import beatpath
from support import GAMES, ROOT, SAMPLES, eventually, query, write


def servers_of(process):
    with contextlib.suppress(psutil.Error):
        return [
            child
            for child in psutil.Process(process.pid).children()
            if "beatpath.flows.local_server.process" in child.cmdline()
        ]
    return []


def has_ended(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.slow
def test_run_on_the_embedded_server_records_its_tasks_and_leaves_nothing(start, tmp_path):
    run = start("run", SAMPLES, write("bad.csv", "?"), PREFECT_HOME=str(tmp_path / "home"))
    (server,) = eventually(lambda: servers_of(run))
    assert run.wait(300) == 1
    assert has_ended(server)
    assert "--direct" in run.output()
    assert "Ranked 14 contests from 6 sources; 1 source refused" in run.output()
    assert "Traceback" not in run.output()
    with contextlib.closing(sqlite3.connect(tmp_path / "home/prefect.db")) as records:
        assert records.execute("select state_type, count(*) from task_run group by 1").fetchall() == [("COMPLETED", 6)]


@pytest.mark.slow
def test_two_first_runs_share_a_fresh_prefect_home(start, tmp_path):
    runs = [start("run", SAMPLES, "--warehouse", name, PREFECT_HOME=str(tmp_path / "home")) for name in "ab"]
    assert [run.wait(300) for run in runs] == [0, 0], [run.output() for run in runs]


@pytest.mark.slow
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("moment", ["starting", "running", "serving"])
def test_a_signal_leaves_no_server_and_no_lock(start, stop, moment):
    with socket.create_server(("127.0.0.1", 0)) as silent:  # a download that never ends keeps the flow running
        silent.settimeout(200)
        source = f"http://127.0.0.1:{silent.getsockname()[1]}/a.csv"
        process = start(
            *(["serve", SAMPLES, "--cron", "0 6 1 1 *", "--port", 0] if moment == "serving" else ["run", source])
        )
        (server,) = eventually(lambda: servers_of(process))
        held = silent.accept() if moment == "running" else None
        eventually(lambda: moment != "serving" or "Serving" in process.output())
        process.send_signal(stop)
        process.wait(60)
        del held
    assert has_ended(server) if stop != signal.SIGKILL else eventually(lambda: has_ended(server), 30)
    assert "Traceback" not in process.output()
    assert beatpath.run(SAMPLES / "paper").n_contests == 2


@pytest.mark.slow
def test_a_configured_server_that_is_down(start):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        run = start("run", SAMPLES, PREFECT_API_URL=f"http://127.0.0.1:{closed.getsockname()[1]}/api")
        assert run.wait(120) == 1
    assert "does not answer" in run.output()
    assert "Traceback" not in run.output()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "give one schedule"),
        (["--cron", "61 * * * *"], "not a cron line"),
        (["--interval", "soon"], "not an interval"),
        (["--cron", "0 6 * * 1", "--timezone", "Mars/Olympus"], "not a time zone"),
    ],
)
def test_a_wrong_schedule(cli, flags, message):
    status, _, errors = cli("serve", SAMPLES, *flags)
    assert (status, message in errors) == (2, True)


@pytest.mark.slow
def test_a_scheduled_run_picks_up_a_changed_score(start, tmp_path):
    def winners():
        with contextlib.suppress(beatpath.WarehouseError):
            return query("select entrant, cap from winners join contests using (contest_id)")

    write("league.csv", GAMES + "A,B,1,0\n")
    write("beatpath.toml", '[schedule]\ninterval = "4s"\n[[sources]]\npath = "league.csv"\n')
    serve = start(
        "serve", "--port", 0, "--cap", 2, PREFECT_HOME=str(tmp_path / "home"), PREFECT_RUNNER_POLL_FREQUENCY="1"
    )
    address = eventually(lambda: re.search(r"UI: (http://127\.0\.0\.1:\d+)", serve.output()), 300)[1]
    (server,) = servers_of(serve)
    with httpx.Client(base_url=address, trust_env=False, follow_redirects=True) as client:
        assert "<html" in client.get("/").text.lower()
        eventually(lambda: winners() == [("A", 2)], 300)
        write("league.csv", GAMES + "A,B,1,3\n")
        eventually(lambda: winners() == [("B", 2)], 300)
        eventually(lambda: "new leader" in client.post("/api/artifacts/filter", json={}).text)
        write("league.csv", GAMES + "A,B,l,3\n")
        failed = {"flow_runs": {"state": {"type": {"any_": ["FAILED"]}}}}
        runs = eventually(lambda: client.post("/api/flow_runs/filter", json=failed).json(), 300)
        assert "league.csv, line 2" in runs[0]["state"]["message"]
    serve.send_signal(signal.SIGINT)
    assert (serve.wait(120), has_ended(server), winners()) == (0, True, [("B", 2)])
    assert "Waiting for it to finish" not in serve.output()  # runs were due more often than they could end
    assert query("select count(*) from runs a, runs b where a.run_id < b.run_id and a.finished_at > b.started_at") == [
        (0,)
    ]


@pytest.mark.slow
def test_the_example_deployment_runs_on_a_work_pool(start, prefect_api):
    prefect = {"command": [sys.executable, "-m", "prefect"], "PREFECT_API_URL": str(prefect_api.base_url).rstrip("/")}
    example = (ROOT / "sample_data/prefect.yaml").read_text()
    write(
        "prefect.yaml",
        example.replace("/srv/league", str(write("beatpath.toml", f'sources = ["{SAMPLES}/paper"]').absolute().parent)),
    )
    for call in (
        "work-pool create beatpath --type process --overwrite",
        "--no-prompt deploy --all",
        "deployment run rank-contests/weekly",
        "worker start --pool beatpath --run-once",
    ):
        step = start(*call.split(), **prefect)
        assert step.wait(300) == 0, step.output()
    assert query("select count(*) from contests") == [(2,)]


# Prefect as a later release might have it: `create_app` no longer takes the launcher's arguments.
CHANGED_PREFECT = """
import sys
if "beatpath.flows.local_server.process" in sys.orig_argv:
    import prefect.server.api.server
    prefect.server.api.server.create_app = lambda: None
"""


@pytest.mark.slow
def test_without_its_internals_prefect_starts_the_server_itself(start, tmp_path):
    write("site/sitecustomize.py", CHANGED_PREFECT)
    environment = {"PREFECT_HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path / "site")}
    run = start("run", SAMPLES / "paper", **environment)
    assert run.wait(300) == 0, run.output()
    assert "will start the server itself" in run.output()
    assert query("select count(*) from contests") == [(2,)]
    serve = start("serve", SAMPLES / "paper", "--interval", "1h", "--port", 0, **environment)
    assert (serve.wait(300), "prefect server start" in serve.output()) == (1, True)
