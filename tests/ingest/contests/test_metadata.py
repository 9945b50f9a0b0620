"""What a source says beside its ballots: parties, header fields, and each record's precinct."""

import json

import pytest

import beatpath
from ingest import vendor_writers as vendors
from ingest.writers import as_csv, as_xlsx
from support import WIN, findings, order, query, rank, write

NAMES, PAPERS = ["Oak", "Elm"], [[(1, "Oak"), (2, "Elm")], [(1, "Elm")], [(1, "Elm")]]
PRECINCTS = [7, 8, 8]


def metadata(result):
    return list(map(json.loads, result.contests["metadata"]))


def parties(result):
    return dict(result.entrants.select("entrant", "party").rows())


@pytest.mark.parametrize(
    ("names", "wanted"),
    [
        (
            ['"Oak" "Green Party (GP)"', '"Elm" "Blue"'],
            {"Oak (Green Party (GP))": "Green Party (GP)", "Elm (Blue)": "Blue"},
        ),
        (["Al (Red) OAK (Grn)", "Bo ELM (Ind)"], {"Al (Red) OAK (Grn)": "Grn", "Bo ELM (Ind)": "Ind"}),
        (['Grn "Al OAK"', 'Ind "Bo ELM"'], {"Grn (Al OAK)": "Grn", "Ind (Bo ELM)": "Ind"}),
        (["Oak (the elder)", "Elm"], {"Oak (the elder)": None, "Elm": None}),
    ],
)
def test_parties_in_blt(names, wanted):
    result = rank("2 1\n1 1 2 0\n0\n" + "\n".join([*names, "Ward 2\n"]), "east_grove_2022_ward2.blt")
    assert (parties(result), metadata(result)) == (wanted, [{"place": "east grove", "year": "2022"}])


def test_groups_give_parties_without_a_cap_and_win_over_the_file():
    write("ward.csv", as_csv(vendors.scottish(NAMES, [(2, 1, {"Oak": 1})])))
    beatpath.run("ward.csv", groups={"oak": "Green", "Elsewhere": "Blue"})
    assert query("select entrant, party from entrants") == [("Elm", "Party"), ("Oak", "Green")]
    assert beatpath.run("ward.csv").n_from_stored == 1
    assert query("select distinct party from entrants") == [("Party",)]


@pytest.mark.parametrize(
    ("name", "content", "wanted"),
    [
        (
            "a.soc",
            "# TITLE: Board\n# DESCRIPTION:\n# NUMBER VOTERS: 1\n# ALTERNATIVE NAME 1: Oak\n1: 1\n",
            {"title": "Board", "number_voters": "1"},
        ),
        (
            "a.abif",
            '{date: "2026-03-01"}\n{"voter": "Kite", "by": "k@example.org"}\n1: A > B\n',
            {"date": "2026-03-01"},
        ),
        ("a.pb", vendors.pabulib(NAMES, [(1, 1, {"Oak": 1})]), {"vote_type": "ordinal", "num_votes": "1"}),
        ("a.pgn", '[Site "Grove"]\n[Date "??"]\n[White "A"]\n[Black "B"]\n[Result "1-0"]\n\n1-0\n', {"site": "Grove"}),
        ("region=North/a.csv", "Season,home,away,score\n2025,A,B,1-0\n", {"season": "2025", "region": "North"}),
    ],
)
def test_what_a_source_states(name, content, wanted):
    assert metadata(rank(content, name)) == [wanted]


def test_combined_files_keep_what_they_share():
    files = [write(f"region=North/month={month}/a.csv", WIN) for month in (1, 2)]
    assert metadata(beatpath.rank(files, combine="League")) == [{"region": "North"}]


def dominion():
    files = vendors.dominion(NAMES, PAPERS)
    sessions = [{"Original": vendors.dominion_version(NAMES, paper)} for paper in PAPERS]
    for session, precinct in zip(sessions, PRECINCTS, strict=True):
        session["Original"]["PrecinctPortionId"] = precinct + 100
        session["Original"]["Cards"][0]["Contests"][0]["Marks"][0]["PartyId"] = 5
    lists = {
        "PrecinctPortion": [{"Id": number + 100, "Description": str(number)} for number in (7, 8)],
        "Party": [{"Id": 5, "Description": "Green"}],
        "ElectionEvent": [{"Id": 1, "Description": "Spring", "Jurisdiction": "Grove", "ElectionDate": "20260301"}],
    }
    files |= {f"{name}Manifest.json": json.dumps({"List": entries}) for name, entries in lists.items()}
    del files["CvrExport_1.json"]
    return vendors.zipped(files | {"CvrExport_0.json": vendors.dominion_records(sessions)})


def nist():
    report = vendors.nist(NAMES, PAPERS)
    for record, precinct in zip(report["CVR"], PRECINCTS, strict=True):
        record["BallotStyleUnitId"] = f"u{precinct}"
    report["Election"][0]["Candidate"][0]["PartyId"] = "p"
    units = [{"@id": f"u{number}", "Name": str(number)} for number in (7, 8)]
    return json.dumps(report | {"GpUnit": units, "Party": [{"@id": "p", "Name": "Green"}]})


def with_precincts(rows, name):
    *titles, header = rows[: -len(PAPERS)]
    body = [[number, *row] for number, row in zip(PRECINCTS, rows[-len(PAPERS) :], strict=True)]
    return [*(["", *row] for row in titles), [name, *header], *body]


def hart():
    sheets = zip(vendors.hart(NAMES, PAPERS).items(), PRECINCTS, strict=True)
    split = "<PrecinctSplit><Name>{}</Name></PrecinctSplit></Cvr>"
    return vendors.zipped({name: xml.replace("</Cvr>", split.format(number)) for (name, xml), number in sheets})


def ballot_image():
    files = vendors.ballot_image(NAMES, PAPERS)
    lines = files["image.txt"].splitlines(keepends=True)
    return vendors.zipped(
        files | {"image.txt": "".join(f"{line[:26]}{PRECINCTS[i // 2]:07}{line[33:]}" for i, line in enumerate(lines))}
    )


def new_york():
    header = ["DEM Chair Choice 1 of 2 Citywide (1)", "DEM Chair Choice 2 of 2 Citywide (2)"]
    rows = with_precincts([header, [217001, 217002], [217002, "undervote"], [217002, "undervote"]], "Precinct")
    key = "2026P_CandidacyID_To_Name.xlsx"
    return vendors.zipped({"2026P1V1_ELE1.xlsx": as_xlsx(rows), key: vendors.new_york(NAMES, PAPERS)[key]})


RECORDS = {
    "dominion.zip": dominion,
    "nist.json": nist,
    "hart.zip": hart,
    "image.zip": ballot_image,
    "new-york.zip": new_york,
    "table.csv": lambda: as_csv(with_precincts(vendors.dominion_table(NAMES, PAPERS), "PrecinctPortion")),
    "clear.csv": lambda: as_csv(with_precincts(vendors.clear_ballot(NAMES, PAPERS), "PrecinctID")),
}


@pytest.mark.parametrize("name", RECORDS)
def test_cast_vote_records_by_precinct(name):
    result = rank(RECORDS[name](), name, by="precinct")
    assert (order(result), result.contests["n_ballots"].to_list(), findings(result)) == (
        "Oak > Elm | Elm > Oak",
        [1, 2],
        "",
    )
    assert [each["precinct"] for each in metadata(result)] == ["7", "8"]
    whole = rank(RECORDS[name](), name, by="county")
    assert (whole.contests["n_ballots"].to_list(), "no effect for 'county'" in findings(whole)) == ([3], True)


def test_the_vendors_parties_and_headers():
    result = rank(dominion(), "dominion.zip")
    assert metadata(result) == [{"election": "Spring", "place": "Grove", "date": "2026-03-01", "race": "Chair"}]
    assert (parties(result)["Oak"], parties(rank(nist(), "nist.json"))) == ("Green", {"Oak": "Green", "Elm": None})
    assert parties(rank(RECORDS["clear.csv"](), "clear.csv"))["Oak"] == "NON"
