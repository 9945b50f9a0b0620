"""`beatpath query`."""

import argparse
import os
import sys
import textwrap
from pathlib import Path

import duckdb

from beatpath import sql
from beatpath.cli.arguments import FILE_FORMATS, warehouse_of
from beatpath.cli.output import export, terminal
from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.schema import TABLES, VIEWS
from beatpath.pipeline.core.text import printable, quoted
from beatpath.pipeline.warehouse.reader import connect


def _print_list() -> None:
    sections: dict[str, dict[str, tuple[str, list[str]]]] = {
        "Tables": {name: (table.description, table.names) for name, table in TABLES.items()},
        "Views": {name: (sql.description(f"views/{name}"), list(columns)) for name, columns in VIEWS.items()},
        "Example queries (run one as `beatpath query NAME`)": {
            name: (sql.description(f"examples/{name}"), []) for name in sql.names("examples")
        },
    }
    for title, entries in sections.items():
        print(title)
        for name, (description, columns) in entries.items():
            print(textwrap.fill(description, 100, initial_indent=f"  {name:<21} ", subsequent_indent=" " * 24))
            print(textwrap.indent(textwrap.fill(", ".join(columns), 76), " " * 24), end="\n" if columns else "")
        print()


def _statement(text: str) -> str:
    if text in sql.names("examples"):
        return sql.load(f"examples/{text}")
    if text in TABLES or text in VIEWS:
        return f"from {text}"
    if not text.lower().endswith(".sql") or (" " in text and not os.path.isfile(text)):  # noqa: PTH113
        return text
    try:
        data = Path(text).read_bytes()
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise UsageError(f"{text}: {getattr(error, 'strerror', 'it is not UTF-8 text')}") from None


def _write_file(result: duckdb.DuckDBPyRelation, kind: str, path: Path) -> None:
    """Write beside the target and rename, so that a failed query costs nobody their old file."""
    if not path.parent.is_dir() or path.is_dir():
        raise UsageError(f"{path} is not a file in a folder that exists")
    in_place = path.exists() and (not path.is_file() or path.is_symlink())  # such as /dev/stdout
    partial = path if in_place else path.with_name(f".{path.name}.partial")
    try:
        if kind == "parquet":
            result.write_parquet(str(partial.absolute()))
        elif kind == "xlsx":
            export.write_xlsx(result.columns, result.iter_rows(), partial)
        else:
            with partial.open("w", encoding="utf-8", newline="") as stream:
                export.write_text(kind, result.columns, result.iter_rows(), stream)
        if not in_place:
            partial.replace(path)
    finally:
        if not in_place:
            partial.unlink(missing_ok=True)
    terminal.say(f"Wrote {path}")


def _format(arguments: argparse.Namespace) -> str:
    if arguments.output is None:
        if arguments.format in ("parquet", "xlsx"):
            raise UsageError(f"--format {arguments.format} needs --output FILE")
        return str(arguments.format or "table")
    ending = arguments.output.suffix.lower().removeprefix(".")
    if not arguments.format and ending not in FILE_FORMATS:
        raise UsageError(
            f"{quoted(arguments.output.name)} does not end in .csv, .json, .parquet or .xlsx; choose with --format"
        )
    return str(arguments.format or ending)


def main(arguments: argparse.Namespace) -> int:
    if arguments.list:
        _print_list()
        return 0
    if not (arguments.sql or "").strip():
        raise UsageError("give a query, such as 'from winners', or --list")
    kind, statement = _format(arguments), _statement(arguments.sql)
    with connect(warehouse_of(arguments)) as connection:
        try:
            result = connection.sql(statement)
            if result is not None and arguments.output:
                _write_file(result, kind, arguments.output)
            elif result is not None and kind == "table" and result.columns[-1:] == ["explain_value"]:
                print(*(printable(line) for _, plan in result.fetchall() for line in plan.splitlines()), sep="\n")
            elif result is not None:
                export.write_text(kind, result.columns, result.iter_rows(), sys.stdout)
        except duckdb.Error as error:
            raise UsageError(str(error)) from None
    return 0
