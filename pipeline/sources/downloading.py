"""Fetch a URL into a cache. The cached copy is replaced only by a complete answer that is data."""

import logging
import re
import shutil
import time
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

import httpx

from ..core import limits
from ..core.errors import InputError
from ..core.registry import FORMAT_OF
from . import content_encoding, response_headers
from .download_cache import CacheEntry, issuer_key, load_entry, save_entry
from .files import File, is_web_page
from .page_links import data_url
from .transport import EnvironmentTransport, UnreachableError
from .urls import cache_name, redacted, without_secrets

ATTEMPTS = 4
FIRST_PAUSE = 1.0  # seconds; it doubles with each attempt
LONGEST_PAUSE = 60.0
SILENCE = 30.0  # seconds without a byte
DEADLINE = 900.0  # seconds for one attempt
REDIRECTS = 10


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
    if record.name != "httpx":
        record.msg = without_secrets(str(record.msg))
    elif isinstance(record.args, tuple):
        record.args = tuple(redacted(str(arg)) if isinstance(arg, httpx.URL) else arg for arg in record.args)
    return True


logging.getLogger("httpx").addFilter(_redact_record)  # it logs each request's whole URL
logging.getLogger("httpcore.http11").addFilter(_redact_record)  # and this each response's headers, with Location


def _last_segment(url: str) -> str:
    path = re.split("[?#]", url)[0]
    return unquote(path.rstrip("/").rpartition("/")[2])


def _format_ending(name: str) -> str:
    """Return the ending that suggests a format, such as `.json` or `.csv.gz`, or nothing."""
    plain = name.lower().removesuffix(".gz")
    suffix = PurePosixPath(plain).suffix
    if suffix not in FORMAT_OF and suffix != ".zip":
        return ""
    return name[len(plain) - len(suffix) :]


def _name(label: str, response: httpx.Response) -> str:
    """Name a download: the server gives the ending, and the given URL the stem, after which contests are called."""
    given = _last_segment(label)
    offered = response_headers.file_name(response.headers)
    is_page_link = data_url(label) != label
    if is_page_link and _format_ending(offered):
        return offered  # a sheet's link ends in a word like `edit`, which names nothing
    ending = _format_ending(offered) or _format_ending(_last_segment(str(response.url)))
    if not ending:
        return given
    return File(label, given).plain_name.stem + ending


def _too_large(label: str) -> InputError:
    message = f"it holds more than {limits.size_text(limits.UNPACKED_BYTES)}, the limit"
    return InputError(label, message, code="too-large")


def _limited(blocks: Iterator[bytes], label: str) -> Iterator[bytes]:
    """Pass blocks on until they are too many or have taken too long."""
    deadline = time.monotonic() + DEADLINE
    total = 0
    for block in blocks:
        total += len(block)
        if total > limits.UNPACKED_BYTES:
            raise _too_large(label)
        if time.monotonic() > deadline:
            raise UnreachableError(f"the download took more than {DEADLINE:g} seconds")
        yield block


def _ends_with_newline(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 1, 0))
        return file.read(1) in (b"\r", b"\n")


def _check_gzip_file(path: Path, label: str) -> None:
    """Raise zlib.error unless a gzip file reaches its end."""
    with path.open("rb") as file:
        blocks = iter(lambda: file.read(2**18), b"")
        for _ in _limited(content_encoding.decompressed(blocks, "gzip"), label):
            pass


def _receive(response: httpx.Response, label: str, partial: Path) -> bool:
    """Write the content to a file, and tell whether its end is confirmed."""
    length = response.headers.get("content-length", "")
    if length.isdecimal() and int(length) > limits.UNPACKED_BYTES:
        raise _too_large(label)
    compressions = content_encoding.compressions(response.headers)
    blocks = _limited(response.iter_raw(), label)
    for compression in compressions:
        blocks = _limited(content_encoding.decompressed(blocks, compression), label)
    with partial.open("w+b") as file:
        file.writelines(blocks)
        file.seek(0)
        start = file.read(4096)
    if not start:
        raise UnreachableError("the server sent nothing instead of data")
    if is_web_page(start):
        raise UnreachableError("the server sent a web page instead of data")
    if start.startswith(b"\x1f\x8b"):
        _check_gzip_file(partial, label)
        return True
    return bool(compressions) or response_headers.is_framed(response.headers)


def _send(client: httpx.Client, request: httpx.Request, conditions: dict[str, str]) -> httpx.Response:
    """Send one request. If the answer is a redirect, the next request does not inherit the conditions."""
    request.headers.update(conditions)
    try:
        response = client.send(request, stream=True)
    except httpx.RemoteProtocolError as error:
        if "location header" not in str(error):
            raise
        raise UnreachableError("the server redirected to a malformed Location") from None
    if response.next_request:
        for name in conditions:
            del response.next_request.headers[name]
    return response


def _final_response(client: httpx.Client, url: httpx.URL, cached: CacheEntry | None) -> httpx.Response:
    """Follow redirects, sending the cached validators only to the URL that issued them."""
    request = client.build_request("GET", url)
    for _ in range(REDIRECTS + 1):
        conditions = {}
        if cached and cached.issuer == issuer_key(url, request.url):
            conditions = cached.conditions
        response = _send(client, request, conditions)
        if response.next_request is None:
            return response
        response.close()
        request = response.next_request  # httpx has dropped Authorization if the origin changes
    raise UnreachableError(f"the server redirected more than {REDIRECTS} times")


def _check_status(response: httpx.Response) -> None:
    status = response.status_code
    answer = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
    if status == 429 or status >= 500:
        raise _TransientError(answer, response_headers.retry_after(response.headers))
    if status != 200:
        raise UnreachableError(answer)


def _attempt(client: httpx.Client, url: httpx.URL, label: str, body: Path) -> CacheEntry:
    cached = load_entry(body)
    partial = body.with_name("partial")
    with closing(_final_response(client, url, cached)) as response:
        was_conditional = cached and any(name in response.request.headers for name in cached.conditions)
        if cached and was_conditional and response.status_code == 304:
            return cached
        _check_status(response)
        is_confirmed = _receive(response, label, partial)
    if not is_confirmed and body.exists() and _ends_with_newline(body) and not _ends_with_newline(partial):
        raise _TransientError("the download stops in the middle of a line")
    entry = CacheEntry(
        issuer=issuer_key(url, response.url),
        conditions=response_headers.conditions(response.headers) if is_confirmed else {},
        name=_name(label, response),
        charset=response_headers.charset(response.headers),
    )
    partial.replace(body)
    save_entry(body, entry)
    return entry


def _attempt_with_retries(client: httpx.Client, url: httpx.URL, label: str, body: Path) -> CacheEntry:
    for attempt in range(1, ATTEMPTS + 1):
        pause = FIRST_PAUSE * 2 ** (attempt - 1)
        try:
            return _attempt(client, url, label, body)
        except _TransientError as error:
            cause = str(error)
            pause = max(pause, error.pause)
        except zlib.error as error:
            cause = f"the compressed stream is damaged: {error}"
        except (httpx.TimeoutException, httpx.NetworkError, httpx.RemoteProtocolError) as error:
            cause = without_secrets(str(error)) or type(error).__name__
        if attempt < ATTEMPTS:
            time.sleep(min(pause, LONGEST_PAUSE))
    raise UnreachableError(f"the download failed {ATTEMPTS} times: {cause}")


def _cause(error: Exception) -> str:
    if isinstance(error, UnreachableError):
        return str(error)
    if isinstance(error, OSError | httpx.ProxyError):
        return f"the download failed: {without_secrets(str(error))}"
    # Other texts can quote a part of the URL, and that part may be the password.
    if isinstance(error, ValueError | httpx.InvalidURL):
        return f"the URL, a redirect's Location or another header is malformed ({type(error).__name__})"
    return f"the download failed: {type(error).__name__}"


def download(url: str, cache: Path) -> Download:
    """Return an up-to-date copy, or raise InputError."""
    label = redacted(url)
    body = cache / cache_name(label) / "body"
    body.parent.mkdir(parents=True, exist_ok=True)
    headers = {"accept-encoding": content_encoding.ACCEPTED}
    try:
        with httpx.Client(transport=EnvironmentTransport(), headers=headers, timeout=SILENCE) as client:
            entry = _attempt_with_retries(client, httpx.URL(data_url(url)), label, body)
        return Download(body, entry.name, entry.charset)
    except InputError:
        raise
    except Exception as error:  # httpx lets many errors of the libraries below it through, and none may end the run
        raise InputError(label, _cause(error), code="unreachable") from None
    finally:
        body.with_name("partial").unlink(missing_ok=True)
        if not body.exists():
            shutil.rmtree(body.parent, ignore_errors=True)
