"""Warn when a call counts a source by other rules than the config file has for it."""

import glob
import json
import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.options import SPECS, Effect, Given
from ..core.problems import Problem
from ..core.text import listed
from ..sources.files import PassedOver, Source
from ..sources.urls import is_remote, redacted
from .config import Config

if TYPE_CHECKING:
    from ..core.contest import Contest


def _places(location: str) -> list[str]:
    """List the URL, or the files and folders, that an entry of the config file names."""
    if is_remote(location):
        return [redacted(location)]
    paths = [location] if Path(location).exists() else glob.glob(location, recursive=True)  # noqa: PTH207
    return [os.path.realpath(path) for path in paths]


def mark_passed_over(sources: dict[str, Source], config: Config, given: Given) -> dict[str, Source]:
    """Record in each source the options that a run from the config file alone would have set differently."""
    entry_of = {
        place: number
        for number, entry in enumerate(config.requests)
        if not entry.query
        for place in _places(entry.location)
    }
    marked = {}
    for name, source in sources.items():
        path = Path(os.path.realpath(source.files[0].path))
        places = [*source.origins[:1], *map(str, [path, *path.parents])] if source.files[0].frame is None else []
        entries = [entry_of[place] for place in places if place in entry_of]
        configured = config.requests[max(entries)].options if entries else config.defaults
        differing = {
            option: value
            for option, value in configured.items()
            if option not in given and Effect.OUTPUT not in SPECS[option].effect and source.options.get(option) != value
        }
        marked[name] = replace(source, passed_over=PassedOver(config.file.name, differing)) if differing else source
    return marked


def _would_change(contest: "Contest", option: str, value: Any) -> bool:
    if SPECS[option].group == ("seasons" if contest.is_election else "elections"):
        return False
    if SPECS[option].may_name_file and isinstance(value, str) and getattr(contest.rules, option):  # as read from it
        return False
    if option == "seed" and contest.rules.tie_break not in ("random-ballot", "perturb"):
        return False
    return bool(getattr(contest.rules, option) != value)


def passed_over_warnings(source: Source, contests: "list[Contest]") -> list[Problem]:
    """Return a warning if the config file's unused options would affect these contests."""
    if source.passed_over is None:
        return []
    settings = [
        f"{option} = {json.dumps(value, ensure_ascii=False)}"
        for option, value in source.passed_over.options.items()
        if any(_would_change(contest, option, value) for contest in contests)
    ]
    if not settings:
        return []
    message = (
        f"{source.passed_over.file} sets {listed(settings)} for it, which this call passed over. "
        "To follow the file, give no paths; or give these options in the call"
    )
    return [Problem(source.name, source.name, None, "warning", message, code="config")]
