"""The common data format for cast vote records of NIST SP 1500-103, as JSON or XML."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from ....core.text import counted, fold, quoted
from ...context import BadValueError, Context
from ...parsed import Poll
from ..decoding import opening_text
from ..json_stream import json_parts
from ..xml_stream import xml_parts
from .nist_fields import NistContest, NistElection, NistRecord, NistReport, NistSelection, Snapshot
from .nist_marks import LEFT_OUT, Caveat, NistBallot, ballots_of, before_rounds
from .races import OVERVOTE, WRITE_IN, CastMark, CastRace, polls_of
from .record_split import PRECINCT, Group, RecordSplit


class _MarkCount:
    """One reading of a race's ballots."""

    def __init__(self) -> None:
        self.race = CastRace()
        self.caveats: Counter[Caveat] = Counter()

    def add(self, marks: list[CastMark], caveats: set[Caveat], group: Group) -> None:
        self.race.add(marks, 1, group)
        for caveat in caveats:
            self.caveats[caveat] += 1


class _NistRace:
    """A race, counted both as rankings and as runoff rounds. Only its last record settles which it is."""

    def __init__(self) -> None:
        self._as_allocated = _MarkCount()
        self._as_runoff: _MarkCount | None = _MarkCount()  # None once a current snapshot has a whole ranking
        self._had_rankings = False  # in earlier snapshots
        self._has_allocations = False
        self._n_unallocated = 0
        self._has_stated_ranks = False
        self._n_by_position = 0
        self.has_later_ranks = False

    def may_be_runoff(self) -> bool:
        return self._as_runoff is not None

    def add(self, ballot: NistBallot, earlier: list[NistBallot], truncate: bool, group: Group) -> None:
        marks, caveats = ballot.counted(ballot.withheld(), truncate)
        self._as_allocated.add(marks, caveats, group)
        self._observe(ballot, Caveat.UNDECIDED in caveats)
        if self._as_runoff is None:
            return
        if ballot.is_ranking():
            self._as_runoff = None
            return
        self._had_rankings |= any(each.is_ranking() for each in earlier)
        basis = before_rounds([*earlier, ballot])
        marks, caveats = ballot.counted(basis.withheld() if basis else set(), truncate)
        if basis and len(basis.marks) > ballot.n_listed:
            caveats.add(Caveat.LOST)
        self._as_runoff.add(marks, caveats, group)

    def _observe(self, ballot: NistBallot, is_warned_of: bool) -> None:
        """Keep track of what is worth a warning only if other ballots differ."""
        is_unallocated = is_by_position = False
        for mark in ballot.marks:
            if mark.position.is_allocable == "yes":
                self._has_allocations = True
            elif mark.position.is_allocable == "unknown" and not mark.is_marginal and not mark.is_withheld:
                is_unallocated = True
            if mark.has_stated_rank:
                self._has_stated_ranks = True
                self.has_later_ranks |= (mark.rank or 0) > 1
            elif mark.rank:
                is_by_position = True
        self._n_unallocated += is_unallocated and not is_warned_of
        self._n_by_position += is_by_position

    def chosen_count(self, is_round_report: bool) -> tuple[_MarkCount, bool]:
        """Return the reading that holds, and whether it is that of a runoff."""
        runoff = self._as_runoff if is_round_report or self._had_rankings else None
        count = runoff or self._as_allocated
        if self._has_allocations:
            count.caveats[Caveat.UNDECIDED] += self._n_unallocated
        if self._has_stated_ranks:
            count.caveats[Caveat.BY_POSITION] += self._n_by_position
        return count, runoff is not None


def _until_current(record: NistRecord) -> list[Snapshot]:
    """Return the snapshots, up to the current one."""
    for number, snapshot in enumerate(record.snapshots, 1):
        if snapshot.id == record.current_snapshot_id or (not record.current_snapshot_id and len(record.snapshots) == 1):
            return record.snapshots[:number]
    raise BadValueError("its CurrentSnapshotId names none of its snapshots")


def _add_record(record: NistRecord, races: dict[str, _NistRace], truncate: bool, split: RecordSplit) -> None:
    group = split.group(record.ballot_style_unit_id, record.ballot_style_id)
    *before, current = _until_current(record)
    ballots = ballots_of(current)
    may_have_rounds = any(races[key].may_be_runoff() for key in ballots)
    earlier = [ballots_of(snapshot) for snapshot in before] if may_have_rounds else []
    for key, ballot in ballots.items():
        races[key].add(ballot, [each[key] for each in earlier if key in each], truncate, group)


def _name(selection: NistSelection, candidates: dict[str, str]) -> str | None:
    """Return None if a candidate is not declared. The candidates of a ticket are one entrant."""
    if any(each not in candidates for each in selection.candidate_ids):
        return None
    names = " and ".join(filter(None, map(candidates.get, selection.candidate_ids)))
    return names or selection.selection or (WRITE_IN if selection.is_write_in else selection.id)


def _declare(race: CastRace, contest: NistContest, candidates: dict[str, str], parties: dict[str, str]) -> None:
    """Give a race its name and candidates. A candidate may have several selections, as on the lines of two parties."""
    race.name = contest.name or contest.id
    race.seats = max(contest.number_elected or 0, 0) or None
    first_keys: dict[Hashable, str] = {}
    new_keys: dict[Hashable, Hashable] = {}
    for selection in contest.contest_selection:
        name = _name(selection, candidates)
        if name is None:
            continue
        first_key = first_keys.setdefault(frozenset(selection.candidate_ids) or selection.id, selection.id)
        if fold(name) == "overvote":  # RCTab lists it as a candidate
            new_keys[selection.id] = OVERVOTE
        elif first_key != selection.id:
            new_keys[selection.id] = first_key
        else:
            race.names[selection.id] = name
            race.parties[selection.id] = parties.get(next(iter(selection.candidate_ids), ""), "")
    race.names[WRITE_IN] = WRITE_IN
    race.replace_keys(new_keys)


def _declared_races(
    races: dict[str, _NistRace],
    elections: list[NistElection],
    names: dict[Hashable, str],
    is_round_report: bool,
    context: Context,
) -> list[CastRace]:
    """Join the records with the elections, which a report lists after them, and warn of the ranked races' caveats."""
    candidates = {each.id: each.name for election in elections for each in election.candidate}
    parties = {each.id: names.get(each.party_id, "") for election in elections for each in election.candidate}
    contests = {each.id: each for election in elections for each in election.contest}
    if not contests:
        raise context.error("it has no Election with contests, so it is cut short or no report of cast vote records")
    if unknown := sorted(races.keys() - contests.keys()):
        raise context.error(f"its records name the contest {quoted(unknown[0])}, which it does not declare")
    declared = []
    for key in dict.fromkeys([*races, *contests]):
        count, is_runoff = races[key].chosen_count(is_round_report)
        race = count.race
        _declare(race, contests[key], candidates, parties)
        race.is_ranked = races[key].has_later_ranks or contests[key].vote_variation == "rcv"
        declared.append(race)
        if not race.is_ranked:
            continue
        if is_runoff:
            context.note("format", f"the snapshots of {quoted(race.name)} are rounds of a runoff, so all ranks count")
        for caveat in Caveat:
            if times := count.caveats[caveat]:
                context.warn(
                    "left-out" if caveat in LEFT_OUT else "format",
                    f"{counted(times, 'ballot')} {caveat.value.format(quoted(race.name))}",
                )
    return declared


def read(context: Context) -> list[Poll]:
    """Return the ranked races."""
    is_xml = opening_text(context.file.start(2**10), context).lstrip().startswith("<")
    truncate = context.options.overvote == "truncate"
    races: dict[str, _NistRace] = defaultdict(_NistRace)
    elections: list[NistElection] = []
    names: dict[Hashable, str] = {}  # of parties and places, by their ids
    split, generated = RecordSplit(context), ""
    is_round_report = False
    number = 0
    for line, part in (xml_parts if is_xml else json_parts)(context, NistReport):
        elections += part.election
        names |= {each.id: each.name for each in [*part.party, *part.gp_unit]}
        generated = part.generated_date or generated
        is_round_report |= "rcv-round" in part.report_type
        for record in part.records:
            number += 1
            try:
                _add_record(record, races, truncate, split)
            except BadValueError as error:
                raise context.error(f"record {number:,} cannot be read: {error}", line if is_xml else None) from None
    declared = _declared_races(races, elections, names, is_round_report, context)
    split.names[PRECINCT] = names
    facts = {"generated_date": generated}
    if len(elections) == 1:
        facts |= {"election": elections[0].name, "place": names.get(elections[0].election_scope_id, "")}
    return polls_of(declared, "nist", "NIST cast vote records", split, context, **facts)
