"""Damaged input gives a result or an InputError, and oversized input is refused at once."""

import contextlib
import gzip
import io
import os
import random
import re
import zipfile

import pytest
import xlsxwriter

import beatpath
from beatpath.pipeline.core import limits
from ingest import vendor_writers, writers
from support import GAMES, few_then_many, order, rank, refusal, write

NAMES = ["Oak", "Elm", "Yew"]
BALLOTS = [(2, 1, {"Oak": 1, "Elm": 2, "Yew": 3}), (1, 1, {"Yew": 1}), (3, 1, {"Elm": 1, "Oak": 2})]
SEASON = [("Oak", "Elm", 2, 1), ("Elm", "Yew", 0, 0), ("Yew", "Oak", 3, 1), ("Oak", "Yew", 1, 0)]
TABLES = writers.ballot_tables(NAMES, BALLOTS) | writers.game_tables(SEASON)
VALID = {
    **{f"{name}.csv": writers.as_csv(rows) for name, rows in TABLES.items()},
    **{f"box.{kind}": save(TABLES["columns"]) for kind, save in writers.CONTAINERS.items()},
    **writers.ballot_files(NAMES, BALLOTS),
    **writers.game_files(SEASON),
    **{name: file for name, file in vendor_writers.files(NAMES, BALLOTS).items() if not name.endswith(".zip")},
    "a.trf": writers.trf(SEASON),
    "a.pgn": writers.pgn(SEASON),
    "matrix.csv": ",A,B,C\nA,0,7,2\nB,3,0,9\nC,8,1,0\n",
    "dated.csv": "season,date,round,left,right,winner\n1,14/03/26,1,A,B,left\n"
    "1,2026-03-15,2,B,C,tie\n2,Mar 3 2027,1,A,C,right\n",
    "mirror.csv": "date,team,opponent,gf,ga\n2026-01-01,A,B,1,0\n2026-01-01,B,A,0,1\n2026-01-02,A,C,2,2\n",
    "races.csv": "weight,A Choice 1,A Choice 2,B [X],B [Y]\n0.5,Oak,overvote,1,2\n2,undervote,Elm,,\n",
}
PIECES = [
    *',;\t\n\r"{}[]:>=#*^/-0 ',
    "",
    "",
    "9" * 30,
    "1e999",
    "-1",
    "²",
    "٣",
    "½",
    "nan",
    "\ufeff",
    "é",
    "null",
    "\\ud800",
    "Total",
]
ROUNDS = few_then_many(6, int(os.environ.get("BEATPATH_FUZZ_ROUNDS", "40")))


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        tokens = re.findall(rb"\w+|.", data, re.DOTALL) or [b""]
        lines = data.splitlines(keepends=True) or [b""]
        at, line = rng.randrange(len(tokens)), rng.randrange(len(lines))
        data = b"".join(
            rng.choice(
                [
                    [*tokens[:at], rng.choice(PIECES).encode(), *tokens[at + rng.randrange(2) :]],
                    [*tokens[:at], rng.choice(PIECES).encode(), *tokens[at + 1 :]],
                    [*tokens[:at], rng.choice(tokens), *tokens[at + 1 :]],
                    [*tokens[:at], rng.randbytes(len(tokens[at])), *tokens[at + 1 :]],
                    tokens[:at],
                    lines[:line] + lines[line + 1 :],
                    [*lines[:line], rng.choice(lines), *lines[line:]],
                ]
            )
        )
    return data


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


def assert_ranked_or_refused(data, name, rng):
    options = rng.choice([{}, {"on_bad_row": "skip"}])
    message = ""
    try:
        result = rank(data, name, **options)
        assert result.contests.height or result.problems.height, data
    except beatpath.InputError as error:
        message = str(error)
    assert "unexpectedly" not in message, (data, options)


@pytest.mark.parametrize("name", VALID)
@pytest.mark.parametrize("rounds", ROUNDS)
def test_a_mutated_file_is_ranked_or_refused(name, rounds):
    valid, rng = as_bytes(VALID[name]), random.Random(name)
    assert rank(valid, name).contests.height
    for _ in range(rounds):
        assert_ranked_or_refused(mutated(valid, rng), name, rng)


@pytest.mark.parametrize("kind", ["dominion", "ballot_image", "hart", "new_york"])
@pytest.mark.parametrize("rounds", ROUNDS)
def test_an_export_with_a_mutated_piece_is_ranked_or_refused(kind, rounds):
    files, rng = getattr(vendor_writers, kind)(NAMES, vendor_writers.one_by_one(BALLOTS)), random.Random(kind)
    for _ in range(2 * rounds):
        piece = rng.choice(list(files))
        data = vendor_writers.zipped(files | {piece: mutated(as_bytes(files[piece]), rng)})
        assert_ranked_or_refused(data, "export.zip", rng)


def test_the_widest_real_election_is_well_within_the_limit():
    m = 5904
    header = "".join(f"# ALTERNATIVE NAME {i}: n{i}\n" for i in range(m))
    result = rank(header + "1: 17,3\n", "wide.soi")
    assert order(result).startswith("n17 > n3 > ")
    assert result.contests.select("n_entrants", "has_pairs").row(0) == (m, False)


TOO_MANY = range(limits.ENTRANTS + 1)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.soc", "# NUMBER ALTERNATIVES: 999999999\n1: 1\n"),
        ("a.soc", "999999999\n"),
        ("a.blt", "999999999 1\n0\n"),
        ("a.csv", "rank1\n" + "".join(f"n{i}\n" for i in TOO_MANY)),
        ("a.csv", GAMES + "".join(f"n{i},m,1,0\n" for i in TOO_MANY)),
    ],
    ids=lambda value: value[:12],
)
def test_too_many_entrants(name, content):
    assert "the limit is 20,000" in refusal(content, name)


def test_a_line_too_long_and_json_too_deep():
    assert "line 2: the line is longer than 4 MiB" in refusal("rank1\n" + "x" * (limits.LINE_BYTES + 1))
    assert "more than 64 levels" in refusal("[" * 100_000, "a.json")


def test_too_much_once_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    log, archive = (GAMES + "A,B,1,0\n" * 200_000).encode(), io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("a.csv", log)
    assert "more than 1 MiB" in refusal(archive.getvalue(), "a.zip")
    assert "more than 1 MiB" in refusal(gzip.compress(log), "a.csv.gz")
    assert "more than 1 MiB" in refusal(gzip.compress(log) + gzip.compress(b"\n"), "a.csv.gz")  # a small last member


def test_a_sheet_with_one_far_cell():
    with contextlib.closing(xlsxwriter.Workbook(write("far.xlsx", b""))) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "x")
        sheet.write("XFD1048576", "x")
    with pytest.raises(beatpath.InputError, match="1,048,576 rows by 16,384 columns"):
        beatpath.rank("far.xlsx")
