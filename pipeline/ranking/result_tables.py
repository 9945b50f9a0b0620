"""Lay out the outcomes of many contests as `contests`, `rankings`, `pairs` and the other tables of results."""

import functools
import json
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from ..core.contest import Contest
from ..core.frames import Roster, Tables, as_table
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..core.option_parsers import USUAL_TABLE_ORDER
from ..core.options import SPECS
from ..core.problems import Problem
from ..core.schema import TABLES
from ..schulze.paths import floyd_warshall
from ..tally import Tally
from ..tally.standings import Standings
from ..tally.support import Ratings
from .decision import Decision, decide
from .entrant_table import entrant_table
from .fixture_table import fixture_rows
from .graph import shown_strengths
from .outcome import Outcome

_STORED_OPTIONS = [(name, SPECS[name]) for name in TABLES["contests"].names if name in SPECS]


def has_pairs(contest: Contest) -> bool:
    """Tell whether the contest gets rows in `pairs`."""
    return len(contest.entrants) <= contest.rules.pair_limit and not contest.rules.winners_only


def _rule_cells(contest: Contest) -> dict[str, Any]:
    """Return the rules that apply to a contest. An option is stored if `contests` has a column of its name."""
    rules = contest.rules
    groups = ["counting", "elections" if contest.is_election else "seasons", *(["seats"] if rules.seats else [])]
    return {name: spec.to_cell(getattr(rules, name)) for name, spec in _STORED_OPTIONS if spec.group in groups}


def _contest_row(contest: Contest, tally: Tally, decision: Decision, run_id: str | None) -> dict[str, Any]:
    outcome = decision.outcome
    smith_set_size = np.count_nonzero(outcome.in_smith_set)
    row = _rule_cells(contest) | {
        "contest_id": contest.id,
        "name": contest.name,
        "source": contest.source,
        "league": contest.league,
        "season": contest.season,
        "layout": contest.layout,
        "n_entrants": len(contest.entrants),
        "n_winners": np.count_nonzero(outcome.rank == 1),
        "has_condorcet_winner": bool(smith_set_size == 1),
        "has_cycle": outcome.has_cycle,
        "smith_set_size": smith_set_size,
        "has_pairs": has_pairs(contest),
        "run_id": run_id,
        "reading": contest.reading,
        "metadata": json.dumps(contest.metadata, ensure_ascii=False),
        "has_implied_seats": contest.has_implied_seats,
        "depends_on_strength": decision.depends_on_strength,
    }
    if contest.is_election:
        return row | {"kind": "election", "n_ballots": contest.size, **contest.participation._asdict()}
    return row | {
        "kind": "season",
        "n_games": contest.size,
        "n_unplayed": contest.n_unplayed,
        "table_order": row["table_order"] or SPECS["table_order"].to_cell(USUAL_TABLE_ORDER),
        "entrant_noun": contest.noun,
        "carried_from": contest.carried and contest.carried.contest_id,
        "home_advantage": tally.ratings and tally.ratings.home_advantage,
    }


def _rankings(roster: Roster, contests: Sequence[Contest], outcomes: Sequence[Outcome]) -> pl.DataFrame:
    rank = np.concatenate([outcome.rank for outcome in outcomes])
    position = np.concatenate([outcome.position for outcome in outcomes])
    reasons = {
        roster.first[i] + option: reason
        for i, outcome in enumerate(outcomes)
        for option, reason in outcome.graph.dropped.items()
    }
    dropped = pl.repeat(None, len(rank), dtype=pl.String, eager=True)
    if reasons:
        dropped = dropped.scatter(list(reasons), list(reasons.values()))
    winners_only = np.array([contest.rules.winners_only for contest in contests])[roster.contest]
    order = np.lexsort((position, roster.contest))
    order = order[(~winners_only | (rank == 1))[order]]
    return roster.frame(
        "rankings",
        order,
        rank=rank[order],
        position=position[order],
        is_winner=rank[order] == 1,
        in_smith_set=np.concatenate([outcome.in_smith_set for outcome in outcomes])[order],
        dropped=dropped.gather(order),
    )


@functools.lru_cache(maxsize=64)
def _ordered_pairs(m: int) -> tuple[Array, Array, Array, Array]:
    """Return the row, column, flat index and mirrored flat index of each cell off the diagonal."""
    row, column = np.nonzero(~np.eye(m, dtype=np.bool_))
    return row.astype(np.int32), column.astype(np.int32), row * m + column, column * m + row


class _Pairs(NamedTuple):
    """The columns of `pairs`, with entrants by their numbers."""

    entrant: Array
    opponent: Array
    support: Array
    opposition: Array
    margin: Array
    path_strength: Array
    beats: Array


def _pair_columns(contest: Contest, tally: Tally, outcome: Outcome) -> _Pairs:
    row, column, cell, mirror = _ordered_pairs(len(contest.entrants))
    graph = outcome.graph
    paths = floyd_warshall(graph.links)
    forward = paths.take(cell)
    beats = forward > paths.take(mirror)
    if graph.dropped:
        beats |= graph.kept[row] & ~graph.kept[column]
    support, opposition = tally.support.take(cell), tally.support.take(mirror)
    return _Pairs(
        entrant=row,
        opponent=column,
        support=exact.to_floats(support, tally.scale),
        opposition=exact.to_floats(opposition, tally.scale),
        margin=exact.to_floats(support - opposition, tally.scale),
        path_strength=shown_strengths(forward, graph, tally, contest.rules.strength),
        beats=beats,
    )


def _pairs(roster: Roster, by_contest: dict[int, _Pairs]) -> pl.DataFrame:
    columns = _Pairs._make(map(np.concatenate, zip(*by_contest.values(), strict=True)))._asdict()
    first = np.repeat(roster.first[list(by_contest)], [len(pairs.entrant) for pairs in by_contest.values()])
    entrant = first + columns.pop("entrant")
    opponent = first + columns.pop("opponent")
    return roster.frame("pairs", entrant, opponent=roster.names(opponent), **columns)


def _standings(roster: Roster, by_contest: dict[int, Standings]) -> pl.DataFrame:
    table = Standings._make(map(np.concatenate, zip(*by_contest.values(), strict=True)))
    entrant = np.flatnonzero(np.isin(roster.contest, list(by_contest)))
    order = np.lexsort((table.table_position, roster.contest[entrant]))
    return roster.frame("standings", entrant[order], **table.take(order)._asdict())


def _ratings(roster: Roster, by_contest: dict[int, Ratings]) -> pl.DataFrame:
    rating, low, high = np.concatenate([[each.rating, each.low, each.high] for each in by_contest.values()], axis=1)
    entrant = np.flatnonzero(np.isin(roster.contest, list(by_contest)))
    order = np.lexsort((-rating, roster.contest[entrant]))
    return roster.frame("ratings", entrant[order], rating=rating[order], rating_low=low[order], rating_high=high[order])


def _seat_rows(contest: Contest, decision: Decision) -> Iterator[dict[str, Any]]:
    """Yield the elected in the order of their seats, and then the others in that of the ranking."""
    verdicts = decision.verdicts
    elected = [entrant for entrant, verdict in verdicts.items() if verdict.status == "elected"]
    seat = {entrant: number for number, entrant in enumerate(elected, 1)}
    others = sorted(verdicts.keys() - seat.keys(), key=lambda entrant: (decision.outcome.position[entrant], entrant))
    for entrant in [*elected, *others]:
        own = {"contest_id": contest.id, "entrant": contest.entrants[entrant], "seat": seat.get(entrant)}
        yield own | verdicts[entrant]._asdict()


def rank_tables(
    contests: Sequence[Contest], tallies: Sequence[Tally], run_id: str | None
) -> tuple[Tables, list[Problem]]:
    """Rank at least one contest. Returns the tables that have rows, and the findings."""
    roster = Roster(contests)
    decisions = [decide(contest, tally) for contest, tally in zip(contests, tallies, strict=True)]
    outcomes = [decision.outcome for decision in decisions]
    rows = [_contest_row(*each, run_id) for each in zip(contests, tallies, decisions, strict=True)]
    tables = {"contests": as_table("contests", rows), "rankings": _rankings(roster, contests, outcomes)}
    tables["entrants"] = entrant_table(roster, contests)
    pairs = {i: _pair_columns(c, tallies[i], outcomes[i]) for i, c in enumerate(contests) if has_pairs(c)}
    if pairs:
        tables["pairs"] = _pairs(roster, pairs)
    standings = {i: tally.standings for i, tally in enumerate(tallies) if tally.standings is not None}
    if standings:
        tables["standings"] = _standings(roster, standings)
    if ratings := {i: tally.ratings for i, tally in enumerate(tallies) if tally.ratings is not None}:
        tables["ratings"] = _ratings(roster, ratings)
    unfinished = [(each, tally) for each, tally in zip(contests, tallies, strict=True) if each.fixtures is not None]
    if unfinished:
        tables["fixtures"] = pl.concat([fixture_rows(contest, tally) for contest, tally in unfinished])
    if seats := [row for both in zip(contests, decisions, strict=True) for row in _seat_rows(*both)]:
        tables["seats"] = as_table("seats", seats)
    return tables, [problem for decision in decisions for problem in decision.problems]
