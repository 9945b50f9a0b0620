"""Decompress a response. httpx can too, but it takes a stream that stops early for a whole one."""

import itertools
import zlib
from collections.abc import Iterator

import httpx

from .transport import UnreachableError

ACCEPTED = "gzip, deflate"

_SUPPORTED = ("gzip", "x-gzip", "deflate")
_UNSUPPORTED = ("br", "zstd", "compress", "x-compress")
_GZIP_WINDOW = zlib.MAX_WBITS | 16
_BLOCK_BYTES = 2**20


def compressions(headers: httpx.Headers) -> list[str]:
    """List the compressions in the order of undoing them. Other words, such as a misplaced charset, are ignored."""
    names = [name.lower() for name in headers.get_list("content-encoding", split_commas=True)]
    for name in names:
        if name in _UNSUPPORTED:
            raise UnreachableError(f"the server compressed it with {name}, which was not asked for")
    return [name for name in reversed(names) if name in _SUPPORTED]


def _window_bits(compression: str, start: bytes) -> int:
    if compression != "deflate":
        return _GZIP_WINDOW
    has_zlib_header = bool(start) and start[0] & 0x0F == zlib.DEFLATED  # some servers leave it out
    return zlib.MAX_WBITS if has_zlib_header else -zlib.MAX_WBITS


def decompressed(blocks: Iterator[bytes], compression: str) -> Iterator[bytes]:
    """Yield the content in blocks of bounded size. Raise zlib.error if the stream is damaged or lacks its end."""
    start = next(filter(None, blocks), b"")
    window = _window_bits(compression, start)
    stream = zlib.decompressobj(window)
    for block in itertools.chain([start], blocks):
        while block:
            if stream.eof:
                is_next_member = window == _GZIP_WINDOW and block.startswith(b"\x1f")
                if not is_next_member:
                    return  # padding
                stream = zlib.decompressobj(window)
            yield stream.decompress(block, _BLOCK_BYTES)
            block = stream.unused_data if stream.eof else stream.unconsumed_tail
    yield stream.flush()
    if not stream.eof:
        raise zlib.error("it stops early")
