"""Make an election's file of ballots. It is read back first, so that nothing is lost without a word."""

import shlex
import tempfile
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from ..core.contest import NO_OPINION, Ballots, Contest
from ..core.errors import InputError, UsageError
from ..core.options import SPECS, Effect, Given
from ..core.text import listed, quoted, quoted_list
from ..ingest.doubts import as_flags
from ..ingest.read_source import read_source
from ..sources.files import File, Source
from .ballot_writers import WRITERS, draws_lots

_RULES = [name for name, spec in SPECS.items() if Effect.COUNTING in spec.effect and spec.group != "seasons"]


class BallotFile(NamedTuple):
    content: bytes
    options: Given  # that repeat the count

    def command(self, name: str) -> str:
        """Return the command that repeats the count from a file of this name."""
        path = shlex.quote(f"./{name}" if name.startswith("-") else name)
        return f"beatpath rank {path} {as_flags(self.options)[1:-1]}".strip()


def _rules(contest: Contest, ending: str) -> Given:
    """Return the rules that differ from what the file would be counted by."""
    rules = {name: getattr(contest.rules, name) for name in _RULES}
    usual = {name: SPECS[name].default for name in _RULES} | {"tie_break": "none"}
    given = {name: value for name, value in rules.items() if value != usual[name]}
    return {"seats": 0} | given if ending == ".blt" else given  # that format always states seats


def _obstacle(contest: Contest, ending: str) -> str | None:
    """Name what only CSV can hold."""
    ballots = cast(Ballots, contest.record)
    if ending == ".csv":
        return None
    if (ballots.weight != 1).any():
        return "weights"
    if (ballots.rank == NO_OPINION).any():
        return '"No opinion"'
    return (
        "the grouping values that seed the tie-break" if draws_lots(contest) and contest.id != contest.source else None
    )


def _difference(contest: Contest, path: Path, options: Given) -> str | None:
    """Read a file, and name what it does not give back."""
    try:
        content = read_source(Source("", (File("", path.name, path, size=path.stat().st_size),), options))
    except InputError:
        return "these candidates' names"
    if len(content.contests) != 1:
        return "these ballots"
    (read,) = content.contests
    if read.entrants != contest.entrants:
        lost = [name for name in contest.entrants if name not in read.entrants]
        return f"the name {quoted_list(lost, 3)}" if lost else "these candidates' names"
    is_same = all(map(np.array_equal, cast(Ballots, contest.record), cast(Ballots, read.record)))
    is_sure = bool(options) or not content.doubts
    has_key = not draws_lots(contest) or read.id == contest.id.removeprefix(contest.source)
    return None if is_same and is_sure and has_key else "these ballots"


def ballot_file(contest: Contest, ending: str) -> BallotFile:
    """Return the ballots in the format of a file's ending, or raise UsageError if it cannot hold them."""
    if not contest.is_election:
        raise UsageError(f"{quoted(contest.name)} has games, and no ballots. The table `games` holds them")
    if ending not in WRITERS:
        raise UsageError(f"the file's name must end in one of {listed(list(WRITERS))}")
    if obstacle := _obstacle(contest, ending):
        raise UsageError(f"a {ending} file cannot hold {obstacle}. A .csv file can")
    text, pins = WRITERS[ending](contest)
    with tempfile.TemporaryDirectory(prefix="beatpath-") as folder:
        path = Path(folder, f"ballots{ending}")
        path.write_bytes(text.encode())
        for options in [{}, pins] if pins else [{}]:
            if not (difference := _difference(contest, path, options)):
                return BallotFile(text.encode(), options | _rules(contest, ending))
    raise UsageError(f"a {ending} file cannot hold {difference}")
