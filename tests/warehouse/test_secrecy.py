"""Nothing that a run writes names a voter, or ties a ballot or its cell to a line. Each voter here has a mark."""

import json
import zipfile
from pathlib import Path

import duckdb
import polars as pl
import pytest

import beatpath
from beatpath.pipeline.core.masking import masked
from beatpath.pipeline.core.problems import Problem
from support import BAD, ROOT, findings, query, thinned, write

MARK = "zq7"
FORM = "Timestamp,Your name,First choice,Second choice\n"
FORM += "".join(f"2026-03-0{i},{MARK}{name},Yew,Elm\n" for i, name in enumerate("abca", 1))
SKIP = {"on_bad_row": "skip"}
FILES = [
    ("form.csv", FORM, {}),
    ("form.csv", FORM, {"repeats": "last", "roll": "roll.csv", "where": f"your_name <> '{MARK}c'"}),
    ("form.csv", FORM, {"strict": True}),
    ("form.csv", FORM, {"example": "Yew > Elm"}),
    ("form.csv", FORM, {"where": "your_name::int > 0"}),
    ("form.csv", FORM + f"2026-03-05,Anon,Elm,Yew,it's the Joneses' {MARK}e\n", {}),
    ("form.csv", FORM + f"2026-03-05,Anon,Elm,Yew,{MARK}e\n", SKIP),
    ("form.csv", FORM.replace(f"{MARK}b", f"Mü{MARK}ßer").encode("cp1252"), {}),
    ("bare.csv", f"{MARK}a@example.org,3,x\n{MARK}b@example.org,y,4\n", {}),
    ("grid.csv", f"Email,Oak,Elm\n{MARK}a@example.org,1,2\n{MARK}b@example.org,2,1\nx,{MARK}c,1\n", SKIP),
    ("text.csv", f"Voter,Ranking\n{MARK}a,Yew>Elm\n{MARK}b,Elm>Yew\n{MARK}c,>{MARK}>\n", SKIP),
    ("marks.csv", f"voter,candidate,rank\n{MARK}a,Yew,1\n{MARK}a,Elm,2\n{MARK}b,Elm,1\n{MARK}b,Yew,{MARK}\n", SKIP),
    ("judges.csv", f"Entrant,Judge {MARK}a,Judge {MARK}b\nYew,1,1\nElm,2,3\nOak,3,2\n", {}),
    ("judges.csv", f"Entrant,{MARK}a,{MARK}b\nYew,1,1\nElm,2,x\n", {"columns": {"ballots": [f"{MARK}a", f"{MARK}b"]}}),
    ("judges.csv", f"Entrant,{MARK}a,{MARK}b\nYew,1,1\nElm,2,2\n", {"columns": {"ballots": [f"{MARK}a", f"{MARK}b"]}}),
    ("form.json", json.dumps([{"email": f"{MARK}@example.org", "rank1": "Yew", "rank2": "Elm"}] * 2), {}),
    ("a.abif", f"1: Yew > Elm\n{MARK}: Yew > Elm\n", SKIP),
    ("a.blt", f'2 1\n({MARK}a) 1 1 2 0\n({MARK}b) 1 1 2\n0\n"Yew"\n"Elm"\n"Board"\n', SKIP),
    ("tally.txt", f"Option 1--->: Yew\nOption 2--->: Elm\nV: 12 {MARK}a\n12 {MARK}b\n", SKIP),
]


def written(*folders):
    """Return the text of every file, with Parquet and DuckDB's files unpacked."""
    texts = []
    for path in (path for folder in folders for path in Path(folder).rglob("*") if path.is_file()):
        if path.suffix == ".parquet":
            texts.append(str(pl.read_parquet(path).rows()))
        elif path.suffix == ".duckdb":
            with duckdb.connect(path, read_only=True) as database:
                tables = database.sql("select schema_name, table_name from duckdb_tables()").fetchall()
                texts += [str(database.sql(f"from {schema}.{table}").fetchall()) for schema, table in tables]
        else:
            texts.append(path.read_bytes().decode(errors="replace"))
    return "".join(texts).replace("&gt;", ">")


@pytest.mark.parametrize(("name", "content", "options"), thinned(FILES, 6))
def test_a_run_writes_no_voter_and_no_ballot(cli, name, content, options):
    write("roll.csv", f"Name\n{MARK}a\n{MARK}c\n{MARK}z\n")
    summary = beatpath.run(write(name, content), **options)
    assert [cli(*call)[0] for call in (["report"], ["export", "exported"])] == [0, 0]
    text = written("warehouse", "report", "exported") + str([vars(problem) for problem in summary.problems])
    assert (name in text, MARK in text, "Yew > Elm" in text) == (True, False, False)


def test_whoever_reads_the_file_sees_it_all(cli):
    result = beatpath.rank(write("form.csv", FORM))
    assert result.contests["reading"][0].endswith("Line 2: Yew > Elm")
    assert f"'{MARK}a' on line 2 and line 5" in findings(result)
    assert f"'{MARK}a' on line 2" in cli("inspect", "form.csv")[2]
    beatpath.run("form.csv")
    ((stored,),) = query("select message from problems")
    assert "column 'Your name' voted more than once, with 2 ballots: '…' on line 2 and line 5" in stored
    assert "`--repeats last`" in stored


def test_a_finding_about_games_is_stored_whole():
    assert "'l' in column 'home_score'" in beatpath.run(write("games.csv", BAD)).problems[0].message


def test_no_copy_is_kept_of_a_source_that_names_voters():
    with duckdb.connect("club.duckdb") as database:
        database.execute(f"create table form as from read_csv('{write('form.csv', FORM)}')")
    write("beatpath.toml", '[[sources]]\ndatabase = "club.duckdb"\nquery = "from form"\ncombine = "Board"\n')
    assert beatpath.run().n_contests == 1
    assert list(Path("warehouse/downloads").iterdir()) == []


@pytest.mark.parametrize(
    ("code", "message", "stored"),
    [
        ("bad-row", "'O'Neil' in column 'Oak' is not a rank", (4, "'…' in column 'Oak' is not a rank")),
        ("bad-row", "'['Elm', 'Yew']' isn't a name", (4, "'…' isn't a name")),
        ("format", "the entrant's name is missing", (4, "the entrant's name is missing")),
        ("unused-column", "add `--where \"a <> 'b'\"` or `--strict`", (4, "add `--where …` or `--strict`")),
        ("marker", "'N/A' was read as no mark", (None, "'N/A' was read as no mark")),
    ],
)
def test_a_finding_keeps_either_its_cell_or_its_line(code, message, stored):
    problem = Problem("a", "a", 4, "warning", message, code=code)
    public = masked(problem, {"'Oak'"})
    assert (public.line, public.message.partition(". `beatpath inspect`")[0]) == stored
    assert public.in_private() == problem


def test_a_warehouse_of_0_2_0_is_masked_when_opened_and_rewritten_by_a_run():
    zipfile.ZipFile(ROOT / "tests/fixtures/secrets-0.2.0.zip").extractall()
    assert (MARK in written("warehouse"), "Yew > Elm" in written("warehouse")) == (True, True)
    results = "select * exclude (reading) from contests order by all"
    before = query(results), query("from ballots order by all"), query("from problems order by all")
    assert (len(before[2]), MARK in str(before), "Yew" in str(query("select reading from contests"))) == (
        2,
        False,
        False,
    )
    beatpath.run(write("games.csv", BAD))
    assert (MARK in written("warehouse"), "Yew > Elm" in written("warehouse")) == (False, False)
    assert (query(results), query("from ballots order by all")) == before[:2]
