"""Hand the files that only this machine has to a cluster's workers, through the warehouse's bucket."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..core.errors import AccessError, WarehouseError
from ..core.parallel import in_parallel
from ..sources.buckets import AT_ONCE, Bucket, Remote
from ..sources.files import File, Source
from ..sources.fingerprints import log_endings
from ..sources.locations import Place
from ..warehouse.stores import PARTS, open_store, write_failure


def has_file(warehouse: Place, name: str) -> bool:
    """Tell whether this machine finds a file in a warehouse."""
    store = open_store(warehouse)
    return store.fetch([name])[0].is_file()


class Staging:
    """One run's folder of files for workers. It lies among the parts, so a killed run's is cleared up as they are.

    A worker that finds the file `probe` shares the warehouse.
    """

    def __init__(self, warehouse: Place, run_id: str) -> None:
        self.warehouse, self._store = warehouse, open_store(warehouse)
        self._folder = f"{PARTS}/staging-{run_id}"
        self.probe = f"{self._folder}/probe"
        self._remotes: dict[Path, Remote | None] = {}

    def __enter__(self) -> "Staging":
        (self._store.folder / self._folder).mkdir(parents=True)
        (self._store.folder / self.probe).touch()
        self._store.keep([self.probe])
        return self

    def __exit__(self, *_: object) -> None:
        with contextlib.suppress(WarehouseError):
            self._store.delete(self._store.files(self._folder))

    def _upload(self, numbered: tuple[int, File]) -> Remote | None:
        number, file = numbered
        url, endings = self._store.address(f"{self._folder}/{number}"), log_endings(file)
        try:
            bucket = Bucket(url)
            for ending in ("", *endings):
                bucket.upload(bucket.key + ending, Path(f"{file.path}{ending}"))
            return Remote(url, file.path.stat().st_size, log_endings=endings)
        except AccessError as error:
            raise write_failure(self.warehouse, error) from None
        except OSError:  # the file has gone, which its reader will say
            return None

    def for_workers(self, sources: Sequence[Source]) -> list[Source]:
        """Return the sources as workers can read them. Those that share a folder read the files themselves."""
        if self._store.is_local:
            return list(sources)

        def is_only_here(file: File) -> bool:
            return file.remote is None and file.frame is None  # a frame travels with its task

        def staged(file: File) -> File:
            return replace(file, remote=self._remotes[file.path]) if is_only_here(file) else file

        pieces = (piece for source in sources for piece in source.pieces if is_only_here(piece))
        new = {piece.path: piece for piece in pieces if piece.path not in self._remotes}
        numbered = list(enumerate(new.values(), len(self._remotes)))
        self._remotes.update(zip(new, in_parallel(self._upload, numbered, threads=AT_ONCE), strict=True))
        return [source.with_pieces(staged) for source in sources]
