"""Decide which sources a call means and with which options, from its arguments and the config file."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

from ..core.errors import UsageError
from ..core.options import Given, check_options
from ..sources.listing import list_sources
from ..sources.requests import Listing, Request
from .config import FILE_NAME, Config, load_config, nearby_config
from .frames_in import Frame, as_polars, is_frame
from .option_files import files_named, with_files_read
from .passed_over import mark_passed_over

Location: TypeAlias = str | os.PathLike[str]
Locations: TypeAlias = Location | Frame | Iterable[Location | Frame]


@dataclass(frozen=True)
class Inputs:
    """`config` is the config file that the call uses. `compared` is the one used to warn of differing options."""

    requests: list[Request]
    given: Given  # the call's own options
    config: Config | None = None
    compared: Config | None = None

    def listing(self, base: Path, downloads: Path) -> Listing:
        """List the sources, each with what the config file would have set differently."""
        requests = [
            each._replace(options=with_files_read(each.options), name_files=files_named(each.options))
            for each in self.requests
        ]
        listing = list_sources(requests, base, downloads)
        if self.compared is None:
            return listing
        return replace(listing, sources=mark_passed_over(listing.sources, self.compared, self.given))


def _requests(sources: Any, options_for: Callable[[str], Given]) -> list[Request]:
    several = isinstance(sources, Iterable) and not isinstance(sources, str | Mapping) and not is_frame(sources)
    items = list(sources) if several else [sources]
    if not items or not all(
        is_frame(each) or (isinstance(each, str | os.PathLike) and os.fspath(each)) for each in items
    ):
        raise UsageError("sources must be a path, a glob, a URL, a frame or a list of them")
    return [
        Request("", options_for(""), frame=as_polars(each))
        if is_frame(each)
        else Request(os.fspath(each), options_for(os.fspath(each)))
        for each in items
    ]


def make_inputs(sources: Locations | None, config: Location | None, options: Mapping[str, Any]) -> Inputs:
    """Take the given sources or, if there are none, those in the config file. With both, the file gives options."""
    given = check_options(options)
    if sources is not None and config is None:
        return Inputs(_requests(sources, lambda _: given), given, compared=nearby_config())
    if config is None and not Path(FILE_NAME).exists():
        raise UsageError(f"name the files to rank, or list them in {FILE_NAME}")
    settings = load_config(config or FILE_NAME)
    if sources is None:
        if not settings.requests:
            raise UsageError(f"{config or FILE_NAME} lists no [[sources]]")
        return Inputs([each._replace(options=each.options | given) for each in settings.requests], given, settings)
    listed = {os.path.realpath(each.location): each.options for each in settings.requests if not each.query}

    def options_for(location: str) -> Given:
        return listed.get(location and os.path.realpath(location), settings.defaults) | given

    requests = _requests(sources, options_for)
    return Inputs(requests, given, settings, compared=settings)
