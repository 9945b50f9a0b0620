"""URLs as sources, against a server on loopback."""

import gzip
import json
import logging
import zlib
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from pathlib import Path

import pytest
from sources.answers import CACHE, LOSS, WIN, answer, chunked, etags_sent, failure, fetch, unframed

import beatpath
from beatpath.pipeline.core import limits
from beatpath.pipeline.sources import downloading
from beatpath.pipeline.sources.urls import cache_name, redacted
from support import GAMES, contents, order, query, thinned, write


def test_redirects_and_validators(site):
    stamp = "Mon, 02 Mar 2026 06:00:00 GMT"
    site.answers = [
        answer(302, Location="/real"),
        answer(body=WIN, ETag='"1"', Last_Modified=stamp),
        answer(302, Location="/real"),
        answer(304),
        answer(body=LOSS),
    ]
    assert [beatpath.run(site.url).n_processed for _ in range(3)] == [1, 0, 1]
    assert site.requests[1]["path"] == "/real"
    assert (site.requests[3]["if-none-match"], site.requests[3]["if-modified-since"]) == ('"1"', stamp)
    assert query("select contest_id, entrant from winners") == [(site.url, "B")]


def test_a_copy_is_kept_through_a_run_that_does_not_name_its_url(site):
    site.answers = [answer(body=WIN, ETag='"1"'), answer(304)]
    beatpath.run(site.url)
    beatpath.run(write("other.csv", LOSS))
    assert beatpath.run(site.url).n_unchanged == 1
    assert site.requests[1]["if-none-match"] == '"1"'


def test_passing_failures_are_retried_with_growing_pauses(site, monkeypatch):
    pauses = []
    monkeypatch.setattr(downloading.time, "sleep", pauses.append)
    site.answers = [answer(503), answer(500), answer(429, Retry_After=7), answer(body=WIN)]
    assert order(beatpath.rank(site.url)) == "A > B"
    assert pauses == [0.001, 0.002, 7]


def test_no_pause_is_longer_than_a_minute(site, monkeypatch):
    pauses = []
    monkeypatch.setattr(downloading.time, "sleep", pauses.append)
    site.answers = [answer(429, Retry_After=3600), answer(body=WIN)]
    assert (order(beatpath.rank(site.url)), pauses) == ("A > B", [60])


@pytest.mark.parametrize(
    ("reply", "cause", "requests"),
    thinned(
        [
            (answer(404), "404 Not Found", 1),
            (answer(403), "403 Forbidden", 1),
            (answer(500), "500 Internal Server Error", 4),
            (answer(body=b"<!DOCTYPE html><h1>Maintenance"), "a web page", 1),
            (answer(), "sent nothing", 1),
            (answer(body=LOSS, Content_Length=999), "failed 4 times", 4),
            (answer(body=GAMES.encode() + b"A,B,0,1", Content_Length=None), "middle of a line", 4),
            (answer(body=b"x" * 2**21), "more than 1 MiB", 1),
            (answer(body=b"x" * 2**21, Content_Length=None), "more than 1 MiB", 1),
            (answer(302, Location="/league.csv"), "redirected more than 10 times", 11),
            (answer(body=b'{"error": "quota"}'), "JSON of another kind", 1),
            ("silence", "timed out", 4),
        ],
        3,
    ),
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_answer_never_replaces_good_data(site, monkeypatch, reply, cause, requests):
    site.answers = [answer(body=WIN), reply]
    beatpath.run(site.url)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    monkeypatch.setattr(downloading, "SILENCE", 0.2 if reply == "silence" else 30)
    summary = beatpath.run(site.url, prune=True)
    assert (summary.n_refused, len(site.requests) - 1) == (1, requests)
    assert cause in query("select message from problems where severity = 'error'")[0][0]
    assert query("select entrant from winners") == [("A",)]


def test_credentials_reach_the_server_and_nothing_else(site, cli, caplog):
    caplog.set_level(logging.DEBUG)
    url = site.url.replace("//", "//ann:hunter2@") + "?season=2026&api_key=hunter3"
    site.answers = [answer(body=WIN), answer(401)]
    shown = [cli("run", url, "--direct") for _ in range(2)]
    assert [status for status, _, _ in shown] == [0, 1]
    assert (site.requests[0]["authorization"], site.requests[0]["path"][-7:]) == ("Basic YW5uOmh1bnRlcjI=", "hunter3")
    assert query("select source from contests") == [(f"{site.url}?season=2026&api_key=***",)]
    files = [(path, path.read_bytes()) for path in Path("warehouse").rglob("*") if path.is_file()]
    assert "hunter" not in f"{shown} {caplog.text} {contents()} {query('from store.sources')} {files}"


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("https://ann:pa/w#rd@example.org/a.csv", "https://example.org/a.csv"),
        (
            "https://example.org:8080/@ann/a.csv?code=E0&author=x",
            "https://example.org:8080/@ann/a.csv?code=E0&author=x",
        ),
        (
            "https://example.org/?X-Amz-Signature=1&accessKeyId=2",
            "https://example.org/?X-Amz-Signature=***&accessKeyId=***",
        ),
    ],
)
def test_what_counts_as_a_credential(url, shown):
    assert redacted(url) == shown


def test_urls_that_would_share_a_name_are_refused(site):
    with pytest.raises(beatpath.UsageError, match="differ only in their credentials"):
        beatpath.run([f"{site.url}?key=1", f"{site.url}?key=2"])


def raw_deflate(data):
    return zlib.compress(data, wbits=-15)


COMPRESSIONS = [
    ("gzip", gzip.compress),
    ("X-GZIP", gzip.compress),
    ("gzip", lambda data: gzip.compress(data[:-8]) + gzip.compress(data[-8:])),
    ("deflate", zlib.compress),
    ("deflate", raw_deflate),
    ("deflate, gzip", lambda data: gzip.compress(zlib.compress(data))),
]
FRAMINGS = [unframed, chunked, lambda body, **headers: answer(body=body, **headers)]


@pytest.mark.parametrize("framing", FRAMINGS)
@pytest.mark.parametrize(("encoding", "compress"), COMPRESSIONS)
def test_only_a_compressed_stream_that_ends_is_kept(site, encoding, compress, framing):
    site.answers = [framing(compress(WIN), Content_Encoding=encoding, ETag='"good"')]
    assert fetch(site.url) == WIN
    for missing in (1, 9):
        site.answers = [framing(compress(LOSS)[:-missing], Content_Encoding=encoding, ETag='"cut"')]
        assert "stops early" in failure(site.url)
    site.answers = [answer(304)]
    assert fetch(site.url) == WIN
    assert etags_sent(site) == [None] + ['"good"'] * 9


def test_a_cut_stream_is_not_published_and_the_next_run_recovers(site):
    whole = gzip.compress(LOSS)
    site.answers = [answer(body=WIN)]
    beatpath.run(site.url)
    site.answers = [unframed(whole[:-8], Content_Encoding="gzip", ETag='"2"')]
    assert beatpath.run(site.url).n_refused == 1
    assert query("select entrant from winners") == [("A",)]
    site.answers = [unframed(whole, Content_Encoding="gzip", ETag='"2"')]
    beatpath.run(site.url)
    assert (query("select entrant from winners"), etags_sent(site)[-1]) == ([("B",)], None)


@pytest.mark.parametrize(
    ("body", "encoding", "cause"),
    [
        (gzip.compress(LOSS)[:-8] + bytes(8), "gzip", "damaged"),
        (gzip.compress(zlib.compress(LOSS)[:-2]), "deflate, gzip", "stops early"),
        (gzip.compress(LOSS)[:-2], None, "stops early"),
        (b"", "deflate", "stops early"),
        (LOSS, "br", "br, which was not asked for"),
    ],
    ids=["checksum", "inner stream", "gzip file", "empty", "brotli"],
)
def test_other_streams_whose_end_is_in_doubt_are_refused(site, body, encoding, cause):
    site.answers = [answer(body=body, Content_Encoding=encoding)]
    assert cause in failure(site.url)


@pytest.mark.parametrize(
    ("body", "encoding"), [(gzip.compress(WIN) + b"\r\n", "gzip"), (WIN, "UTF-8")], ids=["pad", "word"]
)
def test_harmless_mistakes_in_the_encoding_are_passed_over(site, body, encoding):
    site.answers = [answer(body=body, Content_Encoding=encoding)]
    assert fetch(site.url) == WIN


@pytest.mark.parametrize(("encoding", "compress"), COMPRESSIONS)
def test_the_size_limit_holds_for_the_decompressed_content(site, monkeypatch, encoding, compress):
    content = WIN * 100_000
    site.answers = [answer(body=compress(content), Content_Encoding=encoding)]
    assert fetch(site.url) == content
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    with pytest.raises(beatpath.InputError, match="more than 1 MiB"):
        fetch(site.url)


def test_no_validators_are_kept_for_a_body_whose_end_is_unconfirmed(site):
    site.answers = [chunked(WIN, ETag='"1"'), unframed(LOSS, ETag='"2"'), answer(304)]
    assert [fetch(site.url), fetch(site.url)] == [WIN, LOSS]
    assert "304 Not Modified" in failure(site.url)
    assert etags_sent(site) == [None, '"1"', None]


def test_validators_of_the_first_release_are_not_trusted(site):
    folder = CACHE / cache_name(site.url)
    write(folder / "body", GAMES)
    write(folder / "validators.json", json.dumps({cache_name(""): {"if-none-match": '"1"'}}))
    site.answers = [answer(body=WIN, ETag='"1"')]
    assert (fetch(site.url), etags_sent(site)) == (WIN, [None])


@pytest.mark.parametrize(
    ("file", "damage"),
    [
        ("validators.json", lambda old: old[:20]),
        ("validators.json", lambda old: b"[]"),
        ("validators.json", lambda old: b"\xff"),
        ("validators.json", lambda old: b"[" * 100_000),
        ("validators.json", lambda old: old.replace(b'"league.csv"', b"7")),
        ("body", lambda old: old[:-8]),
    ],
)
def test_a_damaged_cache_is_downloaded_again(site, file, damage):
    site.answers = [answer(body=WIN, ETag='"1"')]
    fetch(site.url)
    path = CACHE / cache_name(site.url) / file
    path.write_bytes(damage(path.read_bytes()))
    assert [fetch(site.url), fetch(site.url)] == [WIN, WIN]
    assert etags_sent(site) == [None, None, '"1"']


@pytest.mark.parametrize("target", ["{site}/week2.csv", "{site}/week1.csv?v=2", "{other}/week1.csv"])
def test_validators_go_only_to_the_url_that_issued_them(site, serve, target):
    other = serve()
    site.answers = [answer(302, Location="/week1.csv"), answer(body=WIN, ETag='"1"')]
    fetch(site.url)
    other.answers = [answer(body=LOSS, ETag='"1"')]
    site.answers = [answer(302, Location=target.format(site=site.origin, other=other.origin)), *other.answers]
    assert fetch(site.url) == LOSS
    assert etags_sent(site) + etags_sent(other) == [None] * 4


def test_validators_do_not_follow_when_their_url_starts_to_redirect(site):
    site.answers = [answer(body=WIN, ETag='"1"'), answer(302, Location="/new.csv"), answer(304)]
    fetch(site.url)
    assert "304 Not Modified" in failure(site.url)
    assert etags_sent(site) == [None, '"1"', None]


def test_validators_are_not_shared_between_accounts(site):
    site.answers = [answer(body=WIN, ETag='"1"')]
    for user, key in [("ann", 1), ("ann", 1), ("ann", 2), ("bob", 2)]:
        fetch(f"http://{user}:pw@{site.address}/a.csv?key={key}")
    assert etags_sent(site) == [None, '"1"', None, None]


def test_credentials_follow_redirects_only_within_their_origin(site, serve, caplog):
    caplog.set_level(logging.DEBUG)
    other = serve()
    site.answers = [
        answer(302, Location="/next?token=hunter3"),
        answer(302, Location=f"{site.origin}/last"),
        answer(302, Location=f"//{other.address}/a.csv?sig=hunter4"),
    ]
    other.answers = [answer(body=WIN, ETag='"1"')]
    assert fetch(f"http://ann:hunter2@{site.address}/a.csv?key=hunter3") == WIN
    assert ["authorization" in request for request in site.requests + other.requests] == [True, True, True, False]
    assert other.requests[0]["path"] == "/a.csv?sig=hunter4"
    assert "/next?token=***" in caplog.text
    assert "hunter" not in f"{caplog.text} {[path.read_bytes() for path in CACHE.glob('*/*')]}"


@pytest.mark.parametrize("etag", ['"caf\xe9"', '"caf\xc3\xa9"', '"a\x7fb"', ""])
def test_a_validator_that_cannot_be_sent_back_is_dropped(site, etag):
    site.answers = [answer(body=WIN, ETag=etag), answer(body=LOSS)]
    assert [fetch(site.url), fetch(site.url)] == [WIN, LOSS]
    assert etags_sent(site) == [None, None]


@pytest.mark.parametrize(
    ("location", "cause"),
    [
        ("ftp://127.0.0.1:{port}/a.csv", "not a valid http"),
        ("http://127.0.0.1:{wrapped_port}/a.csv", "not a valid http"),
        ("http://ann:hunter2/x@127.0.0.1:{port}/a.csv", "Location"),
        ("http://[127.0.0.1:{port}/a.csv", "not a valid http"),
        ("/a.csv?token=hunter2\x00", "illegal header"),
        (None, "302 Found"),
    ],
)
def test_an_odd_location_is_named(site, location, cause):
    location = location and location.format(port=site.server_port, wrapped_port=site.server_port + 2**16)
    site.answers = [answer(302, Location=location)]
    message = failure(site.url)
    assert cause in message
    assert "hunter" not in message


@pytest.mark.parametrize(
    ("retry_after", "pause"),
    [
        ("Mon, 02 Mar 2026 06:00:09 GMT", 9),
        ("Monday, 02-Mar-26 06:00:09 GMT", 9),
        ("Mon Mar  2 06:00:09 2026", 9),
        ("Mon, 02 Mar 2026 05:00:00 GMT", 0.001),
        ("Mon, 99 Mar 2026 06:00:09 GMT", 0.001),
        ("soon", 0.001),
        pytest.param("9" * 5000, 60, id="huge"),
    ],
)
def test_retry_after_may_be_a_date_on_the_servers_clock(site, monkeypatch, retry_after, pause):
    pauses = []
    monkeypatch.setattr(downloading.time, "sleep", pauses.append)
    site.answers = [answer(503, Retry_After=retry_after, Date="Mon, 02 Mar 2026 06:00:00 GMT"), answer(body=WIN)]
    assert (fetch(site.url), pauses) == (WIN, [pause])


def test_retry_after_falls_back_on_our_clock(site, monkeypatch):
    pauses = []
    monkeypatch.setattr(downloading.time, "sleep", pauses.append)
    tomorrow = format_datetime(datetime.now(UTC) + timedelta(days=1), usegmt=True)
    site.answers = [answer(503, Retry_After=tomorrow), answer(body=WIN)]
    assert (fetch(site.url), pauses) == (WIN, [60])


@pytest.mark.parametrize("is_named", [True, False])
def test_a_damaged_part_is_mended_from_the_copy_of_a_url_that_is_down(site, is_named):
    site.answers = [answer(body=WIN), answer(404)]
    for _ in range(2):
        beatpath.run(site.url)
    next(Path("warehouse/parts").glob("*/games-*")).unlink()
    beatpath.run(site.url if is_named else write("other.csv", LOSS))
    assert query(f"select count(*) from games where contest_id = '{site.url}'") == [(1,)]
    assert query("select source, code from problems") == [(site.url, "unreachable")]


def test_a_download_is_given_up_at_its_deadline(site, monkeypatch):
    monkeypatch.setattr(downloading, "DEADLINE", -1)
    site.answers = [answer(body=WIN)]
    with pytest.raises(beatpath.InputError, match="took more than"):
        beatpath.rank(site.url)


def test_a_combine_name_keeps_a_secret_path_out_of_the_results(site):
    site.answers = [answer(body=WIN)]
    beatpath.run(site.url.replace("league", "hunter2"), combine="League")
    assert (query("select source from contests"), "hunter2" in str(contents())) == ([("League",)], False)
