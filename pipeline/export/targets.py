"""Tell what kind of place an export goes to, and have it written there."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..core.errors import AccessError, UsageError, WarehouseError, first_line
from ..core.schema import TABLES, VIEWS
from ..core.text import printable, quoted, suggestion
from ..sources.addresses import Address, database_address, filled_in, has_placeholders
from ..sources.buckets import is_in_bucket
from ..sources.locations import expanded
from ..sources.urls import redacted

_KINDS = "postgresql://…, sqlite:///FILE, a file that ends in .duckdb, a folder, or s3://, gs:// or az://"
_MISTYPED = re.compile(r"(?i)^[a-z][\w+]+:|:.*@|\b(password|host|dbname)\s*=")  # an address, which is no folder
_OTHER_FILES = (".csv", ".json", ".parquet", ".xlsx")


@dataclass(frozen=True)
class Target:
    """`place` may hold a password or placeholders. Its paths are from `folder`."""

    place: str = field(repr=False)
    tables: tuple[str, ...] | None
    folder: Path


def _check_kind(place: str) -> None:
    if database_address(place, Path()) or is_in_bucket(place):
        return
    if _MISTYPED.search(place):
        raise UsageError(f"an export goes to {_KINDS}")
    if Path(place).suffix.lower() in _OTHER_FILES and not Path(place).is_dir():
        raise UsageError(f"an export goes to {_KINDS}. For one table in one file, use `beatpath query --output`")


def make_target(place: Any, tables: str | Iterable[str] | None, folder: Path) -> Target:
    """Check what can be checked without reaching the place. Raises UsageError."""
    if not isinstance(place, str | os.PathLike) or not os.fspath(place):
        raise UsageError(f"an export needs a target: {_KINDS}")
    if not has_placeholders(os.fspath(place)):
        _check_kind(os.fspath(place))
    if tables is None:
        return Target(os.fspath(place), None, folder)
    items = tables if isinstance(tables, Iterable) and not isinstance(tables, str) else [tables]
    names = tuple(name.strip() for item in items for name in str(item).split(","))
    for name in names or [""]:
        if name not in TABLES and name not in VIEWS:
            raise UsageError(f"{quoted(name)} is no table or view.{suggestion(name, [*TABLES, *VIEWS])}")
    return Target(os.fspath(place), names, folder)


def _write(warehouse: Path, target: Target, place: str, address: Address | None) -> None:
    from ..warehouse.reader import connect  # checking a target needs none of these
    from . import duckdb_file, folders, parquet_folder, postgres, sqlite
    from .relations import Export

    path = address.path if address else target.folder / expanded(place)
    if "://" not in (address.label if address else place) and path.resolve().is_relative_to(warehouse.resolve()):
        raise AccessError("it lies in the warehouse")
    with connect(warehouse) as connection:
        export = Export(connection, target.tables)
        if address:
            {"postgresql": postgres, "sqlite": sqlite, "duckdb": duckdb_file}[address.kind].write(export, address)
        else:
            parquet_folder.write(
                export, folders.BucketFolder(place) if is_in_bucket(place) else folders.DiskFolder(path)
            )


def export_to(warehouse: Path, target: Target) -> str:
    """Write the export, and return the target's name. Raises WarehouseError."""
    import duckdb
    import pyarrow as pa

    label = redacted(target.place)
    try:
        place = filled_in(target.place)
        _check_kind(place)
        address = database_address(place, target.folder)
        label = address.label if address and address.uri else redacted(place)
        _write(warehouse, target, place, address)
    except (AccessError, UsageError, OSError, duckdb.Error, pa.ArrowException) as error:
        raise WarehouseError(printable(f"the export to {label} failed: {first_line(error)}")) from None
    return printable(label)
