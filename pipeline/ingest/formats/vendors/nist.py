"""The common data format for cast vote records of NIST SP 1500-103, as JSON or XML."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from msgspec import Struct, field

from ....core.text import quoted
from ...context import BadValueError, Context
from ...parsed import Poll
from ..decoding import opening_text
from ..json_stream import json_parts
from ..xml_stream import xml_parts
from .races import WRITE_IN, CastMark, CastRace, note_left_out, polls_of


class _NistFields(Struct, rename="pascal", gc=False, kw_only=True):
    """The fields that are needed."""


class _CvrWriteIn(_NistFields):
    """What a voter wrote is never read."""


class _Position(_NistFields):
    has_indication: str = "yes"
    is_allocable: str = "unknown"
    number_votes: float = 1
    rank: int | None = None
    status: list[str] | str = []
    write_in: _CvrWriteIn | None = field(default=None, name="CVRWriteIn")


class _Vote(_NistFields):
    contest_selection_id: str | None = None
    rank: int | None = None
    selection_position: list[_Position] = []


class _VotedContest(_NistFields):
    contest_id: str
    votes: list[_Vote] = field(default_factory=list, name="CVRContestSelection")


class _Snapshot(_NistFields):
    id: str = field(name="@id")
    contests: list[_VotedContest] = field(default_factory=list, name="CVRContest")


class _Cvr(_NistFields):
    current_snapshot_id: str | None = None
    snapshots: list[_Snapshot] = field(default_factory=list, name="CVRSnapshot")


class _Candidate(_NistFields):
    id: str = field(name="@id")
    name: str = ""


class _Selection(_NistFields):
    id: str = field(name="@id")
    candidate_ids: list[str] = []
    is_write_in: bool = False
    selection: str = ""  # of a ballot measure


class _NistContest(_NistFields):
    id: str = field(name="@id")
    name: str = ""
    number_elected: int | None = None
    vote_variation: str = ""
    contest_selection: list[_Selection] = []


class _NistElection(_NistFields):
    candidate: list[_Candidate] = []
    contest: list[_NistContest] = []


class _Report(_NistFields):
    records: list[_Cvr] = field(default_factory=list, name="CVR")
    election: list[_NistElection] = []


def _current(record: _Cvr) -> _Snapshot:
    for snapshot in record.snapshots:
        if snapshot.id == record.current_snapshot_id or (not record.current_snapshot_id and len(record.snapshots) == 1):
            return snapshot
    raise BadValueError("its CurrentSnapshotId names none of its snapshots")


def _is_counted(position: _Position) -> bool:
    """A mark that cannot be allocated is none, unless only an overvote stands in its way: that is a tie here."""
    is_vote = position.is_allocable != "no" and position.number_votes != 0
    return position.has_indication != "no" and (is_vote or "invalidated-rules" in position.status)


def _marks(vote: _Vote) -> Iterator[tuple[int | None, str]]:
    for position in vote.selection_position or [_Position()]:
        if not _is_counted(position):
            continue
        if vote.contest_selection_id is None and position.write_in is None:
            raise BadValueError("a mark has no ContestSelectionId")
        yield vote.rank if position.rank is None else position.rank, vote.contest_selection_id or WRITE_IN


def _name(selection: _Selection, candidates: dict[str, str]) -> str | None:
    """Return None if a candidate is not declared. The candidates of a ticket are one entrant."""
    if any(each not in candidates for each in selection.candidate_ids):
        return None
    names = " and ".join(filter(None, map(candidates.get, selection.candidate_ids)))
    return names or selection.selection or (WRITE_IN if selection.is_write_in else selection.id)


def _declare(races: dict[str, CastRace], elections: list[_NistElection], context: Context) -> None:
    """Give the races their names and candidates, which a report lists after its records."""
    candidates = {each.id: each.name for election in elections for each in election.candidate}
    contests = {each.id: each for election in elections for each in election.contest}
    if not contests:
        raise context.error("it has no Election with contests, so it is cut short or no report of cast vote records")
    if unknown := sorted(races.keys() - contests.keys()):
        raise context.error(f"its records name the contest {quoted(unknown[0])}, which it does not declare")
    for contest in contests.values():
        race = races[contest.id]
        race.name, race.seats = contest.name or contest.id, max(contest.number_elected or 0, 0) or None
        race.is_ranked = race.is_ranked or contest.vote_variation == "rcv"
        race.names = {each.id: name for each in contest.contest_selection if (name := _name(each, candidates))}
        race.names[WRITE_IN] = WRITE_IN


def read(context: Context) -> list[Poll]:
    """Return the ranked races."""
    is_xml = opening_text(context.file.start(2**10), context).lstrip().startswith("<")
    races: dict[str, CastRace] = defaultdict(CastRace)
    elections: list[_NistElection] = []
    without_rank: Counter[str] = Counter()
    number = 0
    for line, part in (xml_parts if is_xml else json_parts)(context, _Report):
        elections += part.election
        for record in part.records:
            number += 1
            try:
                for contest in _current(record).contests:
                    marks = [mark for vote in contest.votes for mark in _marks(vote)]
                    ranked: list[CastMark] = [(rank, key) for rank, key in marks if rank is not None]
                    race = races[contest.contest_id]
                    race.add(ranked)
                    race.is_ranked = race.is_ranked or any(rank > 1 for rank, _ in ranked)
                    without_rank[contest.contest_id] += len(ranked) < len(marks)
            except BadValueError as error:
                raise context.error(f"record {number:,} cannot be read: {error}", line if is_xml else None) from None
    _declare(races, elections, context)
    unusable = {
        f"had marks without a rank in {quoted(races[key].name)}, which were": times
        for key, times in without_rank.items()
        if races[key].is_ranked
    }
    note_left_out(unusable, context, is_unusual=True)
    return polls_of(races.values(), "nist", "NIST cast vote records", context)
