"""Each layout is recognised without flags, or refused with the flag that settles it."""

import polars as pl
import pytest

import beatpath
from ingest.reading import games_read
from support import GAMES, cells, findings, order, rank, refusal

BALLOTS = {
    "rank1,rank2,rank3\nOak,Elm,Oak\nOak,Yew,\nElm,Oak,\n": "Oak > Elm > Yew",
    "Third choice,First Choice,2nd pref\nYew,Oak,Elm\n": "Oak > Elm > Yew",
    "Who is your first choice?,And your second choice (optional)\nOak,Elm\n": "Oak > Elm",
    "Timestamp,Chair [First],Chair [Second]\n2026/01/01,Oak,Elm\n": "Oak > Elm",
    "1,2,3\nOak,Elm,Yew\n": "Oak > Elm > Yew",
    "Precinct,Ward 5 Choice 1 (45),Ward 5 Choice 2 (50)\nP1,undervote,Oak\nP1,skipped,Oak\nP2,Write-in,Oak\n": (
        "Oak > Write-in"
    ),
    "rank1,rank2\nOak=Elm,Yew\nOak,Elm\nElm,Oak\n": "Elm = Oak > Yew",
    "rank1,rank2,rank3\nNone,NA,007\nNone,007,NA\nNA,None,007\n": "None > NA > 007",
    "Oak,Elm,Yew\n1,2,\n1,2,\n2,1,\n": "Oak > Elm > Yew",
    ",Voter ID,Start time,E-mail,Oak,Elm\n0,1,1,a@x.org,2,1\n1,2,2,b@x.org,2,1\n": "Elm > Oak",
    "Entry,Oak,Elm\n1,2,1\n2,2,1\n3,2,1\n4,2,1\n5,1,2\n": "Elm > Oak",
    "Smith,Ward,Jones\n2,1,3\n3,1,2\n2,1,3\n": "Ward > Smith > Jones",
    "Yes,No,Later\n2,1,3\n": "No > Yes > Later",
    "Y,N,Q\n2,1,3\n3,1,2\n2,1,3\n": "N > Y > Q",
    "Red,Blue\n2,1\n": "Blue > Red",
    "Choice 1: Amend,Choice 2: Reject\n2,1\n": "Choice 2: Reject > Choice 1: Amend",
    "0,1,2,#\n2,1,3,5\n1,2,3,2\n": "1 > 0 > 2",
    "Oak,Elm,Yew\n1,No opinion,2\n": "Elm = Oak > Yew",
    "Timestamp,Rank 3 trees [Oak],Rank 3 trees [Elm],Why?\nnoon,2nd choice,1st choice,Shade\n": "Elm > Oak",
    "Q [Oak],Q [Elm]\nSecond,1 (best)\n": "Elm > Oak",
    "votes,ranking\n3,Oak > Elm = Yew\n2,Yew>Elm>Oak\n": "Oak > Yew > Elm",
    "Oak > Elm\nElm > Oak\nOak > Elm\n": "Oak > Elm",
    "ID,Email,Name,Trees\n1,anonymous,,Elm;Oak;Yew;\n2,anonymous,,Elm;Yew;Oak;\n": "Elm > Oak = Yew",
    "ranking\nElm;Oak;Yew;\n": "Elm > Oak > Yew",
    "voter,candidate,rank\n7,Oak,2\n8,Oak,1\n7,Elm,1\n9,Elm,1\n9,Fir,\n": "Elm > Oak > Fir",
    "election,rank1,rank2\nChair,Oak,Elm\nVenue,Park,Hall\nchair ,Oak,\n": "Oak > Elm | Park > Hall",
    "1st choice,2nd choice,Why is this your first choice?\nOak,No preference,Shade\nOak,Elm,\n": "Oak > Elm",
    "ranking,percent\nOak>Elm,60%\nElm>Oak,25%\nElm,15%\n": "Oak > Elm",
    'ranking\n"1. Oak, 2. Elm"\n"1. Elm, 2. Oak"\n"1. Oak"\n': "Oak > Elm",
    "Rank them\nOver > 5k;None at all;\n": "Over > 5k > None at all",
    "Q [Oak],Q [Elm],Q [Yew]\nLast choice,1st choice,2nd choice\n": "Elm > Yew > Oak",
    "Respondent ID,Rank the trees,\n,Oak,Elm\n11,2,1\n": "Elm > Oak",
    'Finished,Q1_1,Q1_2\nFinished,Rank - Oak,Rank - Elm\n"{""ImportId"":1}",x,x\n1,2,1\n': "Elm > Oak",
    "Q1 [Oak],Q1 [Elm],Q2 [First],Q2 [Second]\n2,1,Ash,Fir\n": "Elm > Oak | Ash > Fir",
}


@pytest.mark.parametrize(("content", "wanted"), BALLOTS.items())
def test_ballots(content, wanted):
    result = rank(content)
    assert order(result) == wanted
    assert findings(result) == ""


# Each holds the same two games: Kiel 2-1 Ulm, and Ulm 0-0 Bonn.
SCORED = [
    "Visitor,PTS,Home,PTS,,\nUlm,1,Kiel,2,Box,\nBonn,0,Ulm,0,Box,\n",
    "Visitor,PTS,Home,PTS.1\nUlm,1,Kiel,2\nBonn,0,Ulm,0\n",
    "Away,Home,Score 1,Score 2\nUlm,Kiel,1,2\nBonn,Ulm,0,0\n",
    "away_team,away_score,home_team,home_score,result\nUlm,1,Kiel,2,1\nBonn,0,Ulm,0,0\n",
    "HT,AT,HTHG,HTAG,FTHG,FTAG,HS,AS\nKiel,Ulm,0,1,2,1,9,8\nUlm,Bonn,0,0,0,0,3,4\n",
    "Team 1,HT,FT,Team 2\nKiel,0-1,2–1,Ulm\nUlm,0-0,0:0,Bonn\n",
    "Heim,Gast,Ergebnis\nKiel,Ulm,2:1 (0:1)\nUlm,Bonn,0 - 0\n",
    "Teams,Teams,Goals,Goals\nhome,away,hg,ag\nKiel,Ulm,2,1\nUlm,Bonn,0,0\n",
    "Ground,Home Team,,,Away Team\nPark,Kiel,2,1,Ulm\nHall,Ulm,0,0,Bonn\n",
    "White,Pts.,Result,Pts.,Black\nKiel,1½,2 - 1,3,Ulm\nUlm,3,0 - 0,1,Bonn\n",
    "home,away,score,played\n(13) Kiel,(2) Ulm,2-1,TRUE\n(9) Ulm,Bonn,0-0,TRUE\nBonn,Kiel,0-0,FALSE\n",
    "home,away,score,status\nKiel,Ulm,2-1,FT\nUlm,Bonn,0-0,STATUS_FINAL\nBonn,Kiel,3-0,Match Abandoned\n",
    "Team,Opponent,Venue,Result,Score\nUlm,Kiel,Away,L,2-1\nUlm,Bonn,Home,D,0-0\n",
    "Team,Opponent,Result\nKiel,Ulm,W 2-1\nUlm,Kiel,L 2-1\nUlm,Bonn,D 0-0\nBonn,Ulm,D 0-0\n",
    "Home,Score,,Away\nKiel,2,1,Ulm\nUlm,0,0,Bonn\n",
    "Team,Score,Team,Score\nKiel,2,Ulm,1\nUlm,0,Bonn,0\n",
    "Winner/tie,,Loser/tie,Pts,Pts\nKiel,,Ulm,2,1\nBonn,@,Ulm,0,0\n",
    "WTeamID,WScore,LTeamID,LScore,WLoc\nKiel,2,Ulm,1,H\nBonn,0,Ulm,0,A\n",
    "home,away,hg,ag,status\nKiel,Ulm,2,1,FINISHED\nUlm,Bonn,0,0,FINISHED\nBonn,Kiel,0,0,SCHEDULED\n",
    "home,away,score\nRound 1,,\nKiel,Ulm,2-1\nBonn,BYE,1-0\nUlm,Bonn,0-0\n",
    "GAME_ID,TEAM_NAME,MATCHUP,PTS\n1,Ulm,U @ K,1\n2,Ulm,U vs. B,0\n1,Kiel,K vs. U,2\n2,Bonn,B @ U,0\n",
    "team,opponent,gf,ga\nKiel,Ulm,2,1\nUlm,Kiel,1,2\nUlm,Bonn,0,0\nBonn,Ulm,0,0\n",
    "team,opponent,score,opp_score\nKiel,Ulm,2,1\nUlm,Bonn,0,0\n",
    "week,team,opponent,goals\n1,Kiel,Ulm,2\n1,Ulm,Kiel,1\n2,Ulm,Bonn,0\n2,Bonn,Ulm,0\n",
    "Home \\ Away,KIE,ULM,BON\nKiel,—,2–1,\nUlm,,—,0–0\nBonn,,,—\n",
    ",Bonn,Kiel,Ulm\nKiel,,,2-1\nUlm,0-0,,\nBonn,,,\n",
]


@pytest.mark.parametrize("content", SCORED)
def test_games_with_scores(content):
    games, problems = games_read(content)
    assert sorted(games.select("home", "away", "home_score", "away_score").rows()) == [
        ("Kiel", "Ulm", 2, 1),
        ("Ulm", "Bonn", 0, 0),
    ]
    assert [problem for problem in problems if problem.severity != "info"] == []


@pytest.mark.parametrize(
    "content",
    [
        "left,right,winner\nA,B,right\nA,C,left\nB,C,tie\n",
        "model_a,model_b,winner\nA,B,model_b\nA,C,model_a\nB,C,tie (bothbad)\n",
        "home,away,ftr\nA,B,A\nA,C,H\nB,C,D\n",
        "home,away,winner\nA,B,b\nC,A,A\nB,C,draw\n",
        "team1,team2,result\nA,B,2\nA,C,1\nB,C,X\n",
        "team1,team2,result\nA,B,0\nA,C,1\nB,C,0.5\n",
        "player,opponent,result\nA,B,L\nA,C,W\nB,C,D\n",
        "Winner,Loser,WPts,LPts\nB,A,900,5000\nA,C,5000,100\n",
        "Player_1,Player_2,Winner,Pts_1,Pts_2,Score\nA,B,B,5000,900,4-6 2-6\nA,C,A,5000,100,6-0 6-0\n",
        "R_fighter,B_fighter,Winner\nA,B,Blue\nA,C,Red\n",
        "winner,loser,count\nB,A,30\nA,B,2\nA,C,1\n",
        "winner,loser,score\nB,A,6-4 6-3\nA,C,7-5 2-6 6-0\n",
    ],
)
def test_outcomes_only(content):
    result = rank(content)
    assert (order(result), result.contests["score"][0]) == ("B > A > C", "wins")


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        (",A,B,C\nA,0,7,2\nB,3,0,9\nC,8,1,0\n", "B > C > A"),
        ("x,C,A,B,Total\nA,2,-,7,9\nB,9,3,-,12\nC,-,8,1,9\n", "B > C > A"),
        ("C,B,A,\n2,7,0e0,A\n9,0,3,B\n0,1,8,C\n", "B > C > A"),
        (",A,B,Remarks\nA,0,1,new\nB,2,0,\n", "B > A"),
        ("A,B,C\n0,4,-6\n-4,0,8\n6,-8,0\n", "B > C > A"),
        ("0,7,2\n3,0,9\n8,1,0\n", "2 > 3 > 1"),
        ("0.0 7.0 2.0\n3.0 0.0 9.0\n8.0 1.0 0.0\n", "2 > 3 > 1"),
        ("No,Player,1,2,3,Points\n1,Ann,*,1,½,1½\n2,Bob,0,*,0,0\n3,Cy,½,1,*,1½\n", "Ann = Cy > Bob"),
    ],
)
def test_matrices(content, wanted):
    result = rank(content)
    assert (order(result), result.contests["layout"][0]) == (wanted, "matrix")


def test_a_grid_cell_may_hold_two_meetings_and_a_mirrored_grid_counts_once():
    assert rank(",A,B\nA,,2-1 0-3\nB,1-1,\n").contests["n_games"][0] == 3
    mirrored = rank(",A,B,C\nA,,2-1,1-0\nB,1-2,,3-3\nC,0-1,3-3,\n")
    assert (mirrored.contests["n_games"][0], "mirrored" in findings(mirrored)) == (3, True)


def test_a_race_that_is_all_empty_was_not_on_the_ballot():
    two = "Id,Mayor Choice 1,Mayor Choice 2,Clerk Choice 1,Clerk Choice 2\n1,Oak,Elm,Ash,Fir\n2,undervote,undervote,,\n"
    assert rank(two).contests.select("contest_id", "n_ballots").rows() == [
        ("input.csv#Mayor", 2),
        ("input.csv#Clerk", 1),
    ]
    assert rank("Id,Choice 1,Choice 2\n1,Oak,undervote\n2,,\n").contests["n_ballots"][0] == 1


@pytest.mark.parametrize(
    "content",
    [
        "rank1,rank2,rank3\novervote,Elm,Oak\novervote,Elm,Oak\nOak,Elm,undervote\n",
        "ballot,choice,rank\n1,overvote,1\n1,Elm,2\n2,overvote,1\n2,Elm,2\n3,Oak,1\n3,Elm,2\n",
    ],
)
def test_overvotes(content):
    assert (order(rank(content)), order(rank(content, overvote="truncate"))) == ("Elm > Oak", "Oak > Elm")


@pytest.mark.parametrize(
    ("content", "advice", "options", "wanted"),
    [
        ("Oak,Elm\n5,0\n", "--ratings", {"ratings": True}, "Oak > Elm"),
        ("Oak,Elm,Yew\n5,1,1\n", "--ratings", {"ratings": True}, "Oak > Elm = Yew"),
        ("Rank (2 = best) [Oak],Rank (2 = best) [Elm]\n2,1\n", "--ratings", {"ratings": True}, "Oak > Elm"),
        ("Oak,Elm\n90,40\n", "--ratings", {"ratings": True}, "Oak > Elm"),
        ("Oak,Elm\n0,1\n", "--layout candidate-columns", {"layout": "candidate-columns"}, "Oak > Elm"),
        ("Rate them [Oak],Rate them [Elm]\n2,1\n", "--ratings", {"ratings": True}, "Oak > Elm"),
        ("voter,item,stars\n1,Oak,5\n1,Elm,1\n", "--ratings", {"ratings": True}, "Oak > Elm"),
        ("who,option,rank\n1,Oak,1\n1,Elm,2\n", "ballot=who", {"columns": {"ballot": "who"}}, "Oak > Elm"),
        (
            "us,them,x,y\nOak,Elm,2,1\n",
            "home=us,away=them",
            {"columns": "home=us,away=2,home_score=x,away_score=Y"},
            "Oak > Elm",
        ),
        ("home,away,how\nOak,Elm,H\n", "no score or outcome", {"columns": {"result": "how"}}, "Oak > Elm"),
        ("best,next\nOak,Elm\n", "--example", {"columns": {"ranks": ["best", "next"]}}, "Oak > Elm"),
        ("Oak,Elm\nElm,Oak\nOak,Elm\n", "--example", {"layout": "rank-columns"}, "Oak > Elm"),
        (
            "Voter,Ann,Bob,Cy\nAnn,,1,2\nBob,1,,2\nCy,1,2,\n",
            "--layout matrix",
            {"layout": "candidate-columns"},
            "Ann > Bob > Cy",
        ),
        ("Oak,Elm,Oak\n1,2,3\n", "ignore=3", {"columns": {"ignore": 3}}, "Oak > Elm"),
        ("Id,Trees\n1,Oak;Elm\n2,Oak\n", "--example", {"columns": {"ranking": "Trees"}}, "Oak > Elm"),
    ],
)
def test_an_unsure_table_is_refused_and_a_flag_settles_it(content, advice, options, wanted):
    message = refusal(content)
    assert advice in message
    assert content.split(",")[0] in message  # the columns that were seen, or the first row
    assert order(rank(content, **options)) == wanted


@pytest.mark.parametrize(
    "content",
    [
        "product,price\nnail,0.10\n",
        "Team,P,W,D,L,Pts\nKiel,12,8,2,2,26\nUlm,12,0,1,11,1\n",
        "Mayor Choice 1,Mayor Choice 2,Mayer Choice 2\nOak,Elm,Ash\n",
        "Number of voters,2,1\n1st choice,Oak,Elm\n2nd choice,Elm,Oak\n",
        "Dear all\nthe votes follow next week\n",
    ],
)
def test_what_is_no_contest_is_refused(content):
    assert "column" in refusal(content)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (GAMES + "A,B,1,0\nB,C,3,l\n", 3, "'l' in column 'away_score' is not a score"),
        (GAMES + "A,B,1,0\n\nB,C,3,\n", 4, "only one side has a score"),
        (GAMES + "A,B,1,0\nB,b ,3,1\n", 3, "plays itself"),
        (GAMES + "A,B,1,0\n,B,3,1\n", 3, "a team is missing"),
        (GAMES + "A,B,1,0\nB,C,-1,1\n", 3, "is negative"),
        ("home,ft,away\nB,2-Jan,C\nA,1-0,B\n", 2, "turned into a date"),
        ("home,ft,away\nA,1-0,B\nB,2:01:00,C\n", 3, "turned into a date"),
        ("winner,loser,wscore,lscore\nA,B,1,0\nB,C,1,2\n", 3, "the loser has the higher score"),
        ("home,away,winner\nA,B,A\nB,C,Z\n", 3, "names neither side"),
        ("game,team,pts\n1,A,1\n1,B,0\n2,C,3\n", 4, "no row for the other team"),
        ("count,A,B\n2,1,2\n-1,2,1\n", 3, "is negative"),
        ("count,A,B\n2,1,2\n1.5,2,1\n", 3, "is not a whole number"),
        ("A,B\n1,2\n1,2\n2,l\n", 4, "'l' in column 'B' is not a rank"),
        ('note,A,B\n"two\nlines",1,2\n,1,2\n,x,1\n', 5, "'x' in column 'A'"),
        ("rank1,rank2\nA,B\nB,A,C\n", 3, "longer than the header"),
        ("ranking\nA>B\nB>>=A\n", 3, "lacks a name"),
        ("ballot,candidate,rank\n1,A,1\n1,B,2\n,B,1\n", 4, "column 'ballot' is empty"),
    ],
)
def test_a_bad_row_is_named_and_can_be_skipped(content, line, cause):
    assert refusal(content).startswith(f"input.csv, line {line}: ")
    assert cause in refusal(content)
    result = rank(content, on_bad_row="skip")
    assert order(result) == "A > B"
    assert [
        (at, cause in text)
        for at, text in result.problems.filter(severity="warning").select("line", "message").rows()
        if at
    ] == [(line, True)]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("home,result,away\nA,1-0,B\nA,15:30,B\n", "looks like a time"),
        (GAMES + "A,B,,\n", "nothing has been played yet"),
        (GAMES + "A,B,1,0\nC,D,1,0\n", "2 separate groups"),
        ("date," + GAMES + "2026-01-01,A,B,1,0\n2026-01-01,B,A,0,1\n", "appears twice"),
        ("date," + GAMES + "2024-01-01,A,B,1,0\n2026-01-01,B,A,0,1\n", "--by 'year(date)'"),
        ("date," + GAMES + "someday,A,B,1,0\n", "is not a date"),
        ("season," + GAMES + "2026,A,B,1,0\n,A,B,1,0\n", "empty grouping column"),
        ("election,ranking\nChair,A>B\nChair.,A>B\n", "count as two contests"),
        ("home,away,score,winner\nA,B,2-1,B\n", "contradicts the score"),
        (GAMES + "Leeds,York,1,0\nYork,Leads,1,0\n", "--aliases"),
        (GAMES + "Man Utd,York,1,0\nYork,Man United,1,0\n", "--aliases"),
        (GAMES + "Köln,York,1,0\nYork,Koln FC,1,0\n", "--aliases"),
        ("rank1,rank2\nBirch,Elm\nBrich,Elm\nBirch,\n", "--aliases Brich=Birch"),
        ("rank1,rank2\nOak,NA\nElm,Oak\n", "--exclude NA"),
        ("home,away,home_goals,away_goals,home_points,away_points\nA,B,9,10,74,65\n", "more than one score"),
        ("game,team,wl,pts\n1,A,W,70\n1,B,L,80\n", "contradicts the score"),
        ("home,away,score,status\nA,B,1-0,FT\nB,A,0-0,XY\n", "'XY'"),
        ("model_a,model_b,winner\nA,B,0\nB,C,1\n", "home=model_b,away=model_a"),
        ("Away,A,B\nA,,0-2\nB,1-0,\n", "away teams seem"),
        ("rank1\nGolden (5471)\nGolden\nElm\n", "--aliases"),
        ("rank1,rank2\nOak,Nobody\nElm,Nobody\nYew,Nobody\n", "--exclude Nobody"),
        ("Id,1st,2nd\n1,Oak,Elm\nId,1st,2nd\n1,Hall,Park\n", "separate groups"),
        ("sitting,voter,team,rank\n1,x,A,1\n1,x,B,2\n2,x,B,1\n2,x,A,2\n", "several ballots"),
        ("rank1,rank2,Total\nOak,Elm,50\n", "column 'Total' was not used"),
        ("#,rank1\n1,Oak\n2,Oak\n5,Elm\n", "read without '#'"),
        ("Year of study,Oak,Elm\n1,1,2\n1,2,1\n", "with 'Year of study' as a candidate"),
        ("Email,rank1\na@example.org,Oak\nA@example.org,Oak\n", "voted more than once"),
        ("Oak,Elm\n5,3\n", "--ratings"),
        ("Oak,Elm,Yew\n1,2,best\n", "column 'Yew' was not used"),
        ("mal,rank1,rank2\n30,Oak,Elm\n2,Elm,Oak\n", "column 'mal' was not used"),
        ("Choice 1,Choice 2\n2,1\n", "--layout candidate-columns"),
        ("1,2,3\n2,1,3\n", "not as a ballot"),
        ("Voter,Oak,Elm\nv1,1,2\nv2,1,2\nTotal,2,4\n", "looks like a total"),
        ("rank1,rank2\n", "nothing to rank"),
    ],
)
def test_warnings(content, warning):
    assert warning in findings(rank(content))


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("Category,judge,entrant,place\nPies,x,Oak,1\nPies,x,Elm,2\nJam,y,Elm,1\nJam,y,Oak,2\n", "Category"),
        ("Award,rank1,rank2\n" + "Film,Oak,Elm\n" * 500 + "Book,Elm,Oak\n", "Award"),
        ("Age Group," + GAMES + "U12,Oak,Elm,3,1\nU14,Elm,Oak,9,1\n", "Age Group"),
    ],
    ids=["marks", "ballots", "games"],
)
def test_a_column_that_may_tell_contests_apart(content, column):
    assert f"differ in column '{column}'" in findings(rank(content))
    parted = rank(content, by=[column])
    assert len(parted.contests) == 2
    assert "differ" not in findings(parted) + findings(rank(content, columns=f"ignore={column}"))


def test_a_column_that_is_the_same_within_each_contest_is_no_doubt():
    assert findings(rank("league,gender," + GAMES + "X,m,A,B,1,0\nX,M,B,A,1,0\nY,f,A,B,1,0\n")) == ""
    assert findings(rank("Gender,rank1,rank2\nf,Oak,Elm\nm,Oak,Elm\n")) == ""


def test_a_league_table_is_not_read_as_ballots():
    assert "league table" in refusal("Team,W,D,L\nOak,3,1,1\nElm,2,1,2\nYew,1,2,2\n")


def test_similar_names_that_met_are_no_slip():
    assert findings(rank(GAMES + "Iran,Iraq,1,0\nTeam A,Iran,1,0\nTeam B,Iraq,1,0\n")) == ""
    assert findings(rank("rank1,rank2\nMaria,Mario\n")) == ""


def test_tables_in_memory():
    frame = pl.DataFrame({"home": ["A", "B"], "away": ["B", "A"], "home_score": [2.0, None], "away_score": [1, None]})
    for table in (frame, frame.lazy(), frame.to_arrow()):
        assert cells(beatpath.rank(table)) == {("A", "B"): 2, ("B", "A"): 1}
    lists = pl.DataFrame({"*": ["x", "y"], "ranking": [["a>b", "c;d"], ["a>b"]]})
    assert order(beatpath.rank(lists)) == "a>b > c;d"
