"""A change of the rules for counting needs no reading, and gives the tables of a fresh run."""

import shutil

import pytest

import beatpath
from beatpath.pipeline.run import stages
from support import GAMES, SAMPLES, contents, query, thinned, winners, write

AWKWARD = {
    "weights.csv": "rank1,rank2,rank3,weight\nOak,Elm,,0.1\nElm,Elm,Ash,2.25\n,,,1\nAsh,Oak,Elm,0.1\nAsh,Oak,Elm,3\n",
    "ties.abif": "3: Oak = Elm > Ash\n2: Ash\n1: Elm > Fir\n",
    "seats.blt": '4 2\n-4\n3 1 2 0\n2 3 4 1 0\n2 2 3 0\n0\n"Oak"\n"Elm"\n"Ash"\n"Fir"\n"Board"\n',
    "counted.csv": "left,right,winner,count\nOak,Elm,left,3\nElm,Ash,tie,2\nAsh,Oak,left,1\nFir,Oak,right,1\n",
    "decimals.csv": GAMES + "Oak,Elm,1.5,0.25\nElm,Ash,2,2\nAsh,Oak,0.1,0\nOak,Ash,,\n",
}
CHANGES = [
    {"strength": "winning-votes"},
    {"strength": "ratio", "history": True, "compare": True},
    {"unranked": "ignore", "score": "wins"},
    {"cap": 1, "bootstrap": 20, "seed": 3},
    {"score": "common-opponents", "table_order": "points,head-to-head"},
    {"seats": 2},
    {"winners_only": True},
]


@pytest.fixture
def sources():
    for folder in ("elections", "leagues"):
        shutil.copytree(SAMPLES / folder, f"data/{folder}")
    for name, content in AWKWARD.items():
        write(f"data/{name}", content)
    return "data"


@pytest.mark.parametrize("options", thinned(CHANGES, 4), ids=str)
def test_it_gives_the_tables_of_a_fresh_run_there_and_back(sources, options):
    beatpath.run(sources)
    first = contents()
    again = beatpath.run(sources, **options)
    beatpath.run(sources, "fresh", **options)
    assert again.n_from_stored == again.n_processed == 9
    assert contents() == contents("fresh")
    beatpath.run(sources)
    assert contents() == first


def test_it_reads_nothing_and_says_so(sources, cli, monkeypatch):
    cli("run", sources, "--direct")
    monkeypatch.delattr(stages, "read_source")
    status, shown, _ = cli("run", sources, "--direct", "--strength", "ratio")
    assert (status, "nothing was read again" in shown) == (0, True)


@pytest.mark.parametrize("options", [{"force": True}, {"aliases": {"Elm": "Yew"}}, {"points": "2,1,0"}], ids=str)
def test_other_changes_read_the_source(options):
    path = write("log.csv", GAMES + "Oak,Elm,1,0\n")
    beatpath.run(path)
    summary = beatpath.run(path, strength="ratio", **options)
    assert (summary.n_processed, summary.n_from_stored) == (1, 0)


def test_a_file_that_changed_along_with_the_rules_is_read():
    beatpath.run(write("log.csv", GAMES + "Oak,Elm,1,0\n"))
    beatpath.run(write("log.csv", GAMES + "Oak,Elm,0,1\n"), strength="ratio")
    assert winners() == {"log.csv": "Elm"}


def test_it_does_not_claim_stored_rows_that_could_not_be_loaded(monkeypatch):
    path = write("log.csv", GAMES + "Oak,Elm,1,0\n")
    beatpath.run(path)
    monkeypatch.delattr(stages, "stored_contents")
    summary = beatpath.run(path, strength="ratio")
    assert (summary.n_processed, summary.n_from_stored) == (1, 0)


def test_the_winner_of_a_shootout_is_stored_and_loaded():
    path = write("log.csv", "home,away,score,winner\nOak,Elm,1-1,Elm\nYew,Elm,2-2,Yew\n")
    beatpath.run(path, shootouts="win")
    assert beatpath.run(path, shootouts="win", score="wins").n_from_stored == 1
    assert winners() == {"log.csv": "Yew"}
    assert query("select home, shootout_winner from games order by home") == [("Oak", "away"), ("Yew", "home")]


def test_a_source_whose_reading_depends_on_the_rules_is_read_again():
    path = write("poll.csv", "First choice,Last choice\nOak,Yew\nElm,Oak\nOak,Yew\n")
    beatpath.run(path)
    assert beatpath.run(path, unranked="ignore").n_from_stored == 0
    beatpath.run(path, "fresh", unranked="ignore")
    assert contents() == contents("fresh")
