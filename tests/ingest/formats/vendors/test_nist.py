"""Which marks of a NIST record count, in JSON and in XML."""

import json

import pytest

from ingest import vendor_writers as vendors
from support import findings, order, rank, refusal

NAMES = ["Oak", "Elm", "Yew"]
ALL_RANKED = "Yew > Elm > Oak"


def mark(name, place, allocable="yes", **fields):
    position = {"HasIndication": "yes", "IsAllocable": allocable, "NumberVotes": 1, "Rank": place, **fields}
    position = {key: value for key, value in position.items() if value is not None}
    return {"ContestSelectionId": f"s{NAMES.index(name)}", "SelectionPosition": [position]}


def snapshot(*marks, kind="interpreted", **contest):
    return {"Type": kind, "CVRContest": [{"ContestId": "k", "CVRContestSelection": list(marks), **contest}]}


def ranking(*allocable, **fields):
    """Return a snapshot that has Yew, Elm and Oak in this order."""
    return snapshot(*map(mark, NAMES[::-1], (1, 2, 3), allocable), **fields)


def report(*records, **contest):
    """Each record is a snapshot, or a list of them that ends with the current one."""
    whole = vendors.nist(NAMES, [])
    whole["Election"][0]["Contest"][0].update(contest)
    for record in records:
        snapshots = [each | {"@id": f"v{i}"} for i, each in enumerate(record if isinstance(record, list) else [record])]
        whole["CVR"].append({"CurrentSnapshotId": snapshots[-1]["@id"], "CVRSnapshot": snapshots})
    return whole


@pytest.fixture(params=["json", "xml"])
def read(request):
    """Return the order and the warnings of a report."""

    def outcome(whole, **options):
        text = json.dumps(whole) if request.param == "json" else vendors.nist_xml(whole)
        result = rank(text, f"a.{request.param}", **options)
        return order(result), findings(result)

    return outcome


SCANNED = ranking("unknown", "unknown", "unknown", kind="original")
FIRST_ROUND = ranking("yes", "no", "no")
SURPLUS = snapshot(
    mark("Yew", 1, NumberVotes=0, FractionalVotes=".25"),
    mark("Elm", 2, NumberVotes=0, FractionalVotes=".75"),
    mark("Oak", 3, "no"),
)


@pytest.mark.parametrize("last", [[], [ranking("no", "no", "yes")], [ranking("no", "no", "no")], [SURPLUS]])
def test_rounds_of_a_runoff_keep_the_whole_ranking(read, last):
    assert read(report([SCANNED, FIRST_ROUND, *last])) == (ALL_RANKED, "")


def test_a_round_alone_needs_the_reports_word(read):
    assert read(report(FIRST_ROUND) | {"ReportType": ["rcv-round"]}) == (ALL_RANKED, "")
    assert read(report(FIRST_ROUND)) == (
        "Yew > Elm = Oak",
        "1 ballot had marks in 'Chair' that are not allocable, which were left out",
    )


def test_a_round_that_omits_marks_gets_a_warning(read):
    assert "current snapshot omits" in read(report([SCANNED, snapshot(mark("Elm", 2))]))[1]


def test_a_rejected_mark_stays_out_of_later_rounds(read):
    rejected = snapshot(mark("Yew", 1, "no", Status=["adjudicated"]), mark("Elm", 2), mark("Oak", 3))
    assert read(report([SCANNED, rejected])) == ("Elm > Oak > Yew", "")
    assert read(report([SCANNED, rejected, ranking("no", "yes", "no")]))[0] == "Elm > Oak > Yew"


def test_adjudication_that_leaves_one_mark_is_no_round(read):
    scanned = snapshot(mark("Yew", 1), mark("Elm", 2), kind="original")
    rejected = snapshot(mark("Yew", 1, "no", Status=["adjudicated"]), mark("Elm", 2))
    assert read(report([scanned, rejected])) == ("Elm > Oak = Yew", "")


def test_one_whole_ranking_shows_that_there_are_no_rounds(read):
    others = snapshot(mark("Oak", 1), mark("Elm", 2))
    found, warning = read(report([SCANNED, FIRST_ROUND], [SCANNED, FIRST_ROUND], others))
    assert (found, "2 ballots had marks in 'Chair' that are not allocable" in warning) == ("Yew > Oak > Elm", True)


def test_the_position_is_the_rank_only_in_a_ranked_race(read):
    placed = snapshot(mark("Yew", None, Position=1), mark("Oak", None, Position=3), mark("Elm", None, Position=2))
    assert read(report(placed)) == (ALL_RANKED, "")
    assert read(report(placed, VoteVariation="range")) == ("", "1 race without ranks passed over: 'Chair'")
    both = snapshot(mark("Yew", 1, Position=3), mark("Elm", 2, Position=2))
    assert read(report(both)) == (ALL_RANKED, "")
    assert "a Position and no Rank" in read(report(both, placed))[1]


@pytest.mark.parametrize("allocable", ["unknown", None])
def test_a_marginal_mark_is_left_out_with_a_warning(read, allocable):
    found, warning = read(report(snapshot(mark("Oak", 1, allocable, HasIndication="unknown"), mark("Elm", 2))))
    assert (found, "1 ballot had marginal marks" in warning) == ("Elm > Oak = Yew", True)


def test_a_marginal_mark_that_was_allocated_counts(read):
    assert read(report(snapshot(mark("Yew", 1, HasIndication="unknown"), mark("Elm", 2)))) == (ALL_RANKED, "")


def test_marks_that_await_adjudication_count_with_a_warning(read):
    warned = (ALL_RANKED, "1 ballot had marks in 'Chair' that await adjudication, which were counted")
    assert read(report(SCANNED)) == (ALL_RANKED, "")  # no mark is allocated yet
    assert read(report(SCANNED | {"Status": ["needs-adjudication"]})) == warned
    assert read(report(SCANNED, ranking("yes", "yes", "yes"))) == warned


@pytest.mark.parametrize("later", ["yes", "no"])
def test_an_overvote_is_a_tie_or_ends_the_ballot(read, later):
    whole = report(snapshot(mark("Oak", 1, "no"), mark("Elm", 1, "no"), mark("Yew", 2, later), Overvotes=1))
    assert read(whole) == ("Elm = Oak > Yew", "")
    assert read(whole, overvote="truncate")[0] == "Elm = Oak = Yew"


def test_an_overvote_that_adjudication_resolved(read):
    whole = report(snapshot(mark("Oak", 1, "no", Status=["adjudicated"]), mark("Yew", 1), mark("Elm", 2)))
    assert read(whole, overvote="truncate") == (ALL_RANKED, "")


def test_an_overvote_without_its_marks(read):
    whole = report(snapshot(mark("Yew", 1), mark("Elm", 3), Status=["overvoted"]))
    assert read(whole) == (ALL_RANKED, "")
    found, warning = read(whole, overvote="truncate")
    assert (found, "first empty rank" in warning) == ("Yew > Elm = Oak", True)


def test_a_candidate_named_overvote_is_one(read):
    whole = report(ranking("yes", "yes", "yes"))
    whole["Election"][0]["Candidate"][1]["Name"] = "overvote"
    whole["CVR"] += report(snapshot(mark("Elm", 1), mark("Oak", 2)))["CVR"] * 2
    assert read(whole) == ("Oak > Yew", "")
    assert read(whole, overvote="truncate") == ("Yew > Oak", "")


def test_a_candidate_on_two_lines_is_one_entrant(read):
    whole = report(snapshot(mark("Oak", 1)), snapshot(mark("Oak", 1), mark("Yew", 1)), snapshot(mark("Elm", 1)))
    whole["Election"][0]["Contest"][0]["ContestSelection"][2]["CandidateIds"] = ["c0"]
    assert read(whole, overvote="truncate") == ("Oak > Elm", "")


def test_a_selection_without_positions_is_unmarked(read):
    listed = {"ContestSelectionId": "s0", "Rank": 1}
    assert read(report(snapshot(listed, {"ContestSelectionId": "s1"}, mark("Yew", 2)))) == ("Yew > Elm = Oak", "")
    assert read(report(snapshot(listed))) == ("Oak > Elm = Yew", "")


def test_an_invalidated_contest_is_blank(read):
    invalid = snapshot(mark("Oak", 1, None), mark("Elm", 2, None), Status=["invalidated-rules"])
    found, warning = read(report(invalid, invalid, ranking("yes", "yes", "yes")))
    assert (found, "2 ballots had 'Chair' invalidated" in warning) == (ALL_RANKED, True)


def test_entries_for_one_contest_are_one_ballot(read):
    split = {"CVRContest": snapshot(mark("Yew", 1))["CVRContest"] + snapshot(mark("Elm", 2))["CVRContest"]}
    assert read(report(split)) == (ALL_RANKED, "")


def test_an_unknown_indication_is_refused():
    assert "HasIndication" in refusal(json.dumps(report(snapshot(mark("Oak", 1, HasIndication="false")))), "a.json")
