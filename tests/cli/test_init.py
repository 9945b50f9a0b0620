"""`beatpath init`: by flags, and in a real pseudo-terminal."""

import os
import pty
import select
import subprocess
import tomllib
from pathlib import Path

import pytest

import beatpath
from beatpath.cli import main
from support import BEATPATH, order, write

MATCHDAYS = {
    "scores/1.csv": "date,home,away,score\n2026-03-01,Oak,Elm,2-1\n2026-03-01,Yew,Fir,0-0\n",
    "scores/2.csv": "date,home,away,score\n2026-03-08,Oak,Yew,2-1\n2026-03-08,Elm,Fir,3-0\n",
}
STRANGE = "wie,tegen,x,y\nOak,Elm,3,1\nElm,Yew,2,0\nYew,Oak,0,4\n"
RATED = "Oak,Elm,Yew\n3,2,1\n3,1,2\n2,3,1\n"  # it looks like ranks


def entries(name="beatpath.toml"):
    return tomllib.loads(Path(name).read_text())["sources"]


def converse(arguments, dialogue):
    """Run init in a terminal, and type each answer once its prompt has appeared. Returns the status and the screen."""
    ours, theirs = pty.openpty()
    with subprocess.Popen([*BEATPATH, "init", *arguments], stdin=theirs, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        screen, seen = b"", 0
        try:
            for prompt, answer in [*dialogue, (None, None)]:
                while prompt is None or prompt.encode() not in screen[seen:]:
                    assert select.select([ours], [], [], 120)[0], screen
                    screen += os.read(ours, 4096)
                seen = len(screen)
                os.write(ours, answer.encode())
        except OSError:  # the terminal is closed
            assert prompt is None, screen
        finally:
            os.close(ours)
    return process.returncode, screen.decode()


def test_a_wrong_reading_is_mended_by_an_example_in_a_terminal():
    write("votes.csv", RATED)
    dialogue = [("Is that right?", "n\n"), ("Type its first", "Oak > Fir\n"), ("Type its first", "Oak > Elm > Yew\n")]
    status, screen = converse(["votes.csv"], [*dialogue, ("Is that right?", "\n")])
    assert status == 0
    for text in ("Oak | Elm | Yew", "Line 2: Yew > Elm > Oak", "The nearest row", "Line 2: Oak > Elm > Yew", "Next:"):
        assert text in screen
    assert ("example" in entries()[0], order(beatpath.rank())) == (False, "Oak > Elm > Yew")


@pytest.mark.slow
@pytest.mark.parametrize("answer", ["\n", "\x04"])
def test_a_user_who_stops_is_left_with_no_file(answer):
    write("games.csv", STRANGE)
    status, screen = converse(["games.csv"], [("Type its first", answer)])
    assert (status, "Nothing was written" in screen, Path("beatpath.toml").exists()) == (1, True, False)


@pytest.mark.slow
@pytest.mark.parametrize(("answer", "n_sources"), [("y\n", 2), ("n\n", 1)])
def test_a_terminal_is_asked_before_a_source_is_added(answer, n_sources):
    write("votes.csv", RATED)
    write("beatpath.toml", '[[sources]]\npath = "old.csv"\n')
    converse(["votes.csv"], [("Add votes.csv to it?", answer), *[("Is that right?", "y\n")][: n_sources - 1]])
    assert len(entries()) == n_sources


def test_matchdays_become_one_league_with_a_report(capsys):
    for name, content in MATCHDAYS.items():
        write(name, content)
    assert main(["init", "scores", "--yes"]) == 0
    assert "beatpath run" in capsys.readouterr().out
    (entry,) = entries()
    assert (entry["combine"], entry["history"], entry["columns"]["score"]) == ("scores", True, "score")
    assert main(["run", "--direct"]) == 0
    assert Path("report/index.html").exists()


def test_seasons_in_a_folder_stay_apart():
    for year in (2025, 2026):
        write(f"seasons/{year}.csv", "home,away,score\nOak,Elm,2-1\nElm,Oak,0-0\n")
    main(["init", "seasons", "--yes"])
    assert beatpath.rank().contests.height == 2


def test_an_example_is_written_as_plain_options_for_the_whole_folder():
    write("games/a.csv", STRANGE)
    write("games/b.csv", STRANGE.replace("Oak", "Ash"))
    assert main(["init", "games", "--yes", "--example", "Oak 3-1 Elm", "--cap", "2"]) == 0
    assert "Oak" not in Path("beatpath.toml").read_text()
    result = beatpath.rank()
    assert (result.contests["n_games"].sum(), set(result.contests["cap"])) == (6, {2})


def test_a_form_may_gain_a_candidate():
    write("votes.csv", "Oak,Elm\n1,2\n1,2\n")
    main(["init", "votes.csv", "--yes"])
    write("votes.csv", "Oak,Elm,Yew\n2,3,1\n2,3,1\n")
    assert order(beatpath.rank()) == "Yew > Oak > Elm"


def test_yes_does_not_silence_a_doubt():
    write("votes.csv", "Oak,Elm,Yew\n" + "1,3,5\n" * 3)
    main(["init", "votes.csv", "--yes"])
    assert beatpath.rank().problems.filter(severity="warning")["code"].to_list() == ["direction"]


def test_an_existing_file_is_only_added_to():
    before = write("project/beatpath.toml", '# mine\n[options]\nscore = "wins"').read_text()
    write("games.csv", "home,away,score\nOak,Elm,2-1\n")
    for _ in range(2):
        assert main(["init", "games.csv", "--yes", "--config", "project"]) == 0
    assert Path("project/beatpath.toml").read_text().startswith(before)
    assert [(each["path"], "score" in each) for each in entries("project/beatpath.toml")] == [("../games.csv", False)]


def test_sources_on_one_line_are_left_alone(capsys):
    write("beatpath.toml", 'sources = ["old.csv"]\n')
    assert main(["init", str(write("votes.csv", RATED)), "--yes"]) == 2
    assert ("[[sources]]" in capsys.readouterr().err, entries()) == (True, ["old.csv"])


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["games.csv"], 2, "add --yes"),
        (["games.csv", "--yes"], 1, "--example"),
        (["missing.csv", "--yes"], 1, "missing.csv"),
        (["-", "--yes"], 2, "a later run"),
    ],
)
def test_without_a_terminal_it_never_waits(arguments, status, message, capsys):
    write("games.csv", STRANGE)
    assert (main(["init", *arguments]), message in capsys.readouterr().err) == (status, True)
    assert not Path("beatpath.toml").exists()
