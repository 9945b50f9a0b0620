"""Tell whether a source needs counting again: its content, its options or the counting code changed."""

import functools
import json
import re
from pathlib import Path

import xxhash

from beatpath import pipeline, sql
from beatpath.pipeline.sources.files import File, Source, archive

_VOLATILE = re.compile(r"(?i)current_(date|time)|localtime|\b(now|today|age|ago|random|\w*uuid\w*|\w*_timestamp)\s*\(")
_NOT_COUNTING = {"report", "warehouse", "views", "examples"}


@functools.cache
def counting_version() -> bytes:
    """Hash the code that counts. A number raised by hand could be forgotten, and leave stale winners."""
    digest = xxhash.xxh3_128()
    for folder in (Path(pipeline.__file__).parent, Path(sql.__file__).parent):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".sql", ".toml") and path.relative_to(folder).parts[0] not in _NOT_COUNTING:
                digest.update(path.read_bytes())
    return digest.digest()


def _content(file: File) -> str:
    if file.member:
        return f"{archive(file.path).getinfo(file.member).CRC}:{file.size}"
    digest = xxhash.xxh3_128()
    with file.path.open("rb", buffering=0) as stream:
        while block := stream.read(2**18):
            digest.update(block)
    return digest.hexdigest()


def fingerprint(source: Source) -> str:
    """Return a hash of all that the source's results depend on, or nothing if that cannot be told."""
    if _VOLATILE.search(source.options.get("where", "")):
        return ""
    try:
        contents = [(file.label, _content(file)) for file in source.files]
    except (OSError, KeyError):
        return ""  # the reader will say why
    return xxhash.xxh3_128_hexdigest(
        counting_version() + json.dumps([contents, source.options], sort_keys=True).encode()
    )
