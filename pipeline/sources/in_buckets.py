"""Find the objects behind a bucket's URL, and keep a copy of each."""

import glob
from dataclasses import replace
from pathlib import Path, PurePosixPath

from ..core.errors import AccessError, InputError
from ..core.parallel import in_parallel
from ..core.text import printable
from .buckets import Bucket, Stored, fixed_prefix, matches
from .bundles import is_one_of_many
from .copies import copy_path
from .data_files import OUTPUT_MARKER, is_data, is_never_data, is_preflib_info, may_be_data
from .files import File
from .requests import Listing, Request
from .urls import redacted


def _file(bucket: Bucket, stored: Stored, cache: Path) -> File:
    label = printable(bucket.root + stored.key)
    return File(label, printable(PurePosixPath(stored.key).name), copy_path(label, cache), size=stored.size)


def _copied(bucket: Bucket, stored: Stored, cache: Path) -> File | InputError:
    file = _file(bucket, stored, cache)
    try:
        bucket.download(stored, file.path)
    except AccessError as error:
        if is_one_of_many(file):
            return replace(file, path=file.path.with_name("missing"))  # reading it will refuse its bundle
        return InputError(file.label, f"it cannot be downloaded: {error}", code="unreachable")
    return file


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
        and each.key not in folders  # some tools mark a folder by an empty object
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
    try:
        bucket = Bucket(request.location)
        may_be_object = bucket.key and not bucket.key.endswith("/") and "*" not in bucket.key
        if may_be_object and (named := bucket.at(bucket.key)):
            return [_copied(bucket, named, cache)]
        found = _search(bucket, listing)
    except AccessError as error:
        raise listing.unreachable(place, str(error), fixed_prefix(place).rstrip("/")) from None
    wanted = [each for each in found if may_be_data(_file(bucket, each, cache), request.options)]
    copies = list(in_parallel(lambda each: _copied(bucket, each, cache), wanted))
    kept = [each for each in copies if isinstance(each, InputError) or is_data(each, request.options)]
    labels = {each.source if isinstance(each, InputError) else each.label for each in kept}
    listing.pass_over(place, [each.key for each in found if _file(bucket, each, cache).label not in labels])
    if not kept:
        listing.found_nothing(place, request.options)
    return [each for each in kept if isinstance(each, InputError) or not is_preflib_info(each)]
