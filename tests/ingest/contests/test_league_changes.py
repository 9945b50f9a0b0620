"""New seasons, long breaks and new names."""

import pytest
from league_year import HEADER, TEAMS, as_fixtures, later, log, matchdays

import beatpath
from support import findings, rank, refusal

DAYS = matchdays()  # from 16 August to 18 October
PROMOTED = [*TEAMS[:-1], "Bay"]


def sizes(result):
    return dict(result.contests.select("season", "n_games").rows())


@pytest.mark.parametrize(("teams", "sign"), [(PROMOTED, "'Bay' joined"), (TEAMS, "the fixtures start again")])
@pytest.mark.parametrize("n_days", [1, 10])
def test_a_new_season_is_a_doubt_from_its_first_day(teams, sign, n_days):
    text = log(*DAYS, *matchdays(teams, "2026-04-04")[:n_days])
    assert f"{sign}. All games were ranked as one season. To split them, add `--season-start 01-01`" in findings(
        rank(text)
    )
    split = rank(text, season_start="01-01")
    assert sizes(split) == {"2025": 30, "2026": 3 * n_days}
    assert "season" not in findings(split) + findings(rank(text, by="none"))


def test_rounds_that_start_again_show_a_new_season():
    games = ["1,2026-01-01,A,B", "2,2026-01-08,A,C", "1,2026-06-01,C,D"]
    rows = [f"{game},1,0\n" for game in games]
    assert "the rounds start again" in findings(rank("round," + HEADER + "".join(rows)))


BREAKS = {
    "halfway": [*DAYS[:5], *later(DAYS[5:], 150)],
    "later": [*DAYS[:7], *later(DAYS[7:], 150)],
    "before a third and fourth meeting": [*later(DAYS, 56), *matchdays(first_day="2026-02-14", seed=1)],
}


@pytest.mark.parametrize("days", BREAKS.values(), ids=BREAKS)
def test_a_winter_break_is_none(days):
    assert findings(rank(log(*days))) == ""


def test_a_season_starts_on_its_very_day():
    result = rank(HEADER + "2025-06-30,A,B,1,0\n2025-07-01,A,B,1,0\n2026-06-30,B,A,1,0\n", season_start="7-1")
    assert sizes(result) == {"2024-25": 1, "2025-26": 2}


def test_seasons_by_date_carry_over_and_have_rules_of_their_own():
    text = log(*DAYS, *matchdays(PROMOTED, "2026-08-15"), *as_fixtures(matchdays(PROMOTED, "2027-08-14")))
    rules = {"score": "expected", "carry_over": True, "season_rules": "2026-27:deductions=Oak=3"}
    result = rank(text, season_start="07-01", **rules)
    assert result.contests["carried_from"].to_list() == [None, result.contests["contest_id"][0]]
    assert result.contests["deductions"].is_null().to_list() == [True, False]
    assert "nothing has been played yet (30 games listed)" in findings(result)


def test_what_season_start_cannot_split():
    undated = HEADER + "2025-03-01,A,B,1,0\n,A,B,2,0\n2025-09-01,A,B,1,0\n"
    assert "line 3: season_start needs dates" in refusal(undated, season_start="07-01")
    assert sizes(rank(undated, season_start="01-01")) == {"2025": 3}
    assert "had no effect" in findings(rank(f"season,{HEADER}1,2025-03-01,A,B,1,0\n", season_start="07-01"))
    with pytest.raises(beatpath.UsageError, match="such as 07-01"):
        rank(undated, season_start="31-07")


@pytest.mark.parametrize("until", [7, 10])
def test_a_new_name_is_a_doubt_that_offers_the_alias(until):
    text = log(*DAYS[:6]) + log(*DAYS[6:until]).removeprefix(HEADER).replace("Elm", "Rovers")
    assert "`--aliases Elm=Rovers`" in findings(rank(text))
    assert findings(rank(text, aliases={"Elm": "Rovers"})) == findings(rank(text, markers={"Rovers": "literal"})) == ""


def test_teams_that_only_leave_or_join_are_not_renamed():
    def without(team, days):
        return [[game for game in day if team not in game] for day in days]

    assert findings(rank(log(*DAYS[:4], *without("Elm", DAYS[4:])))) == ""
    assert findings(rank(log(*without("Elm", DAYS[:4]), *DAYS[4:]))) == ""
    assert findings(rank(log(*without("Elm", DAYS[:4]), *DAYS[4:6], *without("Oak", DAYS[6:])))) == ""


def test_a_new_name_after_the_winter_break_is_offered_too():
    text = log(*DAYS[:5]) + log(*later(DAYS[5:], 150)).removeprefix(HEADER).replace("Elm", "Rovers")
    assert "`--aliases Elm=Rovers`" in findings(rank(text))
