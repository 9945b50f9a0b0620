"""The `example` option."""

import json
import random
import re
from pathlib import Path

import polars as pl
import pytest

import beatpath
from ingest.advice import options_in
from support import cells, contents, findings, order, rank, refusal, seeds, write

NAMES = ["Oak", "Elm", "Yew", "Fir 2", "Saint-Ash", "1860 Box"]
GAMES = "p,q,r,s\nOak,Elm,3,1\nElm,Yew,2,0\nYew,Oak,0,4\n"


def plain_options(result):
    (note,) = result.problems.filter(code="example")["message"]
    return options_in(re.search("`(.*)`", note)[1])


def by_example(content, example, name="input.csv", **options):
    """Read by example, and check that the plain options which it reports give the same."""
    result = rank(content, name, example=example, **options)
    assert cells(rank(content, name, **plain_options(result) | options)) == cells(result)
    return result


def as_text(rng, rows):
    """Write rows with their columns in any order, under meaningless names or none."""
    columns = rng.sample(range(len(rows[0])), len(rows[0]))
    header = ["".join(rng.choices("qzjkx", k=9)) for _ in columns]
    lines = [[str(row[column]) for column in columns] for row in rows]
    separator = rng.choice(",;\t")
    return "".join(separator.join(line) + "\n" for line in rng.choice([[header, *lines], lines]))


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_games_under_meaningless_names_give_the_clean_result(seed):
    rng = random.Random(seed)
    games = [(*rng.sample(NAMES, 2), rng.randrange(6), rng.randrange(6)) for _ in range(rng.randrange(4, 30))]
    clean = rank("home,away,home_score,away_score\n" + "".join(",".join(map(str, game)) + "\n" for game in games))
    rows = [(*game, rng.randrange(100, 999)) for game in games]
    examples = [f"{home} {x}-{y} {away}" for home, away, x, y in games[:4]]
    assert cells(by_example(as_text(rng, rows), examples)) == cells(clean)


@pytest.mark.parametrize("seed", seeds(12, 150))
def test_ballots_under_meaningless_names_give_the_clean_result(seed):
    rng = random.Random(seed)
    names = NAMES[: rng.randrange(3, 7)]
    ballots = [rng.sample(names, len(names)) for _ in range(rng.randrange(3, 20))]
    clean = rank("ranking\n" + "".join(" > ".join(ballot) + "\n" for ballot in ballots))
    best = rng.choice([1, -1])  # ranks or ratings
    shapes = [
        [(f"v{voter}", *ballot) for voter, ballot in enumerate(ballots)],
        [(f"v{voter}", " > ".join(ballot)) for voter, ballot in enumerate(ballots)],
        [
            (f"v{v}", name, 7 * (best < 0) + best * at)
            for v, each in enumerate(ballots)
            for at, name in enumerate(each, 1)
        ],
    ]
    examples = [" > ".join(ballot) for ballot in ballots[:2]]
    assert cells(by_example(as_text(rng, rng.choice(shapes)), examples)) == cells(clean)


@pytest.mark.parametrize(
    ("content", "example", "wanted"),
    [
        ("a b,c d,e\nOak,Elm,x\nElm,Yew,x\n", "Oak beat Elm", "Oak > Elm > Yew"),
        ("p,q,r\nElm,Oak,tweede\nElm,Yew,eerste\n", ["Oak beat Elm", "Elm beat Yew"], "Oak > Elm > Yew"),
        ("p,q,r\nElm,Oak,Oak\nElm,Yew,Elm\n", "Elm lost to Oak", "Oak > Elm > Yew"),
        ("d,p,q,r\n1,Elm,Oak,\n2,Oak,Elm,3:1\n", "Oak 3-1 Elm", "Oak > Elm"),
        ("k,p,r\nx7,Oak,3\nx7,Elm,1\nx8,Yew,0\nx8,Elm,2\n", "Oak 3-1 Elm", "Oak > Elm > Yew"),
        ("p,q,r,s,t,u\nOak,Ash,Elm,Box,3,1\nBox,Elm,Ash,Oak,0,2\n", "Oak & Ash 3-1 Elm & Box", "Ash & Oak > Box & Elm"),
        ("Oak 4-5 Elm\nElm 2 - 0 Fir 2\n", "Oak 4-5 Elm", "Elm > Fir 2 = Oak"),
        ("p,q\nOak vs Elm,3:1\nElm vs Yew,1:0\n", "Oak 3-1 Elm", "Oak > Elm > Yew"),
        ("Oak,Elm,Yew\n3,1,\n,2,0\n", "Oak 3-1 Elm", "Oak > Elm > Yew"),
        ("Oak Elm ZZ ZZ\nOak Yew Elm Fir\nElm Yew ZZ ZZ\n", "Oak > Elm", "Oak > Elm > Yew > Fir"),
        ("Yew,Elm,Oak\n,Elm,Oak\n,Oak,Elm\n", "Oak > Elm > Yew", "Oak > Elm > Yew"),
        ("Oak,Elm,Yew\n3,2,1\n3,1,2\n2,3,1\n", "Oak > ...", "Oak > Elm > Yew"),
        (
            "Oak,Elm,Yew\ngoud,zilver,brons\ngoud,brons,zilver\nzilver,goud,brons\n",
            "Oak > Elm > Yew",
            "Oak > Elm > Yew",
        ),
        ("q_Oak_7,q_Elm_7,age\n9,4,30\n8,5,41\n", "Oak > Elm", "Oak > Elm"),
        ("Ann,Bob,Cy\nOak,Elm,Oak\nElm,Oak,Yew\nYew,Yew,Elm\n", "Oak > Elm > Yew", "Oak > Elm > Yew"),
        ("p,Ann,Bob\nElm,7,8\nOak,9,9\nYew,1,2\n", "Oak > Elm > Yew", "Oak > Elm > Yew"),
    ],
)
def test_shapes(content, example, wanted):
    result = by_example(content, example)
    assert (order(result), findings(result)) == (wanted, "")


def test_a_game_that_stands_in_the_rows_of_both_teams_counts_once():
    result = by_example("p,q,r,s\nOak,Elm,3,1\nElm,Oak,1,3\nElm,Yew,2,0\nYew,Elm,0,2\n", "Oak 3-1 Elm")
    assert result.contests["n_games"].item() == 2


def test_the_outer_of_several_lists_and_a_frame():
    games = [
        {"x": {"n": a, "k": p}, "y": {"n": b, "k": q}} for a, b, p, q in [("Oak", "Elm", 3, 1), ("Elm", "Yew", 2, 0)]
    ]
    document = {"people": [{"n": name} for name in NAMES], "meets": {"all": games}}
    result = by_example(json.dumps(document), "Oak 3-1 Elm", "a.json")
    assert (order(result), plain_options(result)["records"]) == ("Oak > Elm > Yew", "meets.all")
    assert order(beatpath.rank(pl.DataFrame(games), example="Oak 3-1 Elm")) == "Oak > Elm > Yew"


def test_combined_files_follow_the_one_that_has_the_example():
    write("all/1.csv", "p,q,r,s\nElm,Yew,2,0\n")
    write("all/2.csv", "p,q,r,s\nOak,Elm,3,1\n")
    assert order(beatpath.rank("all", combine="League", example="Oak 3-1 Elm")) == "Oak > Elm > Yew"


@pytest.mark.parametrize(
    ("content", "name", "example", "shown"),
    [
        (GAMES, "a.csv", "Oak 7-1 Elm", "line 2"),
        ("p,q\nOak,a\nElm,b\nElm,c\nOak,d\n", "a.csv", "Oak > Elm", "line 2"),
        (GAMES, "a.csv", "Oka 3-1 Elm", "Oak | Elm | 3 | 1"),
        (GAMES, "a.csv", "Elm 2-0 Yew", "first played game"),
        (GAMES, "a.csv", ["Oak 3-1 Elm", "Elm 2-0 Yeww"], "Elm | Yew | 2 | 0"),
        ("home,away,score\nOak,Elm,1-3\n", "a.csv", "Oak beat Fir", "Oak | Elm | 1-3"),
        ('2 1\n1 1 2 0\n0\n"Oak"\n"Elm"\n"T"\n', "a.blt", "Elm > Oak", "It starts with oak > elm"),
    ],
)
def test_an_example_that_is_not_borne_out_is_refused_with_the_nearest_row(content, name, example, shown):
    message = refusal(content, name, example=example)
    assert ("--example" in message, shown in message) == (True, True)


def test_a_short_example_removes_no_candidate_in_silence():
    result = rank("p,q,r\nOak,Elm,Yew\nYew,Oak,Elm\nYew,Elm,Oak\n", example="Oak > Elm")
    assert ("Yew" in order(result), "column 'r' was not used" in findings(result)) == (True, True)


def test_two_readings_are_refused_with_the_row_that_settles_them():
    content = "p,q,r,s,t,u\nOak,Elm,3,1,3,1\nElm,Yew,2,0,2,0\nYew,Oak,0,4,5,4\n"
    assert "Yew | Oak | 0 | 4 | 5 | 4" in refusal(content, example="Oak 3-1 Elm")
    assert order(by_example(content, ["Oak 3-1 Elm", "Yew 0-4 Oak"])) == "Oak > Elm > Yew"


def test_names_choose_between_two_readings_with_a_doubt():
    result = rank("p,q,goals x,goals y,t,u\nOak,Elm,3,1,3,1\nElm,Oak,0,4,9,4\n", example="Oak 3-1 Elm")
    assert (order(result), "Elm wins" in findings(result)) == ("Oak > Elm", True)


def test_a_first_side_that_wins_by_chance_is_not_taken_as_the_winner_in_silence():
    assert "winner of every game" in findings(rank(GAMES, example="Oak beat Elm"))


def test_the_search_reads_no_more_than_the_sample(monkeypatch):
    from beatpath.pipeline.ingest.formats import delimited

    calls, body = [], delimited._body
    monkeypatch.setattr(delimited, "_body", lambda *arguments: calls.append(1) or body(*arguments))
    rank(GAMES + "Oak,Yew,1,0\n" * 400, example="Oak 3-1 Elm")
    assert len(calls) == 1


def test_a_warehouse_keeps_neither_an_example_nor_the_row_of_a_refusal():
    path = write("a.csv", "p,q\nElm,Oak\nOak,Elm\nOak,Elm\n")
    assert "Elm" not in beatpath.run(path, example="Elm > Fir").problems[0].message
    assert "Elm" not in str(contents()["problems"])
    beatpath.run(path, example="Elm>Oak")
    assert not any(b"Elm>Oak" in file.read_bytes() for file in Path("warehouse").rglob("*") if file.is_file())
