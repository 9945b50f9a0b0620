"""The claims of Arora, Eppstein and Huynh's paper."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import beatpath
import naive
from beatpath.pipeline.schulze.matrix import as_links
from beatpath.pipeline.schulze.quickselect import RANDOM_PIVOT, quickselect
from beatpath.pipeline.schulze.tiebreak import perturbed
from strategies import matrices
from support import SAMPLES, cells, order

EXAMPLE_2 = np.array([[0, -1, 6, 4], [1, 0, 5, -2], [-6, -5, 0, 3], [-4, 2, -3, 0]])


def test_example_1():
    result = beatpath.rank(SAMPLES / "paper/example-1.csv")
    assert order(result) == "A = C > B"
    assert {pair: value for pair, value in cells(result, "path_strength").items() if value} == {("A", "B"): 2}
    assert [pair for pair, beats in cells(result, "beats").items() if beats] == [("A", "B")]


def test_example_2():
    inf = math.inf
    assert beatpath.strongest_paths(EXAMPLE_2).tolist() == [
        [inf, 2, 6, 4],
        [1, inf, 5, 3],
        [1, 2, inf, 3],
        [1, 2, 2, inf],
    ]
    assert order(beatpath.rank(SAMPLES / "paper/example-2.csv")) == "A > B > C > D"


@pytest.mark.parametrize("size", [2, 3])
def test_an_induced_subgraph_gives_the_wrong_winner_and_quickselect_does_not(size):
    assert beatpath.schulze_winners(EXAMPLE_2[:size, :size]).tolist() == [1]
    links = as_links(EXAMPLE_2)
    assert {quickselect(links, links, True, np.arange(4), 2, seed)[0] for seed in range(20)} == {0}


@given(st.integers(1, 8), st.data())
def test_any_partial_order_with_one_top_and_one_bottom_is_a_schulze_order(inner, data):
    top, bottom, pairs = inner, inner + 1, list(itertools.combinations(range(inner), 2))
    chosen = [pair for pair in pairs if data.draw(st.booleans())]
    adjacent = [[(x, y) in chosen for y in range(inner)] for x in range(inner)]
    above = {(x, y) for x in range(inner) for y in naive.reachable(adjacent, x) - {x}}
    large = [(top, x) for x in range(inner)] + [(x, bottom) for x in range(inner)]
    tiny = [pair[:: data.draw(st.sampled_from([1, -1]))] for pair in pairs if pair not in above]
    matrix = np.zeros((inner + 2, inner + 2), int)
    pools = [data.draw(st.permutations(pool)) for pool in (tiny, [(bottom, top)], sorted(above), large)]
    for weight, (x, y) in enumerate(itertools.chain(*pools), 1):
        matrix[x, y], matrix[y, x] = weight, -weight

    wanted, paths = above | {*large, (top, bottom)}, beatpath.strongest_paths(matrix)
    assert set(map(tuple, np.argwhere(paths > paths.T).tolist())) == wanted
    assert beatpath.schulze_ranks(matrix).tolist() == naive.peel(inner + 2, wanted)


@pytest.mark.parametrize("m", [4, 32, 256])
def test_random_pivots_take_about_ln_m_rounds(m):
    # One voter's linear order is the worst case. The paper's recurrence solves to H(m) - 1/2.
    links = as_links(np.sign(np.arange(m) - np.arange(m)[:, None]))
    rounds = [quickselect(links, links, True, np.arange(m), RANDOM_PIVOT, seed * 7919)[2] for seed in range(1000)]
    assert np.mean(rounds) == pytest.approx(sum(1 / i for i in range(1, m + 1)) - 0.5, abs=0.2)
    assert np.mean(rounds) == pytest.approx(math.log(m), abs=0.5)


@given(matrices(antisymmetric=True), st.integers(0, 99))
def test_a_perturbation_leaves_one_winner_and_reverses_no_win(matrix, seed):
    changed = perturbed(as_links(matrix), np.random.default_rng(seed))
    assert len(beatpath.schulze_winners(changed)) == 1
    assert naive.beats(matrix) <= naive.beats(changed)
