"""Find the files of live parts that are missing, or no longer what was written."""

import glob
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import duckdb

from ..core.quiet_duckdb import quiet
from ..sources.fingerprints import file_digest
from .catalog import SETTINGS, Catalog, Part
from .stores import PARTS, Store
from .stores.interface import FileFacts

Damage: TypeAlias = dict[str, list[str]]  # the bad files of each part that has any


def _is_readable(path: Path) -> bool:
    """Read every value of a file, which is all that can be done without its digest."""
    try:
        with quiet(duckdb.connect(config=SETTINGS)) as connection:
            connection.read_parquet(glob.escape(path.as_posix())).aggregate("max(hash(columns(*)))").fetchall()
    except (duckdb.Error, UnicodeError):
        return False
    return True


def _is_intact(path: Path, digest: str | None) -> bool:
    try:
        return _is_readable(path) if digest is None else file_digest(path) == digest
    except OSError:
        return False


def _bad_files(store: Store, part: Part) -> list[str]:
    digests = dict(zip(part.files, part.digests or (), strict=False))
    paths = zip(part.files, store.fetch(part.names()), strict=True)
    return [file for file, path in paths if not _is_intact(path, digests.get(file))]


def _has_its_size(part: Part, files: dict[str, FileFacts]) -> bool:
    names = part.names()
    return all(name in files for name in names) and sum(files[name].size for name in names) == part.size


def find_damage(store: Store, catalog: Catalog, *, is_thorough: bool = True) -> Damage:
    """Check the live parts. Unless it `is_thorough`, a part in a bucket is downloaded only if its size is wrong."""
    live = [part for part in catalog.parts.values() if not part.age]
    if live and not (is_thorough or store.is_local):
        listed = store.files(PARTS)
        live = [part for part in live if not _has_its_size(part, listed)]
    return {part.name: files for part in live if (files := _bad_files(store, part))}


def with_digests(store: Store, catalog: Catalog, damage: Damage) -> Catalog:
    """Take the digests of the intact parts that have none."""
    parts = dict(catalog.parts)
    for part in catalog.parts.values():
        if part.digests is None and not part.age and part.name not in damage:
            parts[part.name] = part._replace(digests=list(map(file_digest, store.fetch(part.names()))))
    return replace(catalog, parts=parts)
