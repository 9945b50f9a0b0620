"""A type checker sees the options of every entry point."""

import subprocess
import sys

import pytest

from support import ROOT, write

PROGRAM = """\
import beatpath
from beatpath.flows import open_run, rank_contests

beatpath.rank("a.csv", score="wins", points=[2, 1, 0], columns={"home": 1}, exclude="Oak", cap=None)
beatpath.rank("a.csv", score="win")
beatpath.run("a.csv", caps=3)
rank_contests("a.csv", history="yes")
open_run("a.csv", cap="high")
"""


@pytest.mark.slow
def test_mypy_finds_a_wrong_option():
    command = [sys.executable, "-m", "mypy", str(write("program.py", PROGRAM).absolute())]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600).stdout
    assert [int(line.split(":")[1]) for line in output.splitlines() if ": error:" in line] == [5, 6, 7, 8], output
