"""Buchholz and Sonneborn-Berger: the points of a player's opponents, with unplayed rounds as FIDE counts them."""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np
import polars as pl

from ..core.contest import Bye, Contest, Decided, Games, first_entrants
from ..core.numeric.arrays import Array
from ..core.option_parsers import WIN_PERCENTAGE
from ..core.options import Options
from .records import DECIMALS, SHARE_WON, End, game_ends, point_values


class Byes(NamedTuple):
    """The rounds without an opponent, in contests whose entrants are numbered in one run."""

    entrant: Array
    round: Array
    share: Array  # of a win
    in_swiss: Array  # a flag for each entrant

    @staticmethod
    def of(contests: Sequence[Contest]) -> "Byes":
        first = first_entrants(contests)
        rows = [
            (start + contest.entrants.index(bye.entrant), bye.round, bye.share)
            for contest, start in zip(contests, first.tolist(), strict=False)
            for bye in map(Bye._make, contest.implied.get("byes", ()))
        ]
        entrant, number, share = np.array(rows, np.float64).reshape(-1, 3).T
        is_swiss = np.array([contest.implied.get("is_swiss", False) for contest in contests])
        return Byes(entrant.astype(np.intp), number.astype(np.intp), share, is_swiss.repeat(np.diff(first)))

    def during(self, games: Games) -> "Byes":
        """Keep the byes up to the last round of some games."""
        if not len(self.entrant):
            return self
        kept = self.round <= _round_numbers(games).max()
        return Byes(self.entrant[kept], self.round[kept], self.share[kept], self.in_swiss)


def _round_numbers(games: Games) -> Array:
    return games.round.cast(pl.Int64, strict=False).fill_null(0).to_numpy()


def _points_for_byes(games: Games, byes: Byes, points: str) -> tuple[Array, Array]:
    """Return each entrant's points for byes: as they were given, and as its opponents count them.

    In a Swiss, the rounds that a player missed after leaving count as draws for the opponents.
    """
    size = len(byes.in_swiss)
    if points == WIN_PERCENTAGE or not len(byes.entrant):
        return np.zeros(size), np.zeros(size)
    win, draw = point_values(points)[[End.WIN, End.DRAW]]
    given = np.select([byes.share == 1, byes.share == 0.5], [win, draw], 0)
    last_present, rounds = np.zeros(size, np.int64), _round_numbers(games)
    is_present = games.decided != Decided.DOUBLE_FORFEIT
    for side, loss in ((games.home, -1), (games.away, 1)):
        came = is_present & ~((games.decided == Decided.FORFEIT) & (games.result == loss))
        np.maximum.at(last_present, side[came], rounds[came])
    np.maximum.at(last_present, byes.entrant[byes.share == 1], byes.round[byes.share == 1])
    has_left = byes.in_swiss[byes.entrant] & (byes.round > last_present[byes.entrant])
    return np.bincount(byes.entrant, given, size), np.bincount(byes.entrant, np.where(has_left, draw, given), size)


def opponent_points(games: Games, earned: Array, byes: Byes, rules: Options) -> dict[str, Array]:
    """Return both scores by their names in `table_order`. `earned` has the points from games.

    In a Swiss, a bye or a forfeit is a game against an opponent with the player's own points.
    """
    size = len(earned)
    own, as_opponent = (earned + each for each in _points_for_byes(games, byes, cast(str, rules.points)))
    is_unplayed = (games.decided >= Decided.FORFEIT) & byes.in_swiss[games.home]
    home_end, away_end = game_ends(games, rules)
    buchholz, berger = np.zeros(size), np.zeros(size)
    for side, other, end in ((games.home, games.away, home_end), (games.away, games.home, away_end)):
        points = np.where(is_unplayed, own[side], as_opponent[other]) * games.count
        buchholz += np.bincount(side, points, size)
        berger += np.bincount(side, points * SHARE_WON[end], size)
    points = own[byes.entrant] * byes.in_swiss[byes.entrant]
    buchholz += np.bincount(byes.entrant, points, size)
    berger += np.bincount(byes.entrant, points * byes.share, size)
    return {"buchholz": buchholz.round(DECIMALS), "sonneborn-berger": berger.round(DECIMALS)}
