"""Debian's rules: an option stays in the count only if it does well enough against the default."""

from fractions import Fraction

from ..core.contest import Contest
from ..core.numeric import exact
from ..core.text import figure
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
