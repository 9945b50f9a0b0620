"""Let DuckDB read the parts in a bucket, a range at a time, without its httpfs extension."""

import datetime
from pathlib import Path
from typing import IO, Any

from fsspec import AbstractFileSystem

from ...sources.buckets import Bucket, Remote


class BucketFiles(AbstractFileSystem):  # type: ignore[misc]
    """Parts never change, so a size is asked for once, and a working copy in `copies` serves as well."""

    cachable = False

    def __init__(self, bucket: Bucket, prefix: str, copies: Path) -> None:
        super().__init__()
        self.protocol = bucket.root.partition(":")[0]
        self._root, self._copies = bucket.root + prefix, copies
        self._sizes: dict[str, int] = {}

    def _url(self, path: str) -> str:
        return path if "://" in path else f"{self.protocol}://{path}"

    def _copy(self, path: str) -> Path | None:
        name = self._url(path).removeprefix(self._root)
        return self._copies / name if name != self._url(path) and (self._copies / name).is_file() else None

    def size(self, path: str) -> int:
        if copy := self._copy(path):
            return copy.stat().st_size
        url = self._url(path)
        if url not in self._sizes:
            bucket = Bucket(url)
            if (stored := bucket.at(bucket.key)) is None:
                raise FileNotFoundError(f"{url} is missing. A connection that is several runs old must be opened again")
            self._sizes[url] = stored.size
        return self._sizes[url]

    def info(self, path: str, **_: Any) -> dict[str, Any]:
        return {"name": path, "size": self.size(path), "type": "file"}

    def modified(self, path: str) -> datetime.datetime:
        return datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)

    def glob(self, path: str, **_: Any) -> list[str]:
        return [path]

    def open(self, path: str, mode: str = "rb", **_: Any) -> IO[bytes]:
        if mode != "rb":
            raise PermissionError(f"{path} is open for reading only")
        copy = self._copy(path)
        return copy.open("rb") if copy else Remote(self._url(path), self.size(path)).open()
