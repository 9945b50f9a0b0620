"""The league table by a league's own rules."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
import naive
from beatpath.pipeline.core.option_parsers import TABLE_CRITERIA
from builders import ranked, season
from strategies import seasons
from support import GAMES, cells, findings, order, query, rank, refusal, write

HOCKEY = "home,away,score\nOak,Elm,3-2 OT\nElm,Yew,2-1 SO\nOak,Yew,4-0\n"
TWO_SEASONS = "season," + GAMES + "1994,Oak,Elm,1,0\n1995,Oak,Elm,1,0\n1995,Yew,Elm,1,0\n"


def column(result, name):
    return dict(result.standings.select("entrant", name).rows())


def points(result):
    return column(result, "points")


@settings(max_examples=60)
@given(seasons((0, 1, 2)), st.lists(st.sampled_from(TABLE_CRITERIA), min_size=1, max_size=4))
def test_any_order_equals_the_naive_table(games, criteria):
    result = ranked(season(games, table_order=criteria))
    assert column(result, "table_position") == naive.league_table(games, criteria)


def test_head_to_head_goes_on_to_the_difference_in_those_games():
    games = [("Oak", "Elm", 3, 0), ("Elm", "Oak", 1, 0), ("Oak", "Yew", 1, 0), ("Elm", "Yew", 9, 0)]
    result = ranked(season(games, table_order="points,head-to-head,difference"))
    assert column(result, "table_position") == {"Oak": 1, "Elm": 2, "Yew": 3}


def test_sonneborn_berger_counts_each_repeat_of_a_game():
    games = [("Oak", "Elm", 1, 0), ("Yew", "Oak", 0, 1), ("Elm", "Yew", 1, 1)]
    result = ranked(season(games, counts=[2, 3, 4], points="1,0.5,0", table_order="sonneborn-berger"))
    assert column(result, "sonneborn_berger") == {"Oak": 2 * 2 + 3 * 2, "Elm": 4 * 2 / 2, "Yew": 4 * 2 / 2}


def test_sonneborn_berger_is_shown():
    result = rank("white,black,result\nA,B,1-0\nB,C,1-0\nC,A,1/2-1/2\n", table_order="points,sonneborn-berger")
    assert column(result, "sonneborn_berger") == {"A": 1.25, "B": 0.5, "C": 0.75}


def test_points_for_overtime():
    result = rank(HOCKEY, points="3,2,1,0")
    assert result.standings.select(
        "entrant", "won", "drawn", "lost", "overtime_won", "overtime_lost", "points"
    ).rows() == [
        ("Oak", 2, 0, 0, 1, 0, 5),
        ("Elm", 1, 0, 1, 1, 1, 3),
        ("Yew", 0, 0, 2, 0, 1, 1),
    ]
    as_draws = rank(HOCKEY, points=[3, 2, 1, 0], shootouts="draw")
    assert (points(as_draws), column(as_draws, "drawn")["Elm"]) == (points(result), 1)
    assert points(rank(HOCKEY + "Oak,Yew,1-1\n", points="5,4,3,2,1")) == {"Oak": 12, "Elm": 6, "Yew": 6}


def test_a_shootout_is_a_win_in_the_table_and_by_wins_but_adds_no_margin():
    assert points(rank(HOCKEY)) == {"Oak": 6, "Elm": 1, "Yew": 1}
    result = rank(HOCKEY, shootouts="win")
    assert (points(result), cells(result, "margin")["Elm", "Yew"]) == ({"Oak": 6, "Elm": 3, "Yew": 0}, 0)
    assert [cells(rank(HOCKEY, score="wins", shootouts=way), "margin")["Elm", "Yew"] for way in ("win", "draw")] == [
        1,
        0,
    ]


def test_deductions_change_the_table_and_no_rank():
    result = rank(HOCKEY, deductions={"oak": 6.5, "Yew": -1})
    assert result.standings.select("entrant", "points", "deducted").rows() == [
        ("Yew", 2, -1),
        ("Elm", 1, 0),
        ("Oak", -0.5, 6.5),
    ]
    assert order(result) == order(rank(HOCKEY))
    assert json.loads(result.contests["deductions"][0]) == {"Oak": 6.5, "Yew": -1}


def test_deductions_follow_aliases_and_add_up():
    assert points(rank(HOCKEY, aliases={"Oak": "Ash"}, deductions=["Oak=1", "Ash=2", "Ash=1"]))["Ash"] == 2


def test_a_deduction_may_come_before_a_teams_first_game():
    assert points(rank(GAMES + "Oak,Elm,1,0\nYew,Oak,,\n", deductions={"Yew": 3})) == {"Oak": 3, "Elm": 0}
    later = TWO_SEASONS + "1996,Oak,Elm,1,0\n1996,Yew,Oak,,\n"
    assert rank(later, season_rules="1996:deductions=Yew=3").standings["deducted"].sum() == 0


@pytest.mark.parametrize(
    "rules",
    [
        {"..1994": {"points": "2,1,0"}, 1995: {"deductions": {"Oak": 1, "Yew": 2}}},
        ["1963..1994:points=2,1,0", "1995:deductions=Oak=1", "1995..:deductions=Yew=2"],
    ],
)
def test_a_season_has_rules_of_its_own(rules):
    result = rank(TWO_SEASONS, season_rules=rules)
    assert result.standings["points"].to_list() == [2, 0, 2, 1, 0]
    assert result.contests["points"].to_list() == ["2,1,0", "3,1,0"]


def test_a_team_of_one_season_needs_no_season_named():
    assert points(rank(TWO_SEASONS, deductions={"Yew": 2}))["Yew"] == 1


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (HOCKEY, {"deductions": {"Oka": 1}}, "'Oka', who does not play in input. Did you mean 'Oak'?"),
        (
            TWO_SEASONS,
            {"deductions": {"Oak": 1}},
            "plays in 1994 and 1995. Say in which, as in `--season-rules 1995:deductions=Oak=1`",
        ),
        (TWO_SEASONS, {"season_rules": "1994:deductions=Yew=1"}, "'Yew', who does not play in input 1994"),
        (TWO_SEASONS, {"season_rules": "1959:cap=1"}, "'1959', which is no season here. Did you mean"),
        (HOCKEY, {"season_rules": "1959:cap=1"}, "It has one only"),
        (GAMES + "A,B,99,98\n", {"deductions": {"A": 1}}, "deductions need points"),
        (GAMES + "A,B,1,0\n", {"points": "3,2,1,0"}, "none is marked"),
        (HOCKEY + "Oak,Elm,1-1\n", {"points": "3,2,1,0"}, "line 5: the game is level and has no winner"),
        (GAMES + "A,B,1,1\n", {"shootouts": "win"}, "the log names none"),
        ("winner,loser\nA,B\n", {"table_order": "points,difference"}, "table_order = difference needs scores"),
        ("winner,loser\nA,B\n", {"forfeit_score": "3-0"}, "forfeit_score needs scores"),
    ],
)
def test_a_rule_that_does_not_fit_the_log_is_refused(content, options, message):
    assert message in refusal(content, **options)


def test_an_empty_column_for_overtime_supports_its_points():
    for content in ("home,away,score,OT\nOak,Elm,1-0,\n", "Visitor,G,Home,G,,Att.\nOak,1,Elm,0,,900\n"):
        assert points(rank(content, points="3,2,1,0")) == {"Oak": 3, "Elm": 0}


def test_a_shootout_without_a_winner_stays_a_draw_with_a_warning():
    result = rank(HOCKEY + "Oak,Elm,1-1 pens\n", shootouts="win")
    assert (column(result, "drawn")["Oak"], "nothing says who won 1 level game" in findings(result)) == (1, True)


@pytest.mark.parametrize(
    "options",
    [
        {"points": "1,2"},
        {"forfeit_score": "0-3"},
        {"table_order": "goals"},
        {"deductions": {"Oak": "many"}},
        {"season_rules": "1995:strength=ratio"},
        {"season_rules": {"1995": 3}},
        {"season_rules": "points=2,1,0"},
    ],
)
def test_a_wrong_value_is_a_wrong_call(options):
    with pytest.raises(beatpath.UsageError, match=next(iter(options))):
        rank(HOCKEY, **options)


def test_the_rules_are_stored_stated_and_used_again(cli):
    write("league.csv", "home,away,score\nOak,Elm,3-2 OT\nElm,Yew,2-1 SO\nOak,Yew,+:-\n")
    flags = [
        "--points",
        "3,2,1,0",
        "--forfeit-score",
        "5-0",
        "--deductions",
        "Oak=3",
        "--table-order",
        "points,head-to-head",
    ]
    assert cli("run", "league.csv", "--direct", *flags)[0] == 0
    assert query("select home_score, away_score, result, decided_by, shootout_winner from games") == [
        (3, 2, "home", "overtime", None),
        (1, 1, "home", "shootout", "home"),
        (5, 0, "home", "forfeit", None),
    ]
    assert query("select shootouts, forfeit_score, table_order from contests") == [
        ("win", "5-0", "points,head-to-head")
    ]
    assert "Oak 5–0 Yew (forfeit)" in cli("explain", "league", "Oak", "Yew")[1]
    assert "deducted" in cli("show", "league")[1]
    cli("report")
    page = next(Path("report/contests").iterdir()).read_text()
    for rule in ("shoot-out, 2 and 1", "then the games among those level", "counts as 5–0", "Oak: 3 points deducted"):
        assert rule in page


RUGBY = "round,home,away,home_score,away_score,{},{}\n1,Oak,Elm,20,18,,1\n2,Elm,Yew,40,3,1,0\n"


def test_bonus_points_count_from_their_own_game_on():
    beatpath.run(write("a.csv", RUGBY.format("Home BP", "Away BP")), history=True)
    assert query("select entrant, points, bonus from standings") == [("Elm", 6, 2), ("Oak", 4, 0), ("Yew", 0, 0)]
    assert query("select step, entrant from history where table_position = 1") == [(1, "Oak"), (2, "Elm")]
    assert beatpath.run("a.csv", score="wins").n_from_stored == 1
    assert query("select max(points) from standings") == [(6,)]


def test_bonus_points_are_never_dropped_in_silence():
    unknown = RUGBY.format("bonus for us", "bonus for them")
    assert "may hold bonus points" in findings(rank(unknown))
    assert points(rank(unknown, columns={"home_bonus": "6", "away_bonus": "7"}))["Elm"] == 6
    assert "bonus points had no effect" in findings(rank(RUGBY.format("h_bonus", "a_bonus"), points="win-percentage"))


@pytest.mark.parametrize(
    "text",
    [
        "team1,team2,result,winner\nOak,Elm,runs,Oak\nElm,Yew,no result,\nYew,Oak,wickets,Oak\n",
        "team1,team2,winner\nOak,Elm,Oak\nElm,Yew,No Result\nYew,Oak,Oak\n",
        "home,away,score\nOak,Elm,150-140\nElm,Yew,no result\nYew,Oak,99-100\n",
        GAMES.replace("\n", ",status\n") + "Oak,Elm,150,140,final\nElm,Yew,31,,no result\nYew,Oak,99,100,final\n",
    ],
)
def test_no_result_is_a_warning_until_it_is_settled(text):
    assert "if they share the points" in findings(rank(text, points="2,1,0"))
    shared, void = (rank(text, points="2,1,0", markers={"no result": each}) for each in ("draw", "unranked"))
    assert (points(shared), points(void)) == ({"Oak": 4, "Elm": 1, "Yew": 1}, {"Oak": 4, "Elm": 0, "Yew": 0})
    assert (findings(shared), findings(void), void.fixtures.height) == ("", "", 0)


@pytest.mark.parametrize(
    "text",
    [
        "home,away,home_sets,away_sets\nOak,Elm,3,2\nElm,Oak,3,1\n",
        "home,away,score\nOak,Elm,25-20 20-25 15-9\nElm,Oak,25-3 25-4\n",
        "home,away,score\nOak,Elm,3-2\nElm,Oak,3-1\nYew,Oak,3-0\nYew,Elm,3-0\nOak,Yew,0-3\nElm,Yew,1-3\n",
    ],
)
def test_a_deciding_set_is_overtime(text):
    assert points(rank(text, points="3,2,1,0")).items() >= {"Oak": 2, "Elm": 4}.items()


def test_a_narrow_win_in_goals_is_no_deciding_set():
    assert "none is marked" in refusal(GAMES + "Oak,Elm,3,2\nElm,Oak,3,1\n", points="3,2,1,0")


def test_a_withdrawn_team_and_a_disqualified_one_get_advice():
    assert "`--exclude Yew`" in findings(rank(HOCKEY, withdrawn="Yew"))
    assert findings(rank(HOCKEY, withdrawn="Yew", seats=1)) == ""
    assert "forfeited" in refusal(GAMES + "Oak,Elm,1,0\nElm,Yew,2,0\nYew,Oak,DQ,3\n")
