"""Build `Contest` objects and rank them, with no file and no reading."""

import itertools
from types import SimpleNamespace

import numpy as np
import polars as pl

from beatpath.pipeline.core.contest import NO_OPINION, Ballots, Contest, Games
from beatpath.pipeline.core.frames import as_table
from beatpath.pipeline.core.options import Options, check_options
from beatpath.pipeline.core.schema import RESULT_TABLES
from beatpath.pipeline.ingest.contests.deduplication import deduplicate
from beatpath.pipeline.run import stages


def _contest(layout, entrants, record, rules):
    place = {"id": "test", "name": "test", "source": "test", "league": None, "season": None}
    return Contest(**place, layout=layout, entrants=entrants, record=record, rules=Options(**check_options(rules)))


def election(names, ballots, **rules):
    """Take ballots as (count, weight, {name: rank}), where a rank may be `No opinion`."""
    entrants = sorted(names)
    counts, weights, papers = zip(*ballots, strict=True)
    marks = [mark for paper in papers for mark in paper.items()]
    record = Ballots(
        count=np.array(counts, np.int64),
        weight=np.array(weights, np.float64),
        start=np.cumsum([0, *map(len, papers)]),
        entrant=np.array([entrants.index(name) for name, _ in marks], np.int32),
        rank=np.array([NO_OPINION if rank == "No opinion" else rank for _, rank in marks], np.int32),
    )
    merged = deduplicate(record, np.arange(len(entrants), dtype=np.int32))
    return _contest("candidate-columns", entrants, merged, {"tie_break": "none", **rules})


def season(games, counts=None, neutral=False, **rules):
    """Take games as (home, away, home score, away score)."""
    home, away, home_score, away_score = zip(*games, strict=True)
    entrants, n = sorted({*home, *away}), len(games)
    record = Games(
        home=np.array(list(map(entrants.index, home)), np.int32),
        away=np.array(list(map(entrants.index, away)), np.int32),
        home_score=np.array(home_score, np.float64),
        away_score=np.array(away_score, np.float64),
        result=np.sign(np.subtract(home_score, away_score)).astype(np.int8),
        date=np.full(n, np.datetime64("NaT", "D")),
        round=pl.Series([None] * n, dtype=pl.String),
        count=np.array(counts or [1] * n, np.int64),
        weight=np.ones(n),
        decided=np.zeros(n, np.int8),
        shootout=np.zeros(n, np.int8),
        neutral=np.full(n, neutral),
        home_bonus=np.zeros(n),
        away_bonus=np.zeros(n),
    )
    usual = {"tie_break": "standings", "points": "3,1,0", "shootouts": "draw"}
    return _contest("game-rows", entrants, record, usual | rules)


def ranked(contest):
    """Return a contest's tables, as the attributes that a `Result` has."""
    tables = stages.rank([contest], stages.tally([contest]), None)
    return SimpleNamespace(**{name: tables[name] if name in tables else _EMPTY[name] for name in RESULT_TABLES})


_EMPTY = {name: as_table(name) for name in RESULT_TABLES}


def edited(ballots, edit, times, orders):
    """Yield the ballots after each way to add, remove or change so many. The new ones are among `orders`."""
    kept = [ballots] if edit == "add" else set(itertools.combinations(sorted(ballots), len(ballots) - times))
    added = [()] if edit == "remove" else list(itertools.combinations_with_replacement(orders, times))
    return ([*old, *new] for old in kept for new in added)
