"""`Result` and `Summary`: their short forms, and all that a `Result` offers without a warehouse."""

import pickle
import shutil

import pytest

import beatpath
from beatpath.pipeline.core.schema import TABLES, VIEWS
from support import BAD, WIN, query, rank, write

POLL = "count,ranking\n8,Left>Centre\n7,Right>Centre>Left\n3,Centre>Left=Right\n1,Centre\n"
MARKUP = "rank1,rank2\n<b>$Oak$</b>,Elm\x1b[2J\n"


def test_the_short_form_says_who_won_and_keeps_names_as_text():
    assert repr(rank(POLL)).splitlines()[:2] == [
        "input (3 candidates, 19 ballots)",
        "Centre wins, and defeats every other head to head.",
    ]
    result = rank(MARKUP)
    assert ("&lt;b&gt;$Oak$" in result._repr_html_(), "\x1b" in repr(result)) == (True, False)
    assert "<b>$Oak" not in result._repr_html_() + result.charts().html
    assert "Warning: " in repr(rank("voter,rank1\nKite,Oak\nKite,Elm\n"))


def test_many_contests_stay_short():
    result = rank("election,rank1,rank2\n" + "".join(f"{number},Oak,Elm\n" * 2 for number in range(30)))
    assert (len(repr(result).splitlines()), "and 20 more" in repr(result)) == (14, True)
    assert "Of 30 contests" in result.charts().html
    with pytest.raises(beatpath.UsageError, match="30 contests, so name one"):
        result.explain()


def test_a_summary_names_the_winners_and_the_refusals():
    summary = beatpath.run([write("poll.csv", POLL), write("bad.csv", BAD)])
    assert all(words in repr(summary) for words in ("1 source refused", "Centre wins", "Refused: bad.csv, line 2"))
    assert "Centre wins" in beatpath.run("poll.csv")._repr_html_()
    shutil.rmtree("warehouse")
    assert repr(pickle.loads(pickle.dumps(summary))).startswith("Ranked 1 contest")


def test_a_result_has_what_a_warehouse_has():
    files, options = [write("poll.csv", POLL), write("games.csv", WIN)], {"compare": True, "spoilers": True}
    result = pickle.loads(pickle.dumps(beatpath.rank(files, **options)))
    assert "ballots" not in vars(result)
    beatpath.run(files, **options)
    for name in {*TABLES, *VIEWS} - {"contests", "runs", "publications", "past_rankings"}:
        assert result.sql(f"from {name} order by all").rows() == query(f"from {name} order by all"), name
    for name in ("winners", "ballots", "games"):
        assert getattr(result, name).rows() == query(f"from {name}") != []
    assert result.explain("poll", "Left") == beatpath.explain("poll", "Left")
    assert "Schulze rank against table position" in result.charts("games").html


def test_the_views_for_researchers():
    result = rank(POLL, compare=True)
    assert result.sql("select n_ranked, n_ballots from ballot_depth").rows() == [(1, 1), (2, 8), (3, 10)]
    assert result.sql("select * exclude contest_id from second_choices where first_choice = 'Centre'").rows() == [
        ("Centre", "Left", 1.5, 0.375),
        ("Centre", "Right", 1.5, 0.375),
        ("Centre", None, 1, 0.25),
    ]
    failures = result.sql("select method, condorcet_winner, winner from condorcet_failures").rows()
    assert failures == [("irv", "Centre", "Left"), ("plurality", "Centre", "Left")]
    assert result.entrants.drop("contest_id", "party").rows() == [("Centre", 4, 19), ("Left", 8, 18), ("Right", 7, 10)]
