"""`score = expected`: ratings, their intervals, and the margins that follow."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import beatpath
import naive_ratings
from beatpath.pipeline.tally import rating_equations, tally
from builders import ranked, season
from support import GAMES, cells, findings, order, query, rank, seeds, write


def simulated(rng, m, n_games, *, spread=1.0, noise=1.5, quirk=0.0, home=0.3):
    """Return games among teams T000 and so on, which a ring connects, and their true ratings."""
    skill, quirks = rng.normal(0, spread, m), np.triu(rng.normal(0, quirk, (m, m)), 1)
    first = np.concatenate([np.arange(m), rng.integers(m, size=n_games - m)])
    second = (first + np.concatenate([np.ones(m, int), rng.integers(1, m, n_games - m)])) % m
    margins = np.rint(
        skill[first] - skill[second] + (quirks - quirks.T)[first, second] + rng.normal(home, noise, n_games)
    )
    games = [(f"T{a:03}", f"T{b:03}", max(x, 0), max(-x, 0)) for a, b, x in zip(first, second, margins, strict=True)]
    return games, skill - skill.mean()


def as_outcomes(contest):
    unknown = np.full(len(contest.record.home), np.nan)
    return replace(contest, record=contest.record._replace(home_score=unknown, away_score=unknown))


def round_robin(names, score=lambda home, away: (away - home, 0) if home < away else (0, home - away)):
    return [(names[a], names[b], *score(a, b)) for a, b in itertools.permutations(range(len(names)), 2)]


def as_csv(games, header=GAMES):
    return header + "".join(",".join(map(str, game)) + "\n" for game in games)


def ratings(result):
    return dict(result.ratings.select("entrant", "rating").rows())


@pytest.mark.parametrize("seed", seeds(12, 200))
def test_a_naive_twin_agrees(seed):
    rng = np.random.default_rng(seed)
    m, are_outcomes, cap = int(rng.integers(2, 7)), seed % 3 == 0, [None, 2][seed % 2]
    games, _ = simulated(rng, m, int(rng.integers(m, 50)), quirk=rng.choice([0, 3]))
    count, weight = rng.choice([1, 1, 3], len(games)), rng.choice([1, 0.5, 4], len(games))
    neutral = rng.random(len(games)) < 0.3
    contest = season(games, count.tolist(), score="expected", cap=cap)
    contest = replace(contest, record=contest.record._replace(weight=weight, neutral=neutral))
    margins = [np.sign(x - y) if are_outcomes else np.clip(x - y, -(cap or 99), cap or 99) for _, _, x, y in games]
    rows = zip(contest.record.home, contest.record.away, margins, weight, neutral, strict=True)
    rating, wanted = naive_ratings.expected(
        [row for row, n in zip(rows, count, strict=True) for _ in range(n)], m, are_outcomes
    )
    contest = as_outcomes(contest) if are_outcomes else contest
    other = season(simulated(rng, 4, 9)[0], score="expected", cap=cap)
    for found in (tally([contest])[0], tally([other, contest, other])[1]):
        assert found.ratings.rating == pytest.approx(rating, abs=1e-4)
        assert (found.support - found.support.T) / found.scale == pytest.approx(wanted, abs=2e-4)


@pytest.mark.parametrize(
    ("m", "n_games", "spread", "quirk", "n_seasons"),
    [(18, 45, 0.5, 0, 150), (18, 306, 0.5, 0, 150), (12, 60, 2, 0, 200), (10, 900, 1, 0.5, 100), (600, 6000, 1, 0, 2)],
)
def test_the_intervals_cover_about_95_percent(m, n_games, spread, quirk, n_seasons):
    rng = np.random.default_rng(m)
    drawn = [simulated(rng, m, n_games, spread=spread, quirk=quirk) for _ in range(n_seasons)]
    found = [each.ratings for each in tally([season(games, score="expected") for games, _ in drawn])]
    covered = [(each.low < skill) & (skill < each.high) for each, (_, skill) in zip(found, drawn, strict=True)]
    assert 0.91 < np.mean(covered) < 0.98


def test_the_intervals_of_outcomes_cover_about_95_percent():
    rng, covered = np.random.default_rng(0), []
    for _ in range(30):
        skill, (a, b) = rng.normal(0, 0.8, 20), np.array([rng.choice(20, 2, replace=False) for _ in range(400)]).T
        has_won = rng.logistic(size=400) < skill[a] - skill[b]
        games = [(f"T{x:02}", f"T{y:02}", int(won), int(not won)) for x, y, won in zip(a, b, has_won, strict=True)]
        found = tally([as_outcomes(season(games, neutral=True, score="expected"))])[0].ratings
        covered.append((found.low < skill - skill.mean()) & (skill - skill.mean() < found.high))
    assert 0.92 < np.mean(covered) < 0.98


def test_a_large_season_gets_the_ratings_that_inverting_would(monkeypatch):
    contest = season(simulated(np.random.default_rng(1), 60, 900)[0], score="expected")
    exact = tally([contest])[0].ratings
    monkeypatch.setattr(rating_equations, "MOST_INVERTED", 10)
    found = tally([contest])[0].ratings
    assert np.stack(found[:3]) == pytest.approx(np.stack(exact[:3]), abs=0.02)


def test_like_entrants_tie_and_groups_that_never_meet_are_level():
    ring = [("A", "B", 2, 0), ("B", "C", 2, 0), ("C", "A", 2, 0)]
    assert order(ranked(season(ring, score="expected"))) == "A = B = C"
    result = rank(as_csv([("A", "B", 5, 0), ("C", "D", 1, 0)]), score="expected")
    assert (order(result), "separate groups" in findings(result)) == ("A = C > B = D", True)


def test_guests_who_met_only_each_other_share_no_first_place():
    result = ranked(season([*round_robin("ABCDE"), ("X", "Y", 2, 1)], score="expected"))
    assert result.rankings.filter("is_winner")["entrant"].to_list() == ["A"]


def test_explain_shows_the_pair_itself_where_its_path_goes_round(cli):
    games = [("A", "B", 5, 0), ("B", "C", 5, 0), ("C", "A", 1, 0), ("C", "D", 9, 0), ("D", "A", 4, 0), ("B", "D", 1, 1)]
    beatpath.run(write("a.csv", as_csv(games * 20)), score="expected")
    why = beatpath.explain("a", "A", "C")
    assert (why.direct.winner, len(why.direct.games), why.reverse_path) == ("C", 20, ["C", "D", "A"])
    assert "C would be expected to beat A by 0.9 goals, yet A is ahead" in why.conclusion
    assert "C 1–0 A" in cli("explain", "a", "A", "C")[1]


def test_pairs_that_never_met_have_a_margin():
    assert cells(ranked(season([("A", "B", 2, 0), ("C", "B", 0, 1)], score="expected")), "margin")["A", "C"] > 0


def test_own_games_overrule_the_ratings_only_if_they_repeat(cli):
    upset = [("A", "B", 5, 0), ("B", "C", 5, 0), ("C", "A", 2, 0)]
    assert cells(ranked(season(upset, score="expected")), "margin")["C", "A"] < 0
    beatpath.run(write("a.csv", as_csv(upset * 20)), score="expected")
    assert query("select has_cycle, entrant from contests join winners using (contest_id)") == [(True, "A")]
    (link,) = beatpath.explain("a", "C", "A").links
    assert (link.expectation.overrules_ratings, link.support) == (True, pytest.approx(2, abs=0.3))
    assert "Their own games overrule the ratings" in cli("explain", "a", "C", "A")[1]


def test_one_big_win_gives_a_wide_interval_and_no_first_place():
    games, _ = simulated(np.random.default_rng(3), 16, 240, spread=0.6)
    result = ranked(season([*games, ("Guest", "T000", 9, 0)], score="expected"))
    widths = dict(result.ratings.select("entrant", pl.col("rating_high") - pl.col("rating_low")).rows())
    assert (result.rankings["entrant"][0] != "Guest", widths["Guest"] > 1.5 * widths["T000"]) == (True, True)


@pytest.mark.parametrize("score", ["expected", "total"])
def test_min_games_puts_an_entrant_last_in_the_ranking_the_history_and_the_draws(score):
    games = [(*game, 1) for game in round_robin("ABC")] + [("Guest", "A", 9, 0, 2)]
    result = rank(
        as_csv(games, GAMES.strip() + ",round\n"), score=score, min_games=3, history=True, bootstrap=20, seats=4
    )
    assert result.rankings.select("entrant", "dropped").row(-1) == ("Guest", "3 games are needed, and they have 1 game")
    assert result.history.filter(step=2, entrant="Guest")["rank"].item() == 4
    assert result.confidence.filter(entrant="Guest")["win_probability"].item() == 0
    assert result.seats.filter(entrant="Guest")["status"].item() == "unelected"
    assert rank(as_csv(round_robin("ABC")), min_games=99).rankings["dropped"].null_count() == 3


@pytest.mark.parametrize(
    ("header", "ending", "has_home"),
    [
        ("home,away,home_score,away_score", "", True),
        ("home,away,home_score,away_score,neutral", ",TRUE", False),
        ("home,away,home_score,away_score,neutral", ",N", True),
        ("home,away,home_score,away_score,location", ",Neutral", False),
        ("team1,team2,score1,score2", "", True),
        ("player1,player2,score1,score2", "", False),
    ],
)
def test_a_home_advantage_needs_a_home_side(header, ending, has_home):
    games = [*round_robin("ABCD", lambda home, away: (3, 1)), *[("A", "B", 0, 1)] * 3]
    beatpath.run(write("a.csv", f"{header}\n" + as_csv(games, "").replace("\n", f"{ending}\n")), score="expected")
    assert query("select home_advantage > 0, (select bool_or(neutral) from games) from contests") == [
        (has_home, not has_home)
    ]


def test_a_log_that_names_the_winner_first_has_no_home_advantage():
    games = [game for game in round_robin("ABCD") if game[2]]
    result = ranked(season(games, score="expected"))
    assert (result.contests["home_advantage"].item(), order(result)) == (0, "A > B > C > D")


def test_a_forfeit_is_a_win_by_one_on_neutral_ground():
    forfeit = rank("home,away,score\nA,B,+:-\nB,A,1-1\n", score="expected")
    played = rank("home,away,score,neutral\nA,B,1-0,true\nB,A,1-1,false\n", score="expected")
    assert ratings(forfeit) == ratings(played)


SEASONS = "season,round,home,away,home_score,away_score\n"
FIRST = [(2025, 1, *game) for game in round_robin("ABCD")]
SECOND = [(2026, 1, "B", "A", 1, 0), (2026, 1, "C", "New", 1, 1), (2026, 2, "A", "C", 1, 1), (2026, 3, "D", "B", 0, 1)]


def of_2026(result, table="ratings"):
    return getattr(result, table).filter(pl.col("contest_id").str.ends_with("2026"))


def test_carry_over_starts_from_the_season_before():
    afresh, carried = (
        rank(as_csv(SECOND[:2] + FIRST, SEASONS), score="expected", carry_over=on) for on in (False, True)
    )
    assert of_2026(afresh, "rankings")["entrant"][0] == "B"
    assert of_2026(carried, "rankings")["entrant"].to_list() == ["A", "B", "C", "New"]  # New takes the place of D
    assert carried.contests["carried_from"].to_list() == [None, "input.csv#2025"]


def test_leagues_carry_over_apart_and_season_rules_can_break_the_chain():
    content = as_csv([("x", *game) for game in FIRST] + [("y", *game) for game in SECOND], "league," + SEASONS)
    result = rank(content, score="expected", carry_over=True)
    assert (result.contests["carried_from"].null_count(), "had no effect" in findings(result, "info")) == (2, True)
    result = rank(as_csv(FIRST + SECOND, SEASONS), score="expected", carry_over=True, season_rules="2025:score=total")
    assert (result.ratings["contest_id"].n_unique(), "in another way" in findings(result, "info")) == (1, True)


@pytest.mark.parametrize("carry_over", [False, True])
def test_no_later_game_reaches_an_earlier_step(carry_over):
    options = {"score": "expected", "carry_over": carry_over}
    history = of_2026(rank(as_csv(FIRST + SECOND, SEASONS), history=True, **options), "history")
    for step in (1, 2, 3):
        so_far = rank(as_csv(FIRST + [game for game in SECOND if game[1] <= step], SEASONS), **options)
        assert (
            history.filter(step=step)["entrant", "rank"].rows() == of_2026(so_far, "rankings")["entrant", "rank"].rows()
        )


def test_a_correction_to_an_old_season_recounts_the_later_and_explain_agrees():
    def margin():
        beatpath.run("scores", combine="League", score="expected", carry_over=True)
        ((stored,),) = query(
            "select margin from pairs where contest_id like '%2026' and entrant = 'A' and opponent = 'C'"
        )
        assert beatpath.explain("2026", "A", "C").links[0].support == stored
        return stored

    write("scores/2025.csv", as_csv(FIRST, SEASONS))
    write("scores/2026.csv", as_csv(SECOND, SEASONS))
    before = margin()
    write("scores/2025.csv", as_csv([*FIRST, (2025, 2, "A", "C", 9, 0)], SEASONS))
    assert margin() > before


def test_another_score_is_counted_from_the_stored_games():
    path = write("a.csv", as_csv([(*game, game[2] == "A") for game in FIRST + SECOND], SEASONS.strip() + ",neutral\n"))
    options = {"score": "expected", "carry_over": True}
    beatpath.run(path)
    assert beatpath.run(path, **options).n_from_stored == 1
    assert query("from ratings order by all") == sorted(beatpath.rank(path, **options).ratings.rows())


def test_explain_and_rank_speak_as_a_fan_would(cli):
    path = write("a.csv", as_csv([("Oak", "Elm", 2, 1), ("Yew", "Elm", 0, 1)]))
    assert "It is too early to tell the leaders apart" in cli("rank", path, "--score", "expected")[1]
    beatpath.run(path, score="expected")
    assert "Oak would be expected to beat Elm by 0." in cli("explain", "a", "Oak", "Elm")[1]
    assert "Oak 2–1 Elm" in cli("explain", "a", "Oak", "Elm")[1]
    assert "They have not met" in cli("explain", "a", "Oak", "Yew")[1]
    beatpath.run(write("b.csv", "left,right,winner\nOak,Elm,left\n"), score="expected")
    assert "% of games" in beatpath.explain("b.csv").conclusion


def test_a_whole_season_is_not_too_early():
    assert ranked(season(round_robin("ABCDEF", lambda home, away: (1, 1)), score="expected")).problems.is_empty()


@pytest.mark.parametrize(
    ("games", "reason"),
    [
        ([("A", "B", 1, 0), ("B", "C", 1, 0), ("C", "A", 1, 0)], "First place is shared"),
        ([("A", "B", 3, 0), *((a, b, 1, 0) for a, b in itertools.pairwise("BCDEF"))], "Most pairs have not met"),
        ([("Z", "A", 1, 0), *round_robin("ABCDE")], "Z is only in place 5"),
    ],
)
def test_a_doubtful_first_place_by_the_default_names_the_option(games, reason, cli):
    path = write("a.csv", as_csv(games))
    (line,) = [line for line in cli("rank", path)[1].splitlines() if "--score expected" in line]
    assert line.startswith(reason)
    assert "--score expected" not in cli("rank", path, "--score", "total")[1]


def test_the_best_placed_of_those_tied_is_not_said_to_lead_the_table(cli):
    games = [("A", "B", 1, 0), ("C", "D", 2, 0), *[("B", "D", 1, 0)] * 3]
    assert (
        "of these, C stands highest in the league table, in place 2." in cli("rank", write("a.csv", as_csv(games)))[1]
    )


def test_the_report_charts_all_of_100_ratings(cli):
    beatpath.run(write("a.csv", as_csv(simulated(np.random.default_rng(0), 100, 300)[0])), score="expected")
    assert cli("report")[0] == 0
    (page,) = Path("report").glob("*/*.html")
    assert (page.read_text().count('class="interval"'), "would be expected to beat" in page.read_text()) == (100, True)
