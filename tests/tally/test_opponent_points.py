"""Chess tables: byes, forfeits and odd results, as FIDE's tie-break rules count them."""

import beatpath
from ingest import writers
from support import query, rank, write

RULES = {"table_order": "points,buchholz,sonneborn-berger"}
# Ash takes a half-point bye and comes back. Fir leaves after one round, and Box forfeits its second game.
SWISS = {
    "Oak": ["4 w 1", "2 b =", "3 w 1"],
    "Elm": ["5 w 1", "1 w =", "4 b 0"],
    "Yew": ["6 w 1", "6 b +", "1 b 0"],
    "Ash": ["1 b 0", "0000 - H", "2 w 1"],
    "Fir": ["2 b 0"],
    "Box": ["3 b 0", "3 w -", "0000 - U"],
}
# Their points are 2.5, 1.5, 2, 1.5, 0 and 1. For Elm, Fir's missed rounds are draws.
BUCHHOLZ = {"Oak": 5, "Elm": 1 + 2.5 + 1.5, "Yew": 1 + 2 + 2.5, "Ash": 2.5 + 1.5 + 1.5, "Fir": 1.5, "Box": 2 + 1 + 1}
BERGER = {"Oak": 1.5 + 0.75 + 2, "Elm": 1 + 1.25, "Yew": 1 + 2, "Ash": 0.75 + 1.5, "Fir": 0, "Box": 1}


def report(players):
    lines = (writers.trf_line(i, name, "", rounds) for i, (name, rounds) in enumerate(players.items(), 1))
    return "012 Open\n" + "".join(lines)


def column(result, name):
    return dict(result.standings.select("entrant", name).rows())


def test_unplayed_rounds_in_a_swiss():
    result = rank(report(SWISS), "a.trf", **RULES)
    assert (column(result, "buchholz"), column(result, "sonneborn_berger")) == (BUCHHOLZ, BERGER)


def test_a_cross_table_gives_the_same():
    rows = "Oak,4w1,2b½,3w1\nElm,5w1,1w½,4b0\nYew,6w1,6b+,1b0\nAsh,1b0,-½,2w1\nFir,2b0,-0,-0\nBox,3b0,3w-,-1\n"
    result = rank("Name,1.Rd,2.Rd,3.Rd\n" + rows, **RULES)
    assert (column(result, "buchholz"), column(result, "sonneborn_berger")) == (BUCHHOLZ, BERGER)


def test_in_a_round_robin_a_forfeit_is_a_game():
    result = rank(report(SWISS) + "092 Individual: Round-Robin\n", "a.trf", **RULES)
    assert column(result, "sonneborn_berger") | {"Yew": 1 + 1, "Ash": 1.5} == column(result, "sonneborn_berger")


def test_byes_outlast_a_recount_from_what_is_stored():
    beatpath.run(write("a.trf", report(SWISS)))
    assert beatpath.run("a.trf", history=True, **RULES).n_from_stored == 1
    assert dict(query("select entrant, buchholz from standings")) == BUCHHOLZ
    last = query("select entrant, table_position from history where step = 3 order by 1")
    assert last == query("select entrant, table_position from standings order by 1")


def test_half_a_point_against_none():
    text = report({"Oak": ["2 w =", "2 b 0"], "Elm": ["1 b 0", "1 w ="]})
    assert column(rank(text, "a.trf"), "points") == {"Oak": 0.5, "Elm": 0.5}
    assert column(rank(text, "a.trf", points="3,1,0"), "points") == {"Oak": 1, "Elm": 1}
    assert column(rank("home,away,home_score,away_score\nA,B,0.5,0\n"), "points") == {"A": 3, "B": 0}
