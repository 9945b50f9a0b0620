"""Warn about entrants whose names show that a file was misread: pieces of a line, or a tally among the ballots."""

import re

from ...core.contest import Ballots, Contest
from ...core.text import quoted_list
from ..context import Context
from ..doubts import as_flags
from ..values.numbers import is_number
from ..vocabulary.words import cell_key

_SEPARATOR = re.compile(r"\s*[,;|>]\s*")
_ADDRESS_IN_A_LINE = re.compile(r"@[\w-]+\.[\w.-]+[,;|]")
_FEW_MARKS = 0.2  # the most that a tally adds, as a share of all marks


def _is_fragment(name: str) -> bool:
    """Recognise a name with a quote or a bracket that is not closed, or one that is JSON. `12"` is a length."""
    is_open = any(name.count(start) != name.count(end) for start, end in ("{}", "[]"))
    has_open_quote = name.count('"') % 2 == 1 and bool(re.search(r'(^|[,;|\t])"|\D"$', name))
    return is_open or has_open_quote or '":' in name or not any(map(_is_telling, name))


def _is_telling(character: str) -> bool:
    return character.isalnum() or not character.isascii()


def _unsplit_lists(names: list[str]) -> list[str]:
    """List the names that are whole rankings: most are several names, and the same few in each."""
    lists = {name: parts for name in names if len(parts := _SEPARATOR.split(name)) > 1}
    all_parts = [part for parts in lists.values() for part in parts]
    are_alike = len(lists) > 2 and 2 * len(lists) > len(names) and 2 * len(set(all_parts)) < len(all_parts)
    return list(lists) if are_alike else []


def _tally(contest: Contest) -> list[str]:
    """List the numbers among the candidates, if there are several and few marks are for them."""
    numbers = [i for i, name in enumerate(contest.entrants) if is_number(name.rstrip("%"))]
    if not isinstance(contest.record, Ballots) or not 1 < len(numbers) < len(contest.entrants):
        return []
    times = contest.record.times_marked(len(contest.entrants))
    is_rare = times[numbers].max() < times.max() / 2 and times[numbers].sum() <= _FEW_MARKS * times.sum()
    return [contest.entrants[i] for i in numbers] if is_rare else []


def check_names(contest: Contest, context: Context) -> None:
    """Warn of the first kind of odd name that a contest has. `markers` can confirm a name."""
    if contest.is_election and any(map(_ADDRESS_IN_A_LINE.search, contest.entrants)):  # it must not be published
        message = "pieces of its lines, with voters' addresses, would count as candidates"
        raise context.error(f"{message}. Look for a stray quotation mark, or set --separator", code="no-layout")
    declared = set(map(cell_key, context.options.markers or ()))
    unsplit = _unsplit_lists(contest.entrants) if isinstance(contest.record, Ballots) else []
    for names, meaning in (
        (list(filter(_is_fragment, contest.entrants)), "a piece of a line: check --separator and --header"),
        (unsplit, "a whole ballot: check --separator and --header"),
        (_tally(contest), "a tally or a total: leave its rows out with --where"),
    ):
        if odd := [name for name in names if cell_key(name) not in declared]:
            confirm = as_flags({"markers": dict.fromkeys(odd[:8], "literal")})
            message = f"{quoted_list(odd, 3)} counted as an entrant's name, but may be {meaning}"
            context.warn("rival-reading", f"{message}. To confirm, add {confirm}", contest_id=contest.id)
            return
