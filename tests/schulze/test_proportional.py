"""The proportional methods against their naive twins."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive_seats
from beatpath.pipeline.schulze.exact_winners import unbeaten_sets
from beatpath.pipeline.schulze.proportional import next_place, unbeaten_committees
from beatpath.pipeline.schulze.supports import ExactSupports, Profile


@st.composite
def elections(draw, weights=(1, 1, 2, 3, 7)):
    m = draw(st.integers(2, 6))
    places = st.lists(st.integers(0, draw(st.integers(1, m))), min_size=m, max_size=m)
    ballots = draw(st.lists(st.tuples(st.sampled_from(weights), places), min_size=1, max_size=7))
    return ballots, m, draw(st.integers(1, min(m - 1, 4)))


def profile_of(ballots):
    weights, places = zip(*ballots, strict=True)
    return Profile(np.array(places, np.int16).T.copy(), np.array(weights))


def winning_sets(committees, unbeaten):
    return set(map(frozenset, committees.graph.members[unbeaten].tolist()))


@settings(max_examples=60)
@given(elections())
def test_supports_equal_proportional_completion(election):
    ballots, m, seats = election
    profile, total = profile_of(ballots), sum(weight for weight, _ in ballots)
    graph, exact = unbeaten_committees(profile, seats).graph, ExactSupports(profile)
    for members, supports in zip(graph.members, graph.support, strict=True):
        for challenger in set(range(m)) - set(members.tolist()):
            wanted = naive_seats.support(ballots, members.tolist(), challenger) / total
            assert exact(members[None], np.array([challenger]))[0] == [wanted]
            assert abs(supports[challenger] - wanted) < profile.tolerance(seats) / 8


@settings(max_examples=120)
@given(st.one_of(elections(), elections(weights=(10**17, 10**17 + 1, 1))))
def test_the_unbeaten_committees_equal_floyd_warshall(election):
    ballots, m, seats = election
    profile = profile_of(ballots)
    committees, wanted = unbeaten_committees(profile, seats), set(naive_seats.unbeaten_committees(ballots, m, seats))
    assert winning_sets(committees, committees.unbeaten) == wanted
    for tolerance in (
        0.005,
        0.02,
        0.08,
        9,
    ):  # any bound on the rounding must do, and a loose one leaves more to the fractions
        assert winning_sets(committees, unbeaten_sets(committees.graph, ExactSupports(profile), tolerance)) == wanted


@settings(max_examples=80)
@given(st.one_of(elections(), elections(weights=(10**17, 10**17 + 1, 1))), st.randoms())
def test_the_next_place_equals_floyd_warshall(election, random):
    ballots, m, seats = election
    profile, placed = profile_of(ballots), random.sample(range(m), seats - 1)
    assert next_place(profile, placed, ExactSupports(profile)).tolist() == naive_seats.next_place(ballots, m, placed)


def test_a_vote_that_floats_cannot_see_decides():
    ballots = [(10**17, [0, 1, 2]), (10**17 + 1, [0, 2, 1])]
    committees = unbeaten_committees(profile_of(ballots), 2)
    assert winning_sets(committees, committees.unbeaten) == {frozenset({0, 2})}


@pytest.mark.parametrize("n_ranked", [0, 2])
def test_thousands_of_tied_committees(n_ranked):
    committees = unbeaten_committees(profile_of([(1, [0] * n_ranked + [1] * (15 - n_ranked))]), 6)
    others = itertools.combinations(range(n_ranked, 15), 6 - n_ranked)
    wanted = {frozenset([*range(n_ranked), *rest]) for rest in others}
    assert winning_sets(committees, committees.unbeaten) == wanted
