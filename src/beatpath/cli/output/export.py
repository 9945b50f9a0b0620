"""Write rows for programs and spreadsheets. A name such as `=1+1` stays text."""

import csv
import datetime
import decimal
import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.text import printable
from beatpath.pipeline.core.text_table import table

Rows = Iterable[Sequence[Any]]

_XLSX_ROWS, _XLSX_TEXT = 1_048_576, 32_767


def _json_value(value: Any) -> Any:
    if isinstance(value, decimal.Decimal):
        return float(value)
    if isinstance(value, float):
        if not math.isfinite(value):
            return json.dumps(value)
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(value, list | tuple):
        return list(map(_json_value, value))
    if isinstance(value, dict):
        return {str(key): _json_value(item) for key, item in value.items()}
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)


def as_json(value: Any, indent: int | None = None) -> str:
    """Return strict JSON, in which infinity is the text `Infinity` and no character is a control code."""
    text = json.dumps(_json_value(value), ensure_ascii=False, indent=indent)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else json.dumps(c)[1:-1] for c in text)


def _csv_value(value: Any, on_terminal: bool) -> Any:
    if isinstance(value, str):
        value = printable(value) if on_terminal else value
        return (
            "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r")) else value
        )
    return as_json(value) if isinstance(value, bool | list | dict) else _json_value(value)


def _unique(headers: Sequence[str]) -> list[str]:
    names: list[str] = []
    for header in headers:
        names.append(
            next(name for name in (header, *(f"{header}_{i}" for i in range(1, len(names) + 1))) if name not in names)
        )
    return names


def write_text(kind: str, headers: Sequence[str], rows: Rows, stream: TextIO) -> None:
    """Write a table, CSV, or a JSON array of objects."""
    if kind == "table":
        print(table(headers, rows), file=stream)
    elif kind == "csv":
        writer, on_terminal = csv.writer(stream, lineterminator="\n"), stream.isatty()
        writer.writerow([_csv_value(header, on_terminal) for header in headers])
        writer.writerows([_csv_value(value, on_terminal) for value in row] for row in rows)
    else:
        keys, opening = _unique(headers), "["
        for row in rows:
            stream.write(f"{opening}\n{as_json(dict(zip(keys, row, strict=True)))}")
            opening = ","
        stream.write("[]\n" if opening == "[" else "\n]\n")


def write_xlsx(headers: Sequence[str], rows: Rows, path: Path) -> None:
    import xlsxwriter

    settings = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "remove_timezone": True}
    with path.open("wb") as file, xlsxwriter.Workbook(file, settings) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        sheet.freeze_panes(1, 0)
        for column, header in enumerate(headers):
            sheet.set_column(column, column, max(14, len(header) + 2))
            sheet.write_string(0, column, header, bold)
        for number, row in enumerate(rows, 1):
            if number >= _XLSX_ROWS:
                raise UsageError(f"a sheet holds {_XLSX_ROWS - 1:,} rows, and there are more. Write .csv or .parquet")
            for column, value in enumerate(row):
                if isinstance(value, datetime.date) and value.year >= 1900:  # Excel has no earlier day
                    sheet.write_datetime(
                        number, column, value, moment if isinstance(value, datetime.datetime) else None
                    )
                elif isinstance(plain := _json_value(value), str | list | dict):
                    text = plain if isinstance(plain, str) else as_json(plain)
                    if len(text) > _XLSX_TEXT:
                        raise UsageError(
                            f"a cell holds {_XLSX_TEXT:,} characters, and row {number} needs more. Write .csv"
                        )
                    sheet.write_string(number, column, text)
                elif plain is not None:
                    sheet.write(number, column, plain)
