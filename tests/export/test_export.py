"""Every kind of target gets the warehouse's tables, whole or not at all."""

import contextlib
import io
import json
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import duckdb
import polars as pl
import pytest

import beatpath
from beatpath.pipeline.core.errors import AccessError
from beatpath.pipeline.core.schema import TABLES, VIEWS
from beatpath.pipeline.export import folders, relations
from servers import PASSWORD
from support import BAD, GAMES, LOSS, SAMPLES, WIN, eventually, query, winners, write

ODD = "Zoë'); drop table x; -- \"$text$\\"
# Exports, but dies without any cleaning up when a function is called for the nth time.
KILLED = """
import os, sys, beatpath
from beatpath.pipeline.export import folders, relations
target, owner, name, n = sys.argv[1:]
owner = getattr(folders, owner, relations.Export)
original, calls = getattr(owner, name), []
def dying(*arguments):
    calls.append(1)
    if len(calls) == int(n):
        os.kill(os.getpid(), 9)
    return original(*arguments)
setattr(owner, name, dying)
beatpath.export(target)
"""


def in_sqlite(statement):
    with contextlib.closing(sqlite3.connect("out.db")) as database, database:
        return database.execute(statement).fetchall()


def in_duckdb(statement, path="out.duckdb"):
    with duckdb.connect(path) as database:
        return database.execute(statement).fetchall()


def on_disk():
    return {path.relative_to("out").as_posix(): path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


class Target:
    def __init__(self, kind, request):
        self.kind = kind
        if kind == "postgres":
            self.database = request.getfixturevalue("postgres")
            self.place = self.database.address()
        elif kind == "bucket":
            bucket = request.getfixturevalue("bucket")
            self.place = f"{bucket.url}/out"
            self.files = lambda: {key.removeprefix("out/"): body for key, body in bucket.objects().items()}
        else:
            self.place, self.files = (
                {"sqlite": "sqlite:///out.db", "duckdb": "out.duckdb", "folder": "out"}[kind],
                on_disk,
            )

    def column(self, table, name):
        """Read a column as a user of that target would."""
        if self.kind == "postgres":
            return json.loads(self.database.sql(f"select coalesce(jsonb_agg({name}), '[]') from beatpath_{table}")[0])
        if self.kind == "sqlite":
            return [value for (value,) in in_sqlite(f"select {name} from beatpath_{table}")]
        if self.kind == "duckdb":
            return [value for (value,) in in_duckdb(f"select {name} from {table}")]
        files = self.files()
        (file,) = json.loads(files["_manifest.json"])["tables"][table]["files"]
        return pl.read_parquet(io.BytesIO(files[file]))[name].to_list()

    def winners(self):
        return self.column("winners", "entrant")


@pytest.fixture(params=["postgres", "sqlite", "duckdb", "folder", "bucket"])
def target(request):
    return Target(request.param, request)


def exported(place, log=WIN, **choices):
    beatpath.run(write("a.csv", log))
    beatpath.export(place, **choices)


def test_every_table_and_view_arrives_and_needs_no_warehouse(target):
    odd = write("odd.csv", GAMES + '"' + ODD.replace('"', '""') + '",B,1,0\n')
    beatpath.run([SAMPLES / "elections", SAMPLES / "leagues", odd], history=True, compare=True, bootstrap=5)
    beatpath.export(target.place)
    first = {name: table.names[0] for name, table in TABLES.items()} | {
        name: next(iter(view)) for name, view in VIEWS.items()
    }
    wanted = {
        name: sorted(value for (value,) in query(f"select {column} from {name}")) for name, column in first.items()
    }
    shutil.rmtree("warehouse")
    assert {name: sorted(target.column(name, column)) for name, column in first.items()} == wanted
    assert ODD in target.winners()


def test_a_failed_export_changes_nothing_and_the_next_run_tries_again(target, cli, monkeypatch):
    write("beatpath.toml", f'export = ["{target.place}"]\n[[sources]]\npath = "a.csv"\n')
    write("a.csv", WIN)
    assert (cli("run", "--direct")[0], target.winners()) == (0, ["A"])
    rows = relations.Export.rows

    def failing(export, relation, *casts):
        if relation.name == "league_table":  # which comes after `winners`
            raise OSError("no space left")
        return rows(export, relation, *casts)

    write("a.csv", LOSS)
    with monkeypatch.context() as patch:
        patch.setattr(relations.Export, "rows", failing)
        status, shown, errors = cli("run", "--direct")
    assert (status, "Ranked 1 contest" in shown, "the results are published, but the export to" in errors) == (
        1,
        True,
        True,
    )
    assert (winners(), target.winners(), "s3same" in errors) == ({"a.csv": "B"}, ["A"], False)
    assert (beatpath.run().n_unchanged, target.winners()) == (1, ["B"])


@pytest.mark.slow
def test_an_export_that_is_killed_midway(target):
    exported(target.place)
    beatpath.run(write("a.csv", LOSS))
    assert (
        subprocess.run([sys.executable, "-c", KILLED, target.place, "Export", "rows", str(len(TABLES) + 2)]).returncode
        == -9
    )
    assert (target.winners(), target.column("games", "result")) == (["A"], ["home"])
    beatpath.export(target.place)
    assert target.winners() == ["B"]
    assert [path for path in Path().rglob("*") if "partial" in path.name or "staging" in path.name] == []


def test_a_warehouse_that_starts_empty_does_not_wipe_the_last_good_results(target):
    beatpath.run([write("a.csv", WIN), write("b.csv", WIN), write("never.csv", BAD)])
    beatpath.export(target.place, tables="winners")
    beatpath.export(target.place, tables="winners")  # a source that never had results holds nothing up
    shutil.rmtree("warehouse")
    beatpath.run([write("a.csv", BAD), write("b.csv", LOSS)])
    with pytest.raises(beatpath.WarehouseError, match=r"it has results of 'a\.csv'"):
        beatpath.export(target.place, tables="winners")
    assert target.winners() == ["A", "A"]


@pytest.mark.parametrize("options", [{}, {"combine": "League"}], ids=str)
@pytest.mark.parametrize("empty", [Path.unlink, lambda path: path.write_text(GAMES)])
def test_nor_does_an_empty_source(empty, options):
    path = write("in/a.csv", WIN)
    beatpath.run("in", "first", **options)
    beatpath.export("out.db", "first")
    empty(path)
    beatpath.run("in", "second", **options)
    with pytest.raises(beatpath.WarehouseError, match="was refused or is empty"):
        beatpath.export("out.db", "second")


def test_nor_does_a_source_of_several_contests():
    beatpath.run(write("a.csv", f"season,{GAMES}2025,A,B,1,0\n2026,A,B,0,1\n"), "first")
    beatpath.export("out.db", "first")
    beatpath.run([write("a.csv", BAD), write("b.csv", WIN)], "second")
    with pytest.raises(beatpath.WarehouseError, match=r"it has results of 'a\.csv'"):
        beatpath.export("out.db", "second")


@pytest.mark.parametrize("addition", ["alter table winners add column note text", "create macro next(x) as x + 1"])
def test_additions_to_a_duckdb_file_are_not_destroyed(addition):
    exported("out.duckdb")
    in_duckdb(addition)
    with pytest.raises(beatpath.WarehouseError, match="the whole file would be replaced"):
        beatpath.export("out.duckdb")


def test_postgres_has_types_and_comments_and_keeps_what_users_added(postgres):
    postgres.sql("create table winners (x int); insert into winners values (7)")
    exported(postgres.address())
    role = f"reader_{postgres.name}"
    postgres.sql(
        f"create role {role}; grant select on beatpath_winners to {role}; create view mine as table beatpath_winners"
    )
    postgres.sql("alter table beatpath_games drop column weight")  # as if an earlier release had written it
    exported(postgres.address(), LOSS)
    assert postgres.sql(
        f"select entrant, x, has_table_privilege('{role}', 'beatpath_winners', 'select') from mine, winners"
    ) == ["B|7|t"]
    types = postgres.sql("select pg_typeof(date), pg_typeof(home), pg_typeof(weight), weight from beatpath_games")
    assert types == ["date|text|double precision|1"]
    assert postgres.sql("select obj_description('beatpath_games'::regclass)") == [TABLES["games"].description]
    assert postgres.sql("select col_description('beatpath_games'::regclass, 1)") == [
        TABLES["games"].columns[0].description
    ]


def test_a_reader_of_postgres_keeps_its_version_and_holds_nothing_up(postgres):
    exported(postgres.address())
    with subprocess.Popen(postgres.psql(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as reader:
        print(
            "begin isolation level repeatable read; select entrant from beatpath_winners;",
            file=reader.stdin,
            flush=True,
        )
        eventually(
            lambda: postgres.sql(
                "select 1 from pg_stat_activity where state = 'idle in transaction' and query ~ 'winners'"
            )
        )
        exported(postgres.address(), LOSS)
        shown, _ = reader.communicate("select result from beatpath_games; commit; select result from beatpath_games;")
    assert shown.split() == ["A", "home", "away"]


def test_postgres_in_another_schema_with_a_password_from_the_environment(postgres, monkeypatch):
    monkeypatch.setenv("SECRET", PASSWORD)
    postgres.sql('create schema "B I"')
    exported(postgres.address("${SECRET}") + "?options=-csearch_path%3D%22B%5C%20I%22", tables=["winners"])
    assert postgres.sql("select schemaname, tablename from pg_tables where tablename ~ 'beatpath'") == [
        "B I|beatpath_winners"
    ]


@pytest.mark.parametrize(
    ("users_own", "cause"),
    [
        ("drop table beatpath_winners; create table beatpath_winners (x int)", "was not written by beatpath"),
        (
            "alter table beatpath_contests add unique (contest_id);"
            "create table notes (id text references beatpath_contests (contest_id) on delete cascade)",
            "would change the table notes",
        ),
    ],
)
def test_postgres_leaves_users_tables_alone(postgres, users_own, cause):
    exported(postgres.address())
    postgres.sql(users_own)
    with pytest.raises(beatpath.WarehouseError, match=cause):
        exported(postgres.address(), LOSS)
    assert postgres.sql("select result from beatpath_games") == ["home"]


def test_sqlite_keeps_what_users_added():
    exported("out.db", "date," + GAMES + "2026-03-14,007,B,1,0\n")
    assert in_sqlite("select date, home, home_score from beatpath_games") == [("2026-03-14", "007", 1.0)]
    in_sqlite("create view mine as select entrant from beatpath_winners")
    exported("out.db", LOSS)
    assert in_sqlite("select * from mine") == [("B",)]


def test_what_is_no_export_is_never_replaced():
    in_duckdb("create table games (x int)", "club.duckdb")
    exported("added.duckdb")
    in_duckdb("create view mine as from winners", "added.duckdb")
    write("papers/thesis.txt", "words")
    for place in (
        "club.duckdb",
        "added.duckdb",
        "papers",
        write("text.db", "words" * 99),
        "warehouse/results.duckdb",
        "warehouse",
    ):
        before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
        with pytest.raises(beatpath.WarehouseError):
            beatpath.export(place)
        Path("warehouse/failed-exports.json").unlink()
        assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before


@pytest.mark.parametrize("kind", ["folder", "bucket"])
def test_a_folder_while_its_files_are_swapped(request, monkeypatch, kind):
    target, owner = Target(kind, request), folders.DiskFolder if kind == "folder" else folders.BucketFolder
    exported(target.place, tables="winners,games")
    before, copy, failures = target.files(), owner.copy, [AccessError("gone")]

    def failing_once(folder, name, new_name):
        if new_name == "rankings/part-0.parquet" and failures:
            raise failures.pop()
        copy(folder, name, new_name)

    monkeypatch.setattr(owner, "copy", failing_once)
    with pytest.raises(beatpath.WarehouseError, match="gone"):
        exported(target.place, LOSS)
    assert target.files() == before
    subprocess.run([sys.executable, "-c", KILLED, target.place, owner.__name__, "copy", "6"])
    assert "_manifest.json" not in target.files()
    beatpath.export(target.place, tables="winners")
    assert (sorted(target.files()), target.winners()) == (
        [".beatpath", "_manifest.json", "winners/part-0.parquet"],
        ["B"],
    )


def test_an_export_is_never_a_source(bucket):
    bucket.put("a.csv", WIN)
    for source, place in ((".", "out"), (bucket.url, f"{bucket.url}/out")):
        exported(place)
        assert beatpath.rank(source).contests.height == 1


def test_the_command_and_wrong_calls(cli):
    beatpath.run(write("a.csv", WIN))
    write(
        "conf/beatpath.toml",
        'warehouse = "../warehouse"\n'
        'export = ["postgresql://a:s3same@127.0.0.1:9/b", {target = "x.db", tables = ["games"]}]',
    )
    status, shown, errors = cli("export", "--config", "conf")
    assert (status, shown, Path("conf/x.db").exists()) == (1, "Exported to x.db\n", True)
    assert errors.startswith("error: the export to postgresql://127.0.0.1:9/b failed: ")
    for arguments, cause in (
        ([], "name a target"),
        (["out", "--tables", "winner"], "Did you mean 'winners'?"),
        (["mysql://a:s3same@b/c"], "an export goes to"),
        (["postgresql:/a:s3same@b/c"], "an export goes to"),
        (["host=b password = s3same"], "an export goes to"),
        (["out.csv"], "beatpath query --output"),
    ):
        status, _, errors = cli("export", *arguments)
        assert (status, cause in errors, "s3same" in errors) == (2, True, False)


@pytest.mark.parametrize("kind", ["postgres", "sqlite"])
def test_two_warehouses_need_a_prefix_each(kind, request):
    target = Target(kind, request)
    exported(target.place)
    beatpath.run(write("b.csv", LOSS), "other")
    with pytest.raises(
        beatpath.WarehouseError, match=r"another warehouse, such as 'a\.csv'\. Give this export a prefix"
    ):
        beatpath.export(target.place, warehouse="other")
    beatpath.export(target.place, warehouse="other", prefix="beatpath_cup_")
    assert (target.winners(), target.column("cup_winners", "entrant")) == (["A"], ["B"])


def test_a_container_that_keeps_nothing_exports_again(request):
    target = Target("sqlite", request)
    for name, log in (("week-1", WIN), ("week-2", LOSS)):
        for folder in ("in", "warehouse"):
            shutil.rmtree(folder, ignore_errors=True)
        beatpath.run(write(f"in/{name}.csv", log).parent)
        beatpath.export(target.place)
    assert target.winners() == ["B"]


def test_tables_under_a_publication_for_change_data_capture(postgres):
    postgres.sql("create publication everything for all tables")
    for log in (WIN, LOSS):
        exported(postgres.address(), log)
    assert postgres.sql("select entrant from beatpath_winners") == ["B"]


def test_check_fails_from_a_failed_export_until_one_succeeds(cli, place):
    write("a.csv", WIN)
    write("beatpath.toml", f'warehouse = "{place}"\nsources = ["a.csv"]\n[[export]]\ntarget = "out.duckdb"\n')
    write("out.duckdb", "in the way")
    assert cli("run", "--direct")[0] == 1
    cli("export", "elsewhere.duckdb")
    status, shown, _ = cli("check")
    assert (status, "the export to out.duckdb failed" in shown, "sound" in shown) == (1, True, False)
    Path("out.duckdb").unlink()
    assert [cli("export")[0], cli("check")[0]] == [0, 0]
