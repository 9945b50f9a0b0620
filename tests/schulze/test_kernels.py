"""Each kernel against its naive twin."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import naive
from beatpath import schulze_ranks, schulze_winners, strongest_paths
from beatpath.pipeline.core import parallel
from beatpath.pipeline.schulze import components, order
from beatpath.pipeline.schulze.matrix import as_links, is_antisymmetric, reversed_links
from beatpath.pipeline.schulze.paths import maxmin_from
from beatpath.pipeline.schulze.quickselect import RANDOM_PIVOT, mildest_defeat, partition, quickselect
from beatpath.pipeline.schulze.strength import link_strengths
from strategies import matrices, random_matrix


def winners_of(ranks):
    return [i for i, rank in enumerate(ranks) if rank == 1]


@given(matrices())
def test_all_pairs_paths(matrix):
    assert strongest_paths(matrix).tolist() == naive.paths(matrix)


@given(matrices(), st.data())
def test_paths_from_and_to_a_pivot_and_its_partition(matrix, data):
    pivot, links, best = data.draw(st.integers(0, len(matrix) - 1)), as_links(matrix), naive.paths(matrix)
    reverse, negate = reversed_links(links)
    outward, inward = maxmin_from(links, pivot, False), maxmin_from(reverse, pivot, negate)
    side = partition(links, reverse, negate, pivot)
    for v in set(range(len(matrix))) - {pivot}:
        assert (outward[v], inward[v]) == (best[pivot][v], best[v][pivot])
        assert side[v] == np.sign(best[v][pivot] - best[pivot][v])
    assert side[pivot] == 0


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
@given(matrix=matrices((1, 7), antisymmetric=False))
def test_partitions_at_the_limits_of_the_type(dtype, matrix):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    links, best = np.array([low, low + 1, high - 1, high], dtype)[matrix % 4], naive.paths(matrix % 4)
    for pivot in range(len(links)):
        wanted = [(row[pivot] > out) - (row[pivot] < out) for row, out in zip(best, best[pivot], strict=True)]
        assert partition(links, *reversed_links(links), pivot).tolist() == wanted


@given(matrices(), st.integers(0, 2**40))
def test_quickselect_finds_a_maximal_entrant_and_knows_if_it_is_alone(matrix, seed):
    links, winners = as_links(matrix), winners_of(naive.ranks(matrix))
    found, unique, _, _ = quickselect(links, *reversed_links(links), np.arange(len(links)), RANDOM_PIVOT, seed)
    assert found in winners
    assert unique == (len(winners) == 1)


@given(matrices((1, 20)), st.integers(0, 99), st.booleans())
def test_winners_and_ranks(matrix, seed, random_pivots):
    ranks = naive.ranks(matrix)
    assert schulze_ranks(matrix).tolist() == ranks
    assert schulze_winners(matrix, seed=seed, random_pivots=random_pivots).tolist() == winners_of(ranks)


@settings(max_examples=200)
@given(matrices((1, 14)), st.integers(1, 3))
def test_threshold_splitting_gives_the_whole_relation(matrix, base_case):
    # An entrant taller than all others together shows in the depth of exactly those whom it beats.
    m, found = len(matrix), set()
    for x in range(m):
        heights = np.where(np.arange(m) == x, 1000, 1)
        found |= {(x, y) for y in np.flatnonzero(order.chain_depths(as_links(matrix), heights, base_case) >= 1000)}
    assert found == naive.beats(matrix)


@settings(max_examples=60)
@given(matrices((order.BASE_CASE + 1, 260)))
def test_sizes_above_the_base_case(matrix):
    best = matrix.copy()
    for k in range(len(best)):
        best = np.maximum(best, np.minimum(best[:, k, None], best[k]))
    ranks = naive.peel(len(best), np.argwhere(best > best.T).tolist())
    assert schulze_ranks(matrix).tolist() == ranks
    assert schulze_winners(matrix).tolist() == winners_of(ranks)


@given(matrices((1, 140)), st.integers(-2, 2))
def test_strong_components(matrix, threshold):
    adjacent = (matrix > threshold).tolist()
    count, label = components.strong_components(components.links_above(as_links(matrix), threshold))
    assert sorted(set(label)) == list(range(count))
    assert all(label[x] >= label[y] for x, y in np.argwhere(adjacent))
    for group in range(count):
        members = set(np.flatnonzero(label == group))
        assert members <= naive.reachable(adjacent, min(members)) & naive.reachable(
            np.transpose(adjacent), min(members)
        )


@given(matrices((1, 8), antisymmetric=True))
def test_smith_set_cycles_and_the_criteria(margins):
    smith, defeats = naive.smith_set(margins), (margins > 0).tolist()
    assert set(np.flatnonzero(components.smith_set(as_links(margins)))) == smith
    assert components.has_cycle(as_links(margins)) == any(
        x in naive.reachable(defeats, y) for x, y in np.argwhere(defeats)
    )
    assert set(schulze_winners(margins)) <= smith  # with one member, this is the Condorcet criterion
    ranks = schulze_ranks(margins)
    assert all(ranks[x] < ranks[y] for x in smith for y in set(range(len(margins))) - smith)


@given(matrices((2, 30), antisymmetric=True))
def test_a_condorcet_winner_wins_alone(margins):
    margins[1], margins[:, 1] = 1, -1
    assert schulze_winners(margins).tolist() == [1]


@given(matrices((1, 120)), st.integers(0, 99))
def test_relabelling_changes_nothing(matrix, seed):
    shuffle = np.random.default_rng(seed).permutation(len(matrix))
    shuffled = matrix[np.ix_(shuffle, shuffle)]
    assert (schulze_ranks(shuffled) == schulze_ranks(matrix)[shuffle]).all()
    assert sorted(shuffle[schulze_winners(shuffled)]) == schulze_winners(matrix).tolist()


@given(matrices((2, 300), antisymmetric=True) | matrices((1000, 1030), antisymmetric=True), st.data())
def test_antisymmetry_is_judged_off_the_diagonal(matrix, data):
    links, index = as_links(matrix), st.integers(0, len(matrix) - 1)
    i, j = data.draw(index), data.draw(index)
    links[i, j] += 1
    assert is_antisymmetric(links) == (i == j)


@pytest.mark.parametrize("dtype", [np.int32, np.int64])
def test_the_lowest_integer_is_not_its_own_negation(dtype):
    low = np.iinfo(dtype).min
    assert not is_antisymmetric(np.array([[0, low], [low, 0]], dtype))
    assert is_antisymmetric(np.array([[low, low + 1], [-(low + 1), low]], dtype))


@given(matrices((2, 12)))
def test_the_first_pivot_has_the_mildest_worst_defeat(matrix):
    worst = [max(np.delete(column, v)) for v, column in enumerate(matrix.T)]
    assert mildest_defeat(as_links(matrix)) == worst.index(min(worst))


@pytest.mark.parametrize("measure", ["margin", "winning-votes", "support-then-opposition", "ratio"])
@given(matrix=matrices((1, 6), antisymmetric=False), huge=st.booleans())
def test_strengths_keep_the_exact_order(measure, matrix, huge):
    support = abs(matrix).astype(object) * 10**20 + (matrix % 2) if huge else abs(matrix)
    links, rows = link_strengths(support, measure), support.tolist()
    assert (np.sign(links) == np.sign(support - support.T)).all()
    assert (links == -links.T).all()
    keys = {(x, y): naive.strength(rows[x][y], rows[y][x], measure) for x, y in np.argwhere(links > 0)}
    for one, other in itertools.permutations(keys, 2):
        assert (links[one] < links[other]) == (keys[one] < keys[other])


EXTREMES = {
    np.int8: [-128, -1, 0, 127],
    np.uint8: [0, 1, 128, 255],
    np.int32: [-(2**31), -(2**31) + 1, 0, 2**31 - 1],
    np.uint32: [0, 2**31 - 1, 2**31, 2**32 - 1],
    np.int64: [-(2**63), 2**53, 2**53 + 1, 2**63 - 1],
    np.uint64: [0, 2**63 - 1, 2**63, 2**64 - 1],
    np.float16: [-np.inf, -0.5, 0.25, np.inf],
    np.float32: [-1e-40, -0.0, 0.0, 1e30],
    np.float64: [-np.inf, 0.3, 0.1 + 0.2, np.inf],
    ">i4": [-5, 0, 1, 256],
    bool: [False, True, False, True],
}


@pytest.mark.parametrize("dtype", EXTREMES)
@pytest.mark.parametrize("seed", range(6))
def test_any_number_type_at_its_limits(dtype, seed):
    matrix = np.array(EXTREMES[dtype], dtype)[np.random.default_rng(seed).choice(4, (7, 7), p=[0.5, 0.3, 0.1, 0.1])]
    ranks, before = naive.ranks(matrix), matrix.copy()
    assert schulze_ranks(matrix).tolist() == ranks
    assert schulze_winners(matrix).tolist() == winners_of(ranks)
    assert strongest_paths(matrix).tolist() == naive.paths(matrix)
    split = order.chain_depths(as_links(matrix), np.ones(7, np.int64), 1)
    assert [1 + (split < depth).sum() for depth in split] == ranks
    assert (matrix == before).all()


def test_views_and_lists_are_accepted():
    matrix = random_matrix(1, 20, 9, antisymmetric=False)
    for view in (matrix.T, matrix[::2, ::2], np.asfortranarray(matrix, float)):
        assert schulze_ranks(view).tolist() == schulze_ranks(view.tolist()).tolist() == naive.ranks(view)
    assert schulze_winners(np.empty((0, 0))).tolist() == schulze_ranks(np.empty((0, 0))).tolist() == []


@pytest.mark.parametrize("function", [schulze_winners, schulze_ranks, strongest_paths])
@pytest.mark.parametrize(
    ("matrix", "cause"), [([[0, np.nan], [1, 0]], "NaN"), ([[1, 2, 3]], "square"), ([["a"]], "integers or floats")]
)
def test_a_wrong_matrix_is_refused(function, matrix, cause):
    with pytest.raises(ValueError, match=cause):
        function(matrix)


@given(matrices(), st.data())
def test_winners_of_floats_that_are_searched_in_place(matrix, data):
    scale = data.draw(st.sampled_from([5e-324, 0.1, -0.1, 1e300]))  # a negative one gives negative zeros
    floats = np.where(np.abs(matrix) == 5, np.copysign(np.inf, matrix), matrix) * scale
    assert schulze_winners(floats).tolist() == winners_of(naive.ranks(floats))


@pytest.mark.parametrize("antisymmetric", [True, False])
def test_work_in_halves_gives_what_one_thread_does(antisymmetric, monkeypatch):
    matrix = random_matrix(7, 301, 50, antisymmetric=antisymmetric, skill=500)
    ranks, mildest = schulze_ranks(matrix).tolist(), mildest_defeat(as_links(matrix))
    monkeypatch.setattr(parallel, "_FEWEST_TO_HALVE", 2)
    monkeypatch.setattr(parallel, "thread_count", lambda: 2)
    assert (schulze_ranks(matrix).tolist(), mildest_defeat(as_links(matrix))) == (ranks, mildest)
    assert schulze_winners(matrix / 3).tolist() == winners_of(ranks)
    with pytest.raises(ValueError, match=r"NaN at \[300, 0\]"):
        schulze_winners(np.where(np.eye(301, k=-300), np.nan, matrix))
