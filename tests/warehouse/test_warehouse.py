"""What a run publishes, and who can read it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import polars as pl
import pytest

import beatpath
from beatpath.pipeline.core.schema import TABLES, VIEWS
from beatpath.pipeline.warehouse.secrecy import without_first_ballots
from support import GAMES, SAMPLES, contents, query, thinned, write

STOCK_CLIENT = "import duckdb, sys; print(duckdb.connect(sys.argv[1], read_only=True).sql(sys.argv[2]).fetchall())"


def test_the_warehouse_holds_what_rank_returns(place):
    options = {"history": True, "bootstrap": 5, "compare": True}
    beatpath.run(SAMPLES, place, **options)
    result = beatpath.rank(SAMPLES, **options)
    with beatpath.connect(place) as connection:
        for name in vars(result):
            stored, ranked = (
                t.drop("run_id", strict=False) for t in (connection.sql(f"from {name}").pl(), getattr(result, name))
            )
            if name == "contests":
                ranked = without_first_ballots(ranked.lazy()).collect()
            assert stored.sort(pl.all()).equals(ranked.sort(pl.all())), name


def test_tables_and_views_are_as_declared_and_documented(place):
    beatpath.run(SAMPLES, place)
    columns = query(
        "select table_name, column_name, data_type, comment from duckdb_columns() "
        "where schema_name = 'main' and not internal",
        place,
    )
    declared = {(name, *column) for name, table in TABLES.items() for column in table.columns}
    assert {row for row in columns if row[0] in TABLES} == declared
    assert {(view, name, text) for view, name, _, text in columns if view not in TABLES} == {
        (view, name, text) for view, described in VIEWS.items() for name, text in described.items()
    }


def test_ballots_are_merged_and_name_no_voter():
    beatpath.run(write("a.csv", "Email,Oak,Elm,Yew\na@x.org,3,No opinion,1\nb@x.org,,,\nc@x.org,2,No opinion,1\n"))
    assert query("select * exclude contest_id from ballots") == [
        (1, 2, 1, "Yew", 1),
        (1, 2, 1, "Oak", 2),
        (1, 2, 1, "Elm", None),
        (2, 1, 1, None, None),
    ]


@pytest.mark.parametrize("folder", ["warehouse", "it's [a] *wäre=house"])
def test_a_stock_client_reads_it_from_anywhere(folder):
    beatpath.run(SAMPLES / "elections/tennessee.csv", folder)
    database = Path(folder, "results.duckdb").absolute()
    sql = "select entrant, count(*) from winners join pairs using (contest_id, entrant) group by all"
    shown = subprocess.run(
        [sys.executable, "-c", STOCK_CLIENT, database, sql], cwd="/", capture_output=True, text=True, check=True
    )
    assert shown.stdout.strip() == "[('Nashville', 3)]"
    assert "v1.4" in json.dumps(query("select tags from duckdb_databases() where not internal", folder))


def test_source_names_do_not_depend_on_the_working_directory(monkeypatch, tmp_path):
    for year in (2025, 2026):
        write(f"site/{year}/ballots.csv", "ranking\nA>B\n")
    write("outside.csv", "ranking\nA>B\n")
    beatpath.run(["site", "outside.csv"], "site/warehouse")
    monkeypatch.chdir("site/2025")
    assert beatpath.run(["ballots.csv", "../2026", tmp_path / "outside.csv"], "../warehouse").n_unchanged == 3
    assert query("select contest_id, name from contests order by 1", "../warehouse") == [
        (str(tmp_path / "outside.csv"), "outside"),
        ("2025/ballots.csv", "2025 ballots"),
        ("2026/ballots.csv", "2026 ballots"),
    ]


def test_a_moved_warehouse_still_opens_and_runs():
    write("old/a.csv", GAMES + "A,B,1,0\n")
    beatpath.run("old/a.csv", "old/warehouse")
    before = contents("old/warehouse")
    shutil.move("old", "new")
    assert contents("new/warehouse") == before
    assert beatpath.run("new/a.csv", "new/warehouse").n_unchanged == 1
    assert duckdb.connect("new/warehouse/results.duckdb").sql("select count(*) from pairs").fetchall() == [(2,)]


def test_the_connection_is_read_only(place):
    beatpath.run(write("a.csv", GAMES + "A,B,1,0\n"), place)
    with pytest.raises(duckdb.Error, match="read-only"):
        query("delete from rankings", place)


@pytest.mark.parametrize("client", thinned(["read-write", "connect", "read-only"], 3))
def test_an_open_reader_neither_blocks_a_run_nor_breaks(client):
    beatpath.run(write("a.csv", GAMES + "A,B,1,0\n"))
    reader = (
        beatpath.connect()
        if client == "connect"
        else duckdb.connect("warehouse/results.duckdb", read_only=client == "read-only")
    )
    if client == "read-write":
        reader.execute("delete from rankings")  # which leaves a log beside the file
    write("a.csv", GAMES + "A,B,0,5\n")
    subprocess.run([sys.executable, "-m", "beatpath", "run", "a.csv", "--direct"], check=True, timeout=120)
    beatpath.run("a.csv")
    margin = "select margin from pairs where entrant = 'A'"
    assert (reader.sql(margin).fetchall(), query(margin)) == ([(1,)], [(-5,)])
    reader.close()
    assert query("select entrant from winners") == [("B",)]


def test_an_open_reader_outlasts_three_runs_that_replace_its_part():
    beatpath.run(write("a.csv", GAMES + "A,B,1,0\n"))
    (part,) = Path("warehouse/parts").iterdir()
    with beatpath.connect() as reader:
        for score in (2, 3, 4):
            beatpath.run(write("a.csv", GAMES + f"A,B,{score},0\n"))
        beatpath.run("a.csv")  # which replaces nothing, and so does not count
        assert reader.sql("select home_score from games").fetchall() == [(1,)]
    beatpath.run(write("a.csv", GAMES + "A,B,5,0\n"))
    assert not part.exists()


def snapshot(folder):
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in Path(folder).rglob("*")}


def test_a_newer_format_is_refused_untouched():
    beatpath.run(write("a.csv", GAMES + "A,B,1,0\n"))
    with duckdb.connect("warehouse/results.duckdb") as connection:
        connection.execute("update store.format set version = version + 1")
    before = snapshot("warehouse")
    for attempt in (lambda: beatpath.run("a.csv"), beatpath.connect):
        with pytest.raises(beatpath.WarehouseError, match="Upgrade beatpath"):
            attempt()
    assert snapshot("warehouse") == before


@pytest.mark.parametrize("name", ["thesis.txt", "parts/engine.txt", "results.duckdb", "real.duckdb"])
def test_a_folder_that_is_no_warehouse_is_refused_untouched(name):
    write(f"mine/{name}", "precious")
    if name == "real.duckdb":
        duckdb.connect("mine/results.duckdb").close()
    before = snapshot("mine")
    with pytest.raises(beatpath.WarehouseError, match="not a beatpath warehouse"):
        beatpath.run(write("a.csv", GAMES + "A,B,1,0\n"), "mine")
    assert snapshot("mine") == before


def test_a_run_undoes_what_a_client_wrote_even_if_no_source_changed():
    beatpath.run(write("a.csv", GAMES + "A,B,1,0\n"))
    before = contents()
    for statement in ("select 1", "delete from rankings"):
        with duckdb.connect("warehouse/results.duckdb") as connection:
            connection.execute(statement)
        assert beatpath.run("a.csv").n_unchanged == 1
        assert contents() == before
