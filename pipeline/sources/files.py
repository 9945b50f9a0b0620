"""A source, and the bytes of its files."""

import functools
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING, NamedTuple

from ..core import limits
from ..core.errors import AccessError, InputError
from ..core.options import Given
from .buckets import Remote
from .shapes import Shape

if TYPE_CHECKING:
    import polars as pl

_GZIP = b"\x1f\x8b"
# Unsupported compression and passwords surface in zipfile as the last two.
UNPACK_ERRORS = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, NotImplementedError, RuntimeError)


_WEB_PAGE = re.compile(
    rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head|body|title|table|h1)\b",
    re.IGNORECASE | re.DOTALL,
)


def is_web_page(start: bytes) -> bool:
    """Tell from its first bytes whether a file is HTML."""
    return bool(_WEB_PAGE.match(start))


@functools.lru_cache(maxsize=2)
def _archive(path: Path, version: tuple[int, ...]) -> zipfile.ZipFile:
    return zipfile.ZipFile(path)


def archive(path: Path) -> zipfile.ZipFile:
    """Open a zip file, without reading its directory again for each of its members."""
    status = path.stat()
    return _archive(path, (status.st_ino, status.st_ctime_ns, status.st_size))


@functools.lru_cache(maxsize=2)
def _remote_archive(remote: Remote) -> zipfile.ZipFile:
    return zipfile.ZipFile(remote.open())


@dataclass(frozen=True)
class File:
    """A file or an object, a member of a zip file, a table in memory, or a bundle of the `pieces` of one `format`."""

    label: str  # as users see it
    name: str  # the file's own name, whose ending suggests its format
    path: Path = Path()
    member: str | None = None
    size: int = 0
    frame: "pl.DataFrame | None" = None
    charset: str | None = None  # that its server declared
    pieces: "tuple[File, ...]" = ()
    format: str | None = None
    remote: Remote | None = None  # where its bytes are, until `object_copies.py` has brought them to `path`
    version: str | None = None  # of an object. It stands for the content

    @property
    def is_on_disk(self) -> bool:
        """Whether `path` is this very file."""
        return self.member is None and self.remote is None

    def zip_file(self) -> zipfile.ZipFile:
        """Open this file, or the one that it is a member of, as a zip file."""
        return _remote_archive(self.remote) if self.remote else archive(self.path)

    def _open(self) -> IO[bytes]:
        if self.member:
            return self.zip_file().open(self.member)
        return self.remote.open() if self.remote else self.path.open("rb")

    @property
    def plain_name(self) -> PurePosixPath:
        """The name without `.gz`."""
        return PurePosixPath(self.name[:-3] if self.name.lower().endswith(".gz") else self.name)

    def too_large(self, limit: int) -> InputError:
        return InputError(
            self.label, f"it holds more than {limits.size_text(limit)}, the limit; split it", code="too-large"
        )

    def blocks(self, size: int = 2**22) -> Iterator[bytes]:
        """Yield the content in blocks of `size` bytes, unpacked if it is gzipped."""
        try:
            with ExitStack() as stack:
                raw = self._open()
                stream: IO[bytes] | gzip.GzipFile = stack.enter_context(raw)
                packed = raw.peek(2)[:2] == _GZIP  # type: ignore[attr-defined]
                if packed:
                    raw.seek(-4, 2)  # gzip ends with its unpacked size, modulo 2³²
                    declared = int.from_bytes(raw.read(), "little")
                    if limits.UNPACKED_BYTES < declared <= self.size * 1032:  # deflate's greatest ratio
                        raise self.too_large(limits.UNPACKED_BYTES)
                    raw.seek(0)
                    stream = stack.enter_context(gzip.GzipFile(fileobj=raw))
                total = 0
                while block := stream.read(size):
                    total += len(block)
                    if packed and total > limits.UNPACKED_BYTES:
                        raise self.too_large(limits.UNPACKED_BYTES)
                    yield block
        except (gzip.BadGzipFile, KeyError, *UNPACK_ERRORS) as error:
            raise InputError(self.label, f"it cannot be unpacked: {error}") from None
        except AccessError as error:
            raise InputError(self.label, f"it cannot be downloaded: {error}", code="unreachable") from None
        except OSError as error:
            raise InputError(self.label, f"it cannot be read: {error.strerror or error}") from None

    def start(self, size: int) -> bytes:
        """Return the first bytes."""
        return next(self.blocks(size), b"")

    def whole(self, blocks: Iterator[bytes] | None = None) -> bytes:
        """Return the content, or the given blocks of it, in one piece."""
        parts, total = [], 0
        if self.size > limits.WHOLE_FILE_BYTES:
            raise self.too_large(limits.WHOLE_FILE_BYTES)
        for block in self.blocks() if blocks is None else blocks:
            parts.append(block)
            total += len(block)
            if total > limits.WHOLE_FILE_BYTES:
                raise self.too_large(limits.WHOLE_FILE_BYTES)
        return b"".join(parts)


class PassedOver(NamedTuple):
    """The options that a config file has for a source, but that the call did not use."""

    file: str
    options: Given


class StoredReading(NamedTuple):
    """What an earlier run read of a source: the Parquet files of its part by table, and the rest as JSON."""

    warehouse: Path | str
    files: dict[str, list[str]]
    record: str


@dataclass(frozen=True)
class Source:
    """One file, or under `combine` several, with the options to count it by."""

    name: str
    files: tuple[File, ...]
    options: Given = field(default_factory=dict)
    origins: tuple[str, ...] = ()  # the paths or URLs that hold it, named as sources are
    baseline: Shape | None = None  # what a warehouse had of it, against which losses are measured
    may_be_emptied: bool = False  # otherwise a file that has lost all its rows refuses it
    passed_over: PassedOver | None = None
    stored: StoredReading | None = None  # if it is set, the files need not be read again
    planned_content: str | None = None  # the digest under which its results will be stored

    @property
    def pieces(self) -> list[File]:
        """Its files, with each bundle's pieces in its place."""
        return [piece for file in self.files for piece in file.pieces or [file]]

    def with_pieces(self, change: Callable[[File], File]) -> "Source":
        def changed(file: File) -> File:
            return replace(file, pieces=tuple(map(change, file.pieces))) if file.pieces else change(file)

        return replace(self, files=tuple(map(changed, self.files)))

    @property
    def size(self) -> int:
        """Roughly the bytes to read, for filling batches."""
        return sum(file.size * (8 if file.name.lower().endswith(".gz") else 1) for file in self.files)
