"""Every query and view, one to a `.sql` file."""

import functools
from pathlib import Path

_FOLDER = Path(__file__).parent


@functools.cache
def load(name: str) -> str:
    """Return the text of `name`.sql, such as `tally/standings`."""
    return (_FOLDER / f"{name}.sql").read_text(encoding="utf-8")


def names(folder: str) -> list[str]:
    """List the queries in a folder."""
    return sorted(path.stem for path in (_FOLDER / folder).glob("*.sql"))


def description(name: str) -> str:
    """Return the comment that opens a query, on one line."""
    return " ".join(line[2:].strip() for line in load(name).split("\n\n")[0].splitlines() if line[:2] == "--")


def literal(text: str) -> str:
    """Quote text for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"
