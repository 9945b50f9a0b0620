"""What is loaded is what was stored, however DuckDB shares the reading among its threads."""

import numpy as np
import polars as pl

import beatpath
from beatpath.pipeline.warehouse import store_contests
from beatpath.pipeline.warehouse.catalog import fetch
from beatpath.pipeline.warehouse.load_contests import load_contests


def test_contests_that_span_row_groups_and_files_come_back_whole_and_in_order(monkeypatch):
    monkeypatch.setattr(store_contests, "_BLOCK", 3000)
    rng, seasons, games = np.random.default_rng(0), 24, 10_000
    home = rng.integers(8, size=seasons * games)
    away = (home + rng.integers(1, 8, len(home))) % 8
    names, scores = pl.Series([f"Team {letter}" for letter in "ABCDEFGH"]), rng.integers(99, size=(2, len(home)))
    log = {"season": 2000 + np.arange(seasons).repeat(games), "home": names.gather(home), "away": names.gather(away)}
    pl.DataFrame(log | {"home_score": scores[0], "away_score": scores[1]}).write_csv("log.csv")
    beatpath.run("log.csv")
    with beatpath.connect() as connection:
        rows = fetch(connection, "from contests where season::int % 2 = 0 order by season")
        loaded = [contest.record for contest in load_contests(connection, rows)]
    stored = scores[0].reshape(seasons, games)[::2]
    assert np.array_equal([season.home_score.repeat(season.count) for season in loaded], stored)
