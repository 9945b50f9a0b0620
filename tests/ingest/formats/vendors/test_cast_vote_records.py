"""The traps of each voting system's records, and the sources that are made of several files."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.core import limits, ticker
from beatpath.pipeline.ingest.formats import json_stream
from beatpath.pipeline.sources.files import File
from ingest import vendor_writers as vendors
from ingest import writers
from ingest.writers import as_csv
from support import cells, contents, counts, findings, order, query, rank, refusal, write

NAMES = ["Oak", "Elm", "Zoë"]
PAPERS = [[(1, "Oak"), (2, "Elm")], [(1, "Oak"), (2, "Zoë")], [(1, "Elm"), (3, "Oak")], []]
ORDER = "Oak > Elm > Zoë"
FOLDERS = {"dominion": vendors.dominion, "image": vendors.ballot_image, "hart": vendors.hart, "ny": vendors.new_york}
SINGLES = {
    "a.csv": lambda *given: as_csv(vendors.dominion_table(*given)),
    "b.csv": lambda *given: as_csv(vendors.clear_ballot(*given)),
    "c.json": lambda *given: json.dumps(vendors.nist(*given), ensure_ascii=False),
    "d.xml": lambda *given: vendors.nist_xml(vendors.nist(*given)),
}


def folder(files, name="export"):
    for file, content in files.items():
        write(f"{name}/{file}", content)
    return name


def export(kind, papers=PAPERS):
    return folder(FOLDERS[kind](NAMES, papers)) if kind in FOLDERS else write(kind, SINGLES[kind](NAMES, papers))


def refused(source, **options):
    with pytest.raises(beatpath.InputError) as caught:
        beatpath.rank(source, **options)
    return str(caught.value)


def with_sessions(*sessions):
    files = vendors.dominion(NAMES, PAPERS)
    return folder(
        files | {"CvrExport_0.json": vendors.dominion_records(sessions), "CvrExport_1.json": '{"Sessions":[]}'}
    )


@pytest.mark.parametrize("kind", [*FOLDERS, *SINGLES])
def test_a_race_is_a_named_contest_and_nothing_tells_a_ballot_apart(kind):
    summary = beatpath.run(export(kind))
    assert (summary.n_sources, [p for p in summary.problems if p.severity != "info"]) == (1, [])
    assert query("select name like '%Chair%', n_ballots from contests") == [(True, 4)]
    stored = [contents(), query("select * exclude (fingerprint, part) from store.sources")]
    assert not any(number in str(stored) for number in ("98700", "98710", "CvrExport_"))


@pytest.mark.parametrize("kind", [*FOLDERS, *SINGLES])
def test_an_overvote_can_end_the_ballot(kind):
    source = export(kind, [[(1, "Zoë"), (2, "Oak"), (2, "Elm"), (3, "Elm")], [(1, "Oak"), (2, "Elm")]])
    assert cells(beatpath.rank(source))["Elm", "Oak"] == (kind in ("image", "ny"))  # which only say `overvote`
    ended = cells(beatpath.rank(source, overvote="truncate"))
    assert (ended["Elm", "Oak"], ended["Oak", "Elm"], ended["Zoë", "Oak"]) == (0, 1, 1)


def test_one_candidate_marked_twice_at_a_rank_is_no_overvote():
    source = export("dominion", [[(1, "Oak"), (1, "Oak"), (2, "Elm")]])
    assert order(beatpath.rank(source, overvote="truncate")) == ORDER


@pytest.mark.parametrize("kind", FOLDERS)
def test_several_files_are_one_source_however_they_are_named(kind):
    files = FOLDERS[kind](NAMES, PAPERS)
    folder(files, "all/2026/export")
    write("all/other.csv", "rank1,rank2\nA,B\n")
    write("packed.zip", vendors.zipped({f"inner/{name}": content for name, content in files.items()}))
    assert order(beatpath.rank("all")) == f"{ORDER} | A > B"
    for source in ("packed.zip", "all/2026/export/*", sorted(Path("all/2026/export").iterdir())):
        assert order(beatpath.rank(source)) == ORDER


@pytest.mark.parametrize(
    ("kind", "piece"), [("dominion", "CvrExport_1.json"), ("image", "image.txt"), ("image", "lookup.txt")]
)
def test_one_piece_stands_for_its_export(kind, piece):
    assert beatpath.rank(f"{export(kind)}/{piece}").contests["n_ballots"].to_list() == [4]


@pytest.mark.parametrize("kind", ["dominion", "image", "hart"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gzip"])
def test_pieces_as_they_may_be_saved(kind, encoding):
    files = {name: text.replace("\n", "\r\n") for name, text in FOLDERS[kind](NAMES, PAPERS).items()}
    if encoding == "gzip":
        folder({f"{name}.gz": gzip.compress(text.encode()) for name, text in files.items()})
    else:
        folder({name: text.encode(encoding) for name, text in files.items()})
    assert order(beatpath.rank("export")) == ORDER


@pytest.mark.parametrize(
    ("kind", "piece", "named"),
    [
        ("dominion", "CandidateManifest.json", "CandidateManifest.json is missing"),
        ("dominion", "ContestManifest.json", "ContestManifest.json is missing"),
        ("image", "lookup.txt", "its master lookup is missing"),
        ("image", "image.txt", "its ballot image is missing"),
        ("ny", "2026P_CandidacyID_To_Name.xlsx", "CandidacyID_To_Name.xlsx, is missing"),
    ],
)
def test_a_missing_piece_is_named(kind, piece, named):
    Path(export(kind), piece).unlink()
    assert named in refused("export")


@pytest.mark.parametrize("kind", FOLDERS)
def test_a_cut_piece_is_named(kind):
    for name, content in FOLDERS[kind](NAMES, PAPERS).items():
        if name not in ("PartyManifest.json", "Configuration.json"):
            write(f"{export(kind)}/{name}", content[: len(content) * 2 // 3 + 1])
            assert f"export/{name}" in refused("export")


def test_a_ballot_image_that_is_cut_between_lines():
    files = vendors.ballot_image(NAMES, PAPERS)
    assert "line 10: this ballot has 2 lines" in refused(folder(files | {"image.txt": files["image.txt"][:-46]}))


def test_each_ballot_image_takes_its_own_lookup():
    for district, names in (("d1", NAMES), ("d10", NAMES[::-1])):
        files = vendors.ballot_image(names, PAPERS)
        folder({f"{district}_BallotImage.txt": files["image.txt"], f"MasterLookup-{district}.txt": files["lookup.txt"]})
    assert order(beatpath.rank("export")) == f"{ORDER} | {ORDER}"
    Path("export/MasterLookup-d1.txt").unlink()
    assert "d1_BallotImage.txt: its master lookup is missing" in refused("export")


def test_a_gap_in_dominions_numbers():
    Path(export("dominion"), "CvrExport_1.json").rename("export/CvrExport_2.json")
    assert "it lacks CvrExport_1.json" in refused("export")
    assert "it lacks CvrExport_1.json" in findings(beatpath.rank("export", on_bad_row="skip"))
    Path("export/CvrExport_0.json").rename("export/CvrExport_4.json")
    assert "it lacks CvrExport_3.json" in findings(beatpath.rank("export"))


def test_a_copy_of_a_piece_is_noticed():
    shutil.copy(f"{export('dominion')}/CvrExport_1.json", "export/CvrExport_1 (1).json")
    assert "starts with the same record" in findings(beatpath.rank("export"))


def test_an_export_is_counted_again_when_a_piece_changes_and_kept_when_one_breaks():
    source = export("dominion")
    assert [counts(beatpath.run(source)) for _ in range(2)] == [(1, 0, 0, 0), (0, 1, 0, 0)]
    export("dominion", [[(1, "Elm")]] * 4)
    assert counts(beatpath.run(source)) == (1, 0, 0, 0)
    write("export/CvrExport_1.json", "")
    assert (counts(beatpath.run(source)), query("select entrant from winners")) == ((0, 0, 1, 0), [("Elm",)])
    shutil.rmtree("export")
    write("other.csv", "rank1,rank2\nA,B\n")
    assert counts(beatpath.run("other.csv", prune=True)) == (1, 0, 0, 1)


def test_exports_of_two_counties_can_be_combined():
    folder(vendors.dominion(NAMES, PAPERS, seats=2), "state/a")
    folder(vendors.dominion(NAMES[::-1], PAPERS, seats=2), "state/b")
    result = beatpath.rank("state", combine="State")
    assert result.contests.select("name", "n_ballots", "seats").rows() == [("State Chair", 8, 2)]


def test_dominion_counts_the_current_valid_and_clear_marks():
    def version(*names, **contest):
        return vendors.dominion_version(NAMES, list(enumerate(names, 1)), **contest)

    ambiguous = version("Zoë", "Oak")
    ambiguous["Cards"][0]["Contests"][0]["Marks"][0]["IsAmbiguous"] = True
    source = with_sessions(
        {"Original": version("Zoë") | {"IsCurrent": False}, "Modified": version("Oak", "Elm")},
        {"Original": version("Elm"), "Modified": version("Zoë") | {"IsCurrent": False}},
        {"Original": version("Zoë", OutstackConditionIds=[4, 7])},
        {"Original": version("Zoë", Marks="*** REDACTED ***")},
        {"Original": {"IsCurrent": True, **version("Oak")["Cards"][0]}},  # an old export has no cards
        {"Original": ambiguous},
    )
    result = beatpath.rank(source)
    assert (cells(result)["Oak", "Elm"], cells(result)["Zoë", "Elm"], result.contests["n_ballots"][0]) == (3, 0, 4)
    assert findings(result) == "1 ballot whose marks in 'Chair' are redacted left out"
    assert "1 race without ranks passed over: 'Measure A'" in findings(result, "info")


def test_dominions_line_for_no_preference_is_no_candidate():
    files = vendors.dominion([*NAMES, "Pass"], [[(1, "Pass")], [(1, "Pass")], [(1, "Oak"), (2, "Pass"), (3, "Elm")]])
    manifest = json.loads(files["CandidateManifest.json"])
    manifest["List"][3]["Type"] = "NoPreference"
    result = beatpath.rank(folder(files | {"CandidateManifest.json": json.dumps(manifest)}))
    assert (order(result), result.contests["n_ballots"][0], findings(result)) == (ORDER, 3, "")
    assert "3 marks for no preference left out" in findings(result, "info")


def test_a_mark_for_a_stranger_refuses_the_export():
    source = with_sessions({"Original": vendors.dominion_version([*NAMES, "Ash"], [(1, "Ash")])})
    assert "mark '4', who is not one of its candidates" in refused(source)


@pytest.mark.parametrize("kind", ["dominion", "c.json", "d.xml"])
@pytest.mark.parametrize("size", [7, 200])
def test_a_file_that_is_read_in_parts(monkeypatch, kind, size):
    names, blocks = ['O"ak,]', "Elm\\", "{Zoë"], File.blocks
    papers = [[(1, names[i % 3]), (2, names[i % 2])] for i in range(20)]
    source = folder(vendors.dominion(names, papers)) if kind in FOLDERS else write(kind, SINGLES[kind](names, papers))
    whole = beatpath.rank(source)
    monkeypatch.setattr(json_stream, "PART_BYTES", size)
    monkeypatch.setattr(File, "blocks", lambda file, given=size: blocks(file, given))
    monkeypatch.setattr(limits, "WHOLE_FILE_BYTES", 4000)  # which the whole is above
    assert cells(beatpath.rank(source)) == cells(whole)


def test_records_may_pass_the_limit_of_other_zip_files(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    packed = vendors.zipped(vendors.dominion(NAMES, PAPERS))
    assert order(rank(packed, "a.zip")) == ORDER
    monkeypatch.setattr(limits, "RECORD_BYTES", 2000)
    assert "the limit" in refusal(packed, "a.zip")


def test_a_long_read_shows_progress(monkeypatch, caplog):
    monkeypatch.setattr(ticker, "_FIRST_AFTER", 0)
    beatpath.rank(export("hart"))
    assert "Reading export: " in caplog.text


def test_nist_counts_the_current_snapshot_and_never_what_a_voter_wrote():
    report = vendors.nist(NAMES, [[(1, "Oak"), (2, "Elm"), (3, "Zoë")]])
    (record,) = report["CVR"]
    votes = record["CVRSnapshot"][0]["CVRContest"][0]["CVRContestSelection"]
    votes[0]["SelectionPosition"][0]["HasIndication"] = "no"
    votes[2]["SelectionPosition"][0]["IsAllocable"] = "no"
    votes.append({"Rank": 4, "SelectionPosition": [{"CVRWriteIn": {"Text": "I am Ann Lee"}}]})
    record["CVRSnapshot"].insert(0, vendors.nist(NAMES, PAPERS)["CVR"][0]["CVRSnapshot"][0] | {"@id": "before"})
    report["Election"][0]["Contest"][0]["NumberElected"] = 2
    for result in (rank(json.dumps(report), "a.json"), rank(vendors.nist_xml(report), "a.xml")):
        assert (order(result), result.contests["seats"][0]) == ("Elm > Write-in > Oak = Zoë", 2)


def test_harts_values_and_write_ins():
    def write_in(value, status):
        return {"Id": value, "Value": value, "WriteInData": {"Text": "Ash", "WriteInDataStatus": status}}

    options = [
        {"Name": "Oak", "Id": "a", "Value": "01001"},
        {"Name": "Elm", "Id": "b", "Value": "00001"},
        *(write_in("10000", "Rejected"), write_in("00100", "Resolved"), write_in("00010", "Unresolved")),
    ]
    assert order(rank(vendors.hart_sheet(options), "a.xml")) == "Oak > Ash > Write-in > Elm"
    numbered = [{"Name": "Oak", "Value": 10}, {"Name": "Elm", "Value": 2}]
    assert order(rank(vendors.hart_sheet(numbered), "a.xml")) == "Elm > Oak"
    plain = rank(vendors.hart_sheet([{"Name": "Oak", "Value": 1}]), "a.xml")
    assert (plain.contests.height, findings(plain)) == (0, "1 race without ranks passed over: 'Chair'")


@pytest.mark.parametrize("table", [vendors.dominion_table, vendors.clear_ballot])
@pytest.mark.parametrize("container", ["tsv", "xlsx", "ods"])
def test_ovals_in_any_container(table, container):
    assert order(rank(writers.CONTAINERS[container](table(NAMES, PAPERS)), f"a.{container}")) == ORDER


def test_ovals_that_are_absent_redacted_or_faulty():
    rows = vendors.dominion_table(NAMES, PAPERS)
    result = rank(as_csv([*rows, [5, 1, *[""] * 9], [6, 1, *"*" * 9], ['="7"', 1, "1 (96%)", *["0 (0%)"] * 8]]))
    assert (result.contests["n_ballots"][0], "redacted" in findings(result)) == (5, True)
    assert "line 9: '2' for 'Elm' at rank 1 in 'Chair' is not 0 or 1" in refusal(
        as_csv([*rows, [5, 1, 0, 2, *[0] * 7]])
    )
    assert "line 8: the empty cell" in refusal(as_csv(rows)[:-5])


def test_clear_ballots_unreadable_cards_and_other_files():
    rows = vendors.clear_ballot(NAMES, PAPERS)
    rows[1][1:3], rows[2][1:3], rows[4][1] = [-1, 0], [-1, 1], 2
    result = beatpath.rank(folder({"May.cvr.csv": as_csv(rows), "May.choices.csv": "ChoiceID,ContestID\n1,1\n2,1\n"}))
    assert result.contests["n_ballots"].to_list() == [2]


def test_new_yorks_workbooks_under_other_names(cli):
    folder(dict(zip(["a.xlsx", "b.xlsx", "names.xlsx"], vendors.new_york(NAMES, PAPERS).values(), strict=True)))
    result = beatpath.rank("export", combine="NYC", aliases="export/names.xlsx")
    assert (order(result), findings(result), result.contests["n_ballots"][0]) == (ORDER, "", 4)
    write("beatpath.toml", '[[sources]]\npath = "export"\ncombine = "NYC"\naliases = "names.csv"\n')
    Path("export/names.xlsx").unlink()
    for name in ("Oak", "Ash"):
        write("names.csv", f"217001,{name}\n217002,Elm\n217003,Zoë\n")
        assert (cli("run", "--direct")[0], query("select entrant from winners")) == (0, [(name,)])


@pytest.mark.parametrize("names", ["1,Oak\n2,Elm\n", "Name,ID,Party\nOak,1,A\nElm,2,B\n", "from;to\n1;Oak\n2;Elm\n"])
def test_a_file_of_aliases(names):
    assert (
        order(rank("Choice 1,Choice 2\n1,2\n", layout="rank-columns", aliases=write("names.csv", names))) == "Oak > Elm"
    )


def test_a_wrong_file_of_aliases():
    with pytest.raises(beatpath.UsageError, match="line 2: '1' is 'Oak' already"):
        rank("rank1\n1\n", aliases=write("names.csv", "1,Oak\n1,Elm\n"))


def test_races_are_picked_by_name_or_by_whole_words():
    races = ["Mayor", "Deputy Mayor", "District 1", "District 10"]
    table = as_csv([[f"{race} Choice {n}" for race in races for n in (1, 2)], ["Oak", "Elm"] * 4])

    def picked(*wanted):
        return [each.partition("#")[2] for each in rank(table, races=list(wanted)).contests["contest_id"]]

    assert (picked("mayor"), picked("District 1", "deputy")) == (["Mayor"], ["Deputy Mayor", "District 1"])
    assert picked("district") == races[2:]
    assert "Its ranked races are 'Mayor', " in findings(rank(table, races="Sheriff"))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.xml", "<rss><channel/></rss>", "it is XML of another kind"),
        ("a.json", '{"features": [{"at": {"x": "a b"}}, {"at": {"x": "c d"}}]}', "it is JSON of another kind"),
        (
            "a.json",
            '{"Version": "5", "List": [{"Description": "Chair", "Id": 1, "VoteFor": 1}]}',
            "one file of a Dominion",
        ),
        ("a.xml", '<!DOCTYPE Cvr [<!ENTITY a "Oak">]>\n<Cvr ><Contests>&a;</Contests></Cvr>', "Entities are not read"),
        ("a.json", '[{"id": 1, "title": "a"}, {"id": 2, "title": "b"}]', "it is JSON of another kind"),
        ("a.xml", "<Cvr >" + "<a>" * 70, "more than 64 levels"),
        ("a.xml", "<Cvr >\n<Contests></Cvr>", "line 2: this is not valid XML: mismatched tag"),
        ("a.xml", "<Cvr ><CvrGuid>" + "x" * (limits.LINE_BYTES + 1) + "</CvrGuid></Cvr>", "longer than 4 MiB"),
        ("a.csv", "Vote Collection Point ID,Batch No,Paper No,A:Trees,B:Bushes\n1,1,1,1,2\n", "Australian Senate"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_refused_and_why(name, content, cause):
    assert cause in refusal(content, name)


def test_other_programs_files_in_a_folder_are_only_passed_over():
    folder({"a.csv": "rank1,rank2\nA,B\n", "pom.xml": "<project/>", "model.pb": b"\n\x01x", "driver.cat": b"0\x82"})
    assert "3 files of no known format passed over" in findings(beatpath.rank("export"))


def test_a_resolved_write_in_counts_for_the_candidate_of_its_name():
    written = {"Id": "w", "Value": "10", "WriteInData": {"Text": "OAK", "WriteInDataStatus": "Resolved"}}
    options = [written, {"Name": "Oak", "Id": "a", "Value": "10"}, {"Name": "Elm", "Id": "b", "Value": "10"}]
    assert (
        order(beatpath.rank(folder({f"{i}.xml": vendors.hart_sheet([each]) for i, each in enumerate(options)})))
        == "Oak > Elm"
    )


def test_harts_sheets_in_several_folders():
    for number, (name, text) in enumerate(vendors.hart(NAMES, PAPERS).items()):
        write(f"export/{'abbb'[number]}/{name}", text)
    result = beatpath.rank("export")
    assert result.contests["source"].to_list() == ["export/a", "export/b"]
    assert "add `--combine NAME`" in findings(result)


def test_a_bad_line_of_a_ballot_image_is_not_quoted():
    files = vendors.ballot_image(NAMES, PAPERS)
    assert "987" not in refused(folder(files | {"image.txt": files["image.txt"][:-3]}))


def test_a_download_that_has_not_ended_refuses_its_export():
    write(f"{export('dominion')}/CvrExport_2.json.crdownload", '{"Sessions": [')
    assert "CvrExport_2.json.crdownload, line 1: it is cut short" in refused("export")


def test_a_title_in_one_of_new_yorks_workbooks():
    rows = [
        ["Primary 2026"],
        ["Cast Vote Record", *(f"DEM Chair Choice {n} of 3 Citywide" for n in (1, 2, 3))],
        [1, 217001],
    ]
    write(f"{export('ny')}/2026P3V1_ELE.xlsx", writers.as_xlsx(rows))
    assert beatpath.rank("export").contests["n_ballots"].to_list() == [5]


def test_ovals_with_a_total_or_a_cut_among_the_ids():
    text = as_csv(vendors.dominion_table(NAMES, PAPERS))
    result = rank(text + "Total,,2,1,0,0,1,1,1,0,0\n")
    assert (result.contests["n_ballots"][0], "looks like a total" in findings(result)) == (4, True)
    assert "line 9: the last row stops before its marks" in refusal(text + "5,98")
