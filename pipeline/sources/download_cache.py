"""Keep, beside a downloaded body, what its response said about it."""

import hashlib
import json
from pathlib import Path
from typing import NamedTuple

import httpx
import xxhash

from .fingerprints import file_digest

_RECORD = "validators.json"


class CacheEntry(NamedTuple):
    """What a later request needs to ask whether a body is current, and to use it if it is."""

    issuer: str  # see `issuer_key`
    conditions: dict[str, str]
    name: str
    charset: str | None


def issuer_key(first: httpx.URL, final: httpx.URL) -> str:
    """Identify the URL that answered and the account that asked. It is a digest, since both may hold secrets."""
    parts = [first.username, first.query.decode(), final.scheme, final.netloc.decode(), final.raw_path.decode()]
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _checksum(body: Path, entry: CacheEntry) -> str:
    return xxhash.xxh3_128_hexdigest(json.dumps([entry, file_digest(body)]).encode())


def load_entry(body: Path) -> CacheEntry | None:
    """Return a body's entry, unless either is missing or damaged, or they do not belong together.

    Release 0.1.0 wrote no checksum, so its validators, which may describe a truncated body, are never used.
    """
    try:
        record = json.loads(body.with_name(_RECORD).read_bytes())
        entry = CacheEntry(**record["entry"])
        return entry if record["checksum"] == _checksum(body, entry) else None
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None


def save_entry(body: Path, entry: CacheEntry) -> None:
    """Record a body's entry."""
    record = {"entry": entry._asdict(), "checksum": _checksum(body, entry)}
    body.with_name(_RECORD).write_text(json.dumps(record))
