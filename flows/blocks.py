"""The block that Prefect registers through the `prefect.collections` entry point."""

from typing import TYPE_CHECKING, Any, Unpack, cast

from prefect.blocks.core import Block
from pydantic import Field, field_validator

import beatpath
from beatpath.pipeline.core.option_keywords import OptionKeywords
from beatpath.pipeline.core.options import check_options

if TYPE_CHECKING:
    import duckdb

    from beatpath.pipeline.run.inputs import Locations
    from beatpath.pipeline.run.summary import Summary


class BeatpathWarehouse(Block):
    """A beatpath warehouse, and the rules that its contests are counted by.

    Example:
        ```python
        from beatpath.flows import BeatpathWarehouse

        league = BeatpathWarehouse.load("league")
        league.rank(["scores/"])
        league.connect().sql("from winners").show()
        ```
    """

    _block_type_name = "Beatpath Warehouse"
    _block_type_slug = "beatpath-warehouse"

    path: str = Field(
        default="warehouse", description="The warehouse's folder, or an address like s3://club/warehouse."
    )
    options: dict[str, Any] = Field(
        default_factory=dict, description='Counting and reading options, such as {"cap": 3}.'
    )

    @field_validator("options")
    @classmethod
    def _known_options(cls, options: dict[str, Any]) -> dict[str, Any]:
        check_options(options)
        return options

    def rank(
        self, sources: "Locations", *, prune: bool = False, force: bool = False, **options: Unpack[OptionKeywords]
    ) -> "Summary":
        """Run the `rank_contests` flow into this warehouse. Options given here win over the block's."""
        merged: dict[str, Any] = {**self.options, **options}
        return beatpath.flows.rank_contests(cast(Any, sources), self.path, prune, force=force, **merged)

    def connect(self) -> "duckdb.DuckDBPyConnection":
        """Return a read-only DuckDB connection to the results."""
        return beatpath.connect(self.path)
