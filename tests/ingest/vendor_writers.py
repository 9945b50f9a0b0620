"""Write one election as each voting system would. A ballot is a list of (rank, name)."""

import io
import json
import zipfile
from xml.sax.saxutils import escape

from ingest.writers import as_csv, as_xlsx, tiers

RACE = "Chair"


def one_by_one(ballots):
    return [[(rank, name) for name, rank in marks.items()] for count, _, marks in ballots for _ in range(count)]


def n_ranks(papers):
    return max(2, *(rank for paper in papers for rank, _ in paper), 2)


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return data.getvalue()


def dominion_version(names, paper, **contest):
    marks = [{"CandidateId": names.index(name) + 1, "Rank": rank, "IsAmbiguous": False} for rank, name in paper]
    return {"IsCurrent": True, "Cards": [{"Contests": [{"Id": 1, "Marks": marks, **contest}]}]}


def dominion_records(sessions):
    return json.dumps({"Version": "5", "Sessions": sessions}, indent=1)


def dominion(names, papers, seats=1):
    sessions = [
        {"TabulatorId": 987001, "BatchId": 987002, "RecordId": 987100 + i, "Original": dominion_version(names, paper)}
        for i, paper in enumerate(papers)
    ]
    contests = [
        {"Description": RACE, "Id": 1, "VoteFor": seats, "NumOfRanks": n_ranks(papers)},
        {"Description": "Measure A", "Id": 2, "VoteFor": 1, "NumOfRanks": 0},
    ]
    candidates = [{"Description": name, "Id": i, "ContestId": 1} for i, name in enumerate(names, 1)]
    return {
        "ContestManifest.json": json.dumps({"Version": "5", "List": contests}),
        "CandidateManifest.json": json.dumps({"Version": "5", "List": candidates}),
        "PartyManifest.json": json.dumps({"Version": "5", "List": []}),
        "Configuration.json": json.dumps({"SplitFilesPerBatch": True}),
        "CvrExport_0.json": dominion_records(sessions[:1]),
        "CvrExport_1.json": dominion_records(sessions[1:]),
    }


def _ovals(names, papers):
    ovals = [(rank, name) for rank in range(1, n_ranks(papers) + 1) for name in names]
    return ovals, [[int(oval in paper) for oval in ovals] for paper in papers]


def dominion_table(names, papers):
    ovals, flags = _ovals(names, papers)
    title = f"{RACE} (Number of positions=1, Number of ranks={n_ranks(papers)})"
    return [
        ["Spring vote", "5.10"],
        ["", "", *[title] * len(ovals)],
        ["", "", *(f"{name}({rank})" for rank, name in ovals)],
        ["CvrNumber", "BatchId", *[""] * len(ovals)],
        *([987100 + i, 987002, *row] for i, row in enumerate(flags)),
    ]


def clear_ballot(names, papers):
    ovals, flags = _ovals(names, papers)
    choices = (f"Choice_{i}_1:{RACE}:{rank}:Vote For 1:{name}:NON" for i, (rank, name) in enumerate(ovals))
    return [["RowNumber", "Status", "Remade", *choices], *([987100 + i, 0, 0, *row] for i, row in enumerate(flags))]


def ballot_image(names, papers):
    lines = []
    for voter, paper in enumerate(papers, 987100):
        for rank in range(1, n_ranks(papers) + 1):
            ids = [names.index(name) + 1 for place, name in paper if place == rank]
            mark = f"{ids[0] if len(ids) == 1 else 0:07}{len(ids) > 1:d}{not ids:d}"
            lines.append(f"{1:07}{voter:09}{987001:07}001{1:07}{rank:03}{mark}\n")
    entries = [("Candidate", i, name, 1) for i, name in enumerate(names, 1)] + [("Contest", 1, RACE, 0)]
    lookup = "".join(f"{kind:10}{i:07}{name:50}{i:07}{contest:07}00\n" for kind, i, name, contest in entries)
    return {"image.txt": "".join(lines), "lookup.txt": lookup}


def nist(names, papers):
    def record(paper):
        votes = [
            {
                "ContestSelectionId": f"s{names.index(name)}",
                "SelectionPosition": [{"HasIndication": "yes", "Rank": rank}],
            }
            for rank, name in paper
        ]
        snapshot = {"@id": "now", "CVRContest": [{"ContestId": "k", "CVRContestSelection": votes}]}
        return {"UniqueId": "987100", "CurrentSnapshotId": "now", "CVRSnapshot": [snapshot]}

    selections = [{"@id": f"s{i}", "CandidateIds": [f"c{i}"]} for i in range(len(names))]
    election = {
        "Candidate": [{"@id": f"c{i}", "Name": name} for i, name in enumerate(names)],
        "Contest": [{"@id": "k", "Name": RACE, "VoteVariation": "rcv", "ContestSelection": selections}],
    }
    return {"CVR": list(map(record, papers)), "Election": [election]}


def as_xml(tag, value, attributes=""):
    if isinstance(value, list):
        return "".join(as_xml(tag, item) for item in value)
    if not isinstance(value, dict):
        return f"<{tag}>{escape(str(value))}</{tag}>"
    attributes += f' ObjectId="{value["@id"]}"' if "@id" in value else ""
    inner = "".join(as_xml(name, item) for name, item in value.items() if name != "@id")
    return f"<{tag}{attributes}>\n{inner}</{tag}>\n"


def nist_xml(report):
    return '<?xml version="1.0"?>\n' + as_xml("CastVoteRecordReport", report, ' xmlns="urn:cvr"')


def hart_sheet(options, guid="", **contest):
    contests = {"Contest": {"Name": RACE, "Id": "k", "Options": {"Option": options}, **contest}}
    return as_xml("Cvr", {"Contests": contests, "BatchNumber": 987002, "CvrGuid": guid}, ' xmlns="urn:hart"')


def hart(names, papers):
    def option(rank, name):
        return {"Name": name, "Id": names.index(name), "Value": "1".rjust(rank, "0").ljust(n_ranks(papers), "0")}

    return {
        f"1_{987100 + i:08}-0000-0000-0000-000000000000.xml": hart_sheet([option(*mark) for mark in paper], i)
        for i, paper in enumerate(papers)
    }


def new_york(names, papers):
    ranks = range(1, n_ranks(papers) + 1)

    def cell(paper, rank):
        ids = [217001 + names.index(name) for place, name in paper if place == rank]
        return {0: "undervote", 1: next(iter(ids), None)}.get(len(ids), "overvote")

    header = ["Cast Vote Record", *(f"DEM {RACE} Choice {n} of {len(ranks)} Citywide ({n}24306)" for n in ranks)]
    rows = [[987100 + i, *(cell(paper, rank) for rank in ranks)] for i, paper in enumerate(papers)]
    key = [["CandidacyID", "DefaultBallotName"], *([217001 + i, name] for i, name in enumerate([*names, "Elsewhere"]))]
    return {
        "2026P1V1_ELE1.xlsx": as_xlsx([header, *rows[:1]]),
        "2026P2V1_ABS.xlsx": as_xlsx([header, *rows[1:]]),
        "2026P_CandidacyID_To_Name.xlsx": as_xlsx(key),
    }


def votekit(names, ballots):
    def cells(marks):
        sets = [str({f"c{names.index(name)}" for name in tier}) for tier in tiers(marks)]
        return sets + [""] * (len(names) - len(sets))

    rows = [[*cells(marks), "&", float(count), "&"] for count, _, marks in ballots]
    return [
        ["VoteKit RankProfile", "v2"],
        ["Candidates"],
        [f"({name}:str:c{i})" for i, name in enumerate(names)],
        *(["Max Ranking Length"], [len(names)], ["Includes Voter Set"], ["False"], ["="] * 10),
        [*(f"Ranking_{i + 1}" for i in range(len(names))), "&", "Weight", "&"],
        *rows,
    ]


def _lists(names, ballots):
    return [(count, [names.index(name) + 1 for (name,) in tiers(marks)]) for count, _, marks in ballots]


def scottish(names, ballots):
    rows = [[count, *choices] for count, choices in _lists(names, ballots)]
    return [[len(names), 1], *rows, *([f"Candidate {i}", name, "Party"] for i, name in enumerate(names, 1)), ["Ward"]]


def pabulib(names, ballots):
    votes = [",".join(map(str, choices)) for count, choices in _lists(names, ballots) for _ in range(count)]
    meta = [["META"], ["key", "value"], ["vote_type", "ordinal"], ["num_votes", len(votes)]]
    projects = [["PROJECTS"], ["project_id", "name"], *enumerate(names, 1)]
    return as_csv([*meta, *projects, ["VOTES"], ["voter_id", "vote"], *enumerate(votes, 987100)], ";")


def files(names, ballots):
    """Return a file in each format that can hold the ballots. Those of several files are zipped."""
    papers = one_by_one(ballots)
    found = {
        "dominion.zip": zipped(dominion(names, papers)),
        "dominion-table.csv": as_csv(dominion_table(names, papers)),
        "clear-ballot.csv": as_csv(clear_ballot(names, papers)),
        "nist.json": json.dumps(nist(names, papers), indent=1),
        "nist.xml": nist_xml(nist(names, papers)),
        "votekit.csv": as_csv(votekit(names, ballots)),
    }
    is_strict = all(len(tier) == 1 for _, _, marks in ballots for tier in tiers(marks))
    has_everyone = {name for paper in papers for _, name in paper} == set(names)
    if is_strict:
        found["image.zip"] = zipped(ballot_image(names, papers))
        found["scottish.csv"] = as_csv(scottish(names, ballots))
        found["budget.pb"] = pabulib(names, ballots)
    if has_everyone:
        found["hart.zip"] = zipped(hart(names, papers))
    if has_everyone and is_strict:
        found["new-york.zip"] = zipped(new_york(names, papers))
    return found
