"""A run that dies, runs out of disk or meets another leaves the tables whole."""

import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.run import stages
from beatpath.pipeline.run.job import make_job
from beatpath.pipeline.run.runner import open_run
from support import BEATPATH, GAMES, contents, query, write

# Runs the real pipeline, and sends itself SIGKILL as soon as the named function has returned.
KILLED_AFTER = """
import importlib, os, signal, sys
import beatpath
module, _, name = sys.argv[1].rpartition(":")
owner = importlib.import_module(module)
*path, name = name.split(".")
for part in path:
    owner = getattr(owner, part)
real = getattr(owner, name)
def fatal(*arguments, **keywords):
    real(*arguments, **keywords)
    os.kill(os.getpid(), signal.SIGKILL)
setattr(owner, name, fatal)
beatpath.run("in", sys.argv[2])
"""
BEFORE_THE_COMMIT = [
    "beatpath.pipeline.run.inputs:list_sources",
    "beatpath.pipeline.run.stages:read_source",
    "beatpath.pipeline.tally:tally_seasons",
    "beatpath.pipeline.run.stages:rank_tables",
    "beatpath.pipeline.warehouse.parts:PartWriter.write",
    "beatpath.pipeline.warehouse.parts:PartWriter.finish",
    "beatpath.pipeline.run.commit:compact_parts",
    "beatpath.pipeline.warehouse.publish:insert_rows",
    "beatpath.pipeline.warehouse.publish:write_record",
]
THE_COMMIT = "beatpath.pipeline.run.runner:publish"


def prepare(place="warehouse", first_run=False):
    write("in/a.csv", GAMES + "A,B,1,0\n")
    write("in/b.csv", "ranking\nA>B\n")
    before = None if first_run else beatpath.run("in", place) and contents(place)
    write("in/a.csv", GAMES + "A,B,0,2\n")
    beatpath.run("in", "fresh")
    return before, contents("fresh")


def kill_a_run_after(stage, place):
    assert subprocess.run([sys.executable, "-c", KILLED_AFTER, stage, place], timeout=120).returncode == -signal.SIGKILL


def assert_tidy():
    assert {path.name for path in Path("warehouse").iterdir()} <= {".beatpath", ".lock", "parts", "results.duckdb"}
    assert {(path.name,) for path in Path("warehouse/parts").iterdir()} == set(query("select part from store.parts"))


@pytest.mark.slow
@pytest.mark.parametrize("stage", [*BEFORE_THE_COMMIT, THE_COMMIT])
def test_a_kill_at_each_stage(stage, place):
    before, after = prepare(place)
    kill_a_run_after(stage, place)
    assert contents(place) == (after if stage == THE_COMMIT else before)
    beatpath.run("in", place)
    assert contents(place) == after
    assert query("select leaders from publications where contest_id = 'in/a.csv' order by number", place) == [
        ("A",),
        ("B",),
    ]
    if place == "warehouse":
        assert_tidy()


def test_a_first_run_that_was_killed_can_be_repeated(place):
    _, after = prepare(place, first_run=True)
    kill_a_run_after(BEFORE_THE_COMMIT[-2], place)
    beatpath.run("in", place)
    assert contents(place) == after
    if place == "warehouse":
        assert_tidy()


def test_a_part_that_got_no_file_is_cleared_up():
    prepare()
    Path("warehouse/parts/begun").mkdir()
    beatpath.run("in")
    assert_tidy()


@pytest.mark.parametrize("moment", ["before it is read", "while it is read"])
def test_a_file_that_is_rewritten_during_a_run_is_not_published(moment, monkeypatch):
    whole = "ranking\nAnn>Bob\nBob>Ann\nBob>Ann\n"
    write("poll.csv", whole)

    def read_half(*arguments, read=stages.read_source):
        write("poll.csv", whole[:16])
        try:
            return read(*arguments)
        finally:
            write("poll.csv", whole)

    with open_run(make_job("poll.csv", None, None, False, {})) as run, monkeypatch.context() as patch:
        batches = run.plan()
        if moment == "before it is read":
            write("poll.csv", whole[:16])
        else:
            patch.setattr(stages, "read_source", read_half)
        assert "being written during the run" in run.publish(run.count(batches)).problems[0].message
    beatpath.run(write("poll.csv", whole))
    assert query("select entrant from winners") == [("Bob",)]


@pytest.mark.slow
@pytest.mark.parametrize("room", [500, 100_000])  # too little for a part; too little for the database
def test_a_write_that_fails_for_lack_of_room(room):
    before, after = prepare()
    script = (
        "import resource, sys, beatpath.pipeline.run.runner as runner\n"
        "from beatpath.cli import main; plan = runner.Run.plan\n"
        f"def full(run): resource.setrlimit({resource.RLIMIT_FSIZE}, ({room}, {room})); return plan(run)\n"
        "runner.Run.plan = full; sys.exit(main(['run', 'in', '--direct']))"
    )
    failed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (failed.returncode, "cannot be written" in failed.stderr, "Traceback" in failed.stderr) == (1, True, False)
    assert contents() == before
    assert_tidy()
    beatpath.run("in")
    assert contents() == after


def test_a_second_run_waits_for_the_first_and_builds_on_it():
    write("a.csv", GAMES + "A,B,1,0\n")
    with open_run(make_job("missing.csv", None, None, False, {})) as first:
        second = subprocess.Popen([*BEATPATH, "run", "a.csv", "--direct"], stderr=subprocess.PIPE, text=True)
        assert "Waiting" in second.stderr.readline()
        time.sleep(0.3)
        assert second.poll() is None
        first.plan()
        first.publish([])
    second.communicate(timeout=120)
    assert query("select n_processed from runs order by run_id") == [(0,), (1,)]
