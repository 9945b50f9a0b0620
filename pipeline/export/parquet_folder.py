"""Export to a folder with a Parquet dataset for each table.

A bucket cannot replace several files at once. So all are uploaded under other names first, and the manifest is absent
while they are copied into place: the folder is complete exactly when it has one.
"""

import contextlib
import json
import secrets
import tempfile
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from ..core.errors import AccessError
from ..core.schema import TABLES, VIEWS
from ..core.text import quoted
from ..sources.data_files import OUTPUT_MARKER, is_never_data
from .folders import Folder
from .relations import Export, Relation

MANIFEST = "_manifest.json"
_STAGING = "_staging/"
_MARK = b"An export of beatpath's tables.\n"


def _file_of(table: str) -> str:
    return f"{table}/part-0.parquet"


def _staged(name: str, state: str) -> str:
    """Name a file so that no pattern for Parquet finds it."""
    return f"{_STAGING}{name.replace('/', '-')}.{state}"


def _check_replaceable(folder: Folder, present: set[str], export: Export) -> None:
    others = sorted(name for name in present if not is_never_data(name.partition("/")[0]) and name != "lost+found")
    is_export = OUTPUT_MARKER in present and folder.read(OUTPUT_MARKER) == _MARK
    if not is_export and (others or OUTPUT_MARKER in present):
        raise AccessError(f"it is not an earlier export, and holds {quoted([*others, OUTPUT_MARKER][0])}")
    if export.may_lose_results and MANIFEST in present:
        export.check_nothing_is_lost(json.loads(folder.read(MANIFEST))["contest_ids"])


def _write_dataset(relation: Relation, export: Export, export_id: str, path: Path) -> dict[str, Any]:
    batches, n_rows = export.rows(relation), 0
    schema = batches.schema.with_metadata({"export_id": export_id, "description": relation.description})
    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        for batch in batches:
            writer.write_batch(batch)
            n_rows += len(batch)
    return {"files": [_file_of(relation.name)], "rows": n_rows, "bytes": path.stat().st_size}


def _stage(folder: Folder, export: Export, scratch: Path) -> list[str]:
    """Upload the new files under other names. Returns their proper ones, with the manifest last."""
    export_id, tables = secrets.token_hex(8), {}
    for relation in export.relations:
        path = scratch / relation.name
        tables[relation.name] = _write_dataset(relation, export, export_id, path)
        folder.put(_staged(_file_of(relation.name), "new"), path)
        path.unlink()
    manifest = {"export_id": export_id, "run_id": export.run_id, "tables": tables, "contest_ids": export.contest_ids}
    (scratch / MANIFEST).write_text(json.dumps(manifest, indent=1))
    folder.put(_staged(MANIFEST, "new"), scratch / MANIFEST)
    return [*map(_file_of, tables), MANIFEST]


def _swap(folder: Folder, outgoing: list[str], incoming: list[str], state: str) -> None:
    """Put one set of files in place of another. The manifest goes first, and comes last."""
    for name in dict.fromkeys([MANIFEST, *(name for name in outgoing if name not in incoming)]):
        folder.delete(name)
    for name in incoming:
        folder.copy(_staged(name, state), name)


def _replace(folder: Folder, old: list[str], new: list[str]) -> None:
    for name in old:
        folder.copy(name, _staged(name, "old"))
    try:
        _swap(folder, old, new, "new")
    except BaseException:
        with contextlib.suppress(AccessError, OSError):  # then the folder has no manifest, which tells
            _swap(folder, new, old, "old")
        raise


def write(export: Export, folder: Folder) -> None:
    """Replace the datasets, and remove those of tables that are not chosen any more."""
    present = folder.names()
    _check_replaceable(folder, present, export)
    old = [name for name in [*map(_file_of, [*TABLES, *VIEWS]), MANIFEST] if name in present]
    try:
        with tempfile.TemporaryDirectory(prefix="beatpath-") as scratch:
            (marker := Path(scratch, OUTPUT_MARKER)).write_bytes(_MARK)
            folder.put(OUTPUT_MARKER, marker)
            new = _stage(folder, export, Path(scratch))
        _replace(folder, old, new)
    finally:
        with contextlib.suppress(AccessError, OSError):  # the next export clears up
            left = folder.names()
            for name in (name for name in left if name.startswith(_STAGING)):
                folder.delete(name)
            if OUTPUT_MARKER not in present and all(
                name == OUTPUT_MARKER or name.startswith(_STAGING) for name in left - present
            ):
                folder.delete(OUTPUT_MARKER)
