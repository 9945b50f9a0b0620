"""`spoilers` against counting again under `exclude`."""

from collections import defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beatpath.pipeline.analysis import spoilers
from strategies import ballot_table, elections, game_table, seasons
from support import few_then_many, findings, rank

CYCLE = "count,ranking\n4,A>B>C\n3,B>C>A\n2,C>A>B\n"


def winners(result):
    by_method = defaultdict(set)
    for _, method, entrant in result.method_winners.rows():
        by_method[method].add(entrant)
    return by_method


def check(content, **options):
    result = rank(content, compare=True, spoilers=True, **options)
    before, wanted = winners(result), set()
    for name in set(result.rankings["entrant"]) - {options.get("default_option")}:
        for method, after in winners(rank(content, compare=True, exclude=[name], **options)).items():
            if name not in before[method] and after != before[method]:
                wanted |= {(method, name, winner) for winner in after}
    found = set(result.spoilers.drop("contest_id").rows())
    assert found <= wanted if "too many ties" in findings(result, "info") else found == wanted


@pytest.mark.parametrize("examples", few_then_many(5, 40))
def test_an_election_against_exclude(examples):
    rules = [{}, {"strength": "winning-votes"}, {"unranked": "ignore"}, {"default_option": "Ash"}]

    @settings(max_examples=examples)
    @given(elections(weights=(1, 0.5), abstain=True), st.sampled_from(rules))
    def holds(poll, options):
        check(ballot_table(*poll), layout="candidate-columns", **options)

    holds()


@pytest.mark.parametrize("examples", few_then_many(4, 40))
def test_a_season_against_exclude(examples):
    @settings(max_examples=examples)
    @given(seasons(), st.sampled_from(["total", "wins", "expected", "common-opponents"]))
    def holds(games, score):
        check(game_table(games), score=score)

    holds()


def test_without_compare_it_is_about_schulze():
    assert rank(CYCLE, spoilers=True).spoilers.drop("contest_id").rows() == [("schulze", "B", "C")]


def test_past_the_limit_only_theory_settles_it(monkeypatch):
    monkeypatch.setattr(spoilers, "MOST_CANDIDATES", 2)
    assert "limited to 2 entrants" in findings(rank(CYCLE, spoilers=True), "info")
    assert findings(rank("ranking\nA>B>C\n", spoilers=True), "info") == ""
