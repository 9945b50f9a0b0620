"""A log with a `count` column gives what the same log gives written out, in the memory of its own rows."""

import dataclasses
import re
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
from beatpath import sql
from beatpath.pipeline.analysis import bootstrap, explain
from beatpath.pipeline.core import limits
from beatpath.pipeline.core.schema import RESULT_TABLES
from beatpath.pipeline.report.site import write_report
from beatpath.pipeline.warehouse import load_contests, store_contests
from support import BEATPATH, SAMPLES, cells, contents, query, rank, refusal, write

OUTCOMES = "left,right,winner,count\n"
TEAMS = ["Oak", "OAK", "Elm", "Yew", "Fir", "Fir FC"]
TIMES = {
    "date": ["2026-03-01", "2026-03-08", "2026-03-15", "2026-03-15", "", "soon"],
    "round": ["Stage 16", "Stage 8", "Stage 4", ""],
    "note": [""],
}
RESULTS = {
    "home_score,away_score": ["1,0", "0,3", "2,2", "0.5,0.1", "40,31", ","],
    "result": ["H", "H", "A", "D", ""],
}
ANALYSES = {"history": True, "compare": True, "bootstrap": 8}
RULES = st.fixed_dictionaries(
    {
        "score": st.sampled_from(["total", "mean", "wins"]),
        "cap": st.sampled_from([None, 2]),
        "tally": st.sampled_from(["sql", "kernel"]),
    }
)


@st.composite
def logs(draw):
    """Return a header, and rows with their counts."""
    when, result = draw(st.sampled_from(list(TIMES))), draw(st.sampled_from(list(RESULTS)))
    sides = st.permutations(TEAMS).filter(lambda teams: teams[0].lower() != teams[1].lower())
    row = st.builds(
        lambda season, time, teams, outcome: f"{season},{time},{teams[0]},{teams[1]},{outcome}",
        st.sampled_from([2025, 2026]),
        st.sampled_from(TIMES[when]),
        sides,
        st.sampled_from(RESULTS[result]),
    )
    rows = draw(st.lists(st.tuples(row, st.sampled_from([0, 1, 2, 3, 14, 101])), min_size=3, max_size=10))
    first = f"2026,{TIMES[when][0]},Oak,Elm,{RESULTS[result][0]}"
    return f"season,{when},home,away,{result}", [(first, 2), *rows]


def roles(header):
    return {name: name for name in header.split(",") if name not in ("note", "season")}


def everything(folder, header, lines, rules):
    """Return the tables, the games in order, an explanation and the pages of a log."""
    write(folder / "log.csv", "\n".join([header, *lines, ""]))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        summary = beatpath.run("log.csv", columns=roles(header), repeats="count", **ANALYSES, **rules)
        assert not summary.n_refused, summary.problems
        write_report(Path("warehouse"), Path("site"))
        pages = sorted(path.read_text() for path in Path("site").glob("*/*.html"))
        return {
            **contents(),
            "problems": query("select code, message from problems order by all"),
            "games in order": query("from games"),
            "explanation": beatpath.explain("2026"),
            "pages": [re.sub(r"(?i)line \d+|log\.csv:\d+|Updated .* UTC", "", page) for page in pages],
            "contests": query("select * exclude (run_id, reading) from contests order by all"),
        }


@settings(max_examples=20)
@given(logs(), RULES)
def test_counts_give_the_tables_of_the_log_written_out(log, rules):
    def tables(header, lines):
        result = rank("\n".join([header, *lines, ""]), columns=roles(header), repeats="count", **ANALYSES, **rules)
        found = {name: getattr(result, name).drop("reading", "line", strict=False) for name in RESULT_TABLES}
        return {name: Counter(table.rows()) for name, table in found.items()}

    header, rows = log
    written_out = tables(header, [row for row, count in rows for _ in range(count)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bootstrap, "_BLOCK", 7)
        assert tables(f"{header},count", [f"{row},{count}" for row, count in rows]) == written_out


@pytest.mark.slow
@settings(max_examples=20)
@given(logs(), RULES)
def test_counts_give_the_warehouse_and_the_pages_of_the_log_written_out(log, rules):
    header, rows = log
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        lines = [row for row, count in rows for _ in range(count)]
        written_out = everything(Path(folder, "written"), header, lines, rules)
        for module in (bootstrap, store_contests, load_contests):
            patch.setattr(module, "_BLOCK", 7)
        counted = everything(Path(folder, "counted"), f"{header},count", [f"{r},{n}" for r, n in rows], rules)
    for name, expected in written_out.items():
        assert counted[name] == expected, name


def test_a_log_without_counts_keeps_its_seeded_draws():
    confidence = beatpath.rank(SAMPLES / "leagues/football.csv", bootstrap=40).confidence
    assert confidence["win_probability"].round(4).to_list()[:8] == [
        0.0688,
        0.4312,
        0.0,
        0.0,
        0.0271,
        0.0167,
        0.3083,
        0.1479,
    ]


@pytest.mark.parametrize("tally", ["sql", "kernel"])
def test_counts_times_scores_may_pass_64_bits(tally):
    log = f"home,away,home_score,away_score,count\nA,B,{10**15},0,20000\n"
    assert cells(rank(log, columns={"count": "count"}, tally=tally))["A", "B"] == 2e19


def test_combined_files_may_not_overflow_the_standings():
    for file in range(limits.SEASON_GAMES // limits.COUNTED_GAMES + 1):
        write(f"logs/{file}.csv", f"{OUTCOMES}A,B,left,{limits.COUNTED_GAMES}\n")
    with pytest.raises(beatpath.InputError, match="more than 2,147,483,647 games"):
        beatpath.rank("logs", combine="all")
    assert "more than 50,000,000 games" in refusal(f"{OUTCOMES}A,B,left,50000001\n")


def test_a_long_list_of_games_reads_like_the_tuple(monkeypatch):
    beatpath.run(write("log.csv", f"{OUTCOMES}A,B,left,3\nB,A,left,1\nA,B,tie,2\n"))
    games = beatpath.explain("log").links[0].games
    assert [game["result"] for game in map(dataclasses.asdict, games)] == ["home"] * 4 + ["draw"] * 2
    monkeypatch.setattr(explain, "_LONGEST_TUPLE", 5)
    repeated = beatpath.explain("log").links[0].games
    assert (type(games), len(repeated.runs)) == (tuple, 3)
    assert (len(repeated), tuple(repeated), repeated[-4:], repeated[::-2]) == (6, games, games[-4:], games[::-2])
    assert [repeated[index] for index in range(-6, 6)] == [*games, *games]
    with pytest.raises(IndexError):
        repeated[6]


def test_the_report_lists_a_repeated_upset_ten_times_and_counts_them_all():
    beatpath.run(write("log.csv", f"{OUTCOMES}A,B,left,30\nA,B,right,12\n"))
    with beatpath.connect() as connection:
        upsets = connection.sql(sql.load("report/upsets"), params=[["log.csv"]]).pl()
    assert upsets.select("winner", "n_upsets").rows() == [("B", 12)] * 10


def within_700_mib(*arguments):
    """Run a command, and stop it if it takes more. A limit on address space would count what threads only reserve."""
    with subprocess.Popen([*BEATPATH, *arguments], stdout=subprocess.PIPE, text=True) as command:
        watched = psutil.Process(command.pid)
        while command.poll() is None:
            if watched.memory_info().rss > 700 * 2**20:
                command.kill()
                pytest.fail(f"{arguments[0]} passed the memory limit")
            time.sleep(0.01)
        assert command.returncode == 0
        return command.stdout.read()


@pytest.mark.slow
def test_fifty_million_games_in_two_rows_take_little_memory(monkeypatch):
    monkeypatch.setenv("POLARS_MAX_THREADS", "2")
    write("log.csv", f"{OUTCOMES}A,B,left,25000000\nA,B,right,24999999\n")
    assert "49999999" in within_700_mib("rank", "log.csv", "--bootstrap", "1", "--compare")
    within_700_mib("run", "log.csv", "--direct")
    assert query("select result, count(*) from games group by 1 order by 1") == [("away", 24999999), ("home", 25000000)]
    assert "49,999,987 more games" in within_700_mib("explain", "log")
    within_700_mib("report")
    (page,) = Path("report").glob("*/*.html")
    assert "won 24,999,999 games of 49,999,999" in page.read_text()
