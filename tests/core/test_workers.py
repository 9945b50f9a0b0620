"""Work that is spread over processes gives what one process would, whatever happens to a worker."""

import os

import psutil
import pytest

import beatpath
from beatpath.pipeline.core import parallel, workers
from beatpath.pipeline.report import site
from beatpath.pipeline.run import batches
from support import SAMPLES, contents


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    for module in (parallel, workers):
        monkeypatch.setattr(module, "thread_count", lambda: 2)


def calls(expression, n):
    """Return some items for `eval`. A worker can import that, but not a function of this file."""
    return [f"(__import__('time').sleep(0.05), {expression}, {number})[1:]" for number in range(n)]


def test_results_come_in_order_from_two_processes_and_none_is_left():
    before = psutil.Process().children()
    items = calls("print('noise') or __import__('os').getpid()", 6)
    places, numbers = zip(*workers.in_processes(eval, items), strict=True)
    assert (numbers, len(set(places))) == (tuple(range(6)), 2)
    assert psutil.Process().children() == before


def test_the_work_of_a_worker_that_dies_is_done_here():
    items = calls(f"__import__('os').getpid() == {os.getpid()} or __import__('os')._exit(9)", 5)
    assert list(workers.in_processes(eval, items)) == [(True, number) for number in range(5)]


def test_an_error_is_raised_as_it_is():
    with pytest.raises(ValueError, match="'x'"):
        list(workers.in_processes(int, ["1", "x", "x", "x"]))


def test_a_run_and_its_report_are_the_same_with_workers(monkeypatch, tmp_path):
    beatpath.run(SAMPLES / "elections", "alone")
    site.write_report(tmp_path / "alone", tmp_path / "one")
    answered = []
    call = workers._Worker.call
    monkeypatch.setattr(workers._Worker, "call", lambda *given: answered.append(call(*given)) or answered[-1])
    monkeypatch.setattr(workers, "FEWEST_ITEMS", 2)
    monkeypatch.setattr(batches, "BATCH_BYTES", 1)
    monkeypatch.setattr(site, "_CHUNK_CELLS", 1)
    beatpath.run(SAMPLES / "elections", "shared")
    site.write_report(tmp_path / "alone", tmp_path / "two")
    assert {type(answer).__name__ for answer in answered} == {"CountedBatch", "NoneType"}
    assert contents("shared") == contents("alone")
    one, two = ({page.name: page.read_text() for page in (tmp_path / each).rglob("*.html")} for each in ("one", "two"))
    assert one == two
