"""Where a warehouse's files lie: in a folder, or in a bucket."""

from ...sources.locations import Place
from .disk_store import DiskStore
from .interface import DATABASE, DOWNLOADS, NEXT, PARTS, Store, write_failure

__all__ = ["DATABASE", "DOWNLOADS", "NEXT", "PARTS", "Store", "open_store", "write_failure"]


def open_store(place: Place) -> Store:
    """Return the store of a warehouse that need not exist yet."""
    if not isinstance(place, str):
        return DiskStore(place.resolve())
    from .bucket_store import BucketStore

    return BucketStore(place)
