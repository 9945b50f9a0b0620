"""PGN as its import format allows it, and as programs write it."""

import pytest

from support import cells, findings, order, rank, refusal


def game(white="Oak", black="Elm", result="1-0", moves="1. e4", between="\n", **tags):
    tags |= {"White": white, "Black": black, "Result": result}
    return between.join(f'[{name} "{value}"]' for name, value in tags.items()) + f"{between}{moves} {result}"


GHOST = '[White "Fir"] [Black "Ash"] [Result "1-0"]'


@pytest.mark.parametrize("between", ["\n", " ", "", "\n\n", " {why} ", " ; why\n", "\n%escape\n"])
@pytest.mark.parametrize("joint", ["\n\n", " ", "", "\ufeff"])
def test_lines_mean_nothing(between, joint):
    games = [game(between=between), game("Elm", "Oak", "0-1", between=between), game("Elm", "Oak", between=between)]
    result = rank(joint.join(games), "a.pgn")
    assert (cells(result), findings(result)) == ({("Oak", "Elm"): 2, ("Elm", "Oak"): 1}, "")


@pytest.mark.parametrize(
    "moves",
    [
        f"1. e4 {{ {GHOST} }}",
        f"1. e4 {{ a brace {{ within\n{GHOST}\n}}",
        f"1. e4 ; {GHOST} {{\n",
        f"1. e4\n%{GHOST}\n",
        "1. e4 { [%clk 0:01:00] ; 50% } (1. d4 $1) [#] e5",
    ],
)
def test_comments_and_escapes_hide_what_they_hold(moves):
    result = rank(game(moves=moves) + "\n" + game("Elm", "Oak", "0-1"), "a.pgn")
    assert (order(result), result.contests["n_games"][0], findings(result)) == ("Oak > Elm", 2, "")


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (r"Ann \"Red\" Lee", 'Ann "Red" Lee'),
        ('Ann "Red" Lee', 'Ann "Red" Lee'),
        (r"Ann\\", "Ann\\"),
        ("Ann\\", "Ann\\"),
        ("Ann [GM] {x; 5%", "Ann [GM] {x; 5%"),
    ],
)
@pytest.mark.parametrize("between", ["\n", " "])
def test_names(written, name, between):
    assert order(rank(game(written, between=between), "a.pgn")) == f"{name} > Elm"


@pytest.mark.parametrize("later_moves", ["1. d4", "1. d4 {good}"])
def test_an_unclosed_comment_hides_no_game(later_moves):
    result = rank(game(moves="1. e4 {oops") + "\n\n" + game("Yew", moves=later_moves), "a.pgn")
    assert result.contests["n_games"][0] == 2
    assert result.problems.filter(severity="warning").select("line", "code").rows() == [(4, "format")]


def test_a_broken_tag_is_reported():
    assert "'[Site \"Rome]'" in findings(rank('[Site "Rome]\n' + game(), "a.pgn"))
    assert refusal(game() + "\n" + game().replace('"', "'"), "a.pgn").startswith("a.pgn, line 5: ")


def test_moves_that_contradict_the_result():
    result = rank(game() + "\n" + game().replace("e4 1-0", "e4 0-1"), "a.pgn")
    assert "says '1-0', but the moves end in 0-1" in findings(result)


def test_few_events_are_not_merged_silently():
    text = "\n".join([game(Event="Cup"), game("Elm", "Oak", "0-1", Event="Cup"), game("Elm", "Oak", Event="Final")])
    assert "the events 'Cup' and 'Final' were counted as one contest" in findings(rank(text, "a.pgn"))
    apart, together = rank(text, "a.pgn", by="Event"), rank(text, "a.pgn", by="none")
    assert (order(apart), findings(apart)) == ("Oak > Elm | Elm > Oak", "")
    assert (order(together), findings(together)) == ("Oak > Elm", "")


def test_a_broadcast_is_one_event():
    text = game(Event="Round 1: Oak - Elm") + game("Yew", "Oak", Event="Round 2: Yew - Oak")
    result = rank(text, "a.pgn")
    assert (result.contests["contest_id"].to_list(), findings(result)) == (["a.pgn"], "")
