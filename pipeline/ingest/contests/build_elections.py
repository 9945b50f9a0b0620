"""Turn the polls that were read into contests: one name per candidate, and merged ballots."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...core.contest import Ballots, Contest
from ...core.numeric import exact
from ...core.numeric.arrays import offsets
from ...core.text import fold, quoted
from ..context import Context
from ..parsed import Poll
from ..values.names import Renaming, common_spellings
from .ballot_checks import check_ballots
from .deduplication import deduplicate
from .first_rows import poll_sentence
from .metadata import metadata_of, shared_heading
from .name_checks import check_names
from .near_misses import near_misses, without_ids
from .seat_rules import stated_by_all
from .titles import Titles, merge_key
from .voter_checks import screened


def _uses(polls: list[Poll]) -> Iterator[tuple[str, float]]:
    """Yield how often each name was marked. That is only counted if some have rival spellings."""
    names = {name for poll in polls for name in poll.names}
    has_rivals = len(set(map(fold, names))) < len(names)
    for poll in polls:
        times = poll.ballots.times_marked(len(poll.names)) if has_rivals else np.ones(len(poll.names))
        yield from zip(poll.names, times.tolist(), strict=True)


def build_elections(polls: list[Poll], rename: Renaming, context: Context) -> list[Contest]:
    """Return a contest for each heading. Polls with the same heading, from combined files, are joined."""
    several = len(polls) > 1 and context.options.combine
    spelling = without_ids(common_spellings(_uses([poll for poll in polls if poll.typed])), context)
    if several:  # ids mean nothing from one file to the next, so there the names decide
        spelling = {name: name for poll in polls for name in poll.names} | spelling
    alike = near_misses({name for name in map(rename, spelling.values()) if name})
    grouped: dict[tuple[str, ...], list[Poll]] = defaultdict(list)
    for poll in polls:
        grouped[merge_key(poll.heading)].append(poll)
    titles, contests = Titles(context), []
    for cast in grouped.values():
        contest_id, title = titles(cast[0].heading)
        parts, participation = screened(cast, contest_id, context)
        first = parts[0]
        if any(part.implied != first.implied for part in parts):
            raise context.error("the combined files imply different counting rules")
        names = [rename(spelling[name] if part.typed else name) for part in parts for name in part.names]
        entrants = sorted(filter(None, set(names)))
        context.check_entrants(len(entrants))
        ballots = first.ballots
        if len(parts) > 1:
            ballots = Ballots.concat([p.ballots for p in parts], offsets([len(p.names) for p in parts]))
        if ballots.count.sum(dtype=np.float64) >= exact.ROOM:
            raise context.error("the counts add up to more than 2⁶², the limit", code="too-large")
        number = {name: i for i, name in enumerate(entrants)}
        ballots = deduplicate(ballots, np.array([number.get(name or "", -1) for name in names], np.int32))
        if not entrants or not len(ballots.count):
            context.warn(
                "nothing-to-rank",
                f"{quoted(title)} has no {'ballots' if entrants else 'candidates'}, so it is not ranked",
            )
            continue
        seats = stated_by_all((part.seats for part in parts), context)
        withdrawn = sorted({name for part in parts for name in part.withdrawn})
        heading = shared_heading(part.heading for part in parts)
        stated = (part.parties.get(name) for part in parts for name in part.names)
        parties = {name: party for name, party in zip(names, stated, strict=True) if name and party}
        contests.append(
            Contest(
                id=contest_id,
                name=title,
                source=context.source,
                league=heading.league,
                season=heading.season,
                layout=first.layout,
                entrants=entrants,
                rules=context.options,
                implied=first.implied | {"seats": seats, "withdrawn": withdrawn},
                record=ballots,
                reading=poll_sentence(first, names),
                participation=participation,
                parties=parties,
                metadata=metadata_of(heading),
            )
        )
        if first.typed or several:
            check_names(contests[-1], context)
            check_ballots(contests[-1], ballots, alike, context)
    return contests
