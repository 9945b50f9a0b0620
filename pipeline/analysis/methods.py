"""The winners of other voting methods, among the same entrants and from the same tally."""

import numpy as np

from ..core.contest import Ballots, Contest
from ..core.numeric import exact
from ..core.numeric.arrays import Array
from ..ranking.graph import build_graph, submatrix
from ..ranking.outcome import random_generator
from ..schulze.components import smith_set
from ..schulze.quickselect import winner_flags
from ..schulze.strength import link_strengths
from ..tally import Tally
from . import ranked_pairs, runoff
from .findings import AnalysisResult

_INCOMPLETE = "{} has too many ties to follow them all: each winner listed can win, but others may too"


def _highest(scores: Array) -> Array:
    flags: Array = scores == scores.max()
    return flags


def _borda(support: Array) -> Array:
    """Flag the highest Borda scores. A point for each candidate below, less one for each above, sums the margins."""
    total = np.int64 if int(support.max()) * len(support) < exact.ROOM else object
    return _highest(support.sum(axis=1, dtype=total) - support.sum(axis=0, dtype=total))


def method_winners(contest: Contest, tally: Tally) -> AnalysisResult:
    """Return the rows of `method_winners`. A dropped option takes part in no method."""
    graph = build_graph(contest, tally)
    kept, remarks = graph.kept, []
    support = submatrix(tally.support, kept) if graph.dropped else tally.support
    margins = link_strengths(support, "margin")
    winners = {
        "schulze": winner_flags(graph.among_kept(), antisymmetric=True),
        "copeland": _highest(np.sign(margins).sum(axis=1)),
        "minimax": _highest(margins.min(axis=1)),
    }
    smith = smith_set(margins)  # nobody outside it can win, or change who does
    if smith.sum() > ranked_pairs.MOST_ENTRANTS:
        remarks.append(f"ranked-pairs was skipped: it is limited to Smith sets of {ranked_pairs.MOST_ENTRANTS}")
    else:
        winners["ranked-pairs"] = smith.copy()
        among, complete = ranked_pairs.ranked_pairs(
            submatrix(margins, smith), random_generator(contest, "ranked-pairs")
        )
        winners["ranked-pairs"][smith] = among
        remarks += [] if complete else [_INCOMPLETE.format("ranked-pairs")]
    if isinstance(contest.record, Ballots):
        marks = runoff.marks_of(contest.record, kept)
        irv, complete = runoff.instant_runoff(marks, kept)
        winners |= {"plurality": _highest(marks.votes(len(kept))[kept]), "borda": _borda(support), "irv": irv[kept]}
        remarks += [] if complete else [_INCOMPLETE.format("irv")]
    elif tally.standings is not None:
        winners["table"] = _highest(-tally.standings.table_position[kept])
    method, entrant = np.nonzero(np.stack(list(winners.values())))
    names = np.array(list(winners))[method]
    return AnalysisResult({"entrant": np.flatnonzero(kept)[entrant]}, {"method": names}, tuple(remarks))
