"""Helpers that many tests share."""

import itertools
import os
import shutil
import sys
import time
from pathlib import Path

import pytest

import beatpath
from beatpath.pipeline.core.schema import TABLES

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "sample_data"
BEATPATH = [sys.executable, "-m", "beatpath"]

GAMES = "home,away,home_score,away_score\n"
WIN, LOSS, BAD = GAMES + "A,B,1,0\n", GAMES + "A,B,0,1\n", GAMES + "A,B,l,1\n"


def few_then_many(few, many):
    """Return two sizes of a random test, of which the larger is slow."""
    return [few, pytest.param(many, marks=pytest.mark.slow)]


def thinned(cases, one_in):
    """Return the cases of a costly test, of which one in so many is quick and the others are slow.

    A tuple holds the values of several parameters.
    """
    rows = (case if isinstance(case, tuple) else (case,) for case in cases)
    return [pytest.param(*row, marks=pytest.mark.slow if i % one_in else ()) for i, row in enumerate(rows)]


def seeds(quick, in_all):
    """List the seeds of a random test, of which all but the first few are slow. BEATPATH_SEEDS asks for more."""
    numbers = range(int(os.environ.get("BEATPATH_SEEDS", in_all)))
    return [pytest.param(seed, marks=() if seed < quick else pytest.mark.slow) for seed in numbers]


def write(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def rank(content, name="input.csv", **options):
    return beatpath.rank(write(name, content), **options)


def refusal(content, name="input.csv", **options):
    with pytest.raises(beatpath.InputError) as caught:
        rank(content, name, **options)
    return str(caught.value)


def order(result):
    """Return the ranking as `A > B = C`, with ` | ` between contests."""
    return " | ".join(
        " > ".join(
            " = ".join(sorted(row[1] for row in tier)) for _, tier in itertools.groupby(rows, lambda row: row[2])
        )
        for _, rows in itertools.groupby(
            result.rankings.select("contest_id", "entrant", "rank").rows(), lambda row: row[0]
        )
    )


def cells(result, column="support"):
    return {(a, b): value for a, b, value in result.pairs.select("entrant", "opponent", column).rows()}


def findings(result, severity="warning"):
    return " ".join(result.problems.filter(severity=severity)["message"])


def query(text, warehouse="warehouse"):
    with beatpath.connect(warehouse) as connection:
        return connection.sql(text).fetchall()


def winners():
    return dict(query("select contest_id, entrant from winners"))


def counts(summary):
    return summary.n_processed, summary.n_unchanged, summary.n_refused, summary.n_pruned


def standing(severity):
    """Return the source and the code of each stored finding."""
    return query(f"select source, code from problems where severity = '{severity}' order by all")


def contents(warehouse="warehouse"):
    """Return every table but for the record of runs and what they published, for comparing warehouses."""
    with beatpath.connect(warehouse) as connection:
        return {
            name: connection.sql(
                f"select {', '.join(c.quoted for c in table.columns if c.name != 'run_id')} from {name} order by all"
            ).fetchall()
            for name, table in TABLES.items()
            if name not in ("runs", "publications", "past_rankings")
        }


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def _flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 3] ^= 1
    path.write_bytes(content)


DAMAGES = {
    "deleted": Path.unlink,
    "emptied": lambda path: path.write_bytes(b""),
    "one bit": _flip_a_bit,
    "whole part": lambda path: shutil.rmtree(path.parent),
}
