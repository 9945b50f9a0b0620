"""Each team votes on the teams that it has played."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
import naive
from builders import ranked, season
from strategies import seasons
from support import GAMES, SAMPLES, cells, findings, order, query, rank, write

RULE = {"score": "common-opponents"}
# Yew's one rout of Oak decides all under `total`. Oak did better against everybody else.
LEAGUE = GAMES + "Yew,Oak,9,0\nOak,Elm,3,0\nOak,Fir,3,0\nOak,Ash,3,0\nYew,Elm,1,0\nYew,Fir,1,0\nYew,Ash,1,0\n"


@settings(max_examples=60)
@given(seasons((0, 1, 2, 7, 0.1, 0.3)), st.sampled_from([None, 1, 2.5]), st.sampled_from(["sql", "kernel"]))
def test_it_equals_its_naive_twin(games, cap, tally):
    leads = [(home, away, Fraction(str(x)) - Fraction(str(y)), 1) for home, away, x, y in games]
    result = ranked(season(games, cap=cap, tally=tally, **RULE))
    assert cells(result) == naive.common_opponents(leads, cap and Fraction(cap))


@settings(max_examples=40)
@given(seasons((0, 1)), st.data())
def test_weighted_outcomes_equal_the_naive_twin(games, data):
    weights = [data.draw(st.sampled_from(["1", "2", "0.1", "0.3", "1e-20"])) for _ in games]
    rows = [(home, away, x - y, weight) for (home, away, x, y), weight in zip(games, weights, strict=True)]
    content = "left,right,winner,weight\n" + "".join(
        f"{a},{b},{['tie', 'left', 'right'][d]},{w}\n" for a, b, d, w in rows
    )
    assert cells(rank(content, **RULE)) == naive.common_opponents([(a, b, d, Fraction(w)) for a, b, d, w in rows])


def test_means_that_floats_cannot_tell_apart():
    big = 10**15
    games = f"A,V,{big},0\n" * 29 + f"A,V,{big - 1},0\n" + f"B,V,{big},0\n" * 30 + f"B,V,{big - 1},0\n"
    support = cells(rank(GAMES + games, **RULE))
    assert (support["B", "A"], support["A", "B"]) == (1, 0)


def test_one_bad_day_decides_less():
    assert order(rank(LEAGUE)).startswith("Yew > Oak")
    result = rank(LEAGUE, **RULE)
    assert (order(result)[:9], cells(result)["Oak", "Yew"], cells(result)["Yew", "Oak"]) == ("Oak > Yew", 3, 2)
    assert result.contests["score"][0] == "common-opponents"


@pytest.mark.parametrize(
    "content",
    [
        "game_id,team,goals\n1,Oak,2\n1,Elm,0\n2,Yew,1\n2,Elm,0\n",
        "Home \\ Away,Oak,Elm,Yew\nOak,,2-0,\nElm,,,0-1\nYew,,,\n",
        ",Oak,Elm,Yew\nOak,0,2,\nElm,0,0,0\nYew,,1,0\n",
        "No,Name,Rd1,Rd2\n1,Oak,2w1,\n2,Elm,1b0,3w½\n3,Yew,,2b½\n",
        "left,right,winner\nOak,Elm,left\nYew,Elm,tie\n",
    ],
    ids=["team-rows", "grid", "matrix", "crosstable", "outcomes"],
)
def test_it_works_with_every_layout(content):
    result = rank(content, **RULE)
    assert (cells(result)["Oak", "Yew"], cells(result)["Yew", "Oak"], findings(result)) == (1, 0, "")


def test_seasons_in_one_source_do_not_vote_on_each_other():
    both = rank("season," + GAMES + "1,A,B,1,0\n1,B,C,5,0\n2,C,B,1,0\n2,A,B,0,2\n2,D,A,0,1\n", **RULE)
    alone = rank(GAMES + "C,B,1,0\nA,B,0,2\nD,A,0,1\n", **RULE)
    assert both.pairs.filter(contest_id="input.csv#2").drop("contest_id").equals(alone.pairs.drop("contest_id"))


def test_each_step_of_the_history_equals_a_count_of_the_games_so_far():
    options = RULE | {"cap": 2, "where": "season = 2025", "table_order": "points,head-to-head,scored"}
    history = beatpath.rank(SAMPLES / "leagues/football.csv", history=True, **options).history
    for day in history["as_of"].unique(maintain_order=True)[::5]:
        so_far = beatpath.rank(
            SAMPLES / "leagues/football.csv", **options | {"where": f"season = 2025 and date <= '{day}'"}
        )
        columns = ["entrant", "rank", "position", "table_position"]
        wanted = so_far.rankings.join(so_far.standings, on="entrant").select(columns)
        assert sorted(history.filter(as_of=day).select(columns).rows()) == sorted(wanted.rows())


def test_resampling_and_other_methods_use_it():
    result = rank(LEAGUE + LEAGUE.removeprefix(GAMES) * 9, bootstrap=50, compare=True, **RULE)
    assert result.confidence.filter(entrant="Oak")["win_probability"][0] > 0.9
    methods = dict(result.method_winners.select("method", "entrant").rows())
    assert (methods["schulze"], methods["copeland"], methods["table"]) == ("Oak", "Oak", "Yew")


def test_explain_and_the_report_speak_as_a_fan_does(cli):
    beatpath.run(write("league.csv", LEAGUE), **RULE)
    (link,) = beatpath.explain("league", "Oak", "Yew").links
    opponents = link.common_opponents
    assert (opponents.better, opponents.worse, opponents.head_to_head) == (["Ash", "Elm", "Fir"], [], -1)
    lines = ["Oak did better against 3 of 3 common opponents, and was behind", "Better against Ash, Elm and Fir."]
    assert cli("report")[0] == 0
    (page,) = Path("report/contests").iterdir()
    for text in (cli("explain", "league", "Oak", "Yew")[1], page.read_text()):
        assert all(line in text for line in lines)
    as_json = json.loads(cli("explain", "league", "--format", "json")[1])
    assert as_json["links"][0]["common_opponents"]["better"] == opponents.better


def test_prediction_accuracy(cli):
    games = ["1,A,B,1,0", "1,C,D,5,0", "2,A,C,1,0", "2,B,D,1,1", "2,E,A,1,0", "3,C,B,2,0", "3,A,E,1,0"]
    beatpath.run(write("league.csv", "round," + GAMES + "\n".join(games)), history=True)
    # A beats C, with whom it was level in the ranking and behind in the table. C beats B, with whom it was level in
    # the ranking and ahead in the table. A beats E, who stood higher in the ranking and lower in the table.
    assert query("select n_games, ranking_accuracy, table_accuracy from prediction_accuracy") == [(3, 1 / 3, 2 / 3)]
    cli("report")
    (page,) = Path("report/contests").iterdir()
    assert "<b>33.3%</b> of 3 decided games, and the table of <b>66.7%</b>" in page.read_text()


def test_uneven_meetings_get_a_note():
    log = "left,right,winner\n" + "A,B,left\n" * 30 + "B,C,left\nA,C,left\n"
    assert "some pairs met 30 times and others 1 time" in findings(rank(log), "info")
    assert findings(rank(log, **RULE), "info") == findings(rank(log, score="wins"), "info") == ""
    assert findings(rank("left,right,winner\n" + "A,B,left\nB,C,left\nA,C,left\n" * 30), "info") == ""
