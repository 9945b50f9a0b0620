"""Make Numba compile a kernel again when its cache files are damaged or stale.

Numba's cache internals are used here alone.

Catching the errors of loading would not do: garbled machine code unpickles well, and then crashes or miscounts.
So each file ends in a checksum, which unpickling ignores.

Numba watches only a kernel's own source file. After an upgrade, it would go on calling the old code of other files.
"""

import contextlib
import functools
import io
import linecache
import numbers
import threading
import types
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


@functools.cache
def _source_digest(path: str) -> str:
    return xxhash.xxh3_64_hexdigest("".join(linecache.getlines(path)).encode())


def _stamp(ingredients: list[Any]) -> list[str]:
    """Return what changes when one of a kernel's functions or constants does."""
    files = [each.__code__.co_filename for each in ingredients if isinstance(each, types.FunctionType)]
    constants = [each for each in ingredients if isinstance(each, numbers.Number)]
    return [*map(_source_digest, files), *map(repr, constants)]


def guard(dispatcher: Any, ingredients: list[Any]) -> None:
    """Make a kernel treat a damaged or stale cache file as absent, and run on if it cannot write one.

    If Numba's internals have changed, the kernel keeps Numba's own behaviour.
    """
    try:
        cache = dispatcher._cache
        files = cache._cache_file
        index_path, data_path = files._index_path, files._data_path
        load_index, load_data = files._load_index, files._load_data
        open_for_write, save_overload = files._open_for_write, cache.save_overload
        stamp = files._source_stamp, _stamp(ingredients)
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

    files._source_stamp = stamp
    files._load_index = load_intact_index
    files._load_data = load_intact_data
    files._open_for_write = write_with_checksum
    cache.save_overload = save_if_possible
