import os
import zipfile
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.sources import fingerprints
from support import BAD, GAMES, LOSS, WIN, contents, counts, query, winners, write


def test_only_content_options_or_counting_code_make_a_source_count_again(monkeypatch):
    path = write("in/a.csv", WIN)
    write("in/b.csv", WIN)
    assert counts(beatpath.run("in")) == (2, 0, 0, 0)
    path.touch()
    assert counts(beatpath.run("in")) == (0, 2, 0, 0)
    status = path.stat()
    os.utime(write("in/a.csv", LOSS), ns=(status.st_atime_ns, status.st_mtime_ns))  # the same size and time
    assert counts(beatpath.run("in")) == (1, 1, 0, 0)
    assert winners() == {"in/a.csv": "B", "in/b.csv": "A"}
    assert counts(beatpath.run("in", cap=3)) == (2, 0, 0, 0)
    monkeypatch.setattr(fingerprints, "counting_version", lambda: b"another release")
    assert counts(beatpath.run("in", cap=3)) == (2, 0, 0, 0)
    assert query("select n_processed from runs order by run_id") == [(2,), (0,), (1,), (2,), (2,)]


def test_new_results_replace_all_the_old():
    beatpath.run(write("a.csv", "season," + GAMES + "1,A,B,1,0\n2,A,B,1,0\n2,C,D,1,0\n"))
    beatpath.run(write("a.csv", "season," + GAMES + "3,X,Y,1,0\n"))
    assert {row[0] for name, rows in contents().items() for row in rows if name != "problems"} == {"a.csv#3"}


def test_a_source_that_goes_bad_keeps_its_last_good_results():
    beatpath.run(write("in/a.csv", WIN))
    write("in/a.csv", BAD)
    write("in/b.csv", LOSS)
    for expected in ((1, 0, 1, 0), (0, 1, 1, 0)):
        assert counts(beatpath.run("in", prune=True)) == expected
        assert winners() == {"in/a.csv": "A", "in/b.csv": "B"}
    beatpath.run("in/b.csv")  # a run that does not look at it leaves the report standing
    assert query("select source, line, severity, message like '%last good%' from problems") == [
        ("in/a.csv", 2, "error", True)
    ]
    beatpath.run(write("in/a.csv", WIN))
    assert query("from problems") == []


def test_only_prune_removes_and_only_what_has_vanished():
    beatpath.run([write(name, WIN) for name in ("in/a.csv", "in/b.csv", "other.csv")])
    Path("in/b.csv").unlink()
    (problem,) = beatpath.run("in").problems
    assert (problem.source, "--prune" in problem.message, len(winners())) == ("in/b.csv", True, 3)
    assert counts(beatpath.run("in", prune=True)) == (0, 1, 0, 1)
    assert set(winners()) == {"in/a.csv", "other.csv"}
    Path("other.csv").unlink()
    assert counts(beatpath.run("other.csv")) == (0, 0, 1, 0)
    assert counts(beatpath.run("other.csv", prune=True)) == (0, 0, 0, 1)


def test_members_of_an_archive_come_and_go():
    def pack(**members):
        with zipfile.ZipFile("all.zip", "w") as archive:
            for name, content in members.items():
                archive.writestr(f"{name}.csv", content)
        return counts(beatpath.run("all.zip", prune=True))

    assert pack(a=WIN, b=WIN, c=WIN) == (3, 0, 0, 0)
    assert pack(a=WIN, b=LOSS) == (1, 1, 0, 1)
    assert counts(beatpath.run(write("all.zip", "cut short"), prune=True)) == (0, 0, 1, 0)
    assert winners() == {"all.zip/a.csv": "A", "all.zip/b.csv": "B"}
    assert query("select source from problems order by 1") == [("all.zip",), ("all.zip/a.csv",), ("all.zip/b.csv",)]


def test_a_combined_folder_grows_by_a_file_each_matchday():
    write("days/1.csv", WIN)
    beatpath.run("days")
    write("days/2.csv", GAMES + "B,A,3,0\n")
    assert counts(beatpath.run("days", combine="League", prune=True)) == (1, 0, 0, 1)
    assert counts(beatpath.run(["days", "lost.csv"], combine="League", prune=True)) == (0, 0, 1, 0)
    assert winners() == {"League": "B"}


@pytest.mark.slow
def test_many_runs_pile_up_no_parts():
    runs = 100
    for number in range(runs):
        write(f"in/{number}.csv", WIN)
        write("in/0.csv", GAMES + f"A,B,{number},0\n") if number % 10 == 5 else None
        beatpath.run("in")
        assert len(list(Path("warehouse/parts").iterdir())) <= 32
    assert query("select count(*) from store.parts where age = 0")[0][0] <= 8
    assert query("select count(*), count(distinct contest_id) from games") == [(runs, runs)]


def test_a_filter_on_the_clock_is_applied_at_every_run():
    write("a.csv", f"date,{GAMES}2020-01-14,A,B,1,0\n")
    assert [beatpath.run("a.csv", where="date < current_date").n_processed for _ in range(2)] == [1, 1]
