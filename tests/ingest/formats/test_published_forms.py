"""Pabulib, PrefLib's categories, VoteKit, FIDE's reports and openfootball's text."""

import csv
import datetime

import pytest

import beatpath
from ingest import vendor_writers as vendors
from ingest import writers
from support import findings, order, query, rank, refusal, write

NAMES = ["Oak", "Elm", "Yew"]
BALLOTS = [(2, 1, {"Oak": 1, "Elm": 2}), (1, 1, {"Yew": 1})]


def test_only_ordinal_budget_votes_are_rankings():
    text = vendors.pabulib(NAMES, BALLOTS)
    assert "line 3: its vote_type is 'approval'" in refusal(text.replace("ordinal", "approval"), "a.pb")
    assert "Is it cut short?" in findings(rank(text.rpartition("987102")[0], "a.pb"))


def test_an_empty_category():
    header = "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n"
    result = rank(header + "2: {},{1,2,3}\n1: 2,{1,3}\n", "a.cat")
    assert (order(result), result.contests["n_ballots"][0]) == ("2 > 1 = 3", 3)
    assert "Yes > No" in result.contests["reading"][0]


def test_votekits_scores_and_voters():
    text = "VoteKit ScoreProfile\nCandidates\n(Oak (Jr: II):O),(Elm:E),(Yew:Y)\nO,E,Y,&,Weight,&,Voter Set\n"
    assert order(rank(text + "1.0,4.0,0.0,&,1.5,&,Ann,Bob\n")) == "Elm > Oak (Jr: II) > Yew"


def test_a_long_scottish_file_with_loose_quotes():
    ballots = "1,1,\n1,2,1,\n1,1,2,3,\n" * 150
    names = '"Candidate 1","Al "Oak" Lee","A",\n"Candidate 2","Elm","B",\n"Candidate 3","Yew","C",\n'
    result = rank(f'3,2,\n{ballots}{names}""Ward 1, North"",')
    assert order(result) == 'Al "Oak" Lee > Elm > Yew'
    assert result.contests.select("name", "seats", "n_ballots").row(0) == ("Ward 1, North", 2, 450)
    assert "Is the file cut short?" in refusal(f"3,2,\n{ballots}")


def test_a_resaved_scottish_file():
    rows = vendors.scottish(NAMES, BALLOTS)
    for text in (writers.as_csv(rows, quoting=csv.QUOTE_ALL), "Results\n\n" + writers.as_csv(rows, ";")):
        assert order(rank(text)) == "Oak > Elm > Yew"


def report(*players):
    return "012 Open\n" + "".join(writers.trf_line(i, *player) for i, player in enumerate(players, 1))


SWISS = [
    ("Oak", 2.0, ["2 w 1", "0000 - U", "3 b 0"]),
    ("Zoë", 0.5, ["1 b 0", "3 w -", "0000 - H"]),
    ("Yew", 2.0, ["0000 - Z", "2 b +", "1 w W"]),
]


@pytest.mark.parametrize(("points", "table"), [(None, [2, 2, 0.5]), ("3,1,0", [6, 6, 1])])
def test_a_bye_gives_points_but_is_no_game(points, table):
    beatpath.run(write("a.trf", report(*SWISS) + "132".ljust(91) + "26/03/14  26/03/15\n"), points=points)
    assert [points for (points,) in query("select points from standings order by entrant")] == table
    assert query("select day(date), home, decided_by from games order by round") == [
        (14, "Oak", "regular"),
        (15, "Zoë", "forfeit"),
        (None, "Yew", "regular"),
    ]
    assert query("from problems where severity != 'info'") == []


def test_a_report_that_does_not_add_up():
    assert "line 2: player 3 does not have the same game in round 3" in refusal(report(*SWISS[:2]), "a.txt")
    assert "'Oak' has 6.0 points, but 2" in findings(rank(report(("Oak", 6.0, SWISS[0][2]), *SWISS[1:]), "a.trf"))


def test_a_name_that_was_padded_by_its_bytes():
    assert order(rank(report(*SWISS).replace("Zoë ", "Zoë"), "a.trf")) == order(rank(report(*SWISS), "a.trf"))


@pytest.mark.parametrize(
    ("line", "game"),
    [
        ("20.30  1. FC Oak 04   2-1 (0-1)  1899 Elm", ("1. FC Oak 04", "1899 Elm", 2, 1, "regular")),
        ("20:30 UTC+3  Oak (1878-1896)  v Elm  2-1  @ Grove Park", ("Oak (1878-1896)", "Elm", 2, 1, "regular")),
        ("Oak 101-99 Elm | 500 fans", ("Oak", "Elm", 101, 99, "regular")),
        ("Oak - Elm  0-3  [awarded]", ("Oak", "Elm", 0, 3, "forfeit")),
        ("Oak  2-1  Elm  (Lee 12', 45+1'; Ray 80')", ("Oak", "Elm", 2, 1, "regular")),
        ("Oak v Elm  3-2 a.e.t. (2-2, 1-0)", ("Oak", "Elm", 3, 2, "overtime")),
        ("Oak v Elm  3-4 pen. (1-1, 1-0)", ("Oak", "Elm", 1, 1, "shootout")),
        ("Oak  2-4 pen. 2-2 a.e.t. (1-1, 1-0)  Elm", ("Oak", "Elm", 2, 2, "shootout")),
        ("(73) Oak  1-1 a.e.t. (1-1, 0-0), 3-4 pen.  Elm", ("Oak", "Elm", 1, 1, "shootout")),
    ],
)
def test_openfootballs_ways_to_write_a_game(line, game):
    rest = "   (Lee 12'; Ray 80')\nAsh v Fir\nAsh  -  Fir  [cancelled]\nAsh 1-0 Fir [abandoned]\n"
    beatpath.run(write("a.txt", f"= Cup 2025/26\n\nGroup A | Oak  Elm\n» Round 1\n  {line}\n{rest}"))
    assert query("select home, away, home_score, away_score, decided_by from games") == [game]
    assert query("select name, n_unplayed from contests") == [("Cup 2025/26", 3)]


def test_openfootballs_days_get_their_years():
    days = {
        "[Fri Aug/9]": (2019, 8, 9),
        "Sat Jan/4": (2020, 1, 4),
        "[Sun Jul/26]": (2020, 7, 26),
        "2 May 2021": (2021, 5, 2),
    }
    beatpath.run(
        write("a.txt", "= League 2019/20\n" + "".join(f"{day}\nOak {i}-0 Elm\n" for i, day in enumerate(days)))
    )
    assert query("select date from games order by home_score") == [(datetime.date(*day),) for day in days.values()]


def test_openfootball_loses_no_line_with_a_score():
    start = "= League 2026\n# Matches 3\nOak 1-0 Elm\n"
    assert "it states 3 matches, but has 1" in findings(rank(start, "a.txt"))
    for line in (
        "Replay: Oak 2-1 Elm",
        "1. Oak  34  25  7  2  99-32  82",
        "Oak 2-2 Elm  (aet, 4-1 pen)",
        "Elm 2:0 Oak",
        "Elm 2-O Oak",
        "Elm 2-0 Oak  Lee 12'",
        "Jun 28 @ Rio  Elm v Oak  2-0",
    ):
        assert "line 4" in refusal(start + line, "a.txt")


@pytest.mark.parametrize(
    ("name", "content", "wanted"),
    [
        ("a.txt", "Round 1\nHome\tScore\tAway\tGround\nOak\t2-1\tElm\tPark\nElm\t1-0\tYew\tLane\n", "Oak > Elm > Yew"),
        (
            "a.csv",
            "Voter,Choice_1: favourite,Choice_2: second\nv1,Oak,Elm\nv2,Oak,Yew\nv3,Elm,Oak\n",
            "Oak > Elm > Yew",
        ),
        ("a.csv", "1,2\nCandidate 1,Candidate 2\nCandidate 1,Candidate 2\n", "Candidate 1 > Candidate 2"),
    ],
)
def test_a_plain_table_is_taken_for_no_other_format(name, content, wanted):
    assert order(rank(content, name)) == wanted
