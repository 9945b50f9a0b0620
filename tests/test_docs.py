"""The docs tell the truth: their examples run, and the generated pages are current."""

import ast
import importlib.util
import re
import shlex
import shutil
from typing import get_args

import pytest

import beatpath
from beatpath.pipeline.core import limits
from beatpath.pipeline.core.option_parsers import ROLES
from beatpath.pipeline.core.problems import Code
from beatpath.pipeline.core.registry import LAYOUTS
from beatpath.pipeline.ingest.vocabulary.language import language_files
from beatpath.pipeline.run.config import load_config
from support import GAMES, ROOT, SAMPLES, findings, query, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INPUT_PAGES = ("formats.md", "layouts.md")
FORMATS = "".join((ROOT / "docs" / name).read_text() for name in INPUT_PAGES)


def blocks(text):
    return re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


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


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if page.name not in INPUT_PAGES], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order(page, cli):
    shutil.copytree(SAMPLES, "sample_data", ignore=shutil.ignore_patterns("warehouse", "report"))
    beatpath.run("sample_data")  # as after `make demo`
    for language, content in blocks(page.read_text()):
        if language == "sh":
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
    for target in re.findall(r"\]\(([^):#]+)[)#]", page.read_text()):
        assert (page.parent / target).exists(), target


def test_the_readmes_league_recipe(cli):
    write("beatpath.toml", dict(blocks(PAGES[0].read_text()))["toml"])
    for day, score in ((14, "1,0"), (21, "0,3")):
        write(f"scores/{day}.csv", f"date,{GAMES}2026-03-{day},A,B,{score}\n")
        assert cli("run", "--direct")[0] == 0
    assert query("select contest_id, entrant from history where rank = 1") == [
        ("Spring league", "A"),
        ("Spring league", "B"),
    ]


@pytest.mark.slow
def test_the_preflib_study(published):
    beatpath.run(published / "preflib", compare=True)
    study = (ROOT / "docs/analysis.md").read_text().partition("## A study of PrefLib")[2]
    for _, statement in blocks(study)[:2]:
        for row in query(statement):
            assert f"| {' | '.join(f'{cell:,}' if isinstance(cell, int) else cell for cell in row)} |" in study
