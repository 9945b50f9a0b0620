"""Settle the rules that each contest is counted by: the options, over what its reading implies.

This needs nothing but the contests, so it serves those that were read and those that were stored.
"""

import functools
import json
from dataclasses import replace
from typing import cast

import numpy as np

from ...core.contest import Contest, Games
from ...core.option_parsers import COMMON_OPPONENTS, EXPECTED
from ...core.options import SPECS, Effect, Given, Options
from ...core.registry import has_totals
from ...core.text import fold, listed, quoted, suggestion
from ..context import Context
from ..values.names import Renaming
from .schedule_checks import note_uneven_meetings
from .seat_rules import with_seats

_NEED_SCORES = ("difference", "scored", "away-scored", "head-to-head-goals")


def _entrant(name: str, option: str, entrants: list[str], rename: Renaming, context: Context) -> str:
    wanted = rename(name) or name
    found = [each for each in entrants if each == wanted] or [e for e in entrants if fold(e) == fold(wanted)]
    if len(found) != 1:
        raise context.error(
            f"{option} names {quoted(name)}, who is not a candidate.{suggestion(name, entrants)}", code="bad-option"
        )
    return found[0]


def _election_rules(contest: Contest, rename: Renaming, context: Context) -> Options:
    implied, entrants = contest.implied, contest.entrants
    rules = {"tie_break": "none", **implied, **context.given, "seats": implied.get("seats"), "withdrawn": None}
    if rules["tie_break"] == "standings":
        context.note("no-effect", "an election has no standings to break ties by, so its ties stand")
        rules["tie_break"] = "none"
    if "default_option" in rules:
        rules["default_option"] = _entrant(rules["default_option"], "default_option", entrants, rename, context)
        stated = {name: ratio for name, ratio in implied.get("majority", {}).items() if rename(name)}
        rules["majority"] = {
            _entrant(name, "majority", entrants, rename, context): ratio
            for name, ratio in [*stated.items(), *context.given.get("majority", {}).items()]
        }
    elif rules.get("quorum") or rules.get("majority"):
        raise context.error(
            "quorum and majority are measured against a default; set --default-option", code="bad-option"
        )
    return Options(**rules)


def _score_for_outcomes(score: str, *, has_some_scores: bool, is_given: bool, context: Context) -> str:
    """Return the way to score games of which some have only an outcome."""
    if score in (COMMON_OPPONENTS, EXPECTED) and has_some_scores:
        context.warn("no-effect", "some games have no score, so all were counted by their outcomes")
    if score in ("wins", COMMON_OPPONENTS, EXPECTED):
        return score
    if is_given or has_some_scores:
        context.warn("no-effect", "games without scores can only be counted by wins, so score = wins was used")
    return "wins"


def _season_rules(implied: Given, context: Context) -> Options:
    """`implied` has the league table's rules, and under `own` the overrides from `season_rules`."""
    implied = {name: value for name, value in implied.items() if name not in ("byes", "is_swiss")}
    own, unscored = implied.pop("own", {}), implied.pop("unscored", None)
    counting = {name: value for name, value in context.given.items() if Effect.READING not in SPECS[name].effect}
    rules = {"tie_break": "standings", **context.given, **implied, **counting, **own, "seats": None}
    if unused := [name for name in ("default_option", "quorum", "majority") if rules.pop(name, None) is not None]:
        context.warn("no-effect", f"{listed(unused)} had no effect: Debian's rules apply to ballots only")
    if unscored:
        score, is_given = rules.get("score", "total"), "score" in rules
        rules["score"] = _score_for_outcomes(
            score, has_some_scores=unscored == "some", is_given=is_given, context=context
        )
    if rules["tie_break"] == "random-ballot":
        context.note("no-effect", "a season has no ballots to draw, so its ties were broken by perturbation")
        rules["tie_break"] = "perturb"
    return Options(**rules)


def _check_table_order(contest: Contest, rules: Options, context: Context) -> None:
    needy = [name for name in _NEED_SCORES if name in (rules.table_order or ())]
    if needy and np.any(cast(Games, contest.record).lacks_score()):
        message = f"table_order = {needy[0]} needs scores, but {quoted(contest.name)} has games with only an outcome"
        raise context.error(message, code="bad-option")


def _with_parties(contests: list[Contest], rename: Renaming, context: Context) -> list[Contest]:
    """Take parties from `groups`. Unknown names are allowed without a cap, as one file may serve many sources."""
    groups = cast(dict[str, str], context.options.groups or {})
    party_of = {fold(rename(name) or name): group for name, group in groups.items()}
    if not party_of:
        return contests
    with_parties = []
    for contest in contests:
        parties = {name: party_of[fold(name)] for name in contest.entrants if fold(name) in party_of}
        rules = replace(contest.rules, groups=None)  # `with_seats` puts back those of a cap
        with_parties.append(replace(contest, parties=contest.parties | parties, rules=rules))
    if not any(fold(name) in party_of for contest in contests for name in contest.entrants):
        context.note("no-effect", "groups names nobody in this source")
    return with_parties


def with_counting_rules(contests: list[Contest], context: Context) -> list[Contest]:
    """Return the contests with their `rules`, or raise InputError."""
    rename = Renaming(context)
    for_seasons = functools.cache(lambda implied: _season_rules(json.loads(implied), context))
    settled = []
    for contest in contests:
        if contest.is_election:
            rules = _election_rules(contest, rename, context)
        else:
            rules = for_seasons(json.dumps(contest.implied))
            _check_table_order(contest, rules, context)
            if rules.score == EXPECTED and has_totals(contest.layout):
                context.warn("no-effect", "a matrix has no single games to rate, so score = total was used")
                rules = replace(rules, score="total")
        is_chosen = "score" in context.given or "score" in contest.implied.get("own", ())
        settled.append(replace(contest, rules=rules, has_default_score=not is_chosen))
    note_uneven_meetings([contest for contest in settled if not contest.is_election], context)
    return with_seats(_with_parties(settled, rename, context), rename, context)
