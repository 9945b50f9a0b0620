"""Join the two rows of each game in a log with a row for each team. They share an id, or mirror each other."""

from typing import NamedTuple

import numpy as np

from ....core.contest import Decided
from ....core.numeric.arrays import Array, combine_codes, first_of_each, places
from ....core.text import counted
from ..reading import Reading
from ..rows import Rows
from .fixtures import Fixtures


class Paired(NamedTuple):
    """Each game from its first row, and the index of its second row, or of the first if it has only one."""

    games: Fixtures
    other_row: Array


def _codes(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]


def _day_codes(rows: Rows, reading: Reading, own: Fixtures) -> Array:
    return _codes(rows.dates(reading.roles["date"]).days[own.row].view(np.int64))


def _by_id(rows: Rows, reading: Reading, own: Fixtures, group: Array, person: Array) -> tuple[Fixtures, list[Array]]:
    """Key the rows by the game's id, and drop those that appear twice."""
    game = rows.ids(reading.roles["game"])[own.row]
    rows.reject(rows.flag(own.row[game == 0]), lambda _: "the game's id is missing")
    keys = [group, game]
    if "date" in reading.roles:  # some logs number the games of each day afresh
        keys.append(_day_codes(rows, reading, own))
    count, same = combine_codes(*keys, person[own.home], _codes(own.home_score), _codes(own.result))
    first = np.sort(first_of_each(same, count))
    if count < len(same):
        again = np.delete(own.row, first)
        rows.context.warn(
            "repeated",
            f"a team appears twice in one game with the same result, in {counted(len(again), 'row')}; each counts once",
            rows.line[again[0]],
        )
        rows.leave_out(rows.flag(again), "repeating another")
    return own.take(first), [key[first] for key in keys]


def _by_mirror(rows: Rows, reading: Reading, own: Fixtures, group: Array, person: Array) -> list[Array]:
    """Key each row so that it meets the row that tells the same game from the other side."""
    roles = reading.roles
    turned = person[own.home] > person[own.away]
    game = own.turned(turned)
    keys = [group, person[game.home], person[game.away]]
    if "date" in roles:
        keys.append(_day_codes(rows, reading, own))
    elif "round" in roles:
        keys.append(rows.ids(roles["round"])[own.row])
    is_complete = "team_score" not in roles or "opponent_score" in roles  # each row tells the whole result
    if is_complete:
        keys += [_codes(game.home_score), _codes(game.away_score), _codes(game.result)]
    same = combine_codes(*keys)[1]
    keys = [same, places(own.row, group=same.astype(np.int64) * 2 + turned)]
    sizes = np.bincount(combine_codes(*keys)[1])
    if is_complete and (sizes == 1).any() and (sizes == 2).any():
        if not roles.keys() & {"date", "round"}:
            rows.context.warn(
                "repeated",
                "some rows mirror each other and others do not, so each row was counted as a game. "
                "Add a date or a game id if a game can have two rows",
            )
            return [np.arange(len(same))]
        rows.context.warn(
            "contradiction",
            f"{counted(int((sizes == 1).sum()), 'row')} with no matching row from the opponent's side "
            "counted as a game each; check that both sides agree",
        )
    return keys


def _differ(stated: Array, found: Array) -> Array:
    flags: Array = ~np.isnan(stated) & (stated != found)
    return flags


def pair_rows(rows: Rows, reading: Reading, own: Fixtures, group: Array, person: Array) -> Paired:
    """Join each game's two rows. Reject rows that lack a partner, have several, or contradict it.

    `own` has each row from its team's side, with -1 or NaN for what only the other row knows.
    """
    if "game" in reading.roles:
        own, keys = _by_id(rows, reading, own, group[own.row], person)
    else:
        keys = _by_mirror(rows, reading, own, group[own.row], person)
    count, game = combine_codes(*keys)
    sizes = np.bincount(game)
    one = own.take(first_of_each(game, count))
    other = own.take(len(game) - 1 - first_of_each(game[::-1], count))
    is_pair = sizes == 2
    away = np.where(is_pair, other.home, one.away)
    away_score = np.where(is_pair, other.home_score, one.away_score)
    result = np.where(np.isnan(away_score), one.result, np.sign(one.home_score - away_score))

    is_forfeit = np.maximum(one.decided, other.decided) >= Decided.FORFEIT
    has_half_a_score = (np.isnan(one.home_score) != np.isnan(away_score)) & ~is_forfeit
    clash = _differ(one.away_score, away_score) | _differ(other.away_score, one.home_score)
    clash |= (_differ(-other.result, result) & ~(is_forfeit & (result < 0))) | has_half_a_score  # both may have lost
    clash |= (one.away >= 0) & (person[one.away] != person[other.home])
    for flags, reason in (
        (sizes > 2, "this game has more than two rows"),
        ((sizes == 1) & ((away < 0) | has_half_a_score), "this game has no row for the other team"),
        (is_pair & clash, "the two rows of this game disagree"),
    ):
        rows.reject(rows.flag(own.row[flags[game]]), lambda _, reason=reason: reason)  # type: ignore[misc]
    return Paired(one._replace(away=away, away_score=away_score, result=result), other.row)
