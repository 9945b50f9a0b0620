"""List the sources behind paths, folders, globs, archives and URLs."""

import glob
import itertools
import os
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ..core import limits
from ..core.errors import InputError, UsageError, refusal
from ..core.options import Given
from ..core.problems import Problem
from ..core.registry import COMPANIONS, FORMAT_OF, SHARED_ENDINGS, format_starting
from ..core.text import counted, printable, quoted, quoted_list
from .bundles import is_one_of_many, opening, with_bundles
from .files import UNPACK_ERRORS, File, Source, archive
from .locations import expanded, fixed_folder
from .urls import is_url, redacted

OUTPUT_MARKER = ".beatpath"  # the file that marks a warehouse or a report, so that neither is ever input
_NO_DATA = re.compile(
    r"[.~].*|__MACOSX|__pycache__|.*\.(md|rst)|beatpath\.toml|prefect\.yaml|thumbs\.db|desktop\.ini"
    r"|(readme|licen[cs]e|copying|changelog|notice)(\.(txt|html?|pdf))?|readme[^.]*(\.txt)?|.*\.sig(\.xml)?",
    re.IGNORECASE,
)
_PREFLIB_INFO = re.compile(
    rb"\A(\xef\xbb\xbf)?\s*Name:.*^[ \t]*(Abbreviation|Series Number):", re.DOTALL | re.MULTILINE
)


class Request(NamedTuple):
    """A path, glob or URL, with the options for all that it holds."""

    location: str
    options: Given
    name_files: tuple[str, ...] = ()  # the real paths of the files that its options were read from


@dataclass
class Listing:
    """The sources by name; those that could not be listed; and the paths and URLs that were looked into."""

    sources: dict[str, Source] = field(default_factory=dict)
    refused: dict[str, Problem] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    origins: set[str] = field(default_factory=set)
    folders: set[str] = field(default_factory=set)  # that were searched, or hold a missing file
    closed_folders: dict[str, Problem] = field(default_factory=dict)  # missing or unreadable, with the refusal


def source_name(path: Path, base: Path) -> str:
    """Name a path from `base`, the folder that holds the warehouse, or absolutely if it lies outside."""
    text, prefix = path.as_posix(), base.as_posix().rstrip("/") + "/"
    return printable("." if path == base else text.removeprefix(prefix))


def _is_data(file: File, options: Given) -> bool:
    suffix = file.plain_name.suffix.lower()
    if "input_format" in options or is_one_of_many(file):
        return True
    if suffix in SHARED_ENDINGS:
        return format_starting(opening(file)) is not None
    return suffix in FORMAT_OF or suffix in (".txt", ".zip")


def _without_companions(held: dict[str, list[File]], name_files: Collection[str]) -> dict[str, list[File]]:
    """Leave out the files that an option names, and those that only explain another's ids."""
    labels = {file.label for files in held.values() for file in files}
    companions = {
        label.removesuffix(ending) + other
        for ending, others in COMPANIONS.items()
        for label in labels
        if label.endswith(ending)
        for other in others
    }

    def is_wanted(file: File) -> bool:
        is_named = (
            bool(name_files and len(labels) > 1) and not file.pieces and os.path.realpath(file.path) in name_files
        )
        return file.label not in companions and not is_named

    return {origin: wanted for origin, files in held.items() if (wanted := list(filter(is_wanted, files)))}


def _is_preflib_info(file: File) -> bool:
    """Tell whether a file describes a PrefLib data set. The content decides, since ballots may have its name too."""
    if file.name.lower() != "info.txt":
        return False
    try:
        return bool(_PREFLIB_INFO.match(file.start(2**10)))
    except InputError:  # reading it as a source will report the fault
        return False


class _Lister:
    def __init__(self, base: Path, downloads: Path) -> None:
        self.listing, self._base, self._downloads = Listing(), base, downloads

    def _passed_over(self, place: str, names: list[str]) -> None:
        if names:
            message = (
                f"{counted(len(names), 'file')} of no known format passed over: {quoted_list(names, 3)}. "
                "To read one, name it directly"
            )
            self.listing.notes.append(Problem(place, place, None, "warning", message, code="passed-over"))

    def _missing(self, path: Path, message: str, closed: Path | None) -> InputError:
        """Return a refusal, and note the folder whose content is out of reach because of it."""
        error = InputError(source_name(path, self._base), message, code="unreachable")
        if closed is not None:
            self.listing.closed_folders[source_name(closed, self._base)] = refusal(error.source, error)
        return error

    def _walk(self, folder: Path, seen: set[Path]) -> Iterator[Path | InputError]:
        if folder.resolve() in seen or (folder / OUTPUT_MARKER).is_file():
            return
        seen.add(folder.resolve())
        try:
            entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
        except OSError as error:
            yield self._missing(folder, f"it cannot be read: {error.strerror}", folder)
            return
        for entry in (entry for entry in entries if not _NO_DATA.fullmatch(entry.name)):
            if entry.is_dir():
                yield from self._walk(Path(entry.path).resolve(), seen)
            elif entry.is_file() or not Path(entry.path).exists():  # a broken link is reported, a pipe is not read
                yield Path(entry.path)

    def _paths(self, request: Request) -> Iterator[Path | InputError]:
        if "://" in request.location:
            yield InputError(
                redacted(request.location), "a URL must start with http:// or https://", code="unreachable"
            )
            return
        location = expanded(request.location).absolute()
        location = location.resolve() if location.is_dir() else location.parent.resolve() / location.name
        place = source_name(location, self._base)
        if location.is_file():
            yield location
            return
        seen: set[Path] = set()
        found: list[Path | InputError] = []
        searched = fixed_folder(location) if glob.has_magic(request.location) else location.parent
        self.listing.folders.add(source_name(location if location.is_dir() else searched, self._base))
        if location.is_dir():
            found += self._walk(location, seen)
        elif location.exists():
            yield InputError(
                place, "it is neither a file nor a folder; save a pipe's output to a file first", code="unreachable"
            )
            return
        elif glob.has_magic(request.location):
            for match in map(Path, sorted(glob.glob(str(expanded(request.location)), recursive=True))):  # noqa: PTH207
                path = match.absolute().parent.resolve() / match.name
                if not _NO_DATA.fullmatch(path.name) and not any((up / OUTPUT_MARKER).is_file() for up in path.parents):
                    found += self._walk(path.resolve(), seen) if path.is_dir() else [path]
            if not found:
                start = fixed_folder(location)
                yield self._missing(location, "no file matches this pattern", None if start.exists() else start)
                return
        else:
            closed = location if location.parent.exists() else location.parent
            yield self._missing(location, "there is no such file or folder", closed)
            return
        found = [p for p in found if isinstance(p, InputError) or not _is_preflib_info(File(place, p.name, p))]
        unknown = dict.fromkeys(
            p for p in found if isinstance(p, Path) and not _is_data(File(place, p.name, p), request.options)
        )
        self._passed_over(place, [path.name for path in unknown])
        if len(unknown) == len(found):
            self.listing.notes.append(
                Problem(place, place, None, "warning", "it holds no ballots or score logs", code="nothing-to-rank")
            )
        yield from (path for path in found if path not in unknown)

    def _members(self, file: File, options: Given) -> list[File]:
        if not file.name.lower().endswith(".zip"):
            return [file]
        try:
            members = [info for info in archive(file.path).infolist() if not info.is_dir()]
        except (OSError, ValueError, *UNPACK_ERRORS) as error:
            raise InputError(file.label, f"it cannot be unpacked: {error}") from None
        files = {
            info.filename: File(
                f"{file.label}/{printable(info.filename)}",
                printable(PurePosixPath(info.filename).name),
                file.path,
                info.filename,
                info.file_size,
            )
            for info in members
        }
        if sum(each.size for each in files.values()) > limits.RECORD_BYTES:
            raise file.too_large(limits.RECORD_BYTES)
        if sum(each.size for each in files.values() if not is_one_of_many(each)) > limits.UNPACKED_BYTES:
            raise file.too_large(limits.UNPACKED_BYTES)
        visible = [
            name
            for name, each in files.items()
            if not any(map(_NO_DATA.fullmatch, PurePosixPath(name).parts)) and not _is_preflib_info(each)
        ]
        data = {name for name in visible if _is_data(files[name], options) and not name.lower().endswith(".zip")}
        self._passed_over(file.label, [name for name in visible if name not in data])
        if not data:
            raise InputError(file.label, "it holds no ballots or score logs")
        return [files[name] for name in sorted(data)]

    def _file(self, path: Path | str) -> File:
        if isinstance(path, str):
            from .downloading import download  # httpx is slow to import

            copy = download(path, self._downloads)
            return File(
                redacted(path), printable(copy.name), copy.path, None, copy.path.stat().st_size, charset=copy.charset
            )
        label = source_name(path, self._base)
        try:
            return File(label, printable(path.name), path, None, path.stat().st_size)
        except OSError as error:
            if is_one_of_many(unreadable := File(label, printable(path.name), path)):
                return unreadable  # so that it refuses its bundle
            raise InputError(label, f"it cannot be read: {error.strerror}", code="unreachable") from None

    def _register(self, source: Source) -> None:
        known = self.listing.sources.get(source.name)
        if "combine" in source.options and known:
            if known.options != source.options:
                raise UsageError(f"the sources combined as {quoted(source.name)} must have the same options")
            files = {file.label: file for file in known.files + source.files}
            source = replace(source, files=tuple(files.values()), origins=known.origins + source.origins)
        elif known and known.options != source.options:
            message = "it is named twice, and only the later options were used. To count both, give each a combine name"
            self.listing.notes.append(Problem(source.name, source.name, None, "warning", message, code="config"))
        self.listing.sources[source.name] = source

    def _held(self, request: Request) -> dict[str, list[File]]:
        """Return the files in each path or URL that a request finds."""
        combined = request.options.get("combine")
        held: dict[str, list[File]] = {}
        for path in [request.location] if is_url(request.location) else self._paths(request):
            try:
                if isinstance(path, InputError):
                    raise path
                holder = self._file(path)
                held[holder.label] = self._members(holder, request.options)
            except InputError as error:
                self.listing.refused.setdefault(combined or error.source, refusal(combined or error.source, error))
        return held

    def add(self, requests: list[Request]) -> None:
        """List some requests that have the same options. The files of one bundle may be named one by one."""
        options = requests[0].options
        found = {origin: files for request in requests for origin, files in self._held(request).items()}
        held = _without_companions(with_bundles(found, options), requests[0].name_files)
        self.listing.origins.update(found, held)
        if "combine" not in options:
            for origin, files in held.items():
                for file in files:
                    self._register(Source(file.label, (file,), options, (origin,)))
        elif held:
            self._register(Source(options["combine"], tuple(itertools.chain(*held.values())), options, tuple(held)))


def list_sources(requests: Sequence[Request], base: Path, downloads: Path) -> Listing:
    """List the sources. A file that is named twice takes the later options."""
    urls = {request.location for request in requests if is_url(request.location)}
    for name, times in Counter(map(redacted, urls)).items():
        if times > 1:
            raise UsageError(f"{times} URLs differ only in their credentials, so they would all be the source {name}")
    lister = _Lister(base.resolve(), downloads)
    for _, alike in itertools.groupby(requests, lambda request: request.options):
        lister.add(list(alike))
    for name in lister.listing.refused:  # half of a combined source would give a wrong ranking
        lister.listing.sources.pop(name, None)
    return lister.listing
