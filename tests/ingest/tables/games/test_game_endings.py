"""Forfeits, overtime and shoot-outs, however a log tells of them; weights; and what it calls its entrants."""

import pytest

import beatpath
from ingest.reading import games_read
from support import GAMES, cells, findings, order, query, rank, refusal, write

PLAYED = "Elm,Yew,2,1"


def stored(content, **options):
    """Return Oak's game as (its score, Elm's, who won, how), and the warnings."""
    games, problems = games_read(content, **options)
    rows = games.select("home", "away", "home_score", "away_score", "result", "decided_by", "shootout_winner").rows()
    found = None
    for home, away, x, y, result, decided, shootout in rows:
        if {home, away} == {"Oak", "Elm"}:
            winner = {"home": home, "away": away}.get(shootout or result)
            found = (*((x, y) if home == "Oak" else (y, x)), winner, decided)
    return found, " ".join(problem.message for problem in problems if problem.severity == "warning")


def with_column(name, row, other=""):
    return f"{GAMES.strip()},{name}\n{row}\n{PLAYED},{other}\n"


def in_one_cell(row):
    return f"home,away,score\n{row}\nElm,Yew,2-1\n"


@pytest.mark.parametrize(
    "content",
    [
        with_column("forfeit", "Oak,Elm,,,Elm"),
        with_column("forfeit", "Oak,Elm,0,0,away"),
        with_column("Awarded to", "Elm,Oak,,,Oak"),
        with_column("home_forfeit,away_forfeit", "Elm,Oak,,,1,0", "0,0"),
        with_column("winner,forfeit", "Oak,Elm,0,0,Oak,yes", "Elm,no"),
        with_column("winner,status", "Oak,Elm,0,2,Oak,awarded", "Elm,finished"),
        GAMES + f"Oak,Elm,,FF\n{PLAYED}\n",
        GAMES + f"Elm,Oak,L,W\n{PLAYED}\n",
        GAMES + f"Oak,Elm,w/o,scr\n{PLAYED}\n",
        GAMES + f"Oak,Elm,+,-\n{PLAYED}\n",
        in_one_cell("Elm,Oak,-:+"),
        in_one_cell("Oak,Elm,H - W"),
        "home,away,score,winner\nElm,Oak,w/o,Oak\nElm,Yew,2-1,Elm\n",
        "winner,loser,score\nOak,Elm,w/o\nElm,Yew,2-1\n",
        "winner,loser,score\nOak,Elm,W/O\nElm,Yew,6-1 6-2\nElm,Fir,6-1 6-3\n",
        "Winner,Loser,Wsets,Lsets,Comment\nOak,Elm,,,Walkover\nElm,Yew,2,1,Completed\n",
        "left,right,winner,forfeit\nOak,Elm,left,true\nElm,Yew,left,false\n",
        "game_id,team,goals,result\n1,Oak,0,W\n1,Elm,0,Forfeit\n2,Elm,2,W\n2,Yew,1,L\n",
        "game_id,team,goals,result\n1,Oak,,W (forfeit)\n1,Elm,,L (forfeit)\n2,Elm,2,W\n2,Yew,1,L\n",
        "game_id,team,result\n1,Elm,F\n1,Oak,W\n2,Elm,W\n2,Yew,L\n",
        in_one_cell("Elm,Oak,FF-0"),
        "game_id,team,goals,forfeit\n1,Oak,,0\n1,Elm,,1\n2,Elm,2,0\n2,Yew,1,0\n",
        "game_id,team,goals\n1,Oak,\n1,Elm,FF\n2,Elm,2\n2,Yew,1\n",
        "Home \\ Away,Oak,Elm,Yew\nOak,,+:-,\nElm,,,2-1\nYew,,,\n",
    ],
)
def test_a_forfeit_without_a_score(content):
    assert stored(content) == ((None, None, "Oak", "forfeit"), "")


@pytest.mark.parametrize(
    "content",
    [
        with_column("forfeit", "Oak,Elm,3,0,yes"),
        with_column("forfeit", "Oak,Elm,3,0,Elm"),
        with_column("notes", "Oak,Elm,3,0,Forfeit"),
        in_one_cell("Elm,Oak,0-3 (awarded)"),
        in_one_cell("Oak,Elm,3-0 w/o"),
    ],
)
def test_a_forfeit_keeps_its_score(content):
    assert stored(content, forfeit_score="9-0") == ((3, 0, "Oak", "forfeit"), "")


def test_a_forfeit_is_a_win_by_one_that_adds_no_goals():
    content = with_column("winner", "Oak,Elm,,,Oak", "Elm")
    result = rank(content)
    assert result.standings.select("entrant", "scored", "conceded").rows() == [
        ("Elm", 2, 1),
        ("Oak", 0, 0),
        ("Yew", 1, 2),
    ]
    assert (cells(result, "margin")["Oak", "Elm"], result.contests["score"][0]) == (1, "total")
    assert "1 game with a winner but no score" in findings(result, "info")
    assert cells(rank(content, forfeit_score="3-0"), "margin")["Oak", "Elm"] == 3


@pytest.mark.parametrize(
    "content",
    [
        with_column("home_win", "Oak,Elm,,,false", "true"),
        with_column("home_win", "Oak,Elm,,,0", "1"),
        with_column("winner,status", "Oak,Elm,,,Oak,scheduled", "Elm,finished"),
        with_column("forfeit", "Oak,Elm,,,no"),
        with_column("awarded", "Oak,Elm,,,Smith"),
        with_column("winner,date", "Oak,Elm,,,Elm,2026-01-09", "Elm,2026-01-02"),
        "home,away,score,winner\nOak,Elm,postponed,Oak\nElm,Yew,2-1,Elm\n",
        "game_id,team,goals,won\n1,Elm,,false\n1,Oak,,false\n2,Elm,2,true\n2,Yew,1,false\n",
        "Date,Winner,Pts,Loser,Pts\n2026-01-01,Elm,2,Yew,1\n2026-01-02,Oak,,Elm,\n",
        "Winner/tie,Pts,Loser/tie,Pts\nOak,,Elm,\nElm,2,Yew,1\n",
    ],
)
def test_a_game_that_is_still_to_come_is_no_forfeit(content):
    assert stored(content)[0] is None


@pytest.mark.parametrize(
    ("content", "winner", "warning"),
    [
        (with_column("winner", "Oak,Elm,,,Oak", "Elm"), "Oak", "--columns ignore=winner"),
        (with_column("result", "Elm,Oak,,,A", "H"), "Oak", "says who won 1 game without a score"),
        ("game_id,team,goals,won\n1,Elm,,false\n1,Oak,,true\n2,Elm,2,true\n2,Yew,1,false\n", "Oak", "without a score"),
        (in_one_cell("Oak,Elm,w/o"), "Oak", "'w/o' does not say who won"),
        (GAMES + f"Elm,Oak,,w/o\n{PLAYED}\n", "Oak", "'w/o' does not say who won"),
        (with_column("walkover", "Oak,Elm,,,Oak"), "Oak", "--columns forfeit=walkover"),
        (with_column("forfeit", "Oak,Elm,3,0,Oak"), "Elm", "--columns awarded=forfeit"),
        (with_column("forfeit", "Oak,Elm,0,0,yes"), None, "nothing says who won 1 game"),
        (with_column("winner,forfeit", "Oak,Elm,,,Oak,Oak", "Elm,"), "Elm", "disagree in 1 game"),
        ("winner,loser,winner_score,loser_score\nOak,Elm,,\nElm,Yew,2,1\n", "Oak", "give --forfeit-score"),
    ],
)
def test_a_forfeit_that_can_be_read_in_two_ways_gets_a_warning(content, winner, warning):
    game, warnings = stored(content)
    assert (game[2], warning in warnings) == (winner, True)


def test_many_winners_without_scores_are_doubted():
    content = with_column("winner", "Oak,Elm,,,Oak\nOak,Yew,,,Oak\nFir,Yew,,,Fir", "Elm")
    assert "says who won 3 games without a score" in findings(rank(content))
    assert findings(rank(content, forfeit_score="3-0")) == ""


def test_a_forfeit_that_names_nobody_is_a_bad_row():
    assert "line 2: the game was forfeited, but nothing says who won" in refusal(in_one_cell("Oak,Elm,forfeit"))
    content = with_column("forfeit", "Oak,Elm,,,Ash", "no")
    assert "line 2: 'Ash' in column 'forfeit' names neither side" in refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        "white,black,result\nOak,Elm,0-0\nElm,Yew,1-0\n",
        "No,Name,Rd1,Rd2\n1,Oak,2w-,\n2,Elm,1b-,3w1\n3,Yew,,2b0\n",
        GAMES + f"Oak,Elm,FF,FF\n{PLAYED}\n",
        with_column("forfeit", "Oak,Elm,,,both"),
        in_one_cell("Oak,Elm,0-0 (double forfeit)"),
        "No,Name,Rd1,Rd2\n1,Oak,F2,\n2,Elm,F1,X3\n3,Yew,,F2\n",
        "game_id,team,result\n1,Oak,FF\n1,Elm,FF\n2,Elm,W\n2,Yew,L\n",
        "game_id,team,goals,result,forfeit\n1,Oak,0,L,yes\n1,Elm,0,L,yes\n2,Elm,2,W,no\n2,Yew,1,L,no\n",
        "game_id,team,goals\n1,Oak,FF\n1,Elm,FF\n2,Elm,2\n2,Yew,1\n",
    ],
)
def test_a_double_forfeit_gives_nobody_a_point(content):
    result = rank(content, points="3,2,1")
    assert result.standings.filter(entrant="Oak").select("drawn", "lost", "points").row(0) == (0, 1, 0)
    assert (cells(result, "margin")["Oak", "Elm"], findings(result)) == (0, "")


def test_white_and_black_may_draw_without_goals_outside_chess():
    assert stored("white,black,score\nOak,Elm,0-0\nElm,Yew,5-3\n")[0] == (0, 0, None, "regular")


def test_in_chess_a_forfeit_is_a_point_and_a_loss_on_time_is_no_forfeit():
    assert stored("white,black,result\nOak,Elm,+/-\nElm,Yew,1-0\n")[0] == (1, 0, "Oak", "forfeit")
    content = "white,black,result,Termination\nOak,Elm,1-0,Time forfeit\nElm,Yew,1-0,Normal\n"
    assert stored(content)[0] == (1, 0, "Oak", "regular")


@pytest.mark.parametrize(
    "content",
    [
        with_column("decided", "Oak,Elm,3,2,OT", "REG"),
        with_column("", "Oak,Elm,3,2,2OT"),
        with_column("overtime", "Oak,Elm,3,2,1", "0"),
        with_column("NumOT", "Oak,Elm,3,2,2", "0"),
        with_column("OT", "Oak,Elm,3,2,yes"),
        with_column("overtime", "Oak,Elm,3,2,✓"),
        with_column("Zusatz", "Oak,Elm,3,2,n.V."),
        with_column("finishedType", "Oak,Elm,3,2,ENDED_DURING_EXTENDED_GAME_TIME", "ENDED_DURING_REGULAR_GAME_TIME"),
        in_one_cell("Oak,Elm,3-2OT"),
        in_one_cell("Oak,Elm,3-2 (O/T)"),
        "team,opponent,result,gf,ga\nOak,Elm,W (OT),3,2\nElm,Yew,W,2,1\n",
        "team,opponent,result,gf,ga\nElm,Oak,OT Loss,2,3\nElm,Yew,Win,2,1\n",
        with_column("status", "Oak,Elm,3,2,Final/OT", "Final"),
        with_column("aet", "Oak,Elm,2,2,3-2"),
        GAMES + f"Oak,Elm,3 (OT),2\n{PLAYED}\n",
        in_one_cell("Oak,Elm,3-2 OT"),
        in_one_cell("Elm,Oak,2:3 (a.e.t.)"),
        in_one_cell("Oak,Elm,2-2 (3-2 aet)"),
        "Heim,Gast,Ergebnis\nOak,Elm,3:2 n.V.\nElm,Yew,2:1\n",
        "team,opponent,result,gf,ga\nElm,Oak,OTL,2,3\nElm,Yew,W,2,1\n",
    ],
)
def test_overtime(content):
    assert stored(content) == ((3, 2, "Oak", "overtime"), "")
    assert games_read(content)[0].filter(away="Yew")["decided_by"].to_list() == ["regular"]


@pytest.mark.parametrize(
    "content",
    [
        GAMES.strip() + ",zone\n" + "Oak,Elm,3,2,ET\nElm,Yew,1,0,PT\n",
        GAMES.strip() + ",zone\n" + "Oak,Elm,3,2,ET\nElm,Yew,1,0,ET\nYew,Fir,1,0,ET\nFir,Oak,0,1,ET\n",
        with_column("decided", "Oak,Elm,3,2,true", "true"),
        with_column("notes", "Oak,Elm,3,2,Jones pen"),
        "Tag,Heim,Gast,Ergebnis\nSo,Oak,Elm,3:2\nFr,Elm,Yew,2:1\nSa,Yew,Fir,2:1\n",
        with_column("notes", "Oak,Elm,3,2,played at OT with no fans"),
    ],
)
def test_what_only_looks_like_overtime(content):
    assert stored(content)[0] == (3, 2, "Oak", "regular")


@pytest.mark.parametrize(
    "content",
    [
        with_column("decided", "Oak,Elm,2,1,SO"),
        with_column("winner", "Elm,Oak,1,1,Oak", "Elm"),
        with_column("home_pens,away_pens", "Elm,Oak,1,1,3,4", ","),
        with_column("pens", "Oak,Elm,1,1,4-3"),
        with_column("pens", "Elm,Oak,1,1,4-3 Oak"),
        with_column("home_so,away_so", "Elm,Oak,1,2,2,3", ","),
        in_one_cell("Elm,Oak,1-1 (Oak won 4-3 pens)"),
        in_one_cell("Oak,Elm,2-1 (3-2 SO)"),
        GAMES + f"Elm,Oak,1 (3),1 (4)\n{PLAYED}\n",
        in_one_cell("Elm,Oak,1-2 SO"),
        in_one_cell("Elm,Oak,1-1 (3-4 pens)"),
        in_one_cell("Oak,Elm,1-1 aet pen 4-3"),
        in_one_cell("Elm,Oak,(3) 1-1 (4)"),
        in_one_cell("Oak,Elm,4-3 pen. (1-1)"),
        "winner,loser,score\nOak,Elm,1-1\nElm,Yew,2-1\n",
        "game_id,team,goals,won\n1,Elm,1,0\n1,Oak,1,1\n2,Elm,2,1\n2,Yew,1,0\n",
        "team,opponent,score\nElm,Oak,L 1-1\nElm,Yew,W 2-1\n",
        "team,opponent,result,gf,ga\nElm,Oak,SOL,1,2\nElm,Yew,W,2,1\n",
        "Home \\ Away,Oak,Elm,Yew\nOak,,2-1 SO,\nElm,,,2-1\nYew,,,\n",
    ],
)
def test_a_shootout_and_its_winner(content):
    assert stored(content, shootouts="win") == ((1, 1, "Oak", "shootout"), "")


@pytest.mark.parametrize("marks", [("4", "3"), ("JA", "")])
def test_an_unknown_mark_gets_a_warning_where_overtime_has_points(marks):
    content = with_column("periods", f"Oak,Elm,3,2,{marks[0]}", marks[1])
    game, warnings = stored(content, points="3,2,1,0", columns="decided=periods")
    assert (game[3], f"'{marks[0]}' in column 'periods' is no known mark" in warnings) == ("regular", True)


def test_a_chess_table_has_a_game_for_each_sign():
    result = rank(",Oak,Elm,Yew\nOak,*,1½,11\nElm,0½,*,01\nYew,00,10,*\n")
    assert result.standings.select("entrant", "played", "points").rows() == [
        ("Oak", 4, 3.5),
        ("Elm", 4, 1.5),
        ("Yew", 4, 1),
    ]


def test_a_shootouts_winner_follows_the_order_of_the_team_columns():
    content = "away,home,score\nOak,Elm,1-1 (4-3 pens)\nElm,Yew,2-1\n"
    assert stored(content, score_order="columns")[0] == (1, 1, "Oak", "shootout")


def test_a_level_game_with_a_winner_is_doubted_until_an_option_settles_it():
    content = with_column("winner", "Elm,Oak,1,1,Oak", "Elm")
    assert "`--shootouts draw`. Read with them as wins" in findings(rank(content))
    assert findings(rank(content, shootouts="draw")) == ""


@pytest.mark.parametrize("tally", ["sql", "kernel"])
def test_comparisons_count_by_their_weights(tally):
    content = "left,right,winner,weight\nOak,Elm,left,0.5\nOak,Elm,right,0.1\nElm,Oak,left,0.2\nYew,Oak,left,0\n"
    result = rank(content, tally=tally)
    assert (cells(result), findings(result)) == ({("Oak", "Elm"): 0.5, ("Elm", "Oak"): 0.3}, "")
    assert "weighted by 'weight'" in result.contests["reading"][0]


def test_weights_are_stored_and_resampled():
    content = "left,right,winner,weight\n" + "Oak,Elm,left,9\nOak,Elm,right,1\nOak,Elm,right,1\n" * 10
    beatpath.run(write("log.csv", content), bootstrap=20)
    assert (beatpath.explain("log").links[0].support, query("select sum(weight) from games")) == (90, [(110,)])
    assert query("select entrant from confidence where win_probability > 0.8") == [("Oak",)]


def test_a_weight_beside_scores_has_to_be_asked_for():
    content = with_column("weight", "Yew,Elm,1,0,3", "1")
    assert "--columns weight=NAME" in findings(rank(content))
    assert cells(rank(content, columns="weight=weight", score="mean"), "margin")["Yew", "Elm"] == 0.5


def test_a_weight_class_is_no_weight():
    result = rank("winner,loser,weight\nOak,Elm,285\nElm,Oak,125\nElm,Oak,133\n")
    assert (order(result), "may hold weights" in findings(result)) == ("Elm > Oak", True)


@pytest.mark.parametrize(
    ("content", "noun"),
    [
        (GAMES + "A,B,1,0\n", "team"),
        ("white,black,result\nA,B,1-0\n", "player"),
        ("Player1,Player2,score\nA,B,1-0\n", "player"),
        ("Spieler 1,Spieler 2,Ergebnis\nA,B,1:0\n", "player"),
        ("model_a,model_b,winner\nA,B,model_a\n", "model"),
        ("id,model_x,model_y,winner,left,right\n0,97,98,left,A,B\n", "model"),
        ("R_fighter,B_fighter,Winner\nA,B,Red\n", "fighter"),
        ("winner,loser\nA,B\n", "entrant"),
    ],
)
def test_entrants_are_called_what_the_log_calls_them(content, noun, cli):
    assert f"(2 {noun}s, 1 game)" in cli("rank", write("log.csv", content))[1]
