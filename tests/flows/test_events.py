"""A change of leader can start a Prefect automation."""

import pytest

from support import LOSS, WIN, eventually, write


@pytest.mark.slow
def test_an_automation_fires_when_the_leader_changes_and_only_then(start, prefect_api, configured):
    def post(path, **body):
        return prefect_api.post(path, json=body).raise_for_status().json()

    flow = post("/flows/", name="announce")
    deployment = post("/deployments/", name="members", flow_id=flow["id"], enforce_parameter_schema=False)
    trigger = {"type": "event", "posture": "Reactive", "threshold": 1, "expect": ["beatpath.leader.changed"]}
    trigger["match"] = {"prefect.resource.id": "beatpath.contest.announced.csv"}
    message = "{{ event.payload.leaders[0] }} after {{ event.payload.previous_leaders[0] }}. {{ event.payload.text }}"
    action = {"type": "run-deployment", "deployment_id": deployment["id"], "parameters": {"message": message}}
    post("/automations/", name="new leader", trigger=trigger, actions=[action])

    for log in (WIN, WIN + "A,B,2,0\n", LOSS + "A,B,2,3\n"):
        run = start("run", write("announced.csv", log), **configured)
        assert run.wait(300) == 0, run.output()
    started = eventually(lambda: post("/flow_runs/filter", deployments={"id": {"any_": [deployment["id"]]}}))
    assert [run["parameters"] for run in started] == [
        {"message": "B after A. 2 games corrected. B passed A for first place."}
    ]
