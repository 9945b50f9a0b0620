"""The fields of a NIST SP 1500-103 report that are read, under the names that its JSON and XML share."""

from typing import Literal

from msgspec import Struct, field


class _NistFields(Struct, rename="pascal", gc=False, kw_only=True):
    """The fields that are needed."""


class _CvrWriteIn(_NistFields):
    """What a voter wrote is never read."""


class NistPosition(_NistFields):
    has_indication: Literal["yes", "no", "unknown"] = "yes"
    is_allocable: Literal["yes", "no", "unknown", ""] = ""
    number_votes: float = 1
    fractional_votes: str | float = ""
    rank: int | None = None
    position: int | None = None
    status: list[str] | str = []
    write_in: _CvrWriteIn | None = field(default=None, name="CVRWriteIn")


class NistVote(_NistFields):
    contest_selection_id: str | None = None
    rank: int | None = None
    selection_position: list[NistPosition] = []
    status: list[str] | str = []
    total_number_votes: float | None = None


class VotedContest(_NistFields):
    contest_id: str
    overvotes: int | None = None
    status: list[str] | str = []
    votes: list[NistVote] = field(default_factory=list, name="CVRContestSelection")


class Snapshot(_NistFields):
    id: str = field(name="@id")
    status: list[str] | str = []
    type: str = ""
    contests: list[VotedContest] = field(default_factory=list, name="CVRContest")


class NistRecord(_NistFields):
    current_snapshot_id: str | None = None
    ballot_style_id: str | None = None
    ballot_style_unit_id: str | None = None  # the precinct
    snapshots: list[Snapshot] = field(default_factory=list, name="CVRSnapshot")


class NistNamed(_NistFields):
    """A candidate, a party or a place."""

    id: str = field(name="@id")
    name: str = ""
    party_id: str | None = None


class NistSelection(_NistFields):
    id: str = field(name="@id")
    candidate_ids: list[str] = []
    is_write_in: bool = False
    selection: str = ""  # of a ballot measure


class NistContest(_NistFields):
    id: str = field(name="@id")
    name: str = ""
    number_elected: int | None = None
    vote_variation: str = ""
    contest_selection: list[NistSelection] = []


class NistElection(_NistFields):
    name: str = ""
    election_scope_id: str | None = None
    candidate: list[NistNamed] = []
    contest: list[NistContest] = []


class NistReport(_NistFields):
    records: list[NistRecord] = field(default_factory=list, name="CVR")
    election: list[NistElection] = []
    report_type: list[str] | str = []
    party: list[NistNamed] = []
    gp_unit: list[NistNamed] = []
    generated_date: str = ""
