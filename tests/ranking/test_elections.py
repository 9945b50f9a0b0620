import itertools
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
import builders
import naive
from beatpath.pipeline.schulze.tiebreak import by_random_ballot
from builders import ranked
from strategies import ballot_table, elections
from support import SAMPLES, cells, findings, order, rank, refusal, write

MEASURES = ["margin", "winning-votes", "support-then-opposition", "ratio"]


@settings(max_examples=60)
@given(
    elections(weights=(1, 1, 0.1, 0.2, 2.5), counts=(1, 3, 2**33), abstain=True), st.sampled_from(["last", "ignore"])
)
def test_the_sql_tally_the_kernel_and_a_plain_count_agree(election, unranked):
    wanted = {pair: float(votes) for pair, votes in naive.support(*election, unranked).items()}
    for tally in ("sql", "kernel"):
        assert cells(ranked(builders.election(*election, tally=tally, unranked=unranked))) == wanted


@pytest.mark.parametrize("unranked", ["last", "ignore"])
@pytest.mark.parametrize("length", [3, 70])
def test_wide_elections_with_short_and_long_ballots(unranked, length):
    rng, names = np.random.default_rng(1), [f"Name {i}x" for i in range(70)]
    ballots = [
        (
            int(rng.integers(1, 4)),
            1,
            {names[x]: int(rng.integers(60)) or "No opinion" for x in rng.permutation(70)[:length]},
        )
        for _ in range(140)
    ]
    kernel, sql = (
        ranked(builders.election(names, ballots, tally=tally, unranked=unranked)) for tally in ("kernel", "sql")
    )
    assert kernel.pairs.equals(sql.pairs)
    assert naive.support(names[:9], ballots, unranked).items() <= cells(kernel).items()


@pytest.mark.parametrize("tally", ["sql", "kernel"])
@pytest.mark.parametrize("m", [4, 70])
@pytest.mark.parametrize(
    ("count", "weight"),
    [(10**9, 1), (10**14, 40_000), (10**14, 90_000)],
)
def test_ballots_that_each_fit_a_word_but_together_do_not(count, weight, m, tally):
    names = [f"Name {i}x" for i in range(m)]
    ballots = [(count, weight, {names[0]: 1, second: 2}) for second in names[1:4]]
    found = cells(rank(ballot_table(names, ballots), tally=tally))
    assert found == {pair: float(votes) for pair, votes in naive.support(names, ballots).items()}


@settings(max_examples=60)
@given(elections(), st.sampled_from(MEASURES), st.sampled_from(["none", "random-ballot", "perturb"]), st.integers(0, 9))
def test_ranks_follow_the_definition_and_no_tie_break_contradicts_them(election, measure, tie_break, seed):
    names, votes = election[0], naive.support(*election)
    keys = {(x, y): naive.strength(votes[x, y], votes[y, x], measure) for x, y in votes if votes[x, y] > votes[y, x]}
    levels = sorted(set(keys.values()))
    links = np.array([[levels.index(keys[x, y]) + 1 if (x, y) in keys else 0 for y in names] for x in names])
    contest = builders.election(*election, strength=measure, tie_break=tie_break, seed=seed)
    result = ranked(contest)
    rows = {row["entrant"]: row for row in result.rankings.iter_rows(named=True)}
    wins = {(names[x], names[y]) for x, y in naive.beats(links)}

    assert [rows[name]["rank"] for name in names] == naive.ranks(links)
    assert {pair for pair, beats in cells(result, "beats").items() if beats} == wins
    assert {name for name in names if rows[name]["is_winner"]} == set(names) - {loser for _, loser in wins}
    assert all(rows[x]["position"] < rows[y]["position"] for x, y in wins)
    expected = result.rankings["rank"].to_list() if tie_break == "none" else list(range(1, len(names) + 1))
    assert result.rankings["position"].to_list() == expected
    assert ranked(contest).rankings.equals(result.rankings)


def test_a_random_ballot_is_drawn_by_count_and_further_ones_settle_its_ties():
    ballots, counts = np.array([[1, 1, 2], [2, 1, 3], [2, 3, 1]]), np.array([6, 1, 3])
    drawn = Counter(
        tuple(by_random_ballot(np.ones(3, int), counts, ballots.__getitem__, np.random.default_rng(seed)))
        for seed in range(2000)
    )
    # The first ballot leaves A and B tied, and then the second (1 in 4) or the third decides.
    wanted = {(1, 2, 3): 0.6 * 0.75, (2, 1, 3): 0.6 * 0.25 + 0.1, (2, 3, 1): 0.3}
    assert {key: times / 2000 for key, times in drawn.items()} == pytest.approx(wanted, abs=0.03)


def leaders_by_random_ballot(content):
    results = [rank(content, tie_break="random-ballot", seed=seed) for seed in range(8)]
    assert {order(result) for result in results} == {"A = B > C"}
    return {result.rankings["entrant"][0] for result in results}


def test_a_ballot_without_weight_breaks_no_tie():
    assert leaders_by_random_ballot("count,weight,ranking\n1,1,A=B>C\n99,0,B>A>C\n") == {"A", "B"}


def test_a_random_ballot_favours_whom_it_ranks_over_no_opinion():
    assert leaders_by_random_ballot("count,A,B,C\n3,No opinion,1,2\n") == {"B"}


@pytest.mark.parametrize("tie_break", ["random-ballot", "perturb"])
def test_the_seed_decides_a_tie_and_is_stored(tie_break):
    results = [rank("ranking\nA>B\nB>A\n", tie_break=tie_break, seed=seed) for seed in range(12)]
    assert {result.rankings["entrant"][0] for result in results} == {"A", "B"}
    assert all(result.rankings["is_winner"].all() for result in results)
    assert results[7].contests.select("tie_break", "seed").row(0) == (tie_break, 7)


@pytest.mark.parametrize(
    ("measure", "strength"),
    [("margin", 16), ("winning-votes", 58), ("support-then-opposition", 58), ("ratio", 58 / 42)],
)
def test_path_strength_is_in_the_unit_of_the_measure(measure, strength):
    paths = cells(beatpath.rank(SAMPLES / "elections/tennessee.csv", strength=measure), "path_strength")
    assert (paths["Nashville", "Memphis"], paths["Memphis", "Nashville"]) == (strength, 0)


def test_comparisons_are_exact():
    assert order(rank("weight,ranking\n0.1,A>B\n0.2,A>B\n0.3,B>A\n")) == "A = B"
    assert order(rank("count,ranking\n4294967297,A>B\n4294967296,B>A\n")) == "A > B"
    # Far beyond a float's digits, and beyond 64 bits in whole units.
    assert order(rank("count,weight,ranking\n1e15,1e9,A>B\n1e15,1e9,B>A\n1,0.000000000001,B>A\n")) == "B > A"


def test_counts_weights_and_blank_ballots():
    result = rank("id,count,weight,rank1,rank2\n1,2,1.5,A,B\n2,1,1,B,B\n3,4,1,,\n")
    assert result.contests["n_ballots"][0] == 7
    assert cells(result) == {("A", "B"): 3, ("B", "A"): 1}


def test_a_candidate_listed_twice_keeps_the_better_rank():
    result = rank("rank1,rank2,rank3,rank4\nA,B,A,C\n")
    assert {pair: votes for pair, votes in cells(result).items() if votes} == {
        ("A", "B"): 1,
        ("A", "C"): 1,
        ("B", "C"): 1,
    }


def test_a_ballot_can_rank_hundreds():
    names = [f"c{i}" for i in range(300)]
    assert order(rank("1: " + ">".join(names), "a.abif")) == " > ".join(names)


def test_contests_says_whether_there_is_a_cycle_or_a_tie():
    contests = beatpath.rank(SAMPLES / "elections/club.csv").contests
    facts = {
        name: rest
        for name, *rest in contests.select(
            "name", "n_winners", "has_condorcet_winner", "has_cycle", "smith_set_size"
        ).rows()
    }
    assert facts["club cycle"] == [1, False, True, 3]
    assert facts["club tie"] == [2, False, False, 2]


def test_winners_only_and_pair_limit():
    ballots = "ranking\nA>B>C\nB>A>C\n"
    result = rank(ballots, winners_only=True)
    assert (order(result), result.pairs.height, result.contests["n_entrants"][0]) == ("A = B", 0, 3)
    assert [rank(ballots, pair_limit=limit).contests["has_pairs"][0] for limit in (2, 3)] == [False, True]


MOTION = "count,ranking\n6,Amend > Keep > Wait\n3,Keep > Wait > Amend\n"


@pytest.mark.parametrize(
    ("options", "wanted", "reason"),
    [
        ({}, "Amend > Keep > Wait", None),
        ({"majority": {"Amend": 2}}, "Amend > Keep > Wait", None),
        ({"majority": {"amend": "3:1"}}, "Keep > Wait > Amend", "6 to 3 against Wait misses the 3:1 majority"),
        ({"quorum": 6}, "Amend > Keep > Wait", None),
        ({"quorum": 7}, "Keep > Wait > Amend", "6 to 3 against Wait misses the quorum of 7"),
        ({"quorum": 10}, "Wait > Amend = Keep", "6 to 3 against Wait misses the quorum of 10"),
    ],
)
def test_options_must_clear_the_default(options, wanted, reason):
    result = rank(MOTION, default_option="Wait", **options)
    assert order(result) == wanted
    assert result.rankings.filter(entrant="Amend")["dropped"][0] == reason
    beaten = {loser for (_, loser), beats in cells(result, "beats").items() if beats}
    assert set(result.rankings.filter(is_winner=False)["entrant"]) == beaten


def test_an_option_level_with_the_default_is_dropped():
    assert order(rank("ranking\nA>Wait\nWait>A\n", default_option="Wait")) == "Wait > A"


def test_a_decimal_quorum_can_be_met_exactly():
    assert order(rank("weight,ranking\n1.1,A>Wait\n", default_option="Wait", quorum=1.1)) == "A > Wait"


def test_the_smith_set_is_judged_among_the_options_that_stay():
    result = rank(MOTION, default_option="Wait", majority={"Amend": 3})
    assert result.rankings.filter(in_smith_set=True)["entrant"].to_list() == ["Keep"]
    assert result.contests.select("smith_set_size", "has_condorcet_winner").row(0) == (1, True)


def test_rules_that_name_nobody_are_refused():
    assert "Did you mean 'Wait'?" in refusal(MOTION, default_option="Wiat")
    assert "majority names 'Amnd'" in refusal(MOTION, default_option="Wait", majority={"Amnd": 3})
    assert "--default-option" in refusal(MOTION, quorum=3)


def test_a_tie_break_of_the_other_kind_of_contest_is_noted():
    assert "no standings" in findings(rank(MOTION, tie_break="standings"), "info")


def test_contests_in_one_batch_do_not_mix():
    paths = [write(f"{i}.csv", "ranking\n" + ">".join(names)) for i, names in enumerate(itertools.permutations("ABC"))]
    assert order(beatpath.rank(paths)) == " | ".join(" > ".join(names) for names in itertools.permutations("ABC"))


def test_elections_in_one_batch_keep_their_own_rules():
    for name in ("a.csv", "b.csv"):
        write(name, "count,ranking\n1,A>B\n2,B\n")
    write("beatpath.toml", "[[sources]]\npath = 'a.csv'\n[[sources]]\npath = 'b.csv'\nunranked = 'ignore'\n")
    assert order(beatpath.rank()) == "B > A | A > B"
