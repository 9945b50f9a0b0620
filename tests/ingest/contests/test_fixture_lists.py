"""The games that are still to be played."""

import datetime

import pytest
from league_year import HEADER, as_fixtures, later, log, matchdays

import beatpath
from support import GAMES, cells, contents, query, rank, write

DAYS = matchdays()
HALF = log(*DAYS[:6], *as_fixtures(DAYS[6:]))


def listed(result):
    return result.fixtures.select("date", "home", "away").rows()


def games_of(days):
    return [tuple(game[:3]) for day in days for game in day]


def test_fixtures_are_kept_and_have_margins_only_under_expected():
    result = rank(HALF)
    assert listed(result) == games_of(DAYS[6:])
    assert result.fixtures["expected_margin"].null_count() == 12


def test_a_margin_is_the_pairs_own_and_the_home_advantage():
    result = rank(HALF, score="expected")
    margins, advantage = cells(result, "margin"), result.contests["home_advantage"][0]
    assert advantage != 0
    for home, away, margin in result.fixtures.select("home", "away", "expected_margin").rows():
        assert margin == pytest.approx(margins[home, away] + advantage)


def test_neutral_ground_and_teams_that_cannot_be_compared():
    rows = "Oak,Elm,3,0,no\nElm,Oak,1,1,no\nYew,Fir,1,0,no\nOak,Elm,,,yes\nOak,Yew,,,no\nOak,New,,,no\n"
    result = rank(GAMES.replace("\n", ",neutral\n") + rows, score="expected")
    assert result.fixtures["expected_margin"].to_list() == [cells(result, "margin")["Oak", "Elm"], None, None]


def test_a_postponed_game_is_to_come_and_a_cancelled_one_is_not():
    result = rank("home,away,score\nOak,Elm,1-0\nElm,Oak,postponed\nOak,Elm,cancelled\nOak,Yew,v\n", exclude="Yew")
    assert (listed(result), result.contests["n_unplayed"][0]) == ([(None, "Elm", "Oak")], 3)


def test_results_in_other_files_settle_a_list_of_fixtures():
    results = [*DAYS[:2], *later(DAYS[2:3], 3), DAYS[3][1:]]  # a matchday was put off, and a game is missing
    files = [write("all.csv", log(*as_fixtures(DAYS))), *(write(f"{i}.csv", log(day)) for i, day in enumerate(results))]
    result = beatpath.rank(files, combine="league")
    assert listed(result) == games_of([DAYS[3][:1], *DAYS[4:]])
    assert result.contests["n_unplayed"][0] == 19


def test_the_last_file_says_when_a_round_is_played():
    first = write("1.csv", f"round,{HEADER}1,2026-03-01,A,B,1,0\n2,2026-03-08,B,A,,\n")
    second = write("2.csv", f"round,{HEADER}2,2026-03-11,B,A,,\n")
    assert listed(beatpath.rank([first, second], combine="a")) == [(datetime.date(2026, 3, 11), "B", "A")]


def test_other_rules_keep_the_stored_fixtures():
    beatpath.run(write("a.csv", HALF))
    assert beatpath.run("a.csv", score="expected").n_from_stored == 1
    assert query("select count(expected_margin) from fixtures") == [(12,)]
    beatpath.run("a.csv", score="expected", warehouse="fresh")
    assert contents()["fixtures"] == contents("fresh")["fixtures"]


MOVED = {
    "brought forward": [log(*as_fixtures(DAYS[:2])), log(DAYS[0], *later(DAYS[1:2], -2))],
    "by its id": [f"match_id,{HEADER}1,2026-05-01,A,B,,\n", f"match_id,{HEADER}1,2026-03-01,A,B,1,0\n"],
    "replayed in its round": [f"round,{HEADER}1,2026-03-01,A,B,P,P\n1,2026-03-11,A,B,2,0\n"],
}


@pytest.mark.parametrize("texts", MOVED.values(), ids=MOVED)
def test_a_game_that_was_moved_and_played_is_no_fixture(texts):
    assert listed(beatpath.rank([write(f"{i}.csv", text) for i, text in enumerate(texts)], combine="a")) == []


def test_yesterdays_game_does_not_settle_the_next_of_its_series():
    files = [write("1.csv", f"{HEADER}2026-05-01,A,B,1,0\n"), write("2.csv", f"{HEADER}2026-05-02,A,B,,\nTBD,B,A,,\n")]
    files.append(write("3.csv", f"{HEADER}TBD,A,C,,\n"))
    assert len(listed(beatpath.rank(files, combine="a", season_start="01-01"))) == 3
