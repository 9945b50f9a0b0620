"""What a server says about a download's name and charset."""

import codecs
import io
import zipfile

import pytest
from sources.answers import CACHE, WIN, answer

import beatpath
from beatpath.pipeline.sources import downloading
from beatpath.pipeline.sources.downloading import download
from support import GAMES, findings, order, query


@pytest.mark.parametrize(
    ("given", "final", "disposition", "name"),
    [
        ("get.php?id=1", "x.csv", 'attachment; filename="a; b.json"', "get.json"),
        ("get", "x", "attachment; filename=a.csv; filename*=UTF-8''%E2%82%AC%2Etsv", "get.tsv"),
        ("get", "x", "attachment; FILENAME*=nonsense''a.tsv", "get.tsv"),
        ("get", "x", 'inline; filename="../../a.parquet.gz"', "get.parquet.gz"),
        ("get", "x", 'attachment; filename="caf\xe9.BLT"', "get.BLT"),
        ("get", "x.blt", r'attachment; filename="a.json\\b"', "get.blt"),
        ("get", "x.blt", "attachment; filename*=a; filename*0=b", "get.blt"),
        ("get", "x.blt?as=a.csv", "attachment", "get.blt"),
        ("a.b.csv.gz", "x.zip", None, "a.b.zip"),
        ("my%20votes.blt", "0a1b2c", "attachment; filename=download.bin", "my votes.blt"),
    ],
)
def test_the_server_gives_the_ending_and_the_user_the_stem(site, given, final, disposition, name):
    site.answers = [answer(302, Location=f"/{final}"), answer(body=WIN, Content_Disposition=disposition)]
    assert download(f"{site.origin}/{given}", CACHE).name == name


def test_the_served_name_picks_the_format_and_leaves_the_contests_name(site):
    site.answers = [answer(body=b'2 1\n1 2 1 0\n0\n"A"\n"B"\n""\n', Content_Disposition="attachment; filename=x.blt")]
    assert order(beatpath.rank(site.url)) == "B > A"
    site.answers = [answer(302, Location="/week2.tsv"), answer(body=WIN, Content_Disposition="inline; filename=y.csv")]
    beatpath.run(site.url)
    assert query("select contest_id, name from contests") == [(site.url, "league")]


def test_a_zip_file_is_known_by_its_served_name(site):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("spring.csv", WIN)
    site.answers = [answer(body=packed.getvalue(), Content_Disposition="attachment; filename=all.zip")]
    assert beatpath.rank(f"{site.origin}/get").rankings["contest_id"][0] == f"{site.origin}/get/spring.csv"


def test_a_page_link_stays_the_source_and_takes_the_served_name(site, monkeypatch):
    monkeypatch.setattr(downloading, "data_url", lambda url: url.replace("/edit", "/export"))
    site.answers = [answer(body=WIN, Content_Disposition="attachment; filename*=UTF-8''..%5CCaf%C3%A9%20cup.csv")]
    beatpath.run(f"{site.origin}/edit#gid=1")
    assert site.requests[0]["path"] == "/export"
    assert query("select source, name from contests") == [(f"{site.origin}/edit#gid=1", "Café cup")]


def test_name_and_charset_outlast_a_304(site):
    headers = {"Content_Disposition": "attachment; filename=a.tsv", "Content_Type": 'text/csv; Charset="KOI8-R"'}
    site.answers = [answer(body=WIN, ETag='"1"', **headers), answer(304, Content_Type="text/html; charset=utf-8")]
    copies = [download(site.url, CACHE) for _ in range(2)]
    assert [(copy.name, copy.charset) for copy in copies] == [("league.tsv", "koi8-r")] * 2


def read(site, body, charset, **options):
    """Return the winner, and whether the encoding was a guess."""
    site.answers = [answer(body=body, Content_Type=f"text/csv; charset={charset}")]
    result = beatpath.rank(site.url, **options)
    return order(result).split(" > ")[0], "not UTF-8" in findings(result)


def won_by(name):
    return f"{GAMES}{name},B,1,0\n"


@pytest.mark.parametrize(
    ("name", "encoding", "charset", "is_guess"),
    [
        ("Łódź", "iso-8859-2", "ISO-8859-2", False),
        ("Спартак", "koi8-r", "koi8-r", False),
        ("髙橋", "cp932", "Shift_JIS", False),
        ("Cœur", "cp1252", "ISO-8859-1", False),
        ("Łódź", "utf-32-le", "UTF-32LE", False),
        ("Łódź", "utf-8", "ISO-8859-1", False),
        ("Łódź", "utf-8", "windows-1250", False),
        ("Łódź", "utf-8", "utf-16", False),
        ("Łódź", "utf-16", "iso-8859-2", False),
        ("Спартак Москва и Динамо Киев", "cp1251", "ISO-8859-1", True),
        ("Cœur", "cp1252", "iso-8859-2", True),
        *[
            ("Müller", "cp1252", untrue, True)
            for untrue in ["utf-8", "ascii", "cp1251", "utf-16", "cp037", "binary", "hex", "idna", "unicode_escape"]
        ],
    ],
)
def test_a_charset_is_followed_where_it_is_credible(site, name, encoding, charset, is_guess):
    assert read(site, won_by(name).encode(encoding), charset) == (name, is_guess)


def test_the_option_wins_over_the_charset(site):
    assert read(site, won_by("Łódź").encode("cp1250"), "koi8-r", encoding="cp1250") == ("Łódź", False)


@pytest.mark.parametrize(
    "start", [codecs.BOM_UTF8 + won_by("Łódź").encode(), (won_by("Łódź") + "Łódź,C,1,0\n").encode()]
)
def test_a_stray_byte_does_not_turn_utf8_into_the_declared_charset(site, start):
    assert read(site, start + b"B,Caf\xe9,1,0\n", "windows-1250") == ("Łódź", True)


def test_a_charset_that_fails_in_a_later_block_gives_a_warning(site):
    filler = f"{'B' * 100},{'C' * 100},1,0\n" * 25_000
    body = (won_by("Łódź") + filler).encode("cp1250") + b"B,C\x83,1,0\n"
    site.answers = [answer(body=body, Content_Type="text/csv; charset=windows-1250")]
    result = beatpath.rank(site.url)
    assert "Łódź" in order(result)
    assert "not all of it is" in findings(result)
