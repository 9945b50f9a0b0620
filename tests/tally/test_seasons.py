from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
from builders import ranked, season
from strategies import seasons
from support import GAMES, cells, findings, order, rank, write

LEAGUE = GAMES + "A,B,5,0\nB,A,1,0\nB,A,2,1\nB,C,1,1\nC,A,0,2\n"


@settings(max_examples=60)
@given(seasons((0, 1, 2, 7, 0.1, 0.3)), st.sampled_from(["total", "mean", "wins"]), st.sampled_from([None, 1, 2.5]))
def test_the_sql_tally_the_kernel_and_a_plain_count_agree(games, score, cap):
    margins, meetings = Counter(), Counter()
    for home, away, x, y in games:
        difference, most = Fraction(str(x)) - Fraction(str(y)), Fraction(cap or 99)
        difference = (x > y) - (x < y) if score == "wins" else max(-most, min(most, difference))
        margins.update({(home, away): difference, (away, home): -difference})
        meetings.update([(home, away), (away, home)])
    sql, kernel = (ranked(season(games, score=score, cap=cap, tally=tally)) for tally in ("sql", "kernel"))
    assert sql.pairs.equals(kernel.pairs)
    for pair, margin in cells(sql, "margin").items():
        assert margin == float(margins[pair] / (meetings[pair] or 1) if score == "mean" else margins[pair])
    position = dict(sql.rankings.select("entrant", "position").rows())
    assert all(position[x] < position[y] for (x, y), beats in cells(sql, "beats").items() if beats)


@pytest.mark.parametrize(
    ("options", "margin"), [({}, 3), ({"score": "mean"}, 1), ({"score": "wins"}, -1), ({"cap": 2}, 0), ({"cap": 1}, -1)]
)
def test_ways_to_score(options, margin):
    assert cells(rank(LEAGUE, **options), "margin")["A", "B"] == margin


def test_standings():
    assert rank(LEAGUE).standings[:, 1:10].rows() == [
        ("B", 4, 2, 1, 1, 4, 7, 7, 1),
        ("A", 4, 2, 0, 2, 8, 3, 6, 2),
        ("C", 2, 0, 1, 1, 1, 3, 1, 3),
    ]
    assert rank(LEAGUE, points="2,0,0").standings["entrant"].to_list() == ["A", "B", "C"]  # by difference


@pytest.mark.parametrize(
    "games",
    ["A,B,1,0\nC,D,3,2\n", "A,B,0.2,0\nC,D,0.3,0.1\n"],  # as floats, 0.3 - 0.1 is less than 0.2
    ids=["whole", "decimal"],
)
def test_teams_level_on_points_and_difference_are_ordered_by_score(games):
    table = rank(GAMES + games).standings.select("entrant", "table_position")
    assert table.rows() == [("C", 1), ("A", 2), ("D", 3), ("B", 4)]


def test_a_draw_is_half_a_win_in_the_win_percentage():
    table = rank(LEAGUE, points="win-percentage").standings.select("entrant", "points")
    assert table.rows() == [("B", 2.5 / 4), ("A", 2 / 4), ("C", 0.5 / 2)]


@pytest.mark.parametrize(
    ("content", "points", "best"),
    [
        (GAMES + "A,B,101,99\nB,A,80,90\nA,C,70,71\n", "win-percentage", 1),
        ("white,black,result\nA,B,1-0\nB,A,1/2-1/2\n", "1,0.5,0", 1.5),
        ("winner,loser\nA,B\n", "win-percentage", 1),
        pytest.param(GAMES + "A,B,1,0\n" * 99, "3,1,0", 297, id="99 games without a draw"),
        pytest.param(GAMES + "A,B,1,0\n" * 100, "win-percentage", 1, id="100 games without a draw"),
    ],
)
def test_points_suit_the_sport(content, points, best):
    result = rank(content)
    assert (result.contests["points"][0], result.standings["points"][0]) == (points, best)


def test_the_table_breaks_ties_but_names_no_winner():
    games = GAMES + "A,B,1,1\nA,C,1,0\nB,C,3,0\n"
    assert rank(games).rankings.select("entrant", "rank", "position", "is_winner").rows() == [
        ("B", 1, 1, True),
        ("A", 1, 2, True),
        ("C", 3, 3, False),
    ]
    assert rank(games, tie_break="none").rankings["position"].to_list() == [1, 1, 3]
    assert rank(GAMES + "A,B,1,1\n").rankings["position"].to_list() == [1, 1]


def test_lower_ranks_come_from_the_whole_graph():
    # Without A, C would beat D by way of B; with A, D's path through A is the stronger.
    assert order(rank(GAMES + "A,B,9,0\nA,C,11,0\nB,D,7,0\nC,B,3,0\nD,A,5,0\nD,C,1,0\n")) == "A > B > D > C"


def test_unplayed_games_are_counted_and_a_team_without_games_cannot_win():
    result = rank(GAMES + "A,B,1,0\nB,A,,\nA,C,P,P\nC,B,NA,NA\nB,C,(*),(*)\n")
    assert result.contests.select("n_games", "n_unplayed").row(0) == (1, 4)
    assert order(result) == "A > B"
    assert "'C'" in findings(result)


def test_debians_rules_leave_a_season_alone():
    result = rank(LEAGUE, default_option="Nobody", quorum=3, compare=True)
    assert (order(result), "had no effect" in findings(result)) == (order(rank(LEAGUE)), True)


def test_seasons_in_one_batch_keep_their_own_rules():
    config = ""
    for i, rule in enumerate(["", "cap = 2", "score = 'wins'", "points = '2,1,0'"]):
        write(f"{i}.csv", LEAGUE)
        config += f"[[sources]]\npath = '{i}.csv'\n{rule}\n"
    result = beatpath.rank(config=write("beatpath.toml", config))
    assert result.pairs.filter(entrant="A", opponent="B")["margin"].to_list() == [3, 0, -1, 3]
    assert result.standings.filter(entrant="B")["points"].to_list() == [7, 7, 7, 5]


def test_a_double_forfeit_gives_neither_side_support():
    result = rank(GAMES + "A,B,FF,FF\nB,C,1,0\n")
    assert (cells(result)["A", "B"], cells(result)["B", "A"]) == (0, 0)
