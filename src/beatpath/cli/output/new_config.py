"""Write a new `beatpath.toml`, or add a source to one."""

import tomllib
from pathlib import Path

from beatpath.cli.output.toml import heading, option_lines
from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.options import Given

_START = """\
# `beatpath run` counts the sources below. `beatpath run --help` lists all their options.

# Each run writes a web site with the results into this folder.
report = "report"
"""
_SCHEDULE = """
# With these lines, `beatpath serve` runs every Monday at six.
# [schedule]
# cron = "0 6 * * 1"
"""


def entry_text(place: str, reading: Given, rules: dict[str, tuple[object, str]]) -> str:
    """Return a commented `[[sources]]` entry. `rules` has each option's value and reason."""
    lines = heading(place)
    for name, (value, reason) in rules.items():
        lines += [f"# {reason}"] if reason else []
        lines += option_lines({name: value})
    if reading:
        lines += ["# How it is read. A later file that lacks these columns is refused.", *option_lines(reading)]
    return "\n".join(lines) + "\n"


def create_config(file: Path, entry: str, *, is_league: bool) -> None:
    """Write a config file, or raise FileExistsError."""
    with file.open("x", encoding="utf-8") as stream:
        stream.write(f"{_START}{_SCHEDULE if is_league else ''}\n{entry}")


def add_to_config(file: Path, entry: str) -> None:
    """Append an entry, and leave all that the file has as it is."""
    text = file.read_text(encoding="utf-8-sig")
    addition = ("\n" if text.endswith("\n") else "\n\n") + entry
    try:
        tomllib.loads(text + addition)
    except tomllib.TOMLDecodeError:
        raise UsageError(f"{file} lists its sources on one line, so add this one by hand:\n\n{entry}") from None
    with file.open("a", encoding="utf-8") as stream:
        stream.write(addition)
