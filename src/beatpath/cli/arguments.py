"""The commands and their flags. This imports nothing heavy, so that `--help` is instant."""

import argparse
import functools
from pathlib import Path
from typing import Any, NoReturn

from beatpath.pipeline.core.options import SPECS
from beatpath.pipeline.core.schema import RESULT_TABLES
from beatpath.pipeline.core.text import printable, suggestion
from beatpath.pipeline.core.version import VERSION
from beatpath.pipeline.sources.urls import redacted

FILE_FORMATS = ("csv", "json", "parquet", "xlsx")
_COMMON_OPTIONS = ("example", "score", "seats", "combine", "by", "exclude", "history", "compare", "strict")
_PATHS_HELP = (
    "Files, folders, globs, URLs, objects in buckets, or - for standard input. Default: the sources in beatpath.toml."
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        flag = message.removeprefix("unrecognized arguments: ").split()[0].partition("=")[0]
        hint = suggestion(flag, map(flag_name, SPECS), 0.75) if flag.startswith("--") else ""
        self.exit(2, f"error: {printable(redacted(message))}.{hint}\nSee `{self.prog} --help`.\n")


def flag_name(option: str) -> str:
    return "--" + option.replace("_", "-")


def _add_options(command: argparse.ArgumentParser) -> None:
    group = functools.cache(command.add_argument_group)
    for name in dict.fromkeys([*_COMMON_OPTIONS, *SPECS]):
        spec = SPECS[name]
        title = "common options" if name in _COMMON_OPTIONS else f"more options for {spec.group}"
        add = functools.partial(group(title).add_argument, flag_name(name))
        if spec.metavar is None:
            add(action=argparse.BooleanOptionalAction, help=spec.help)
        elif spec.repeats:
            add(action="append", metavar=spec.metavar, help=f"{spec.help} May be repeated.")
        else:
            add(metavar=spec.metavar, help=spec.help_with_default)


def _add_files(command: argparse.ArgumentParser) -> None:
    command.usage = "%(prog)s [PATH...] [options]"
    command.add_argument("paths", nargs="*", metavar="PATH", help=_PATHS_HELP)
    text = "Take the options from this file, as `run` does. Without it, paths are read with no config file."
    command.add_argument("--config", metavar="FILE", help=text)


def _add_warehouse(command: argparse.ArgumentParser) -> None:
    text = "A folder, or an address like s3://club/warehouse. Default: the one in beatpath.toml, or else ./warehouse."
    command.add_argument("--warehouse", metavar="DIR", help=text)
    command.add_argument("--config", metavar="FILE", help="Read this file instead of ./beatpath.toml.")


def _add_job(command: argparse.ArgumentParser) -> None:
    command.usage = "%(prog)s [PATH...] [options]"
    command.add_argument("paths", nargs="*", metavar="PATH", help=_PATHS_HELP)
    _add_warehouse(command)
    command.add_argument("--prune", action="store_true", help="Remove the results of sources that have vanished.")
    command.add_argument("--dask", metavar="ADDRESS", help="Count the batches on this Dask cluster.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="beatpath",
        description="Schulze rankings of elections and league seasons, as tables you can query in SQL.",
        epilog="Exit status: 0; 1 if a source was refused (the rest is published) "
        "or the work failed; 2 for a wrong call.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"beatpath {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add(name: str, summary: str, example: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            description=f"{summary}\n\nExample:\n  beatpath {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    example = "sample_data/leagues/football.csv --yes --config league.toml"
    init = add("init", "Check how a file or folder is read, and write a beatpath.toml for it.", example)
    init.usage = "%(prog)s PATH [--yes] [options]"
    init.add_argument("path", metavar="PATH", help="A file, folder, glob or URL.")
    init.add_argument("--yes", action="store_true", help="Ask nothing. A reading with a doubt then keeps its warning.")
    init.add_argument("--config", metavar="FILE", help="Write this file, or add to it, instead of ./beatpath.toml.")
    _add_options(init)

    rank = add("rank", "Print rankings at once, and store nothing.", "sample_data/elections/tennessee.csv")
    _add_files(rank)
    rank.add_argument(
        "--format", choices=("table", "csv", "json"), default="table", help="How to print. Default: table."
    )
    rank.add_argument(
        "--table", choices=RESULT_TABLES, metavar="NAME", help=f"Print this table instead: {', '.join(RESULT_TABLES)}."
    )
    _add_options(rank)

    run = add("run", "Count what changed, and publish the tables in a warehouse.", "sample_data --direct")
    _add_job(run)
    run.add_argument("--direct", action="store_true", help="Leave Prefect out: the same tables, without the wait.")
    run.add_argument(
        "--force",
        action="store_true",
        help="Count unchanged sources too, accept their losses, and let --prune clear an empty or missing folder.",
    )
    run.add_argument("--dry-run", action="store_true", help="Say what would be counted and pruned, and write nothing.")
    run.add_argument("--format", choices=("text", "json"), default="text", help="How to print. Default: text.")
    _add_options(run)

    check = add("check", "Verify a warehouse, and list its unresolved errors.", "--max-age 8d")
    _add_warehouse(check)
    check.add_argument("--max-age", metavar="TIME", help="Fail if the last run is older than a time like 6h or 8d.")
    check.add_argument("--max-quiet", metavar="TIME", help="Fail if a source has had no new data for a time like 14d.")

    query = add("query", "Run SQL on the results.", '"select name, entrant from winners"')
    query.add_argument("sql", nargs="?", metavar="SQL", help="A query, or a .sql file.")
    _add_warehouse(query)
    query.add_argument(
        "--format",
        choices=("table", *FILE_FORMATS),
        help="How to write the rows. Default: table, or by the ending of --output.",
    )
    query.add_argument(
        "--output", metavar="FILE", type=Path, help="Write the rows to a .csv, .json, .parquet or .xlsx file."
    )
    query.add_argument("--list", action="store_true", help="List the tables, views and example queries.")

    show = add("show", "Show one contest's ranking, and a season's league table.", '"football 2025"')
    show.add_argument(
        "contest",
        nargs="?",
        metavar="CONTEST",
        help="Any unique part of its id or name. Without it, the contests are listed.",
    )
    show.add_argument("--as-of", metavar="DATE", help="Show what stood at the end of a day, or at a time, in UTC.")
    _add_warehouse(show)

    changes = add("changes", "Tell what each run changed.", "--since 2026-03-01")
    changes.add_argument(
        "contest", nargs="?", metavar="CONTEST", help="Any unique part of its id or name. Default: all contests."
    )
    changes.add_argument("--since", metavar="DATE", help="Start at a day, or at a time, in UTC.")
    _add_warehouse(changes)

    explain = add("explain", "Show why one entrant is ahead of another.", "example-2 A B")
    explain.add_argument("contest", metavar="CONTEST", help="Any unique part of its id or name.")
    explain.add_argument(
        "a", nargs="?", metavar="A", help="An entrant. Without one, the winner or the tie is explained."
    )
    explain.add_argument(
        "b", nargs="?", metavar="B", help="Another entrant. Without one, A is compared with the winner."
    )
    _add_warehouse(explain)
    explain.add_argument("--format", choices=("text", "json"), default="text", help="How to print. Default: text.")

    report = add("report", "Write a static web site about the results.", "--output report")
    report.add_argument("contests", nargs="*", metavar="CONTEST", help="The contests to include. Default: all.")
    report.add_argument(
        "--output",
        metavar="DIR",
        help="The site's folder, or a bucket's address. Default: the one in beatpath.toml, or else ./report.",
    )
    report.add_argument(
        "--ballots",
        action="store_true",
        help="Put each election's ballots on its page, for a recount. A rare ranking can identify a voter.",
    )
    _add_warehouse(report)

    ballots = add("ballots", "Write an election's merged ballots, for a recount.", "tennessee --output tennessee.abif")
    ballots.add_argument("contest", metavar="CONTEST", help="Any unique part of its id or name.")
    ballots.add_argument(
        "--output", metavar="FILE", type=Path, required=True, help="An .abif, .blt, .toi (PrefLib) or .csv file."
    )
    _add_warehouse(ballots)

    export = add("export", "Write the tables to a database, a DuckDB file or a folder of Parquet.", "results.duckdb")
    export.add_argument(
        "target",
        nargs="?",
        metavar="TARGET",
        help="postgresql://…, sqlite:///FILE, a .duckdb file, a folder, or s3://…. Default: those in beatpath.toml.",
    )
    export.add_argument(
        "--tables", action="append", metavar="NAMES", help="The tables and views, separated by commas. Default: all."
    )
    export.add_argument(
        "--prefix",
        metavar="TEXT",
        help="What the tables' names start with, in PostgreSQL and SQLite. Default: beatpath_.",
    )
    _add_warehouse(export)

    inspect = add("inspect", "Show how a file is read, and why.", "sample_data/leagues/football.csv")
    _add_files(inspect)
    inspect.add_argument("--toml", action="store_true", help="Print entries for beatpath.toml that fix this reading.")
    _add_options(inspect)

    serve = add("serve", "Run on a schedule, until stopped.", 'sample_data --cron "0 6 * * 1" --timezone Europe/Berlin')
    _add_job(serve)
    serve.add_argument(
        "--cron", metavar="LINE", help="When to run, as a cron line. Default: [schedule] in beatpath.toml."
    )
    serve.add_argument("--interval", metavar="TIME", help="How often to run: seconds, or a time like 15m, 6h or 1d.")
    serve.add_argument("--timezone", metavar="ZONE", help="The time zone of the cron line. Default: UTC.")
    serve.add_argument(
        "--port",
        metavar="N",
        type=int,
        default=4200,
        help="The port of the server that it starts, if that is free. Default: 4200.",
    )
    _add_options(serve)
    return parser


def given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the counting and reading options that were given as flags."""
    return {name: value for name in SPECS if (value := getattr(arguments, name)) is not None}


def config_of(arguments: argparse.Namespace) -> Path | None:
    """Return the config file that the flag names, or the one in this folder."""
    from beatpath.pipeline.run.config import FILE_NAME

    return Path(arguments.config or FILE_NAME) if arguments.config or Path(FILE_NAME).is_file() else None


def warehouse_of(arguments: argparse.Namespace) -> Path | str:
    """Return the warehouse that the flag, the config file or the default names."""
    from beatpath.pipeline.run.config import choose_warehouse

    return choose_warehouse(arguments.warehouse or None, config_of(arguments))
