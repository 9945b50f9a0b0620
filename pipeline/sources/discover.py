"""List the sources behind paths, folders, globs, archives and URLs."""

import glob
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

from beatpath.pipeline import limits
from beatpath.pipeline.errors import InputError, Problem, UsageError, refusal
from beatpath.pipeline.options import Given
from beatpath.pipeline.reading.registry import FORMAT_OF
from beatpath.pipeline.sources.files import UNPACK_ERRORS, File, Source, archive
from beatpath.pipeline.sources.urls import is_url, redacted
from beatpath.pipeline.text import counted, printable, quoted, quoted_list

OUTPUT_MARKER = ".beatpath"  # the file that marks a warehouse or a report, so that neither is ever input
_NO_DATA = re.compile(
    r"[.~].*|__MACOSX|__pycache__|(readme|licen[cs]e|copying|changelog|notice)([._-].*)?|.*\.(md|rst)"
    r"|beatpath\.toml|prefect\.yaml|thumbs\.db|desktop\.ini",
    re.IGNORECASE,
)


class Request(NamedTuple):
    """A path, glob or URL, with the options for all that it holds."""

    location: str
    options: Given


@dataclass
class Listing:
    """The sources by name; those that could not be listed; and the paths and URLs that were looked into."""

    sources: dict[str, Source] = field(default_factory=dict)
    refused: dict[str, Problem] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    origins: set[str] = field(default_factory=set)


def source_name(path: Path, base: Path) -> str:
    """Name a path from `base`, the folder that holds the warehouse, or absolutely if it lies outside."""
    text, prefix = path.as_posix(), base.as_posix().rstrip("/") + "/"
    return printable("." if path == base else text.removeprefix(prefix))


def _is_data(name: str, options: Given) -> bool:
    suffix = os.path.splitext(name.lower().removesuffix(".gz"))[1]  # noqa: PTH122
    return suffix in FORMAT_OF or suffix in (".txt", ".zip") or "input_format" in options


class _Finder:
    def __init__(self, base: Path, downloads: Path) -> None:
        self.listing, self._base, self._downloads = Listing(), base, downloads

    def _passed_over(self, place: str, names: list[str]) -> None:
        if names:
            message = (
                f"{counted(len(names), 'file')} of no known format passed over: {quoted_list(names, 3)}. "
                "To read one, name it directly"
            )
            self.listing.notes.append(Problem(place, place, None, "warning", message))

    def _walk(self, folder: Path, seen: set[Path]) -> Iterator[Path | InputError]:
        if folder.resolve() in seen or (folder / OUTPUT_MARKER).is_file():
            return
        seen.add(folder.resolve())
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError as error:
            yield InputError(source_name(folder, self._base), f"it cannot be read: {error.strerror}")
            return
        for entry in (entry for entry in entries if not _NO_DATA.fullmatch(entry.name)):
            if entry.is_dir():
                yield from self._walk(Path(entry.path).resolve(), seen)
            elif entry.is_file() or not Path(entry.path).exists():  # a broken link is reported, a pipe is not read
                yield Path(entry.path)

    def _paths(self, request: Request) -> Iterator[Path | InputError]:
        location = Path(request.location).expanduser().absolute()
        location = location.resolve() if location.is_dir() else location.parent.resolve() / location.name
        place = source_name(location, self._base)
        if location.is_file():
            yield location
            return
        seen: set[Path] = set()
        found: list[Path | InputError] = []
        if location.is_dir():
            found += self._walk(location, seen)
        elif location.exists():
            yield InputError(place, "it is neither a file nor a folder; save a pipe's output to a file first")
            return
        elif glob.has_magic(request.location):
            for match in map(Path, sorted(glob.glob(os.path.expanduser(request.location), recursive=True))):  # noqa: PTH111, PTH207
                path = match.absolute().parent.resolve() / match.name
                if not _NO_DATA.fullmatch(path.name) and not any((up / OUTPUT_MARKER).is_file() for up in path.parents):
                    found += self._walk(path.resolve(), seen) if path.is_dir() else [path]
            if not found:
                yield InputError(place, "no file matches this pattern")
                return
        else:
            yield InputError(place, "there is no such file or folder")
            return
        unknown = dict.fromkeys(p for p in found if isinstance(p, Path) and not _is_data(p.name, request.options))
        self._passed_over(place, [path.name for path in unknown])
        if len(unknown) == len(found):
            self.listing.notes.append(Problem(place, place, None, "warning", "it holds no ballots or score logs"))
        yield from (path for path in found if path not in unknown)

    def _members(self, file: File, options: Given) -> list[File]:
        if not file.name.lower().endswith(".zip"):
            return [file]
        try:
            members = [info for info in archive(file.path).infolist() if not info.is_dir()]
        except (OSError, ValueError, *UNPACK_ERRORS) as error:
            raise InputError(file.label, f"it cannot be unpacked: {error}") from None
        if sum(info.file_size for info in members) > limits.UNPACKED_BYTES:
            raise file.too_large(limits.UNPACKED_BYTES)
        visible = [m for m in members if not any(map(_NO_DATA.fullmatch, PurePosixPath(m.filename).parts))]
        data = {
            m.filename: m for m in visible if _is_data(m.filename, options) and not m.filename.lower().endswith(".zip")
        }
        self._passed_over(file.label, [info.filename for info in visible if info.filename not in data])
        if not data:
            raise InputError(file.label, "it holds no ballots or score logs")
        return [
            File(
                f"{file.label}/{printable(name)}",
                printable(PurePosixPath(name).name),
                file.path,
                name,
                data[name].file_size,
            )
            for name in sorted(data)
        ]

    def _file(self, path: Path | str) -> File:
        if isinstance(path, str):
            from beatpath.pipeline.sources.download import download  # httpx is slow to import

            label, body = redacted(path), download(path, self._downloads)
            name = printable(unquote(re.split("[?#]", label)[0].rstrip("/").rpartition("/")[2]))
            return File(label, name, body, None, body.stat().st_size)
        label = source_name(path, self._base)
        try:
            return File(label, printable(path.name), path, None, path.stat().st_size)
        except OSError as error:
            raise InputError(label, f"it cannot be read: {error.strerror}") from None

    def add(self, request: Request) -> None:
        listing, combined = self.listing, request.options.get("combine")
        together: dict[str, File] = {}
        for path in [request.location] if is_url(request.location) else self._paths(request):
            try:
                if isinstance(path, InputError):
                    raise path
                holder = self._file(path)
                files = self._members(holder, request.options)
            except InputError as error:
                listing.refused.setdefault(combined or error.source, refusal(combined or error.source, error))
                continue
            listing.origins.add(holder.label)
            together.update({file.label: file for file in files} if combined else {})
            for file in () if combined else files:
                listing.sources[file.label] = Source(file.label, (file,), request.options, holder.label)
        if combined and together:
            source = listing.sources.get(combined, Source(combined, (), request.options))
            if source.options != request.options:
                raise UsageError(f"the sources combined as {quoted(combined)} must have the same options")
            together = {file.label: file for file in source.files} | together
            listing.sources[combined] = replace(source, files=tuple(together.values()))


def discover(requests: Sequence[Request], base: Path, downloads: Path) -> Listing:
    """List the sources. A file that is named twice takes the later options."""
    urls = {request.location for request in requests if is_url(request.location)}
    for name, times in Counter(map(redacted, urls)).items():
        if times > 1:
            raise UsageError(f"{times} URLs differ only in their credentials, so they would all be the source {name}")
    finder = _Finder(base.resolve(), downloads)
    for request in requests:
        finder.add(request)
    for name in finder.listing.refused:  # half of a combined source would give a wrong ranking
        finder.listing.sources.pop(name, None)
    return finder.listing
