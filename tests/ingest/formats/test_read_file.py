"""The formats that are not tables, and the containers."""

import gzip
import io
import json
import zipfile

import pytest
import xlsxwriter

import beatpath
from support import GAMES, cells, findings, order, query, rank, refusal, write

PREFLIB = "# TITLE: Trees\n# NUMBER VOTERS: 5\n# ALTERNATIVE NAME 0: Oak\n"
PREFLIB += "# ALTERNATIVE NAME 1: Elm\n# ALTERNATIVE NAME 7: Yew\n"
DEBIAN = "  Option 1--->: Amend [3:1]\n /  Option 2-->: Keep\n |/  Option 3->: Wait   ||/\n"


@pytest.mark.parametrize(
    ("name", "content", "wanted", "n_ballots"),
    [
        ("a.toi", PREFLIB + "3: 1, {0, 7}\n2: 7,0\n", "Elm > Yew > Oak", 5),
        ("a.soi", "2\n1,Oak, sr \n2,Elm\n3,3,2\n2,2,1\n1,1\n", "Elm > Oak, sr", 3),
        (
            "a.soc",
            "# ALTERNATIVE NAME 1: Oak\n# ALTERNATIVE NAME 2: oak\n# ALTERNATIVE NAME 3: Oak\n1: 3,2,1\n",
            "Oak (3) > oak > Oak (1)",
            1,
        ),
        ("a.blt", '3 1\n-2\n4 2 3 1 0\n2 1=3 0\n1 0\n0\n"Oak"\n"Elm"\n"Yew"\n"Title"\n', "Yew > Oak", 7),
        ("a.blt", '2 1 # note\n(x) 1 2 - 1 0\n0\n"Ann ""Red"""\nBob Lee\nWard 1\n', "Bob Lee > Ann (Red)", 1),
        ("a.HIL", '2 1\n1 2 0\n0\n"Oak" "Elm" "a title"\n', "Elm > Oak", 1),
        ("a.blt", '2 1\n0.5 2 0\n0.25 1 0\n0\n"Oak"\n"Elm"\n', "Elm > Oak", 2),
        (
            "a.abif",
            '{"title": "T"}\n=O:[Oak #1]\n="é":[Elm]\n=Y:[Yew]\n3: "é" > O = Y # why\n1:\n',
            "Elm > Oak #1 = Yew",
            4,
        ),
        ("a.abif", "2: A/1, [B b]/5, C/3\n", "B b > C > A", 2),
        ("a.cvotes", "#/Candidates: A;B;C\ntag || B > A = C * 3\n/EMPTY_RANKING/ * 2\n", "B > A = C", 5),
        ("a.cvotes", "#/Weight Allowed: true\nA > B * 2\nB > A ^3\n", "B > A", 3),
        ("a.cvotes", "#/Candidates: A;B\n#/Implicit Ranking: false\nA * 5\nB > A\n", "B > A", 6),
        ("tally.txt", DEBIAN + "V: 123 a Ann\nV: 12- b Bob\nV: 312 c Cy\n", "Keep > Wait > Amend [3:1]", 3),
    ],
)
def test_ballot_formats_by_name_and_by_content(name, content, wanted, n_ballots):
    for saved_as in (name, "renamed.txt") if "3,3,2" not in content else (name,):
        result = rank(content, saved_as)
        assert (order(result), result.contests["n_ballots"][0], findings(result)) == (wanted, n_ballots, "")


def test_debian_rules_are_implied_recorded_and_can_be_overridden():
    sheet = DEBIAN + "V: 123 a Ann\nV: 123 b Bob\nV: 312 c Cy\n"
    result = rank(sheet, "t.txt")
    assert result.contests.select("strength", "default_option").row(0) == ("support-then-opposition", "Wait")
    assert result.rankings["dropped"][-1] == "2 to 1 against Wait misses the 3:1 majority"
    assert order(rank(sheet, "t.txt", majority={"Amend [3:1]": 1})) == "Amend [3:1] > Keep > Wait"
    assert rank(sheet, "t.txt", strength="margin").contests["strength"][0] == "margin"


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("a.soi", PREFLIB + "3: 1,0\n2: 1,5\n", 7, "alternative 5 is not declared"),
        ("a.toi", PREFLIB + "3: 1,{0\n", 6, "is not a count and a ranking"),
        ("a.soi", PREFLIB + "3: 1 0\n", 6, "is not a count and a ranking"),
        ("a.soi", PREFLIB + "-3: 1,0\n", 6, "is not a count and a ranking"),
        ("a.soi", "2\n1,Oak\n3,3,2\n2: 1\n", 4, "expected the numbers of voters"),
        ("a.blt", "2 1\n1 1 3 0\n0\nA\nB\n", 2, "'3' is not one of the candidates"),
        ("a.blt", "2 1\n1 1 2\n1 2 0\n0\nA\nB\n", 2, "does not end in 0"),
        ("a.blt", "2 1\n1 1 2 0\n", 2, "cut short"),
        ("a.abif", "1: A > B\n[Name]: A\n", 2, "neither a ballot"),
        ("a.abif", "1: A, B\n", 1, "needs a score"),
        ("a.abif", "1: A/1 > B/5\n", 1, "contradict"),
        ("a.cvotes", "A > B\nA > B * x\n", 2, "the count 'x'"),
        ("t.txt", DEBIAN + "V: 123 a\nV: 12 b\n", 5, "3 options"),
        (
            "a.pgn",
            '[White "A"]\n[Black "B"]\n[Result "1-0"]\n\n1-0\n\n[White "A"]\n[Result "1-0"]\n',
            7,
            "no Black tag",
        ),
        (
            "a.json",
            '[\n{"home": "A", "away": "B", "score": "1-0"},\n{"home": "A",\n "away": "B", "score": "l"}]',
            3,
            "'l'",
        ),
        ("a.json", '[\n{"home": "A",}\n]', 2, "not valid JSON"),
        ("a.csv", 'rank1,rank2\nA,B\n"A,B\nB,A\n', 3, "quotation mark"),
        ("a.csv", b"rank1,rank2\nA,B\nB,\0A\n", 3, "NUL"),
    ],
)
def test_faults_name_their_line(name, content, line, cause):
    message = refusal(content, name)
    assert message.startswith(f"{name}, line {line}: ")
    assert cause in message


@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("a.soi", PREFLIB + "3: 1,0\n", "cut short"),
        ("a.cvotes", "#/Candidates: A;B\nA > Z > B\n", "'Z'"),
        ("a.cvotes", "A > B ^5\n", "weights were ignored"),
        ("a.abif", "=A:[Ann]\n1: A > B\n", "'B' is not declared"),
    ],
)
def test_warnings(name, content, warning):
    assert warning in findings(rank(content, name))


def test_pgn_splits_by_event_and_reads_only_tags():
    def game(event, white, black, result):
        tags = {"Event": event, "Date": "2026.??.??", "Round": "03.1", "White": white, "Black": black, "Result": result}
        return "".join(f'[{k} "{v}"]\n' for k, v in tags.items()) + f'\n1. e4 {{a note\n[White "X"]\n}} {result}\n\n'

    games = [("Open", "A", "B", "1-0"), ("Open", "B", "A", "1/2-1/2"), ("Cup", "A", "B", "0-1"), ("Cup", "B", "A", "*")]
    beatpath.run(write("g.pgn", "".join(game(*each) for each in games)))
    assert query("select contest_id, entrant from winners") == [("g.pgn#Cup", "B"), ("g.pgn#Open", "A")]
    assert query("select distinct round, date from games") == [("3", None)]


MATCH = {"team1": "A", "team2": "B"}


@pytest.mark.parametrize(
    "document",
    [
        {"name": "League", "matches": [MATCH | {"score": {"ht": [0, 1], "ft": [2, 1]}}, MATCH | {"score": {}}]},
        {"matches": [MATCH | {"score": [1, 0]}, MATCH | {"score": {"ft": [1, 1]}}]},
        {
            "rounds": [
                {
                    "name": "Day 1",
                    "matches": [{"team1": {"name": "A"}, "team2": {"name": "B"}, "score1": 2, "score2": 1}],
                }
            ]
        },
        [
            {
                "homeTeam": {"id": 5, "name": "A"},
                "awayTeam": {"id": 6, "name": "B"},
                "score": {"fullTime": {"home": 2, "away": 1}},
            }
        ],
        {"home": ["A"], "away": ["B"], "score": ["2-1"]},
        [["home", "away", "score"], ["A", "B", "2-1"]],
        [
            {"count": 2, "ranking": ["A", "B"]},
            {"count": 1, "ranking": ["B", "A"]},
            {"count": 5, "ranking": [["A", "B"]]},
        ],
    ],
)
def test_json_shapes(document):
    assert cells(rank(json.dumps(document), "a.json")) == {("A", "B"): 2, ("B", "A"): 1}


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                for column, value in enumerate(row):
                    if value == "#DIV/0!":
                        sheet.write_formula(number, column, "=1/0", None, value)
                    else:
                        sheet.write(number, column, value)
    return data.getvalue()


def test_the_sheet_is_found():
    spring, autumn = ([[], ["", "home", "away", "score"], ["", "A", "B", score]] for score in ("2-0", "0-1"))
    book = workbook(Notes=[["Welcome"]], Empty=[], Table=[["Team", "W", "L"], ["A", 1, 2]], Spring=spring)
    result = rank(book, "a.xlsx")
    assert (result.contests["contest_id"].to_list(), order(result)) == (["a.xlsx"], "A > B")
    assert "'Notes' and 'Table'" in findings(result)
    both = workbook(Spring=spring, Autumn=autumn)
    assert rank(both, "a.xlsx").contests["contest_id"].to_list() == ["a.xlsx#Spring", "a.xlsx#Autumn"]
    assert order(rank(both, "a.xlsx", sheet="autumn")) == order(rank(both, "a.xlsx", sheet=2)) == "B > A"
    assert rank(both, "a.xlsx", combine="year").contests["n_games"].to_list() == [2]
    assert "'Spring' and 'Autumn'" in refusal(both, "a.xlsx", sheet="Winter")


def test_a_workbook_error_cell_is_a_bad_row_at_its_own_line():
    rows = [[], [], ["", "Oak", "Elm"], ["", 1, 2], ["", 1, 2], ["", "#DIV/0!", 1]]
    assert refusal(workbook(Votes=rows), "a.xlsx").startswith("a.xlsx, line 6: '#ERROR' in column 'Oak'")
    assert "line 3" in refusal(workbook(Votes=[["rank1", "rank2"], ["Oak", "Elm"], ["#DIV/0!", "Oak"]]), "a.xlsx")


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_each_member_of_a_zip_is_a_source():
    log = GAMES + "A,B,1,0\n"
    members = {
        "x/a.csv": log,
        "b.csv.gz": gzip.compress(log.encode()),
        "bad.csv": "?",
        "__MACOSX/._a.csv": "?",
        "README": "",
    }
    summary = beatpath.run(write("all.zip", zipped(members)))
    assert query("select contest_id from contests order by 1") == [("all.zip/b.csv.gz",), ("all.zip/x/a.csv",)]
    assert [problem.source for problem in summary.problems] == ["all.zip/bad.csv"]


def test_folders_and_globs_pass_over_what_is_no_data():
    for name in ("d/a.csv", "d/sub/a.CSV"):
        write(name, GAMES + "A,B,1,0\n")
    for name in (".hidden.csv", ".git/x.csv", "README.txt", "notes.md", "~$a.xlsx", "LICENSE", "photo.png"):
        write(f"d/{name}", "?")
    for _ in range(2):  # the second time, the warehouse is there too
        summary = beatpath.run("d", "d/warehouse")
        assert (summary.n_sources, summary.n_refused) == (2, 0)
        assert ["'photo.png'" in problem.message for problem in summary.problems] == [True]
    assert beatpath.rank("d/**/*.[cp]*").contests["source"].to_list() == ["d/a.csv"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "", "it is empty"),
        ("a.csv", "\n \n", "it is empty"),
        ("a.csv", "<!DOCTYPE html><p>Not found", "web page"),
        ("a.csv.gz", gzip.compress(GAMES.encode() * 50, mtime=0)[:-12], "cannot be unpacked"),
        ("a.zip", b"PK\x03\x04junk", "cannot be unpacked"),
        ("a.xlsx", b"PK\x03\x04junk", "cannot be read as a workbook"),
        ("a.parquet", b"PAR1junk", "cannot be read as Parquet"),
    ],
)
def test_damaged_files(name, content, cause):
    assert cause in refusal(content, name)


def test_a_missing_file():
    with pytest.raises(beatpath.InputError, match=r"nowhere\.csv: there is no such file"):
        beatpath.rank("nowhere.csv")
