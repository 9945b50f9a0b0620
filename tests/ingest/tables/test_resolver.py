"""Which reading is chosen, and under which header, where the points are close."""

from support import order, rank, refusal


def test_a_broken_reading_yields_to_a_sound_one_that_is_nearly_as_well_named():
    # `team` and `game` would make a row for each team, but for the lack of a score.
    assert order(rank("team,game,trees\nNorth,1,Oak > Elm > Yew\nSouth,1,Oak > Yew > Elm\n")) == "Oak > Elm = Yew"


def test_a_broken_reading_does_not_yield_to_bare_numbers():
    assert "no score or outcome" in refusal("team,game,Oak,Elm\nNorth,1,1,2\nSouth,1,2,1\n")


def test_of_two_headers_with_equal_points_the_first_is_a_title():
    assert order(rank("Spring,Poll\n\nOak,Elm\n1,2\n1,2\n2,1\n1,2\n")) == "Oak > Elm"
