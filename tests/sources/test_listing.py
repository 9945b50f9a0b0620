"""Which files a folder stands for."""

from pathlib import Path

import beatpath
from support import GAMES, write


def test_a_link_back_to_a_folder_is_not_followed_again():
    write("in/2026/a.csv", GAMES + "A,B,1,0\n")
    Path("in/2026/all").symlink_to("..")
    result = beatpath.rank("in", combine="League")
    assert (result.contests["n_games"].to_list(), result.problems.height) == ([1], 0)
