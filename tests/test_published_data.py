"""Real files with known results. These are skipped where the files are not at hand."""

import subprocess
import sys

import pytest

import beatpath
from support import order

RELEASED_GROUPS = [
    "core",
    "formats",
    "preflib",
    "doubts",
    "leagues",
    "seats",
    "vendors",
    "checks",
    "examples",
    "seasons",
    "voters",
]


@pytest.mark.slow
@pytest.mark.parametrize("group", RELEASED_GROUPS)
def test_every_released_case_holds(published, group):
    checker = published.parent / "check_cases.py"  # it fails on an empty group too
    done = subprocess.run([sys.executable, checker, group], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_debian_2008_needs_its_supermajority_rule(published):
    sheet = published / "elections/debian/2008/vote_003_tally.txt"
    result = beatpath.rank(sheet)
    assert order(result).startswith("Assume blobs comply with GPL unless proven otherwise > ")
    plain = {name: 1 for name in result.rankings["entrant"] if "3:1" in name}
    assert "[3:1]" in beatpath.rank(sheet, majority=plain).rankings["entrant"][0]
