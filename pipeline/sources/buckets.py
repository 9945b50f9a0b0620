"""List, read and write the objects of S3, Google Cloud Storage and Azure."""

import contextlib
import datetime
import fnmatch
import functools
import glob
import io
import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeVar

from ..core.errors import AccessError
from ..core.extras import import_extra
from ..core.text import shortened
from ..core.waiting import Watch, watched
from .bucket_settings import PATIENCE, boto3_client, s3_settings
from .copies import replacing

Value = TypeVar("Value")

AT_ONCE = 8  # requests, which mostly wait
_VARIABLES = ("AWS_", "GOOGLE_", "AZURE_", "HOME")
_EXTRAS = {"s3": "s3", "gs": "gcs", "az": "azure"}
_URL = re.compile(r"(?s)(?P<scheme>s3|gs|az)://(?P<bucket>[^/]*)/?(?P<key>.*)")
_CHUNK_BYTES, _PIECE_BYTES = 2**16, 2**23  # of a download, and of an upload


class Stored(NamedTuple):
    """An object. Its `tag` is the store's own, for a conditional write."""

    key: str
    size: int
    tag: dict[str, str]
    modified: datetime.datetime

    @property
    def version(self) -> str:
        """A text that changes when the content does."""
        return f"{str(self.tag.get('e_tag', self.modified)).strip(chr(34))} {self.size}"


def _stored(meta: dict[str, Any]) -> Stored:
    tag = {name: meta[name] for name in ("e_tag", "version") if meta[name]}
    return Stored(meta["path"], meta["size"], tag, meta["last_modified"])


def _cause(error: Exception) -> str:
    """Keep the gist of a store's answer. The rest can repeat the request, with its session token."""
    text = str(error)
    if answer := re.search(r"<Code>(\w+)</Code>(?:\s*<Message>([^<]*))?", text):
        return f"the store answered {answer[1]}" + (f": {answer[2].rstrip('.')}" if answer[2] else "")
    return shortened(re.sub(r"\?\S*", "", text.partition("\n")[0]), 300)


def _reaching(work: Callable[[], Value]) -> Value:
    """Turn any failure of a store, or of a provider of credentials, into an AccessError."""
    try:
        return work()
    except AccessError:
        raise
    except Exception as error:  # they share no class
        raise AccessError(_cause(error)) from None


@functools.lru_cache(maxsize=8)
def _client(stores: Any, root: str, environment: frozenset[tuple[str, str]]) -> Any:
    """Return obstore's client. It is kept, with its connections, while the environment's settings stay."""
    return stores.from_url(root, **(s3_settings() if root.startswith("s3:") else PATIENCE))


class Bucket:
    """The bucket of a URL. `key` is the rest of the URL, which may be a prefix or a glob.

    Each method raises AccessError if it fails, or makes no progress for too long.
    """

    def __init__(self, url: str) -> None:
        parts = _URL.fullmatch(url)
        if parts is None or not re.fullmatch(r"[\w.-]+", parts["bucket"]):
            raise AccessError("the URL needs a bucket's name, and no credentials. Those come from the environment")
        self._scheme, self._name, self.key = parts["scheme"], parts["bucket"], parts["key"]
        self.root = f"{self._scheme}://{self._name}/"
        stores = import_extra("obstore.store", _EXTRAS[self._scheme])
        self._errors = import_extra("obstore.exceptions", _EXTRAS[self._scheme])
        settings = frozenset(item for item in os.environ.items() if item[0].startswith(_VARIABLES))
        self._store = self._request(lambda _: _client(stores, self.root, settings))

    def _request(self, work: Callable[[Watch], Value]) -> Value:
        return watched(self.root, lambda watch: _reaching(lambda: work(watch)))

    def _pages(self, prefix: str) -> Iterator[list[Stored]]:
        try:
            yield from (list(map(_stored, page)) for page in self._store.list(prefix or None))
        except Exception as error:
            if self._scheme != "s3" or "path" not in type(error).__name__.lower() + str(error)[:40].lower():
                raise
            # One key such as `a//b` fails obstore's whole listing.
            for page in boto3_client().get_paginator("list_objects_v2").paginate(Bucket=self._name, Prefix=prefix):
                yield [
                    Stored(each["Key"].removesuffix("/"), each["Size"], {"e_tag": each["ETag"]}, each["LastModified"])
                    for each in page.get("Contents", ())
                ]

    def under(self, prefix: str) -> list[Stored]:
        """List all that lies under a folder, by key."""

        def listed(watch: Watch) -> dict[str, Stored]:
            found = {}
            for page in self._pages(prefix):
                watch.progress()
                found.update({each.key: each for each in page})
            return found

        return [each for key, each in sorted(self._request(listed).items()) if key != prefix.rstrip("/")]

    def at(self, key: str) -> Stored | None:
        """Return the object of this very key, if there is one."""

        def head(_: Watch) -> Stored | None:
            try:
                return _stored(self._store.head(key))
            except FileNotFoundError:
                return None

        return self._request(head)

    def read(self, key: str, start: int, end: int) -> bytes:
        """Return some bytes of an object."""
        return self._request(lambda _: bytes(self._store.get_range(key, start=start, end=end))) if start < end else b""

    def download(self, key: str, copy: Path) -> Stored | None:
        """Copy an object to a file. Returns the version that came, or None if there is no such object."""

        def get(watch: Watch) -> Stored | None:
            try:
                answer = self._store.get(key)
            except FileNotFoundError:
                return None
            stored = _stored(answer.meta)
            with replacing(copy) as partial, partial.open("wb") as stream:
                for chunk in answer.stream(_CHUNK_BYTES):
                    watch.progress()
                    stream.write(chunk)
            return stored

        return self._request(get)

    def upload(self, key: str, path: Path, content_type: str | None = None) -> None:
        def pieces(watch: Watch) -> Iterator[bytes]:
            with path.open("rb") as stream:
                while piece := stream.read(_PIECE_BYTES):
                    watch.progress()
                    yield piece

        attributes = {"Content-Type": content_type} if content_type else None
        is_small = path.stat().st_size <= _PIECE_BYTES
        self._request(
            lambda watch: self._store.put(key, path.read_bytes() if is_small else pieces(watch), attributes=attributes)
        )

    def write_if(self, key: str, content: bytes, tag: dict[str, str] | None) -> bool:
        """Write an object only if it still has a tag or, without one, if it does not exist. Tells whether it did."""

        def put(_: Watch) -> bool:
            try:
                self._store.put(key, content, mode="create" if tag is None else tag)
            except (self._errors.AlreadyExistsError, self._errors.PreconditionError, FileNotFoundError) as error:
                if "NoSuchBucket" in str(error):
                    raise
                return False
            return True

        return self._request(put)

    def copy(self, key: str, new_key: str) -> None:
        self._request(lambda _: self._store.copy(key, new_key))

    def delete(self, key: str) -> None:
        """Delete an object, if it exists."""

        def remove(_: Watch) -> None:
            with contextlib.suppress(FileNotFoundError):
                self._store.delete(key)

        self._request(remove)


class _ObjectReader(io.RawIOBase):
    """Reads an object as a file, with a request for each read."""

    def __init__(self, url: str, size: int) -> None:
        self._bucket, self._size, self._at = Bucket(url), size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = max(0, offset + (0, self._at, self._size)[whence])
        return self._at

    def readinto(self, buffer: Any) -> int:
        data = self._bucket.read(self._bucket.key, self._at, min(self._at + len(buffer), self._size))
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)


class Remote(NamedTuple):
    """An object that has not been downloaded. It holds no credentials, so it can be sent to a worker."""

    url: str
    size: int
    version: str | None = None  # that it must still have
    log_endings: tuple[str, ...] = ()  # of the objects beside it that belong to it

    def open(self) -> IO[bytes]:
        """Read parts of it. A failure is an AccessError."""
        return io.BufferedReader(_ObjectReader(self.url, self.size), _CHUNK_BYTES)


def fixed_prefix(key: str) -> str:
    """Return the folder in which a key, a prefix or a glob is sought, with its slash."""
    if glob.has_magic(key):
        key = re.split(r"[*?[]", key)[0].rpartition("/")[0]
    return f"{key.rstrip('/')}/".lstrip("/")


def matches(key: str, pattern: str) -> bool:
    """Match as a glob on disk does: `*` stays within a folder, `**` does not, and a folder stands for all in it."""

    def match(names: list[str], parts: list[str]) -> bool:
        if not parts:
            return True
        if parts[0] == "**":
            return any(match(names[skipped:], parts[1:]) for skipped in range(len(names)))
        return bool(names) and fnmatch.fnmatchcase(names[0], parts[0]) and match(names[1:], parts[1:])

    return match(key.split("/"), [part for part in pattern.split("/") if part])
