"""Follow the recipes of CONTRIBUTING.md in a copy of the project, and use what they add."""

import ast
import os
import re
import shutil
import sqlite3
import subprocess
import textwrap
import zipfile
from contextlib import closing

import pytest

from support import BEATPATH, ROOT, SAMPLES, write

PAGE = (ROOT / "CONTRIBUTING.md").read_text()
STEPS = re.findall(r"```python\n# ([\w/.]+)(?:, in (\w+)|, at the end)?\n(.*?)```", PAGE, re.DOTALL)


def with_entry(source, name, code):
    """Add some code at the end of a class, or the entry in `{...}` at the end of a dict."""
    lines = source.splitlines(keepends=True)
    for node in ast.parse(source).body:
        if isinstance(node, ast.ClassDef) and node.name == name:
            lines.insert(node.end_lineno, textwrap.indent(code, "    "))
        elif re.match(rf"{name}\b.* = \{{", lines[node.lineno - 1]):
            lines.insert(node.end_lineno - 1, f"{code.strip()[1:-1]},\n")
    return "".join(lines)


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    """The command line of the copy."""
    folder = tmp_path_factory.mktemp("copy")
    shutil.copytree(ROOT / "src/beatpath", folder / "beatpath")
    for name, within, code in STEPS:
        path = folder / "beatpath" / name
        source = path.read_text() if path.exists() else ""
        path.write_text(with_entry(source, within, code) if within else source + code)

    def call(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder)}
        done = subprocess.run([*BEATPATH, *arguments], env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return call


def test_a_format(changed):
    assert "Oak wins" in changed("rank", write("a.then", "Oak then Elm\nElm then Oak\nOak then Elm\n"))


def test_a_layout_is_chosen_and_harms_no_other_file(changed):
    assert "Oak wins" in changed("rank", write("a.csv", "Voter,Favourite\n1,Oak\n2,Elm\n3,Oak\n"))
    beside_ranks = write("b.csv", "Favourite,Oak,Elm\nYew,1,2\nYew,1,2\nFir,2,1\n")
    assert "Read as a column for each candidate, Oak wins" in changed("rank", beside_ranks)
    assert "Yew wins" in changed("rank", beside_ranks, "--layout", "favourites")


def test_an_option_and_a_table(changed):
    zipfile.ZipFile(ROOT / "tests/fixtures/release-0.2.0.zip").extractall()
    assert changed("query", "--format", "csv", "from votes").split() == ["contest_id,entrant,n"]
    source = SAMPLES / "elections/tennessee.csv"
    assert "Nashville,194" in changed("rank", source, "--votes", "--table", "votes", "--format", "csv")
    changed("run", source, "--direct", "--votes", "--warehouse", "new")
    changed("export", "copy.sqlite", "--warehouse", "new")
    with closing(sqlite3.connect("copy.sqlite")) as copy:
        assert copy.execute("select max(n) from beatpath_votes").fetchall() == [(194,)]


def test_its_links_lead_somewhere():
    assert [target for target in re.findall(r"\]\(([^):#]+)[)#]", PAGE) if not (ROOT / target).exists()] == []
