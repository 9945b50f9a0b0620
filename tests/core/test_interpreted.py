"""A kernel gives the same answer interpreted and compiled."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
from beatpath.pipeline.core.numeric.jit import budget
from beatpath.pipeline.core.schema import TABLES
from beatpath.pipeline.schulze import order
from beatpath.pipeline.schulze.matrix import as_links
from strategies import ballot_table, elections, matrices
from support import SAMPLES, write


def both_ways(work):
    answers = []
    for steps in (math.inf, 0):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(budget, "steps", steps)
            answers.append(work())
    return answers


def tables(result):
    frames = {name: getattr(result, name, None) for name in TABLES}
    return {name: frame.drop("run_id", strict=False).rows() for name, frame in frames.items() if frame is not None}


@settings(max_examples=60)
@given(matrices(), st.sampled_from([1, 2**40, 0.3]))
def test_matrices(matrix, scale):
    def work():
        given = matrix * scale
        split_to_the_end = order.chain_depths(as_links(given), np.ones(len(given), np.int64), base_case=1)
        answers = beatpath.schulze_winners(given), beatpath.schulze_ranks(given), beatpath.strongest_paths(given)
        return [answer.tolist() for answer in (*answers, split_to_the_end)]

    interpreted, compiled = both_ways(work)
    assert interpreted == compiled


@settings(max_examples=25)
@given(elections(), st.sampled_from(["last", "ignore"]))
def test_elections(election, unranked):
    table = write("ballots.csv", ballot_table(*election))
    interpreted, compiled = both_ways(lambda: tables(beatpath.rank(table, tally="kernel", unranked=unranked)))
    assert interpreted == compiled


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("elections", {"bootstrap": 10, "compare": True, "victory_margin": True}),
        ("elections/tennessee.csv", {"seats": 2, "seat_method": "stv"}),
        ("leagues/football.csv", {"score": "common-opponents", "history": True}),
    ],
)
def test_samples(source, options):
    interpreted, compiled = both_ways(lambda: tables(beatpath.rank(SAMPLES / source, **options)))
    assert interpreted["rankings"]
    assert interpreted == compiled
