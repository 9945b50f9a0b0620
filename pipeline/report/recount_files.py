"""Put an election's ballots beside its page."""

import hashlib
from pathlib import Path

from ..core.contest import Contest
from ..core.errors import UsageError
from ..core.version import VERSION
from ..recount.ballot_file import ballot_file

ENDINGS = (".abif", ".csv", ".toi")  # the first that can hold the ballots is taken


def write_ballots(contest: Contest, page: Path) -> dict[str, str | None]:
    """Write the file, and return what the page says of it."""
    obstacles = []
    for ending in ENDINGS:
        try:
            written = ballot_file(contest, ending)
        except UsageError as error:
            obstacles.append(str(error).partition(". ")[0])
            continue
        path = page.with_suffix(ending)
        path.write_bytes(written.content)
        digest = hashlib.sha256(written.content).hexdigest()
        return {"file": path.name, "digest": digest, "version": VERSION, "command": written.command(path.name)}
    return {"file": None, "obstacle": "; ".join(obstacles)}
