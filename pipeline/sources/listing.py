"""List the sources behind paths, archives, URLs, buckets, queries and frames."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ..core import limits
from ..core.errors import AccessError, InputError, UsageError, refusal
from ..core.options import Given
from ..core.text import printable, quoted
from .addresses import database_address, filled_in
from .bundles import is_one_of_many, with_bundles
from .copies import copy_path, copy_query, copy_standard_input
from .data_files import is_data, is_never_data, is_preflib_info, without_companions
from .files import UNPACK_ERRORS, File, Source
from .in_buckets import bucket_files
from .on_disk import DiskSearch
from .partitions import partition_values
from .requests import STANDARD_INPUT, Listing, Query, Request, source_name
from .urls import is_in_bucket, is_url, redacted

Held = dict[str, list[File]]  # the files in each path or URL, which is their origin


class _Lister:
    def __init__(self, base: Path, downloads: Path) -> None:
        self.listing, self._base, self._downloads = Listing(), base, downloads
        self._disk = DiskSearch(self.listing, base)
        self._times_named: Counter[str] = Counter()

    def _members(self, file: File, options: Given) -> list[File]:
        if not file.name.lower().endswith(".zip"):
            return [file]
        try:
            members = [info for info in file.zip_file().infolist() if not info.is_dir()]
        except AccessError as error:
            raise InputError(file.label, f"it cannot be downloaded: {error}", code="unreachable") from None
        except (OSError, ValueError, *UNPACK_ERRORS) as error:
            raise InputError(file.label, f"it cannot be unpacked: {error}") from None
        files = {
            info.filename: File(
                f"{file.label}/{printable(info.filename)}",
                printable(PurePosixPath(info.filename).name),
                file.path,
                info.filename,
                info.file_size,
                remote=file.remote,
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
            if not any(map(is_never_data, PurePosixPath(name).parts)) and not is_preflib_info(each)
        ]
        data = {name for name in visible if is_data(files[name], options) and not name.lower().endswith(".zip")}
        self.listing.pass_over(file.label, [name for name in visible if name not in data])
        if not data:
            raise InputError(file.label, "it holds no ballots or score logs")
        return [files[name] for name in sorted(data)]

    def _numbered(self, name: str) -> str:
        """Tell apart the queries or frames of one combined source."""
        self._times_named[name] += 1
        return name if self._times_named[name] == 1 else f"{name} ({self._times_named[name]})"

    def _download(self, url: str) -> File:
        from .downloading import download  # httpx is slow to import

        copy = download(url, self._downloads)
        size = copy.path.stat().st_size
        return File(redacted(url), printable(copy.name), copy.path, None, size, charset=copy.charset)

    def _query(self, database: str, query: Query, name: str) -> File:
        label = name
        try:
            address = database_address(filled_in(database), query.folder)
            if address is None:
                raise AccessError("a database is postgresql://…, sqlite:///FILE, or a file that ends in .duckdb")
            place = address.label if address.uri else f"{address.kind}:///{source_name(address.path, self._base)}"
            label = self._numbered(f"{printable(place)}#{name}")
            copy_query(address, query.text, copy := copy_path(label, self._downloads))
        except AccessError as error:
            raise self.listing.unreachable(label, str(error)) from None
        return File(label, f"{name}.parquet", copy, None, copy.stat().st_size)

    def _files(self, request: Request) -> Sequence[File | InputError]:
        """Return the files that a request finds, before archives are opened."""
        location = request.location
        if request.query:
            return [self._query(location, request.query, request.options["combine"])]
        if is_url(location):
            return [self._download(location)]
        if is_in_bucket(location):
            return bucket_files(request, self.listing, self._downloads)
        if "://" in location:
            message = "a URL must start with http://, https://, s3://, gs:// or az://"
            advice = "A database needs a [[sources]] entry with database, query and combine"
            raise self.listing.unreachable(redacted(location), f"{message}. {advice}")
        return self._disk.files(request)

    def _held(self, request: Request) -> Held:
        if request.frame is not None:
            name = self._numbered(request.options.get("combine", "table"))
            return {
                f"frame://{name}": [File(name, name, size=int(request.frame.estimated_size()), frame=request.frame)]
            }
        if request.location == STANDARD_INPUT and not request.query:
            origin = f"stdin://{request.options.get('combine', '')}"
            copy_standard_input(copy := copy_path(origin, self._downloads))
            return {origin: [File("stdin", "stdin", copy, None, copy.stat().st_size)]}
        held: Held = {}
        errors: list[InputError] = []
        try:
            found = self._files(request)
        except InputError as error:
            found = [error]
        for holder in found:
            try:
                if isinstance(holder, InputError):
                    raise holder
                held[holder.label] = self._members(holder, request.options)
            except InputError as error:
                errors.append(error)
        for each in errors:
            name = request.options.get("combine", each.source)
            self.listing.refused.setdefault(name, refusal(name, each))
        return held

    def _register(self, source: Source) -> None:
        known = self.listing.sources.get(source.name)
        if "combine" in source.options and known:
            if known.options != source.options:
                raise UsageError(f"the sources combined as {quoted(source.name)} must have the same options")
            files = {file.label: file for file in known.files + source.files}
            source = replace(source, files=tuple(files.values()), origins=known.origins + source.origins)
        elif known and known.options != source.options:
            message = "it is named twice, and only the later options were used. To count both, give each a combine name"
            self.listing.warn(source.name, "config", message)
        self.listing.sources[source.name] = source

    def _warn_of_split_tables(self, held: Held) -> None:
        """Warn of neighbours that may be one whole: the files of a Hive folder, or folders of Hart's sheets."""
        files = [file for each in held.values() for file in each]
        parts = (file.label for file in files if file.format == "hart" or partition_values(file.label))
        for folder, times in Counter(label.rpartition("/")[0] or "." for label in parts).most_common(1):
            if times > 1:
                message = f"its {times:,} parts were ranked one by one. If they belong together, add `--combine NAME`"
                self.listing.warn(folder, "mixed-contests", message)

    def add(self, requests: list[Request]) -> None:
        """List some requests that have the same options. The files of one bundle may be named one by one."""
        options = requests[0].options
        found = {origin: files for request in requests for origin, files in self._held(request).items()}
        held = without_companions(with_bundles(found, options), requests[0].name_files)
        self.listing.origins.update(found, held)
        if "combine" not in options:
            self._warn_of_split_tables(held)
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
    if sum(request.location == STANDARD_INPUT for request in requests) > 1:
        raise UsageError("standard input can be read only once")
    lister = _Lister(base.resolve(), downloads)
    for _, alike in itertools.groupby(requests, lambda request: request.options):
        lister.add(list(alike))
    for name in lister.listing.refused:  # half of a combined source would give a wrong ranking
        lister.listing.sources.pop(name, None)
    return lister.listing
