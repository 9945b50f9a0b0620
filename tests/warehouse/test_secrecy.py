"""An election's first ballot is shown to whoever reads the file, and is not stored or published."""

from pathlib import Path

import duckdb
import polars as pl
import pytest

import beatpath
from support import WIN, query, write

BALLOTS = {
    "a.csv": "ranking\nYew>Elm>Oak\nOak>Elm>Yew\nOak>Yew>Elm\n",
    "a.abif": "1: Yew > Elm > Oak\n2: Oak > Elm > Yew\n",
}


@pytest.mark.parametrize("name", BALLOTS)
def test_the_first_ballot_is_not_stored_or_published(cli, name):
    assert beatpath.rank(write(name, BALLOTS[name])).contests["reading"][0].endswith(": Yew > Elm > Oak")
    beatpath.run([name, write("games.csv", WIN)])
    stored = pl.read_parquet("warehouse/parts/*/contests*.parquet").sort("kind")["reading"].to_list()
    assert (stored[0].startswith("Read as"), "Yew" in stored[0], stored[1].endswith("A 1, B 0")) == (True, False, True)
    assert cli("report")[0] == 0
    assert not any("Yew &gt; Elm" in page.read_text() for page in Path("report").rglob("*.html"))


def test_one_that_was_stored_is_hidden():
    beatpath.run(write("a.csv", BALLOTS["a.csv"]))
    with duckdb.connect("warehouse/results.duckdb") as old:
        old.execute("update contests set reading = 'Read as ranks. Line 2: Yew > Elm > Oak'; drop table fixtures")
    assert query("select reading from contests") == [("Read as ranks.",)]
