"""Find the seasons and the teams that `season_rules` and `deductions` mean."""

import re
from dataclasses import replace

from ...core.contest import Contest
from ...core.option_parsers import WIN_PERCENTAGE
from ...core.options import Given
from ...core.text import figure, fold, listed, quoted, suggestion
from ..context import Context
from ..doubts import as_flags
from ..parsed import GameLog, Heading
from ..values.names import Renaming
from .season_rules import table_rule, usual_shootouts

_RANGE = re.compile(r"(\d[^.]*)?\.\.(\d[^.]*)?")


def _year(season: str) -> int | None:
    found = re.search(r"\d{1,18}", season)
    return int(found[0]) if found else None


def _is_meant(wanted: str, heading: Heading) -> bool:
    """Tell whether a key of `season_rules` matches a contest, by grouping values or by a range of years."""
    values = set(map(fold, heading.key))
    if fold(wanted) in values or set(map(fold, wanted.split(","))) <= values:
        return True
    span, year = _RANGE.fullmatch(wanted), _year(heading.season or "")
    if span is None or year is None:
        return False
    first, last = (_year(end or "") for end in span.groups())
    return (first is None or first <= year) and (last is None or year <= last)


def _own_rules(heading: Heading, context: Context) -> Given:
    """Merge the entries of `season_rules` that match a season. The later wins."""
    merged: Given = {}
    for wanted, rules in (context.options.season_rules or {}).items():
        if _is_meant(wanted, heading):
            merged |= {name: value for name, value in rules.items() if name != "deductions"}
    return merged


def with_own_rules(
    contests: list[Contest], headings: list[Heading], listed_headings: list[Heading], context: Context
) -> list[Contest]:
    """Apply `season_rules`, except deductions. `listed_headings` include the seasons that have not begun."""
    for wanted in context.options.season_rules or ():
        if not any(_is_meant(wanted, heading) for heading in listed_headings):
            known = [",".join(heading.key) for heading in listed_headings if heading.key]
            values = [value for heading in listed_headings for value in heading.key]
            hint = suggestion(wanted, [*known, *values]) if known else " It has one only, so set the options directly"
            raise context.error(
                f"season_rules names {quoted(wanted)}, which is no season here.{hint}", code="bad-option"
            )
    changed = []
    for contest, heading in zip(contests, headings, strict=True):
        if own := _own_rules(heading, context):
            if "points" in own and "shootouts" not in context.given:
                own.setdefault("shootouts", usual_shootouts(own["points"]))
            contest = replace(contest, implied=contest.implied | {"own": own})
        changed.append(contest)
    return changed


class _Deductions:
    """Collects the points that each season's teams have taken off, under the names that they go by."""

    def __init__(self, contests: list[Contest], idle_teams: list[str], rename: Renaming, context: Context) -> None:
        self._contests, self._idle, self._rename, self._context = contests, idle_teams, rename, context
        self.by_season: list[dict[str, float]] = [{} for _ in contests]

    def _is_awaited(self, name: str, season: Contest) -> bool:
        """Tell whether a team from another season may still have its first game in this one."""
        has_just_begun = season.size < len(season.entrants) and bool(season.n_unplayed)
        return has_just_begun and any(fold(name) in map(fold, contest.entrants) for contest in self._contests)

    def add(self, name: str, points: float, seasons: list[int], headings: list[Heading]) -> None:
        """Take points off a team, which must play in exactly one of the seasons."""
        wanted = self._rename(name)
        if wanted is None or fold(wanted) in map(fold, self._idle):  # it is excluded, or has yet to play
            return
        found = [(i, team) for i in seasons for team in self._contests[i].entrants if fold(team) == fold(wanted)]
        if not found and len(seasons) == 1 and self._is_awaited(wanted, self._contests[seasons[0]]):
            return
        if not found:
            teams = {team for i in seasons for team in self._contests[i].entrants}
            where = self._contests[seasons[0]].name if len(seasons) == 1 else "these seasons"
            message = f"deductions names {quoted(name)}, who does not play in {where}.{suggestion(name, teams, 0)}"
            raise self._context.error(message, code="bad-option")
        if len(found) > 1:
            keys = [",".join(headings[i].key) for i, _ in found]
            example = as_flags({"season_rules": [f"{keys[-1]}:deductions={name}={figure(points)}"]})
            message = f"deductions names {quoted(name)}, who plays in {listed(keys, 3)}. Say in which, as in {example}"
            raise self._context.error(message, code="bad-option")
        ((season, team),) = found
        self.by_season[season][team] = self.by_season[season].get(team, 0) + points


def with_deductions(
    contests: list[Contest], headings: list[Heading], idle_teams: list[str], rename: Renaming, context: Context
) -> list[Contest]:
    """Give each season its own deductions, or refuse them."""
    options = context.options
    wanted = [(list(range(len(contests))), options.deductions)] if options.deductions else []
    for key, rules in (options.season_rules or {}).items():
        seasons = [i for i, heading in enumerate(headings) if _is_meant(key, heading)]
        if seasons and "deductions" in rules:
            wanted.append((seasons, rules["deductions"]))
    if not wanted:
        return contests
    deductions = _Deductions(contests, idle_teams, rename, context)
    for seasons, teams in wanted:
        for name, points in teams.items():
            deductions.add(name, points, seasons, headings)
    changed = []
    for contest, own in zip(contests, deductions.by_season, strict=True):
        if own and table_rule(contest, "points") == WIN_PERCENTAGE:
            message = "deductions need points, but the table goes by win percentage. Set them, as in --points 4,2,0"
            raise context.error(message, code="bad-option")
        changed.append(replace(contest, implied=contest.implied | {"deductions": own or None}))
    return changed


def with_byes(contests: list[Contest], logs: list[GameLog], rename: Renaming) -> list[Contest]:
    """Add the byes, and their points as deductions below zero. A format that has byes has one contest."""
    if len(contests) > 1 or not any(log.byes or log.is_swiss for log in logs):
        return contests
    (contest,) = contests
    entrants = {fold(name): name for name in contest.entrants}
    named = [(entrants.get(fold(rename(bye.entrant) or "")), bye) for log in logs for bye in log.byes]
    byes = [bye._replace(entrant=entrant) for entrant, bye in named if entrant]
    deductions, points = dict(contest.implied.get("deductions") or {}), table_rule(contest, "points")
    if points != WIN_PERCENTAGE:
        values = list(map(float, points.split(",")))
        for bye in (bye for bye in byes if bye.share):
            earned = values[0] if bye.share == 1 else values[len(values) // 2]
            deductions[bye.entrant] = deductions.get(bye.entrant, 0) - earned
    added = {"deductions": deductions or None, "byes": byes, "is_swiss": all(log.is_swiss for log in logs)}
    return [replace(contest, implied=contest.implied | added)]
