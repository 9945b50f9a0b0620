"""The docs tell the truth: their examples run, and the generated pages are current."""

import ast
import importlib.util
import re
import shlex
import shutil
from pathlib import Path
from typing import get_args

import pytest
from league_year import TEAMS, as_fixtures, log, matchdays

import beatpath
from beatpath.pipeline.core import limits
from beatpath.pipeline.core.option_parsers import ROLES
from beatpath.pipeline.core.problems import Code
from beatpath.pipeline.core.registry import LAYOUTS
from beatpath.pipeline.ingest.vocabulary.language import language_files
from beatpath.pipeline.run.config import load_config
from support import ROOT, SAMPLES, findings, query, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INPUT_PAGES = ("formats.md", "layouts.md")
FORMATS = "".join((ROOT / "docs" / name).read_text() for name in INPUT_PAGES)


FENCE = re.compile(r'^```(\w+)(?: title="([^"]*)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
TUTORIALS = {  # each with what its report says
    "tutorial-league.md": "4 games added. Elm passed Oak for first place.",
    "tutorial-election.md": "Count it yourself",
    "tutorial-study.md": "Whose absence would change the winner?",
    "tutorial-comparisons.md": "How sure is it?",
}


def blocks(text):
    return [(language, content) for language, _, content in FENCE.findall(text)]


def script(name):
    spec = importlib.util.spec_from_file_location(name, ROOT / "scripts" / f"{name}.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def test_the_generated_pages_are_current():
    for path, text in script("make_docs").pages().items():
        assert path.read_text() == text, "run `make docs`"


def test_the_generated_keywords_are_current():
    generator = script("make_keywords")
    assert ast.dump(ast.parse(generator.MODULE.read_text())) == ast.dump(ast.parse(generator.source())), (
        "run `make docs`"
    )


def test_the_invented_samples_come_from_their_generator():
    for name, rows in script("make_sample_data").tables().items():
        assert (SAMPLES / name).read_text().splitlines() == [",".join(map(str, row)) for row in rows]


@pytest.mark.parametrize(("ending", "content"), blocks(FORMATS))
def test_each_layout_example_elects_oak(ending, content):
    pieces = re.findall(r"==> (.*) <==\n((?s:.*?))(?===>|\Z)", content) or [(f"example.{ending}", content)]
    result = beatpath.rank([write(name, text) for name, text in pieces])
    winners = result.rankings.filter("is_winner")["entrant"]
    assert ([name[:3] for name in winners], findings(result)) == (["Oak"] * result.contests.height, "")


def test_every_layout_role_limit_and_public_name_is_documented():
    assert [name for name in [*LAYOUTS, *ROLES] if not re.search(f"`{name}[`=]", FORMATS)] == []
    assert all(f"| {limit:,} |" in FORMATS for limit in (limits.ENTRANTS, limits.COLUMNS, limits.JSON_DEPTH))
    sizes = (limits.LINE_BYTES, limits.UNPACKED_BYTES, limits.RECORD_BYTES, limits.WHOLE_FILE_BYTES)
    assert all(f"| {limits.size_text(limit)} |" in FORMATS for limit in sizes)
    api = (ROOT / "docs/python.md").read_text()
    assert [name for name in [*beatpath.__all__, *beatpath.flows.__all__] if not re.search(rf"[`.]{name}\b", api)] == []


def test_every_code_and_language_is_documented():
    page = (ROOT / "docs/reading.md").read_text()
    assert [code for code in get_args(Code) if f"`{code}`" not in page] == []
    assert [file["name"] for file in language_files().values() if file["name"] not in page] == []


def run_examples(page, cli):
    """Do what a page says, in order. A block with a title is saved as that file."""
    for language, title, content in FENCE.findall(page.read_text()):
        if title:
            write(title, content)
        elif language == "sh":
            for command, *arguments in (shlex.split(line, comments=True) for line in content.splitlines()):
                if command == "beatpath" and arguments[0] != "serve":  # tests/flows serves
                    status, _, errors = cli(*arguments)
                    assert status == 0, (arguments, errors)
        elif language == "console":
            command, _, shown = content.removeprefix("$ beatpath ").partition("\n")
            assert cli(*shlex.split(command))[:2] == (0, shown)
        elif language == "sql":
            assert query(content), content
        elif language == "python":
            exec(content, {})
        elif language == "toml":
            assert load_config(write("example/beatpath.toml", content)).requests


def copy_samples():
    shutil.copytree(SAMPLES, "sample_data", ignore=shutil.ignore_patterns("warehouse", "report"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.name not in (*INPUT_PAGES, *TUTORIALS)], ids=lambda page: page.name
)
def test_the_examples_of_a_page_run_in_order(page, cli):
    copy_samples()
    beatpath.run("sample_data")  # as after `make demo`
    run_examples(page, cli)


@pytest.mark.slow
@pytest.mark.parametrize("name", TUTORIALS)
def test_a_tutorial_ends_with_a_page_to_look_at(name, cli):
    copy_samples()
    run_examples(ROOT / "docs" / name, cli)
    assert TUTORIALS[name] in " ".join(page.read_text() for page in Path("report/contests").glob("*.html"))


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CHANGELOG.md"], ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings], file


@pytest.mark.slow
def test_the_tutorials_league_through_a_season_and_into_the_next(cli):
    recipe = dict(blocks((ROOT / "docs/tutorial-league.md").read_text()))["toml"]
    write("beatpath.toml", recipe)
    days = matchdays(TEAMS)
    write("scores/fixtures.csv", log(*as_fixtures(days)))

    def monday(name, games):
        write(f"scores/{name}.csv", log(games))
        assert cli("run", "--direct")[0] == 0
        return " ".join(message for (message,) in query("select message from problems where severity = 'warning'"))

    for week, games in enumerate(days, 1):
        warnings = monday(f"2025-week-{week}", games)
        assert warnings == "" or (week == 1 and "separate groups" in warnings)
        sizes = len(games) * week, len(games) * (len(days) - week)
        assert query("select n_games, (select count(*) from fixtures) from contests") == [sizes]
    (bookmark,) = Path("report/contests").iterdir()

    days[0][0][3] = 9
    assert "2025-week-1.csv" in monday("2025-week-99", days[0][:1])
    write("beatpath.toml", recipe + 'repeats = "last"\n')
    for week, games in enumerate(matchdays([*TEAMS[:-1], "Bay"], "2026-08-15")[:2], 1):
        warnings = monday(f"2026-week-{week}", games)
    assert warnings == ""
    assert query("select season, n_games, carried_from from contests order by season") == [
        ("2025-26", sizes[0], None),
        ("2026-27", len(TEAMS), "Town league#2025-26"),
    ]
    goals = sum(game[3] + game[4] for games in days for game in games)
    assert query("select sum(scored) from standings where contest_id = 'Town league#2025-26'") == [(goals,)]
    assert ">2026-27</a>" in bookmark.read_text()

    record = query(
        "select cause, n_added, n_removed from publications where contest_id like '%2025-26' order by number"
    )
    assert record[-3:] == [("data", len(days[-1]), 0), ("data", 1, 0), ("data", 0, 1)]  # the repeat, and its removal
    assert sum(added - removed for _, added, removed in record) == sizes[0]
    assert "1 game removed." in bookmark.read_text()


@pytest.mark.slow
def test_the_preflib_study(published):
    beatpath.run(published / "preflib", compare=True)
    study = (ROOT / "docs/analysis.md").read_text().partition("## A study of PrefLib")[2]
    for _, statement in blocks(study)[:2]:
        for row in query(statement):
            assert f"| {' | '.join(f'{cell:,}' if isinstance(cell, int) else cell for cell in row)} |" in study
