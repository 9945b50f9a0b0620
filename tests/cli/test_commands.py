import csv
import io
import json
import os
import pty
import shlex
import subprocess
import sys
import zipfile
from pathlib import Path

import polars as pl
import pytest

import beatpath
from beatpath.pipeline.core.schema import TABLES, VIEWS
from beatpath.sql import names
from support import BEATPATH, GAMES, SAMPLES, query, write

HOSTILE = ["=1+1", "@SUM(A1)", "[bold red]x", "\x1b[2Jwipe", "Robert'); drop table rankings;--"]


@pytest.fixture
def hostile():
    stream = io.StringIO()
    csv.writer(stream).writerows([[f"rank{i + 1}" for i in range(len(HOSTILE))], HOSTILE])
    beatpath.run(write("names.csv", stream.getvalue()))


def test_run_publishes_the_rest_and_suggests_a_command_that_works(cli):
    write("in/good one.csv", GAMES + "A,B,1,0\n")
    write("in/bad.csv", GAMES + "A,B,1,0\nA,B,l,0\n")
    status, output, errors = cli("run", "in", "--direct", "--warehouse", "w")
    assert status == 1
    assert errors.startswith("error: in/bad.csv, line 3: 'l' in column 'home_score' is not a score")
    assert "Ranked 1 contest from 1 source; 1 source refused." in output
    for line in output.splitlines()[-2:]:
        status, output, _ = cli(*shlex.split(line.partition("beatpath ")[2]))
        assert (status, "good one" in output) == (0, True)


def test_rank_prints_and_stores_nothing(cli):
    path = SAMPLES / "paper/example-1.csv"
    assert (
        "A and C tie for first place.\n\nrank  entrant\n----  -------\n1=    A\n1=    C\n3     B\n"
        in cli("rank", path)[1]
    )
    assert [row["rank"] for row in json.loads(cli("rank", path, "--format", "json")[1])] == [1, 1, 3]
    pairs = list(csv.DictReader(io.StringIO(cli("rank", path, "--format", "csv", "--table", "pairs")[1])))
    assert [(row["margin"], row["beats"]) for row in pairs if row["opponent"] == "A"] == [
        ("-2", "false"),
        ("0", "false"),
    ]
    assert list(Path().iterdir()) == []


def test_rank_goes_on_after_a_refusal(cli):
    status, output, errors = cli("rank", "missing.csv", SAMPLES / "elections/tennessee.csv")
    assert (status, "Nashville wins" in output, "missing.csv: there is no such file" in errors) == (1, True, True)


def test_show_puts_the_league_table_beside_the_ranking(cli):
    beatpath.run([SAMPLES, write("cup.csv", GAMES + "A,B,1,1\nA,C,1,0\nB,C,3,0\n")])
    assert cli("show", "CUP")[1].splitlines()[1:8] == [
        "Read as games, scored by 'home_score' and 'away_score'. Line 2: A 1, B 1",
        "B and A tie for first place; of these, B stands highest in the league table, in place 1.",
        "First place is shared, and this count compares each pair on its own games alone. "
        "`--score expected` draws on all games.",
        "",
        "rank  pos  team  table  P  W  D  L  score  points",
        "----  ---  ----  -----  -  -  -  -  -----  ------",
        "1=      1  B         1  2  1  1  0  4:1         4",
    ]
    assert "win%" in cli("show", "basketball 2024")[1]
    assert "Nashville" in cli("show")[1]
    for name, message in (("football", "fits 3 contests"), ("tenessee", "Did you mean 'tennessee'?")):
        status, _, errors = cli("show", name)
        assert (status, message in errors) == (2, True)


def test_query_formats(cli):
    beatpath.run(SAMPLES / "elections/tennessee.csv")
    sql = "select entrant, 1.5 as x, date '2026-01-02' as day, null as nothing, 'inf'::double as far from winners"
    row = {"entrant": "Nashville", "x": 1.5, "day": "2026-01-02", "nothing": None, "far": "Infinity"}
    assert json.loads(cli("query", write("q.sql", sql), "--format", "json")[1]) == [row]
    assert json.loads(cli("query", sql + " limit 0", "--format", "json")[1]) == []
    for ending, read in {
        "csv": pl.read_csv,
        "json": pl.read_json,
        "parquet": pl.read_parquet,
        "xlsx": pl.read_excel,
    }.items():
        assert cli("query", sql, "--output", f"out.{ending}")[:2] == (0, "")
        assert read(f"out.{ending}").select("entrant", pl.col("x").cast(float)).rows() == [("Nashville", 1.5)]


def test_a_sql_mistake_gives_duckdbs_message_and_keeps_the_old_file(cli):
    beatpath.run(SAMPLES / "elections/tennessee.csv")
    for sql, message in (
        ("from winers", 'Did you mean "winners"'),
        ("select entrant::int from rankings", "Conversion Error"),
    ):
        status, _, errors = cli("query", sql, "--output", write("out.csv", "old"))
        assert (status, message in errors, Path("out.csv").read_text()) == (2, True, "old")


@pytest.mark.usefixtures("hostile")
def test_names_stay_text_in_spreadsheets(cli):
    sql = "select entrant, -1 as number from rankings order by rank"
    rows = list(csv.reader(io.StringIO(cli("query", sql, "--format", "csv")[1])))[1:]
    assert rows == [[name, "-1"] for name in ["'=1+1", "'@SUM(A1)", *HOSTILE[2:]]]
    cli("query", sql, "--output", "out.xlsx")
    assert b"<f>" not in zipfile.ZipFile("out.xlsx").read("xl/worksheets/sheet1.xml")
    assert pl.read_excel("out.xlsx")["entrant"][0] == "=1+1"
    assert [row["entrant"] for row in json.loads(cli("query", sql, "--format", "json")[1])] == HOSTILE


@pytest.mark.usefixtures("hostile")
@pytest.mark.parametrize("command", ["show names", "rank names.csv", "inspect names.csv", "query rankings"])
def test_names_stay_text_in_the_terminal(cli, command):
    output = cli(*command.split())[1]
    assert "\x1b" not in output
    assert "\\x1b[2Jwipe" in output
    assert "[bold red]x" in output


def test_inspect(cli):
    content = "Spring\n\nDate;Referee;Home;Away;FT\n14.03.2026;Li;Köln;Ulm;2:0\n".encode("cp1252")
    status, output, _ = cli("inspect", write("a.csv", content))
    shown = " ".join(output.split())
    assert status == 0
    for fact in ("format csv", "encoding cp1252", "separator semicolon", "layout game-rows", "header line 3"):
        assert fact in shown
    for fact in ("column for score 'FT'", "ignored columns 'Referee'", "1 game", "2026-03-14 Köln Ulm 2 0 home"):
        assert fact in shown
    status, output, errors = cli("inspect", write("b.csv", "product,price\nnail,1\n"))
    assert (status, "utf-8" in output, "'product' and 'price'" in errors) == (1, True, True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("", "required"),
        ("run", "beatpath.toml"),
        ("rank a.csv --strenght ratio", "Did you mean '--strength'?"),
        ("run a.csv --cap x", "cap: expected a number"),
        ("run a.csv --direct --dask tcp://127.0.0.1:1", "cannot go with --direct"),
        ("query", "give a query"),
        ("query winners --format xlsx", "needs --output"),
        ("query nothing.sql", "No such file"),
        ("serve http://ann:secret@127.0.0.1/a.csv --interval 5", "beatpath.toml"),
    ],
)
def test_a_wrong_call_exits_with_2(cli, call, message):
    status, output, errors = cli(*call.split())
    assert (status, output) == (2, "")
    assert message in errors
    assert list(Path().iterdir()) == []


def test_a_missing_warehouse(cli):
    status, _, errors = cli("query", "winners")
    assert (status, "there is no warehouse" in errors) == (1, True)


@pytest.mark.parametrize(
    ("call", "unwanted"),
    [
        (["--help"], {"polars", "duckdb", "numba", "numpy", "prefect"}),
        (["run", str(SAMPLES), "--direct"], {"prefect", "pandas"}),
        (["rank", str(SAMPLES / "leagues/football.csv")], {"duckdb", "numba", "pyarrow", "prefect"}),
    ],
)
def test_imports_are_lazy(call, unwanted):
    shown = subprocess.run(
        [sys.executable, "-X", "importtime", *BEATPATH[1:], *call], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in shown.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & unwanted


def test_a_terminal_gets_a_progress_bar_on_standard_error():
    ours, theirs = pty.openpty()
    call = [*BEATPATH, "rank", SAMPLES / "paper", "--format", "json"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        assert len(json.load(process.stdout)) == 7
    assert b"Ranking" in os.read(ours, 2**16)
    os.close(ours)
    os.close(theirs)


def test_the_list_names_every_table_and_each_example_runs(cli):
    beatpath.run(SAMPLES)
    listing = cli("query", "--list")[1]
    assert all(f"\n  {name} " in listing for name in [*TABLES, *VIEWS, *names("examples")])
    for name in names("examples"):
        assert json.loads(cli("query", name, "--format", "json")[1]), name


def test_a_finding_stands_beside_its_own_contest_only(cli):
    beatpath.run(write("a.csv", "season," + GAMES + "in 'x',A,B,1,0\nsplit,A,B,1,0\nsplit,C,D,1,0\n"))
    assert query("select distinct contest_id from problems") == [("a.csv#split",)]
    assert ["separate groups" in cli("show", name)[2] for name in ("in 'x'", "split")] == [False, True]
