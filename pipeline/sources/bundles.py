"""Gather the files of a format that has several into a bundle, which is listed, fingerprinted and read as one file."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from ..core.errors import InputError
from ..core.options import Given
from ..core.registry import FORMATS, Piece, Pieces
from ..core.text import printable
from .files import File
from .urls import is_remote, is_url

_BUNDLED = {name: kind.pieces for name, kind in FORMATS.items() if kind.pieces}
_KIND_WORDS = re.compile(r"ballot|image|master|lookup|[\W_]")


def opening(file: File) -> str:
    """Return a file's first text, well enough to tell its kind. Reading it will report any fault."""
    try:
        start = file.start(2**13)
    except InputError:
        return ""
    return start.replace(b"\0", b"").decode("ascii", "ignore")  # which serves for UTF-16 too


def _has_name(file: File, pattern: str) -> bool:
    return bool(pattern and re.fullmatch(rf"(?:{pattern})(\.gz)?", file.name, re.IGNORECASE))


def _is_piece(file: File, piece: Piece | None) -> bool:
    if piece is None:
        return False
    if _has_name(file, piece.name):
        return True
    if not _has_name(file, piece.unsure_name):
        return False
    return bool(re.search(piece.start, opening(file)))


def is_one_of_many(file: File) -> bool:
    """Tell by its name whether a file holds some of the records of a bundle."""
    return any(_has_name(file, pieces.records.name) for pieces in _BUNDLED.values() if pieces.is_joint)


def _folder(file: File) -> str:
    return file.label.rpartition("/")[0] or "."


def _neighbours(file: File) -> list[File]:
    """List the files in the same folder on disk. An archive's members are all listed anyway."""
    found = []
    if file.member is None and not is_remote(file.label):
        prefix = file.label.removesuffix(file.name)
        with contextlib.suppress(OSError):
            for path in sorted(path for path in file.path.parent.iterdir() if path.is_file()):
                name = printable(path.name)
                found.append(File(prefix + name, name, path, None, path.stat().st_size))
    return found


def _bundle(name: str, head: File, pieces: list[File]) -> File:
    size = sum(piece.size for piece in pieces)
    return File(head.label, head.name, head.path, size=size, pieces=tuple(pieces), format=name)


def _joined(name: str, records: list[File], keys: list[File]) -> File:
    """Make one bundle of all, named after the folder. A lone file keeps its own name, unless that is a ballot's id."""
    first = [*records, *keys][0]
    if len(records) == 1 and _BUNDLED[name].keys is None and not is_one_of_many(first):
        return _bundle(name, first, records)
    path = first.path if first.member else first.path.parent
    own_name = PurePosixPath(_folder(first)).name or printable(Path(path).name)
    return _bundle(name, File(_folder(first), own_name, path), [*keys, *records])


def _stem(file: File) -> str:
    return _KIND_WORDS.sub("", file.plain_name.stem.lower())


def _paired(name: str, records: list[File], keys: list[File]) -> Iterator[File]:
    """Give each file of records the key of the same name, or else the only key that no other has by name."""
    stems = set(map(_stem, records))
    spare = [key for key in keys if _stem(key) not in stems]
    is_spare_used = False
    for record in records:
        own = [key for key in keys if _stem(key) == _stem(record)][:1]
        if not own and len(spare) == 1 and (len(keys) == 1 or len(stems) == len(keys)):
            own, is_spare_used = spare, True
        yield _bundle(name, record, [*own, record])
    for key in () if is_spare_used else spare:
        yield _bundle(name, key, [key])


def _gather(name: str, pieces: Pieces, files: list[File], options: Given) -> tuple[list[File], list[File]]:
    """Return the bundles of one format among the files of one folder, and the files that are left."""

    def sorted_out(among: list[File]) -> tuple[list[File], list[File]]:
        records = [file for file in among if _is_piece(file, pieces.records)]
        return records, [file for file in among if _is_piece(file, pieces.keys)]

    records, keys = sorted_out(files)
    listed = {file.label for file in [*records, *keys]}
    if not listed:
        return [], files
    if pieces.are_tables and not keys and (len(records) == 1 or options.keys() & {"combine", "aliases"}):
        return [], files
    if pieces.keys and not pieces.are_tables:
        more_records, more_keys = sorted_out(
            [file for file in _neighbours([*records, *keys][0]) if file.label not in listed]
        )
        records, keys = [*records, *more_records], [*keys, *more_keys]
    bundles = [_joined(name, records, keys)] if pieces.is_joint else list(_paired(name, records, keys))
    wanted = [bundle for bundle in bundles if any(piece.label in listed for piece in bundle.pieces)]
    return wanted, [file for file in files if file.label not in listed and not _has_name(file, pieces.others)]


def _origin(bundle: File, origin_of_piece: str) -> str:
    """Say what holds a bundle. Its folder does, so that no file's name, which may be a ballot's, is stored."""
    last = bundle.pieces[-1]
    if last.member is not None or is_url(last.label):
        return origin_of_piece
    return bundle.label if bundle.label == last.label else f"{bundle.label}/"


def with_bundles(held: dict[str, list[File]], options: Given) -> dict[str, list[File]]:
    """Replace pieces by their bundles, in the files that each path or URL holds."""
    by_folder: dict[str, list[File]] = defaultdict(list)
    for files in held.values():
        for file in files:
            by_folder[_folder(file)].append(file)
    bundles: dict[str, list[File]] = defaultdict(list)  # each under its last piece that is listed
    single: set[str] = set()
    for files in by_folder.values():
        left, listed = files, {file.label for file in files}
        for name, pieces in _BUNDLED.items():
            if options.get("input_format") in (None, name):
                found, left = _gather(name, pieces, left, options)
                for bundle in found:
                    bundles[[piece.label for piece in bundle.pieces if piece.label in listed][-1]].append(bundle)
        single.update(file.label for file in left)

    result: dict[str, list[File]] = defaultdict(list)
    for origin, files in held.items():
        for file in files:
            if file.label in single:
                result[origin].append(file)
            for bundle in bundles.pop(file.label, ()):
                result[_origin(bundle, origin)].append(bundle)
    return dict(result)
