"""The least that a run on a table has to do: read the CSV file, and write as many rows of Parquet.

`python floor.py ballots|games CSV FOLDER` imports nothing of beatpath, checks nothing and counts nothing.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import NDArray

_BLOCK, _THREADS = 2**18, 2
_UNUSED_IN_GAMES = ("date", "round", "home_score", "away_score", "shootout_winner", "home_bonus", "away_bonus")


def _numbers(values: NDArray[np.generic]) -> pa.Array:
    return pl.Series(values).to_arrow()


def _texts(codes: NDArray[np.generic], names: pa.Array) -> pa.Array:
    return pa.DictionaryArray.from_arrays(_numbers(codes.astype(np.int32)), names, safe=False)


def _ballots(codes: NDArray[np.generic], names: pa.Array, first: int) -> dict[str, pa.Array]:
    n_ballots, n_ranks = codes.shape
    return {
        "contest_id": _texts(np.zeros(codes.size, np.int32), names),
        "ballot_id": _numbers(np.arange(first, first + n_ballots).repeat(n_ranks)),
        "count": _numbers(np.ones(codes.size, np.int64)),
        "weight": _numbers(np.ones(codes.size)),
        "entrant": _texts(codes.ravel(), names),
        "rank": _numbers(np.tile(np.arange(1, n_ranks + 1, dtype=np.int32), n_ballots)),
    }


def _games(codes: NDArray[np.generic], names: pa.Array, first: int) -> dict[str, pa.Array]:
    home, away, result = (_texts(column, names) for column in codes.T)
    constant = _texts(np.zeros(len(codes), np.int32), names)
    return {
        **{"contest_id": constant, "home": home, "away": away, "result": result, "decided_by": constant},
        **{"weight": _numbers(np.ones(len(codes))), "neutral": _numbers(np.zeros(len(codes), np.bool_))},
        **dict.fromkeys(_UNUSED_IN_GAMES, pa.nulls(len(codes), pa.float64())),
    }


def main(table: str, csv: str, folder: str) -> None:
    categories = pl.Categories.random(physical=pl.UInt16)
    cells = pl.scan_csv(csv, infer_schema=False).cast(pl.Categorical(categories)).collect()
    codes, names = cells.select(pl.all().to_physical()), categories.to_series().to_arrow()
    columns_of, step = (_ballots, _BLOCK // codes.width) if table == "ballots" else (_games, _BLOCK)

    def block(first: int) -> pa.Table:
        columns = columns_of(codes[first : first + step].to_numpy(order="c"), names, first)
        return pa.Table.from_arrays(list(columns.values()), list(columns))

    schema = block(0).schema
    whole = [field.name for field in schema if pa.types.is_integer(field.type)]

    def write(number: int) -> None:
        with pq.ParquetWriter(
            Path(folder, f"floor-{number}.parquet"),
            schema,
            compression="zstd",
            compression_level=1,
            write_batch_size=2**14,
            use_dictionary=[name for name in schema.names if name not in whole],
            column_encoding=dict.fromkeys(whole, "DELTA_BINARY_PACKED"),
            write_statistics=False,
        ) as writer:
            for first in range(number * step, len(codes), _THREADS * step):
                writer.write_table(block(first))

    with ThreadPoolExecutor(_THREADS) as pool:
        list(pool.map(write, range(_THREADS)))


if __name__ == "__main__":
    main(*sys.argv[1:])
