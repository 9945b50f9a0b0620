"""Hive's folders give their values to the files in them."""

import polars as pl
import pytest

import beatpath
from support import GAMES, LOSS, WIN, findings, order, query, write


def two(folder, one=WIN, other=LOSS, name="part-0.csv"):
    write(f"d/{folder.format(2024)}/{name}", one)
    write(f"d/{folder.format(2025)}/{name}", other)


@pytest.mark.parametrize("folder", ["season={}", "season={}/data", "year={}", "league=Oak%20Cup/Season={}"])
def test_combined_seasons_stay_apart(folder):
    two(folder)
    result = beatpath.rank("d", combine="All")
    assert (order(result), findings(result)) == ("A > B | B > A", "")
    league = "Oak Cup" if "league" in folder else None
    assert result.contests.select("league", "season").rows() == [(league, "2024"), (league, "2025")]
    assert order(beatpath.rank("d", combine="All", by="none")) == "A = B"
    assert order(beatpath.rank("d")) == "A > B | B > A"


def test_a_season_folder_vouches_for_a_long_season():
    games = f"date,{GAMES}2021-03-14,A,B,1,0\n2024-03-14,A,B,2,0\n"
    write("plain/0.csv", games)
    write("hive/season=2024/0.csv", games)
    assert "there is no season column" in findings(beatpath.rank("plain"))
    assert findings(beatpath.rank("hive")) == ""


def test_a_dataset_as_polars_writes_it():
    rows = [
        ("2024", "2024-03-14", "A", "B", "1-0"),
        ("2024", "2024-03-15", "B", "C", "1-0"),
        ("2025", "2025-03-14", "C", "A", "1-0"),
    ]
    frame = pl.DataFrame(rows, ["season", "date", "home", "away", "score"], orient="row")
    for (season, date, home), part in frame.group_by("season", "date", "home"):
        path = write(f"bare/season={season}/date={date}/home={home}/0.parquet", b"")
        part.drop("season", "date", "home").write_parquet(path)
    frame.write_parquet("full", partition_by=["season", "date"])
    for name in ("bare", "full"):
        beatpath.run(name, name + "-warehouse", combine="All")
        found = query("select contest_id, day(date), home from games order by all", name + "-warehouse")
        assert found == [("All#2024", 14, "A"), ("All#2024", 15, "B"), ("All#2025", 14, "C")]


def test_other_folders_are_warned_of_and_can_be_named():
    two("region={}", f"Results\n{WIN}\n", LOSS)
    assert "its folders differ in 'region'" in findings(beatpath.rank("d", combine="All"))
    assert order(beatpath.rank("d", combine="All", by="region")) == "A > B | B > A"
    assert order(beatpath.rank("d", combine="All", where="region = 2025")) == "B > A"


def test_months_are_merged():
    two("year={}/month=12")
    assert "its folders differ in 'year'" in findings(beatpath.rank("d", combine="All"))
    two("year={}/month=12", f"date,{GAMES}2024-12-20,A,B,1,0\n", f"date,{GAMES}2025-12-20,A,B,0,1\n")
    result = beatpath.rank("d", combine="All")
    assert (order(result), findings(result)) == ("A = B", "")


def test_a_folder_is_never_a_candidate_and_serves_any_format():
    write("d/part=1/a.csv", "Oak,Elm\n2,3\n1,2\n2,1\n")
    assert order(beatpath.rank("d")) == "Oak > Elm"
    two("election={}", "1: A > B\n", "1: B > A\n", "a.abif")
    assert order(beatpath.rank("d/election=*", combine="All")) == "A > B | B > A"


def test_a_partition_of_several_files_should_be_combined():
    for name in ("a", "b"):
        write(f"d/season=2024/{name}.csv", f"{GAMES}{name},Z,1,0\n")
    assert "its 2 parts were ranked one by one" in findings(beatpath.rank("d"))
