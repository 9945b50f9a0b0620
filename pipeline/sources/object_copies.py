"""Download the objects of the sources that are about to be read."""

import contextlib
import functools
import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..core import limits
from ..core.errors import AccessError, InputError
from ..core.parallel import in_parallel
from .buckets import AT_ONCE, Bucket, Remote
from .copies import copy_path
from .files import File, Source
from .fingerprints import file_digest


def _bring_up_to_date(remote: Remote, copy: Path) -> None:
    record = copy.with_name("version.json")
    with contextlib.suppress(OSError, ValueError):
        if json.loads(record.read_text()) == [remote.version, file_digest(copy)]:
            return
    if remote.version and remote.size > limits.UNPACKED_BYTES:
        raise AccessError(f"it holds more than {limits.size_text(limits.UNPACKED_BYTES)}, the limit")
    bucket = Bucket(remote.url)
    stored = bucket.download(bucket.key, copy)
    if stored is None or remote.version not in (None, stored.version):
        raise AccessError("it was changed or removed after it was listed. Run again")
    for ending in remote.log_endings:
        bucket.download(bucket.key + ending, Path(f"{copy}{ending}"))
    record.write_text(json.dumps([stored.version, file_digest(copy)]))


def _download(spare: Path, wanted: tuple[Remote, Path]) -> Path | AccessError:
    """Use the driver's folder of copies where it can be seen, and otherwise the spare one."""
    remote, usual = wanted
    copy = usual if remote.version and usual.parent.parent.is_dir() else copy_path(remote.url, spare)
    try:
        _bring_up_to_date(remote, copy)
    except AccessError as error:
        return error
    return copy


def _from_copy(copies: dict[Remote, Path | AccessError], file: File) -> File:
    if file.remote is None:
        return file
    copy = copies[file.remote]
    if isinstance(copy, AccessError):
        raise InputError(file.label, f"it cannot be downloaded: {copy}", code="unreachable")
    return replace(file, path=copy, remote=None)


@contextlib.contextmanager
def local_copies(sources: Sequence[Source]) -> Iterator[Callable[[Source], Source]]:
    """Download side by side, and yield a function that returns a source on disk, or raises InputError."""
    wanted = {piece.remote: piece.path for source in sources for piece in source.pieces if piece.remote}
    if not wanted:
        yield lambda source: source
        return
    with tempfile.TemporaryDirectory(prefix="beatpath-") as spare:
        download = functools.partial(_download, Path(spare))
        copies = dict(zip(wanted, in_parallel(download, list(wanted.items()), threads=AT_ONCE), strict=True))
        yield lambda source: source.with_pieces(functools.partial(_from_copy, copies))
