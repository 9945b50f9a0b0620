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
from ..core.waiting import Watch, watched
from ..sources.addresses import Address, database_address, filled_in, has_placeholders
from ..sources.locations import Place, as_place, expanded, lies_in
from ..sources.urls import is_in_bucket, redacted

_PREFIX = "beatpath_"
_KINDS = "postgresql://…, sqlite:///FILE, a file that ends in .duckdb, a folder, or s3://, gs:// or az://"
_MISTYPED = re.compile(r"(?i)^[a-z][\w+]+:|:.*@|\b(password|host|dbname)\s*=")  # an address, which is no folder
_OTHER_FILES = (".csv", ".json", ".parquet", ".xlsx")


@dataclass(frozen=True)
class Target:
    """`place` may hold a password or placeholders. Its paths are from `folder`."""

    place: str = field(repr=False)
    tables: tuple[str, ...] | None
    folder: Path
    prefix: str = _PREFIX  # of its tables' names, in PostgreSQL and SQLite
    is_configured: bool = False

    @property
    def name(self) -> str:
        """What tells it from other targets. It has no secret."""
        label = address.label if (address := database_address(self.place, self.folder)) else redacted(self.place)
        return printable(label if self.prefix == _PREFIX else f"{label} ({self.prefix}*)")


def _check_kind(place: str) -> None:
    if database_address(place, Path()) or is_in_bucket(place):
        return
    if _MISTYPED.search(place):
        raise UsageError(f"an export goes to {_KINDS}")
    if Path(place).suffix.lower() in _OTHER_FILES and not Path(place).is_dir():
        raise UsageError(f"an export goes to {_KINDS}. For one table in one file, use `beatpath query --output`")


def make_target(place: Any, tables: str | Iterable[str] | None, folder: Path, prefix: Any = None) -> Target:
    """Check what can be checked without reaching the place. Raises UsageError."""
    if not isinstance(place, str | os.PathLike) or not os.fspath(place):
        raise UsageError(f"an export needs a target: {_KINDS}")
    if not has_placeholders(os.fspath(place)):
        _check_kind(os.fspath(place))
    prefix = _PREFIX if prefix is None else prefix
    if not isinstance(prefix, str) or not re.fullmatch(r"[a-z_][a-z0-9_]{0,39}", prefix):
        raise UsageError("a prefix has up to 40 small letters, digits and underscores, as in club_")
    if tables is None:
        return Target(os.fspath(place), None, folder, prefix)
    items = tables if isinstance(tables, Iterable) and not isinstance(tables, str) else [tables]
    names = tuple(name.strip() for item in items for name in str(item).split(","))
    for name in names or [""]:
        if name not in TABLES and name not in VIEWS:
            raise UsageError(f"{quoted(name)} is no table or view.{suggestion(name, [*TABLES, *VIEWS])}")
    return Target(os.fspath(place), names, folder, prefix)


def _write(warehouse: Place, target: Target, place: str, address: Address | None) -> None:
    from ..warehouse.reader import connect  # checking a target needs none of these
    from . import duckdb_file, folders, parquet_folder, postgres, sqlite
    from .relations import Export

    path = address.path if address else target.folder / expanded(place)
    if not (address and address.uri) and lies_in(
        address.path if address else as_place(place, target.folder), warehouse
    ):
        raise AccessError("it lies in the warehouse")
    is_shared = address is not None and address.kind != "duckdb"
    if target.prefix != _PREFIX and not is_shared:
        raise AccessError("only PostgreSQL and SQLite take a prefix. Choose another file or folder instead")

    def write(watch: Watch) -> None:
        with connect(warehouse) as connection:
            export = Export(connection, target.tables, target.prefix, watch)
            if address:
                {"postgresql": postgres, "sqlite": sqlite, "duckdb": duckdb_file}[address.kind].write(export, address)
            else:
                parquet_folder.write(
                    export, folders.BucketFolder(place) if is_in_bucket(place) else folders.DiskFolder(path)
                )

    # A bucket watches each of its requests itself, and a file keeps nobody waiting.
    if address and is_shared:
        watched(address.label, write)
    else:
        write(Watch(place))


def export_to(warehouse: Place, target: Target) -> str:
    """Write the export, and return the target's name. Raises WarehouseError."""
    import duckdb
    import pyarrow as pa

    from ..warehouse.catalog import is_published
    from ..warehouse.stores import open_store
    from .failures import Failure, note_failure, note_success

    store, label = open_store(warehouse), redacted(target.place)
    try:
        place = filled_in(target.place)
        _check_kind(place)
        address = database_address(place, target.folder)
        label = address.label if address and address.uri else redacted(place)
        _write(warehouse, target, place, address)
    except (AccessError, UsageError, OSError, duckdb.Error, pa.ArrowException) as error:
        message = printable(f"the export to {label} failed: {first_line(error)}")
        if is_published(store):
            note_failure(store, target.name, Failure(message, target.is_configured))
        raise WarehouseError(message) from None
    note_success(store, target.name)
    return printable(label)
