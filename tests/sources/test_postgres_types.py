"""Each type that PostgreSQL can return is read as its user sees it."""

import datetime
import json

import pytest

import beatpath
from support import order, write

GAME = "'Oak' as home, 'Elm' as away, 1 as away_score"


def ranked(database, text, **options):
    write(
        "beatpath.toml", f'[[sources]]\ndatabase = "{database.address()}"\nquery = {json.dumps(text)}\ncombine = "L"\n'
    )
    return beatpath.rank(**options)


@pytest.mark.parametrize(
    ("ballot", "expected"),
    [
        ("array[['Oak', 'Elm'], ['Yew', 'Ash']]", "Elm = Oak > Ash = Yew"),
        ("array[['Oak', null], ['Yew', 'Ash']]", "Oak > Ash = Yew"),
        ("""'["Oak, Jr", ["Elm", "Yew"]]'::jsonb""", "Oak, Jr > Elm = Yew"),
        ("""'["Oak", "Elm"]'::json""", "Oak > Elm"),
        ("""'"Oak > Elm"'::jsonb""", "Oak > Elm"),
        ("array['Oak', 'Elm']::tree[]", "Oak > Elm"),
        ("array['Oak', 'Elm']::names", "Oak > Elm"),
        (
            "array[md5('a')::uuid, md5('b')::uuid]",
            "0cc175b9-c0f1-b6a8-31c3-99e269772661 > 92eb5ffe-e6ae-2fec-3ad7-1c777531578f",
        ),
    ],
)
def test_ballots(postgres, ballot, expected):
    postgres.sql("create type tree as enum ('Elm', 'Oak'); create domain names as text[]")
    assert order(ranked(postgres, f"select {ballot} as ranking")) == expected


@pytest.mark.parametrize("score", ["2.5::money", "2.5::numeric(9, 4)", "2.5::real", "'2.5'::jsonb", "2.5::price"])
def test_scores(postgres, score):
    postgres.sql("create domain price as money")
    assert ranked(postgres, f"select {GAME}, {score} as home_score").games["home_score"].to_list() == [2.5]


def test_a_column_of_any_type_can_stand_beside_the_games(postgres):
    plain = "typtype in ('b', 'r', 'm') and typnamespace = 'pg_catalog'::regnamespace"
    types = postgres.sql(f"select oid::regtype from pg_type where {plain}")
    values = ["'(1,2)'::point", "'10.0.0.1'::inet", "int4range(1, 5)", "B'101'", "'12:00+01'::timetz", "row(1, 'a')"]
    values += ["'NaN'::numeric", "'\\xff'::bytea", "'a b'::tsvector", *(f"null::{name}" for name in types)]
    columns = ", ".join(f"{value} as note_{number}" for number, value in enumerate(values))
    assert order(ranked(postgres, f"select {GAME}, 2 as home_score, {columns}")) == "Oak > Elm"


def test_an_evening_game_is_dated_in_the_databases_time_zone(postgres):
    postgres.sql(f"alter database {postgres.name} set timezone = 'America/Chicago'")
    postgres.sql(f"alter database {postgres.name} set datestyle = 'German'")
    result = ranked(postgres, f"select {GAME}, 2 as home_score, '2026-03-14 20:30'::timestamptz as date")
    assert result.games["date"].to_list() == [datetime.date(2026, 3, 14)]


def test_a_database_in_latin_1(postgres):
    postgres.sql(f"create database {postgres.name}_old encoding LATIN1 template template0")
    old = postgres._replace(name=f"{postgres.name}_old")
    assert order(ranked(old, "select 'K' || chr(246) || 'ln > Zoë' as ranking")) == "Köln > Zoë"


@pytest.mark.parametrize("end", ["; -- all of them", ";\n/* ; */ ;", " -- it's all", " where '--;' = $$--;$$;"])
def test_a_query_may_end_in_comments(postgres, end):
    assert order(ranked(postgres, f"select {GAME}, 2 as home_score{end}")) == "Oak > Elm"
