"""Who may vote: repeats, the roll, and what neither may catch."""

import polars as pl
import pytest

import beatpath
from beatpath.pipeline.ingest.formats import delimited
from support import WIN, cells, findings, order, query, rank, refusal, write


def form(*rows, header="Timestamp,Your full name"):
    return f"{header},First choice,Second choice\n" + "".join(f"{row}\n" for row in rows)


TWICE = form("2026-03-02 09:00,Kite,Oak,Elm", "2026-03-01 10:00,Wren,Oak,Elm", "2026-03-01 11:00, KITE ,Elm,Oak")


def participation(result):
    return result.contests.select("n_ballots", "n_rejected", "n_eligible", "turnout").row(0)


@pytest.mark.parametrize(
    ("header", "voters"),
    [
        ("What is your name?", ["Kite", "Wren", "kite"]),
        ("Contact", ["k@example.org", "w@example.org", "K@example.org"]),
        ("Membership no.", ["007", "8", "7"]),
        ("Respondent ID,Voting code", ["1,KX7", "2,PL4", "3,KX7"]),
        ("First name,Last name", ["Red,Kite", "Red,Wren", "Red,Kite"]),
    ],
)
def test_a_repeat_is_a_doubt_with_its_count_and_lines(header, voters):
    content = form(*(f"{voter},Oak,Elm" for voter in voters), header=header)
    assert "1 voter in column" in findings(rank(content))
    assert "on line 2 and line 4" in refusal(content, strict=True)
    assert participation(rank(content, repeats="count", strict=True))[:2] == (3, 0)
    assert participation(rank(content, repeats="first", strict=True))[:2] == (2, 1)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Email", ["anonymous"] * 4),
        ("Your name", ["", "", "Kite", "Wren"]),
        ("Branch name", ["North", "North", "South", "East"]),
        ("First name", ["Red", "Red", "Grey", "Blue"]),
        ("Member", ["yes"] * 9),
        ("Member", ["yes", "no", "yes"]),
    ],
)
def test_what_is_no_repeat(header, values):
    assert findings(rank(form(*(f"{value},Oak,Elm" for value in values), header=header))) == ""


def test_two_voters_of_one_name_are_not_rejected_for_it():
    rows = [f"{name},{i}@example.org,Oak,Elm" for i, name in enumerate([*"ABCDEFG", "A"])]
    result = rank(form(*rows, header="Your name,Email"), repeats="last")
    assert (participation(result)[:2], "'Your name', on lines 2 and 9" in findings(result)) == ((8, 0), True)


@pytest.mark.parametrize("merged_from", [0, 2**23])
def test_a_repeat_is_found_anywhere_in_a_long_file(monkeypatch, merged_from):
    monkeypatch.setattr(delimited, "_MERGE_FROM_BYTES", merged_from)
    rows = [f"{number},Oak,Elm" for number in [*range(1500), 700]]
    assert "'700' on line 702 and line 1502" in findings(rank(form(*rows, header="Voter ID")))


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("2026-03-02 09:00", "2026-03-01 11:00"),
        ("2026/03/01 1:05:00 PM GMT+1", "2026/03/01 11:30:00 AM GMT+1"),
        ("3/1/2026 12:10:00 PM", "3/1/2026 12:20:00 AM"),
        ("01.03.2026 10:00:02", "01.03.2026 10:00:01"),
        ("2026-10-25T02:10:00+01:00", "2026-10-25T02:50:00+02:00"),
        ("2026-03-01T10:00:00.5Z", "2026-03-01T10:00:00.25Z"),
        ("1/3/2026 9:00", "28/2/2026 10:00"),
        ("14/03/2026 13h05", "14/03/2026 09h05"),
        ("46082.75", "46082.5"),
    ],
)
def test_first_and_last_go_by_the_timestamp(later, earlier):
    content = form(f"{later},Kite,Oak,Elm", f"{earlier},Kite,Elm,Oak")
    first, last = (rank(content, repeats=wanted, strict=True) for wanted in ("first", "last"))
    assert (order(first), order(last)) == ("Elm > Oak", "Oak > Elm")


def test_a_day_and_a_time_in_two_columns():
    content = form("2026-03-14,13:05,Kite,Oak,Elm", "2026-03-14,09:05,Kite,Elm,Oak", header="Date,Time,Voter")
    for options in ({}, {"columns": {"voter": "Voter", "date": "Date+Time"}}):
        assert order(rank(content, repeats="last", strict=True, **options)) == "Oak > Elm"


def test_a_repeat_in_any_column_of_voters_gets_a_warning():
    rows = ["a@example.org,7,Oak,Elm", "b@example.org,7,Oak,Elm", "c@example.org,8,Elm,Oak"]
    assert "'Member no', on lines 2 and 3" in findings(rank(form(*rows, header="Email,Member no"), repeats="last"))
    columns = "Candidate,Kite,Kite,Wren\nOak,1,1,2\nElm,2,2,1\n"
    assert "more than once" in findings(rank(columns, layout="entrant-rows", ratings=False))
    assert findings(rank(columns.replace("Kite", "Judge"), layout="entrant-rows", ratings=False)) == ""


def test_voters_never_pass_for_candidates():
    assert "its voter's name" in refusal("Kite: Oak > Elm\nWren: Oak > Elm\nRook: Elm > Oak\n", "votes.txt")
    lines = "rank1;rank2\nRed Kite,k@example.org,Yew;Elm\nGrey Wren,w@example.org,Elm;Yew\n"
    assert "voters' addresses" in refusal(lines)


def test_the_roll_is_matched_by_the_right_column_and_counts_its_rows():
    content = form("1,Oak,Elm", "2,Oak,Elm", "3,Elm,Oak", "5,Elm,Oak", header="Member no")
    roll = write("roll.csv", "No.,Member no,Name\n1,1,Al\n2,2,Bo\n3,3,Cy\n4,9,Al\n5,,Ed\nTotal: 5\n")
    assert participation(rank(content, roll=roll, strict=True)) == (3, 1, 5, 0.6)
    assert "in another column" in findings(
        rank(TWICE, roll=write("roll.csv", "Kite,Wren\nRook,Tern\n"), repeats="last")
    )


def test_an_order_in_doubt_gets_a_warning():
    unclear = form("3/4/2026,Kite,Oak,Elm", "4/3/2026,Kite,Elm,Oak")
    assert "--date-order" in findings(rank(unclear, repeats="last"))
    untimed = rank(form("2026-03-04,Kite,Oak,Elm", ",Kite,Elm,Oak"), repeats="last")
    assert (order(untimed), "line 3 has no time" in findings(untimed)) == ("Elm > Oak", True)


def test_repeats_are_found_across_files_and_not_across_races():
    files = [write("week 10.csv", "voter,rank1\nKite,Oak\n"), write("week 9.csv", "voter,rank1\nKite,Elm\n")]
    assert "line 2 of week 9.csv and line 2 of week 10.csv" in findings(beatpath.rank(files, combine="Board"))
    assert order(beatpath.rank(files, combine="Board", repeats="last")) == "Oak"
    races = "Voter,Chair [1st],Chair [2nd],Clerk [1st],Clerk [2nd]\nKite,Oak,Elm,,\nKite,,,Yew,Ash\n"
    assert findings(rank(races)) == ""


@pytest.mark.parametrize(
    "roll",
    [
        "red kite\nGreyWren \nBlue Tit\n",
        "Members\nRed Kite\nGrey Wren\nBlue Tit\nBlue Tit\n",
        "Roll of 2026\nNo,Surname,First name\n1,Kite,Red\n2,Wren,Grey\n3,Tit,Blue\n",
        "Name;Email\nRed Kite;k@example.org\nGrey Wren;w@example.org\nBlue Tit;t@example.org\n",
    ],
)
def test_the_roll_rejects_strangers_and_their_write_ins(roll):
    rows = ["1,Red Kite,Oak,Elm", "2,Grey Wren,Oak,Elm", "3,Red Kite,Oak,Elm", "4,Rook,Yew,Elm", "5,,Elm,Oak"]
    result = rank(form(*rows), roll=write("roll.txt", roll), repeats="count", strict=True)
    assert (participation(result), order(result)) == ((3, 2, 3, 2 / 3), "Oak > Elm")


@pytest.mark.parametrize(
    "content",
    [
        "voter,candidate,rank\nKite,Oak,1\nKite,Elm,2\nRook,Elm,1\nRook,Oak,2\n",
        "ballot,your name,candidate,rank\n1,Kite,Oak,1\n1,Kite,Elm,2\n2,Rook,Elm,1\n2,Rook,Oak,2\n",
        "Who?,Oak,Elm\nKite,1,2\nRook,2,1\n",
        "Email,Name,Ranking\nk@example.org,Kite,Oak > Elm\nr@example.org,Rook,Elm > Oak\n",
    ],
)
def test_the_roll_in_each_layout(content):
    assert order(rank(content, roll=write("roll.csv", "Kite\nWren\n"))) == "Oak > Elm"


def test_the_roll_where_each_column_is_a_ballot():
    content, roll = "Candidate,Kite,Rook\nOak,1,2\nElm,2,1\n", write("roll.csv", "Kite\n")
    assert order(rank(content, layout="entrant-rows", ratings=False, roll=roll)) == "Oak > Elm"


def test_a_roll_that_cannot_be_applied_never_passes_in_silence():
    roll = write("roll.csv", "Tern\n")
    assert "nobody in column 'Your full name' is on the roll" in refusal(TWICE, roll=roll)
    assert "roll needs to know who" in refusal("1: Oak > Elm\n", "a.abif", roll=roll)
    assert "roll had no effect on games" in findings(rank(WIN, roll=roll))
    assert "most voters" in findings(rank(TWICE, roll=write("roll.csv", "Wren\n")))


def test_a_changed_roll_recounts_and_inspect_lists_the_rejected(cli):
    options = {"roll": write("roll.csv", "Kite\n"), "repeats": "last"}
    beatpath.run(write("form.csv", TWICE), **options)
    shown = " ".join(cli("inspect", "form.csv", "--roll", "roll.csv", "--repeats", "last")[1].split())
    assert "line 3 Wren not on the roll form.csv line 4 KITE the voter's last ballot is on line 2" in shown
    write("roll.csv", "Kite\nWren\n")
    assert beatpath.run("form.csv", **options).n_processed == 1
    assert beatpath.run("form.csv", **options, seats=1).n_from_stored == 1
    assert query("select n_ballots, n_rejected, turnout from contests") == [(2, 1, 1)]


def test_a_frame_with_typed_timestamps():
    frame = pl.read_csv(TWICE.encode(), try_parse_dates=True)
    assert cells(beatpath.rank(frame, repeats="last"))["Oak", "Elm"] == 2


@pytest.mark.parametrize(
    "content",
    [
        "rank1,rank2,rank3,rank4\nOak,,,Elm\nYew,,Elm,\nYew,overvote,,Elm\n,,Elm,Oak\n",
        "Oak,Elm,Yew\n1,4,\n,3,1\n,3,1\n4,3,\n",
        "ballot,candidate,rank\n1,Oak,1\n1,Elm,4\n2,Yew,1\n2,Elm,3\n3,Yew,1\n3,overvote,2\n3,Elm,4\n4,Elm,3\n4,Oak,4\n",
    ],
)
def test_two_skipped_ranks_end_a_ballot_and_an_overvote_is_no_skip(content):
    result = rank(content, skipped_ranks=2, ratings=False)
    assert (cells(result)["Elm", "Oak"], cells(result)["Elm", "Yew"], participation(result)[0]) == (2, 0, 4)


def test_skipped_ranks_needs_a_format_that_shows_them():
    assert "skipped_ranks had no effect" in findings(rank("ranking\nOak>Elm\n", skipped_ranks=2))
