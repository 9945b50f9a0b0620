"""Frames, Arrow files and standard input as sources."""

import gzip
import io
import subprocess

import duckdb
import pandas as pd
import polars as pl
import pytest

import beatpath
from support import BEATPATH, LOSS, WIN, counts, findings, order, rank, refusal, standing, thinned, winners, write

KINDS = {
    "polars": lambda frame: frame.cast({"home": pl.Categorical}),
    "lazy": pl.DataFrame.lazy,
    "pandas": pl.DataFrame.to_pandas,
    "indexed": lambda frame: frame.to_pandas().set_index("home"),
    "arrow": pl.DataFrame.to_arrow,
    "batches": lambda frame: frame.to_arrow().to_reader(),
    "duckdb": lambda frame: duckdb.connect().from_arrow(frame.to_arrow()),
}


def games(text=WIN):
    return pl.read_csv(text.encode())


@pytest.mark.parametrize("kind", thinned(KINDS, 3))
def test_a_frame_is_counted_when_it_changes(kind):
    runs = [counts(beatpath.run(KINDS[kind](games(text)), combine="League")) for text in (WIN, WIN, LOSS)]
    assert (runs, winners()) == ([(1, 0, 0, 0), (0, 1, 0, 0), (1, 0, 0, 0)], {"League": "B"})
    assert order(beatpath.rank(KINDS[kind](games()))) == "A > B"


def test_a_frame_needs_a_name_and_stays_when_others_are_run():
    with pytest.raises(beatpath.UsageError, match="a frame needs a name"):
        beatpath.run(games().to_pandas())
    beatpath.run([games(), games(WIN.replace("B", "C"))], combine="League")
    beatpath.run(write("a.csv", LOSS), prune=True)
    assert (winners(), standing("warning")) == ({"League": "A", "a.csv": "B"}, [])


def test_pandas_with_mixed_cells_a_matrix_or_paths():
    assert order(beatpath.rank(pd.DataFrame({"Oak": [1, "2nd", 1], "Elm": [2, 1, None]}))) == "Oak > Elm"
    assert order(beatpath.rank(pd.DataFrame([[0, 2], [7, 0]], ["Oak", "Elm"], ["Oak", "Elm"]))) == "Elm > Oak"
    seasons = games().to_pandas().assign(season=pd.Period("2024"))
    assert beatpath.rank(seasons).contests["season"].to_list() == ["2024"]
    assert order(beatpath.rank(pd.Series([str(write("a.csv", WIN))]))) == "A > B"


def test_arrow_files_and_streams():
    games().write_ipc(whole := io.BytesIO(), compression="zstd")
    games().write_ipc_stream(stream := io.BytesIO())
    assert [order(rank(each.getvalue(), "a.arrow")) for each in (whole, stream)] == ["A > B"] * 2
    assert "cannot be read as Arrow" in refusal(whole.getvalue()[:-20], "a.arrow")
    assert "cut short" in findings(rank(stream.getvalue()[:-8], "a.arrows"))


@pytest.mark.slow
def test_standard_input():
    def piped(content, *arguments):
        return subprocess.run([*BEATPATH, *arguments, "-"], input=content, capture_output=True)

    games().write_parquet(parquet := io.BytesIO())
    for content in (gzip.compress(WIN.encode()), parquet.getvalue()):
        assert b"stdin,A,1," in piped(content, "rank", "--format", "csv").stdout
    runs = [piped(content, "run", "--direct") for content in (LOSS.encode(), LOSS.encode(), b"")]
    assert ([each.returncode for each in runs], winners()) == ([0, 0, 1], {"stdin": "B"})
    assert b"1 source unchanged" in runs[1].stdout
