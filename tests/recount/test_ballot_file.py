"""A file of ballots gives the same count again, or is refused."""

import hashlib
import html
import re
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
from beatpath.pipeline.recount.ballot_file import ballot_file
from builders import election, ranked
from strategies import elections
from support import WIN, cells, query, write

ENDINGS = [".abif", ".blt", ".toi", ".csv"]


def recounted(contest, ending):
    written = ballot_file(contest, ending)
    return beatpath.rank(write(f"ballots{ending}", written.content), **written.options)


@settings(max_examples=30)
@given(elections(), st.sampled_from(ENDINGS), st.sampled_from(["last", "ignore"]))
def test_each_format_reads_back_to_the_same_tally(poll, ending, unranked):
    names, ballots = poll
    contest = election([*names, "Nobody's choice"], [*ballots, (2, 1, {})], unranked=unranked)
    result = recounted(contest, ending)
    assert (cells(result), result.contests["n_ballots"][0]) == (cells(ranked(contest)), contest.size)


@pytest.mark.parametrize(
    ("ballot", "what"), [((1, 0.5, {"A": 1}), "weights"), ((1, 1, {"A": "No opinion"}), "No opinion")]
)
def test_what_only_csv_can_hold(ballot, what):
    contest = election("AB", [ballot, (3, 1, {"B": 1, "A": 2})])
    for ending in ENDINGS[:-1]:
        with pytest.raises(beatpath.UsageError, match=f"cannot hold .?{what}"):
            ballot_file(contest, ending)
    assert cells(recounted(contest, ".csv")) == cells(ranked(contest))


@pytest.mark.parametrize("ending", [".abif", ".toi", ".csv"])
def test_awkward_names_stay_as_they_are(ending):
    names = ["=1+1", 'Oak "The Old"', "Timestamp", "a, b: #c"]
    contest = election(names, [(2, 1, dict(zip(names, range(1, 5), strict=True)))])
    assert cells(recounted(contest, ending)) == cells(ranked(contest))
    assert not re.search('(?m)(^|,)"?=1', ballot_file(contest, ".csv").content.decode())


def test_a_name_that_a_format_would_change_is_refused():
    with pytest.raises(beatpath.UsageError, match="cannot hold the name"):
        ballot_file(election(['Oak "Green"', "Elm"], [(1, 1, {"Elm": 1})]), ".blt")


def test_a_draw_is_repeated_too():
    names = list("ABCDEF")
    tied = election(names, [(1, 1, dict.fromkeys(names, 1))], tie_break="perturb", seed=3, seats=2)
    contest = replace(tied, id="test#Chair")
    assert recounted(contest, ".csv").seats["entrant"].to_list() == ranked(contest).seats["entrant"].to_list()
    with pytest.raises(beatpath.UsageError, match="tie-break"):
        ballot_file(contest, ".abif")


def test_from_a_forms_export_to_a_page_that_recounts_to_the_same_seats(cli):
    ballots = [
        "Kite,Oak,Elm",
        "Wren,Yew,Ash",
        "Lark,Oak,Elm",
        "Wren,Yew,Ash",
        "Tern,Yew,Ash",
        "Wren,Elm,Yew",
        "Rook,Ash,",
    ]
    rows = "".join(f"2026-03-0{day} 10:00,{ballot}\n" for day, ballot in enumerate(ballots, 1))
    write("form.csv", "Timestamp,Your full name,First choice,Second choice\n" + rows)
    write("roll.csv", "Name\nKite\nWren\nLark\nRook\nSwan\n")
    options = {"repeats": "last", "roll": "roll.csv", "seats": 2, "withdrawn": "Elm", "strength": "winning-votes"}
    assert beatpath.run("form.csv", **options, strict=True).n_refused == 0
    beatpath.run(write("games.csv", WIN))
    assert cli("report", "--ballots")[0] == 0
    page = next(Path("report/contests").glob("form-*.html")).read_text()
    assert "7 ballots cast, 3 rejected and 4 counted. The turnout was 80.0%: 4 of the 5 on the roll." in page
    assert f"beatpath {beatpath.__version__}" in page

    _, _, name, *flags = shlex.split(html.unescape(re.search('id="command">(.*)</code>', page)[1]))
    path = Path("report/contests", name)
    assert (f'href="{name}"' in page, hashlib.sha256(path.read_bytes()).hexdigest() in page) == (True, True)
    seats = cli("rank", path, *flags, "--table", "seats", "--format", "csv")[1].splitlines()[1:]
    stored = query("select entrant, coalesce(seat::text, ''), status from seats")
    assert [tuple(line.split(",")[1:4]) for line in seats] == stored

    assert cli("ballots", "form", "--output", "copy.abif")[0] == 0
    assert Path("copy.abif").read_bytes() == path.read_bytes()
    assert [cli("ballots", *call)[0] for call in (["games", "--output", "a.csv"], ["form", "--output", "a.txt"])] == [
        2,
        2,
    ]
    cli("report")
    assert [each.suffix for each in Path("report/contests").iterdir()] == [".html"] * 2
