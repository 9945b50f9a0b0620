"""The dialects of BLT, reserved characters in .cvotes and ABIF, and PrefLib's data sets."""

import zipfile

import pytest

import beatpath
from support import findings, order, rank, refusal, write

NAMES = '0\n"Oak"\n"Elm"\n"Yew"\n"Chair"\n'


def outcome(content, name):
    result = rank(content, name)
    return order(result), result.contests["n_ballots"][0], findings(result)


@pytest.mark.parametrize(
    ("ballots", "wanted", "n_ballots"),
    [
        ("(a) 3 1 2 0\n(b) 3 2 1 0\n(c) 1 3 2 0\n", "Yew > Oak > Elm", 3),
        ("(a) 2 0\n(b #2) 2=3 1 0\n(c) 0\n", "Elm > Yew > Oak", 3),
        ("(a) 1 2 1 0\n(b) 1 2 0\n(c) 1 1 0\n", "Elm > Oak > Yew", 3),
        ("(a) 7 2 0\n(b) 2 3 2 0\n", "Elm > Yew > Oak", 9),
        ("[nick o e y]\n(a) y o 0\n(b) y 0\n", "Yew > Oak > Elm", 2),
        ("[nick o e\n y] [tie y e o]\n[droop rule=meek] [withdrawn e]\n2 e y o 0\n", "Yew > Oak", 2),
        ("-1 [tie 1 2 3]\n2 1 3 0\n", "Yew > Elm", 2),
        ("/* 9 1 0\n0\n /* inner */ 9 1 0 */\n2 /* two */ 3 2 0 # /* no block\n", "Yew > Elm > Oak", 2),
        ("1 0 2 0 0\n1 2 0 3 0\n1 0 0 0 0\n", "Elm > Yew > Oak", 3),
    ],
)
def test_blt_dialects(ballots, wanted, n_ballots):
    assert outcome(f"3 1\n{ballots}{NAMES}", "a.blt") == (wanted, n_ballots, "")


@pytest.mark.parametrize(
    ("names", "wanted"),
    [
        ('/* all\n"Fir" */\n"Oak" /* one */\n"Elm" # the "old" one\n"Yew"\n"T"', "Oak > Elm > Yew"),
        ('"Oak /* 1 */"\n"Elm #2"\n"Yew"\n"T"', "Oak /* 1 */ > Elm #2 > Yew"),
        ('"Oak" "Elm" "Yew"\n"Title"\n"Source"\n"Comment"', "Oak > Elm > Yew"),
    ],
)
def test_blt_names(names, wanted):
    for name in ("a.blt", "a.txt"):
        assert outcome(f"/* a poll */\n3 1\n1 1 2 3 0\n0\n{names}\n", name) == (wanted, 1, "")


@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("a.blt", f"3 1\n(a) 1 2 0\n(b) 1 3 0\n{NAMES}", "was read as the ballot's count"),
        ("a.blt", f"3 1\n(a) 3 2 0\n(b) 1 3 0\n{NAMES}", "was read as the first choice"),
        ("a.blt", f"3 1\n(a) 1 1 0\n(a) 1 1 0\n{NAMES}", "an earlier ballot's id"),
        ("a.blt", f"5 1\n1 1 0 2 3 0\n{NAMES}B\nC\n", "If it ends a ballot"),
        ("a.blt", f"3 1\n[withdraw 1]\n1 1 0\n{NAMES}", "'withdraw' is not known"),
        ("a.blt", f"3 1\n[undeclared 3]\n1 3 0\n{NAMES}", "write-in 'Yew'"),
        ("a.cvotes", "#/Candidates: Lee, Ann; Oak\nLee, Ann > Oak\n", "read as one name"),
        ("a.cvotes", "Go > C# > Rust\n", "cannot hold '#'"),
        ("a.cvotes", "#/Implicit Ranking: true\nA > B\n#/Implicit Ranking: false\n", "given twice"),
        ("a.abif", "1: Go > C# > Rust\n", "only up to its #"),
    ],
)
def test_doubts(name, content, warning):
    assert warning in findings(rank(content, name))


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("a.blt", f"3 1\n3 1 2 0 2 2 1 0\n{NAMES}", 2, "several ballots"),
        ("a.blt", f"3 1\n1 1 0\n/* oops\n{NAMES}", 3, "no closing */"),
        ("a.blt", f"3 1\n[tie 1 2\n1 1 0\n{NAMES}", 2, "no closing ]"),
        ("a.blt", f"3 1\n[nick a a b]\n1 a 0\n{NAMES}", 2, "same nickname"),
        ("a.cvotes", "A > B\nB < A\n", 2, "holds '<'"),
        ("a.cvotes", "#/Candidates: A; B\nA, B * 3\n", 2, "holds ','"),
        ("a.cvotes", "A > B\nA/5 > B/3\n", 2, "holds '/'"),
        ("a.cvotes", "A > /EMPTY_RANKING/\n", 1, "a whole vote"),
        ("a.cvotes", "#/Candidates: A, B\nA > B\n", 1, "semicolons"),
        ("a.cvotes", "#/Candidates: A*; B\nB\n", 1, "holds '*'"),
        ("a.cvotes", "#/Candidates: C#; Go\nGo\n", 1, "holds '#'"),
        ("a.abif", "=E:[Elm]\n=O:[Oak #1\n1: O > E\n", 2, "closing bracket"),
    ],
)
def test_faults(name, content, line, cause):
    message = refusal(content, name)
    assert message.startswith(f"{name}, line {line}: ")
    assert cause in message


def test_cvotes_tags_and_comments_may_hold_anything():
    assert outcome("a, b/c || A > B * 2 # was B < A, or B > A\n", "a.cvotes") == ("A > B", 2, "")


def test_a_skipped_cvotes_line_adds_no_candidate():
    assert order(rank("A > B\nC > D < E\n", "a.cvotes", on_bad_row="skip")) == "A > B"


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        ('=O:"Oak #1" # a "tree"\n=E:[Elm #2] # [x]\n1: O > E # why\n', "Oak #1 > Elm #2"),
        ('1: "Oak #1" > [Elm #2, > all]\n', "Oak #1 > Elm #2, > all"),
        ('=O:"Oak \\"#1\\""\n=E:[Elm [Jr] #2]\n1: "Oak \\"#1\\"" > E\n', 'Oak "#1" > Elm [Jr] #2'),
    ],
)
def test_abif_names(content, wanted):
    for name in ("a.abif", "a.txt"):
        assert outcome(content, name) == (wanted, 1, "")


@pytest.mark.parametrize("place", ["set", "set/*", "set.zip"])
@pytest.mark.parametrize(
    ("info", "wanted"),
    [
        ("Name: Trees\n\nAbbreviation: trees\n\nSeries Number: 00001\n", "Oak > Elm"),
        ("rank1,rank2\nYew,Fir\n", "Oak > Elm | Yew > Fir"),
    ],
)
def test_info_txt_is_passed_over_only_if_it_is_preflibs(place, info, wanted):
    files = {"a.soc": "# ALTERNATIVE NAME 1: Oak\n# ALTERNATIVE NAME 2: Elm\n1: 1,2\n", "info.txt": info}
    with zipfile.ZipFile("set.zip", "w") as archive:
        for name, content in files.items():
            archive.write(write(f"set/{name}", content))
    result = beatpath.rank(place)
    assert (order(result), findings(result)) == (wanted, "")


def test_a_cvotes_name_with_a_slash_is_read_with_a_warning():
    result = rank("AC/DC > Queen * 2\n", "a.cvotes")
    assert (order(result), "was read as one name" in findings(result)) == ("AC/DC > Queen", True)
