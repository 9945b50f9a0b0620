"""The flow, its tasks and the block, on a real server."""

import importlib.metadata
import json
import socket
import zipfile
from pathlib import Path

import pytest

import beatpath
from beatpath.flows.private_parameters import hand_over_privately
from beatpath.pipeline.core.options import SPECS
from support import GAMES, ROOT, SAMPLES, contents, eventually, query, write

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("prefect_api")]


def latest(api, kind, sort):
    return api.post(f"/{kind}/filter", json={"sort": sort, "limit": 1}).json()[0]


def artifact_rows(api):
    return {row["contest"]: row for row in json.loads(latest(api, "artifacts", "CREATED_DESC")["data"])}


def test_the_flow_publishes_what_a_direct_run_does_through_visible_tasks(prefect_api):
    summary = beatpath.flows.rank_contests(SAMPLES, "warehouse", strength="ratio")
    beatpath.run(SAMPLES, "direct", strength="ratio")
    assert (summary.n_contests, contents()) == (14, contents("direct"))
    of_this_run = {"flow_runs": {"id": {"any_": [latest(prefect_api, "flow_runs", "START_TIME_DESC")["id"]]}}}

    def finished():
        runs = prefect_api.post("/task_runs/filter", json=of_this_run).json()
        return {run["name"].split("-")[0].split()[0] for run in runs if run["state_type"] == "COMPLETED"}

    eventually(lambda: "publish" in finished())
    assert finished() == {"plan", "count", "ingest", "tally", "rank", "publish"}
    assert "Nashville" in {row["winners"] for row in artifact_rows(prefect_api).values()}


def test_the_artifact_says_what_changed_and_keeps_names_as_text(prefect_api):
    for name in "abcd":
        write(f"in/{name}.csv", GAMES + "A,B,1,0\n")
    beatpath.flows.rank_contests(Path("in").glob("*.csv"))
    write("in/b.csv", GAMES + "A,B,1,0\nA,B,2,0\n")
    write("in/c.csv", GAMES + "A,<b>[x](y),0,1\n")
    write("in/d.csv", "").rename("in/e.csv").write_text(GAMES + "A,B,1,0\n")
    beatpath.flows.rank_contests("in", prune=True)
    assert [(name, *row.values())[1:] for name, row in artifact_rows(prefect_api).items()] == [
        ("in/c.csv", r"\<b\>\[x\](y)", "new leader", "A", 1, 0),
        ("in/e.csv", "A", "new contest", "", 1, 1),
        ("in/d.csv", "", "removed", "A", 0, -1),
        ("in/b.csv", "A", "recounted", "", 2, 1),
        ("in/a.csv", "A", "", "", 1, 0),
    ]


def test_the_artifact_says_who_is_elected_also_in_an_earlier_releases_warehouse(prefect_api):
    zipfile.ZipFile(ROOT / "tests/fixtures/format-1.zip").extractall()
    poll = write("board.csv", "count,ranking\n6,A > B > C\n4,C > B > A\n")
    beatpath.flows.rank_contests(poll, seats=2, groups=write("who.csv", "A,X\nB,X\n"), group_limit=1)
    assert artifact_rows(prefect_api)["board.csv"]["winners"] == "A, C"


def test_a_refusal_publishes_the_rest_then_fails_and_stores_no_credentials(prefect_api, monkeypatch):
    monkeypatch.setattr("beatpath.pipeline.sources.downloading.FIRST_PAUSE", 0)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        url = f"http://ann:hunter2@127.0.0.1:{closed.getsockname()[1]}/a.csv?token=hunter3"
        with pytest.raises(beatpath.InputError, match="download failed") as caught:
            beatpath.flows.rank_contests.with_options(retries=0)([write("a.csv", GAMES + "A,B,1,0\n"), url])
    assert (caught.value.summary.n_processed, query("select entrant from winners")) == (1, [("A",)])
    run = latest(prefect_api, "flow_runs", "START_TIME_DESC")
    assert (run["state_type"], "1 source refused" in run["state"]["message"]) == ("FAILED", True)
    of_this_run = {"logs": {"flow_run_id": {"any_": [run["id"]]}}}
    logs = eventually(
        lambda: "download failed" in (text := prefect_api.post("/logs/filter", json=of_this_run).text) and text
    )
    assert "hunter" not in logs + json.dumps(run)


def test_a_wrong_option_names_the_right_one():
    with pytest.raises(beatpath.UsageError, match="Did you mean 'cap'"):
        beatpath.flows.rank_contests(SAMPLES, caps=3)


def test_the_tasks_and_the_block_in_a_users_own_flow(prefect_api):
    from prefect import flow

    from beatpath.flows import BeatpathWarehouse, count, open_run, plan, publish

    (entry,) = importlib.metadata.entry_points(group="prefect.collections", name="beatpath")
    assert entry.load().BeatpathWarehouse is BeatpathWarehouse
    assert prefect_api.get("/block_types/slug/beatpath-warehouse").is_success
    BeatpathWarehouse(path="stored", options={"score": "wins"}).save("league", overwrite=True)

    @flow
    def mine():
        block = BeatpathWarehouse.load("league")
        with open_run(SAMPLES / "leagues", "by hand", **block.options) as run:
            publish(run, count.map(plan(run)))
        block.rank([SAMPLES / "leagues"])
        return block.connect().sql("select distinct score from contests").fetchall()

    assert mine() == [("wins",)]
    assert contents("by hand") == contents("stored")
    with pytest.raises(ValueError, match="Did you mean 'score'"):
        BeatpathWarehouse(options={"scoer": "wins"})


def test_the_run_form_has_a_field_for_each_option(prefect_api):
    from prefect.types.entrypoint import EntrypointType

    deployment = beatpath.flows.rank_contests.to_deployment("form", entrypoint_type=EntrypointType.MODULE_PATH).apply()
    form = prefect_api.get(f"/deployments/{deployment}").json()["parameter_openapi_schema"]["properties"]
    assert all(spec.help in form[name]["description"] and form[name]["default"] is None for name, spec in SPECS.items())
    assert form["score"]["anyOf"][0]["enum"] == list(SPECS["score"].choices)

    def create(**parameters):
        return prefect_api.post(f"/deployments/{deployment}/create_flow_run", json={"parameters": parameters})

    assert [create(score=score).is_success for score in ("wins", "win")] == [True, False]


@pytest.mark.parametrize(
    "parameters", [{"score": "wins"}, {"options": {"score": "wins"}}, {"score": None, "options": {"score": "wins"}}]
)
def test_a_deployment_passes_options_as_fields_or_as_one_object(parameters):
    from prefect.flow_engine import run_flow

    run_flow(
        beatpath.flows.rank_contests, parameters={"sources": str(write("a.csv", GAMES + "A,B,1,0\n")), **parameters}
    )
    assert query("select score from contests") == [("wins",)]


def test_prefects_records_name_no_voter(prefect_api):
    write("form.csv", "Voter,rank1,rank2\nzq7a,Yew,Elm\nzq7a,Yew,Elm\nzq7b,Elm,Yew\n")
    summary = beatpath.flows.rank_contests("form.csv", example="Yew > Elm", where="voter <> 'zq7b'")
    assert (summary.n_contests, query("select n_ballots from contests")) == (1, [(2,)])
    run = latest(prefect_api, "flow_runs", "START_TIME_DESC")
    logs = {"logs": {"flow_run_id": {"any_": [run["id"]]}}}
    eventually(lambda: "voted more than once" in prefect_api.post("/logs/filter", json=logs).text)
    records = str(run) + prefect_api.post("/logs/filter", json=logs).text + str(artifact_rows(prefect_api))
    assert ("zq7" in records, "Yew > Elm" in records) == (False, False)


def test_a_schedule_hands_its_private_options_over_without_prefect(monkeypatch):
    monkeypatch.setenv("BEATPATH_SERVED_OPTIONS", "{}")
    write("form.csv", "Voter,rank1,rank2\nzq7a,Yew,Elm\nzq7b,Elm,Yew\n")
    with pytest.raises(beatpath.UsageError, match="where is masked"):
        beatpath.flows.rank_contests("form.csv", where="<masked>")
    stored = hand_over_privately({"sources": "form.csv", "where": "voter <> 'zq7b'"})
    beatpath.flows.rank_contests(**stored)
    assert ("zq7" in str(stored), query("select entrant from winners")) == (False, [("Yew",)])
