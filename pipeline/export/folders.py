"""A folder on disk or in a bucket, behind the same few operations. Each leaves a file whole or as it was."""

import contextlib
import os
import shutil
from pathlib import Path
from typing import Protocol

from ..sources.buckets import Bucket, fixed_prefix
from ..warehouse.stores.disk_store import flush


class Folder(Protocol):
    def names(self) -> set[str]:
        """List all the files, with slashes."""

    def read(self, name: str) -> bytes: ...

    def put(self, name: str, content: Path) -> None: ...

    def copy(self, name: str, new_name: str) -> None: ...

    def delete(self, name: str) -> None: ...


class DiskFolder:
    def __init__(self, path: Path) -> None:
        self._path = path

    def names(self) -> set[str]:
        return {path.relative_to(self._path).as_posix() for path in self._path.rglob("*") if not path.is_dir()}

    def read(self, name: str) -> bytes:
        return (self._path / name).read_bytes()

    def put(self, name: str, content: Path) -> None:
        path, partial = self._path / name, self._path / ".partial"
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.unlink(missing_ok=True)
        try:
            try:
                os.link(content, partial)
            except OSError:  # it lies on another disk, or this one has no links
                shutil.copyfile(content, partial)
            flush(partial)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def copy(self, name: str, new_name: str) -> None:
        self.put(new_name, self._path / name)

    def delete(self, name: str) -> None:
        path = self._path / name
        path.unlink(missing_ok=True)
        if path.parent != self._path:
            with contextlib.suppress(OSError):  # it is not empty
                path.parent.rmdir()


class BucketFolder:
    def __init__(self, url: str) -> None:
        self._bucket = Bucket(url)
        self._prefix = fixed_prefix(self._bucket.key)

    def names(self) -> set[str]:
        return {each.key.removeprefix(self._prefix) for each in self._bucket.under(self._prefix)}

    def read(self, name: str) -> bytes:
        stored = self._bucket.at(self._prefix + name)
        return self._bucket.read(stored.key, 0, stored.size) if stored else b""

    def put(self, name: str, content: Path) -> None:
        self._bucket.upload(self._prefix + name, content)

    def copy(self, name: str, new_name: str) -> None:
        self._bucket.copy(self._prefix + name, self._prefix + new_name)

    def delete(self, name: str) -> None:
        self._bucket.delete(self._prefix + name)
