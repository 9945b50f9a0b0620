"""Create and lock the warehouse's folder, and delete the files that no version needs."""

import contextlib
import logging
import shutil
from collections.abc import Iterator
from pathlib import Path

import filelock

from ..core.errors import WarehouseError
from ..core.schema import TABLES
from ..sources.data_files import OUTPUT_MARKER
from ..sources.urls import cache_name
from .catalog import DATABASE, PARTS, Catalog, read_catalog, table_of
from .parts import write_failure
from .publish import NEXT

DOWNLOADS = "downloads"
_LOCK = ".lock"
_HARMLESS = {".DS_Store", ".gitkeep", ".gitignore", "lost+found"}


def _version(warehouse: Path) -> tuple[int, int] | None:
    with contextlib.suppress(FileNotFoundError):
        status = (warehouse / DATABASE).stat()
        return status.st_ino, status.st_mtime_ns
    return None


def check_usable(warehouse: Path) -> Catalog:
    """Return the catalog of a warehouse, or of a folder that can become one. Nothing is touched."""
    if warehouse.exists() and not warehouse.is_dir():
        raise WarehouseError(f"{warehouse} is a file, but a warehouse is a folder")
    names = {path.name for path in warehouse.iterdir()} - _HARMLESS if warehouse.exists() else set()
    if names - {OUTPUT_MARKER} and DATABASE not in names and not {OUTPUT_MARKER, PARTS} <= names:
        raise WarehouseError(
            f"{warehouse} is not a beatpath warehouse, and it is not empty. Choose another folder with --warehouse"
        )
    return read_catalog(warehouse)


def _claim(warehouse: Path) -> None:
    warehouse.mkdir(parents=True, exist_ok=True)
    if not (warehouse / OUTPUT_MARKER).exists():
        (warehouse / OUTPUT_MARKER).touch()
    (warehouse / PARTS).mkdir(exist_ok=True)


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


def collect_garbage(warehouse: Path, catalog: Catalog, copies: set[str] | None = None) -> None:
    """Delete what neither the catalog nor its recent readers need; given the origins of `copies`, other downloads."""
    unnamed = [path for path in (warehouse / PARTS).iterdir() if path.name not in catalog.parts]
    # A reader has its own copy of the small tables.
    retired = [(part, file) for part in catalog.parts.values() if part.age for file in part.files]
    small = [
        warehouse / PARTS / part.name / file for part, file in retired if TABLES[table_of(file)].storage != "large"
    ]
    for path in [*warehouse.glob(f"{NEXT}*"), *unnamed, *small]:
        _remove(path)
    if copies is not None and (warehouse / DOWNLOADS).is_dir():
        wanted = set(map(cache_name, copies))
        for path in (path for path in (warehouse / DOWNLOADS).iterdir() if path.name not in wanted):
            _remove(path)


@contextlib.contextmanager
def locked(warehouse: Path) -> Iterator[Catalog]:
    """Hold the warehouse for one run, and yield its catalog. The lock dies with the process."""
    try:
        version, catalog = _version(warehouse), check_usable(warehouse)
        _claim(warehouse)
        lock = filelock.FileLock(warehouse / _LOCK)
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            logging.getLogger("beatpath").warning("Another run is using %s. Waiting for it to finish.", warehouse)
            lock.acquire()
        try:
            if _version(warehouse) != version:
                version, catalog = _version(warehouse), read_catalog(warehouse)
            collect_garbage(warehouse, catalog)
            yield catalog
        except Exception:
            if _version(warehouse) == version:  # give the space back: the disk may be full
                collect_garbage(warehouse, catalog)
            raise
        finally:
            lock.release()
    except OSError as error:
        raise write_failure(warehouse, error) from None
