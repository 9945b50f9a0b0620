"""Tables that can be misread: each is read rightly, or gets a warning or a refusal that says how to settle it."""

import json

import pytest

import beatpath
from ingest.advice import check_advice, options_in
from ingest.reading import games_read
from support import GAMES, findings, order, rank, refusal

PLAIN_BALLOTS = {
    # Direction and markers
    "Q [Oak],Q [Elm],Q [Yew]\n3 - Most preferred,2,1 - Least preferred\n": "Oak > Elm > Yew",
    "Q [Oak],Q [Elm],Q [Yew]\n1 - Most preferred,2,3 - Least preferred\n": "Oak > Elm > Yew",
    "Q [Oak],Q [Elm]\n2 stars,1 star\n": "Oak > Elm",
    "Q [Oak],Q [Elm]\n10 p,3 p\n": "Oak > Elm",
    "Oak,Elm,Yew\nVery good,Poor,Reject\n": "Oak > Elm > Yew",
    "Pick (1 = worst and 3 = best) [Oak],Pick (1 = worst and 3 = best) [Elm]\n2,1\n": "Oak > Elm",
    "Rate (1 is best) [Oak],Rate (1 is best) [Elm]\n1,2\n": "Oak > Elm",
    "Your top 2 (best first) [Oak],Your top 2 (best first) [Elm]\n1,2\n": "Oak > Elm",
    "Oak,Elm,Yew\n1,2,-99\n1,-99,-99\n2,1,3\n": "Oak > Elm > Yew",
    "Oak,Elm,Yew\n1,2,*\n1,*,*\n": "Oak > Elm > Yew",
    "Oak,Elm,Yew\n1,2,DNF\n1,NA,DQ\n": "Oak > Elm > Yew",
    "rank1,rank2,rank3\nOak,NA,NA\nOak,Elm,NA\n": "Oak > Elm",
    "rank1,rank2,rank3\nOak,0,0\nOak,Elm,0\n": "Oak > Elm",
    "id,rank,choice\n1,1,$UNDERVOTE\n1,2,Oak\n1,3,Elm\n": "Oak > Elm",
    "1st choice,2nd choice,Last choice\nOak,,Elm\nOak,,Elm\nOak,Elm,Yew\n": "Oak > Yew > Elm",
    # Roles
    "Oak Lee,Fir Ip,Daily Mail\n2,1,3\n3,1,2\n": "Fir Ip > Daily Mail = Oak Lee",
    "Price,Weight,Battery\n2,1,3\n3,1,2\n2,1,3\n": "Weight > Price > Battery",
    "Age,Oak,Elm\n34,1,2\n51,1,2\n": "Oak > Elm",
    "Track,Position,Driver\nA,1,Oak\nA,2,Elm\nA,NC,Yew\nB,1,Oak\nB,2,Elm\nB,DQ,Yew\n": "Oak > Elm > Yew",
    "Batch,Paper,Preference,Candidate\n1,1,1,Oak\n1,1,2,Elm\n1,2,1,Oak\n1,2,2,Elm\n2,1,1,Elm\n2,1,2,Oak\n": "Oak > Elm",
    'weight,ranking\n"1,500",Oak>Elm\n"2,5",Elm>Oak\n': "Elm > Oak",
    'weight,ranking\n"1,500",Oak>Elm\n2.5,Elm>Oak\n': "Oak > Elm",
    "count,ranking\n1.500,Oak>Elm\n900,Elm>Oak\n": "Oak > Elm",
    # Shape
    "Chair - Oak,Chair - Elm,Clerk - Yew,Clerk - Fir\n1,2,2,1\n": "Oak > Elm | Fir > Yew",
    "Red - Oak,Red - Elm,Blue - Yew,Blue - Fir\n1,2,4,3\n": "Red - Oak > Red - Elm > Blue - Fir > Blue - Yew",
    "Name,Race 1,Race 2,Race 3,Total\nOak,1,1,2,4\nElm,2,3,1,6\nYew,3,2,3,8\n": "Oak > Elm > Yew",
    "Candidate,Ann,Bob,Cy\nOak,1,1,2\nElm,2,2,1\n": "Oak > Elm",
    "Team,Oak,Elm,Yew\nRovers,1,2,3\nUnited,1,3,2\nCity,1,2,3\n": "Oak > Elm > Yew",
    "ranking\noak elm yew\nelm oak yew\noak yew elm\n": "oak > elm > yew",
    "ranking\n\"['Oak', 'Elm, jr']\"\n": "Oak > Elm, jr",
    'Preferences\n",2,1"\n",2,1"\n': "3 > 2 > 1",
    "| Oak | Elm |\n|:---|---:|\n| 1 | 2 |\n": "Oak > Elm",
    "Q00_Vote->1 - Oak,Q00_Vote->2 - Elm,Q00_Vote->3 - Yew\n1,2,-1\n": "Oak > Elm > Yew",
}


@pytest.mark.parametrize(("content", "wanted"), PLAIN_BALLOTS.items())
def test_ballots_that_leave_no_doubt(content, wanted):
    result = rank(content)
    assert (order(result), findings(result)) == (wanted, "")


# Each holds the same two games: Kiel 2-1 Ulm, and Ulm 0-0 Bonn.
PLAIN_GAMES = [
    "Team_1,Team_2,T1_Score,T2_Score,T1_Sum,T2_Sum,Winner\nKiel,Ulm,2,1,60,70,0\nUlm,Bonn,0,0,5,9,\n",
    "match_id,team_name,opponent_name,home_team,away_team,goals_for,goals_against\n"
    "1,Kiel,Ulm,1,0,2,1\n1,Ulm,Kiel,0,1,1,2\n2,Bonn,Ulm,0,1,0,0\n2,Ulm,Bonn,1,0,0,0\n",
    "game_id,team,points,goals\n1,Kiel,3,2\n1,Ulm,0,1\n2,Ulm,1,0\n2,Bonn,1,0\n",
    "home,away,home_points,away_points,home_goals,away_goals\nKiel,Ulm,3,0,2,1\nUlm,Bonn,1,1,0,0\n",
    "home,away,score,status\nKiel,Ulm,2-1,Awarded (not played)\nUlm,Bonn,0-0,Played\nBonn,Kiel,1-0,Void\n",
    "home,away,score\nKiel,Ulm,2-1 (awarded)\nUlm,Bonn,0-0\nBonn,Kiel,3-0 (void)\nKiel,Bonn,Abandoned at 1-0\n",
    "home,away,score\nKiel,Ulm,1-1 (2-1 aet)\nUlm,Bonn,0-0 (4-3 pens)\n",
    "home,away,score\nKiel,Ulm,2-1 aet (1-1)\nUlm,Bonn,1-0 SO\n",
    "Heim,Gast,Ergebnis\nKiel,Ulm,2:1 n.V.\nUlm,Bonn,5:4 n.E. (0:0)\n",
    "home,away,home_score,away_score\nKiel,Ulm,2,1\nUlm,Bonn,0 (5),0 (4)\n",
    "home,away,score,et,pens\nKiel,Ulm,1-1,2-1,\nUlm,Bonn,0-0,0-0,4-3\n",
    "home,away,hg,ag,home_et,away_et\nKiel,Ulm,1,1,1,0\nUlm,Bonn,0,0,,\n",
    "home,away,hg,ag,home_penalties,away_penalties\nKiel,Ulm,2,1,3,7\nUlm,Bonn,0,0,2,2\n",
    "Away,Home,Score,Winner\nUlm,Kiel,2-1,Kiel\nBonn,Ulm,0-0,draw\n",
    "Away,Home,Score,Winner\nUlm,Kiel,1-2,Kiel\nBonn,Ulm,0-0,draw\n",
    "us,them,how\nKiel,Ulm,2-1\nUlm,Bonn,0-0\n",
    "2026-03-14,Kiel,2-1,Ulm\n2026-03-15,Ulm,0-0,Bonn\n",
    "Home | Away | Score\n-----|------|------\nKiel | Ulm | 2-1\nUlm | Bonn | 0-0\n",
]


def games_of(content, name="games.csv", **options):
    games, problems = games_read(content, name, **options)
    warnings = [problem.message for problem in problems if problem.severity != "info"]
    return sorted(games.select("home", "away", "home_score", "away_score").rows()), warnings


TWO_GAMES = [("Kiel", "Ulm", 2, 1), ("Ulm", "Bonn", 0, 0)]


@pytest.mark.parametrize("content", PLAIN_GAMES)
def test_games_that_leave_no_doubt(content):
    assert games_of(content) == (TWO_GAMES, [])


ONE, OTHER = ({"home": a, "away": b, "home_score": x, "away_score": y} for a, b, x, y in TWO_GAMES)


@pytest.mark.parametrize(
    "document",
    [
        {"1": [ONE], "2": [OTHER]},
        {"a7": ONE, "b2": OTHER},
        {"league": {"title": "Spring", "matches": [ONE, OTHER]}},
        {"teams": [{"name": "Kiel"}, {"name": "Ulm"}, {"name": "Bonn"}], "games": [ONE, OTHER]},
        [ONE | {"results": [{"scorer": "Ann"}], "games": []}, OTHER],
        [{"teams": [{"name": a, "score": x}, {"name": b, "score": y}]} for a, b, x, y in TWO_GAMES],
        [{"team1": "Kiel", "team2": "Ulm", "score": {"ft": [1, 1], "et": [2, 1]}, "goals2": []},
         {"team1": "Ulm", "team2": "Bonn", "score": {"ft": [0, 0], "et": [0, 0], "p": [4, 2]}}],
    ],
)  # fmt: skip
def test_json_of_many_shapes(document):
    assert games_of(json.dumps(document), "games.json") == (TWO_GAMES, [])


def test_the_keys_of_several_lists_are_seasons_rounds_or_a_doubt():
    assert rank(json.dumps({"2025": [ONE], "2026": [OTHER]}), "a.json").contests["season"].to_list() == ["2025", "2026"]
    assert "differ in column 'list'" in findings(rank(json.dumps({"men": [ONE], "women": [OTHER]}), "a.json"))
    assert "'playoffs', of 1 object" in findings(rank(json.dumps({"games": [ONE], "playoffs": [OTHER]}), "a.json"))


@pytest.mark.parametrize(
    ("content", "records"),
    [
        ("player1,player2,score\nOak,Elm,4-6 6-3 7-6(5)\nElm,Yew,6-0 6-0\n", [(2, 1), (3, 2), (0, 2)]),
        ("p1,p2,Set 1,Set 2,Tiebreak\nOak,Elm,4:6,6:3,10:8\nElm,Yew,6:0,6:0,\n", [(2, 1), (3, 2), (0, 2)]),
        (
            "Rk,Name,Rtg,1,2,3,Pts,SB\n1,Oak,2100,*,1,1,2,1\n2,Elm,2000,0,*,+,1,0\n3,Yew,1900,0,-,*,0,0\n",
            [(2, 0), (1, 1), (0, 2)],
        ),
        ("Player,Oak,Elm,Yew\nOak,**,1½,11\nElm,0½,**,1 1\nYew,00,0 0,**\n", [(3.5, 0.5), (2.5, 1.5), (0, 4)]),
        ("No,Name,R1,R2,R3\n1,Oak,2w1,-1,3b1\n2,Elm,1b0,3w1,-1\n3,Yew,-1,2b0,1w0\n", [(2, 0), (1, 1), (0, 2)]),
        ("left,right,winner\nOak,Elm,left\nElm,elm,tie\nYew,Elm,right\nYew,Oak,No Contest\n", [(None, None)] * 3),
    ],
)
def test_sets_cross_tables_and_comparisons(content, records):
    result = rank(content)
    assert (order(result), findings(result)) == ("Oak > Elm > Yew", "")
    scores = {
        name: (scored, conceded) for name, scored, conceded in result.standings["entrant", "scored", "conceded"].rows()
    }
    assert [scores[name] for name in ("Oak", "Elm", "Yew")] == records


TIES_AT_ONE = "Oak,Elm,Yew,Fir\n4,3,1,1\n4,1,1,1\n3,4,1,1\n4,2,1,1\n"
SCALE = "Oak,Elm,Yew\n" + "5,5,0\n5,2,2\n4,0,0\n" * 4

# A table, the code of its warning, the winner as it is read, and an advised flag with the winner that it gives.
DOUBTS = [
    (TIES_AT_ONE, "direction", "Fir = Yew", "--ratings", "Oak"),
    ("Oak,Elm,Yew,Fir,Ash\n5,5,3,2,2\n5,4,4,3,2\n4,4,2,3,2\n", "direction", "Ash", "--ratings", "Oak"),
    (SCALE, "direction", "Oak", "--layout candidate-columns", "Yew"),
    ("Oak,Elm,Yew\n1,2,0\n1,0,0\n1,2,3\n", "direction", "Oak", "--ratings", "Elm"),
    ("ballot,candidate,rank\n1,Oak,1\n1,Elm,0\n1,Yew,0\n", "marker", "Elm = Yew", "--markers 0=unranked", "Oak"),
    ("rank1,rank2\nAbstain,Oak\nAbstain,Oak\nOak,Abstain\n", "marker", "Oak", "--markers Abstain=literal", "Abstain"),
    ("rank1,rank2\nOak/Elm,Yew\nOak/Elm,Yew\nYew,Oak\nOak,Elm\n", "marker", "Oak", "--markers Oak/Elm=overvote", "Yew"),
    (
        "ID,Oak,Elm,count\na,1,,1\nb,1,,1\nc,1,,1\nd,2,1,2\ne,2,1,2\n",
        "rival-reading",
        "Oak",
        "--columns count=count",
        "Elm",
    ),
    ("count,ranking,percent\n5,Oak>Elm,45%\n3,Elm>Oak,27%\n3,Elm>Oak,27%\n", "rival-reading", "Elm", None, None),
    ("Oak,Elm,Ward\n1,2,3\n1,2,3\n", "rival-reading", "Oak", "--columns candidates=Oak,Elm,Ward", "Oak"),
    ("Shoe size,Oak,Elm\n41,1,2\n38,1,2\n", "unused-column", "Oak", "--columns 'ignore=Shoe size'", "Oak"),
    ("Oak,Elm,Yew,Fir\n1,2,2,1\n1,2,1,2\n", "mixed-contests", "Oak", None, None),
    ("Rank [Oak],Rank [Elm],Mood [Sun],Mood [Rain]\n1,2,Good,Bad\n", "unused-column", "Oak", None, None),
    ('shares,ranking\n"12,500",Oak>Elm\n900,Elm>Oak\n', "number-style", "Oak", "--decimal-mark comma", "Elm"),
    ("Away,Home,Score\nOak,Elm,3-1\n", "score-order", "Oak", "--score-order home-first", "Elm"),
    ("team,opponent,venue,score\nOak,Elm,Away,3-1\n", "score-order", "Oak", "--score-order home-first", "Elm"),
    ("a,b,result\nOak,Elm,1\nElm,Oak,0\n", "score-order", "Oak", "--columns home=b,away=a,result=result", "Elm"),
    ("home,away,score\nOak,Elm,2:1\nElm,Oak,15:00\n", "marker", "Oak", "--markers 15:00=literal", "Elm"),
    ("home,away,score,winner\nOak,Elm,1-1,Elm\n", "contradiction", "Elm = Oak", "--shootouts win", "Elm = Oak"),
    (
        "home,away,score,winner\nOak,Elm,3-0,Oak\nOak,Elm,,Elm\nElm,Oak,,Elm\n",
        "contradiction",
        "Oak",
        "--columns result=winner",
        "Elm",
    ),
    (GAMES.strip() + ",so\nOak,Elm,3,2,true\n", "contradiction", "Elm = Oak", "--columns ignore=so", "Oak"),
    (
        GAMES.strip() + ",how\nOak,Elm,3,2,ENDED_IN_SHOOTOUT\nOak,Elm,1,1,FULL_TIME\nElm,Oak,0,0,FULL_TIME\n",
        "contradiction",
        "Elm = Oak",
        "--columns ignore=how",
        "Oak",
    ),
    (
        "team1,team2,winner,SuperOver\nOak,Elm,Oak,Y\n",
        "contradiction",
        "Elm = Oak",
        "--columns ignore=SuperOver",
        "Oak",
    ),
    (
        "home,away,home_goals,away_goals,home_behinds,away_behinds\nOak,Elm,10,9,1,15\n",
        "unused-column",
        "Oak",
        None,
        None,
    ),
    ("player1,player2,player3,player4,score1,score2\nOak,Elm,Yew,Fir,10,5\n", "unused-column", "Oak", None, None),
    (
        "left,right,score,weight\nOak,Elm,1-0,1\nOak,Elm,0-1,5\nElm,Oak,0-1,1\n",
        "unused-column",
        "Oak",
        None,
        None,
    ),
    ("comp," + GAMES + "Cup,Elm,Oak,6,0\nLeague,Oak,Elm,1,0\n", "mixed-contests", "Elm", "--by comp", "Elm"),
    (GAMES + "Oak,Elm,1,0\nBye,Oak,5,0\n", "marker", "Oak", "--markers Bye=literal", "Bye"),
    (
        "home_id,away_id," + GAMES + "1,2,Oak,Elm,1,0\n2,1,Elm,The Tree,3,0\n",
        "similar-names",
        "Oak",
        "--aliases 'The Tree=Oak'",
        "Elm",
    ),
    ("home_id,away_id," + GAMES + "1,2,Oak,Elm,1,0\n3,2,Oak,Elm,2,0\n", "similar-names", "Oak", None, None),
]


def winners(result):
    return order(result).split(" | ")[0].split(" > ")[0]


@pytest.mark.parametrize(("content", "code", "winner", "flags", "other_winner"), DOUBTS)
def test_a_doubt_is_a_warning_whose_advice_holds(content, code, winner, flags, other_winner):
    result = rank(content)
    assert (winners(result), code in result.problems.filter(severity="warning")["code"]) == (winner, True)
    if flags:
        assert f"`{flags}`" in findings(result)
        assert winners(rank(content, **options_in(flags))) == other_winner
    check_advice(content)


def test_a_rival_with_the_same_result_is_no_warning():
    assert findings(rank("Away,Home,Score\nOak,Elm,1-1\n")) == ""
    assert findings(rank("weight,ranking\n1.250,Oak>Elm\n1.125,Elm>Oak\n")) == ""


def test_a_doubt_names_the_one_contest_that_it_concerns():
    result = rank("season,Away,Home,Score\n1,Oak,Elm,1-1\n2,Oak,Elm,2-1\n")
    assert result.problems["contest_id"].to_list() == ["input.csv#2"]


@pytest.mark.parametrize(
    ("content", "offers"),
    [
        ("Oak,Elm,Yew,Fir\n3,2,1,0\n0,3,2,1\n", 2),
        ("Oak,Elm,Yew,Fir,Ash\n3,2,1,0,0\n0,0,3,2,1\n", 2),
        ("Pianist,Ann,Bob,Cy\nOak,19,25,20\nElm,19,19,16\n", 3),
        ("model,math,code\nOak,90,80\nElm,60,70\n", 2),
        ("voter,item,score\n1,Oak,5\n1,Elm,1\n", 2),
        ("us,them,x,y\nOak,Elm,2,1\nElm,Oak,1,2\nOak,Elm,2,1\n", 2),
        ("home,away,x,y\nOak,Elm,7,0\n", 1),
        ("judge,wine,score\nAnn,Oak,15\nAnn,Elm,11\nBob,Oak,12\nBob,Elm,9\n", 1),
    ],
)
def test_with_no_reading_ahead_the_refusal_offers_each(content, offers):
    with pytest.raises(beatpath.InputError) as caught:
        rank(content)
    assert (caught.value.code, check_advice(content) >= offers) == ("ambiguous", True)


@pytest.mark.parametrize(
    "content",
    [
        "home,away,Period 1,Period 2\nOak,Elm,2:1,0:3\n",
        "red_1,red_2,gold_1,gold_2,red_score,gold_score\nAnn,Bob,Cy,Di,7,10\nCy,Ann,Di,Bob,10,2\nDi,Cy,Ann,Bob,10,4\n",
    ],
)
def test_a_part_of_a_game_is_not_offered_as_the_whole(content):
    message = refusal(content)
    assert ("--select" in message or "Oak & Ash" in message, "add `" in message) == (True, False)


def test_rank_columns_in_which_no_name_recurs_are_doubted():
    content = "R1,R2,R3\n" + "".join(f"a{lap}x,b{lap}x,c{lap}x\n" for lap in range(4))
    assert ("hardly a name" in findings(rank(content)), check_advice(content)) == (True, 1)


def test_a_cross_table_under_two_header_rows():
    content = "Details,,,,Values\nNo,Name,R1,R2,Pts\n1,Oak,2w1,3b1,2\n2,Elm,1b0,,0\n3,Yew,,1w0,0\n"
    assert order(rank(content)) == "Oak > Elm = Yew"


def test_a_numbered_ballot_that_ranks_only_some_is_counted():
    result = rank("Name,1,2,3\nOak,1,2,2\nElm,2,1,1\nYew,3,0,3\n", markers={"0": "unranked"})
    assert (order(result), result.contests["n_ballots"][0], findings(result)) == ("Elm > Oak > Yew", 3, "")


def test_dropping_rows_is_not_advised_where_many_are_bad():
    rows = GAMES + "A,B,1,0\n" * 20
    assert "--on-bad-row" in refusal(rows + "A,B,x,0\n")
    assert "--on-bad-row" not in refusal(rows + "A,B,x,0\n" * 5)


def test_aliases_apply_before_rows_are_paired():
    log = "date,team,opponent,gf,ga\n2026-03-01,Oak United,Elm,2,0\n2026-03-01,Elm,Oak Utd,0,2\n"
    result = rank(log, aliases={"Oak Utd": "Oak United"})
    assert (result.contests["n_games"][0], findings(result)) == (1, "")


def test_named_columns_keep_the_header():
    log = "left,right,winner\nOak,Elm,left\nYew,Elm,right\n"
    for columns in ("home=left,away=right,result=winner", "home=1,away=2,result=3"):
        assert order(rank(log, columns=columns)) == "Oak > Elm > Yew"


def test_rounds_that_count_down_are_put_in_order():
    log = "round," + GAMES + "Round of 16,A,C,1,0\nRound of 32,A,B,1,0\nRound of 32,C,D,1,0\nFinal,A,D,1,0\n"
    steps = rank(log, history=True).history["as_of"].unique(maintain_order=True)
    assert steps.to_list() == ["Round of 32", "Round of 16", "Final"]
    weeks = rank("round," + GAMES + "Week 4,A,B,1,0\nWeek 4,C,B,1,0\nWeek 2,B,A,1,0\n", history=True).history["as_of"]
    assert weeks.unique(maintain_order=True).to_list() == ["Week 2", "Week 4"]
