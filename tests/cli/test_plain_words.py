"""Help and warnings are laid out for a person at a terminal."""

import re
import sys

from support import write

TWICE = "email,ranking\na@example.org,Oak>Elm\nb@example.org,Oak>Elm\na@example.org,Elm>Oak\n"


def test_help_starts_with_the_common_options(cli):
    titles = re.findall(r"(?m)^(\w.*):$", cli("rank", "--help")[1])
    assert titles[titles.index("options") + 1] == "common options"


def test_a_terminal_wraps_a_warning_and_a_pipe_does_not(cli, monkeypatch):
    piped = cli("rank", write("poll.csv", TWICE))[2]
    monkeypatch.setenv("COLUMNS", "60")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown = re.sub(r"\x1b\[[?\d;]*\w|\r", "", cli("rank", "poll.csv")[2])
    shown = shown[shown.index("warning") :]
    assert max(map(len, piped.splitlines())) > 60 >= max(len(line) for line in shown.splitlines() if "`" not in line)
    assert "\n  Read with only the last" in shown
    assert shown.split() == piped.split()
    assert re.findall("`[^`]*`", shown) == re.findall("`[^`]*`", piped) != []
