import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import beatpath
import naive
from beatpath.pipeline.schulze.matrix import as_links
from beatpath.pipeline.schulze.paths import shortest_path
from strategies import ballot_table, elections, matrices
from support import GAMES, SAMPLES, query, write


@given(matrices((2, 6)), st.integers(-2, 3))
def test_shortest_path_against_all_paths(matrix, least):
    m = len(matrix)
    routes = [(0, *middle, 1) for size in range(m - 1) for middle in itertools.permutations(range(2, m), size)]
    valid = [route for route in routes if all(matrix[step] >= least for step in itertools.pairwise(route))]
    found = tuple(shortest_path(as_links(matrix), 0, 1, least).tolist())
    assert found in ([route for route in valid if len(route) == len(valid[0])] or [()])


def test_the_papers_example_2():
    beatpath.run(SAMPLES / "paper")
    why = beatpath.explain("example-2", "b", "A")
    assert (why.path, why.reverse_path) == (["B", "A"], ["A", "D", "B"])
    assert [(link.strength, link.weakest) for link in why.reverse_links] == [(4, False), (2, True)]
    assert why.conclusion == (
        "A beats B: the weakest link on its path is a margin of 2, and on the path back it is only a margin of 1."
    )


def test_the_shortest_of_equal_paths_with_its_games(cli):
    # A reaches D at strength 1 through B alone, or through B and C, where the first links are stronger.
    games = "2026-03-21,A,B,9,0\n2026-03-14,B,A,2,1\n,B,C,9,0\n,C,D,1,0\n,B,D,1,0\n"
    beatpath.run(write("cup.csv", f"date,{GAMES}{games}"))
    assert cli("explain", "cup", "A", "D")[1].splitlines() == [
        "From A to D: strength 1",
        "  A defeats B, 10 to 2",
        "      2026-03-14 B 2–1 A",
        "      2026-03-21 A 9–0 B",
        "  B defeats D, 1 to 0  <- weakest link",
        "      B 1–0 D",
        "",
        "From D to A: no chain of defeats",
        "",
        "A beats D: the weakest link on its path is a margin of 1, and no chain of defeats leads back.",
    ]
    shown = json.loads(cli("explain", "cup", "A", "D", "--format", "json")[1])
    assert (shown["path"], shown["reverse_path"]) == (["A", "B", "D"], [])
    assert shown["links"][0]["games"][0]["date"] == "2026-03-14"


def test_without_names_it_explains_the_winner_a_tie_or_a_dropped_option(cli):
    beatpath.run(SAMPLES)
    beatpath.run(
        write("motion.csv", "count,ranking\n6,Amend > Keep > Wait\n3,Keep > Wait > Amend\n"),
        default_option="Wait",
        majority={"Amend": 3},
    )
    beatpath.run(write("ring.csv", "ranking\nA>B>C\nB>C>A\nC>A>B\n"), strength="winning-votes")
    assert beatpath.explain("tennessee").conclusion.startswith("Nashville beats Chattanooga")
    assert beatpath.explain("tennessee", "memph").conclusion.startswith("Nashville beats Memphis")
    assert (
        beatpath.explain("example-1").conclusion
        == "Neither A nor C beats the other: no chain of defeats leads either way."
    )
    assert (
        beatpath.explain("ring.csv").conclusion
        == "Neither A nor B beats the other: the weakest link each way is 2 to 1."
    )
    assert "Amend: 6 to 3 against Wait misses the 3:1 majority" in cli("explain", "motion")[1]
    assert (
        cli("explain", "motion", "Amend")[1] == "Amend was dropped, as 6 to 3 against Wait misses the 3:1 majority.\n"
    )
    for names, message in (
        (["ville", "Memphis"], "fits 2 entrants"),
        (["Memphis", "memphis"], "both names"),
        (["Reno"], "no entrant"),
    ):
        status, _, errors = cli("explain", "tennessee", *names)
        assert (status, message in errors) == (2, True)


@pytest.mark.slow
@settings(max_examples=15)
@given(elections(weights=(1, 0.1, 0.3), abstain=True), st.sampled_from(["last", "ignore"]))
def test_it_needs_neither_pairs_nor_the_source(election, unranked):
    names, votes = election[0], naive.support(*election, unranked)
    beatpath.run(write("a.csv", ballot_table(*election) + "1,1" + "," * len(names)), pair_limit=0, unranked=unranked)
    Path("a.csv").unlink()
    assert query("from pairs") == []
    best = naive.paths(np.array([[x != y and votes[x, y] - votes[y, x] for y in names] for x in names]))
    why = beatpath.explain("a.csv", names[0], names[1])
    for links, strength in ((why.links, best[0][1]), (why.reverse_links, best[1][0])):
        assert min((link.strength for link in links), default=0) == float(max(strength, 0))
        assert all(link.support == float(votes[link.winner, link.loser]) for link in links)


@pytest.mark.parametrize("options", [{"winners_only": True}, {"score": "mean", "cap": 2}, {"score": "wins"}])
def test_it_counts_by_the_stored_rules(options):
    path = SAMPLES / "leagues/football.csv"
    beatpath.run(path, **options)
    why = beatpath.explain("2024", "Dunmoor", "Fernhill")
    pairs = beatpath.rank(path, **options | {"winners_only": False}).pairs
    (wanted,) = pairs.filter(contest_id=why.contest_id, entrant="Dunmoor", opponent="Fernhill")["path_strength"]
    assert min((link.strength for link in why.links), default=0) == wanted
