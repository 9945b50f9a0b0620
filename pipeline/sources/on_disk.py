"""Find the files behind a path, a folder or a glob."""

import glob
import os
from collections.abc import Iterator
from pathlib import Path

from ..core.errors import InputError
from ..core.text import printable
from .bundles import is_one_of_many
from .data_files import OUTPUT_MARKER, is_data, is_never_data, is_preflib_info
from .files import File
from .locations import expanded, fixed_folder
from .requests import Listing, Request, source_name


class DiskSearch:
    """Notes in a listing what it has looked into. Files are named from `base`."""

    def __init__(self, listing: Listing, base: Path) -> None:
        self._listing, self._base = listing, base

    def _missing(self, path: Path, message: str, closed: Path | None = None) -> InputError:
        folder = None if closed is None else source_name(closed, self._base)
        return self._listing.unreachable(source_name(path, self._base), message, folder)

    def _walk(self, folder: Path, seen: set[Path]) -> Iterator[Path | InputError]:
        if folder.resolve() in seen or (folder / OUTPUT_MARKER).is_file():
            return
        seen.add(folder.resolve())
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError as error:
            yield self._missing(folder, f"it cannot be read: {error.strerror}", folder)
            return
        for entry in (entry for entry in entries if not is_never_data(entry.name)):
            if entry.is_dir():
                yield from self._walk(Path(entry.path).resolve(), seen)
            elif entry.is_file() or not Path(entry.path).exists():  # a broken link is reported, a pipe is not read
                yield Path(entry.path)

    def _matches(self, pattern: str) -> Iterator[Path | InputError]:
        seen: set[Path] = set()
        for match in map(Path, sorted(glob.glob(str(expanded(pattern)), recursive=True))):  # noqa: PTH207
            path = match.absolute().parent.resolve() / match.name
            if not is_never_data(path.name) and not any((up / OUTPUT_MARKER).is_file() for up in path.parents):
                yield from self._walk(path.resolve(), seen) if path.is_dir() else [path]

    def _search(self, given: str, location: Path) -> list[Path | InputError]:
        """Return all that a folder or a glob holds, or raise InputError."""
        searched = fixed_folder(location) if glob.has_magic(given) else location.parent
        self._listing.folders.add(source_name(location if location.is_dir() else searched, self._base))
        if location.is_dir():
            return list(self._walk(location, set()))
        if location.exists():
            raise self._missing(location, "it is neither a file nor a folder. To read a pipe, name - as the path")
        if not glob.has_magic(given):
            closed = location if location.parent.exists() else location.parent
            raise self._missing(location, "there is no such file or folder", closed)
        if found := list(self._matches(given)):
            return found
        raise self._missing(location, "no file matches this pattern", None if searched.exists() else searched)

    def _file(self, path: Path) -> File | InputError:
        file = File(source_name(path, self._base), printable(path.name), path)
        try:
            return File(file.label, file.name, path, None, path.stat().st_size)
        except OSError as error:
            if is_one_of_many(file):
                return file  # reading it will refuse its bundle
            return self._missing(path, f"it cannot be read: {error.strerror}")

    def files(self, request: Request) -> list[File | InputError]:
        """Return the files of data, and a refusal for each that is out of reach. Raises InputError if all are."""
        location = expanded(request.location).absolute()
        location = location.resolve() if location.is_dir() else location.parent.resolve() / location.name
        if location.is_file():
            return [self._file(location)]
        place = source_name(location, self._base)
        found: list[File | InputError] = []
        unknown = []
        for path in self._search(request.location, location):
            if isinstance(path, InputError):
                found.append(path)
            elif not is_data(file := File(place, path.name, path), request.options):
                unknown.append(path.name)
            elif not is_preflib_info(file):
                found.append(self._file(path))
        self._listing.pass_over(place, unknown)
        if not found:
            self._listing.found_nothing(place, request.options)
        return found
