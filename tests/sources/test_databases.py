"""Queries and database files as sources."""

import contextlib
import json
import sqlite3
import sys
from pathlib import Path

import duckdb
import pytest

import beatpath
from servers import PASSWORD, free_port
from support import contents, counts, findings, order, query, standing, winners, write

CREATE = """
create table games (played_on date, home text, away text, home_score numeric, away_score integer);
insert into games values ('2026-03-14', 'O''Oak"; --', 'Zoë', 2.5, 1), ('2026-03-15', 'Zoë', 'Yew', 1, 0),
    (null, 'Yew', 'Zoë', null, null);
"""
OAK = "O'Oak\"; --"
UPSET = "insert into games values ('2026-03-16', 'Zoë', 'O''Oak\"; --', 9, 0)"


def configure(database, text="select * from games; "):
    write("beatpath.toml", f'[[sources]]\ndatabase = "{database}"\nquery = {json.dumps(text)}\ncombine = "League"\n')


def in_sqlite(statements, path="club.db"):
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(statements)


def in_duckdb(statements, path="club.duckdb"):
    with duckdb.connect(path) as database:
        database.execute(statements)


@pytest.fixture(params=["postgres", "sqlite", "duckdb"])
def club(request):
    """A database of games: its address, and a function that changes it."""
    if request.param == "postgres":
        database = request.getfixturevalue("postgres")
        address, execute = database.address(), database.sql
    else:
        address, execute = {"sqlite": ("sqlite:///club.db", in_sqlite), "duckdb": ("club.duckdb", in_duckdb)}[
            request.param
        ]
    execute(CREATE)
    return address, execute


def test_a_query_is_counted_when_its_rows_change(club):
    address, execute = club
    configure(address)
    assert [counts(beatpath.run()) for _ in range(2)] == [(1, 0, 0, 0), (0, 1, 0, 0)]
    assert query("select home, home_score from games order by all") == [(OAK, 2.5), ("Zoë", 1)]
    assert (winners(), query("select n_unplayed from contests")) == ({"League": OAK}, [(1,)])
    execute(UPSET)
    assert (counts(beatpath.run()), winners()) == ((1, 0, 0, 0), {"League": "Zoë"})


@pytest.mark.parametrize("change", ["delete from games returning *", "select 1; delete from games", "drop table games"])
def test_a_query_changes_nothing(club, change):
    configure(club[0], change)
    assert beatpath.run().n_refused == 1
    configure(club[0], "select * from games -- all of them")
    assert order(beatpath.rank()) == f"{OAK} > Zoë > Yew"


@pytest.mark.parametrize("change", ["drop table games", "delete from games"])
def test_a_table_that_is_gone_or_emptied_keeps_its_results(club, change):
    configure(club[0])
    beatpath.run()
    club[1](change)
    assert (counts(beatpath.run(prune=True)), winners()) == ((0, 0, 1, 0), {"League": OAK})


@pytest.mark.parametrize("column", ["true as is_deleted", "'2026-03-20 10:00:00' as deleted_at"])
def test_rows_that_are_marked_as_deleted_are_warned_of(column):
    in_duckdb(CREATE, "duck.db")
    configure("duck.db", f"select *, {column} from games")
    assert "may be void" in findings(beatpath.rank())


def test_a_missing_file_is_not_created():
    configure("sqlite:///club.db")
    assert "there is no such file" in beatpath.run().problems[0].message
    assert not Path("club.db").exists()


def test_postgres_types_that_arrow_lacks(postgres):
    one, other = "00000000-0000-0000-0000-00000000000a", "00000000-0000-0000-0000-00000000000b"
    postgres.sql("create type side as enum ('home', 'away')")
    columns = f"'{one}'::uuid home, '{other}'::uuid away, 'away'::side result, now() as date, '{{}}'::jsonb notes"
    columns += ", interval '90 minutes' as length, 'infinity'::timestamptz valid_to, '-infinity'::date valid_from"
    configure(postgres.address(), f"select {columns}")
    assert order(beatpath.rank()) == f"{other} > {one}"
    configure(postgres.address(), "select array['Oak', 'Elm'] as ranking")
    assert order(beatpath.rank()) == "Oak > Elm"


def test_select_opens_jsonb_and_arrays(postgres):
    columns = """array['Oak', 'Elm'] sides, '{"goals": [3, 1]}'::jsonb facts, array['[2]'::jsonb] more"""
    configure(postgres.address(), f"select {columns}")
    select = (
        "select sides->>0 home, sides->>1 away, facts->>'$.goals[0]' home_score, more->>0->>0 away_score from source"
    )
    assert beatpath.rank(select=select).standings.filter(entrant="Oak").select("scored", "conceded").row(0) == (3, 2)


def test_a_query_that_fails_midway_is_refused(postgres):
    configure(
        postgres.address(),
        "select 'A' home, 'B' away, 1 home_score, 1 / (500000 - i) away_score from generate_series(1, 500000) i",
    )
    assert beatpath.run().problems[0].message == "division by zero"


def test_the_password_is_used_but_never_shown(postgres, cli, monkeypatch):
    postgres.sql(CREATE)
    monkeypatch.setenv("SECRET", PASSWORD)
    monkeypatch.setenv("WHOLE", postgres.address())
    good = [postgres.address(), postgres.address("${SECRET}"), "${WHOLE}", postgres.address(PASSWORD)]
    closed = postgres._replace(port=free_port())
    bad = [
        postgres.address("s3same@wrong/%zz"),
        closed.address(),
        postgres.address() + "?password=s3same&bad=1",
        "mysql://a:s3same@b/c",
    ]
    for address in good + bad:
        configure(address)
        status, shown, errors = cli("run", "--direct")
        assert (status, winners()) == (address in bad, {"League": OAK})
        assert standing("warning") == []
        stored = b"".join(path.read_bytes() for path in Path("warehouse").rglob("*") if path.is_file())
        assert "s3same" not in f"{shown} {errors} {contents()} {cli('inspect', '--toml')} {stored}"


def test_what_is_missing_is_named(monkeypatch):
    configure("postgresql://club:${NOWHERE}@127.0.0.1:9/club")
    assert "the environment variable NOWHERE is not set" in beatpath.run().problems[0].message
    monkeypatch.setitem(sys.modules, "adbc_driver_postgresql.dbapi", None)
    configure("postgresql://127.0.0.1:9/club")
    assert "pip install 'beatpath[postgres]'" in beatpath.run().problems[0].message


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('database = "a.db"\nquery = "select 1"', "needs combine"),
        ('database = "a.db"\ncombine = "A"', "needs query"),
        ('path = "a.db"\nquery = "select 1"', "needs a database"),
    ],
)
def test_an_incomplete_entry(entry, cause):
    write("beatpath.toml", f"[[sources]]\n{entry}\n")
    with pytest.raises(beatpath.UsageError, match=cause):
        beatpath.run()


def test_two_queries_can_be_combined():
    in_sqlite(CREATE)
    entry = '[[sources]]\ndatabase = "club.db"\ncombine = "League"\nquery = "select * from games where away = \'{}\'"\n'
    write("beatpath.toml", entry.format("Zoë") + entry.format("Yew"))
    assert order(beatpath.rank()) == f"{OAK} > Zoë > Yew"


@pytest.mark.parametrize(("path", "execute"), [("club.db", in_sqlite), ("club.duckdb", in_duckdb)])
def test_a_file_is_searched_for_tables(path, execute):
    others = 'create table "a ""b" (id int, email text); create view late as select * from games where home = \'Zoë\';'
    execute(CREATE + others + "create table beatpath_games as select * from games")
    result = beatpath.rank(path)
    assert (order(result), findings(result)) == (
        f"{OAK} > Zoë > Yew",
        "sheet 'a \"b' was passed over; to read one, name it with --sheet",
    )
    assert order(beatpath.rank(path, sheet="late")) == "Zoë > Yew"


def test_rows_that_are_still_in_sqlites_log_are_noticed():
    with contextlib.closing(sqlite3.connect("club.db")) as database:
        database.executescript(f"pragma journal_mode = wal; {CREATE}")
        beatpath.run("club.db")
        database.executescript(UPSET)
        assert (counts(beatpath.run("club.db")), winners()) == ((1, 0, 0, 0), {"club.db": "Zoë"})
