import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
from builders import ranked, season
from strategies import game_table, seasons
from support import GAMES, findings, query, rank, write

SPRING = f"date,{GAMES}2026-03-21,C,A,3,0\n2026-03-07,A,B,1,0\n2026-03-14,B,C,2,0\n2026-03-14,A,D,1,1\n"


def test_worked_by_hand():
    # On the 14th, A > B > C, and D is level with A but has fewer points. Then C > A closes a cycle
    # whose weakest link is A > B.
    assert rank(SPRING, history=True).history.select("as_of", "entrant", "rank", "position", "played").rows() == [
        ("2026-03-07", "A", 1, 1, 1),
        ("2026-03-07", "B", 2, 2, 1),
        ("2026-03-14", "A", 1, 1, 2),
        ("2026-03-14", "D", 1, 2, 1),
        ("2026-03-14", "B", 3, 3, 2),
        ("2026-03-14", "C", 4, 4, 1),
        ("2026-03-21", "B", 1, 1, 2),
        ("2026-03-21", "D", 1, 2, 1),
        ("2026-03-21", "C", 3, 3, 2),
        ("2026-03-21", "A", 4, 4, 3),
    ]


@settings(max_examples=20)
@given(seasons(), st.sampled_from([{}, {"score": "mean", "strength": "ratio"}, {"score": "wins"}, {"cap": 1}]))
def test_each_step_is_the_ranking_of_the_games_so_far(games, options):
    lines = game_table(games).splitlines()
    content = f"round,{lines[0]}\n" + "".join(
        f"Day {i // 6 + 9},{line}\n" for i, line in reversed(list(enumerate(lines[1:])))
    )
    history = rank(content, history=True, **options).history
    for (step,), rows in history.group_by("step"):
        wanted = ranked(season(games[: 6 * step], **options)).rankings.select("entrant", "rank", "position")
        assert (rows.select(wanted.columns).rows(), rows["as_of"][0]) == (wanted.rows(), f"Day {step + 8}")
    assert history["step"].max() == (len(games) + 5) // 6


@pytest.mark.parametrize("options", [{}, {"tie_break": "perturb", "seed": 4}])
def test_the_last_step_equals_the_ranking_even_with_undated_games(options):
    beatpath.run(write("a.csv", SPRING + ",D,E,0,0\n,F,E,1,1\n"), history=True, **options)
    last = query("select entrant, rank, position from history where step = 3 order by all")
    assert last == query("select entrant, rank, position from rankings order by all")
    assert query("select max(date) from history") == [(datetime.date(2026, 3, 21),)]


def test_a_game_without_a_round_joins_the_last():
    history = rank(f"round,{GAMES},C,A,1,0\n1,A,B,1,0\n2,B,A,0,1\n", history=True).history
    assert history.select("as_of", "entrant", "played").rows() == [
        ("1", "A", 1),
        ("1", "B", 1),
        ("2", "C", 1),
        ("2", "A", 3),
        ("2", "B", 2),
    ]


def test_show_and_rank_give_the_move_over_the_last_week(cli):
    beatpath.run(write("a.csv", SPRING + "2026-03-19,D,E,0,0\n"), history=True)
    shown = cli("show", "a.csv")[1]
    assert {line.split()[2]: line.split()[-1] for line in shown.splitlines()[7:12]} == {
        "B": "+2",
        "D": "0",
        "E": "new",
        "C": "0",
        "A": "-4",
    }
    assert cli("rank", "a.csv", "--history")[1] == shown


def test_without_dates_or_rounds_it_says_so():
    result = rank(GAMES + "A,B,1,0\n", history=True)
    assert (result.history.height, "neither dates nor rounds" in findings(result, "info")) == (0, True)


@pytest.mark.parametrize(("high", "steps"), [(16, ["Stage 16", "Stage 8"]), (8, ["Stage 4", "Stage 8"])])
def test_rounds_count_down_if_they_shrink_from_sixteen(high, steps):
    log = f"round,{GAMES}Stage {high // 2},A,C,1,0\nStage {high},A,B,1,0\nStage {high},C,D,1,0\n"
    assert rank(log, history=True).history["as_of"].unique(maintain_order=True).to_list() == steps


def test_a_table_that_goes_by_head_to_head_counts_the_games_of_each_step():
    log = f"round,{GAMES}1,B,C,5,0\n2,A,B,1,0\n"
    history = rank(log, history=True, table_order="points,head-to-head,difference").history
    assert history.filter(step=2).sort("table_position")["entrant"].to_list() == ["A", "B", "C"]
