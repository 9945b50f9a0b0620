"""Real files with known results. These are skipped where the files are not at hand."""

import json

import pytest

import beatpath
from beatpath.pipeline.core.text import fold
from support import order


@pytest.mark.parametrize("group", ["core", "formats"])
def test_known_winners_and_rankings(published, group):
    checked = 0
    for case in map(json.loads, (published.parent / "cases" / f"{group}.jsonl").read_text().splitlines()):
        expect = case["expect"]
        if expect.keys() & {"ranking", "winners"} and expect.get("n_contests", 1) == 1:
            found = beatpath.rank(published / case["path"], **case["options"]).rankings
            by_rank = [rows["entrant"] for _, rows in found.group_by("rank", maintain_order=True)]
            for wanted, names in zip(expect.get("ranking") or [expect["winners"]], by_rank, strict=False):
                assert set(map(fold, names)) == set(map(fold, wanted)), case["path"]
            checked += 1
    assert checked > 30


def test_debian_2008_needs_its_supermajority_rule(published):
    sheet = published / "elections/debian/2008/vote_003_tally.txt"
    result = beatpath.rank(sheet)
    assert order(result).startswith("Assume blobs comply with GPL unless proven otherwise > ")
    plain = {name: 1 for name in result.rankings["entrant"] if "3:1" in name}
    assert "[3:1]" in beatpath.rank(sheet, majority=plain).rankings["entrant"][0]
