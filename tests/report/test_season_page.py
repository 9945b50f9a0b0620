"""What a league's page tells its members."""

import html
import re
from pathlib import Path

from league_year import HEADER

import beatpath
from beatpath.pipeline.report.links import team_anchor
from support import GAMES, write

# Oak beats all, then Elm, Yew and Fir follow. In the last week, Fir beats Elm.
SEASON = HEADER + (
    "2026-03-01,Oak,Fir,2,0\n2026-03-01,Elm,Yew,1,0\n2026-03-08,Yew,Oak,0,1\n2026-03-08,Elm,Fir,5,0\n"
    "2026-03-15,Oak,Elm,1,0\n2026-03-15,Yew,Fir,3,0\n2026-03-21,Fir,Elm,1,0\n2026-03-22,Oak,Yew,1,1\n"
    "2026-03-10,Fir,Yew,,\n2026-03-29,Fir,Oak,,\n2026-04-05,Elm,Oak,,\n"
)


def pages(cli, text, **options):
    beatpath.run(write("a.csv", text), **options)
    assert cli("report")[0] == 0
    return {path.name: path.read_text() for path in sorted(Path("report/contests").iterdir())}


def page(cli, text=SEASON, **options):
    (only,) = pages(cli, text, **options).values()
    return only


def words(source, element_id):
    found = re.search(rf'<(\w+)[^>]* id="{element_id}".*?</\1>', source, re.DOTALL)
    return " ".join(html.unescape(re.sub("<.*?>", " ", found[0], flags=re.DOTALL)).split())


def test_members_come_first_and_doubts_before_them(cli):
    source = page(cli, SEASON + "2026-03-01,Oak,Fir,3,0\n")
    marks = ["Updated", "appears twice", *(f'id="{each}"' for each in ("ranking", "results", "fixtures", "teams"))]
    marks += ['id="head-to-head"', 'id="graph"', "Read as"]
    assert sorted(marks, key=source.index) == marks


def test_form_results_and_fixtures(cli):
    source = page(cli)
    assert "1 Oak W W W D 4 1 10 2 Elm W W L L" in words(source, "ranking")
    assert "Latest results Sat 21 Mar 2026 Fir 1–0 Elm upset Sun 22 Mar 2026 Oak 1–1 Yew An" in words(source, "results")
    assert "Next fixtures Sun 29 Mar 2026 Fir v Oak Favourite: Oak The" in words(source, "fixtures")


def test_a_teams_view(cli):
    view = words(page(cli), team_anchor("Yew"))
    assert "Behind Elm . Elm leads Yew by 1 to 0 in their own games. Ahead of Fir . Yew leads Fir by 3 to 0" in view
    assert "Results D Oak 1–1 Yew Sun 22 Mar 2026 W Yew 3–0 Fir" in view
    assert "Still to play Fir v Yew Tue 10 Mar 2026, no result yet" in view


def test_a_chain_that_overrules_a_defeat_is_spelt_out(cli):
    source = page(cli, GAMES + "Oak,Elm,0,1\nOak,Yew,3,0\nYew,Fir,3,0\nFir,Elm,3,0\nElm,Yew,4,0\n")
    assert (
        "Elm leads Oak by 1 to 0 in their own games. But Oak has the better of Yew, Yew of Fir and Fir of Elm" in source
    )
    assert 'id="results"' not in source


def test_the_favourite_by_the_ratings_has_its_margin(cli):
    assert re.search(r"Favourite: Oak, by \d\.\d goals", words(page(cli, score="expected"), "fixtures"))


def test_an_old_season_gains_a_link_to_the_new_one(cli):
    rows = f"league,season,{GAMES}North,9,A,B,1,0\nSouth,10,C,D,1,0\n"
    assert not any('id="seasons"' in source for source in pages(cli, rows).values())
    site = pages(cli, rows + "North,10,A,B,0,1\n")
    new, old, south = site
    assert words(site[old], "seasons") == "Seasons: 9 10"
    assert (f'href="{new}"' in site[old], f'href="{old}"' in site[new], "Seasons:" in site[south]) == (
        True,
        True,
        False,
    )
