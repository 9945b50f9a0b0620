"""A game that stands twice, and pairs that simply meet again."""

import pytest
from league_year import HEADER, log, matchdays

import beatpath
from support import GAMES, findings, rank, write

DAYS = matchdays()
DAY, HOME, AWAY = DAYS[0][0][:3]
CORRECTION = [[DAY, HOME, AWAY, 9, 0]]


def combined(*texts, **options):
    return beatpath.rank([write(f"{i}.csv", text) for i, text in enumerate(texts, 1)], combine="league", **options)


def n_games(result):
    return result.contests["n_games"].sum()


def goals(result):
    return result.standings["scored"].sum()


@pytest.mark.parametrize("days", [[*DAYS, CORRECTION], [DAYS[0], CORRECTION, *DAYS[1:]]], ids=["at the end", "by date"])
def test_a_correction_is_a_doubt_that_the_option_settles(days):
    clean, line = rank(log(*DAYS)), 2 + 3 * days.index(CORRECTION)
    assert f"in line 2 ({DAYS[0][0][3]}-{DAYS[0][0][4]}) and line {line} (9-0)" in findings(rank(log(*days)))
    first, last, count = (rank(log(*days), repeats=each) for each in ("first", "last", "count"))
    assert first.standings.equals(clean.standings)
    assert goals(last) == goals(clean) + 9 - sum(DAYS[0][0][3:])
    assert [n_games(each) for each in (first, last, count)] == [30, 30, 31]
    assert findings(first) == findings(last) == findings(count) == ""


def test_the_last_file_is_the_last_by_the_numbers_in_its_name():
    files = [write("week10.csv", log([[DAY, AWAY, HOME, 0, 9]])), write("week9.csv", log([[DAY, HOME, AWAY, 1, 0]]))]
    assert "line 2 of week9.csv (1-0) and line 2 of week10.csv (0-9)" in findings(beatpath.rank(files, combine="a"))
    assert goals(beatpath.rank(files, combine="a", repeats="last")) == 9


def test_each_week_has_all_games_so_far():
    result = combined(*(log(*DAYS[:week]) for week in (8, 9, 10)), repeats="last")
    assert result.standings.drop("contest_id").equals(rank(log(*DAYS)).standings.drop("contest_id"))


def test_an_id_finds_a_game_whose_date_was_corrected_too():
    first = f"match_id,{HEADER}7,2026-03-01,Oak,Elm,1,0\n8,2026-03-01,Yew,Oak,2,0\n"
    second = f"match_id,{HEADER}7,2026-03-02,Oak,Elm,4,0\n"
    assert "under one id" in findings(combined(first, second))
    assert goals(combined(first, second, repeats="last")) == 6


def test_a_column_can_be_given_as_the_id():
    text = f"ref,{GAMES}a,Oak,Elm,1,0\nb,Yew,Oak,2,0\na,Oak,Elm,4,0\n,Elm,Yew,1,0\n,Elm,Yew,2,0\n"
    assert n_games(rank(text, repeats="last")) == 5
    assert n_games(rank(text, repeats="last", columns={"game": "ref"})) == 4


def test_numbers_that_start_afresh_in_each_file_are_no_ids():
    def numbered(day):
        return "id," + HEADER + "".join(f"{i},{','.join(map(str, game))}\n" for i, game in enumerate(day, 1))

    assert n_games(combined(*map(numbered, DAYS), repeats="last")) == 30
    assert "--repeats" in findings(combined(*map(numbered, DAYS), numbered([[*DAYS[0][2][:3], 9, 0]])))


EVENING = "".join(f"2026-03-01,{game}\n" for game in ["A,B,3,1", "B,A,3,2", "A,C,3,0", "A,B,3,1", "C,A,3,1", "A,B,0,3"])
DOUBLE_HEADERS = "".join(f"2026-05-0{day},A,B,{day},0\n2026-05-0{day},A,B,0,{day}\n" for day in (1, 2))
AGAIN = {
    "table tennis": HEADER + EVENING,
    "outcomes alone": "date,winner,loser\n" + "2026-03-01,A,B\n2026-03-01,A,B\n2026-03-01,B,A\n" * 2,
    "double-headers": HEADER + DOUBLE_HEADERS + "2026-05-03,A,C,1,0\n",
    "numbered": f"game,{HEADER}1,2026-05-01,A,B,1,1\n2,2026-05-01,A,B,1,1\n1,2026-05-01,C,A,1,0\n",
    "timed": f"time,{HEADER}13:05,2026-05-01,A,B,1,1\n19:05,2026-05-01,A,B,1,1\n",
    "home and away": HEADER + "2026-05-01,A,B,1,1\n2026-05-01,B,A,1,0\n",
    "two legs": f"round,{GAMES}Final,A,B,1,1\nFinal,B,A,1,0\n",
}


@pytest.mark.parametrize("text", AGAIN.values(), ids=AGAIN)
def test_meeting_again_is_no_repeat(text):
    assert findings(rank(text)) == ""
    assert n_games(rank(text, repeats="last")) == text.count("\n") - 1


def test_a_lone_double_header_gets_a_note():
    result = rank(HEADER + "2026-05-01,A,B,4,1\n2026-05-01,A,B,2,3\n2026-05-02,A,C,2,3\n")
    assert (findings(result), "double-header" in findings(result, "info")) == ("", True)


def test_a_file_that_was_saved_twice_keeps_its_double_headers():
    text = AGAIN["double-headers"]
    assert "and so do 4 other games" in findings(combined(text, text))
    assert n_games(combined(text, text, repeats="last")) == 5


def test_one_correction_for_two_games_of_a_day_is_a_doubt_still():
    result = combined(AGAIN["double-headers"], HEADER + "2026-05-01,A,B,0,7\n", repeats="last")
    assert n_games(result) == 5
    assert "nothing says which" in findings(result)


def test_it_does_not_apply_to_ballots():
    assert "repeats had no effect" in findings(rank("ranking\nA>B\n", repeats="last"))


def test_many_corrections_below_a_short_season_are_no_club_evenings():
    corrections = [[*game[:3], 9, 0] for game in [*DAYS[0][:2], DAYS[1][0]]]
    assert n_games(rank(log(*DAYS[:3], corrections), repeats="last")) == 9


@pytest.mark.parametrize("when", ["round", "date"])
def test_two_games_with_each_colour_are_two_whatever_their_results(when):
    time = {"round": "1", "date": "2026-03-01"}[when]
    rows = "".join(f"{time},{a},{b},1-0\n{time},{b},{a},0-1\n" for a, b in ("AB", "BC", "CD"))
    assert n_games(rank(f"{when},white,black,result\n{rows}", repeats="last")) == 6


def test_a_correction_without_a_date():
    dated = f"round,{HEADER}1,2026-03-01,Oak,Elm,2,1\n"
    assert goals(combined(dated, f"round,{GAMES}1,Oak,Elm,0,1\n", repeats="last")) == 1
    assert "has no date" in findings(combined(dated, f"{GAMES}Oak,Elm,0,1\n", repeats="last"))


def test_a_result_that_a_later_file_calls_off():
    void = log([[DAY, HOME, AWAY, "void", "void"]])
    assert "a later file calls it off" in findings(combined(log(*DAYS), void, repeats="last"))
    assert findings(combined(void, log(*DAYS), repeats="last")) == ""


def test_a_game_that_the_next_export_lacks():
    moved = log(*DAYS[:4]).replace(f"{DAY},{HOME}", f"2025-08-17,{HOME}")
    assert "lacks this one" in findings(combined(log(*DAYS[:3]), moved, repeats="last"))
    assert findings(combined(log(*DAYS[:4]), log(*DAYS[1:5]), repeats="last")) == ""
