"""Write a source as entries of `beatpath.toml`."""

import json
import re
from typing import Any

from beatpath.pipeline.core.option_parsers import FROM_FILE
from beatpath.pipeline.core.options import Given
from beatpath.pipeline.ingest.context import Trace, shared_options
from beatpath.pipeline.ingest.doubts import with_options
from beatpath.pipeline.sources.files import Source
from beatpath.pipeline.sources.urls import is_in_bucket, is_remote, is_url


def _string(text: str) -> str:
    """Quote text so that it holds no control code, for the terminal's sake as well as TOML's."""
    quoted = json.dumps(text, ensure_ascii=False)
    return "".join(letter if letter.isprintable() else f"\\U{ord(letter):08x}" for letter in quoted)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{key if re.fullmatch('[A-Za-z_]+', key) else _string(key)} = {_value(item)}"
            for key, item in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return _value(value[0]) if len(value) == 1 else f"[{', '.join(map(_value, value))}]"
    return _string(value) if isinstance(value, str) else json.dumps(value)


def heading(origin: str) -> list[str]:
    """Return the first lines of the entry for a path or URL."""
    if is_url(origin) or is_in_bucket(origin):
        return ["[[sources]]", f"url = {_string(origin)}"]
    if origin.startswith("stdin://"):
        return ["[[sources]]", 'path = "-"']
    if is_remote(origin):  # its address has passwords
        return [f"# For the entry of {_string(origin)}, beside its database and query:"]
    return ["[[sources]]", f"path = {_string(origin)}"]


def option_lines(options: Given) -> list[str]:
    """Write options as lines of TOML."""
    if isinstance(options.get("aliases"), dict) and FROM_FILE in options["aliases"]:
        options = options | {"aliases": options["aliases"][FROM_FILE]}
    return [f"{name} = {_value(value)}" for name, value in options.items()]


def source_entry(source: Source, traces: list[Trace]) -> str:
    """Return a `[[sources]]` entry for each of a source's paths, with the options that pin all its tables.

    An example gives way to the options that it led to.
    """
    pinned = {name: value for name, value in source.options.items() if name != "example"}
    for trace in traces:
        pinned = with_options(trace.found_options, pinned)
    pinned = with_options(pinned, shared_options([pin for trace in traces for pin in trace.pins]))
    entries = ([*heading(place), *option_lines(pinned)] for place in source.origins)
    return "\n\n".join(map("\n".join, entries))
