"""The site's files, and how they are replaced."""

import re
import threading
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.report import output_folder, page_tallies, pages
from support import GAMES, SAMPLES, thinned, write


def site(output="report"):
    return {path.name: path for path in Path(output, "contests").iterdir()}


def test_every_link_leads_to_a_page_and_nothing_to_the_network(cli):
    beatpath.run(SAMPLES, history=True, bootstrap=5, compare=True)
    assert cli("report")[:2] == (0, "Wrote a report on 14 contests. Open report/index.html\n")
    assert sorted(re.findall(r'href="contests/(.*?)"', Path("report/index.html").read_text())) == sorted(site())
    for page in Path("report").rglob("*.html"):
        assert not re.search(r"https?:|src=|@import", page.read_text())
        assert str(SAMPLES) not in page.read_text()
    assert cli("report", "tennessee", "example-1")[0] == 0
    assert len(site()) == 2


@pytest.mark.parametrize(
    ("content", "options", "says"),
    [
        ("rank1\nAlone\n", {"bootstrap": 3, "compare": True}, "wins unopposed"),
        ("ranking\nA>B>C\n", {"winners_only": True, "bootstrap": 3}, "the winners among 3 candidates"),
        ("round," + GAMES + "1,A,B,2,0\n2,C,A,0,0\n", {"winners_only": True, "history": True}, "Rank over time"),
        ("ranking\nA=B\n", {}, "No chain of defeats"),
        ("ranking\nA>B\n", {"strength": "ratio", "tie_break": "perturb"}, "∞"),
        ("winner,loser\nA,B\nB,A\nA,B\n", {"bootstrap": 1}, "The lower-ranked entrant won 1 game of 3"),
        ("ranking\nA>B\nA>B\nB>A\n", {"default_option": "B", "majority": {"A": 3}}, "misses the 3:1 majority"),
        ("ranking\n" + ">".join(f"c{i}" for i in range(250)), {}, "This shows the top 20 of 250 candidates"),
        (GAMES + "A,B,1,0\nC,D,1,0\n", {}, "2 separate groups"),
    ],
)
def test_unusual_contests(cli, content, options, says):
    beatpath.run(write("a.csv", content), **options)
    assert cli("report")[0] == 0
    (page,) = site().values()
    assert says in page.read_text()


@pytest.mark.parametrize("can_exchange", [True, False])
def test_each_run_refreshes_the_configured_report(monkeypatch, can_exchange):
    if not can_exchange:
        monkeypatch.setattr(output_folder, "_exchange", lambda one, other: False)
    write("beatpath.toml", 'report = "www"\nsources = ["in"]')
    for name in "abc":
        write(f"in/{name}.csv", GAMES + "A,B,1,0\n")
    beatpath.run()
    write("www/CNAME", "mine")
    before = {name[0]: path.stat().st_ino for name, path in site("www").items()}
    write("in/b.csv", GAMES + "A,Zed,0,1\n")
    Path("in/c.csv").unlink()
    beatpath.run(prune=True)
    assert {name[0]: path.stat().st_ino == before[name[0]] for name, path in site("www").items()} == {
        "a": True,
        "b": False,
    }
    assert ("Zed" in Path("www/index.html").read_text(), Path("www/CNAME").read_text()) == (True, "mine")
    assert {path.name for path in Path().iterdir()} == {"beatpath.toml", "in", "warehouse", "www"}


def test_half_a_site_is_never_seen(cli, monkeypatch):
    beatpath.run(SAMPLES / "paper")
    cli("report")
    seen, done = set(), threading.Event()

    def look():
        while not done.is_set():
            index = Path("report/index.html")
            seen.add(index.exists() and index.read_text().endswith("</html>"))

    reader = threading.Thread(target=look)
    reader.start()
    try:
        assert [cli("report")[0] for _ in range(5)] == [0] * 5
    finally:
        done.set()
        reader.join()
    assert seen == {True}

    def disk_full(*arguments):
        raise OSError(28, "No space left on device")

    before = Path("report/index.html").read_text()
    beatpath.run(SAMPLES)
    monkeypatch.setattr(pages, "heat_map", disk_full)
    assert cli("report")[0] == 1
    assert (Path("report/index.html").read_text(), len(site()), Path(".report.next").exists()) == (before, 2, False)


@pytest.mark.parametrize("output", ["mine", "mine/index.html", "warehouse", "."])
def test_another_folder_is_never_replaced(cli, output):
    beatpath.run(SAMPLES / "paper")
    write("mine/index.html", "precious")
    status, _, errors = cli("report", "--output", output)
    assert (status, "neither empty nor" in errors, Path("mine/index.html").read_text()) == (2, True, "precious")


@pytest.mark.parametrize(
    "weights",
    thinned([[1, 1, 1], [3, 2, 2], [0.1, 0.2, 0.3], [1e15, 0.001, 1e15], [0.5, 0.5, 1]], 3),
    ids=["plain", "whole", "tenths", "a lead that floats lose", "whole sums"],
)
def test_a_page_is_the_same_with_and_without_stored_pairs(cli, monkeypatch, weights):
    monkeypatch.setattr(page_tallies, "_FEWEST_BALLOTS", 1)
    rankings = ("Oak>Élan>ash", "Oak>ash", "ash>Oak=Élan")
    write("a.csv", "weight,ranking\n" + "".join(f"{w:f},{r}\n" for w, r in zip(weights, rankings, strict=True)))
    write("b.csv", "ranking\nYew>Elm\n")
    charts = []
    for limit in (200, 0):
        beatpath.run(["a.csv", "b.csv"], warehouse=f"w{limit}", pair_limit=limit)
        assert cli("report", "--warehouse", f"w{limit}", "--output", f"r{limit}")[0] == 0
        pages_of = sorted(site(f"r{limit}").items())
        charts.append([re.findall(r"(?s)<svg.*?</svg>|<script.*?</script>", path.read_text()) for _, path in pages_of])
    assert charts[0] == charts[1]
    assert all("defeats" in "".join(page) for page in charts[0])


def test_a_large_election_with_stored_pairs_is_not_tallied_again(cli, monkeypatch):
    ballots = {"large": "100000,A>B", "small": "99999,A>B", "wide": "100000,A>B>C"}
    beatpath.run([write(f"{name}.csv", f"count,ranking\n{row}\n") for name, row in ballots.items()], pair_limit=2)
    tallied, tally = [], page_tallies.tally
    monkeypatch.setattr(page_tallies, "tally", lambda contests: tally(tallied.extend(contests) or contests))
    assert cli("report")[0] == 0
    assert [contest.source for contest in tallied] == ["small.csv", "wide.csv"]
