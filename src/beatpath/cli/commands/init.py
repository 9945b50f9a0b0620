"""`beatpath init`."""

import argparse
import os
import shlex
import sys
import tempfile
from pathlib import Path

from beatpath.cli.arguments import given_options
from beatpath.cli.output import terminal
from beatpath.cli.output.new_config import add_to_config, create_config, entry_text
from beatpath.pipeline.core.errors import UsageError, as_error
from beatpath.pipeline.core.options import SPECS, Given, check_options
from beatpath.pipeline.core.problems import is_doubt
from beatpath.pipeline.core.text import counted, listed, printable
from beatpath.pipeline.ingest.doubts import with_options
from beatpath.pipeline.run.config import FILE_NAME, load_config
from beatpath.pipeline.run.first_reading import (
    MOST_SOURCES,
    SourceReading,
    are_parts_of_a_league,
    pinned_options,
    read_with,
    recommended_rules,
)
from beatpath.pipeline.run.inputs import Inputs
from beatpath.pipeline.sources.files import Source
from beatpath.pipeline.sources.requests import STANDARD_INPUT, Request
from beatpath.pipeline.sources.urls import is_remote

_CONTESTS_SHOWN = 3
_ASK_FOR_EXAMPLE = """\
Type its {which} game or ballot, with the names as the file has them. An empty line stops.
  Oak 3-1 Elm     Oak beat Elm     Oak & Ash 3-1 Elm & Box     Oak > Elm = Fir > Yew     Oak > Elm > ...
> """


class _StoppedError(Exception):
    """The user does not want to go on."""


def _answer(prompt: str) -> str:
    try:
        return input(prompt).strip()
    except EOFError:
        raise _StoppedError from None


def _agrees(question: str) -> bool:
    while (answer := _answer(f"{question} [Y/n] ").lower()) not in ("", "y", "yes", "n", "no"):
        print("Please answer y or n.")
    return not answer.startswith("n")


def _sources(path: str, options: Given, downloads: Path) -> list[Source]:
    listing = Inputs([Request(path, options)], options).listing(Path.cwd(), downloads)
    if not listing.sources:
        raise as_error([*listing.refused.values(), *listing.notes][0])
    terminal.report_problems([*listing.notes, *listing.refused.values()], "beatpath inspect")
    return list(listing.sources.values())[:MOST_SOURCES]


def _show(reading: SourceReading) -> None:
    """Print a source's first rows, and what was made of them."""
    if rows := next((trace.first_rows for trace in reading.traces if trace.first_rows), None):
        print(f"\n{printable(reading.source.name)} starts with:\n" + "\n".join(f"  {row}" for row in rows))
    for contest in reading.contests[:_CONTESTS_SHOWN]:
        size = counted(contest.size, "ballot" if contest.is_election else "game")
        entrants = counted(len(contest.entrants), contest.noun or "candidate")
        print("\n" + printable(f"{contest.name}: {size} among {entrants} ({listed(contest.entrants, 6)})"))
        print(printable(contest.reading or ""))
    if len(reading.contests) > _CONTESTS_SHOWN:
        print(f"\n... and {counted(len(reading.contests) - _CONTESTS_SHOWN, 'more contest')}")
    print(flush=True)
    findings = [each for each in reading.problems if is_doubt(each) or each.severity == "error"]
    terminal.report_problems(findings, "beatpath inspect")


def _confirmed(source: Source, reading: SourceReading, examples: list[str]) -> SourceReading:
    """Ask until the user agrees with a reading. A further example is added where those so far leave a choice."""
    while reading.refusal or not _agrees("Is that right?"):
        is_borne_out = not reading.refusal or reading.refusal.code == "ambiguous"
        examples = examples if is_borne_out else []
        if not (typed := _answer(_ASK_FOR_EXAMPLE.format(which="next" if examples else "first"))):
            raise _StoppedError
        examples = [*examples, typed]
        reading = read_with(source, {"example": examples})
        _show(reading)
    return reading


def _read_all(sources: list[Source], examples: list[str], asks: bool) -> list[SourceReading]:
    """Settle how to read the first source that has contests, and read the others in the same way."""
    tried = (read_with(source, {"example": examples} if examples else {}) for source in sources)
    first = next(tried)
    shown = first if first.contests else next((each for each in tried if each.contests), first)
    source = next(each for each in sources if each.name == shown.source.name)
    if shown.refusal and not asks:
        raise as_error(shown.refusal)
    _show(shown)
    if asks:
        shown = _confirmed(source, shown, examples)
    others = [read_with(each, shown.found_options) for each in sources if each is not source]
    terminal.report_problems([each.refusal for each in others if each.refusal], "beatpath inspect")
    return [shown, *others]


def _place(path: str, file: Path) -> str:
    """Name a source from the config file's folder."""
    if is_remote(path) or path.startswith("~") or Path(path).is_absolute():
        return path
    return Path(os.path.relpath(path, file.parent)).as_posix()


def _entry(path: str, file: Path, given: Given, defaults: Given, asks: bool) -> tuple[str, bool]:
    """Return the entry for a path, and whether it holds a league."""
    own = {name: value for name, value in given.items() if name != "example"}
    with tempfile.TemporaryDirectory(prefix="beatpath-") as downloads:
        sources = _sources(path, defaults | own, Path(downloads))
        readings = _read_all(sources, given.get("example", []), asks)
        reading = with_options(pinned_options(readings, sources, is_confirmed=asks), own)
    contests = [contest for each in readings for contest in each.contests]
    rules = {name: rule for name, rule in recommended_rules(contests).items() if name not in defaults | own}
    question = "These files seem to be parts of one league. Are they?"
    if are_parts_of_a_league(readings) and (not asks or _agrees(question)):
        rules = {"combine": (Path(path).resolve().name, "All its files are one league, of this name.")} | rules
    for name in (name for name, spec in SPECS.items() if spec.may_name_file):
        if isinstance(reading.get(name), str):
            reading[name] = _place(reading[name], file)
    rules |= {name: (reading.pop(name), "") for name in own if SPECS[name].group != "reading"}
    return entry_text(_place(path, file), reading, rules), not all(contest.is_election for contest in contests)


def _print_next_steps(file: Path, is_default: bool, has_report: bool) -> None:
    config = "" if is_default else f" --config {shlex.quote(str(file))}"
    steps = {f"beatpath run --direct{config}": "counts, and writes the tables"}
    steps[f"beatpath show{config}"] = "lists the results"
    if not has_report:
        steps[f"beatpath report{config}"] = "writes a web site with them"
    width = max(map(len, steps))
    print("Next:\n" + "\n".join(printable(f"  {command:<{width}}   # {what}") for command, what in steps.items()))
    if has_report:
        print(printable(f"Then open {os.path.relpath(load_config(file).report or '')}/index.html in a browser."))


def _write(path: str, file: Path, given: Given, asks: bool) -> None:
    config = load_config(file) if file.exists() else None
    if config and os.path.realpath(path) in (os.path.realpath(each.location) for each in config.requests):
        print(printable(f"{file} already has {path}, so it was left as it is."))
        return
    if config and asks and not _agrees(printable(f"{file} exists. Add {path} to it?")):
        raise _StoppedError
    entry, is_league = _entry(path, file, given, config.defaults if config else {}, asks)
    if config:
        add_to_config(file, entry)
    else:
        create_config(file, entry, is_league=is_league)
    print(f"{'Added to' if config else 'Wrote'} {printable(str(file))}:\n\n{entry}")


def main(arguments: argparse.Namespace) -> int:
    path, given = arguments.path, check_options(given_options(arguments))
    file = Path(arguments.config or FILE_NAME)
    file = file / FILE_NAME if file.is_dir() else file
    if path == STANDARD_INPUT:
        raise UsageError("init needs a file, a folder or a URL, which a later run can read again")
    if not arguments.yes and not sys.stdin.isatty():
        raise UsageError("there is no terminal to ask on. Check the reading with `beatpath inspect`, then add --yes")
    try:
        _write(path, file, given, asks=not arguments.yes)
    except _StoppedError:
        terminal.say("Nothing was written.")
        return 1
    _print_next_steps(file, not arguments.config, load_config(file).report is not None)
    return 0
