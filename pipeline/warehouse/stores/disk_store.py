"""A warehouse in a folder. A lock keeps runs apart, and a rename commits."""

import contextlib
import datetime
import logging
import os
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import filelock

from ...core.errors import WarehouseError
from ...sources.data_files import OUTPUT_MARKER
from .interface import DATABASE, NEXT, PARTS, FileFacts, Store

if TYPE_CHECKING:
    import duckdb

_LOCK = ".lock"


def flush(path: Path) -> None:
    """Make a file, or a folder's list of files, survive a power cut."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _remove_if_empty(folder: Path) -> None:
    with contextlib.suppress(OSError):
        folder.rmdir()


class DiskStore(Store):
    is_local = True

    def __init__(self, folder: Path) -> None:
        if folder.exists() and not folder.is_dir():
            raise WarehouseError(f"{folder} is a file, but a warehouse is a folder")
        self.place = self.folder = folder

    def address(self, name: str) -> str:
        return (self.folder / name).as_posix()

    def serve(self, connection: "duckdb.DuckDBPyConnection") -> None:
        pass

    def files(self, folder: str = "") -> dict[str, FileFacts]:
        found, now = {}, time.time()
        for parent, _, names in os.walk(self.folder / folder):
            for path in (Path(parent, name) for name in names):
                with contextlib.suppress(FileNotFoundError):
                    status = path.lstat()
                    age = datetime.timedelta(seconds=now - status.st_mtime)
                    found[path.relative_to(self.folder).as_posix()] = FileFacts(status.st_size, age)
        return found

    def fetch(self, names: Iterable[str]) -> list[Path]:
        return [self.folder / name for name in names]

    def keep(self, names: Iterable[str]) -> None:
        paths = self.fetch(names)
        for path in [*paths, *{path.parent for path in paths}]:
            flush(path)

    def delete(self, names: Iterable[str]) -> None:
        """Folders go with their last file."""
        for path in self.fetch(names):
            path.unlink(missing_ok=True)
            if path.parent.parent != self.folder != path.parent:
                _remove_if_empty(path.parent)

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        """If another run has the lock, wait. It dies with its process."""
        self.folder.mkdir(parents=True, exist_ok=True)
        if not (self.folder / OUTPUT_MARKER).exists():
            (self.folder / OUTPUT_MARKER).touch()
        (self.folder / PARTS).mkdir(exist_ok=True)
        lock = filelock.FileLock(self.folder / _LOCK)
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            logging.getLogger("beatpath").warning("Another run is using %s. Waiting for it to finish.", self.folder)
            lock.acquire()
        try:
            for part in (self.folder / PARTS).iterdir():  # a run may have been killed before a part's first file
                _remove_if_empty(part)
            yield
        finally:
            lock.release()

    def commit(self) -> bool:
        flush(self.folder / PARTS)
        flush(self.folder / NEXT)
        # A client that wrote to the old file may have left a log, which must not be replayed on the new one.
        (self.folder / f"{DATABASE}.wal").unlink(missing_ok=True)
        (self.folder / NEXT).replace(self.folder / DATABASE)
        flush(self.folder)
        return True
