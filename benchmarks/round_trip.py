"""A million games from PostgreSQL and back. It needs PostgreSQL's programs."""

import shutil
import sys
from collections.abc import Iterator

from benchmarks import workloads
from benchmarks.commands import WAREHOUSE, run, stored_column
from benchmarks.measure import WORK, Row, Sample, agree, python, side_by_side
from tests import servers

_SEASONS = 2632  # of 380 games
_WINNERS = "select entrant from winners order by season, entrant"
# Moves the same rows each way with the same driver, and does nothing else.
_TRANSFER = """
import sys, pathlib, pyarrow.parquet, adbc_driver_postgresql.dbapi as driver
with driver.connect(sys.argv[1]) as connection, connection.cursor() as cursor:
    cursor.execute("select * from games")
    cursor.fetch_arrow_table()
    for path in pathlib.Path(sys.argv[2]).glob("*/*.parquet"):
        cursor.adbc_ingest("plain_" + path.parent.name, pyarrow.parquet.read_table(path), "replace")
    connection.commit()
"""


def postgres() -> Iterator[Row]:
    if not servers.postgres_programs():
        print("Skipping the row for PostgreSQL, which is not installed.", file=sys.stderr)
        return
    csv, _ = workloads.seasons(_SEASONS)
    run(csv, "--direct")
    wanted, tables = stored_column(_WINNERS), WORK / "tables"
    python("-m", "beatpath", "export", tables, "--warehouse", WAREHOUSE)
    with servers.postgres() as database:
        database.sql("create table games (season int, date date, home text, away text, home_score int, away_score int)")
        with csv.open() as stream:
            database.sql(f"\\copy games ({stream.readline().strip()}) from '{csv}' csv header")
        config = WORK / "round-trip.toml"
        config.write_text(
            f'export = ["{database.address()}"]\n'
            f'[[sources]]\ndatabase = "{database.address()}"\nquery = "select * from games"\ncombine = "League"\n'
        )

        def there_and_back() -> Sample:
            shutil.rmtree(WAREHOUSE, ignore_errors=True)
            return python("-m", "beatpath", "run", "--direct", "--config", config, "--warehouse", WAREHOUSE)

        def from_csv_and_transfer() -> Sample:
            return Sample(run(csv, "--direct").seconds + python("-c", _TRANSFER, database.address(), tables).seconds)

        found = side_by_side(there_and_back, from_csv_and_transfer, 2, warm_baseline=False)
        exported = database.sql('select entrant from beatpath_winners order by season, entrant collate "C"')
        agree("the exported winners", exported, wanted)
    yield found.times("A million games from PostgreSQL, and all tables back", "from CSV, plus the bare transfer")
    csv.unlink()
