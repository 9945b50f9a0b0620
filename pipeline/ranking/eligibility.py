"""Who stays in the count: under Debian's rules, options that do well against the default; teams with enough games."""

from fractions import Fraction

import numpy as np

from ..core.contest import Contest
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..core.registry import has_totals
from ..core.text import counted, figure
from ..tally import Tally


def dropped_options(contest: Contest, tally: Tally) -> dict[int, str]:
    """Return the index of each option that leaves the count, with the reason."""
    rules = contest.rules
    if rules.default_option is None:
        return {}
    default = contest.entrants.index(rules.default_option)
    dropped = {}
    for option, name in enumerate(contest.entrants):
        support = Fraction(int(tally.support[option, default]), tally.scale)
        opposition = Fraction(int(tally.support[default, option]), tally.scale)
        ratio = (rules.majority or {}).get(name, "1:1")
        if option == default:
            continue
        if support < exact.decimal(rules.quorum or 0):
            fault = f"misses the quorum of {figure(rules.quorum or 0)}"
        elif support <= opposition:
            fault = "is no majority"
        elif support < Fraction(ratio.replace(":", "/")) * opposition:
            fault = f"misses the {ratio} majority"
        else:
            continue
        votes = f"{figure(float(support))} to {figure(float(opposition))}"
        dropped[option] = f"{votes} against {rules.default_option} {fault}"
    return dropped


def short_of_games(contest: Contest, played: Array) -> dict[int, str]:
    """Return the index of each team under `min_games`, with the reason. While all are under it, all stay."""
    needed = contest.rules.min_games
    if not needed or played.max() < needed or has_totals(contest.layout):
        return {}
    short = np.flatnonzero(played < needed).tolist()
    return {team: f"{needed:,} games are needed, and they have {counted(int(played[team]), 'game')}" for team in short}
