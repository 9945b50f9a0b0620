"""The options that make any table readable, and what `inspect`, `rank` and `show` say of a reading."""

import html
from pathlib import Path

import pytest

import beatpath
from ingest.formats.test_read_file import workbook
from ingest.tables.test_doubts import DOUBTS, PLAIN_BALLOTS, PLAIN_GAMES
from ingest.tables.test_layouts import BALLOTS, SCORED
from support import GAMES, cells, findings, order, query, rank, refusal, thinned, write


@pytest.mark.parametrize(
    ("content", "options", "wanted"),
    [
        ("Oak,Elm,Yew\n1,0.0,2\n", {"markers": {0: "unranked"}}, "Oak > Yew > Elm"),
        ("Oak,Elm,Yew\n1,?,2\n", {"markers": "?=no-opinion"}, "Elm = Oak > Yew"),
        ("Oak,Elm,Yew\n9,out,5\n", {"markers": "out=last", "ratings": True}, "Oak > Yew > Elm"),
        ("rank1,rank2\nov,Elm\nov,Elm\nOak,Elm\n", {"markers": "ov=overvote", "overvote": "truncate"}, "Oak > Elm"),
        ("rank1,rank2\nSkipped,Oak\n", {"markers": "skipped=literal"}, "Skipped > Oak"),
        ("ranking\nOak > nil > Elm\n", {"markers": "nil=unranked"}, "Oak > Elm"),
        (GAMES + "Oak,Elm,1,0\nElm,Oak,-1,-1\n", {"markers": {-1: "unranked"}}, "Oak > Elm"),
        ('home::away::score\nOak::"Elm::2"::2-1\n', {"separator": "::"}, "Oak > Elm::2"),
        ("home§away§score\nOak, jr§Elm§2-1\n", {"separator": "§"}, "Oak, jr > Elm"),
        ("rank1\trank2\nOak;x\tElm;y\n", {"separator": "tab"}, "Oak;x > Elm;y"),
        ("Pianist,Ann,Bob\nOak,19,25\nElm,18,19\n", {"layout": "entrant-rows", "ratings": True}, "Oak > Elm"),
        ("Runner,May,June\nOak,61.2,60.4\nElm,63.9,62\n", {"layout": "entrant-rows", "ratings": False}, "Oak > Elm"),
        ("model,size,math\nOak,7,80\nElm,70,60\n", {"columns": "ballots=math", "ratings": True}, "Oak > Elm"),
        ("season,Name,Race 1,Race 2\n1,Oak,1,1\n1,Elm,2,2\n2,Oak,2,2\n2,Elm,1,1\n", {}, "Oak > Elm | Elm > Oak"),
    ],
)
def test_markers_separators_and_entrants_in_rows(content, options, wanted):
    result = rank(content, **options)
    assert (order(result), findings(result)) == (wanted, "")


def test_the_layout_entrant_rows_does_not_settle_the_direction():
    assert "--ratings" in refusal("Pianist,Ann,Bob\nOak,19,25\nElm,18,19\n", layout="entrant-rows")


BOUTS = "Results of 2026\nbout,,outcome\nOak vs. Elm,007,W/L\nYew vs. Elm,,L/W\n"


def test_select_reshapes_a_table_before_it_is_understood():
    sides = "split_part(bout, ' vs. ', 1) as home, split_part(bout, ' vs. ', 2) as away"
    assert order(rank(BOUTS, select=f"select {sides}, outcome from source")) == "Oak > Elm > Yew"
    assert order(rank(BOUTS, select="select column2 as rank1 from source where column2 is not null")) == "007"
    assert order(rank(BOUTS, select=f"select {sides}, outcome from source", where="home = 'Yew'")) == "Elm > Yew"


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("from read_csv('input.csv')", "disabled"),
        ("create table kept as from source", "not a single query"),
        ("from source; from source", "not a single query"),
        ("select nothing from source", "'bout'"),
    ],
)
def test_select_is_closed_off(statement, cause):
    assert cause in refusal(BOUTS, select=statement)


def test_a_select_on_the_clock_is_applied_at_every_run():
    write("a.csv", GAMES + "A,B,1,0\n")
    runs = [beatpath.run("a.csv", select="from source where year(current_date) > 0") for _ in range(2)]
    assert [summary.n_processed for summary in runs] == [1, 1]


def test_strict_refuses_a_warning_and_keeps_the_last_good_results():
    beatpath.run(write("a.csv", "Home,Away,Score\nOak,Elm,1-0\nElm,Oak,\n"), strict=True)  # a note is no warning
    summary = beatpath.run(write("a.csv", "Away,Home,Score\nElm,Oak,3-1\n"), strict=True)
    assert (summary.n_refused, query("select entrant from winners")) == (1, [("Oak",)])
    assert query("select code, message like '%--score-order%' from problems where severity = 'error'") == [
        ("strict", True)
    ]
    assert beatpath.run("a.csv", strict=True, score_order="columns").problems == ()


def test_each_sheet_has_the_rules_of_its_own_sport():
    chess, football = [["White", "Black", "Result"], ["A", "B", "1-0"]], [["home", "away", "score"], ["A", "B", "2-0"]]
    contests = rank(workbook(Chess=chess, Football=football), "club.xlsx").contests
    assert contests["points"].to_list() == ["1,0.5,0", "3,1,0"]


@pytest.mark.parametrize(
    ("name", "content", "sentence"),
    [
        ("a.csv", "id,Oak,Elm,Yew\na,,,\nb,1,2,2\n", "Read as ranks, 1 best. Line 3: Oak > Elm = Yew"),
        (
            "a.csv",
            "Shares,Oak,Elm\n12,1 star,4 stars\n",
            "Read as ratings, higher is better, weighted by 'Shares'. Line 2: Elm > Oak",
        ),
        (
            "a.csv",
            "Title\n\nhome,away,score\nElm,Yew,\nOak,Elm,3-1\n",
            "Read as games, scored by 'score'. Line 5: Oak 3, Elm 1",
        ),
        ("a.csv", "left,right,winner\nOak,Elm,right\n", "Read as games, won as 'winner' says. Line 2: Oak lost to Elm"),
        ("a.abif", "1: A>B>C>D>E>F>G\n", "Read as ABIF. First ballot: A > B > C > D > E > F …"),
    ],
)
def test_the_reading_stands_wherever_a_result_does(cli, name, content, sentence):
    beatpath.run(write(name, content))
    stored = sentence if "as games" in sentence else sentence.rpartition(". ")[0] + "."  # a ballot is secret
    assert query("select reading from contests") == [(stored,)]
    assert (sentence in cli("rank", name)[1], stored in cli("show", "a")[1]) == (True, True)
    cli("report")
    (page,) = Path("report/contests").iterdir()
    assert stored in html.unescape(page.read_text())


def test_a_doubt_stands_beside_the_result_that_it_concerns(cli):
    beatpath.run(write("a.csv", "season,Away,Home,Score\n1,Oak,Elm,1-1\n2,Oak,Elm,2-1\n3,Oak,Elm,0-0\n"))
    assert ["--score-order" in part for part in cli("rank", "a.csv")[1].split("(2 teams")[1:]] == [False, True, False]
    assert ["--score-order" in cli("show", f"a.csv#{season}")[1] for season in (1, 2)] == [False, True]
    cli("report")
    assert ["--score-order" in page.read_text() for page in sorted(Path("report/contests").iterdir())] == [
        False,
        True,
        False,
    ]
    assert Path("report/index.html").read_text().count('class="flag doubt"') == 1


def test_inspect_shows_the_rivals_and_where_everything_went(cli):
    path = write("a.csv", "Poll\nId,Oak,Elm,Ward,Why\na,1,2,3,It is the tallest\n\nb,1,2,3,\n")
    lines = [" ".join(line.split()) for line in cli("inspect", path)[1].splitlines()]
    assert "columns for the ballot 'Oak' and 'Elm'" in lines
    assert "ignored columns 'Id', 'Ward' and 'Why'" in lines
    assert "rows 5 in all: 2 counted, 2 in or above the header (from line 1) and 1 empty (from line 4)" in lines
    assert any("with 'Ward' as a candidate: a close rival" in line for line in lines)


@pytest.mark.parametrize(
    "content", thinned([*(case[0] for case in DOUBTS), *PLAIN_BALLOTS, *PLAIN_GAMES, *BALLOTS, *SCORED], 4)
)
def test_inspect_prints_an_entry_that_pins_the_reading(cli, content):
    found = rank(content)
    status, entry, _ = cli("inspect", "input.csv", "--toml")
    pinned = beatpath.rank(config=write("pinned.toml", entry))
    assert (status, cells(pinned)) == (0, cells(found)), entry
    assert pinned.contests["contest_id", "points"].equals(found.contests["contest_id", "points"])
    assert not {"direction", "rival-reading", "score-order", "number-style"} & set(pinned.problems["code"]), entry
