"""Dominion's JSON export: manifests of contests and candidates, and any number of `CvrExport` files."""

import itertools
import re
from collections import Counter
from collections.abc import Hashable, Iterator

from msgspec import DecodeError, Raw, Struct, json

from ....core.errors import InputError
from ....core.text import counted, listed, quoted
from ....sources.files import File
from ...context import BadValueError, Context
from ...parsed import Poll
from ..json_stream import json_parts
from .races import CastRace, each_piece, note_left_out, polls_of
from .record_split import PRECINCT, STYLE, RecordSplit

_INVALID_CONTEST = 7  # the voter may not vote in it, as on a questioned ballot from another district
_NO_PREFERENCE = "NoPreference"  # the type of a line on which a voter abstains, which is listed as a candidate
_RECORDS = re.compile(r"CvrExport(?:_(\d{1,9})\.)?", re.IGNORECASE)


class _DominionFields(Struct, rename="pascal", gc=False):
    """The fields that are needed. All others are skipped without being decoded."""


class _ManifestEntry(_DominionFields):
    id: int
    description: str
    contest_id: int | None = None
    vote_for: int | None = None
    num_of_ranks: int | None = None
    type: str | int | None = None
    jurisdiction: str | None = None
    election_date: str | int | None = None


class _Manifest(_DominionFields):
    list: list[_ManifestEntry]


class _DominionMark(_DominionFields):
    candidate_id: int
    party_id: int | None = None
    rank: int = 1
    is_ambiguous: bool = False  # `IsVote` is no guide: it is false on valid later ranks


class _CardContest(_DominionFields):
    id: int
    marks: Raw  # decoded only for ranked races
    outstack_condition_ids: tuple[int, ...] | str = ()


class _Card(_DominionFields):
    contests: list[_CardContest]


class _Version(_DominionFields):
    is_current: bool = True
    precinct_portion_id: int | str | None = None
    ballot_type_id: int | str | None = None
    cards: list[_Card] | None = None
    contests: list[_CardContest] | None = None  # in old exports, which have no cards


class _Session(_DominionFields):
    original: _Version
    modified: _Version | None = None
    tabulator_id: int | str | None = None
    batch_id: int | str | None = None
    record_id: int | str | None = None


class _CvrExport(_DominionFields):
    sessions: list[_Session] | None = None


_MARKS = json.Decoder(list[_DominionMark] | str, strict=False)  # a text stands for marks that were redacted


def _manifest(name: str, context: Context) -> list[_ManifestEntry]:
    for piece in context.file.pieces:
        if piece.plain_name.name.lower() == name.lower():
            return [entry for _, part in json_parts(context.about(piece), _Manifest) for entry in part.list]
    if not context.file.pieces:
        raise context.error("it is one file of a Dominion export. Name the export's folder or zip file, as published")
    raise context.error(f"{name} is missing from this Dominion export")


def _optional_manifest(name: str, context: Context) -> list[_ManifestEntry]:
    """Return a manifest that only describes. The count does not need it, so it may be missing or damaged."""
    try:
        return _manifest(name, context)
    except InputError:
        return []


def _descriptions(name: str, context: Context) -> dict[Hashable, str]:
    return {entry.id: entry.description for entry in _optional_manifest(name, context)}


def _election_facts(context: Context) -> dict[str, str]:
    for event in _optional_manifest("ElectionEventManifest.json", context):
        date = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", str(event.election_date or ""))
        return {"election": event.description, "place": event.jurisdiction or "", "date": date}
    return {}


def _races(contests: list[_ManifestEntry], candidates: list[_ManifestEntry]) -> dict[int, CastRace]:
    races = {}
    for entry in contests:
        is_ranked = None if entry.num_of_ranks is None else entry.num_of_ranks > 1
        races[entry.id] = CastRace(entry.description, max(entry.vote_for or 0, 0) or None, is_ranked)
    for entry in candidates:
        if entry.contest_id is not None and entry.contest_id in races and entry.type != _NO_PREFERENCE:
            races[entry.contest_id].names[entry.id] = entry.description
    return races


def _check_numbering(records: list[File], context: Context) -> None:
    """Files that are numbered from 0 have no gaps. Other exports have, so there a gap only gets a warning."""
    numbers = {int(found[1]) for file in records if (found := _RECORDS.match(file.name)) and found[1]}
    n_missing = max(numbers, default=0) - min(numbers, default=1) + 1 - len(numbers)
    if min(numbers, default=0) == 1:
        context.note("format", "its files are numbered from 1. Many exports also have a CvrExport_0.json")
    if not n_missing:
        return
    gaps = (number for number in range(min(numbers), max(numbers)) if number not in numbers)
    names = [f"CvrExport_{number}.json" for number in itertools.islice(gaps, 3)]
    missing = listed([*names, f"{n_missing - len(names):,} more"] if n_missing > len(names) else names)
    if 0 in numbers and context.options.on_bad_row == "fail":
        raise context.error(f"it lacks {missing}. If the export was published so, add `--on-bad-row skip`")
    context.warn("format", f"it lacks {missing}. Check that the export was published so")


def _current_contests(session: _Session) -> Iterator[_CardContest] | None:
    """Return the contests as adjudication left them, or None if no version of the ballot is current."""
    for version in (session.modified, session.original):
        if version and version.is_current:
            if version.cards is not None:
                return (contest for card in version.cards for contest in card.contests)
            if version.contests is None:
                raise BadValueError("it has neither Cards nor Contests")
            return iter(version.contests)
    return None


class _SessionCounter:
    """Adds the sessions of an export to its races."""

    def __init__(
        self, races: dict[int, CastRace], no_preference: set[int], parties: dict[Hashable, str], split: RecordSplit
    ) -> None:
        self._races, self._parties, self._split = races, parties, split
        self._no_preference = no_preference
        self._first_ids: dict[object, str] = {}
        self.n_invalid = 0
        self.n_no_preference = 0
        self.left_out: Counter[str] = Counter()

    def _add(self, session: _Session) -> None:
        contests = _current_contests(session)
        if contests is None:
            self.left_out["with no current version"] += 1
            return
        version = session.modified if session.modified and session.modified.is_current else session.original
        group = self._split.group(version.precinct_portion_id, version.ballot_type_id) if self._split.fields else ()
        for contest in contests:
            race = self._races.get(contest.id)
            if race is None:
                raise BadValueError(f"its contest {contest.id} is not in ContestManifest.json")
            if race.is_ranked is False:
                continue
            conditions = contest.outstack_condition_ids
            if not isinstance(conditions, str) and _INVALID_CONTEST in conditions:
                self.n_invalid += 1
                continue
            marks = _MARKS.decode(contest.marks)
            if isinstance(marks, str):
                self.left_out[f"whose marks in {quoted(race.name)} are redacted"] += 1
                continue
            race.add(self._for_candidates(marks), 1, group)
            for mark in marks if self._parties else ():  # only the marks say who stands for which party
                if mark.candidate_id not in race.parties:
                    race.parties[mark.candidate_id] = self._parties.get(mark.party_id, "")

    def _for_candidates(self, marks: list[_DominionMark]) -> list[tuple[int, int]]:
        """Return the clear marks that stand for a candidate."""
        clear = [(mark.rank, mark.candidate_id) for mark in marks if not mark.is_ambiguous]
        if not self._no_preference:
            return clear
        kept = [(rank, key) for rank, key in clear if key not in self._no_preference]
        self.n_no_preference += len(clear) - len(kept)
        return kept

    def _check_repeat(self, first: _Session, context: Context) -> None:
        """Warn if two files start with the same record, as a copy of a file would."""
        if isinstance(first.record_id, int) and first.record_id:
            earlier = self._first_ids.setdefault(
                (first.tabulator_id, first.batch_id, first.record_id), context.file.name
            )
            if earlier != context.file.name:
                context.warn("repeated", f"it starts with the same record as {earlier}, and both files were counted")

    def add_file(self, context: Context) -> None:
        number, has_sessions = 0, False
        for _, part in json_parts(context, _CvrExport):
            has_sessions |= part.sessions is not None
            for session in part.sessions or ():
                number += 1
                if number == 1:
                    self._check_repeat(session, context)
                try:
                    self._add(session)
                except (BadValueError, DecodeError) as error:
                    raise context.error(f"session {number:,} cannot be read: {error}") from None
        if not has_sessions:
            raise context.error("it has no Sessions, so it is no file of a Dominion export")


def read(context: Context) -> list[Poll]:
    """Return the ranked races."""
    contests = _manifest("ContestManifest.json", context)
    candidates = _manifest("CandidateManifest.json", context)
    races = _races(contests, candidates)
    records = [piece for piece in context.file.pieces if _RECORDS.match(piece.name)]
    if not records:
        raise context.error("CvrExport.json is missing from this Dominion export")
    _check_numbering(records, context)
    split = RecordSplit(context)
    split.names[PRECINCT] = _descriptions("PrecinctPortionManifest.json", context)
    split.names[STYLE] = _descriptions("BallotTypeManifest.json", context)
    no_preference = {entry.id for entry in candidates if entry.type == _NO_PREFERENCE}
    count = _SessionCounter(races, no_preference, _descriptions("PartyManifest.json", context), split)
    for piece in each_piece(context, records):
        count.add_file(piece)
    context.describe("files", counted(len(records), "file") + " of records")
    if count.n_invalid:
        context.note("left-out", f"{counted(count.n_invalid, 'vote')} in races that were marked invalid left out")
    if count.n_no_preference:
        context.note("left-out", f"{counted(count.n_no_preference, 'mark')} for no preference left out")
    note_left_out(count.left_out, context, is_unusual=True)
    return polls_of(races.values(), "dominion", "a Dominion export", split, context, **_election_facts(context))
