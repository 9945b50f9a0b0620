"""Time the command line as a whole process, and read what it stored."""

import shutil
from pathlib import Path

import beatpath
from benchmarks.measure import WORK, Sample, python

WAREHOUSE = WORK / "warehouse"


def run(source: Path, *flags: str, **environment: str) -> Sample:
    """Time `beatpath run` into an empty warehouse."""
    shutil.rmtree(WAREHOUSE, ignore_errors=True)
    return run_again(source, *flags, **environment)


def run_again(source: Path, *flags: str, **environment: str) -> Sample:
    return python("-m", "beatpath", "run", source, "--warehouse", WAREHOUSE, *flags, **environment)


def report() -> Sample:
    """Time `beatpath report` into an empty folder."""
    shutil.rmtree(WORK / "site", ignore_errors=True)
    return python("-m", "beatpath", "report", "--warehouse", WAREHOUSE, "--output", WORK / "site")


def stored_column(query: str, warehouse: Path | str = WAREHOUSE) -> list[object]:
    with beatpath.connect(warehouse) as connection:
        return [row[0] for row in connection.sql(query).fetchall()]
