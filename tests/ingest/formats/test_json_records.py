"""Which list of a JSON document is the table, and how nested values become columns."""

import json

import polars as pl
import pytest

import beatpath
from support import cells, findings, order, rank, refusal

GAMES = [("Oak", "Elm", 3, 1), ("Elm", "Yew", 2, 0)]
FLAT = [dict(zip(["home", "away", "home_score", "away_score"], game, strict=True)) for game in GAMES]
RANKINGS = {"ann": ["Oak", "Elm", "Yew"], "bob": ["Elm", "Oak"], "cy": [["Oak"], ["Elm", "Yew"]]}


def ranked(document, **options):
    return rank(json.dumps(document, indent=1), "a.json", **options)


def side(name, score, where):
    return {"homeAway": where, "score": str(score), "team": {"id": len(name), "displayName": name}}


@pytest.mark.parametrize(
    "document",
    [
        {"squad": [{"who": f"P{number}", "shirt": number, "caps": 9} for number in range(9)], "played": FLAT},
        {"data": {"event": {"sets": {"nodes": FLAT}}}},
        {"events": [{"meets": [{"sides": [side(b, y, "away"), side(a, x, "home")]}]} for a, b, x, y in GAMES]},
        [{"players": [a, b], "score": [x, y]} for a, b, x, y in GAMES],
        {"sets": [{"headers": ["ID"], "rows": [[1], [2], [3]]}, {"headers": list(FLAT[0]), "rows": GAMES}]},
        {"columns": list(FLAT[0]), "index": [0, 1], "data": GAMES},
        {key: {str(row): game[key] for row, game in enumerate(FLAT)} for key in FLAT[0]},
        {"groups": [{"title": "A", "played": FLAT[:1]}, {"title": "B", "played": FLAT[1:]}]},
    ],
)
def test_the_usual_shapes_of_a_reply_need_no_flags(document):
    result = ranked(document)
    assert (cells(result), findings(result)) == (cells(ranked(FLAT)), "")
    assert result.contests["reading"][0].endswith("Oak 3, Elm 1")


def test_keys_of_nested_objects_are_columns():
    assert order(ranked(RANKINGS)) == "Oak > Elm > Yew"
    reversed_week = {voter: ranking[::-1] for voter, ranking in RANKINGS.items()}
    result = ranked({"2025": {"week-1": RANKINGS, "week-2": reversed_week}})
    assert (result.contests["n_ballots"].to_list(), order(result).startswith("Oak > Elm > Yew | ")) == ([3, 3], True)


def test_lists_in_one_order_may_be_ticked_boxes():
    assert "--example" in refusal(json.dumps({"ann": ["Oak", "Elm"], "bob": ["Oak", "Elm", "Yew"]}), "a.json")


def test_the_sets_of_a_game_are_no_games():
    document = [{"home": "Oak", "away": "Elm", "parts": [{"home_score": 6, "away_score": n} for n in (1, 2, 3)]}]
    assert "no score" in refusal(json.dumps(document), "a.json")
    assert ranked(document, records="parts").contests["n_games"].item() == 3


def test_records_chooses_a_list():
    document = {"games": FLAT[:1], "a.b": {"c": [{"d": FLAT[1:]}]}}
    assert "'a.b.c.d', of 1 object, was passed over" in findings(ranked(document))
    for path in ("a.b.c.d", "$.a.b.c.1.d"):
        result = ranked(document, records=path)
        assert (order(result), findings(result)) == ("Elm > Yew", "")
    assert "It has them at 'games'" in refusal(json.dumps(document), "a.json", records="gmes")


def test_a_list_of_names_is_a_pair():
    assert order(ranked([{"home": ["Oak", "Ash"], "away": ["Elm", "Box"], "score": "2-1"}])) == "Ash & Oak > Box & Elm"


@pytest.mark.parametrize("container", ["json", "frame"])
def test_select_sees_a_nested_value_as_json(container):
    rows = [{"who": ["Oak", 'E"lm'], "legs": [{"a": 2, "b": 1}, {"a": 4, "b": 0}, {"a": 1, "b": 1}], "at": {"day": 7}}]
    select = (
        "select who->>0 home, who->>1 away, list_sum((legs->'$[*].a')::int[]) home_score, "
        '("at"->>\'day\')::int - "at.day"::int away_score from source'
    )
    result = ranked(rows, select=select) if container == "json" else beatpath.rank(pl.DataFrame(rows), select=select)
    assert cells(result) == {("Oak", 'E"lm'): 7, ('E"lm', "Oak"): 0}
