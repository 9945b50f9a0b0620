"""A source that shrinks, empties or goes out of reach is kept, or leaves a finding that stays."""

import shutil
import zipfile
from pathlib import Path

import pytest

import beatpath
from support import GAMES, LOSS, ROOT, WIN, counts, query, standing, thinned, winners, write

UPSET = GAMES + "B,A,5,0\n"


def league(**call):
    return counts(beatpath.run("days", combine="League", **call))


@pytest.fixture
def days():
    write("days/1.csv", WIN)
    write("days/2.csv", UPSET)
    league()


def season(n_games):
    return GAMES + "".join(f"A,B,{goals + 1},0\n" for goals in range(n_games))


@pytest.mark.parametrize("call", thinned([{}, {"prune": True}, {"where": "home <> 'C'"}], 3))
@pytest.mark.parametrize("rest", [GAMES, GAMES + "\n,,,\n", ""])
def test_one_emptied_file_keeps_a_combined_league_as_it_was(days, rest, call):
    write("days/2.csv", rest)
    write("days/3.csv", WIN)  # as many games as before
    assert (league(**call), winners()) == ((0, 0, 1, 0), {"League": "B"})
    assert query("select file from problems where severity = 'error'") == [("days/2.csv",)]


def test_force_lets_an_emptied_file_through(days):
    write("days/2.csv", GAMES)
    assert (league(force=True), winners(), query("from problems")) == ((1, 0, 0, 0), {"League": "A"}, [])
    write("days/3.csv", GAMES)  # one that never had games has lost none
    assert (league(), query("from problems")) == ((1, 0, 0, 0), [])


@pytest.mark.parametrize("way_out", ["force", "prune"])
def test_a_source_cut_down_to_its_header_wipes_nothing(way_out):
    beatpath.run(write("a.csv", WIN))
    assert (counts(beatpath.run(write("a.csv", GAMES))), winners()) == ((0, 0, 1, 0), {"a.csv": "A"})
    assert (counts(beatpath.run("a.csv", **{way_out: True})), winners()) == ((1, 0, 0, 0), {})


@pytest.mark.parametrize("way_out", thinned(["restore", "force", "prune"], 3))
def test_the_warning_of_a_file_that_has_gone_stays(days, way_out, cli):
    Path("days/2.csv").unlink()
    for day in (None, None, 3):
        write(f"days/{day}.csv", GAMES + "A,B,2,0\n") if day else None
        league()
        assert standing("warning") == [("League", "vanished")]
    beatpath.run(write("other.csv", WIN))
    cli("report")
    assert (
        sum("counted without &#39;days/2.csv&#39;" in page.read_text() for page in Path("report").rglob("*.html")) == 2
    )
    write("days/2.csv", UPSET) if way_out == "restore" else None
    league(**{way_out: True} if way_out != "restore" else {})
    assert query("from problems") == []


def test_losses_add_up_until_they_pass_a_tenth():
    found = []
    for n_games in (20, 19, 18, 17, 17, 19, 21):
        beatpath.run(write("a.csv", season(n_games)))
        found += [severity for (severity,) in query("select severity from problems where code = 'shrunk'")] or [None]
    assert found == [None, "info", "info", "warning", "warning", "info", None]


def test_a_loss_is_not_hidden_by_a_gain_elsewhere():
    beatpath.run(write("a.csv", f"season,{GAMES}1,A,B,1,0\n"))
    (problem,) = beatpath.run(write("a.csv", f"season,{GAMES}2,A,B,1,0\n2,B,A,1,0\n")).problems
    assert "lost 1 of the 1 ballots or games that it had, in 'a.csv#1'" in problem.message
    write("days/1.csv", season(4))
    league()
    write("days/1.csv", season(2))
    write("days/2.csv", UPSET + "B,A,6,0\n")
    league()
    assert standing("warning") == [("League", "shrunk"), ("a.csv", "shrunk")]


def test_ballots_are_counted_with_their_multipliers():
    beatpath.run(write("a.csv", "count,ranking\n90,A>B\n10,B>A\n"))
    beatpath.run(write("a.csv", "count,ranking\n9,A>B\n10,B>A\n"))
    assert standing("warning") == [("a.csv", "shrunk")]


def test_strict_keeps_the_results_from_before_a_loss():
    beatpath.run(write("a.csv", season(2)), strict=True)
    assert (counts(beatpath.run(write("a.csv", LOSS), strict=True)), winners()) == ((0, 0, 1, 0), {"a.csv": "A"})
    assert (counts(beatpath.run("a.csv", strict=True, force=True)), winners()) == ((1, 0, 0, 0), {"a.csv": "B"})


@pytest.mark.parametrize(
    ("before", "after", "is_warned"),
    thinned(
        [
            (WIN, "home,away,home_points,away_points\nA,B,1,0\n", True),
            ("ranking,w\nA>B,2\n", "ranking,weight\nA>B,2\n", True),
            ("Q [A],Q [B]\n1,2\n", "Q [A],Q [B]\n1 star,2 stars\n", True),
            ("A,B,C\n1,2,3\n", "A,B\n1,2\n", True),
            (WIN, "Date,Away,Home,AWAY_SCORE,HOME_SCORE,Crowd\n2026-03-14,B,A,0,1,500\n", False),
            ("rank1,rank2\nA,B\n", "rank1,rank2,rank3\nA,B,C\n", False),
            ("Driver,Race 1,Race 2\nA,1,1\nB,2,2\n", "Driver,Race 1,Race 2,Race 3\nA,1,1,2\nB,2,2,1\n", False),
        ],
        4,
    ),
)
def test_a_source_that_is_read_by_other_columns(before, after, is_warned):
    beatpath.run(write("a.csv", before))
    for content in (after, after + "\n"):
        beatpath.run(write("a.csv", content))
        assert (("a.csv", "columns-changed") in standing("warning")) == is_warned
    beatpath.run("a.csv", force=True)
    assert ("a.csv", "columns-changed") not in standing("warning")


def test_choosing_other_columns_or_contests_is_no_loss():
    write("a.csv", f"cup,{GAMES.strip()},h,a\nX,A,B,1,0,0,3\n")
    beatpath.run("a.csv")
    beatpath.run("a.csv", by="cup", columns="home_score=h,away_score=a")
    assert (winners(), query("from problems")) == ({"a.csv#X": "B"}, [])


def test_a_warehouse_of_format_1_knows_what_its_sources_had():
    zipfile.ZipFile(ROOT / "tests/fixtures/format-1.zip").extractall()
    assert counts(beatpath.run(write("league.csv", GAMES))) == (0, 0, 1, 0)
    beatpath.run(write("league.csv", WIN))
    assert ("league.csv", "shrunk") in standing("warning")


@pytest.mark.parametrize("location", thinned(["mount", "mount/*.csv", "mount/in/a.csv", "mount/in", "."], 4))
@pytest.mark.parametrize("leaves_folder", [True, False])
def test_what_lies_in_a_missing_or_empty_folder_is_kept_and_marked(location, leaves_folder, cli):
    if location == "." and not leaves_folder:
        location = "mount"  # a folder that is deleted from a searched one has vanished
    location = location.replace("*", "**/*")
    write("mount/in/a.csv", WIN)
    beatpath.run(location)
    Path("mount").rename(".away")
    write("mount/.keep", "") if leaves_folder else None
    for flags in ([], ["--prune"], ["--force"]):
        assert (cli("run", location, "--direct", *flags)[0], winners()) == (1, {"mount/in/a.csv": "A"})
        assert ("mount/in/a.csv", "unreachable") in standing("error")
    shutil.rmtree("mount", ignore_errors=True)
    Path(".away").rename("mount")
    beatpath.run(location)
    assert query("from problems") == []


def test_an_empty_folder_is_pruned_only_by_force():
    beatpath.run([write("mount/a.csv", WIN), write("b.csv", WIN)])
    Path("mount/a.csv").unlink()
    assert counts(beatpath.run("b.csv")) == (0, 1, 0, 0)
    assert (counts(beatpath.run("b.csv", prune=True)), len(winners())) == ((0, 1, 1, 0), 2)
    assert (counts(beatpath.run("mount", prune=True, force=True)), winners()) == ((0, 0, 0, 1), {"b.csv": "A"})


def test_a_combined_source_is_not_counted_without_its_empty_folder():
    write("old/1.csv", UPSET)
    write("new/2.csv", WIN)
    beatpath.run(["old", "new"], combine="League")
    Path("old/1.csv").unlink()
    assert counts(beatpath.run(["old", "new"], combine="League", prune=True)) == (0, 0, 1, 0)
    assert (winners(), standing("error")) == ({"League": "B"}, [("League", "unreachable")])


@pytest.mark.parametrize("location", ["days/1.csv", "days"])
def test_a_look_at_its_files_prunes_no_combined_league(days, location):
    assert beatpath.run(location, prune=True).n_pruned == 0
    assert (winners()["League"], query("from problems")) == ("B", [])


def test_a_league_counted_from_some_of_its_files_is_warned_of_even_under_prune(days):
    beatpath.run("days/1.csv", combine="League", prune=True)
    assert standing("warning") == [("League", "vanished")]


def test_a_renamed_league_is_pruned(days):
    assert (counts(beatpath.run("days", combine="Cup", prune=True)), winners()) == ((1, 0, 0, 1), {"Cup": "B"})


def test_force_lets_a_league_give_way_to_its_files(days):
    beatpath.run("days", prune=True, force=True)
    assert winners() == {"days/1.csv": "A", "days/2.csv": "B"}


def test_force_lets_a_league_in_a_missing_folder_be_pruned(days):
    shutil.rmtree("days")
    assert (league(prune=True), winners()) == ((0, 0, 1, 0), {"League": "B"})
    assert (league(prune=True, force=True), winners()) == ((0, 0, 0, 1), {})


def test_a_files_loss_stays_although_another_file_makes_up_the_number():
    def run_with(first, second):
        write("days/1.csv", GAMES + "".join(f"A,B,{goals},0\n" for goals in range(first)))
        write("days/2.csv", GAMES + "".join(f"B,C,{goals},0\n" for goals in range(second)))
        return [problem.code for problem in beatpath.run("days", combine="League").problems]

    assert "shrunk" not in run_with(4, 1)
    assert "shrunk" in run_with(2, 3)
    assert "shrunk" in run_with(2, 4)
