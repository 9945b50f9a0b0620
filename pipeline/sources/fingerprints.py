"""Tell whether a source needs counting again: its content, its options or the counting code changed."""

import functools
import json
import re
from pathlib import Path

import xxhash

from beatpath import sql

from .files import File, Source, archive

_VOLATILE = re.compile(r"(?i)current_(date|time)|localtime|\b(now|today|age|ago|random|\w*uuid\w*|\w*_timestamp)\s*\(")
_PIPELINE, _SQL = Path(__file__).parent.parent, Path(sql.__file__).parent
_PRESENTATION = (_PIPELINE / "report", _SQL / "report", _SQL / "views", _SQL / "examples")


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
    if file.member:
        return f"{archive(file.path).getinfo(file.member).CRC}:{file.size}"
    return file_digest(file.path)


def fingerprint(source: Source) -> str:
    """Return a hash of all that the source's results depend on, or nothing if that cannot be told."""
    if any(_VOLATILE.search(source.options.get(option, "")) for option in ("where", "select")):
        return ""
    try:
        contents = [(file.label, file.name, file.charset, _content(file)) for file in source.files]
    except (OSError, KeyError):
        return ""  # the reader will say why
    return xxhash.xxh3_128_hexdigest(
        counting_version() + json.dumps([contents, source.options, source.passed_over], sort_keys=True).encode()
    )
