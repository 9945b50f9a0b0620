"""Each language and each publisher has a fixture, in which Oak beats Elm."""

import re
import tomllib

import pytest

import beatpath
from beatpath.pipeline.ingest.vocabulary.language import language_files
from beatpath.pipeline.ingest.vocabulary.publisher import publishers
from support import ROOT, cells, findings, order, rank, refusal

FIXTURES = ROOT / "tests/fixtures"


@pytest.mark.parametrize("code", language_files())
def test_a_language(code):
    tables = tomllib.loads((FIXTURES / f"languages/{code}.toml").read_text(encoding="utf-8"))
    assert "seems to ask for ratings" in refusal(tables.pop("asks_for_ratings"))
    for name, content in tables.items():
        result = rank(content)
        margins = cells(result, "margin")
        assert (margins["Oak", "Elm"], margins.get(("Elm", "Yew"), 0), findings(result)) == (1, 0, ""), name
        assert margins.get(("Yew", "Oak"), 0) == 0, name


@pytest.mark.parametrize("code", language_files())
def test_a_language_has_only_the_keys_of_english(code):
    english = language_files()["en"]
    for section, content in language_files()[code].items():
        assert section == "name" or content.keys() <= english[section].keys(), section


def test_one_language_takes_no_name_from_another():
    assert order(rank("rank1,rank2\nEnthaltung,Bianca\n")) == "Enthaltung > Bianca"
    assert order(rank("Anzahl,Peso,Oak\n7,1,2\n")) == "Peso > Oak"


@pytest.mark.parametrize("name", publishers())
def test_a_publisher(name, cli):
    path = FIXTURES / f"publishers/{name}.csv"
    result = beatpath.rank(path)
    assert (all(race.startswith("Oak > Elm") for race in order(result).split(" | ")), findings(result)) == (True, "")
    assert re.search(f"publisher +{publishers()[name].name}", cli("inspect", path)[1])
