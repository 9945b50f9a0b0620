import shutil

import polars as pl
import pytest

import beatpath
from support import GAMES, SAMPLES, findings, order, query, write


def test_the_sample_configuration_from_another_directory(cli):
    shutil.copytree(SAMPLES, "site", ignore=shutil.ignore_patterns("warehouse", "report"))
    assert cli("run", "--direct", "--config", "site/beatpath.toml")[0] == 0
    rules = query("select distinct source, strength, cap, seed from contests", "site/warehouse")
    assert {("leagues/football.csv", "margin", 3, 2025), ("elections/club.csv", "winning-votes", None, 2025)} < set(
        rules
    )


def test_flags_win_over_a_source_which_wins_over_the_defaults(cli):
    write("a.csv", GAMES + "A,B,1,0\n")
    write(
        "beatpath.toml",
        'warehouse = "w"\n[options]\ncap = 1\nseed = 1\nscore = "mean"\n[[sources]]\npath = "a.csv"\ncap = 2\nseed = 2',
    )
    assert cli("run", "--direct", "--seed", 3)[0] == 0
    assert cli("query", "select score, cap, seed from contests", "--format", "csv")[1] == "score,cap,seed\nmean,2,3\n"


def test_prune_removes_what_the_file_no_longer_lists():
    for name in "ab":
        write(f"{name}.csv", GAMES + "A,B,1,0\n")
    beatpath.run(config=write("beatpath.toml", 'sources = ["a.csv", "b.csv"]'))
    write("beatpath.toml", 'sources = ["a.csv"]')
    assert [beatpath.run(prune=prune).n_pruned for prune in (False, True)] == [0, 1]
    assert query("select source from contests") == [("a.csv",)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('warehous = "w"', "Did you mean 'warehouse'?"),
        ("cap = 3", "Put it under [options]"),
        ('[options]\nstrenght = "ratio"', "Did you mean 'strength'?"),
        ('[schedule]\ncorn = "* * * * *"', "Did you mean 'cron'?"),
        ('[[sources]]\npaht = "a.csv"', "Did you mean 'path'?"),
        ('[[sources]]\npath = "a.csv"\nwarehouse = "w"', "Put it at the top"),
        ('[[sources]]\npath = "a.csv"\nscore = "win"', "source 1: score: 'win' is not one of"),
        ('[sources]\npath = "a.csv"', "two brackets"),
        ("[[sources]]\ncap = 1", "source 1 needs path"),
        ("sources = [\n\n?]", "line 3"),
        ("", "lists no [[sources]]"),
    ],
)
def test_a_wrong_file_is_refused_with_the_right_key(cli, content, message):
    write("beatpath.toml", content)
    status, _, errors = cli("run")
    assert (status, "beatpath.toml" in errors) == (2, True)
    assert message in errors


def test_a_path_beside_the_file_keeps_its_options(cli):
    for name in "ab":
        write(f"{name}.csv", GAMES + "A,B,1,0\n")
    write("beatpath.toml", '[options]\nscore = "wins"\n[[sources]]\npath = "a.csv"\nseed = 2')
    assert cli("run", "a.csv", "b.csv", "--direct")[0] == 0
    assert query("select source, score, seed from contests order by 1") == [("a.csv", "wins", 2), ("b.csv", "wins", 0)]


def test_odd_names_of_files_and_folders(cli):
    for name in ("license-vote.csv", "../~old.csv"):
        write(f"club [2026]/in/{name}", GAMES + "A,B,1,0\n")
    config = write("club [2026]/beatpath.toml", 'sources = ["in/*.csv", "~old.csv"]')
    assert cli("run", "--direct", "--config", config)[0] == 0
    assert cli("query", "select source from contests", "--config", config)[1].split()[2:] == [
        "in/license-vote.csv",
        "~old.csv",
    ]


# A wins on goals, and B on games won.
SPLIT = GAMES + "A,B,5,0\nB,A,1,0\nB,A,2,1\n"


def test_every_entry_point_can_follow_the_file(cli):
    write("a.csv", SPLIT)
    config = write("beatpath.toml", 'warehouse = "w"\nsources = ["a.csv"]\n[options]\nscore = "wins"')
    frame = pl.read_csv("a.csv")
    for result in (beatpath.rank(), beatpath.rank("a.csv", config=config), beatpath.rank(frame, config=config)):
        assert (order(result), findings(result)) == ("B > A", "")
    for call in (["rank"], ["rank", "a.csv", "--config", config]):
        assert "B wins" in cli(*call)[1]
    assert "score wins" in cli("inspect", "a.csv", "--config", config)[1]
    beatpath.run("a.csv", config=config)
    assert beatpath.connect(config=config).sql("select entrant from winners").fetchall() == [("B",)]
    assert beatpath.explain("a", config=config).entrant == "B"


def test_a_call_that_passes_over_the_file_says_so(cli, caplog):
    write("a.csv", SPLIT)
    write("beatpath.toml", '[options]\nscore = "wins"')
    said = 'beatpath.toml sets score = "wins"'
    assert cli("run", "a.csv", "--direct")[0] == 0
    assert query("select entrant from winners") == [("B",)]
    (problem,) = beatpath.run("a.csv").problems
    assert (said in problem.message, said in caplog.text) == (True, True)
    assert query("select entrant, severity from winners, problems") == [("A", "warning")]
    assert said in findings(beatpath.rank("a.csv"))
    assert said in findings(beatpath.rank(pl.read_csv("a.csv")))
    assert all(said in cli(command, "a.csv")[2] for command in ("rank", "inspect"))
    assert beatpath.run("a.csv", score="total").problems == ()


@pytest.mark.parametrize("entry", ["scores", "scores/*.csv"])
def test_one_file_of_a_configured_folder_is_warned_of(cli, entry):
    write("scores/a.csv", SPLIT)
    write("other.csv", SPLIT)
    write("beatpath.toml", f'[[sources]]\npath = "{entry}"\ncap = 1')
    assert "sets cap = 1" in cli("run", "scores/a.csv", "--direct")[2]
    assert findings(beatpath.rank("other.csv")) == ""
    assert "warning" not in cli("run", "--direct")[2]


@pytest.mark.parametrize(
    "setting", ['score = "total"', 'unranked = "ignore"', "history = true", "seed = 4", "scoer = 1"]
)
def test_a_file_that_would_change_no_rule_is_no_warning(setting):
    write("beatpath.toml", f"[options]\n{setting}")
    assert findings(beatpath.rank(write("a.csv", SPLIT))) == ""


def test_another_warehouse_in_the_file_is_mentioned(caplog):
    write("beatpath.toml", 'warehouse = "w"')
    beatpath.run(write("a.csv", SPLIT), "warehouse")
    assert not caplog.text
    assert beatpath.connect().sql("select entrant from winners").fetchall() == [("A",)]
    assert "names the warehouse" in caplog.text
