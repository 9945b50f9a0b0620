import os
import shutil
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
from beatpath.pipeline.run import batches
from beatpath.pipeline.sources import fingerprints
from beatpath.pipeline.warehouse import compaction
from support import GAMES, contents, query, write

WIN, LOSS, BAD = GAMES + "A,B,1,0\n", GAMES + "A,B,0,1\n", GAMES + "A,B,l,1\n"


def winners():
    return dict(query("select contest_id, entrant from winners"))


def counts(summary):
    return summary.n_processed, summary.n_unchanged, summary.n_refused, summary.n_pruned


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
    assert {row[0] for name, rows in contents().items() for row in rows} == {"a.csv#3"}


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


VERSIONS = [WIN, LOSS, "ranking\nA>B\nC>A\n", "season," + GAMES + "1,A,B,1,0\n1,C,D,2,0\n2,A,B,,\n", GAMES + "A,B,,\n"]
STEPS = st.tuples(
    st.dictionaries(st.sampled_from("abcde"), st.sampled_from([*VERSIONS, BAD, None]), max_size=3), st.booleans()
)


@settings(max_examples=12)
@given(st.lists(STEPS, min_size=2, max_size=6), st.sampled_from([1, 10_000, 2**20]))
def test_any_history_of_runs_ends_like_one_fresh_run(steps, batch_bytes):
    for folder in ("in", "warehouse", "fresh"):
        shutil.rmtree(folder, ignore_errors=True)
    write("in/z.csv", "round," + GAMES + "1,A,B,1,0\n")
    analyses = {"history": True, "bootstrap": 3, "compare": True}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batches, "BATCH_BYTES", batch_bytes)
        patch.setattr(compaction, "_MOST_SMALL", 2)
        for edits, prune in steps:
            for name, content in edits.items():
                Path(f"in/{name}.csv").unlink(missing_ok=True) if content is None else write(f"in/{name}.csv", content)
            beatpath.run("in", prune=prune, **analyses)
        for path in Path("in").iterdir():
            if path.read_text() == BAD:  # it would keep its last good results, which a fresh run never had
                path.write_text(LOSS)
        beatpath.run("in", prune=True, **analyses)
    beatpath.run("in", "fresh", **analyses)
    assert contents() == contents("fresh")


@pytest.mark.parametrize("runs", [30, pytest.param(200, marks=pytest.mark.slow)])
def test_many_runs_pile_up_no_parts(runs):
    for number in range(runs):
        write(f"in/{number}.csv", WIN)
        write("in/0.csv", GAMES + f"A,B,{number},0\n") if number % 10 == 5 else None
        beatpath.run("in")
        assert len(list(Path("warehouse/parts").iterdir())) <= 32
    assert query("select count(*) from store.parts where age = 0")[0][0] <= 8
    assert query("select count(*), count(distinct contest_id) from games") == [(runs, runs)]


@pytest.mark.parametrize("location", ["mount", "mount/*.csv", "mount/a.csv"])
def test_what_lies_in_a_missing_folder_is_kept_and_marked(location):
    write("mount/a.csv", WIN)
    beatpath.run(location)
    Path("mount").rename("away")
    assert counts(beatpath.run(location, prune=True)) == (0, 0, 1, 0)
    assert winners() == {"mount/a.csv": "A"}
    assert query("select severity from problems where source = 'mount/a.csv' and message like '%last good%'") == [
        ("error",)
    ]
    Path("away").rename("mount")
    beatpath.run(location)
    assert query("from problems") == []


def test_a_source_cut_down_to_its_header_wipes_nothing():
    beatpath.run(write("a.csv", WIN))
    assert (counts(beatpath.run(write("a.csv", GAMES))), winners()) == ((0, 0, 1, 0), {"a.csv": "A"})
    assert (counts(beatpath.run("a.csv", prune=True)), winners()) == ((1, 0, 0, 0), {})


def test_a_combined_source_that_shrinks_or_is_renamed():
    write("days/1.csv", WIN)
    write("days/2.csv", WIN)
    beatpath.run("days", combine="Old")
    Path("days/2.csv").unlink()
    assert [p.message for p in beatpath.run("days", combine="Old").problems] == [
        "it was counted again without 'days/2.csv'"
    ]
    assert counts(beatpath.run("days", combine="New", prune=True)) == (1, 0, 0, 1)


def test_a_filter_on_the_clock_is_applied_at_every_run():
    write("a.csv", f"date,{GAMES}2020-01-14,A,B,1,0\n")
    assert [beatpath.run("a.csv", where="date < current_date").n_processed for _ in range(2)] == [1, 1]
