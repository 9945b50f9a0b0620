"""One contest gives the same tables in every layout, and however its file was saved."""

import csv
import itertools
import random
import shutil
import unicodedata

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import beatpath
from beatpath.pipeline.ingest.formats import delimited, repeated_lines
from beatpath.pipeline.ingest.tables import coded_rows
from beatpath.pipeline.sources.files import File
from ingest import vendor_writers, writers
from ingest.writers import as_csv
from strategies import elections, seasons
from support import cells, few_then_many, order, query, rank, refusal, thinned, write


def assert_all_alike(files, tables, **options):
    shutil.rmtree("in", ignore_errors=True)
    shutil.rmtree("warehouse", ignore_errors=True)
    summary = beatpath.run([write(f"in/{name}", content) for name, content in files.items()], **options)
    assert (summary.n_refused, summary.n_contests) == (0, len(files)), summary.problems
    for table in tables:
        rows = query(f"select contest_id, columns(lambda c: c != 'contest_id') from {table} order by all")
        by_contest = {
            contest: [row[1:] for row in group] for contest, group in itertools.groupby(rows, lambda row: row[0])
        }
        assert len(by_contest) == len(files)
        assert by_contest == dict.fromkeys(by_contest, next(iter(by_contest.values())))


def in_containers(tables, shift):
    kinds = itertools.islice(itertools.cycle(writers.CONTAINERS), shift, None)
    return {
        f"{name}.{kind}": writers.CONTAINERS[kind](rows)
        for (name, rows), kind in zip(tables.items(), kinds, strict=False)
    }


@pytest.mark.parametrize("n", few_then_many(3, 25))
def test_an_election_in_every_layout(n):
    settings(max_examples=n)(given(elections(), st.booleans(), st.integers(0, 10))(check_election))()


@pytest.mark.parametrize("n", few_then_many(3, 25))
def test_a_season_in_every_layout(n):
    settings(max_examples=n)(given(seasons(), st.integers(0, 10))(check_season))()


def check_election(election, strict, shift):
    names, ballots = election
    if strict:
        ballots = [(c, w, {name: i for i, name in enumerate(marks, 1)}) for c, w, marks in ballots]
    files = in_containers(writers.ballot_tables(names, ballots), shift) | writers.ballot_files(names, ballots)
    # Debian's rules are spelt out, since its sheets imply them.
    assert_all_alike(
        files, ["rankings", "pairs", "ballots"], strength="ratio", default_option=names[-1], tie_break="random-ballot"
    )
    # A race's name is part of the seed for a draw, so these are compared without one.
    files = vendor_writers.files(names, ballots) | {"a.abif": files["a.abif"]}
    assert_all_alike(files, ["rankings", "pairs", "ballots"])


def check_season(games, shift):
    assume(not all((b, a, y, x) in games for a, b, x, y in games))  # such a grid reads as mirrored
    files = in_containers(writers.game_tables(games), shift) | writers.game_files(games)
    assert_all_alike(files, ["rankings", "pairs", "standings", "games"])
    outcomes = [
        ["left", "right", "winner"],
        *([a, b, ["tie", "left", "right"][(x > y) - (x < y)]] for a, b, x, y in games),
    ]
    files = {
        "a.pgn": writers.pgn(games),
        "a.trf": writers.trf(games),
        "b.csv": as_csv(outcomes),
        "open.json": files["open.json"],
    }
    assert_all_alike(files, ["rankings", "pairs"], score="wins", tie_break="none")


CLEAN = {
    "ranks": [
        ["Voter ID", "Weight", "Rank 1", "Rank 2"],
        [1, 1.5, "Zoë Ray", "O'Neil, Jo"],
        [2, 1, "O'Neil, Jo", ""],
        [3, 1, "Zoë Ray", "Åke"],
        [4, 1, "Åke", "Zoë Ray"],
    ],
    "candidates": [["Weight", "Zoë Ray", "O'Neil, Jo", "Åke"], [1.5, 1, 2, ""], [1, 3, 1, 2], [2, 2, 3, 1]],
    "games": [
        ["Date", "Home Team", "Away Team", "Home Score", "Away Score"],
        ["2026-03-14", "Köln", "St. Pauli", 2.5, 1],
        ["2026-03-15", "St. Pauli", "Ulm", 0, 0],
        ["2026-03-16", "Ulm", "Köln", 3, 1],
        ["2026-03-17", "Köln", "Ulm", 1, 0],
        ["2026-03-18", "Ulm", "St. Pauli", 1, 0],
    ],
}


def each_cell(rows, change):
    return [[change(cell) for cell in row] for row in rows]


def last_row(rows, change):
    return as_csv([*rows[:-1], [change(cell) if isinstance(cell, str) else cell for cell in rows[-1]]])


RESAVED = {
    **{f"as {kind}": kind for kind in writers.CONTAINERS},
    **{
        name: lambda rows, name=name: as_csv(rows).encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "excel text": lambda rows: as_csv(rows, "\t", "\r\n").encode("utf-16"),
    "two encodings": lambda rows: as_csv(rows[:3]).encode() + as_csv(rows[3:]).encode("cp1252"),
    "bars": lambda rows: as_csv(rows, "|"),
    "sep line": lambda rows: "sep=;\r\n" + as_csv(rows, ";", "\r\n"),
    "decimal commas": lambda rows: as_csv(
        each_cell(rows, lambda c: str(c).replace(".", ",") if isinstance(c, float) else c), ";"
    ),
    "whole floats": lambda rows: as_csv(each_cell(rows, lambda c: float(c) if isinstance(c, int) else c)),
    "old mac": lambda rows: as_csv(rows, end="\r"),
    "doubled returns": lambda rows: as_csv(rows, end="\r\r\n"),
    "no last line end": lambda rows: as_csv(rows).rstrip(),
    "all quoted": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL),
    "spaced": lambda rows: as_csv(rows, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "title": lambda rows: "Results of spring, 2026\n\n" + as_csv(rows),
    "padded title": lambda rows: as_csv([["First choice poll"] + [""] * (len(rows[0]) - 1), *rows]),
    "export details": lambda rows: "Exported,2026-03-20\nBy,Ann\n\n" + as_csv(rows),
    "comments": lambda rows: "# made by hand\n" + as_csv(rows[:2]) + "# second half\n" + as_csv(rows[2:]),
    "fenced": lambda rows: f"```csv\n{as_csv(rows)}```\n",
    "repeated header": lambda rows: as_csv([*rows[:2], rows[0], *rows[2:]]),
    "pasted files": lambda rows: (
        as_csv(rows[:2]).encode("utf-8-sig") + as_csv([rows[0], *rows[2:]]).encode("utf-8-sig")
    ),
    "blank rows": lambda rows: "\n" + as_csv(rows[:2]) + "\n,,\n  \n" + as_csv(rows[2:]) + ",,,\n\n",
    "ragged": lambda rows: as_csv(
        [rows[0], rows[1][:-1] if rows[1][-1] == "" else rows[1], *([*row, "", ""] for row in rows[2:])]
    ),
    "margins": lambda rows: as_csv([["", *row, ""] for row in rows]),
    "reversed columns": lambda rows: as_csv([row[::-1] for row in rows]),
    "index column": lambda rows: as_csv([[i - 1 if i else "", *row] for i, row in enumerate(rows)]),
    "padded cells": lambda rows: as_csv(each_cell(rows, lambda cell: f" {cell}\u00a0")),
    "header style": lambda rows: as_csv(
        [[c.upper().replace(" ", "_") if c.isascii() and "'" not in c else c for c in rows[0]], *rows[1:]]
    ),
    "typed case": lambda rows: last_row(rows, str.upper),
    "typed spacing": lambda rows: last_row(rows, lambda cell: cell.replace(" ", "  ")),
    "decomposed": lambda rows: unicodedata.normalize("NFD", as_csv(rows)),
}


@pytest.mark.parametrize("table", thinned(CLEAN, 3))
@pytest.mark.parametrize("way", RESAVED)
def test_a_resaved_table_gives_the_clean_result(table, way):
    rows, save = CLEAN[table], RESAVED[way]
    clean = rank(as_csv(rows))
    result = rank(writers.CONTAINERS[save](rows), f"input.{save}") if isinstance(save, str) else rank(save(rows))
    assert cells(result) == cells(clean)
    assert result.contests.select("n_ballots", "n_games").equals(clean.contests.select("n_ballots", "n_games"))


@pytest.mark.parametrize(
    ("names", "encoding"), [("Москва,Казань", "cp1251"), ("東京ヴェルディ,鹿島アントラーズ", "cp932")]
)
def test_other_scripts_are_recognised(names, encoding):
    assert order(rank(f"rank1,rank2\n{names}\n".encode(encoding))) == names.replace(",", " > ")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_file_of_many_blocks(monkeypatch, end, encoding):
    rng = random.Random(1)
    rows = [["id", "rank1", "rank2", "comment"], *([i, *rng.sample(["Oak", "Elm", "Yew"], 2), ""] for i in range(3000))]
    rows[2000][1], rows[2500][3] = "Zoë", "two\nlines"
    clean, blocks = rank(as_csv(rows)), File.blocks
    monkeypatch.setattr(File, "blocks", lambda file, size=1001: blocks(file, size))
    monkeypatch.setattr(coded_rows, "_MERGE_EVERY", 200)
    text = as_csv(rows).replace("\n", end)
    result = rank(text.encode(encoding))
    assert (cells(result), result.contests["n_ballots"][0]) == (cells(clean), 3000)
    assert "line 3003: the row is longer" in refusal((text + "1,Oak,Elm,,Yew").encode(encoding))


@pytest.mark.parametrize("seed", range(12))
def test_merging_raw_lines_changes_nothing(monkeypatch, seed):
    rng, blocks = random.Random(seed), File.blocks
    names = ["", "Oak", "Oak Jr", "Seven77", "Seven778", "Fourteen letter", '"Ray, Zoë"', '"a ""b"""']
    ids = ["", " ", "7", "12345", '"x,y"', '""', "# note"]
    lines = [
        ",".join([rng.choice(ids), *rng.choices(names[: 3 + seed], k=2), rng.choice(ids[:3])]) for _ in range(2000)
    ]
    for odd in rng.sample(
        ['1,O"Neil,Oak,', '1,"two\nlines",Oak,', "1,Oak", "", "1,Oak,Elm,,Yew", '1, "a,b",Oak,'], seed % 4
    ):
        lines.insert(rng.randrange(400, 2000), odd)
    text = "id,rank1,rank2,comment\n" + "\n".join(lines)
    plain = rank(text, on_bad_row="skip")
    monkeypatch.setattr(delimited, "_MERGE_FROM_BYTES", 0)
    monkeypatch.setattr(repeated_lines, "_LINES", 2**12 if seed % 3 else 2**7)
    monkeypatch.setattr(File, "blocks", lambda file, size=3001: blocks(file, size))
    merged = rank(text, on_bad_row="skip")
    assert (cells(merged), merged.contests["n_ballots"][0]) == (cells(plain), plain.contests["n_ballots"][0])
    assert merged.problems.filter(severity="warning").equals(plain.problems.filter(severity="warning"))


@pytest.mark.parametrize(("n_names", "is_merged"), [(3, True), (40, False)])
def test_raw_lines_are_merged_only_where_many_are_alike(monkeypatch, n_names, is_merged):
    rng, names = random.Random(0), [f"Name {letter}{other}" for letter in "ABCDEFGH" for other in "vwxyz"][:n_names]
    rows = [["id", "rank1", "rank2", "rank3"], *([i, *rng.sample(names, 3)] for i in range(2000))]
    plain, counters = rank(as_csv(rows)), []
    monkeypatch.setattr(delimited, "_MERGE_FROM_BYTES", 0)
    monkeypatch.setattr(delimited, "_MOST_KINDS", 1000)
    monkeypatch.setattr(
        delimited, "LineCounter", lambda *given: counters.append(1) or repeated_lines.LineCounter(*given)
    )
    assert cells(rank(as_csv(rows))) == cells(plain)
    assert bool(counters) == is_merged
