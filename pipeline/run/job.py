"""What one run is asked to do, from arguments or from `beatpath.toml`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.options import check_options
from beatpath.pipeline.report.output_folder import existing_pages
from beatpath.pipeline.run.config import DEFAULT_WAREHOUSE, FILE_NAME, load_config
from beatpath.pipeline.sources.listing import Request
from beatpath.pipeline.sources.locations import expanded

Location: TypeAlias = str | os.PathLike[str]
Locations: TypeAlias = Location | Iterable[Location]


@dataclass(frozen=True)
class Job:
    requests: list[Request]
    warehouse: Path
    prune: bool = False
    complete: bool = False  # the requests are all that the warehouse should hold
    report: Path | None = None


def make_requests(sources: Locations, options: Mapping[str, Any]) -> list[Request]:
    """Pair each path or URL with the checked options."""
    given = check_options(options)
    several = isinstance(sources, Iterable) and not isinstance(sources, str)
    locations = list(sources) if several else [sources]  # type: ignore[arg-type]
    if not locations or not all(isinstance(each, str | os.PathLike) and os.fspath(each) for each in locations):
        raise UsageError("sources must be a path, a glob, a URL or a list of them")
    return [Request(os.fspath(location), given) for location in locations]  # type: ignore[arg-type]


def make_job(
    sources: Locations | None,
    warehouse: Location | None,
    config: Location | None,
    prune: bool,
    options: Mapping[str, Any],
) -> Job:
    """Return the job for the given sources or, if there are none, for those in the config file.

    With both, the file still gives the warehouse, the report and the options.
    """
    if sources is not None and config is None:
        return Job(make_requests(sources, options), expanded(warehouse or DEFAULT_WAREHOUSE), prune)
    if config is None and not Path(FILE_NAME).exists():
        raise UsageError(f"name the files to rank, or list them in {FILE_NAME}")
    settings, given = load_config(config or FILE_NAME), check_options(options)
    folder, requests = expanded(warehouse or settings.warehouse), settings.requests
    if sources is not None:
        known = {os.path.realpath(location): own for location, own in requests}
        named = [request.location for request in make_requests(sources, {})]
        requests = [Request(each, known.get(os.path.realpath(each), settings.defaults)) for each in named]
    if not requests:
        raise UsageError(f"{config or FILE_NAME} lists no [[sources]]")
    if settings.report:
        if folder.resolve().is_relative_to(settings.report.resolve()):
            raise UsageError("the warehouse cannot lie in the report's folder, which each run replaces")
        existing_pages(settings.report)  # refuses a folder of other things now, not after the count
    requests = [Request(location, own | given) for location, own in requests]
    return Job(requests, folder, prune, sources is None, settings.report)
