"""What single cells are taken to mean: outcomes, forfeits and dates."""

import pytest

import beatpath
from support import GAMES, cells, query, rank, write


@pytest.mark.parametrize(
    ("codes", "results"),
    [
        (["1", "0", "-1"], ["home", "draw", "away"]),
        (["1", "0", "2"], ["home", "draw", "away"]),
        (["1", "0", "1"], ["home", "away", "home"]),
    ],
)
def test_a_zero_is_a_draw_if_a_loss_has_another_code(codes, results):
    games = "".join(f"Oak,{away},{code}\n" for away, code in zip(["Ash", "Elm", "Yew"], codes, strict=True))
    beatpath.run(write("a.csv", "home,away,result\n" + games))
    assert [result for (result,) in query("select result from games order by away")] == results


@pytest.mark.parametrize(
    ("forfeit", "white", "black"),
    [("+/-", 1, 0), ("+:-", 1, 0), ("+ - -", 1, 0), ("-/+", 0, 1), ("-:+", 0, 1), ("- - +", 0, 1)],
)
def test_a_chess_forfeit_goes_to_the_side_with_the_plus(forfeit, white, black):
    support = cells(rank(f"white,black,result\nOak,Yew,1-0\nYew,Elm,1/2-1/2\nOak,Elm,{forfeit}\n"))
    assert (support["Oak", "Elm"], support["Elm", "Oak"]) == (white, black)


def read_dates(first, second):
    """Return the days of two games as they were stored, and the run's messages."""
    summary = beatpath.run(write("a.csv", f"date,{GAMES}{first},A,B,1,0\n{second},B,A,1,0\n"))
    days = [str(day) for (day,) in query("select date from games order by home")]
    return days, " ".join(problem.message for problem in summary.problems)


@pytest.mark.parametrize("dates", [("04/03/2026", "18/03/2026"), ("03/04/2026", "03/18/2026")])
def test_one_date_that_fits_only_one_order_settles_the_column(dates):
    assert read_dates(*dates) == (["2026-03-04", "2026-03-18"], "")


@pytest.mark.parametrize(
    ("dates", "first"), [(("04/03/2026", "11/03/2026"), "day"), (("03/04/2026", "03/11/2026"), "month")]
)
def test_ambiguous_dates_are_read_in_the_order_that_keeps_them_closest(dates, first):
    days, messages = read_dates(*dates)
    assert days == ["2026-03-04", "2026-03-11"]
    assert f"read with the {first} first" in messages
