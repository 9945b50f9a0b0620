"""URLs as sources, against a server on loopback."""

import logging
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.core import limits
from beatpath.pipeline.sources import downloading
from beatpath.pipeline.sources.urls import redacted
from support import GAMES, contents, order, query, write

WIN, LOSS = (GAMES + "A,B,1,0\n").encode(), (GAMES + "A,B,0,1\n").encode()


def answer(status=200, body=b"", **headers):
    return status, {"Content-Length": len(body)} | {name.replace("_", "-"): v for name, v in headers.items()}, body


@pytest.fixture
def site(monkeypatch):
    """A server that gives `answers` in turn, the last one for ever, and notes each request's headers."""
    monkeypatch.setattr(downloading, "FIRST_PAUSE", 0.001)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    finished = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append({"path": self.path, **{name.lower(): value for name, value in self.headers.items()}})
            reply = server.answers.pop(0) if len(server.answers) > 1 else server.answers[0]
            if reply == "silence":
                finished.wait(30)
                return
            self.send_response(reply[0])
            for name, value in reply[1].items():
                if value is not None:
                    self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(reply[2])

        def log_message(self, *arguments):
            """Keep the requests out of the test's output."""

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}/league.csv"
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    yield server
    finished.set()
    server.shutdown()
    server.server_close()


def test_redirects_and_validators(site):
    stamp = "Mon, 02 Mar 2026 06:00:00 GMT"
    site.answers = [
        answer(302, Location="/real"),
        answer(body=WIN, ETag='"1"', Last_Modified=stamp),
        answer(304),
        answer(body=LOSS),
    ]
    assert [beatpath.run(site.url).n_processed for _ in range(3)] == [1, 0, 1]
    assert site.requests[1]["path"] == "/real"
    assert (site.requests[2]["if-none-match"], site.requests[2]["if-modified-since"]) == ('"1"', stamp)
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
        (answer(302, Location="/league.csv"), "TooManyRedirects", 11),
        (answer(body=b'{"error": "quota"}'), "only one row", 1),
        ("silence", "timed out", 4),
    ],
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
