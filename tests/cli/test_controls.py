"""`run --dry-run`, `--force` and `--format json`, and `check`."""

import json
import ntpath
import os
from pathlib import Path

import duckdb

import beatpath
from support import BAD, LOSS, WIN, query, write


def files():
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in Path().rglob("*")}


def test_a_dry_run_says_what_a_run_then_does_and_writes_nothing(cli):
    for name in "abc":
        write(f"in/{name}.csv", WIN)
    assert (cli("run", "in", "--dry-run")[0], Path("warehouse").exists()) == (0, False)
    beatpath.run("in")
    write("in/a.csv", LOSS)
    write("in/d.csv", LOSS)
    Path("in/b.csv").unlink()
    before = files()
    assert cli("run", "in", "--prune", "--dry-run")[1].split("\n")[2:5] == [
        "count  in/a.csv  changed",
        "count  in/d.csv  new",
        "prune  in/b.csv  vanished",
    ]
    forced = json.loads(cli("run", "in", "--force", "--dry-run", "--format", "json")[1])
    assert (forced["count"]["in/c.csv"], forced["prune"], forced["problems"][0]["code"]) == ("forced", [], "vanished")
    assert (cli("run", "missing.csv", "--dry-run")[0], files()) == (1, before)
    summary = json.loads(cli("run", "in", "--prune", "--direct", "--format", "json")[1])
    assert (summary["n_processed"], summary["n_pruned"], summary["n_unchanged"]) == (2, 1, 1)


def test_force_counts_again_and_json_has_the_refusals(cli):
    beatpath.run(write("a.csv", WIN))
    status, output, _ = cli("run", "a.csv", write("b.csv", BAD), "--direct", "--force", "--format", "json")
    summary = json.loads(output)
    assert (status, summary["n_processed"], summary["run_id"]) == (1, 1, query("select max(run_id) from runs")[0][0])
    assert [(each["source"], each["line"], each["code"]) for each in summary["problems"]] == [("b.csv", 2, "bad-row")]


def test_check_fails_where_results_are_from_before_an_error(cli):
    status, _, errors = cli("check")
    assert (status, "there is no warehouse" in errors) == (1, True)
    beatpath.run([write("a.csv", WIN), write("b.csv", BAD)])
    status, output, _ = cli("check")
    assert (status, output.startswith("error: b.csv, line 2")) == (0, True)
    beatpath.run(write("a.csv", BAD))
    status, output, _ = cli("check")
    assert (status, "stale: the results of 1 source" in output) == (1, True)


def test_check_fails_where_the_last_run_is_too_old(cli):
    beatpath.run(write("a.csv", WIN))
    with duckdb.connect("warehouse/results.duckdb") as connection:
        connection.execute("update runs set finished_at = finished_at - interval 9 days")
    assert [cli("check", "--max-age", age)[0] for age in ("8d", "2w", "soon")] == [1, 0, 2]


def test_a_warehouse_on_another_drive_is_named_in_full(cli, monkeypatch):
    monkeypatch.setattr(os.path, "relpath", lambda path: ntpath.relpath("D:/warehouse", "C:/"))
    status, output, _ = cli("run", write("a.csv", WIN), "--direct", "--warehouse", "there")
    assert (status, f"The results are in {Path('there').resolve()}." in output) == (0, True)


def test_a_query_can_spill_to_disk_and_leaves_nothing_there():
    beatpath.run(write("a.csv", WIN))
    with beatpath.connect() as connection:
        connection.execute("set memory_limit = '48MB'; set threads = 1")
        connection.execute("create temp table big as select hash(range) as h from range(12000000)")
        assert connection.sql("select count(*) > 0 from duckdb_temporary_files()").fetchall() == [(True,)]
        ((folder,),) = connection.sql("select current_setting('temp_directory')").fetchall()
    assert not Path(folder).exists()
