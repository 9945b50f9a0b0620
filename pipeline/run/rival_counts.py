"""Settle a source's doubts by counting each rival reading. Only one that changes the result is a warning.

A rival is counted by reading the source again with the very options that the warning advises, so the
advice gives what it promises.
"""

from dataclasses import dataclass, field, replace

from ..core.contest import Ballots, Contest
from ..core.errors import InputError
from ..core.option_parsers import PROPORTIONAL
from ..core.problems import Problem
from ..core.text import listed, quoted
from ..ingest.doubts import Doubt, as_flags, with_options
from ..ingest.read_source import Content, read_source, with_rules
from ..ranking.outcome import rank_contest
from ..sources.files import Source
from ..tally import tally
from ..tally.carry_over import with_carried_ratings

_MOST_COUNTED = 4  # rivals of one source. Any more are warned of without a count


@dataclass(frozen=True, kw_only=True)
class _Comparison:
    """The results by which two readings of a contest are compared."""

    ranks: dict[str, int]
    size: int
    layout: str = field(compare=False)
    table: list[tuple[int, float]]  # each team's place and points
    ballots: int | None  # their hash, where a proportional method makes more of them than the ranks show

    @property
    def winners(self) -> list[str]:
        return [name for name, rank in self.ranks.items() if rank == 1]

    def verdict(self, taken: "_Comparison") -> str:
        """Say who wins. If the `taken` reading treats those names as voters, quote them so that they get masked."""
        are_voters = taken.layout == "entrant-rows" != self.layout
        names = list(map(quoted, self.winners)) if are_voters else self.winners
        return f"{names[0]} wins" if len(names) == 1 else f"{listed(names, 3)} tie"


def _ballot_hash(contest: Contest) -> int | None:
    if isinstance(contest.record, Ballots) and contest.rules.seat_method in PROPORTIONAL:
        return hash(tuple(column.tobytes() for column in contest.record))
    return None


def _result(contest: Contest) -> _Comparison:
    (counted,) = tally([contest])
    table = counted.standings
    return _Comparison(
        ranks=dict(zip(contest.entrants, rank_contest(contest, counted).rank.tolist(), strict=True)),
        size=contest.size,
        layout=contest.layout,
        ballots=_ballot_hash(contest),
        table=[] if table is None else list(zip(table.table_position.tolist(), table.points.tolist(), strict=True)),
    )


def _results(contests: list[Contest]) -> dict[str, _Comparison]:
    return {contest.id: _result(contest) for contest in contests}


def _warning(doubt: Doubt, own: str, rival: str | None, contest_id: str | None = None) -> Problem:
    """Word a doubt. `own` and `rival` say who wins, or are empty; `rival` is None if its advice would fail."""
    taken, other = doubt.taken, doubt.rival
    message = f"{doubt.finding.message}. It was read {taken.words}{own}"
    if taken.options:
        message += f"; to confirm, add {as_flags(taken.options)}"
    if rival is not None:
        message += f". Read {other.words}{rival or ', it may differ'}; for that, add {as_flags(other.options)}"
    return replace(doubt.finding, message=message, contest_id=contest_id)


def _comparison(doubt: Doubt, own: dict[str, _Comparison], rival: dict[str, _Comparison]) -> Problem | None:
    differing = [name for name in own if own[name] != rival.get(name)]
    if doubt.only_for_winner:
        differing = [name for name in differing if name in rival and own[name].winners != rival[name].winners]
    if not differing and (doubt.only_for_winner or own.keys() == rival.keys()):
        return None
    shared = [name for name in differing if name in rival]
    if not shared:
        return _warning(doubt, "", ", it has other contests")
    name = max(shared, key=lambda name: own[name].winners != rival[name].winners)
    where = f" in {name}" if len(own) > 1 else ""
    other = f", {rival[name].verdict(own[name])}"
    if own[name].winners == rival[name].winners:
        other += " too, but the rest differs"
    return _warning(doubt, f", and {own[name].verdict(own[name])}{where}", other, name if len(differing) == 1 else None)


def settle_doubts(source: Source, content: Content) -> list[Problem]:
    """Return a warning for each doubt that matters."""
    own = _results(content.contests)
    by_advice: dict[str, Doubt] = {}
    for doubt in content.doubts:
        by_advice.setdefault(as_flags(doubt.rival.options), doubt)
    doubts = sorted(by_advice.values(), key=lambda doubt: doubt.only_for_winner)
    warnings = [_warning(doubt, "", "") for doubt in doubts[_MOST_COUNTED:] if not doubt.only_for_winner]
    for doubt in doubts[:_MOST_COUNTED]:
        rival = replace(source, options=with_options(source.options, doubt.rival.options))
        try:
            other = with_rules(read_source(rival), rival)
        except InputError as refusal:
            # A rival with bad rows has not survived, unless they lie in another table or it only needs more options.
            if not doubt.only_for_winner and (content.n_tables > 1 or refusal.code == "ambiguous"):
                warnings.append(_warning(doubt, "", None))
            continue
        if warning := _comparison(doubt, own, _results(with_carried_ratings(other.contests)[0])):
            warnings.append(warning)
    return warnings
