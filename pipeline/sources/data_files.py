"""Tell which files of a folder, an archive or a bucket are meant as data."""

import os
import re
from collections.abc import Collection

from ..core.errors import InputError
from ..core.options import Given
from ..core.registry import COMPANIONS, FORMAT_OF, SHARED_ENDINGS, format_starting
from .bundles import is_one_of_many, opening
from .files import File

OUTPUT_MARKER = ".beatpath"  # the file that marks a warehouse, a report or an export, so that none is ever input

_NO_DATA = re.compile(
    r"[.~].*|__MACOSX|__pycache__|.*\.(md|rst)|beatpath\.toml|prefect\.yaml|thumbs\.db|desktop\.ini"
    r"|(readme|licen[cs]e|copying|changelog|notice)(\.(txt|html?|pdf))?|readme[^.]*(\.txt)?|.*\.sig(\.xml)?"
    r"|_SUCCESS|_(committed|started)_\d+|_(common_)?metadata|_temporary",
    re.IGNORECASE,
)
_PREFLIB_INFO = re.compile(
    rb"\A(\xef\xbb\xbf)?\s*Name:.*^[ \t]*(Abbreviation|Series Number):", re.DOTALL | re.MULTILINE
)


def is_never_data(name: str) -> bool:
    """Tell whether a file or folder is passed over without a word."""
    return bool(_NO_DATA.fullmatch(name))


def may_be_data(file: File, options: Given) -> bool:
    """Tell by its name whether a file is worth a look."""
    suffix = file.plain_name.suffix.lower()
    is_known = suffix in FORMAT_OF or suffix in (".txt", ".zip", *SHARED_ENDINGS)
    return is_known or "input_format" in options or is_one_of_many(file)


def is_data(file: File, options: Given) -> bool:
    if file.plain_name.suffix.lower() in SHARED_ENDINGS and "input_format" not in options:
        return is_one_of_many(file) or format_starting(opening(file)) is not None
    return may_be_data(file, options)


def is_preflib_info(file: File) -> bool:
    """Tell whether a file describes a PrefLib data set. The content decides, since ballots may have its name too."""
    if file.name.lower() != "info.txt":
        return False
    try:
        return bool(_PREFLIB_INFO.match(file.start(2**10)))
    except InputError:  # reading it as a source will report the fault
        return False


def without_companions(held: dict[str, list[File]], name_files: Collection[str]) -> dict[str, list[File]]:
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
        is_named = len(labels) > 1 and bool(name_files) and os.path.realpath(file.path) in name_files
        return file.label not in companions and not is_named

    return {origin: wanted for origin, files in held.items() if (wanted := list(filter(is_wanted, files)))}
