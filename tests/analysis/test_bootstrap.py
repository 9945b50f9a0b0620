import subprocess

import polars as pl
import pytest

import beatpath
from beatpath.pipeline.run import stages
from support import BEATPATH, GAMES, SAMPLES, findings, rank, write


def chances(content, draws=3000, **options):
    return {name: tuple(rest) for _, name, *rest in rank(content, bootstrap=draws, **options).confidence.rows()}


def near(chance):
    return pytest.approx(chance, abs=0.03)


def test_against_the_binomial_distribution():
    # A leads in a draw of 3 ballots with probability (2/3)³ + 3 (2/3)² (1/3) = 20/27.
    assert chances("count,ranking\n2,A>B>C\n1,B>A>C\n") == {
        "A": (near(20 / 27), 1, 2),
        "B": (near(7 / 27), 1, 2),
        "C": (0, 3, 3),
    }


def test_tied_winners_share_a_draw():
    # Of 4 ballots, A has 3 or 4 with probability 189/256, and ties at 2 with 54/256.
    found = chances("count,ranking\n3,A>B\n1,B>A\n")
    assert (found["A"][0], found["A"][0] + found["B"][0]) == (near(216 / 256), pytest.approx(1))
    assert chances("ranking\nA=B>C\n", 10)["A"] == (0.5, 1, 1)


def test_weights_and_majority_rules_hold_in_each_draw():
    assert chances("weight,ranking\n1,A>B\n0.5,B>A\n")["A"][0] == near(3 / 4)
    assert chances("count,ranking\n2,A>B\n1,B>A\n", default_option="B", majority={"A": 3})["A"][0] == near(8 / 27)


def test_unranked_candidates_are_ignored_in_each_draw_too():
    # A wins unless all 3 ballots name B alone, and then they tie.
    assert chances("count,ranking\n1,A>B\n2,B\n", unranked="ignore")["A"][0] == near(1 - 8 / 27 / 2)


def test_games_are_drawn_and_a_team_without_one_does_not_win():
    # B is unbeaten only if both draws are its win over C, and then A takes no part.
    assert chances(GAMES + "A,B,1,0\nB,C,1,0\n") == {"A": (near(3 / 4), 1, 1), "B": (near(1 / 4), 1, 2), "C": (0, 2, 3)}


def test_the_interval_leaves_out_rare_ranks():
    assert chances("count,ranking\n62,A>B\n38,B>A\n")["A"] == (pytest.approx(0.992, abs=0.007), 1, 1)


@pytest.mark.parametrize(("votes", "a", "b"), [(59, (1, 2), (1, 2)), (61, (1, 1), (2, 2))])
def test_the_interval_spans_95_percent(votes, a, b):
    # Of 101 ballots, B leads in 4.4% of the draws when A has 59, and in 1.7% when A has 61.
    found = chances(f"count,ranking\n{votes},A>B\n{101 - votes},B>A\n")
    assert (found["A"][1:], found["B"][1:]) == (a, b)


def test_only_the_seed_and_the_contest_decide(monkeypatch):
    path = SAMPLES / "leagues/football.csv"
    alone = beatpath.rank(path, bootstrap=40).confidence
    assert not beatpath.rank(path, bootstrap=40, seed=1).confidence.equals(alone)
    header, *lines = path.read_text().splitlines(keepends=True)
    reordered = beatpath.rank(write("elsewhere.csv", "".join([header, *reversed(lines)])), bootstrap=40).confidence
    assert reordered.drop("contest_id").equals(alone.drop("contest_id"))
    monkeypatch.setattr(stages, "_CHUNK_CELLS", 1)
    among_others = beatpath.rank(SAMPLES, bootstrap=40).confidence
    assert among_others.filter(pl.col("contest_id").str.contains("football")).equals(alone)
    monkeypatch.setenv("POLARS_MAX_THREADS", "1")
    subprocess.run([*BEATPATH, "run", path, "--bootstrap", "40", "--direct"], check=True)
    assert beatpath.connect().sql("from confidence").pl().equals(alone)


def test_the_order_of_the_ballots_changes_no_draw():
    ballots = ["A>B>C\n", "B>C>A\n", "C>A>B\n", "A>C>B\n", "B>A\n"]
    assert chances("ranking\n" + "".join(ballots), 40) == chances("ranking\n" + "".join(reversed(ballots)), 40)


def test_a_matrix_is_not_resampled():
    summary = beatpath.run(SAMPLES / "paper/example-2.csv", bootstrap=5)
    assert ["skipped" in problem.message for problem in summary.problems] == [True]
    assert "limited to 1,000" in findings(
        rank("1: " + ">".join(f"c{i}" for i in range(1001)), "a.abif", bootstrap=5), "info"
    )
