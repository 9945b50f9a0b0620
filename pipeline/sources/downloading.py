"""Fetch a URL into a cache. The cached copy is replaced only by a complete answer that is data."""

import json
import logging
import re
import shutil
import time
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import httpx

from ..core import limits
from ..core.errors import InputError
from .files import is_web_page
from .urls import cache_name, redacted

ATTEMPTS = 4
FIRST_PAUSE = 1.0  # seconds; it doubles with each attempt
LONGEST_PAUSE = 60.0
SILENCE = 30.0  # seconds without a byte
DEADLINE = 900.0  # seconds for one attempt

_VALIDATORS = {"etag": "if-none-match", "last-modified": "if-modified-since"}


class Download(NamedTuple):
    """An up-to-date copy of a URL."""

    path: Path
    name: str  # whose ending suggests the format
    charset: str | None = None  # that the server declared


class _TransientError(Exception):
    """A failure that may be over by the next attempt."""

    def __init__(self, message: str, pause: float = 0) -> None:
        super().__init__(message)
        self.pause = pause


def _redact_record(record: logging.LogRecord) -> bool:
    if isinstance(record.args, tuple):
        record.args = tuple(redacted(str(arg)) if isinstance(arg, httpx.URL) else arg for arg in record.args)
    return True


logging.getLogger("httpx").addFilter(_redact_record)  # it logs each request's whole URL


def _ends_with_newline(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(-1, 2)
        return file.read(1) in b"\r\n"


def _receive(response: httpx.Response, label: str, body: Path) -> Path:
    too_large = InputError(
        label, f"it holds more than {limits.size_text(limits.UNPACKED_BYTES)}, the limit", code="too-large"
    )
    length = response.headers.get("content-length", "")
    if length.isdecimal() and int(length) > limits.UNPACKED_BYTES:
        raise too_large
    partial, deadline = body.with_name("partial"), time.monotonic() + DEADLINE
    with partial.open("w+b") as file:
        for block in response.iter_bytes():
            if file.tell() + len(block) > limits.UNPACKED_BYTES:
                raise too_large
            if time.monotonic() > deadline:
                raise InputError(label, f"the download took more than {DEADLINE:g} seconds", code="unreachable")
            file.write(block)
        file.seek(0)
        start = file.read(4096)
    if not start or is_web_page(start):
        raise InputError(
            label, f"the server sent {'a web page' if start else 'nothing'} instead of data", code="unreachable"
        )
    # With neither a length nor chunks, a broken connection looks like the end of the file.
    framed = length or "chunked" in response.headers.get("transfer-encoding", "")
    if not framed and body.exists() and _ends_with_newline(body) and not _ends_with_newline(partial):
        raise _TransientError("the download stops in the middle of a line")
    return partial


def _attempt(client: httpx.Client, url: str, label: str, body: Path) -> None:
    address = cache_name(httpx.URL(url).query.decode())  # the folder's name leaves out the secret values
    remembered = body.with_name("validators.json")
    try:
        conditions = json.loads(remembered.read_text())[address] if body.exists() else {}
    except (OSError, ValueError, KeyError):
        conditions = {}
    with client.stream("GET", url, headers=conditions) as response:
        status = response.status_code
        if status == 304 and conditions:
            return
        answer = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
        if status == 429 or status >= 500:
            pause = response.headers.get("retry-after", "")
            raise _TransientError(answer, int(pause) if pause.isdecimal() else 0)
        if status != 200:
            raise InputError(label, answer, code="unreachable")
        partial = _receive(response, label, body)
    remembered.unlink(missing_ok=True)  # first, so that no crash leaves them describing another body
    partial.replace(body)
    headers = response.headers
    validators = {ask: headers[told] for told, ask in _VALIDATORS.items() if told in headers}
    remembered.write_text(json.dumps({address: validators}))


def download(url: str, cache: Path) -> Download:
    """Return an up-to-date copy, or raise InputError."""
    label = redacted(url)
    body = cache / cache_name(label) / "body"
    body.parent.mkdir(parents=True, exist_ok=True)
    try:
        with httpx.Client(follow_redirects=True, max_redirects=10, timeout=SILENCE) as client:
            attempt = 0
            while True:
                try:
                    _attempt(client, url, label, body)
                    return Download(body, unquote(re.split("[?#]", label)[0].rstrip("/").rpartition("/")[2]))
                except (
                    _TransientError,
                    httpx.TimeoutException,
                    httpx.NetworkError,
                    httpx.RemoteProtocolError,
                ) as error:
                    attempt += 1
                    if attempt == ATTEMPTS:
                        cause = redacted(str(error)) or type(error).__name__
                        raise InputError(
                            label, f"the download failed {ATTEMPTS} times: {cause}", code="unreachable"
                        ) from None
                    time.sleep(min(max(FIRST_PAUSE * 2 ** (attempt - 1), getattr(error, "pause", 0)), LONGEST_PAUSE))
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        # Their texts can quote a part of the URL, and that part may be the password.
        raise InputError(label, f"the download failed: {type(error).__name__}", code="unreachable") from None
    finally:
        body.with_name("partial").unlink(missing_ok=True)
        if not body.exists():
            shutil.rmtree(body.parent, ignore_errors=True)
