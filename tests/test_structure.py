"""The tree keeps its shape. import-linter holds the layers, in `make lint`."""

import ast
import tomllib
from collections import Counter
from pathlib import Path

import grimp

from beatpath import sql
from beatpath.pipeline.sources.fingerprints import counting_files
from support import ROOT

MODULES = sorted((ROOT / "pipeline").rglob("*.py"))


def test_the_fingerprint_covers_all_that_counting_imports_or_loads():
    graph = grimp.build_graph("beatpath", cache_dir=None)
    loaded_by_name = graph.find_descendants("beatpath.pipeline.ingest")
    modules = {"beatpath.pipeline.run.count_batch", *loaded_by_name}
    modules |= {upstream for module in modules for upstream in graph.find_upstream_modules(module)}
    stems = [ROOT.joinpath(*module.split(".")[1:]) for module in modules - {"beatpath"}]
    needed = {stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py") for stem in stems}
    needed |= {*(ROOT / "pipeline").rglob("*.toml"), *(ROOT / "sql/tally").iterdir()}
    assert ROOT / "pipeline/warehouse/store_contests.py" in needed
    assert {path.resolve() for path in needed} - {path.resolve() for path in counting_files()} == set()


def test_the_fingerprint_leaves_out_the_report():
    assert [path for path in counting_files() if path.parent.name in ("report", "views")] == []
    assert Path(sql.__file__) in counting_files()


def test_no_two_modules_share_a_name():
    names = Counter(path.name for path in MODULES if path.name != "__init__.py")
    assert [name for name, times in names.items() if times > 1] == []


def test_the_pipeline_imports_itself_relatively():
    def is_absolute(node):
        return isinstance(node, ast.ImportFrom) and (node.module or "").startswith("beatpath.pipeline")

    assert [path for path in MODULES if any(map(is_absolute, ast.walk(ast.parse(path.read_text()))))] == []


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert {".".join(["beatpath", *path.relative_to(ROOT).parent.parts]) for path in MODULES} <= set(listed)


def test_no_two_classes_share_a_name():
    paths = [*MODULES, *(ROOT / "flows").rglob("*.py"), *(ROOT / "src/beatpath/cli").rglob("*.py")]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text())))
    names = Counter(node.name.lstrip("_") for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, times in names.items() if times > 1] == []
