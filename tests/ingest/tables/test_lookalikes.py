"""Columns and cells that look like something that they are not."""

import pytest

from ingest.advice import check_advice
from support import findings, order, rank, refusal


def table(text):
    return text.replace(" / ", "\n") + "\n"


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Home,Visitor,Winner / Oak,Elm,H / Elm,Oak,V / Oak,Elm,V", "Oak > Elm"),
        ("Equipo,Rival,Resultado / Oak,Elm,V / Oak,Yew,D / Elm,Yew,D", "Yew > Oak > Elm"),
        ("Local,Visitante,Resultado / Oak,Elm,L / Elm,Yew,E / Yew,Oak,V", "Oak > Elm = Yew"),
        ("strSeason,strHomeTeam,strAwayTeam,intHomeScore,intAwayScore / 2024-2025,Oak,Elm,3,0", "Oak > Elm"),
        ("Winner,Loser,Score / Oak,Elm,6-4 6-4 / Elm,Yew,W/O / Yew,Fir,W/O", "Oak > Elm > Yew > Fir"),
        ("R_fighter,B_fighter,Winner,R_wins,B_wins / Oak,Elm,Red,3,5 / Elm,Yew,Red,5,6", "Oak > Elm > Yew"),
        ("Your name,Opponent,Your score,Opponent score / Oak,Elm,2,1 / Elm,Yew,3,1", "Oak > Elm > Yew"),
        ("Ranking / Oak → Elm → Yew / Oak -> Yew -> Elm", "Oak > Elm = Yew"),
        ("Candidate,Order,Ann,Bob,Cy,Final Rank / Oak,3,1,1,2,3 / Elm,1,2,3,1,1 / Yew,2,3,2,3,2", "Oak > Elm > Yew"),
        ("Sail No,Team,Name,Week 1,Week 2 / 71,North,Oak,1,1 / 15,South,Elm,2,2 / 40,Hill,Yew,3,3", "Oak > Elm > Yew"),
        ("home,away,score,notes / Oak,Elm,1-0, / Elm,Oak,,postponed", "Oak > Elm"),
    ],
)
def test_read_rightly_with_no_warning(text, wanted):
    result = rank(table(text))
    assert (order(result), findings(result)) == (wanted, "")


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("Name,Oak,Elm,Total Score / a,9,8,17 / b,6,5,11 / c,7,3,10", "Oak > Elm"),
        ("Name,Oak,Elm,All / a,9,8,17 / b,6,5,11 / c,7,3,10", "Oak > Elm"),
        ("Name,V1,V2,V3 / Amy,9,7,3 / Bob,8,3,2 / Cy,9,5,4", "V1 > V2 > V3"),
        ("Player,Oak,Elm / Amy,9,7 / Bob,8,3 / Cy,9,5", "Oak > Elm"),
    ],
)
def test_ratings_of_candidates(text, wanted):
    assert order(rank(table(text), ratings=True)) == wanted


@pytest.mark.parametrize(
    "text",
    [
        "Team,Opponent,Result / Oak,Elm,V / Oak,Yew,V",
        "Campaign,Home,Away / 2024-25,Oak,Elm",
        "Slot,Home,Away / 10-11,Oak,Elm / 11-12,Oak,Yew / 12-13,Elm,Yew",
        "Name,Ranking / Amy,Yew < Elm < Oak / Bob,Elm < Yew < Oak",
        "Name,Ranking / Amy,Oak then Elm / Bob,Elm then Oak",
        "Name,Ranking / Amy,1. Oak 2. Elm / Bob,1. Elm 2. Oak",
        'Players,Winner / "Elm, Yew, Oak",Oak / "Elm, Oak, Yew",Oak / "Yew, Elm, Oak",Oak',
        "Name,Oak,Elm,Yew,Fir / Oak,,1,2,3 / Elm,1,,2,3 / Yew,1,2,,3 / Fir,1,2,3,",
        "white,white elo,black,black elo / Oak,1500,Elm,1600 / Elm,1600,Yew,1700",
    ],
)
def test_refused_and_offered_no_rating_as_a_score(text):
    assert "_score=white" not in refusal(table(text))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Judge,Contestant,Order,Score / Amy,Oak,1,5 / Amy,Elm,2,7 / Bob,Oak,1,4 / Bob,Elm,2,6", "direction"),
        ("Nombre;Oak;Elm;Yew / 12;1;2;3 / 5;3;1;2 / 4;3;2;1", "unused-column"),
        ("Name,Oak,Elm,Yew,Fir,Ash / Amy,5,3,1,, / Bob,5,,3,1, / Cy,3,5,,,1", "direction"),
        ("From worst (1) to best (2) [Oak],From worst (1) to best (2) [Elm] / 1,2", "direction"),
        ("Ranking (worst to best) / Oak > Elm", "direction"),
        ("Race,Oak,Elm,Yew / Monaco,1,2,3 / Spa,1,3,2 / Monza,2,1,3", "mixed-contests"),
        ("Choice 1,Choice 2,Status / Oak,Elm,valid / Elm,Oak,spoiled", "unused-column"),
        ("Choice 1,Choice 2,Valid / Oak,Elm,yes / Elm,Oak,no", "unused-column"),
        ("home,away,score,cancelled / Oak,Elm,1-0,false / Elm,Oak,0-0,true", "unused-column"),
        ("home,away,score,status / Oak,Elm,1-0,Final / Elm,Oak,3-0,Not verified", "marker"),
    ],
)
def test_doubted(text, code):
    assert code in rank(table(text)).problems.filter(severity="warning")["code"]
    assert check_advice(table(text))


def test_a_day_that_does_not_exist_among_iso_dates_is_warned_of():
    result = rank(table("date,home,away,score / 2026-02-28,Oak,Elm,1-0 / ,Oak,Elm,2-0 / 2026-02-30,Oak,Elm,3-0"))
    assert result.problems.select("code", "line").rows() == [("date", 4)]


def test_the_winner_comes_before_the_winners_school():
    assert order(rank(table("Winner,Winner School,Loser,Loser School / Oak,North,Elm,South"))) == "Oak > Elm"


def test_naming_the_candidates_of_nested_objects_keeps_their_names():
    content = '[{"votes": {"Oak": 1, "Elm": 2}}]'
    assert order(rank(content, "a.json", columns="candidates=votes.Oak,votes.Elm")) == "Oak > Elm"


@pytest.mark.parametrize("filler", ["x", "1", "x ", "1-", "(", "1 "])
@pytest.mark.parametrize("text", ["note,home,away,score / {},Oak,Elm,1-0", "note,Oak,Elm / a{},1,2"])
def test_a_huge_cell_in_an_unused_column_changes_nothing(text, filler):
    assert order(rank(table(text).format(filler * 2**18 + "z"))) == "Oak > Elm"
