"""Tell whether a source needs counting again: its content, its options or the counting code changed."""

import contextlib
import functools
import io
import json
import re
import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import xxhash

from beatpath import sql

from ..core.errors import InputError
from ..core.options import SPECS, Effect
from ..core.registry import FORMAT_OF
from .files import File, Source

_VOLATILE = re.compile(r"(?i)current_(date|time)|localtime|\b(now|today|age|ago|random|\w*uuid\w*|\w*_timestamp)\s*\(")
_PIPELINE, _SQL = Path(__file__).parent.parent, Path(sql.__file__).parent
_PRESENTATION = (_PIPELINE / "report", *(_SQL / name for name in ("report", "export", "views", "examples")))


def counting_files() -> list[Path]:
    """List the code and vocabulary that stored results depend on: all but what only presents them."""
    paths = [*_PIPELINE.rglob("*"), *_SQL.rglob("*")]
    code = (path for path in paths if path.suffix in (".py", ".sql", ".toml"))
    return sorted(path for path in code if not any(map(path.is_relative_to, _PRESENTATION)))


@functools.cache
def counting_version() -> bytes:
    """Hash the code that counts, so that any change to it has every source counted again."""
    digest = xxhash.xxh3_128()
    for path in counting_files():
        digest.update(path.read_bytes())
    return digest.digest()


def file_digest(path: Path) -> str:
    digest = xxhash.xxh3_128()
    with path.open("rb", buffering=0) as stream:
        while block := stream.read(2**18):
            digest.update(block)
    return digest.hexdigest()


def log_endings(file: File) -> tuple[str, ...]:
    """A database in use has its latest rows in a log beside it. Return what that adds to the file's name."""
    if file.plain_name.suffix in FORMAT_OF:
        return ()
    logs = {ending: Path(f"{file.path}{ending}") for ending in ("-wal", ".wal")}
    return tuple(ending for ending, log in logs.items() if log.is_file() and log.stat().st_size)


def _content(file: File) -> str:
    if file.pieces:
        return _digest([(piece.name, piece.charset, _content(piece)) for piece in file.pieces])
    if file.frame is not None:
        file.frame.rechunk().write_parquet(data := io.BytesIO(), compression="uncompressed", statistics=False)
        return xxhash.xxh3_128_hexdigest(data.getbuffer())
    if file.member:
        return f"{file.zip_file().getinfo(file.member).CRC}:{file.size}"
    if file.version:
        return file.version
    return " ".join(file_digest(Path(f"{file.path}{ending}")) for ending in ("", *log_endings(file)))


def _digest(*parts: object) -> str:
    return xxhash.xxh3_128_hexdigest(json.dumps(parts, sort_keys=True).encode())


def _content_digest(source: Source) -> str:
    """Return a hash of a source's files, or nothing if that cannot be told."""
    try:
        return _digest([(file.label, file.name, file.charset, _content(file)) for file in source.files])
    except Exception:  # as when a file has gone, or a frame holds Python's objects
        return ""  # the reader will say why


class Fingerprint(NamedTuple):
    """Hashes of all that a source's results depend on. Results with an equal one need no counting."""

    content: str
    reading: str  # the options for reading
    options: str  # all of them
    code: str

    @staticmethod
    def from_text(text: str) -> "Fingerprint":
        """Releases up to 0.2.0 did not keep the four apart, so theirs equals none."""
        parts = text.split(" ")
        return Fingerprint._make(parts) if len(parts) == len(Fingerprint._fields) else Fingerprint("", "", "", "")

    def __str__(self) -> str:
        return " ".join(self)

    def reads_like(self, other: "Fingerprint") -> bool:
        """Tell whether two differ at most in the options for counting."""
        return self._replace(options="") == other._replace(options="")


def fingerprint(source: Source) -> Fingerprint:
    content = _content_digest(source)
    reading = {name: value for name, value in source.options.items() if Effect.READING in SPECS[name].effect}
    order = list(reading.get("season_rules", ()))  # of which the later wins
    is_volatile = not content or any(_VOLATILE.search(source.options.get(name, "")) for name in ("where", "select"))
    return Fingerprint(
        content=content,
        reading=secrets.token_hex(8) if is_volatile else _digest(reading, order),
        options=_digest(source.options, source.passed_over),
        code=counting_version().hex(),
    )


def _file_times(source: Source) -> list[object]:
    """Return what changes when a file is written, even if its content ends up as it was."""
    times: list[object] = []
    for path in {piece.path for piece in source.pieces if piece.frame is None and not piece.version}:
        with contextlib.suppress(OSError):
            status = path.stat()
            times.append((status.st_ino, status.st_size, status.st_mtime_ns))
    return sorted(times, key=str)


@contextlib.contextmanager
def unchanged_while_read(source: Source) -> Iterator[None]:
    """Raise InputError unless the bytes that the block reads are those that the run planned to count."""
    before = _file_times(source)
    yield
    has_files = any(piece.frame is None for piece in source.pieces)
    is_planned = not (has_files and source.planned_content) or source.planned_content == _content_digest(source)
    if not is_planned or _file_times(source) != before:
        message = "it was being written during the run, or a worker has another copy of it. Run again once it is whole"
        raise InputError(source.name, message, code="unreachable")
