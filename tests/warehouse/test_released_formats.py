"""A warehouse of each released format opens whole, and takes further runs. The fixtures never change."""

import json
import re
import zipfile
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.core.schema import TABLES
from support import GAMES, ROOT, contents, query, write


def test_format_1(cli):
    zipfile.ZipFile(ROOT / "tests/fixtures/format-1.zip").extractall()
    stored = contents()
    sizes = {"contests": 4, "rankings": 14, "pairs": 36, "standings": 7, "ballots": 28, "games": 9, "problems": 3}
    sizes |= {"history": 8, "confidence": 10, "method_winners": 29}
    assert {name: len(stored[name]) for name in sizes} == sizes
    assert query("select entrant from winners") == [("Oak",), ("A",), ("C",), ("A",), ("Nashville",)]
    assert beatpath.explain("league", "Oak", "Yew").path == ["Oak", "Elm", "Yew"]
    assert [cli(*call)[0] for call in (["show", "league"], ["report"], ["query", "method_agreement"])] == [0, 0, 0]

    beatpath.run(write("new.csv", GAMES + "A,B,1,0\n"))
    assert all(set(rows) <= set(contents()[name]) for name, rows in stored.items())
    beatpath.run(write("league.csv", GAMES + "Elm,Oak,1,0\n"))  # rewrites the old part
    assert contents()["ballots"] == stored["ballots"]
    assert query("select count(*) from runs") == [(3,)]


def test_format_2(cli):
    zipfile.ZipFile(ROOT / "tests/fixtures/format-2.zip").extractall()  # with its sources
    stored = contents()
    assert query("select contest_id, entrant from winners order by all") == [("League", "Oak"), ("poll.csv", "Elm")]
    assert query("select source, code from problems order by all") == [
        ("League", "vanished"),
        ("poll.csv", "direction"),
    ]
    assert query("select reading from contests where name = 'poll'")[0][0].startswith("Read as ranks, 1 best")
    assert [cli(*call)[0] for call in (["check"], ["show", "League"], ["explain", "League"], ["report"])] == [0] * 4

    for path in Path("warehouse/parts").glob("*/games-*"):
        path.unlink()
    assert beatpath.run(write("new.csv", GAMES + "A,B,1,0\n")).n_refused == 0
    after = contents()
    for name, width in {
        "games": 8,
        "ballots": 6,
        "rankings": 7,
        "history": 8,
    }.items():  # a recount fills the later columns
        assert {row[:width] for row in stored[name]} <= {row[:width] for row in after[name]}
    assert ("League", "vanished") in query("select source, code from problems")


def test_format_1_gains_the_later_columns_without_being_touched():
    zipfile.ZipFile(ROOT / "tests/fixtures/format-1.zip").extractall()
    before = Path("warehouse/results.duckdb").read_bytes()
    with beatpath.connect() as connection:
        assert {name: connection.table(name).columns for name in TABLES} == {n: t.names for n, t in TABLES.items()}
    assert query("select distinct contest_id, code from problems") == [(None, None)]
    assert query("select distinct reading from contests") == [(None,)]
    assert Path("warehouse/results.duckdb").read_bytes() == before


@pytest.fixture
def tables_of_0_2_0():
    """Unpack a warehouse of release 0.2.0 with its sources. Returns every table and view as that release read it."""
    zipfile.ZipFile(ROOT / "tests/fixtures/release-0.2.0.zip").extractall()
    return json.loads(Path("tables.json").read_text())


def rows_now(name, columns):
    rows = query(f"select {', '.join(map(json.dumps, columns))} from {name} order by all")
    return json.loads(json.dumps(rows, default=str))


@pytest.mark.slow
def test_release_0_2_0_opens_with_every_row_but_for_the_first_ballots(tables_of_0_2_0, cli):
    contests = tables_of_0_2_0["contests"]
    kind, reading = map(contests["columns"].index, ("kind", "reading"))
    for row in (row for row in contests["rows"] if row[kind] == "election"):
        row[reading] = re.split(" Line | First ballot", row[reading])[0]
    for name, table in tables_of_0_2_0.items():
        assert table["rows"], name
        assert rows_now(name, table["columns"]) == table["rows"], name


@pytest.mark.slow
def test_every_command_works_on_release_0_2_0(tables_of_0_2_0, cli):
    calls = (["show", "board"], ["explain", "2025"], ["explain", "motion"], ["report"], ["export", "copy.sqlite"])
    assert [cli(*call)[0] for call in calls] == [0] * len(calls)


def test_the_sources_of_release_0_2_0_are_counted_again_with_the_same_results(tables_of_0_2_0):
    summary = beatpath.run()
    assert (summary.n_processed, summary.n_refused) == (4, 1)
    for name in ("rankings", "pairs", "standings", "seats", "ballots", "games", "history", "victory_margins"):
        assert rows_now(name, tables_of_0_2_0[name]["columns"]) == tables_of_0_2_0[name]["rows"], name
    assert query("select count(*) from runs") == [(2,)]
