"""Take a place for a warehouse, and delete the files that no version and no run needs."""

import contextlib
import datetime
import shutil
from collections.abc import Collection, Iterator

from ..core.errors import WarehouseError
from ..core.schema import TABLES
from ..sources.data_files import OUTPUT_MARKER
from ..sources.urls import cache_name
from .catalog import Catalog, is_published, read_catalog, table_of
from .stores import DATABASE, DOWNLOADS, NEXT, PARTS, Store, write_failure

_HARMLESS = {".DS_Store", ".gitkeep", ".gitignore", "lost+found"}
_OWN = {OUTPUT_MARKER, ".lock", PARTS, DOWNLOADS, NEXT, f"{NEXT}.wal", DATABASE}
_LONGEST_RUN = datetime.timedelta(days=1)


def check_usable(store: Store) -> Catalog:
    """Return the catalog of a warehouse, or of a place that can become one. Nothing is touched."""
    if not is_published(store):
        names = {name.partition("/")[0] for name in store.files()} - _HARMLESS
        is_begun = OUTPUT_MARKER in names and names <= _OWN
        if names and not is_begun:
            raise WarehouseError(
                f"{store.place} is not a beatpath warehouse, and it is not empty. "
                "Choose another folder with --warehouse"
            )
    return read_catalog(store)


def collect_garbage(store: Store, catalog: Catalog, seen: Collection[str] = ()) -> None:
    """Delete the parts that the catalog does not name.

    In a bucket, one may belong to a run that is still going. So it stays for a day, unless this run has `seen` it.
    """
    garbage = [NEXT, f"{NEXT}.wal"] if store.is_local else []
    for name, facts in store.files(PARTS).items():
        part = name.split("/")[1]
        if part not in catalog.parts and (store.is_local or part in seen or facts.age > _LONGEST_RUN):
            garbage.append(name)
    store.delete(garbage)


def delete_retired_findings(store: Store, catalog: Catalog) -> None:
    """Delete the small tables of the parts that only readers still use. Each reader has its own copy of those."""
    retired = (name for part in catalog.parts.values() if part.age for name in part.names())
    store.delete(name for name in retired if TABLES[table_of(name.rpartition("/")[2])].storage != "large")


def delete_downloads(store: Store, but: set[str]) -> None:
    """Delete the copies of all but some origins."""
    wanted = set(map(cache_name, but))
    for path in (store.folder / DOWNLOADS).glob("*"):
        if path.name not in wanted:
            shutil.rmtree(path, ignore_errors=True)


def _version(store: Store) -> tuple[int, int] | None:
    with contextlib.suppress(FileNotFoundError):
        status = (store.folder / DATABASE).stat()
        return status.st_ino, status.st_mtime_ns
    return None


@contextlib.contextmanager
def taken(store: Store) -> Iterator[Catalog]:
    """Take the warehouse for one run, and yield its catalog."""
    try:
        store.fetch([DATABASE])
        version, catalog = _version(store), check_usable(store)
        with store.claimed():
            if _version(store) != version:  # a run that we waited for has published
                version, catalog = _version(store), read_catalog(store)
            if store.is_local:
                collect_garbage(store, catalog)
            try:
                yield catalog
            except Exception:
                if store.is_local and _version(store) == version:  # give the space back: the disk may be full
                    collect_garbage(store, catalog)
                raise
    except OSError as error:
        raise write_failure(store.place, error) from None
