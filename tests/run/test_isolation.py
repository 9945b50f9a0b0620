"""A fault in counting one source refuses that source, and no other."""

import os
import signal
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import beatpath
from beatpath.pipeline.run import count_batch, memory_needs, stages
from beatpath.pipeline.run.in_memory import rank_sources
from support import GAMES, LOSS, WIN, contents, counts, query, standing, thinned, winners, write


def exhaust_memory():
    np.empty(2**60, np.uint8)


def panic():
    raise pl.exceptions.PanicException("index out of bounds")


def fail_on(monkeypatch, module, name, contest_id, fault):
    real = getattr(module, name)

    def failing(contests, *arguments):
        if any(contest.id == contest_id for contest in contests):
            fault()
        return real(contests, *arguments)

    monkeypatch.setattr(module, name, failing)


@pytest.mark.parametrize("chunk_cells", thinned([1, 10**6], 2))
@pytest.mark.parametrize(
    ("module", "name", "fault", "code"),
    [
        (stages, "rank_tables", exhaust_memory, "too-large"),
        (stages, "analysis_tables", lambda: 1 / 0, "internal"),
        (count_batch, "store_contests", panic, "internal"),
    ],
)
def test_the_source_keeps_all_its_last_good_results(monkeypatch, chunk_cells, module, name, fault, code):
    monkeypatch.setattr(stages, "_CHUNK_CELLS", chunk_cells)
    beatpath.run(write("in/b.csv", f"season,{GAMES}1,A,B,1,0\n2,A,B,1,0\n"))
    write("in/b.csv", f"season,{GAMES}1,A,B,0,1\n2,A,B,0,1\n2,B,A,,\n")
    write("in/a.csv", WIN)
    write("in/c.csv", LOSS)
    fail_on(monkeypatch, module, name, "in/b.csv#2", fault)
    assert counts(beatpath.run("in")) == (2, 0, 1, 0)
    assert winners() == {"in/a.csv": "A", "in/b.csv#1": "A", "in/b.csv#2": "A", "in/c.csv": "B"}
    assert (standing("error"), len(contents()["problems"]), len(query("from games"))) == ([("in/b.csv", code)], 1, 4)


def test_a_contest_that_cannot_fit_is_refused_before_its_tally(monkeypatch):
    monkeypatch.setattr(memory_needs, "_memory_free", lambda: 10**7)
    fail_on(monkeypatch, stages, "rank_tables", "big.csv", lambda: pytest.fail("it was counted"))
    big = write("big.csv", GAMES + "".join(f"T{team}x,T{team + 1}x,1,0\n" for team in range(2000)))
    summary = beatpath.run([big, write("a.csv", WIN)])
    assert (counts(summary), winners()) == ((1, 0, 1, 0), {"a.csv": "A"})
    assert "2,001 entrants and needs at least 32 MB of memory, but 10 MB is free" in summary.problems[0].message


def test_rank_prints_the_others(monkeypatch):
    fail_on(monkeypatch, stages, "rank_tables", "b.csv", exhaust_memory)
    result, (refused,) = rank_sources([write("a.csv", WIN), write("b.csv", WIN)], None, {})
    assert (result.contests["source"].to_list(), "the memory ran out" in refused.message) == (["a.csv"], True)


BLOCK_SIGNAL = "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])"
# A count that says when it has begun, never ends, and takes no notice of signals, as a compiled kernel does not.
STUCK = f"""
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
from beatpath.cli import main
from beatpath.pipeline.run import stages
def stuck(*arguments):
    {BLOCK_SIGNAL}
    print("counting", flush=True)
    os.read(os.pipe()[0], 1)
stages.rank_tables = stuck
sys.exit(main())
"""


@pytest.mark.slow
@pytest.mark.parametrize("call", [["run", "a.csv", "--direct"], ["rank", "a.csv"]])
def test_ctrl_c_does_not_wait_for_the_count(call):
    write("a.csv", WIN)
    with subprocess.Popen([sys.executable, "-c", STUCK, *call], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "counting\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
    assert counts(beatpath.run("a.csv")) == (1, 0, 0, 0)


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs signals to a thread")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_signal_that_reaches_another_thread_stops_the_run_too(name, status):
    to_this_thread = f"import threading; signal.pthread_kill(threading.get_ident(), signal.{name})"
    script = STUCK.replace(BLOCK_SIGNAL, to_this_thread)
    call = [sys.executable, "-c", script, "run", write("a.csv", WIN), "--direct"]
    assert subprocess.run(call, capture_output=True, timeout=60).returncode == status
