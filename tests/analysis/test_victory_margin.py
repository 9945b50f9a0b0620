"""The bounds on the margin of victory, against brute force."""

import itertools
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from builders import edited, election, ranked
from support import GAMES, findings, rank, write

NAMES = "ABC"
ORDERS = ["".join(order) for size in (1, 2, 3) for order in itertools.permutations(NAMES, size)]
COMPLETE = ORDERS[-6:]
CLEAR = "count,ranking\n6,A>B>C\n3,B>A>C\n2,C>A>B\n"


def winners(ballots, strength, unranked):
    support = naive.support(NAMES, [(1, 1, {name: i for i, name in enumerate(each)}) for each in ballots], unranked)
    keys = {
        pair: naive.strength(won, support[pair[::-1]], strength)
        for pair, won in support.items()
        if won > support[pair[::-1]]
    }
    levels = sorted(set(keys.values()))
    links = np.array([[levels.index(keys[x, y]) + 1 if (x, y) in keys else 0 for y in NAMES] for x in NAMES])
    return {name for name, place in zip(NAMES, naive.ranks(links), strict=True) if place == 1}


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(ORDERS), min_size=1, max_size=7),
    st.sampled_from(["margin", "winning-votes", "support-then-opposition", "ratio"]),
    st.sampled_from(["last", "ignore"]),
)
def test_brute_force_lies_within_the_bounds(ballots, strength, unranked):
    papers = [(1, 1, dict(zip(each, itertools.count(1)))) for each in ballots]
    margins = ranked(election("ABC", papers, victory_margin=True, strength=strength, unranked=unranked)).victory_margins
    before = winners(ballots, strength, unranked)
    assert margins["edit"].to_list() == ["add", "remove", "change"]
    for _, edit, at_least, at_most, rival in margins.rows():
        if len(before) > 1:
            assert (at_least, at_most, rival in before) == (0, 0, True)
            continue
        assert 1 <= at_least <= at_most
        assert all(
            winners(each, strength, unranked) == before for each in edited(ballots, edit, at_least - 1, COMPLETE)
        )
        assert any(
            rival in winners(each, strength, unranked) - before for each in edited(ballots, edit, at_most, COMPLETE)
        )


@pytest.mark.parametrize("strength", ["margin", "ratio"])
def test_the_bounds_meet_for_a_clear_winner(strength):
    margins = rank(CLEAR, victory_margin=True, strength=strength).victory_margins
    assert margins.drop("contest_id").rows() == [("add", 5, 5, "B"), ("remove", 5, 5, "B"), ("change", 3, 3, "B")]


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_ballot_without_an_opinion_is_not_worth_removing():
    content = "count,A,B\n5,1,2\n9,1,No opinion\n9,No opinion,1\n2,2,1\n"
    assert rank(content, victory_margin=True).victory_margins["at_most"].to_list() == [3, 3, 2]


def test_billions_of_ballots():
    margins = rank("count,ranking\n9000000000,A>B\n1000000000,B>A\n", victory_margin=True).victory_margins
    assert margins["at_most"].to_list() == [8 * 10**9, 8 * 10**9, 4 * 10**9]


@pytest.mark.parametrize(
    ("content", "options", "reason"),
    [
        ("weight,ranking\n1.5,A>B\n1,B>A\n", {}, "weighted ballots"),
        (CLEAR, {"default_option": "C", "quorum": 2}, "a quorum"),
        (GAMES + "A,B,1,0\n", {}, "there are none"),
        ("rank1,rank2\nA,\n", {}, "unopposed"),
    ],
)
def test_a_note_says_where_the_bounds_do_not_apply(content, options, reason):
    result = rank(content, victory_margin=True, **options)
    assert (result.victory_margins.height, reason in findings(result, "info")) == (0, True)


def test_the_margin_is_shown(cli):
    sentence = "changing 3 of the 11 ballots"
    assert sentence in cli("rank", write("poll.csv", CLEAR), "--victory-margin")[1]
    cli("run", "poll.csv", "--victory-margin", "--direct")
    cli("report")
    assert sentence in cli("show", "poll")[1]
    assert sentence in next(Path("report/contests").iterdir()).read_text()
