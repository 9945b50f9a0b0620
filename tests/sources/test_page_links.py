"""Rewriting links to pages. Nothing here makes a request."""

import pytest

from beatpath.pipeline.sources.page_links import data_url

SHEETS = "https://docs.google.com/spreadsheets"


@pytest.mark.parametrize(
    ("link", "export"),
    [
        ("/d/1a-B_c", "/d/1a-B_c/export?format=csv"),
        ("/d/1a/edit?usp=sharing", "/d/1a/export?format=csv"),
        ("/d/1a/edit#gid=7&range=A1", "/d/1a/export?format=csv&gid=7"),
        ("/d/1a/edit?gid=0#gid=7", "/d/1a/export?format=csv&gid=7"),
        ("/u/1/d/1a/view?gid=0&resourcekey=k", "/d/1a/export?format=csv&gid=0&resourcekey=k"),
        ("/d/1a/htmlview/", "/d/1a/export?format=csv"),
        ("/d/e/2PACX-1/pubhtml", "/d/e/2PACX-1/pub?output=csv"),
        ("/d/e/2PACX-1/pubhtml#gid=7", "/d/e/2PACX-1/pub?output=csv&gid=7&single=true"),
        ("/d/e/2PACX-1/pub?gid=7&output=html", "/d/e/2PACX-1/pub?output=csv&gid=7&single=true"),
        ("/d/1a/pubhtml", "/d/1a/pub?output=csv"),
    ],
)
def test_a_sheet_is_exported(link, export):
    assert data_url(SHEETS + link) == SHEETS + export


@pytest.mark.parametrize(
    ("link", "raw"),
    [
        ("https://github.com/o/r/blob/main/a%20b.csv?plain=1#L3", "https://github.com/o/r/raw/main/a%20b.csv"),
        ("http://www.github.com/o/blob/blob/v/1/blob/a.csv", "https://www.github.com/o/blob/raw/v/1/blob/a.csv"),
    ],
)
def test_a_github_page_is_taken_to_its_file(link, raw):
    assert data_url(link) == raw


@pytest.mark.parametrize(
    "url",
    [
        f"{SHEETS}/d/1a/export?format=xlsx",
        f"{SHEETS}/d/1a/gviz/tq?tqx=out:csv",
        f"{SHEETS}/d/e/2PACX-1/pub?output=tsv",
        "https://docs.google.com/document/d/1a/edit",
        "https://docs.google.com.example.org/spreadsheets/d/1a/edit",
        "https://github.com@example.org/o/r/blob/main/a.csv",
        "https://github.com/o/r/blob/main/a.csv?raw=true",
        "https://github.com/o/r/tree/main/blob/a/b",
        "https://[broken/a.csv",
    ],
)
def test_other_urls_stay_as_they_are(url):
    assert data_url(url) == url
