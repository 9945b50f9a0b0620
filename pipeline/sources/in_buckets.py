"""Find the objects behind a bucket's URL. None is downloaded yet, though some have to be looked into."""

import glob
from pathlib import Path, PurePosixPath

from ..core.errors import AccessError, InputError
from ..core.registry import FORMAT_OF
from ..core.text import printable
from .buckets import Bucket, Remote, Stored, fixed_prefix, matches
from .copies import copy_path
from .data_files import OUTPUT_MARKER, is_data, is_never_data, is_preflib_info, may_be_data
from .files import File
from .requests import Listing, Request
from .urls import redacted


def _file(bucket: Bucket, stored: Stored, cache: Path) -> File | InputError:
    label, name = printable(bucket.root + stored.key), printable(PurePosixPath(stored.key).name)
    if "//" in stored.key:
        return InputError(label, "a key with // cannot be downloaded. Rename the object", code="unreachable")
    remote = Remote(bucket.root + stored.key, stored.size, stored.version)
    return File(label, name, copy_path(label, cache), size=stored.size, remote=remote, version=stored.version)


def _may_be_data(stored: Stored, request: Request) -> bool:
    return may_be_data(File(stored.key, PurePosixPath(stored.key).name), request.options)


def _marks_a_folder(stored: Stored) -> bool:
    """Tell the empty objects by which some tools mark a folder. Its slash has been dropped by now."""
    return not stored.size and PurePosixPath(stored.key).suffix.lower() not in FORMAT_OF


def _search(bucket: Bucket, listing: Listing) -> list[Stored]:
    """List what a prefix or a glob holds, without hidden files and beatpath's own exports."""
    prefix = fixed_prefix(bucket.key)
    everything = bucket.under(prefix)
    outputs = tuple(
        each.key.removesuffix(OUTPUT_MARKER) for each in everything if each.key.endswith(f"/{OUTPUT_MARKER}")
    )
    folders = {str(parent) for each in everything for parent in PurePosixPath(each.key).parents}
    found = [
        each
        for each in everything
        if matches(each.key, bucket.key)
        and each.key not in folders
        and not _marks_a_folder(each)
        and not each.key.startswith(outputs)
        and not any(map(is_never_data, each.key.removeprefix(prefix).split("/")))
    ]
    if not found:
        raise AccessError(
            "no object matches this pattern" if glob.has_magic(bucket.key) else "there is no object of data there"
        )
    listing.prefixes[bucket.root + prefix] = {printable(bucket.root + each.key) for each in everything}
    return found


def bucket_files(request: Request, listing: Listing, cache: Path) -> list[File | InputError]:
    """Return the objects of data, and a refusal for each that is out of reach. Raises InputError if all are."""
    place = printable(redacted(request.location))
    cache.mkdir(parents=True, exist_ok=True)
    try:
        bucket = Bucket(request.location)
        may_be_object = bucket.key and not bucket.key.endswith("/") and "*" not in bucket.key
        if may_be_object and (named := bucket.at(bucket.key)):
            return [_file(bucket, named, cache)]
        found = _search(bucket, listing)
    except AccessError as error:
        raise listing.unreachable(place, str(error), fixed_prefix(place).rstrip("/")) from None
    files = {each.key: _file(bucket, each, cache) for each in found if _may_be_data(each, request)}
    data = {key: file for key, file in files.items() if isinstance(file, InputError) or is_data(file, request.options)}
    listing.pass_over(place, [each.key for each in found if each.key not in data])
    kept = list(data.values())
    if not kept:
        listing.found_nothing(place, request.options)
    return [each for each in kept if isinstance(each, InputError) or not is_preflib_info(each)]
