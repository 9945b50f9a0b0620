"""Seats, from a ballot file to the tables."""

import itertools
import logging
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import beatpath
import builders
import naive_seats
from beatpath.pipeline.core import limits, ticker
from builders import ranked
from support import GAMES, counts, findings, order, query, rank, refusal, write

NAMES = "ABCDEF"
IN_ORDER = "ranking\nA > B > C > D > E\n"
BLOCS = "count,ranking\n6,A > B > C > D\n4,D > C > B > A\n"
BLT = '4 {}\n6 1 2 3 4 0\n4 4 3 2 1 0\n0\n"A"\n"B"\n"C"\n"D"\n"Board"\n'
# Defeats run in a circle. B's over C has the least margin, and A's over B the fewest votes.
CYCLE = "count,A,B,C\n4,1,2,No opinion\n11,No opinion,1,2\n9,No opinion,2,1\n6,2,No opinion,1\n"


def seats(result):
    """Return `A B | C D | E`: the elected in their order, the tied, and those passed over."""
    statuses = ("elected", "tied", "passed-over")
    return " | ".join(" ".join(result.seats.filter(status=status)["entrant"]) for status in statuses).strip(" |")


def reason(result, entrant):
    return result.seats.filter(entrant=entrant)["reason"][0]


def with_status(result, status):
    return {NAMES.index(name) for name in result.seats.filter(status=status)["entrant"]}


def count(ballots, m, **options):
    papers = [(times, 1, {NAMES[c]: place + 1 for c, place in enumerate(places)}) for times, places in ballots]
    return ranked(builders.election(NAMES[:m], papers, **options))


def assert_all_or_some(result, outcomes):
    everywhere, somewhere = set.intersection(*map(set, outcomes)), set().union(*outcomes)
    assert (with_status(result, "elected"), with_status(result, "tied")) == (everywhere, somewhere - everywhere)


def column(result, name):
    return [row[name] for row in result.rankings.sort("entrant").to_dicts()]


@st.composite
def elections(draw):
    m = draw(st.integers(2, 5))
    places = st.lists(st.integers(0, draw(st.integers(1, m - 1))), min_size=m, max_size=m)
    return draw(st.lists(st.tuples(st.integers(1, 4), places), min_size=1, max_size=5)), m, draw(st.integers(1, m - 1))


@settings(max_examples=60)
@given(elections(), st.data())
def test_the_walk_equals_trying_every_order_of_the_ties(election, data):
    ballots, m, k = election
    groups = {name: data.draw(st.sampled_from("XY")) for name in NAMES[: data.draw(st.integers(1, m))]}
    withdrawn, limit = data.draw(st.sets(st.sampled_from(NAMES[:m]), max_size=1)), data.draw(st.integers(1, 2))
    result = count(ballots, m, seats=k, groups=groups, group_limit=limit, withdrawn=withdrawn)
    ranks, outcomes = column(result, "rank"), []
    for listed in itertools.permutations(range(m)):
        seated, held = [], Counter()
        for entrant in sorted(listed, key=ranks.__getitem__):
            group = groups.get(NAMES[entrant])
            if len(seated) < k and NAMES[entrant] not in withdrawn and (group is None or held[group] < limit):
                seated.append(entrant)
                held[group] += 1
        outcomes.append(seated)
    assert_all_or_some(result, outcomes)


@settings(max_examples=60)
@given(elections())
@example(([(3, [1, 2, 1]), (2, [0, 2, 2]), (4, [2, 0, 1])], 3, 2))  # margins would drop a committee
def test_stv_equals_its_naive_twin(election):
    ballots, m, k = election
    committees = naive_seats.stv(ballots, m, k)
    assert_all_or_some(count(ballots, m, seats=k, seat_method="stv"), committees)
    assert with_status(count(ballots, m, seats=k, seat_method="stv", tie_break="perturb"), "elected") in committees


@settings(max_examples=60)
@given(elections(), st.sampled_from(["none", "random-ballot"]))
def test_the_proportional_ranking_equals_its_naive_twin(election, tie_break):
    ballots, m, k = election
    result = count(ballots, m, seats=k, seat_method="proportional-ranking", tie_break=tie_break)
    lists = naive_seats.proportional_lists(ballots, m, k, column(result, "position"))
    assert_all_or_some(result, lists)
    if len(lists) == 1:
        assert seats(result).split() == [NAMES[entrant] for entrant in lists[0]]


@settings(max_examples=60)
@given(st.data())
def test_a_solid_bloc_above_j_droop_quotas_gets_j_seats(data):
    m = data.draw(st.integers(3, 6))
    k = data.draw(st.integers(1, m - 1))
    j = data.draw(st.integers(1, k))
    bloc = set(data.draw(st.permutations(range(m)))[: data.draw(st.integers(j, m - 1))])
    orders = st.lists(st.tuples(st.integers(1, 5), st.permutations(range(m))), min_size=1, max_size=4)
    others, own = data.draw(orders), data.draw(orders)
    own = [(1, [place + m * (c not in bloc) for c, place in enumerate(places)]) for _, places in own]
    needed = j * sum(weight for weight, _ in others) // (k + 1 - j) + 1  # then it is above j / (k + 1) of all
    ballots = others + [own[i % len(own)] for i in range(needed)]
    ballots = [(weight, [sorted(places).index(place) for place in places]) for weight, places in ballots]
    result = count(ballots, m, seats=k, seat_method="stv", tie_break="perturb", seed=data.draw(st.integers(0, 9)))
    assert len(with_status(result, "elected") & bloc) >= j


def test_the_methods_differ_and_leave_the_ranking_alone():
    results = [rank(BLOCS, seats=2, seat_method=method) for method in ("top", "stv", "proportional-ranking")]
    assert list(map(seats, results)) == ["A B", "A D", "A D"]
    assert all(result.rankings.equals(rank(BLOCS).rankings) for result in results)
    assert results[1].contests.select("seats", "seat_method").row(0) == (2, "stv")
    assert "4 votes for each member against B. With B in place of D, it would have 3 against D." in reason(
        results[1], "B"
    )


def test_a_cap_passes_over():
    groups = {"a": "Acme", "B": "acme", "C": "Bolt"}
    result = rank(IN_ORDER, seats=2, groups=groups, group_limit=2, sitting={"ACME": 1, "Bolt": 2})
    assert (seats(result), findings(result)) == ("A D |  | B C", "")
    assert reason(result, "B") == "2nd in the ranking, but Acme already holds 2 seats, and the limit is 2."
    assert result.seats["seat"].to_list() == [1, 2, None, None, None]


def test_a_tie_within_a_group_uses_up_its_room():
    result = rank("ranking\nA = B > C > D\n", seats=2, groups=dict.fromkeys("ABC", "Acme"), group_limit=1)
    assert seats(result) == "D | A B | C"


@pytest.mark.parametrize("method", ["stv", "proportional-ranking"])
def test_no_opinion_counts_as_last_for_proportional_seats(method):
    content = "count,A,B,C,D\n6,1,2,No opinion,3\n4,3,2,No opinion,1\n"
    assert seats(rank(content, seats=2, seat_method=method)) == "A D"


def test_a_withdrawal_is_no_recount():
    result = rank(IN_ORDER, seats=2, withdrawn="A")
    assert (seats(result), order(result)) == ("B C |  | A", "A > B > C > D > E")
    assert seats(rank(IN_ORDER, withdrawn="A")) == "B |  | A"
    assert seats(rank(BLOCS, seats=2, withdrawn="D", seat_method="proportional-ranking")) == "A B |  | D"


@pytest.mark.parametrize("method", ["top", "proportional-ranking"])
def test_nobody_is_seated_who_is_not_above_the_cutoff(method):
    result = rank(IN_ORDER, seats=3, cutoff="C", seat_method=method)
    assert (seats(result), reason(result, "D").startswith("Not above C")) == ("A B", True)
    for seed in range(4):
        assert seats(rank("ranking\nA > B = C > D\n", seats=3, cutoff="C", tie_break="perturb", seed=seed)) == "A"


@pytest.mark.parametrize("method", ["top", "stv", "proportional-ranking"])
def test_a_minority_empties_no_seat_by_the_default_option(method):
    content = "count,ranking\n6,A > B > C > D\n4,D > A > B > C\n"
    assert seats(rank(content, seats=3, default_option="D", seat_method=method)) == "A B C"


def test_a_contest_without_the_cutoff_gets_a_warning():
    result = rank("election,ranking\nboard,A > None > B\nchair,D > E\n", seats=1, cutoff="None")
    assert result.problems.filter(code="seats")["contest_id"].to_list() == ["input.csv#chair"]


def test_the_options_may_name_whom_the_file_has_withdrawn():
    assert (
        seats(rank(BLT.format("2\n-2"), "a.blt", groups={"A": "X", "B": "X", "C": "X"}, group_limit=1)) == "A D |  | C"
    )


def test_a_sitting_group_may_have_no_candidate():
    result = rank(IN_ORDER, seats=1, groups={"A": "Region 1"}, group_limit=1, sitting={"Region 3": 1})
    assert (seats(result), "limits nobody" in findings(result)) == ("A", True)


def test_an_entrant_is_in_one_group():
    with pytest.raises(beatpath.UsageError, match="'a' is in both 'X' and 'Y'"):
        rank(IN_ORDER, seats=1, groups=["A=X", "a=Y"], group_limit=1)


def test_a_file_that_names_another_method_gets_a_warning():
    content = "#/Number of Seats: 2\n#/Voting Method: Schulze STV\nA > B > C\n"
    assert "Set --seat-method stv" in findings(rank(content, "a.cvotes"))
    assert findings(rank(content, "a.cvotes", seat_method="stv")) == ""


@pytest.mark.parametrize("method", ["top", "stv", "proportional-ranking"])
def test_neither_the_default_nor_a_dropped_option_is_seated(method):
    result = rank(IN_ORDER, seats=3, default_option="C", seat_method=method)
    assert (seats(result), reason(result, "D").startswith("Dropped")) == ("A B", True)


def test_a_tie_at_the_last_seat_stands_unless_it_is_broken():
    content = "ranking\nA > B = C > D\n"
    assert seats(rank(content, seats=2)) == "A | B C"
    assert reason(rank(content, seats=2), "B") == "Joint 2nd in the ranking, and level with C for the last seat."
    broken = rank(content, seats=2, tie_break="perturb")
    assert [("tie-break" in text) for text in broken.seats["reason"]] == [False, True, True, False]
    assert seats(rank(content, seats=3)) == "A B C"


def test_a_league_has_seats_too():
    result = rank(GAMES + "A,B,1,1\nA,C,1,0\nB,C,3,0\n", seats=1)
    assert (seats(result), "the league table, decided" in reason(result, "B")) == ("B", True)


def test_too_many_ties_in_a_proportional_ranking_are_told():
    content = "#/Candidates: " + "; ".join(f"N{i}" for i in range(16)) + "\nN0\n"
    result = rank(content, "poll.cvotes", seats=6, seat_method="proportional-ranking")
    assert (Counter(result.seats["status"]), "too many ties" in findings(result)) == ({"elected": 1, "tied": 15}, True)
    assert "--strict" in refusal(content, "poll.cvotes", seats=6, seat_method="proportional-ranking", strict=True)


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.blt", BLT.format(2)), ("a.cvotes", "#/Number of Seats: 2\nA > B > C > D * 6\nD > C > B > A * 4\n")],
)
def test_a_file_implies_its_seats(name, content):
    assert [seats(rank(content, name, **options)) for options in ({}, {"seats": 1}, {"seats": 0})] == ["A B", "A", ""]
    assert seats(rank(content, name, seat_method="stv")) == "A D"
    assert seats(rank(content, name, winners_only=True)) == ""


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.blt", BLT.format(9)), ("a.blt", BLT.format(10**30)), ("a.cvotes", "#/Number of Seats: two\nA > B > C > D\n")],
)
def test_seats_that_a_file_only_implies_never_refuse_it(name, content):
    result = rank(content, name, seat_method="top")
    assert (order(result), seats(result)) == ("A > B > C > D", "")
    assert "so none were filled" in result.problems["message"][0]


def test_combined_files_that_disagree_on_their_seats_are_ranked():
    result = beatpath.rank([write("a.blt", BLT.format(1)), write("b.blt", BLT.format(2))], combine="Board")
    assert (order(result), "state 1 and 2 seats" in findings(result)) == ("A > B > C > D", True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seats": 6}, "has 5 candidates, which is too few for 6 seats"),
        ({"seats": 2, "withdrawn": "Ab"}, "withdrawn names 'Ab', who is not in this source. Did you mean"),
        ({"seats": 2, "cutoff": "Z"}, "cutoff names 'Z'"),
        ({"seats": 2, "groups": {"Z": "X"}, "group_limit": 1}, "groups names 'Z'"),
        ({"seats": 2, "groups": {"A": "Acme"}, "group_limit": 1, "sitting": "Acmee=1"}, "Did you mean 'Acme'?"),
        ({"seats": 2, "groups": {"A": "X"}}, "a cap needs both"),
        ({"seats": 2, "group_limit": 1}, "a cap needs both"),
        ({"seats": 2, "seat_method": "stv", "withdrawn": "A"}, "cannot go with withdrawn"),
        ({"seats": 2, "winners_only": True}, "cannot go with winners_only"),
        ({"seat_method": "stv"}, "set --seats"),
    ],
)
def test_options_that_do_not_fit(options, message):
    assert message in refusal(IN_ORDER, **options)


def test_a_league_has_no_proportional_seats():
    assert "has none. Use --seat-method top" in refusal(GAMES + "A,B,1,0\n", seats=1, seat_method="stv")


def test_groups_that_look_alike_get_a_warning():
    result = rank(IN_ORDER, seats=2, groups={"A": "Red Oak", "B": "RedOak"}, group_limit=1)
    assert "look alike, but each has its own cap" in findings(result)


def test_past_the_limit_the_seats_are_refused_and_the_ranking_is_published(cli):
    content = "ranking\n" + " > ".join(f"N{i}" for i in range(40)) + "\n"
    result = rank(content, seats=10, seat_method="stv")
    assert (result.rankings.height, result.seats.height, limits.COMMITTEES >= 10**6) == (40, 0, True)
    assert "make 847,660,528 committees" in findings(result)
    assert "`--seat-method proportional-ranking`" in findings(result)
    assert "The 10 seats could not be filled. N0 wins" in cli("rank", "input.csv", "--seats=10", "--seat-method=stv")[1]
    assert "`--seat-method top`" in findings(rank(content, seats=39, seat_method="stv"))
    assert "sets of candidates" in findings(rank(content, seats=30, seat_method="proportional-ranking"))


def test_passing_over_can_take_a_proportional_ranking_past_its_limit(monkeypatch):
    monkeypatch.setattr(limits, "SUBSETS", 10)
    result = rank(IN_ORDER, seats=2, withdrawn="A", seat_method="proportional-ranking")
    assert (seats(result), "the seats were not filled" in findings(result)) == ("", True)


@pytest.mark.parametrize("method", ["stv", "proportional-ranking"])
def test_a_long_count_shows_progress(method, monkeypatch, caplog):
    monkeypatch.setattr(ticker, "_FIRST_AFTER", 0)
    with caplog.at_level(logging.WARNING, "beatpath"):
        rank("ranking\n" + " > ".join(f"N{i}" for i in range(17)), seats=15, seat_method=method)
    assert any(" input: " in message and message.endswith("%") for message in caplog.messages)


@pytest.mark.parametrize(
    "content",
    [
        "A,Company\nB,Company\nC,-\n",
        "\ufeffCandidate;Employer\r\n A ;Acme\r\n\r\nB;ACME\r\nC;\r\n",
        "Employer\tName\nAcme\tA\nAcme\tB\n".encode("utf-16"),
        "Nominees\nid,name,party\n1,A,Acme\n2,B,Acme\n",
        '[{"name": "A", "group": "Acme"}, {"name": "B", "group": "Acme"}]',
    ],
)
def test_groups_from_a_file(content):
    path = write("groups.json" if content[:1] == "[" else "groups.csv", content)
    assert seats(rank(IN_ORDER, seats=2, groups=path, group_limit=1)) == "A C |  | B"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "there is no file"),
        ("A,X\nB,Y\nA,Y\n", "groups.csv, line 3: 'A' is in 'X' already"),
        ("A,X,1\nB,Y,2\n", "needs two columns"),
        ("A,X\n,Y\n", "line 2: the group 'Y' has no name"),
    ],
)
def test_a_bad_file_of_groups(content, message):
    if content:
        write("groups.csv", content)
    with pytest.raises(beatpath.UsageError, match=message):
        rank(IN_ORDER, seats=2, groups="groups.csv", group_limit=1)


def test_a_run_follows_the_file_of_groups():
    write("club/poll.csv", IN_ORDER)
    config = write(
        "club/beatpath.toml", "[[sources]]\npath = 'poll.csv'\nseats = 2\ngroups = 'who.csv'\ngroup_limit = 1\n"
    )
    for groups, processed, elected in (("B", 1, "C"), ("B", 0, "C"), ("C", 1, "B")):
        write("club/who.csv", f"A,X\n{groups},X\n")
        assert counts(beatpath.run(config=config))[0] == processed
        assert query("select entrant from seats where seat = 2", "club/warehouse") == [(elected,)]


def test_another_strength_may_change_the_winner():
    result = rank(CYCLE)
    assert (order(result)[0], result.contests["depends_on_strength"][0]) == ("C", True)
    assert "by winning-votes and support-then-opposition, B wins" in findings(result, "info")
    assert [rank(content).contests["depends_on_strength"][0] for content in (BLOCS, GAMES + "A,B,1,0\n")] == [
        False,
        None,
    ]


@settings(max_examples=40)
@given(
    st.lists(st.tuples(st.integers(1, 9), st.permutations("ABCD"), st.integers(2, 3)), min_size=4, max_size=8),
    st.integers(0, 2),
)
def test_depends_on_strength_equals_four_counts(ballots, k):
    papers = [(times, 1, dict(zip(names[:size], itertools.count(1)))) for times, names, size in ballots]
    strengths = ["margin", "winning-votes", "support-then-opposition", "ratio"]
    results = [
        ranked(builders.election("ABCD", papers, unranked="ignore", seats=k, strength=each)) for each in strengths
    ]
    outcomes = {
        (order(each).split(" > ")[0], frozenset(each.seats.select("entrant", "status").rows())) for each in results
    }
    assert [each.contests["depends_on_strength"][0] for each in results] == [len(outcomes) > 1] * 4


def test_who_is_elected_is_the_headline(cli):
    write("board.csv", "A,<b>,C,D,E\n1st,2nd,3rd,3rd,5th\n")
    flags = ["--seats", "2", "--withdrawn", "<b>"]
    headline = "A is elected. C and D tie for the open seat."
    assert headline in cli("rank", "board.csv", *flags)[1]
    assert "A; tied: C, D" in cli("run", "board.csv", "--direct", *flags)[1]
    assert headline in cli("show", "board")[1]
    assert "<b> is passed over. 2nd in the ranking, but withdrew." in cli("explain", "board", "<b>")[1]
    assert list(beatpath.explain("board").seats) == ["A", "<b>", "C", "D", "E"]
    cli("report")
    page = next(Path("report/contests").iterdir()).read_text()
    assert (f"<b>{headline}</b>" in page, "&lt;b&gt; withdrew after the vote" in page, page.count('last-seat"')) == (
        True,
        True,
        1,
    )
    assert "A <small>2 seats, with 2 tied" in Path("report/index.html").read_text()


def test_one_seat_for_the_one_winner_reads_as_a_win(cli):
    assert "A wins, and defeats every other" in cli("rank", write("a.blt", BLT.format(1)))[1]
