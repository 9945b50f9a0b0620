"""Read `beatpath.toml`."""

import logging
import os
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..core.errors import UsageError
from ..core.options import SPECS, Given, check_options
from ..core.text import printable, quoted, suggestion
from ..export.targets import Target, make_target
from ..sources.locations import Place, anchored, as_place, resolved
from ..sources.requests import Query, Request
from ..sources.urls import is_in_bucket, is_url, redacted
from .option_files import with_paths_from

FILE_NAME = "beatpath.toml"
DEFAULT_WAREHOUSE = "warehouse"

_TOP_KEYS = ("warehouse", "report", "export", "schedule", "options", "sources")
_LOCATION_KEYS = ("path", "url", "database")
_SCHEDULE_KEYS = ("cron", "interval", "timezone")


@dataclass(frozen=True)
class Config:
    """The file's content, with paths taken from its folder and default options merged in."""

    file: Path
    warehouse: Place
    defaults: Given
    requests: list[Request]
    report: Place | None = None
    schedule: dict[str, str] = field(default_factory=dict)
    exports: list[Target] = field(default_factory=list)


def _table(value: Any, place: str, keys: Iterable[str]) -> Mapping[str, Any]:
    if not isinstance(value, dict):
        raise UsageError(f"{place} must be a table")
    for key in value.keys() - set(keys):
        hint = " Put it under [options]." if key in SPECS else suggestion(key, keys)
        hint = " Put it at the top of the file." if key in _TOP_KEYS else hint
        raise UsageError(f"{quoted(key)} is not a key of {place}.{hint or suggestion(key, SPECS)}")
    return value


def _text(table: Mapping[str, Any], key: str, place: str) -> str:
    if not isinstance(table.get(key), str) or not table[key]:
        raise UsageError(f'{place} needs {key} = "…"')
    return str(table[key])


def _request(entry: Any, place: str, defaults: Mapping[str, Any], folder: Path) -> Request:
    entry = {"path": entry} if isinstance(entry, str) else entry
    own = dict(_table(entry, place, [*_LOCATION_KEYS, "query", *SPECS]))
    key, *others = [key for key in _LOCATION_KEYS if key in own] or ["database" if "query" in own else "path"]
    if others:
        raise UsageError(f"{place} has both a {key} and a {others[0]}")
    location = _text(own, key, place)
    if key == "url" and not (is_url(location) or is_in_bucket(location)):
        raise UsageError(f"the url of {place} must start with http:// or https://, or with s3://, gs:// or az://")
    if "query" in own and key != "database":
        raise UsageError(f"the query of {place} needs a database in place of its {key}")
    try:
        options = check_options({**defaults, **{key: value for key, value in own.items() if key in SPECS}})
    except UsageError as error:
        raise UsageError(f"{place}: {error}") from None
    options = with_paths_from(options, folder)
    if key != "database":
        return Request(anchored(location, folder), options)
    query = Query(_text(own, "query", place), folder)
    if "combine" not in options:
        raise UsageError(f'{place} needs combine = "NAME", which names the results of its query')
    return Request(location, options, query=query)


def _target(entry: Any, place: str, folder: Path) -> Target:
    own = _table({"target": entry} if isinstance(entry, str) else entry, place, ["target", "tables", "prefix"])
    try:
        return replace(make_target(own.get("target"), own.get("tables"), folder, own.get("prefix")), is_configured=True)
    except UsageError as error:
        raise UsageError(f"{place}: {error}") from None


def _parse(data: dict[str, Any], file: Path) -> Config:
    _table(data, "the file", _TOP_KEYS)
    folder = file.absolute().parent
    defaults = with_paths_from(check_options(_table(data.get("options", {}), "[options]", SPECS)), folder)
    entries = data.get("sources", [])
    if not isinstance(entries, list):
        raise UsageError("each source needs a [[sources]] heading, with two brackets")
    paths = {key: as_place(_text(data, key, "the file"), folder) for key in ("warehouse", "report") if key in data}
    schedule = _table(data.get("schedule", {}), "[schedule]", _SCHEDULE_KEYS)
    exports = data.get("export", [])
    exports = exports if isinstance(exports, list) else [exports]
    return Config(
        file=file,
        warehouse=paths.get("warehouse", folder / DEFAULT_WAREHOUSE),
        defaults=defaults,
        requests=[_request(entry, f"source {number}", defaults, folder) for number, entry in enumerate(entries, 1)],
        report=paths.get("report"),
        schedule={key: str(value) for key, value in schedule.items()},
        exports=[_target(entry, f"export {number}", folder) for number, entry in enumerate(exports, 1)],
    )


def load_config(path: str | os.PathLike[str]) -> Config:
    """Read a file, or the `beatpath.toml` in a folder. Raises UsageError."""
    file = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    try:
        return _parse(tomllib.loads(file.read_text(encoding="utf-8-sig")), file)
    except OSError as error:
        raise UsageError(f"{file}: {error.strerror}") from None
    except (UsageError, tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise UsageError(f"{file}: {redacted(str(error))}") from None


def nearby_config() -> Config | None:
    """Return the `beatpath.toml` of the working directory, for a call that does not follow it."""
    if not Path(FILE_NAME).is_file():
        return None
    try:
        return load_config(FILE_NAME)
    except UsageError as error:  # the call does not depend on the file, so it must not fail by it
        logging.getLogger("beatpath").warning("This call does not use %s", printable(str(error)))
        return None


def choose_warehouse(warehouse: str | os.PathLike[str] | None, config: str | os.PathLike[str] | None) -> Place:
    """Return the warehouse that is named, or else the config file's, or else the default."""
    if warehouse is not None:
        return as_place(warehouse)
    if config is not None:
        return load_config(config).warehouse
    nearby = nearby_config()
    if nearby and resolved(nearby.warehouse) != Path(DEFAULT_WAREHOUSE).resolve():
        message = "%s names the warehouse %s, but this call uses ./%s. To follow the file, pass it as `config`."
        logging.getLogger("beatpath").warning(message, FILE_NAME, nearby.warehouse, DEFAULT_WAREHOUSE)
    return Path(DEFAULT_WAREHOUSE)
