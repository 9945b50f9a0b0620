"""The recipes of docs/data-platforms.md, and databases and frames within flows."""

import io
import os
import re
import shlex
import subprocess
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
from prefect import flow
from prefect.blocks.system import Secret
from prefect.settings import PREFECT_API_URL, temporary_settings

import beatpath
from servers import PASSWORD, postgres_programs
from support import LOSS, ROOT, WIN, eventually, winners, write

PAGE = (ROOT / "docs/data-platforms.md").read_text()
CONFIGS, COMMANDS = (re.findall(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL) for kind in ("toml", "shell"))
GAMES = """
create table games (played_on date, home text, away text, home_goals int, away_goals int);
insert into games values ('2026-03-14', 'Oak', 'Elm', 2, 1);
"""


@pytest.fixture
def on_server(configured):
    with temporary_settings({PREFECT_API_URL: configured["PREFECT_API_URL"]}):
        yield


def records(api):
    """Return all that Prefect has kept of runs."""
    kinds = ("flow_runs", "task_runs", "logs", "artifacts", "deployments")
    return " ".join(api.post(f"/{kind}/filter", json={}).text for kind in kinds)


@pytest.mark.slow
def test_from_postgres_to_postgres_on_a_schedule(postgres, start, configured, prefect_api):
    postgres.sql(GAMES)
    write("beatpath.toml", CONFIGS[0].replace('"1h"', '"5"'))
    environment = {"CLUB_DATABASE": postgres.address(), "PATH": f"{postgres_programs()}:{os.environ['PATH']}"}

    def table():
        shown = subprocess.run(COMMANDS[1], shell=True, env=environment, capture_output=True, text=True).stdout
        return re.findall(r"(\w+) +\| +(\d) \| +(\d)", shown)

    start(*shlex.split(COMMANDS[0].splitlines()[-1])[1:], **environment, **configured)
    assert eventually(table) == [("Oak", "1", "3"), ("Elm", "2", "0")]
    postgres.sql("insert into games values ('2026-03-21', 'Elm', 'Oak', 5, 0)")
    assert eventually(lambda: table() == [("Elm", "1", "3"), ("Oak", "2", "3")])
    assert "s3same" not in records(prefect_api)


def test_a_container_that_keeps_nothing(bucket, cli):
    write("beatpath.toml", CONFIGS[1].replace("s3://club", bucket.url))

    def run():
        status = cli(*shlex.split(COMMANDS[2])[1:])[0]
        assert list(Path().iterdir()) == [Path("beatpath.toml")]
        exported = pl.read_parquet(io.BytesIO(bucket.objects()["results/winners/part-0.parquet"]))
        return status, sorted(exported["entrant"])

    bucket.put("scores/season=2025/a.csv", WIN)
    assert run() == (0, ["A"])
    bucket.put("scores/season=2026/a.csv", LOSS)
    assert run() == (0, ["A", "B"])
    bucket.put("scores/season=2026/a.csv", "")
    assert run() == (1, ["A", "B"])
    bucket.delete("scores/season=2026/a.csv")
    run()
    assert b"warning of lost or changed data" in bucket.objects()["site/index.html"].replace(b"warnings", b"warning")


@pytest.mark.slow
def test_a_secret_block_and_a_failed_export_in_the_flow(postgres, on_server, prefect_api):
    postgres.sql(GAMES)
    Secret(value=PASSWORD).save("club-password", overwrite=True)
    config = CONFIGS[0].replace("${CLUB_DATABASE}", postgres.address("{{ prefect.blocks.secret.club-password }}"))
    write("beatpath.toml", config)
    assert beatpath.flows.rank_contests().n_contests == 1
    assert postgres.sql("select entrant from beatpath_winners") == ["Oak"]
    write("beatpath.toml", config.replace("export = [", f'export = ["{postgres.address("s3same-wrong")}", '))
    with pytest.raises(beatpath.WarehouseError, match="password authentication failed") as failure:
        beatpath.flows.rank_contests()
    assert failure.value.summary.n_unchanged == 1
    assert "s3same" not in eventually(lambda: "authentication failed" in (found := records(prefect_api)) and found)


@pytest.mark.slow
def test_a_frame_and_the_export_task_in_a_flow_of_ones_own(on_server, prefect_api):
    @flow
    def weekly():
        frame = pd.DataFrame({"home": ["Oak"], "away": ["Elm"], "score": ["1-0"], "referee": ["Unrecorded"]})
        summary = beatpath.flows.rank_contests(frame, combine="League")
        beatpath.flows.export("out.duckdb", summary.warehouse, tables=["winners"])

    weekly()
    assert (winners(), Path("out.duckdb").exists()) == ({"League": "Oak"}, True)
    assert "Unrecorded" not in records(prefect_api)
