"""Tell whether a source needs counting again: its content, its options or the counting code changed."""

import functools
import io
import json
import re
from pathlib import Path

import xxhash

from beatpath import sql

from ..core.options import SPECS, Effect
from ..core.registry import FORMAT_OF
from .files import File, Source, archive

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


def _content(file: File) -> str:
    if file.pieces:
        return _digest([(piece.name, piece.charset, _content(piece)) for piece in file.pieces])
    if file.frame is not None:
        file.frame.rechunk().write_parquet(data := io.BytesIO(), compression="uncompressed", statistics=False)
        return xxhash.xxh3_128_hexdigest(data.getbuffer())
    if file.member:
        return f"{archive(file.path).getinfo(file.member).CRC}:{file.size}"
    logs = [] if file.plain_name.suffix in FORMAT_OF else [Path(f"{file.path}{ending}") for ending in ("-wal", ".wal")]
    # A database in use has its latest rows in a log beside it.
    return " ".join(map(file_digest, [file.path, *(log for log in logs if log.is_file() and log.stat().st_size)]))


def _digest(*parts: object) -> str:
    return xxhash.xxh3_128_hexdigest(counting_version() + json.dumps(parts, sort_keys=True).encode())


def fingerprint(source: Source) -> str:
    """Return a hash of all that the source's reading depends on, then a space and one of all else.

    It is empty if that cannot be told.
    """
    if any(_VOLATILE.search(source.options.get(option, "")) for option in ("where", "select")):
        return ""
    try:
        contents = [(file.label, file.name, file.charset, _content(file)) for file in source.files]
    except Exception:  # as when a file has gone, or a frame holds Python's objects
        return ""  # the reader will say why
    reading = {name: value for name, value in source.options.items() if Effect.READING in SPECS[name].effect}
    order = list(reading.get("season_rules", ()))  # of which the later wins
    return f"{_digest(contents, reading, order)} {_digest(source.options, source.passed_over)}"


def reads_alike(one: str, other: str) -> bool:
    """Tell whether two fingerprints differ at most in the options for counting."""
    return bool(one) and one.partition(" ")[0] == other.partition(" ")[0]
