"""Merged ballots have one order, whatever their order in the file. Seeded draws depend on it."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beatpath.pipeline.core.contest import Ballots
from beatpath.pipeline.ingest.contests import deduplication


def merged(rankings):
    """Return the count and the entrants of each merged ballot, in order."""
    ballots = Ballots(
        count=np.ones(len(rankings), np.int64),
        weight=np.ones(len(rankings)),
        start=np.cumsum([0, *map(len, rankings)]),
        entrant=np.array([entrant for ranking in rankings for entrant in ranking], np.int8),
        rank=np.array([rank for ranking in rankings for rank in range(1, len(ranking) + 1)], np.int8),
    )
    found = deduplication.deduplicate(ballots, np.arange(4))
    marks = np.split(found.entrant, found.start[1:-1])
    return [(count, tuple(each.tolist())) for count, each in zip(found.count.tolist(), marks, strict=True)]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 70)), max_size=40))
def test_hashes_that_differ_only_in_their_low_bits_are_sorted_too(halves):
    hashes = np.array([(high << 62) + low for high, low in halves], np.uint64)
    order, close = deduplication._by_hash(hashes)
    assert sorted(order.tolist()) == list(range(len(hashes)))
    assert hashes[order].tolist() == sorted(hashes.tolist())
    times = Counter(hashes.tolist())
    assert {place for place, each in enumerate(hashes[order].tolist()) if times[each] > 1} <= set(close.tolist())


@pytest.mark.parametrize("kept_bits", [2**64 - 1, 3], ids=["real hashes", "hashes that collide"])
def test_only_equal_ballots_are_merged(monkeypatch, kept_bits):
    hashes, rng = deduplication._hashes, np.random.default_rng(0)
    monkeypatch.setattr(deduplication, "_hashes", lambda *columns: hashes(*columns) & np.uint64(kept_bits))
    rankings = [tuple(rng.permutation(4)[: rng.integers(5)].tolist()) for _ in range(200)]
    found = merged(rankings)
    assert sorted(found) == sorted((count, ranking) for ranking, count in Counter(rankings).items())
    assert [count for count, _ in found] == sorted((count for count, _ in found), reverse=True)


def test_the_order_is_that_of_earlier_releases():
    rankings = [(0, 1, 2), (3,), (1, 0), (2, 3, 1, 0), (3,), (0, 2), (), (1,)]
    released = [(2, (3,)), (1, (1, 0)), (1, (0, 2)), (1, ()), (1, (0, 1, 2)), (1, (2, 3, 1, 0)), (1, (1,))]
    assert merged(rankings) == merged(rankings[::-1]) == released
