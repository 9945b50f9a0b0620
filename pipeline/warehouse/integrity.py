"""Find the files of live parts that are missing, or no longer what was written."""

import glob
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import duckdb

from ..core.quiet_duckdb import quiet
from ..sources.fingerprints import file_digest
from .catalog import PARTS, SETTINGS, Catalog, Part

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


def _bad_files(warehouse: Path, part: Part) -> list[str]:
    digests = dict(zip(part.files, part.digests or (), strict=False))
    return [file for file in part.files if not _is_intact(warehouse / PARTS / part.name / file, digests.get(file))]


def find_damage(warehouse: Path, catalog: Catalog) -> Damage:
    live = (part for part in catalog.parts.values() if not part.age)
    return {part.name: files for part in live if (files := _bad_files(warehouse, part))}


def with_digests(warehouse: Path, catalog: Catalog, damage: Damage) -> Catalog:
    """Take the digests of the intact parts that have none."""
    parts = dict(catalog.parts)
    for part in catalog.parts.values():
        if part.digests is None and not part.age and part.name not in damage:
            digests = [file_digest(warehouse / PARTS / part.name / file) for file in part.files]
            parts[part.name] = part._replace(digests=digests)
    return replace(catalog, parts=parts)
