"""A warehouse in a bucket. Nothing is locked: a conditional write commits, and a run that loses tries again."""

import contextlib
import datetime
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ...core.errors import AccessError, WarehouseError
from ...core.parallel import in_parallel
from ...sources.buckets import AT_ONCE, Bucket, Stored, fixed_prefix
from ...sources.data_files import OUTPUT_MARKER
from .bucket_files import BucketFiles
from .interface import DATABASE, NEXT, FileFacts, Store

if TYPE_CHECKING:
    import duckdb


class BucketStore(Store):
    """Each file is fetched once. So a store sees one version of the warehouse, and its own commit."""

    is_local = False

    def __init__(self, url: str) -> None:
        self.place = url
        with self._reaching():
            self._bucket = Bucket(url)
        self._prefix = fixed_prefix(self._bucket.key)
        self.folder = Path(tempfile.mkdtemp(prefix="beatpath-"))
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)
        self._fetched: dict[str, Stored | None] = {}

    @contextlib.contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except AccessError as error:
            raise WarehouseError(f"the warehouse {self.place} cannot be used: {error}") from None

    def address(self, name: str) -> str:
        return self._bucket.root + self._prefix + name

    def serve(self, connection: "duckdb.DuckDBPyConnection") -> None:
        connection.register_filesystem(BucketFiles(self._bucket, self._prefix, self.folder))

    def files(self, folder: str = "") -> dict[str, FileFacts]:
        now = datetime.datetime.now(datetime.UTC)
        with self._reaching():
            found = self._bucket.under(fixed_prefix(self._prefix + folder))
        return {each.key.removeprefix(self._prefix): FileFacts(each.size, now - each.modified) for each in found}

    def _download(self, name: str) -> None:
        self._fetched[name] = self._bucket.download(self._prefix + name, self.folder / name)

    def fetch(self, names: Iterable[str]) -> list[Path]:
        names = list(names)
        new = [name for name in dict.fromkeys(names) if name not in self._fetched and not (self.folder / name).exists()]
        with self._reaching():
            list(in_parallel(self._download, new, threads=AT_ONCE))
        return [self.folder / name for name in names]

    def _upload(self, name: str) -> None:
        self._bucket.upload(self._prefix + name, self.folder / name)

    def keep(self, names: Iterable[str]) -> None:
        with self._reaching():
            list(in_parallel(self._upload, list(names), threads=AT_ONCE))

    def delete(self, names: Iterable[str]) -> None:
        with self._reaching():
            list(in_parallel(lambda name: self._bucket.delete(self._prefix + name), list(names), threads=AT_ONCE))

    @contextlib.contextmanager
    def claimed(self) -> Iterator[None]:
        """Try both kinds of conditional write on the marker. Some stores ignore a condition, and some refuse it."""
        marker, refusal = self._prefix + OUTPUT_MARKER, "it lacks conditional writes, which keep two runs apart"
        with self._reaching():
            if not self._fetched.get(DATABASE) and self._prefix and self._bucket.at(self._prefix.rstrip("/")):
                raise AccessError("that is the key of an object, but a warehouse is a prefix")
            try:
                creates_twice = self._bucket.write_if(marker, b"", None) and self._bucket.write_if(marker, b"", None)
                ignores_tag = self._bucket.write_if(marker, b"", {"e_tag": '"0"', "version": "1"})
            except AccessError as error:
                is_refused = any(words in str(error).lower() for words in ("implemented", "supported"))
                raise AccessError(f"{refusal} ({error})") if is_refused else error from None
            if creates_twice or ignores_tag:
                raise AccessError(refusal)
        yield

    def commit(self) -> bool:
        fetched, content = self._fetched[DATABASE], (self.folder / NEXT).read_bytes()
        with self._reaching():
            is_committed = self._bucket.write_if(self._prefix + DATABASE, content, fetched.tag if fetched else None)
        if is_committed:
            (self.folder / NEXT).replace(self.folder / DATABASE)
        return is_committed
