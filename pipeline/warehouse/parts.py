"""Write a part, and make it last."""

import contextlib
import itertools
import secrets
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.parallel import in_parallel, thread_count
from ..sources.fingerprints import file_digest
from .catalog import Part
from .stores import PARTS, Store, write_failure

if TYPE_CHECKING:
    import polars as pl

    from .store_contests import Block

_FEWEST_BLOCKS = 8  # for a file of their own


def _write_arrow(path: Path, blocks: "Sequence[Block]") -> None:
    """Write names from their dictionaries, which takes half the work of writing them as text."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    first = blocks[0]()
    whole = [field.name for field in first.schema if pa.types.is_integer(field.type)]
    with pq.ParquetWriter(
        path,
        first.schema,
        compression="zstd",
        compression_level=1,
        write_batch_size=2**14,
        store_schema=False,  # so that every reader sees plain text
        use_dictionary=[name for name in first.column_names if name not in whole],
        column_encoding=dict.fromkeys(whole, "DELTA_BINARY_PACKED"),
        write_statistics=[name for name in first.column_names if name in ("contest_id", "date")],
    ) as writer:
        writer.write_table(first)
        for make in blocks[1:]:
            writer.write_table(make())


class PartWriter:
    """Writes one new part. Its name is random, so a batch that is counted twice clashes with nothing."""

    def __init__(self, store: Store) -> None:
        self._store, self._folder = store, store.folder / PARTS / secrets.token_hex(8)
        self._files: list[str] = []

    @contextlib.contextmanager
    def _new_file(self, table: str) -> Iterator[Path]:
        import polars as pl

        path = self._folder / f"{table}-{len(self._files)}.parquet"
        self._files.append(path.name)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            yield path
        except (OSError, pl.exceptions.PolarsError) as error:
            raise write_failure(self._store.place, error) from None

    def write(self, table: str, rows: "pl.LazyFrame") -> None:
        with self._new_file(table) as path:
            rows.sink_parquet(path, compression="zstd", compression_level=1)

    def write_blocks(self, table: str, blocks: "Sequence[Block]") -> None:
        """Write a table that is made a block at a time. A long one becomes several files, written side by side."""
        n_files = min(thread_count(), -(-len(blocks) // _FEWEST_BLOCKS))
        bounds = [len(blocks) * number // n_files for number in range(n_files + 1)]
        with contextlib.ExitStack() as stack:
            files = [(stack.enter_context(self._new_file(table)), blocks[a:b]) for a, b in itertools.pairwise(bounds)]
            list(in_parallel(lambda file: _write_arrow(*file), files))

    def finish(self) -> Part:
        paths = [self._folder / file for file in self._files]
        size = sum(path.stat().st_size for path in paths)
        part = Part(self._folder.name, self._files, size, digests=list(map(file_digest, paths)))
        try:
            self._store.keep(part.names())
        except OSError as error:
            raise write_failure(self._store.place, error) from None
        return part
