"""Read a file as far as its contests, with no warehouse."""

from pathlib import Path

import polars as pl

from beatpath.pipeline.run import stages
from beatpath.pipeline.run.inputs import make_inputs
from beatpath.pipeline.warehouse.store_contests import store_contests
from support import write


def games_read(content, name="log.csv", **options):
    """Return the rows that `games` would get, and the findings."""
    listing = make_inputs(write(name, content), None, options).listing(Path.cwd(), Path("downloads"))
    ingested = stages.ingest(list(listing.sources.values()))
    assert ingested.refused == []
    return pl.concat(pl.DataFrame(block()) for block in store_contests(ingested.contests)["games"]), ingested.problems
