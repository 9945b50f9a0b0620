"""Lay out the games that are still to be played as `fixtures`, with the margins to expect."""

from typing import cast

import numpy as np
import polars as pl

from ..core.contest import Contest
from ..core.frames import frame_schema
from ..core.numeric.arrays import Array
from ..tally import Tally
from ..tally.expected import margin_by_ratings, rates_outcomes


def _expected_margins(contest: Contest, fixtures: pl.DataFrame, tally: Tally) -> Array:
    """Return the home side's margin in each fixture: the pair's own, and what playing at home adds. NaN is unknown."""
    if tally.ratings is None:
        return np.full(len(fixtures), np.nan)
    number = {name: index for index, name in enumerate(contest.entrants)}
    home, away = (np.array([number.get(name, -1) for name in fixtures[side]]) for side in ("home", "away"))
    on_neutral_ground = (tally.support[home, away] - tally.support[away, home]) / tally.scale
    lead, are_outcomes = tally.ratings.rating[home] - tally.ratings.rating[away], rates_outcomes(contest)
    advantage = tally.ratings.home_advantage * ~fixtures["neutral"].to_numpy()
    with_advantage, without = (margin_by_ratings(each, are_outcomes=are_outcomes) for each in (lead + advantage, lead))
    is_known = (home >= 0) & (away >= 0) & (tally.ratings.is_connected | (on_neutral_ground != 0))
    return np.where(is_known, on_neutral_ground + with_advantage - without, np.nan).round(4)


def fixture_rows(contest: Contest, tally: Tally) -> pl.DataFrame:
    """Return the rows of a season that has fixtures."""
    fixtures = cast(pl.DataFrame, contest.fixtures)
    margins = pl.Series(_expected_margins(contest, fixtures, tally), nan_to_null=True)
    rows = fixtures.with_columns(contest_id=pl.lit(contest.id), expected_margin=margins)
    return rows.select(frame_schema("fixtures").names())
