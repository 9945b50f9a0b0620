"""Arguments beyond the 512 KiB that a Prefect server stores."""

import pytest

import beatpath
from support import GAMES, query, write


@pytest.fixture
def paths():
    """Few enough to be counted quickly, and long enough to pass the limit."""
    folder = "/".join(["f" * 200] * 4)
    return [write(f"{folder}/{number}.csv", GAMES + "A,B,1,0\n") for number in range(700)]


@pytest.mark.slow
def test_a_run_gets_them_whole_and_its_record_is_abridged(prefect_api, paths):
    aliases = {f"{number:0100}": "C" for number in range(6000)} | {"A": "Z"}
    assert beatpath.flows.rank_contests(paths[:1], aliases=aliases, cap=3).n_contests == 1
    assert query("select entrant from winners") == [("Z",)]
    (run,) = prefect_api.post("/flow_runs/filter", json={"sort": "START_TIME_DESC", "limit": 1}).json()
    assert run["parameters"]["aliases"].startswith("<abridged from 6,001 items>")
    assert (run["parameters"]["sources"], run["parameters"]["cap"]) == ([str(paths[0])], 3)


@pytest.mark.slow
def test_run_takes_any_number_of_paths(start, configured, paths):
    run = start("run", *paths, **configured)
    assert run.wait(300) == 0, run.output()
    assert query("select count(*) from contests") == [(700,)]


@pytest.mark.slow
@pytest.mark.parametrize("local_limit", [{}, {"PREFECT_SERVER_API_MAX_PARAMETER_SIZE": "0"}])
def test_serve_refuses_them_with_advice(start, configured, paths, local_limit):
    serve = start("serve", *paths, "--interval", "1h", **configured, **local_limit)
    assert serve.wait(120) == 2, serve.output()
    (line,) = serve.output().splitlines()
    assert "a folder or a quoted glob" in line
