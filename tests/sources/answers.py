"""Answers for the server on loopback, and short ways to download them."""

from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.sources.downloading import download
from support import GAMES

WIN, LOSS = (GAMES + "A,B,1,0\n").encode(), (GAMES + "A,B,0,1\n").encode()
CACHE = Path("cache")


def answer(status=200, body=b"", **headers):
    return status, {"Content-Length": len(body)} | {name.replace("_", "-"): v for name, v in headers.items()}, body


def chunked(body, size=7, **headers):
    pieces = [body[start : start + size] for start in range(0, len(body), size)]
    chunks = b"".join(b"%x\r\n%s\r\n" % (len(piece), piece) for piece in [*pieces, b""])
    return answer(body=chunks, Content_Length=None, Transfer_Encoding="chunked", **headers)


def unframed(body, **headers):
    return answer(body=body, Content_Length=None, **headers)


def fetch(url):
    return download(url, CACHE).path.read_bytes()


def failure(url):
    with pytest.raises(beatpath.InputError) as caught:
        download(url, CACHE)
    assert caught.value.code == "unreachable"
    return caught.value.message


def etags_sent(server):
    return [request.get("if-none-match") for request in server.requests]
