"""What a table's structure shows without any known word, and the options that write any reading down."""

import pytest

from support import cells, findings, order, rank, refusal

GAMES = [("Oak", "Elm", 3, 1), ("Yew", "Oak", 0, 2), ("Elm", "Yew", 4, 2), ("Elm", "Oak", 1, 2)]
BALLOTS = [("Oak", "Elm", "Yew"), ("Elm", "Oak", "Yew"), ("Oak", "Yew", "Elm")]


def table(header, pattern, rows):
    return "".join(f"{line}\n" for line in [*header, *(pattern.format(*row) for row in rows)])


@pytest.mark.parametrize(
    ("header", "pattern", "options"),
    [
        ([], "{0},{2},{1},{3}", {}),
        ([], "{0};{1};{2};{3}", {}),
        (["Oak,Yew,,"], "{0},{1},{2},{3}", {}),
        (["team_i,team_j,score_j,score_i"], "{0},{1},{3},{2}", {}),
        (["Aff,Neg,Neg points,Aff points"], "{0},{1},{3},{2}", {}),
        (["home,away,score"], "{0},{1},'{2} - {3}", {}),
        (["home,away,score"], '{0},{1},"=""{2}-{3}"""', {}),
        (
            ["Spring,league,2026,x", "a,b,c,d"],
            "{0},{1},{2},{3}",
            {"header": 2, "columns": "home=a,away=b,home_score=c,away_score=d"},
        ),
    ],
)
def test_games(header, pattern, options):
    result = rank(table(header, pattern, GAMES), **options)
    clean = rank(table(["home,away,home_score,away_score"], "{0},{1},{2},{3}", GAMES))
    assert (cells(result), findings(result)) == (cells(clean), "")


@pytest.mark.parametrize(
    ("header", "pattern", "n_races"),
    [
        ([], "{0},{1},{2}", 1),
        (["Chair - 1,Chair - 3,Chair - 2"], "{0},{2},{1}", 1),
        (["Spring vote", "Chair,Chair,Chair", "1st,2nd,3rd"], "{0},{1},{2}", 1),
        (["Chair_1,Chair_2,Chair_3,Clerk_1,Clerk_2,Clerk_3"], "{0},{1},{2},{0},{1},{2}", 2),
        (["Chair,Chair,Chair,Clerk,Clerk,Clerk", "1st,2nd,3rd,1st,2nd,3rd"], "{0},{1},{2},{0},{1},{2}", 2),
    ],
)
def test_ballots(header, pattern, n_races):
    result = rank(table(header, pattern, BALLOTS))
    assert (order(result), findings(result)) == (" | ".join(["Oak > Elm > Yew"] * n_races), "")
    assert result.contests["n_ballots"].to_list() == [3] * n_races


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ("Q [Oak],Q [Elm],Q [Yew]\nP2,P1,P3\nP1,P2,\nP1,P3,P2\n", "Oak > Elm > Yew"),
        ("Choice 1,Choice 2\nC2,C1\nC2,C1\n", "C2 > C1"),
        ("home,away,score\nT1,T2,1-0\nT2,T1,0-2\n", "T1 > T2"),
        ("Aff,Neg,Judge,Win\nElm,Oak,Ann,Neg\nElm,Yew,Bob,Aff\n", "Oak > Elm > Yew"),
        ("   J1 J2 J3\n Oak\t1 2 1\n Elm 2 1 3\n Yew 3 3 2\n Fir 4 4 4\n", "Oak > Elm > Yew > Fir"),
        (
            "voter,zz,option,rank\n" + "".join(f"{v},x,A,1\n{v},X,B,2\n{v},y,C,1\n{v},y,D,2\n" for v in "pq"),
            "A > B | C > D",
        ),
        (
            "voter,party,option,rank\n" + "".join(f"{v},x,A,1\n{v},x,B,2\n{v},y,C,2\n{v},y,D,3\n" for v in "pq"),
            "A > B = C > D",
        ),
        ("voter,year,rank1,rank2\nAnn,2025,A,B\nBob,2025,A,B\nAnn,2026,B,A\nBob,2026,B,A\n", "A > B | B > A"),
    ],
)
def test_no_flags_are_needed(content, wanted):
    result = rank(content)
    assert (order(result), findings(result)) == (wanted, "")


@pytest.mark.parametrize(
    "content",
    [
        table(["Player 1,Player 2,Player 3"], "{0},{1},{2}", BALLOTS),
        table([], "{0},{1},{2},7,9", BALLOTS),
        ",Elm,Oak\nYew,Oak,Elm\n,Yew,Oak\nElm,Yew,Oak\n",
        "Oak,Elm,5,1,3\nElm,Oak,6,2,0\nOak,Elm,9,0,0\n",
    ],
)
def test_what_structure_does_not_settle_is_refused_with_a_request_for_an_example(content):
    assert "--example" in refusal(content)


def test_a_pair_is_one_side_in_either_order():
    content = "a,b,c,d,x,y\nOak,Ash,Elm,Box,3,1\nBox,Elm,Ash,Oak,0,2\nYew,,Oak,Ash,0,1\n"
    result = rank(content, columns="home=a+b,away=c+d,home_score=x,away_score=y")
    assert (cells(result)["Ash & Oak", "Box & Elm"], cells(result)["Ash & Oak", "Yew"]) == (5, 1)
    assert order(rank("a+b,c,s\nOak,Elm,1-0\n", columns="home=a+b,away=c,score=s")) == "Oak > Elm"


@pytest.mark.parametrize(
    "columns",
    ["ranks:Chair=a,b,candidates:Clerk=Fir,Ash", {"ranks:Chair": ["a", "b"], "candidates:Clerk": ["Fir", "Ash"]}],
)
def test_several_races_in_one_run(columns):
    result = rank("a,b,Fir,Ash\nOak,Elm,2,1\n", columns=columns)
    assert order(result) == "Oak > Elm | Ash > Fir"
    assert result.contests["contest_id"].to_list() == ["input.csv#Chair", "input.csv#Clerk"]


def test_markers_for_numbers_and_outcomes():
    assert order(rank("Oak,Elm\nzwei,eins\n", markers={"eins": 1, "zwei": 2})) == "Elm > Oak"
    markers = {"thuis": "home", "uit": "away", "gelijk": "draw"}
    result = rank("home,away,result\nOak,Elm,thuis\nOak,Elm,gelijk\nElm,Oak,uit\n", markers=markers)
    assert result.standings.filter(entrant="Oak").select("won", "drawn", "lost").row(0) == (2, 1, 0)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", '2 1\n3 1 2 0\n0\n"Oak"\n"Elm"\n"Title"\n'),
        ("a.csv", '[{"ranking": ["Oak", "Elm"]}]'),
        ("a.blt", "3: Oak > Elm\n"),
        ("a.csv", "1: Choice,2: Choice\nOak,Elm\n"),
        ("master", "--------- confirmation 1a2b ---------\nOak\nElm\n--------- confirmation 77ff ---------\nOak Elm\n"),
    ],
)
def test_content_decides_the_format(name, content):
    assert order(rank(content, name)) == "Oak > Elm"


def test_a_damaged_master_ballot_is_refused():
    content = "--------- confirmation 1a2b ---------\nOak\n--------- confirm\nElm\n"
    assert refusal(content, "master.txt").startswith("master.txt, line 3")
