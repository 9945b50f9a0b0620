"""Make Numba compile a kernel again when its cache files are damaged. Numba's cache internals are used here alone.

Catching the errors of loading would not do: garbled machine code unpickles well, and then crashes or miscounts.
So each file ends in a checksum, which unpickling ignores.
"""

import contextlib
import io
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xxhash

_CHECKSUM_BYTES = 8

found_damage = threading.Event()


def _is_intact(path: str) -> bool:
    try:
        content = Path(path).read_bytes()
    except OSError:
        return False
    if xxhash.xxh3_64_digest(content[:-_CHECKSUM_BYTES]) == content[-_CHECKSUM_BYTES:]:
        return True
    found_damage.set()
    return False


def guard(dispatcher: Any) -> None:
    """Make a kernel treat a damaged cache file as absent, and run on if it cannot write one.

    If Numba's internals have changed, the kernel keeps Numba's own behaviour.
    """
    try:
        cache = dispatcher._cache
        files = cache._cache_file
        index_path, data_path = files._index_path, files._data_path
        load_index, load_data = files._load_index, files._load_data
        open_for_write, save_overload = files._open_for_write, cache.save_overload
    except AttributeError:
        return

    def load_intact_index() -> Any:
        return load_index() if _is_intact(index_path) else {}

    def load_intact_data(name: str) -> Any:
        return load_data(name) if _is_intact(data_path(name)) else None

    @contextlib.contextmanager
    def write_with_checksum(path: str) -> Iterator[io.BytesIO]:
        buffer = io.BytesIO()
        yield buffer
        content = buffer.getvalue()
        with open_for_write(path) as file:
            file.write(content + xxhash.xxh3_64_digest(content))

    def save_if_possible(signature: Any, compiled: Any) -> None:
        try:
            save_overload(signature, compiled)
        except OSError:
            # The index is written first, so it may now name a file that holds another signature's code.
            with contextlib.suppress(OSError):
                Path(index_path).unlink()

    files._load_index = load_intact_index
    files._load_data = load_intact_data
    files._open_for_write = write_with_checksum
    cache.save_overload = save_if_possible
