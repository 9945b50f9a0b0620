"""A Prefect server that has a password."""

import re

import httpx
import pytest

import beatpath
from beatpath.pipeline.core.errors import ServerError
from support import GAMES, eventually, query, write

pytestmark = pytest.mark.slow

RIGHT, WRONG = "ann:hunter2", "ann:hunter3"


def test_the_right_password_works_and_any_other_gets_one_line(start, tmp_path):
    from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings

    source = write("a.csv", GAMES + "A,B,1,0\n")
    own = {"PREFECT_HOME": str(tmp_path / "home"), "PREFECT_SERVER_API_AUTH_STRING": RIGHT}
    call = ["serve", source, "--cron", "0 6 1 1 *", "--port", 0]
    serve = start(
        *call, "--warehouse", "served", **own, PREFECT_API_AUTH_STRING=RIGHT, PREFECT_RUNNER_POLL_FREQUENCY="1"
    )
    url = eventually(lambda: re.search(r"UI: (\S+)\n", serve.output()), 300)[1] + "/api"
    with httpx.Client(base_url=url, auth=tuple(RIGHT.split(":")), trust_env=False, timeout=60) as api:
        (deployment,) = api.post("/deployments/filter", json={}).json()
        eventually(lambda: api.post(f"/deployments/{deployment['id']}/create_flow_run", json={}).is_success)
    eventually((tmp_path / "served/results.duckdb").exists)

    for password, cause in ((None, "needs a password"), (WRONG, "refused the password")):
        with (
            temporary_settings({PREFECT_API_URL: url, PREFECT_API_AUTH_STRING: password}),
            pytest.raises(ServerError, match=f"{cause}. Set PREFECT_API_AUTH_STRING"),
        ):
            beatpath.flows.rank_contests(source)
    with temporary_settings({PREFECT_API_URL: url, PREFECT_API_AUTH_STRING: RIGHT}):
        beatpath.flows.rank_contests(source)
    assert query("select entrant from winners") == [("A",)]

    for arguments in (call, ["run", source]):
        refused = start(*arguments, PREFECT_API_URL=url, PREFECT_API_AUTH_STRING=WRONG)
        assert refused.wait(120) == 1
        (line,) = refused.output().splitlines()
        assert ("refused the password" in line, "hunter" in line) == (True, False)

    serve.terminate()
    serve.wait(120)
    run = start("run", source, **own)
    assert run.wait(300) == 1
    _starting, line = run.output().splitlines()
    assert ("needs a password" in line, "hunter" in line) == (True, False)
