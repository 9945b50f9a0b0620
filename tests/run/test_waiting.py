"""A database or a store that keeps us waiting is given up after the limit, or on a signal."""

import contextlib
import signal
import socket
import subprocess

import pytest

import beatpath
from support import BEATPATH, WIN, counts, eventually, winners, write

WAITING = "select count(*) from pg_stat_activity where wait_event_type = 'Lock' and datname = current_database()"


@contextlib.contextmanager
def locked(database, table):
    with subprocess.Popen(database.psql(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        print(f"begin; lock {table}; select 1;", file=holder.stdin, flush=True)
        holder.stdout.readline()
        yield


@pytest.fixture
def league(postgres):
    postgres.sql("create table games as select 'A' home, 'B' away, 1 home_score, 0 away_score")
    write("beatpath.toml", f'[[sources]]\ndatabase = "{postgres.address()}"\nquery = "table games"\ncombine = "L"\n')
    beatpath.run()
    return postgres


def test_a_blocked_query_is_cancelled_and_its_results_are_kept(league, monkeypatch, caplog):
    monkeypatch.setenv("BEATPATH_TIMEOUT", "1s")
    with locked(league, "games"):
        summary = beatpath.run()
        eventually(lambda: league.sql(WAITING) == ["0"])
    assert (counts(summary), winners()) == ((0, 0, 1, 0), {"L": "A"})
    assert "after 1s. BEATPATH_TIMEOUT sets that limit" in summary.problems[0].message
    assert "Waiting for rows from postgresql://" in caplog.text


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_blocked_query_answers_a_signal(league, stop):
    with locked(league, "games"), subprocess.Popen([*BEATPATH, "run", "--direct"]) as run:
        eventually(lambda: league.sql(WAITING) == ["1"])
        run.send_signal(stop)
        assert run.wait(30) != 0
        eventually(lambda: league.sql(WAITING) == ["0"])


def test_a_blocked_export_changes_nothing(league, monkeypatch):
    beatpath.export(league.address(), tables="winners")
    league.sql("update games set away_score = 2")
    beatpath.run()
    monkeypatch.setenv("BEATPATH_TIMEOUT", "1s")
    with locked(league, "beatpath_winners"), pytest.raises(beatpath.WarehouseError, match="gave up waiting"):
        beatpath.export(league.address(), tables="winners")
    assert league.sql("select entrant from beatpath_winners") == ["A"]


@pytest.mark.slow
def test_a_store_that_never_answers(monkeypatch):
    monkeypatch.setenv("BEATPATH_TIMEOUT", "0.5")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("AWS_ENDPOINT_URL", f"http://127.0.0.1:{silent.getsockname()[1]}")
        assert "gave up waiting for s3://club/" in beatpath.run("s3://club/scores/").problems[0].message
        with pytest.raises(beatpath.WarehouseError, match="gave up waiting for s3://club/"):
            beatpath.run(write("a.csv", WIN), "s3://club/warehouse")
