"""The checks on a reading's result, which hold for every row and also when flags chose the reading."""

import json
import random

import pytest

import beatpath
from ingest.advice import check_advice
from support import cells, contents, findings, order, rank, refusal, seeds, write

BALLOTS = ["Oak,Elm,Yew", "Elm,Oak,Yew", "Oak,Yew,Elm"]
GAMES = ["Oak,Elm,2,1", "Elm,Yew,3,0", "Yew,Oak,0,1", "Elm,Oak,1,4", "Yew,Elm,2,2", "Oak,Yew,5,1"]
RANKS, SCORES = "rank1,rank2,rank3", "home,away,home_score,away_score"


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def outcome(content, name="input.csv", **options):
    """Return the counts and the codes of the warnings, or the code of the refusal."""
    try:
        result = rank(content, name, **options)
    except beatpath.InputError as error:
        return error.code
    return order(result), sorted(result.problems.filter(severity="warning")["code"])


# Each has a header, a function for its usual rows, a few odd rows, and what those must lead to.
ODD_ROWS = {
    "spoiled": ("rank1,rank2,status", lambda i: ["Oak,Elm,ok", "Elm,Oak,ok"][i % 2], ["Elm,Oak,spoiled"] * 3),
    "no known word": ("rank1,rank2,zz", lambda i: ["Oak,Elm,", "Elm,Oak,"][i % 2], ["Elm,Oak,kaputt"] * 3),
    "weight": ("rank1,rank2,weight", lambda i: "Oak,Elm,", ["Elm,Oak,900"]),
    "address": ("email,rank1,rank2", lambda i: f"v{i}@example.org,Oak,Elm", ["v7@example.org,Elm,Oak"]),
    "unplayed": (f"{SCORES},zz", lambda i: f"T{i},T{i + 1},{1 + i % 3},1,ja", ["T1,T5,0,0,nee", "T2,T6,0,0,nee"]),
    "maps": (f"match_id,{SCORES}", lambda i: f"m{i},T{i},T{i + 1},{i % 3},1", ["m3,T3,T4,7,0"]),
    "category": ("rank1,rank2,category", lambda i: "Oak,Elm,trees", ["Elm,Oak,shrubs"]),
}


@pytest.mark.parametrize("kind", ODD_ROWS)
@pytest.mark.parametrize("seed", seeds(1, 8))
def test_moving_a_row_changes_nothing(kind, seed):
    header, usual, odd = ODD_ROWS[kind]
    rows = [usual(number) for number in range(400)]
    first = outcome(lines(header, *odd, *rows))
    assert first == "bad-row" or first[1]
    assert outcome(lines(header, *rows, *odd)) == first
    assert outcome(lines(header, *random.Random(seed).sample(rows + odd, len(rows + odd)))) == first


def test_the_last_rows_of_json_on_one_line_are_seen():
    rows = [{"rank1": "Oak", "rank2": "Elm", "status": "ok"}] * 400 + [{"rank1": "Yew", "status": "spoiled"}]
    assert "may be void" in findings(rank(json.dumps(rows), "a.json"))


@pytest.mark.parametrize(
    ("content", "options", "finding"),
    [
        (lines(RANKS, *BALLOTS * 2, "Oak (4102),Elm,Yew"), {}, "was counted as 'Oak'"),
        (lines(RANKS, *BALLOTS * 2, "4,2,0", "2,2,2"), {}, "as a tally"),
        (lines(RANKS, *BALLOTS, "Oak,Elm,{Yew"), {}, "a piece of a line"),
        (lines(*GAMES), {"columns": "home=Oak,away=Elm,home_score=2,away_score=1"}, "the header looks like the rows"),
        (lines("a,b,c", "Oak,Elm,Oak", "Elm,Oak,Elm", "Yew,Yew,Yew"), {"columns": "ranks=a,b,c"}, "from the top down"),
        (
            lines("who,Ann,Bob,Cy", "Oak,1,2,1", "Elm,2,1,3", "Yew,3,4,2", "Fir,4,3,4"),
            {"layout": "candidate-columns"},
            "the ranks run down the columns",
        ),
        (
            lines("j,e,n", "A,Oak,12", "A,Elm,10", "B,Elm,12", "B,Oak,8", "C,Oak,12", "C,Elm,8"),
            {"columns": "ballot=j,candidate=e,rank=n"},
            "may hold points",
        ),
        (lines("home,away,winner", "Oak,Elm,0", "Elm,Yew,1", "Yew,Oak,2", "Oak,Yew,0"), {}, "the codes 0, 1 and 2"),
        (
            lines(f"voter,zz,{RANKS}", *(f"{v},{z},{BALLOTS[0]}" for v in ("Ann", "Bob", "Cy") for z in ("x", "y"))),
            {},
            "stands once for each value of column 'zz'",
        ),
    ],
)
def test_a_symptom_is_a_warning_whose_advice_works(content, options, finding):
    assert finding in findings(rank(content, **options))
    assert check_advice(content, **options) > 0


@pytest.mark.parametrize(
    ("content", "seems"),
    [
        (lines("Nominee,1st,2nd,3rd", "Oak,12,7,1", "Elm,5,9,6", "Yew,3,4,13"), "a summary of results"),
        (lines("round,home,home_score,away_score", "1,Oak,0,1", "1,Elm,2,1", "2,Oak,3,3"), "only one of their two"),
        (lines("home,away,crowd,seats", "Oak,Elm,1113,1800", "Elm,Oak,900,1810"), "games, but no score"),
        (lines("a,b,c,d,x,y", "Oak,Ash,Elm,Box,7,9", "Elm,Oak,Box,Ash,9,2", "Ash,Box,Oak,Elm,9,4"), "several players"),
    ],
)
def test_a_refusal_says_what_the_table_seems_to_be_and_offers_no_guess(content, seems):
    message = refusal(content)
    assert (seems in message, "add `" in message, "The first row is" in message) == (True, False, True)


def test_the_first_row_of_a_refused_table_is_not_stored():
    path = write("a.csv", lines("who,what", "Ann,Oak"))
    assert "Ann" in refusal(path.read_text())
    assert "Ann" not in beatpath.run(path).problems[0].message + str(contents())


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        (lines(f"Week,{RANKS}", *(f"7,{ballot}" for ballot in BALLOTS)), "Oak > Elm > Yew"),
        (lines(f"game_id,{SCORES}", "1,Oak,Elm,2,1", "2,Oak,Elm,2,1"), "Oak > Elm"),
        (lines(f"time,{SCORES}", "18:10,Oak,Elm,2,1", "18:25,Oak,Elm,2,1"), "Oak > Elm"),
        (lines("id,worker,left,right,winner", *("1,7,Oak,Elm,left", "1,8,Oak,Elm,left", "2,7,Elm,Yew,left")), None),
        (lines(RANKS, "Oak,~,~", "Oak,Elm,~"), "Oak > Elm"),
        (lines(f"{SCORES},status", "Oak,Elm,1,0,Final", "Elm,Oak,0,0,Called off"), "Oak > Elm"),
        (lines(f"{SCORES},state", "Oak,Elm,1,0,NS", "Elm,Oak,0,1,ON", "Elm,Oak,0,2,BC"), "Oak > Elm"),
    ],
)
def test_an_ordinary_table_gets_no_warning(content, wanted):
    result = rank(content)
    assert (order(result), findings(result)) == (wanted or "Oak > Elm > Yew", "")


def test_games_are_left_out_only_if_they_were_not_played():
    assert rank(lines(f"{SCORES},status", "Oak,Elm,1,0,Final", "Elm,Oak,0,0,Called off")).contests["n_games"][0] == 1
    assert rank(lines(f"{SCORES},state", "Oak,Elm,1,0,NS", "Elm,Oak,0,1,ON")).contests["n_games"][0] == 2


def test_pairs_that_never_met_are_no_draws():
    rows = [",A,B,C,D,E", "A,0,3,0,0,0", "B,1,0,2,0,0", "C,0,1,0,2,0", "D,0,0,1,0,2", "E,0,0,0,1,0"]
    assert rank(lines(*rows)).contests["n_games"].item() == 4


@pytest.mark.parametrize("is_at_top", [False, True])
def test_a_stated_scale_makes_numbers_ratings(is_at_top):
    scale = {"max_rating": 3}
    ballots = [{"Oak": 3, "Elm": 2, "Yew": 1} | ({} if is_at_top else scale)] * 2
    document = scale | {"ballots": ballots} if is_at_top else ballots
    assert order(rank(json.dumps(document), "a.json")) == "Oak > Elm > Yew"


def test_an_overvote_on_the_lines_of_one_cell():
    content = lines("rank1,rank2", '"Oak\nElm",Yew', "Oak,Elm", "Elm,Yew")
    assert set(rank(content).rankings["entrant"]) == {"Oak", "Elm", "Yew"}


def test_stating_the_default_for_shootouts_takes_no_goal():
    content = lines(f"{SCORES},home_pens,away_pens", "Oak,Elm,1,0,,", "Elm,Oak,1,0,4,2")
    assert cells(rank(content, shootouts="draw")) == cells(rank(content)) == {("Oak", "Elm"): 1, ("Elm", "Oak"): 1}
