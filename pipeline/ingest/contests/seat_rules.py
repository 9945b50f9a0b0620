"""Settle each contest's seats: how many, by which method, and whom the options name."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

from ...core.contest import Contest
from ...core.errors import InputError
from ...core.option_parsers import PROPORTIONAL
from ...core.text import counted, fold, listed, quoted, suggestion
from ...schulze.count_sizes import excess, ranking_excess
from ..context import Context
from ..doubts import as_flags
from ..values.names import Renaming
from .near_misses import near_misses

_WALK_OPTIONS = ("group_limit", "sitting", "withdrawn", "cutoff")


def _refusal(context: Context, message: str) -> InputError:
    return context.error(message, code="bad-option")


def _check_options(context: Context) -> None:
    """Refuse the options that do not combine, whatever the file holds."""
    options = context.options
    used = [name for name in _WALK_OPTIONS if getattr(options, name) not in (None, [], {})]
    if options.seat_method == "stv" and used:
        raise _refusal(
            context,
            f"stv elects a committee as a whole, so it cannot go with {listed(used)}. "
            "Use --seat-method proportional-ranking. With stv, --exclude takes a candidate out before the count, "
            "and --default-option acts as a cutoff",
        )
    if ("group_limit" in used or "sitting" in used) and not (options.groups and "group_limit" in used):
        raise _refusal(context, "a cap needs both groups, which says who is in which, and group_limit")
    if options.groups and options.seats and options.group_limit is None:  # the cap may have been forgotten
        message = "a cap needs both groups and group_limit. For parties without a cap, set the limit to the seats"
        raise _refusal(context, message)
    if options.winners_only and (options.seats or used or options.seat_method != "top"):
        raise _refusal(context, "seats need the full ranking, so they cannot go with winners_only")


def stated_by_all(stated: Iterable[int | None], context: Context) -> int | None:
    """Return the seats that the files of one contest state, if they agree."""
    numbers = sorted(set(filter(None, stated)))
    context.depends_on_rules |= len(numbers) > 1
    if len(numbers) > 1 and context.options.seats is None:
        context.warn(
            "seats", f"the files state {listed(list(map(str, numbers)))} seats, so neither number was used. Set --seats"
        )
    return numbers[0] if len(numbers) == 1 else None


def _number_of_seats(contest: Contest, stated: int | None, context: Context) -> int | None:
    options, m = context.options, len(contest.entrants)
    entrants = counted(m, "candidate" if contest.is_election else "entrant")
    if options.seats is not None:
        if options.seats > m:
            raise _refusal(
                context, f"{quoted(contest.name)} has {entrants}, which is too few for {options.seats:,} seats"
            )
        return options.seats or None
    has_cap = options.group_limit is not None
    is_asked = options.seat_method != "top" or has_cap or options.withdrawn or options.cutoff
    if stated and stated > m:
        report = context.warn if is_asked else context.note
        report("seats", f"the file states {stated:,} seats for {entrants}, so none were filled", None, contest.id)
        return None
    if stated or not is_asked:
        return None if options.winners_only else stated
    if options.withdrawn and not contest.is_election:
        advice = as_flags({"exclude": options.withdrawn})
        message = "withdrawn only passes a team over for a seat, so its games still count in the ranking and the table"
        context.warn("no-effect", f"{message}. To strike them out, use {advice}")
    if options.seat_method != "top" or has_cap:
        raise _refusal(context, f"{'groups' if has_cap else 'seat_method'} needs the number of seats; set --seats")
    return 1


def _check_method(contest: Contest, seats: int, context: Context) -> None:
    method, m = context.options.seat_method, len(contest.entrants)
    if method in PROPORTIONAL and not contest.is_election:
        raise _refusal(
            context, f"{method} shares out ballots, and {quoted(contest.name)} has none. Use --seat-method top"
        )
    if method in PROPORTIONAL and contest.rules.unranked == "ignore":
        message = f"the supports of {method} have unranked candidates tied for last, unlike the ranking"
        context.note("seats", message, contest_id=contest.id)
    if method == "proportional-ranking" and context.options.cutoff:
        message = "the cutoff holds in the proportional ranking, where a minority can place it early"
        context.note("seats", f"{message}. --default-option asks a majority instead", contest_id=contest.id)
    if reason := excess(method, m, seats):
        other = "top" if ranking_excess(m, seats) else "proportional-ranking"
        message = f"the seats were not filled: {reason}. Use `--seat-method {other}`"
        context.warn("seats", message, contest_id=contest.id)


class _Names:
    """Finds the entrants that the options name. Each must be in some contest of the source."""

    def __init__(self, contests: list[Contest], rename: Renaming, context: Context) -> None:
        self._rename, self._context = rename, context
        self._all = {name for contest in contests for name in contest.entrants}
        former = [rename(name) or name for contest in contests for name in contest.implied.get("withdrawn", ())]
        self._keys = set(map(fold, [*self._all, *former]))

    def find(self, option: str, names: Iterable[str], contest: Contest) -> dict[str, str]:
        """Map each name that is in this contest to its entrant."""
        entrants = {fold(name): name for name in contest.entrants} | {name: name for name in contest.entrants}
        found = {}
        for name in names:
            wanted = self._rename(name)
            if wanted is None:  # it is excluded
                continue
            if fold(wanted) not in self._keys:
                hint = suggestion(name, self._all, 0)
                raise _refusal(self._context, f"{option} names {quoted(name)}, who is not in this source.{hint}")
            if entrant := entrants.get(wanted) or entrants.get(fold(wanted)):
                found[name] = entrant
        return found


def _spelling_of_groups(context: Context) -> dict[str, str]:
    """Return one spelling for each group, under its folded name."""
    groups = cast(dict[str, str], context.options.groups or {})
    spelling = {fold(group): group for group in reversed(groups.values())}
    for group in (group for group in context.options.sitting or () if fold(group) not in spelling):
        hint = suggestion(group, spelling.values(), 0.7)
        if any(group in pair for pair in near_misses([group, *spelling.values()])):
            raise _refusal(context, f"sitting names {quoted(group)}, which is no group.{hint}")
        context.warn("no-effect", f"sitting names {quoted(group)}, but groups puts nobody in it, so it limits nobody")
    for one, other in near_misses(spelling.values()):
        context.warn(
            "similar-names", f"the groups {quoted(one)} and {quoted(other)} look alike, but each has its own cap"
        )
    return spelling


def with_seats(contests: list[Contest], rename: Renaming, context: Context) -> list[Contest]:
    """Return the contests with their own rules for seats. So far, their `seats` are those that their files state."""
    options = context.options
    is_asked = not context.given.keys().isdisjoint({"seats", "seat_method", *_WALK_OPTIONS})
    if not is_asked and not any(contest.rules.seats for contest in contests):
        return contests
    _check_options(context)
    names, spelling = _Names(contests, rename, context), _spelling_of_groups(context)
    groups = cast(dict[str, str], options.groups or {}) if options.group_limit is not None else {}
    sitting = {
        spelling[fold(group)]: held for group, held in (options.sitting or {}).items() if fold(group) in spelling
    }
    settled = []
    for contest in contests:
        seats = _number_of_seats(contest, contest.rules.seats, context)
        if seats:
            _check_method(contest, seats, context)
        members = names.find("groups", groups, contest)
        cutoff = names.find("cutoff", [options.cutoff] if options.cutoff else [], contest)
        if seats and options.cutoff and not cutoff:
            context.warn("seats", f"the cutoff {quoted(options.cutoff)} is not in this contest", contest_id=contest.id)
        rules = replace(
            contest.rules,
            seats=seats,
            groups={entrant: spelling[fold(groups[name])] for name, entrant in members.items()} or None,
            sitting=sitting or None,
            withdrawn=sorted(set(names.find("withdrawn", options.withdrawn or (), contest).values())) or None,
            cutoff=next(iter(cutoff.values()), None),
        )
        settled.append(replace(contest, rules=rules, has_implied_seats=bool(seats) and not is_asked))
    return settled
