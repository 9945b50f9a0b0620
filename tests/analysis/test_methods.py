import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

import beatpath
import builders
import naive
from beatpath.pipeline.analysis import ranked_pairs, runoff
from beatpath.pipeline.schulze.matrix import as_links
from builders import ranked
from strategies import elections, matrices, random_matrix
from support import GAMES, SAMPLES, findings, query, rank, write


def by_method(result):
    return {method: set(rows["entrant"]) for (method,), rows in result.method_winners.group_by("method")}


def highest(scores):
    return {name for name, score in scores.items() if score == max(scores.values())}


def first_choices(ballots, standing):
    votes = dict.fromkeys(standing, Fraction(0))
    for count, weight, marks in ballots:
        ranked = {name: -place for name, place in marks.items() if name in standing and place != "No opinion"}
        for name in highest(ranked):
            votes[name] += count * Fraction(str(weight)) / len(highest(ranked))
    return votes


def plain_runoff(ballots, standing):
    if len(standing) == 1:
        return standing
    last = highest({name: -votes for name, votes in first_choices(ballots, standing).items()})
    return set().union(*(plain_runoff(ballots, standing - {name}) for name in last))


def plain_ranked_pairs(margins):
    """The tops of the orders in which each reversed pair is outweighed by a path between them (Zavist and Tideman)."""

    def is_stack(order):
        forward = np.where(np.triu(np.ones_like(margins), 1), margins[np.ix_(order, order)], -np.inf)
        best = naive.paths(forward)
        return all(best[i][j] >= margins[order[j], order[i]] for i, j in itertools.combinations(range(len(order)), 2))

    return {order[0] for order in itertools.permutations(range(len(margins))) if is_stack(order)}


def test_the_textbook_example():
    assert by_method(beatpath.rank(SAMPLES / "elections/tennessee.csv", compare=True)) == {
        **{method: {"Nashville"} for method in ("schulze", "copeland", "minimax", "ranked-pairs", "borda")},
        "plurality": {"Memphis"},
        "irv": {"Knoxville"},
    }


def test_a_season_worked_by_hand():
    # The paper's Example 2. Ranked pairs locks A>C, B>C, A>D, C>D, skips D>B, and locks B>A.
    games = GAMES + "B,A,1,0\nD,B,2,0\nC,D,3,0\nA,D,4,0\nA,C,6,0\nB,C,5,0\n"
    assert by_method(rank(games, compare=True)) == {
        "schulze": {"A"},
        "copeland": {"A", "B"},
        "minimax": {"A"},
        "ranked-pairs": {"B"},
        "table": {"A"},
    }


@settings(max_examples=50)
@given(elections(weights=(1, 1, 0.1), abstain=True))
def test_against_plain_counts(election):
    names, ballots = election
    votes, found = naive.support(*election), by_method(ranked(builders.election(*election, compare=True)))
    margins = {x: [votes[x, y] - votes[y, x] for y in names if y != x] for x in names}
    assert found["copeland"] == highest({x: sum((m > 0) - (m < 0) for m in row) for x, row in margins.items()})
    assert found["minimax"] == highest({x: min(0, *row) for x, row in margins.items()})
    assert found["borda"] == highest({x: sum(row) for x, row in margins.items()})
    assert found["plurality"] == highest(first_choices(ballots, names))
    assert found["irv"] == plain_runoff(ballots, set(names))


@settings(max_examples=80)
@given(matrices((1, 5), antisymmetric=True))
def test_ranked_pairs_against_its_stacks(margins):
    winners, complete = ranked_pairs.ranked_pairs(as_links(margins), np.random.default_rng(0))
    found, wanted = set(np.flatnonzero(winners)), plain_ranked_pairs(margins)
    assert found == wanted if complete else set() < found <= wanted


def test_ranked_pairs_past_one_word_of_entrants():
    margins = random_matrix(5, 70, 10**8)
    locked = [[False] * 70 for _ in range(70)]
    for x, y in sorted(np.argwhere(margins > 0).tolist(), key=lambda pair: -margins[tuple(pair)]):
        locked[x][y] = x not in naive.reachable(locked, y)
    winner, loser = np.argwhere(margins > 0).T.copy()
    found = ranked_pairs._unbeaten(winner, loser, np.argsort(-margins[winner, loser]), 70)
    assert found.tolist() == [not any(column) for column in zip(*locked, strict=True)]


def test_a_method_that_is_skipped_or_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(ranked_pairs, "MOST_ENTRANTS", 2)
    monkeypatch.setattr(runoff, "_MOST_COUNTS", 1)
    result = rank("ranking\nA>B>C\nB>C>A\nC>A>B\n", compare=True)
    assert "ranked-pairs" not in by_method(result)
    assert "ranked-pairs was skipped" in findings(result, "info")
    assert "irv has too many ties" in findings(result, "info")


def test_ranked_pairs_says_when_the_orders_it_tried_may_miss_a_winner(monkeypatch):
    ring = "ranking\nA>B>C\nB>C>A\nC>A>B\n"
    result = rank(ring, compare=True)
    assert (by_method(result)["ranked-pairs"], findings(result, "info")) == ({"A", "B", "C"}, "")
    monkeypatch.setattr(ranked_pairs, "_ALL_ORDERS", 1)
    monkeypatch.setattr(ranked_pairs, "_SAMPLED_ORDERS", 1)
    result = rank(ring, compare=True)
    assert len(by_method(result)["ranked-pairs"]) == 1
    assert "ranked-pairs has too many ties" in findings(result, "info")


@pytest.mark.parametrize(("count", "weight"), [(10**9, 1), (10**14, 40_000)])
def test_borda_scores_outgrow_the_word_that_holds_the_support(count, weight):
    assert by_method(rank(f"count,weight,ranking\n{count},{weight},A>B>C>D\n", compare=True))["borda"] == {"A"}


def test_a_dropped_option_wins_under_no_method():
    result = rank(
        "count,ranking\n6,Amend>Keep>Wait\n3,Keep>Wait>Amend\n",
        compare=True,
        default_option="Wait",
        majority={"Amend": 3},
    )
    assert set(result.method_winners["entrant"]) == {"Keep"}


def test_burlington_2009(published):
    found = by_method(beatpath.rank(published / "elections/us-cvr/burlington-2009", compare=True))
    assert [found[method] for method in ("plurality", "irv", "schulze")] == [
        {"Kurt Wright"},
        {"Bob Kiss"},
        {"Andy Montroll"},
    ]


def test_the_views():
    write("in/cup.csv", GAMES + "A,B,9,0\nB,C,2,0\nC,A,1,0\nC,B,1,1\n")
    write("in/tie.csv", "ranking\nA>B>C\nB>A>C\nC\n")
    write("in/ring.csv", "count,ranking\n4,A>B>C\n3,B>C>A\n2,C>A>B\n")
    beatpath.run(["in", SAMPLES / "elections/tennessee.csv"], compare=True)
    assert query("select entrant, rank, table_position, places_gained, points from league_table") == [
        ("A", 1, 3, 2, 3),
        ("B", 2, 2, 0, 4),
        ("C", 3, 1, -2, 4),
    ]
    assert query("select * exclude (contest_id, date, round) from upsets") == [("C", "A", 1, 0, 3, 1, 2)]
    assert query("from method_agreement where method in ('plurality', 'table')") == [
        ("election", "plurality", 3, 1, 1, 1, 1 / 3),
        ("season", "table", 1, 0, 0, 1, 0),
    ]
    assert query("from cycles_and_ties") == [
        ("election", 3, 2, 0.5, 0, 0.5),
        ("election", 4, 1, 0, 1, 0),
        ("season", 3, 1, 1, 0, 0),
    ]
