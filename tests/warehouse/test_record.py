"""The record of what was published, and the commands that read it."""

import datetime
import zipfile
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.core.durations import utc_now
from beatpath.pipeline.run import runner
from beatpath.pipeline.warehouse import compaction
from support import GAMES, LOSS, ROOT, WIN, query, write

RECORD = "select cause, n_added, n_removed, n_corrected, leaders from publications order by number"
RANKINGS = """
select string_agg(entrant, ' ' order by rank, entrant) from past_rankings join publications using (run_id, contest_id)
where contest_id = 'a.csv' group by number order by number
"""


@pytest.fixture
def run_on(monkeypatch):
    """Return a function that writes a.csv and runs, at noon on a day of March 2026."""

    def run(day, content, *arguments, **options):
        monkeypatch.setattr(runner, "utc_now", lambda: datetime.datetime(2026, 3, day, 12))
        return beatpath.run(write("a.csv", content), *arguments, **options)

    return run


def told(cli, *arguments):
    status, shown, errors = cli("changes", *arguments)
    assert (status, errors) == (0, "")
    return [line.partition(": ")[2] for line in shown.splitlines() if line.startswith(" ")]


def test_a_season_with_a_correction(cli, run_on, place):
    run_on(1, GAMES + "Oak,Elm,2,0\nElm,Yew,1,0\n", place)
    run_on(8, GAMES + "Oak,Elm,2,3\nElm,Yew,1,0\nYew,Oak,0,1\nAsh,Oak,0,1\n", place)
    assert query(RECORD, place) == [("new", 2, 0, 0, "Oak"), ("data", 3, 1, 1, "Elm")]
    assert query(RANKINGS, place) == [("Oak Elm Yew",), ("Elm Oak Ash Yew",)]
    latest = "2 games added and 1 corrected. Elm passed Oak for first place."
    assert told(cli, "--warehouse", place) == ["Published with 2 games. Oak is first.", latest]
    assert told(cli, "a.csv", "--since", "2026-03-08", "--warehouse", place) == [latest]


def test_a_recount_that_changes_nothing_adds_nothing(run_on):
    run_on(1, WIN + "B,C,1,0\n")
    run_on(2, WIN + "B,C,1,0\n", force=True)
    run_on(3, GAMES + "B,C,1,0\nA,B,1,0\n")
    run_on(4, GAMES + "B,C,1,0\nA,B,1,0\n", cap=5)
    assert (query(RECORD), query(RANKINGS)) == ([("new", 2, 0, 0, "A")], [("A B C",)])


@pytest.mark.parametrize(
    ("ballots", "options", "text"),
    [
        ("A>B>C\nA>B>C\nB>A>C\nA>C>B\n", {}, "1 ballot added. A stays first."),
        ("A>B>C\nB>A>C\n", {}, "1 ballot removed. A and B are now tied for first place, which A had."),
        ("A>B>C\nB>A>C\nB>A>C\n", {}, "1 ballot added and 1 removed. B passed A for first place."),
        ("A>B>C\nA>B>C\nB>A>C\n", {"seats": 2}, "The rules changed. Seats go to A and B."),
        (
            "A>B>C\nA>B>C\nB>A>C\nA>C>B\n",
            {"strength": "ratio"},
            "1 ballot added. The options changed too. A stays first.",
        ),
        ("Z>B>C\nZ>B>C\nB>Z>C\n", {}, "3 ballots added and 3 removed. Z is now first. The last ranking had A there."),
    ],
)
def test_an_election(cli, run_on, ballots, options, text):
    run_on(1, "ranking\nA>B>C\nA>B>C\nB>A>C\n")
    run_on(2, f"ranking\n{ballots}", force=True, **options)
    assert told(cli) == ["Published with 3 ballots. A is first.", text]


def test_seats_and_first_place_are_told_apart(cli, run_on):
    ballots = "ranking\nA>B>C\nB>A>C\n"
    for day, (more, seats) in enumerate([("", 1), ("A>B>C\n", 1), ("A>B>C\n", 2), ("A>C>B\n" * 4, 2)], 1):
        run_on(day, ballots + more, seats=seats)
    assert [text.partition(". ")[2] for text in told(cli)] == [
        "A and B are tied for first place.",
        "A is now alone in first place. Seats go to A.",
        "B gained a seat.",
        "C gained a seat. B lost a seat.",
    ]


def test_a_game_of_another_day_is_no_correction(run_on):
    run_on(1, f"date,{GAMES}2026-01-10,A,B,1,0\n")
    run_on(2, f"date,{GAMES}2026-02-10,B,A,5,0\n")
    assert query(RECORD)[-1] == ("data", 1, 1, 0, "B")


def test_it_outlives_pruning_compaction_and_salvage(cli, run_on, monkeypatch):
    monkeypatch.setattr(compaction, "_MOST_SMALL", 1)
    run_on(1, WIN)
    run_on(2, LOSS)
    for name in "bcd":
        beatpath.run(write(f"{name}.csv", WIN))
    assert query("select count(*) from store.parts where age = 0") < [(4,)]
    for path in Path("warehouse/parts").glob("*/rankings-*"):
        path.unlink()
    beatpath.run("b.csv")
    Path("a.csv").unlink()
    assert beatpath.run(".", prune=True).n_pruned == 1
    assert query(RANKINGS) == [("A B",), ("B A",)]
    assert told(cli, "a.csv")[1:] == ["1 game corrected. B passed A for first place.", "Removed."]


def test_show_gives_what_stood_at_a_time(cli, run_on):
    def shown(*arguments):
        return " ".join(cli("show", *arguments)[1].split())

    run_on(1, WIN)
    run_on(8, LOSS)
    assert shown("a", "--as-of", "2026-03-07").startswith("a, as published on 2026-03-01 at 12:00 UTC")
    for moment, end in {"07": "1 A 1 2 B 2", "08": "1 B 1 2 A 2", "08 12:30+01:00": "1 A 1 2 B 2"}.items():
        assert shown("a", "--as-of", f"2026-03-{moment}").endswith(end)
    assert shown("--as-of", "2026-03-01").endswith("a.csv A")
    for moment, cause in {"2026-02-28": "no such ranking stood", "1 March": "is not a date"}.items():
        status, _, errors = cli("show", "a", "--as-of", moment)
        assert (status, cause in errors) == (2, True)


def test_the_report_lists_the_latest_changes_as_text(run_on, cli):
    run_on(1, WIN)
    cli("report")
    assert "Latest changes" not in Path("report/index.html").read_text()
    run_on(2, GAMES + "A,<b>,0,1\n", force=True)
    cli("report")
    for page in (Path("report/index.html"), *Path("report/contests").iterdir()):
        assert "1 game added and 1 removed. &lt;b&gt; passed A for first place." in page.read_text()


def test_check_notices_a_feed_that_has_stopped(cli, run_on, monkeypatch):
    run_on(1, WIN)
    monkeypatch.setattr(runner, "utc_now", utc_now)
    beatpath.run("a.csv", force=True)
    status, shown, _ = cli("check", "--max-quiet", "14d", "--max-age", "1h")
    assert (status, shown.splitlines()[0]) == (
        1,
        "quiet: a.csv has had no new data since 2026-03-01 12:00 UTC",
    )
    beatpath.run(write("a.csv", WIN + "B,C,1,0\n"))
    assert [cli("check", "--max-quiet", time)[0] for time in ("14d", "9999999d")] == [0, 0]


@pytest.mark.slow
@pytest.mark.parametrize("release", ["format-1", "format-2"])
def test_an_older_warehouse_starts_its_record_with_what_it_holds(release):
    zipfile.ZipFile(ROOT / f"tests/fixtures/{release}.zip").extractall()
    contests = query("select run_id, contest_id, 'new' from contests order by all")
    rankings = query("select contest_id, entrant, rank from rankings order by all")
    for _ in range(2):
        assert query("select run_id, contest_id, cause from publications order by all")[: len(contests)] == contests
        assert (
            query("select contest_id, entrant, rank from past_rankings where contest_id != 'z.csv' order by all")
            == rankings
        )
        beatpath.run(write("z.csv", WIN))
