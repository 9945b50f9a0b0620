import datetime

import pytest

import beatpath
from support import GAMES, findings, order, query, rank, refusal, write

SEASONS = (
    "Div,Season,Match Date,Cup,"
    + GAMES
    + "E0,2025,01/03/2025,no,A,B,1,0\nE0,2026,20/03/2026,no,A,B,0,2\nE1,2026,21/03/2026,yes,C,D,1,0\n"
)


def ids(result):
    return [contest.partition("#")[2] for contest in result.contests["contest_id"]]


def test_by():
    assert rank(SEASONS).contests.select("contest_id", "league", "season").row(0) == ("input.csv#E0,2025", "E0", "2025")
    assert ids(rank(SEASONS)) == ["E0,2025", "E0,2026", "E1,2026"]
    assert ids(rank(SEASONS, by="cup")) == ["no", "yes"]
    assert (
        ids(rank(SEASONS, by="year(date),Div"))
        == ids(rank(SEASONS, by=["year(Match Date)", "div"]))
        == ["2025,E0", "2026,E0", "2026,E1"]
    )
    assert ids(rank(SEASONS, by=[])) == ids(rank(SEASONS, by="none")) == [""]
    assert "Did you mean 'Season'?" in refusal(SEASONS, by="saeson")
    assert order(rank("room,Oak,Elm\n1,1,2\n2,2,1\n", by="room")) == "Oak > Elm | Elm > Oak"


def test_commas_in_grouping_values_cannot_make_two_ids_equal():
    assert len(set(ids(rank("league,season," + GAMES + '"a,b",c,A,B,1,0\na,"b,c",A,B,1,0\n')))) == 2


@pytest.mark.parametrize(
    "condition",
    ["season > 2025 and cup = 'no'", "\"Match Date\" = '2026-03-20'", "day(date) = 20", "away_score >= 2 -- big"],
)
def test_where(condition):
    assert order(rank(SEASONS, where=condition)) == "B > A"


def test_where_comes_before_bad_rows_and_can_fail():
    assert order(rank(SEASONS + "E2,2026,,no,X,Y,l,0\n", where="div = 'E1'")) == "C > D"
    assert "leaves nothing" in findings(rank(SEASONS, where="season = 1900"))
    assert "'Season'" in refusal(SEASONS, where="saeson = 1")
    assert "disabled" in refusal(SEASONS, where="exists (from read_text('input.csv'))")
    assert "had no effect" in findings(rank("1: A > B", "a.abif", where="true"))


def test_aliases_and_exclude():
    games = GAMES + "Spurs,B,1,0\nB,Tottenham,0,1\nC,B,9,0\nC,Spurs,1,0\n"
    result = rank(games, aliases={"spurs": "Tottenham"}, exclude=["c"])
    assert result.standings.select("entrant", "won").rows() == [("Tottenham", 2), ("B", 0)]
    assert order(rank("ranking\nA>B>a2\nA2>B\nB>A\n", aliases={"A2": "A"})) == "A > B"
    assert order(rank("1: A > B > C", "a.abif", exclude="A", aliases="B=b")) == "b > C"
    assert "Did you mean 'Spurs'?" in findings(rank(games, exclude="Spurz"))
    assert "line 2: 'B' plays itself" in refusal(games, aliases={"Spurs": "B"})


def test_combine_makes_one_season_of_files_that_differ():
    write("days/1.csv", "date," + GAMES + "03/04/2026,Köln,Ulm,1,0\n")
    write("days/2.csv", "Date;Home Team;Result;Away Team\n04/17/2026;ULM;3-0;köln\n04/18/2026;Ulm;0-0;Köln\n")
    assert beatpath.run("days", combine="Spring").problems == ()
    assert query("select contest_id, source, n_games from contests") == [("Spring", "Spring", 3)]
    assert query("select entrant from winners") == [("Ulm",)]
    assert query("select min(date) from games") == [(datetime.date(2026, 3, 4),)]  # the second file settles the order
    write("days/3.csv", GAMES + "Ulm,Köln,x,0\n")
    (problem,) = beatpath.run("days", combine="Spring").problems
    assert (problem.source, problem.file, problem.line) == ("Spring", "days/3.csv", 2)


def test_combine_joins_precincts():
    paths = [
        write("1.csv", "Oak,Elm\n1,2\n"),
        write("2.csv", "rank1,rank2\nelm,oak\nElm,Oak\n"),
        write("3.abif", "2: Elm > Oak"),
    ]
    result = beatpath.rank(paths, combine="town")
    assert (order(result), result.contests["n_ballots"][0]) == ("Elm > Oak", 5)


@pytest.mark.parametrize(
    "written",
    [
        "2026-03-14",
        "2026/3/14",
        "14/03/2026",
        "3/14/26",
        "14.03.26",
        "Sat Mar 14 2026(P)",
        "14 March 2026",
        "March 14th, 2026",
        "14-Mar-26",
        "14. März 2026",
        "2026-03-14T20:00:00Z",
        "14/03/2026 20:00",
        "20260314",
        "46095",
        "1773500000",
    ],
)
def test_dates(written):
    result = rank(f'date,{GAMES}"{written}",A,B,1,0\n', history=True)
    assert (result.problems.height, set(result.history["date"])) == (0, {datetime.date(2026, 3, 14)})


def test_the_order_of_day_and_month():
    games = f"date,{GAMES}03/04/2026,A,B,1,0\n03/11/2026,B,A,1,0\n"
    assert "--date-order" in findings(rank(games))
    assert findings(rank(games + "03/18/2026,A,B,2,0\n")) == ""
    for date_order, months in (("dmy", [(4,), (11,)]), ("mdy", [(3,), (3,)])):
        assert beatpath.run(write("a.csv", games), date_order=date_order).problems == ()
        assert query("select month(date) from games order by 1") == months


def test_a_role_that_would_have_no_effect_is_refused():
    assert "batch in --columns has no use" in refusal("w," + GAMES + "2,A,B,1,0\n", columns="batch=w")


def test_encoding_and_input_format():
    polish = "rank1,rank2\nŁódź,Kraków\n".encode("cp1250")
    assert "--encoding" in findings(rank(polish))
    assert order(rank(polish, encoding="cp1250")) == "Łódź > Kraków"
    assert "line 2" in refusal(polish, encoding="utf-8")
    assert order(rank("2: A > B", "a.csv", input_format="abif")) == "A > B"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"strenght": "margin"}, "Did you mean 'strength'"),
        ({"strength": "margins"}, "Did you mean 'margin'"),
        ({"cap": 0}, "above 0"),
        ({"cap": "nan"}, "expected a number"),
        ({"seed": -1}, "whole number"),
        ({"points": "3,1"}, "like 3,1,0"),
        ({"columns": {"hoem": "x"}}, "Did you mean 'home'"),
        ({"majority": {"A": "1:0"}}, "above 0"),
        ({"encoding": "rot13"}, "not a text encoding"),
        ({"winners_only": "no"}, "true or false"),
    ],
)
def test_a_wrong_option_is_a_usage_error(options, message):
    with pytest.raises(beatpath.UsageError, match=message):
        rank(GAMES, **options)
