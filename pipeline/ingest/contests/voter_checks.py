"""Check who cast an election's ballots: reject strangers by the `roll`, and deal with `repeats`."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any, cast

import numpy as np
import polars as pl

from ...core.contest import Participation
from ...core.numeric.arrays import Array, offsets
from ...core.text import counted, listed, natural_key, quoted
from ..context import Context, Rejection
from ..doubts import Choice
from ..parsed import Poll, Voters
from ..tables.ballots.polls import with_own_names
from ..values.moments import parse_moments
from ..values.voters import roll_keys, voter_keys

_MOST_VOTERS, _MOST_LINES = 3, 6  # that a finding lists
_NAME_THE_COLUMN = "Name the voters' column with `--columns voter=NAME`"
_NOT_LISTED, _UNNAMED = "not on the roll", "no voter is named"


class _Screening:
    """The ballots of one contest, from all its files in the order of their names, and why some are rejected."""

    def __init__(self, voters: list[Voters], contest_id: str, context: Context) -> None:
        self._voters, self._id, self._context = voters, contest_id, context
        ballots = pl.concat([each.cast.with_columns(poll=pl.lit(number)) for number, each in enumerate(voters)])
        self.ballots = ballots.with_row_index("at").with_columns(key=voter_keys(ballots["voter"]))
        self.reasons: dict[int, str] = {}  # by `at`

    def place(self, ballot: dict[str, Any]) -> str:
        """Say where a ballot stands: its line, and its sheet and file where there are several."""
        own = self._voters[ballot["poll"]]
        words = f"line {ballot['line']}" if ballot["line"] else f"ballot {ballot['at'] + 1}"
        if len({each.sheet for each in self._voters}) > 1:
            words += f" of sheet {own.sheet}"
        return f"{words} of {PurePath(own.file).name}" if len({each.file for each in self._voters}) > 1 else words

    def check_roll(self, roll: list[list[str]]) -> tuple[int, int]:
        """Reject voters who are not on the roll. Returns the number of eligible voters, and of those who voted."""
        eligible, column = roll_keys(roll, self.ballots["key"], self._voters[0].header), self._voters[0].column
        is_listed = self.ballots["key"].is_in(eligible.implode()).fill_null(False)
        if not is_listed.any():
            raise self._context.error(
                f"nobody in column {column} is on the roll. {_NAME_THE_COLUMN}", code="bad-option"
            )
        for at, key in self.ballots.filter(~is_listed).select("at", "key").rows():
            self.reasons[at] = _UNNAMED if key is None else _NOT_LISTED
        if 2 * len(self.reasons) > len(self.ballots):
            message = f"most voters in column {column} are not on the roll, so it may be the wrong list"
            self._context.warn("left-out", f"{message}. `beatpath inspect` names them", contest_id=self._id)
        anywhere = voter_keys(
            pl.Series([cell for row in roll[1:] for cell in row if not cell.isdecimal()], dtype=pl.String)
        )
        if n_elsewhere := self.ballots.filter(~is_listed)["key"].is_in(anywhere.implode()).sum():
            message = f"the roll has {n_elsewhere:,} of the rejected voters in another column than the others"
            self._context.warn("left-out", f"{message}. Give each voter a row of their own", contest_id=self._id)
        self.ballots = self.ballots.filter(is_listed)
        return len(roll) - 1, self.ballots["key"].n_unique()

    def _moments(self, context: Context) -> Array:
        cells = self.ballots["time"].fill_null("").to_list()
        return parse_moments(cells, next(filter(None, (each.time_column for each in self._voters)), ""), context)

    def _in_order(self, moments: Array) -> pl.DataFrame:
        """Return the ballots of those who cast several, each voter's from first to last.

        They go by their rows where their times are equal, or where one has no time.
        """
        timed = self.ballots.with_columns(moment=pl.Series(moments, nan_to_null=True))
        repeated = timed.filter(pl.col("key").is_not_null() & pl.col("key").is_duplicated())
        is_timed = pl.col("moment").is_not_null().all().over("key")
        return repeated.sort(pl.col("at").min().over("key"), pl.when(is_timed).then("moment"), "at")

    def _repeats(self) -> pl.DataFrame:
        """Return `_in_order`, and warn of an ambiguous date format only if it changes the order."""
        context = self._context
        trials = [Context(context.source, context.file, {"date_order": order}) for order in ("dmy", "mdy")]
        day_first, month_first = (self._in_order(self._moments(trial)) for trial in trials)
        if day_first["at"].equals(month_first["at"]) and not day_first["moment"].has_nulls():
            return day_first
        return self._in_order(self._moments(context))

    def _repeats_in_words(self, repeated: pl.DataFrame) -> str:
        by_voter = repeated.partition_by("key", maintain_order=True)
        shown = [
            f"{quoted(own['voter'][0])} on {listed(list(map(self.place, own.to_dicts())), _MOST_LINES)}"
            for own in by_voter[:_MOST_VOTERS]
        ]
        shown += [f"and {len(by_voter) - _MOST_VOTERS:,} more"] if len(by_voter) > _MOST_VOTERS else []
        voters, column = counted(len(by_voter), "voter"), self._voters[0].column
        return f"{voters} in column {column} voted more than once, with {len(repeated):,} ballots: {'; '.join(shown)}"

    def check_repeats(self) -> None:
        """Keep one ballot of each voter, or else doubt the result."""
        context, wanted = self._context, self._context.given.get("repeats")
        repeated = self.ballots.filter(pl.col("key").is_not_null() & pl.col("key").is_duplicated())
        if wanted == "count" or repeated.is_empty():
            return
        if wanted is None:
            taken = Choice("with every ballot", {"repeats": "count"})
            rival = Choice("with only the last of each voter", {"repeats": "last"})
            context.doubt("repeated", self._repeats_in_words(repeated), taken, rival, contest_id=self._id)
            return
        repeated = self._repeats()
        if repeated["moment"].has_nulls() and any(each.time_column for each in self._voters):
            place = self.place(repeated.filter(pl.col("moment").is_null()).row(0, named=True))
            context.warn("date", f"{place} has no time, so that voter's ballots go by their rows", contest_id=self._id)
        for own in repeated.partition_by("key"):
            ballots = own.to_dicts()
            kept = ballots.pop(0 if wanted == "first" else -1)
            self.reasons |= {each["at"]: f"the voter's {wanted} ballot is on {self.place(kept)}" for each in ballots}

    def summary(self, count: Array) -> str:
        """Say how many ballots were rejected, and why."""
        n_strangers = sum(count[at] for at, reason in self.reasons.items() if reason in (_NOT_LISTED, _UNNAMED))
        n_repeats = count[list(self.reasons)].sum() - n_strangers
        time_column = self._voters[0].time_column
        order = f"by column {quoted(time_column)}" if time_column else "in the order of the rows"
        reasons = {
            f"{_NOT_LISTED} (by column {self._voters[0].column})": n_strangers,
            f"because only a voter's {self._context.options.repeats} ballot counts ({order})": n_repeats,
        }
        parts = [f"{number:,} {reason}" for reason, number in reasons.items() if number]
        return f"{counted(n_strangers + n_repeats, 'ballot')} rejected: {listed(parts)}"


def _only(poll: Poll, is_kept: Array) -> Poll:
    """Keep some ballots, and drop the names that appear only on the others."""
    kept = np.flatnonzero(is_kept)
    ballots, names = poll.ballots.take(kept), poll.names
    if not poll.declares_names:
        never_marked = [
            name for name, times in zip(names, poll.ballots.times_marked(len(names)), strict=True) if not times
        ]
        ballots, names = with_own_names(ballots, names)
        names += never_marked
    return replace(poll, ballots=ballots, names=names, line=None if poll.line is None else poll.line[kept])


def screened(polls: list[Poll], contest_id: str, context: Context) -> tuple[list[Poll], Participation]:
    """Return the polls of one contest without their rejected ballots, or raise InputError."""
    options, checked = context.options, [poll for poll in polls if poll.voters]
    if len(checked) < len(polls) and options.roll:
        raise context.error(f"roll needs to know who cast each ballot. {_NAME_THE_COLUMN}", code="bad-option")
    if len(checked) < len(polls) and options.repeats != "count":
        context.warn("no-effect", f"repeats had no effect on ballots that name no voter. {_NAME_THE_COLUMN}")
    if not checked:
        return polls, Participation()
    checked.sort(key=lambda poll: natural_key(cast(Voters, poll.voters).file))
    screening = _Screening([cast(Voters, poll.voters) for poll in checked], contest_id, context)
    everyone, participation = screening.ballots, Participation()
    if options.roll:
        n_eligible, n_voted = screening.check_roll(cast(list[list[str]], options.roll))
        participation = Participation(0, n_eligible, n_voted / n_eligible)
    screening.check_repeats()
    if not screening.reasons:
        return polls, participation
    count, rejected = np.concatenate([poll.ballots.count for poll in checked]), sorted(screening.reasons)
    context.note("left-out", screening.summary(count), contest_id=contest_id)
    for ballot in everyone[rejected].to_dicts():
        reason = screening.reasons[ballot["at"]]
        context.trace.rejected.append(Rejection(contest_id, screening.place(ballot), ballot["voter"], reason))
    is_kept = np.ones(len(count), np.bool_)
    is_kept[rejected] = False
    by_poll = np.split(is_kept, offsets([len(poll.ballots.count) for poll in checked])[1:-1])
    kept = [*map(_only, checked, by_poll), *(poll for poll in polls if not poll.voters)]
    return kept, participation._replace(n_rejected=int(count[rejected].sum()))
