"""Gather what a source states about a contest, for `contests.metadata`."""

import functools
import re
from collections.abc import Iterable

from ...core.text import printable
from ..parsed import Heading
from ..vocabulary.words import words_of

_ABOUT_VOTERS = re.compile(r"voter|mail|respondent|(ballot|user)_(id|name)")
_COUNT_OF_VOTERS = re.compile(r"(number|num|n|total)(_of)?_voters|voters|voter_count")


@functools.lru_cache(1024)
def _key(name: str) -> str:
    return "_".join(words_of(name))


def metadata_of(heading: Heading) -> dict[str, str]:
    """Return a heading's facts under keys like `publication_date`. Drop all facts about voters but their number."""
    metadata = {}
    for name, value in heading.facts:
        key, value = _key(name), value.strip()
        is_count = value.isdecimal() and _COUNT_OF_VOTERS.fullmatch(key)
        is_private = (_ABOUT_VOTERS.search(key) and not is_count) or re.search(r"\w@\w+\.", value)
        if key and value and not is_private:
            metadata[key] = printable(value)
    return metadata


def shared_heading(headings: Iterable[Heading]) -> Heading:
    """Return the first of the headings that one contest has in several files, with the facts that all state."""
    first, *others = headings
    if not others:
        return first
    keys = set(first.key)  # they may differ in case
    return first._replace(
        facts=tuple(f for f in first.facts if f[1] in keys or all(f in each.facts for each in others))
    )
