"""The bounds on the margin of the seats, against brute force, and what the page says of seats."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from builders import edited, election, ranked
from support import findings, rank, write

NAMES = "ABC"
ORDERS = ["".join(order) for order in itertools.permutations(NAMES)]
CLOSE = "count,ranking\n5,A>B>C\n4,A>C>B\n"
RULES = [
    {"seats": 2},
    {"seats": 1, "withdrawn": ["A"]},
    {"seats": 2, "cutoff": "C"},
    {"seats": 2, "groups": {"A": "X", "B": "X"}, "group_limit": 1},
]


def counted(ballots, **rules):
    papers = [(1, 1, dict(zip(each, itertools.count(1)))) for each in ballots or [""]]
    return ranked(election(NAMES, papers, **rules))


def seated(ballots, rules):
    return {
        row
        for row in counted(ballots, **rules).seats.select("entrant", "status").rows()
        if row[1] in ("elected", "tied")
    }


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([*ORDERS, "A", "B"]), min_size=1, max_size=4),
    st.sampled_from(RULES),
    st.sampled_from(["margin", "winning-votes"]),
)
def test_brute_force_lies_within_the_bounds(ballots, rules, strength):
    rules = rules | {"strength": strength}
    before = seated(ballots, rules)
    margins = counted(ballots, victory_margin=True, **rules).seat_margins
    assert margins.height == (3 if before else 0)
    for _, edit, at_least, at_most, *_ in margins.rows():
        assert (at_most == 0) == any(status == "tied" for _, status in before)
        if at_most:
            assert all(seated(each, rules) == before for each in edited(ballots, edit, at_least - 1, ORDERS))
            assert any(seated(each, rules) != before for each in edited(ballots, edit, at_most, ORDERS))


def test_the_seats_margin_is_shown_and_not_that_of_first_place(cli):
    shown = cli("rank", write("poll.csv", CLOSE), "--victory-margin", "--seats", "2")[1]
    assert "changing 1 of the 9 ballots to put B's seat in doubt, in favour of C" in shown
    assert "sole lead" not in shown
    _, shown, notes = cli("rank", "poll.csv", "--victory-margin", "--seats", "2", "--seat-method", "stv")
    assert ("It would take" in shown, "not known for stv" in notes) == (False, True)
    assert findings(rank(CLOSE, victory_margin=True), "info") == ""


def test_seats_that_only_the_file_states_would_be_filled(cli):
    write("ward.blt", '3 2\n5 1 2 3 0\n0\n"A"\n"B"\n"C"\n"Ward"\n')
    assert "2 seats went to the top of the Schulze ranking, A and B would be elected." in cli("rank", "ward.blt")[1]
    assert "A and B are elected." in cli("rank", "ward.blt", "--seat-method", "top")[1]


@pytest.mark.parametrize("method", ["top", "stv", "proportional-ranking"])
def test_the_order_of_level_candidates_is_called_arbitrary(method):
    level = rank("count,ranking\n5,A=B>C\n", seats=2, seat_method=method).seats["reason"].to_list()
    assert ["arbitrary" in reason for reason in level] == [True, True, False]
    assert "arbitrary" not in "".join(rank(CLOSE, seats=2, seat_method=method).seats["reason"])
