"""Hold `--compare` against pref_voting on real elections, and our ratings against choix. List every difference."""

import itertools
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import beatpath
from beatpath.pipeline.analysis.methods import method_winners
from beatpath.pipeline.core.contest import NO_OPINION, Ballots, Contest
from beatpath.pipeline.core.options import Options
from beatpath.pipeline.run.stages import ingest
from beatpath.pipeline.sources.listing import Request, list_sources
from beatpath.pipeline.tally import tally
from benchmarks import workloads
from benchmarks.measure import ELECTIONS, PREFLIB, WORK, peer

_MOST_CANDIDATES = 30  # pref_voting is cubic and worse
_MANY_GAMES, _RATING_TOLERANCE = 1000, 0.02


def _plain(contest: Contest) -> Contest:
    """Leave out what pref_voting has no notion of: Debian's rules, and `No opinion` as against unranked."""
    ballots = contest.record
    assert isinstance(ballots, Ballots)
    last = ballots.rank + (ballots.rank == NO_OPINION) * len(contest.entrants)
    return replace(contest, rules=Options(), record=ballots._replace(rank=last.astype(ballots.rank.dtype)))


def _for_peer(contest: Contest) -> dict[str, Any]:
    ballots = contest.record
    assert isinstance(ballots, Ballots)
    marks = list(zip(ballots.entrant.tolist(), ballots.rank.tolist(), strict=True))
    each = [marks[start:end] for start, end in itertools.pairwise(ballots.start)]
    return {"m": len(contest.entrants), "ballots": each, "counts": (ballots.count * ballots.weight).tolist()}


def _ratings_agree() -> bool:
    """Compare the ratings of outcomes with plain Bradley-Terry. Our ridge matters only for those with few games."""
    games, _, wins = workloads.comparisons(10**6, 100, 0, 0)
    ours = beatpath.rank(games, score="expected").ratings.sort("entrant")["rating"].to_numpy()
    differences = ours - np.array(peer("choix_ratings", wins.tolist()).answer)
    among_busy = differences[(wins + wins.T).sum(axis=1) >= _MANY_GAMES]
    largest = np.abs(among_busy - np.median(among_busy)).max()
    print(f"ratings: within {largest:.4f} of choix, for the {len(among_busy)} with {_MANY_GAMES:,} games or more")
    return bool(largest < _RATING_TOLERANCE)


def _methods_agree() -> bool:
    sources = list_sources([Request(str(folder), {}) for folder in (ELECTIONS, PREFLIB)], Path.cwd(), WORK).sources
    contests = [
        _plain(contest)
        for source in sources.values()
        for contest in ingest([source]).contests
        if len(contest.entrants) <= _MOST_CANDIDATES and isinstance(contest.record, Ballots)
    ]
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    answers = peer("pref_voting_methods", list(map(_for_peer, contests))).answer
    for contest, counted, theirs in zip(contests, tally(contests), answers, strict=True):
        ours = method_winners(contest, counted)
        assert ours.entrant is not None
        for method, (wanted, is_all) in theirs.items():
            found = ours.entrant[ours.columns["method"] == method].tolist()
            verdict = "same"
            if found != wanted:
                verdict = "different" if is_all or set(wanted) - set(found) else "more"
            verdict += "" if is_all else " (against one tie-break)"
            verdicts[method][verdict] += 1
            if "different" in verdict:
                print(f"{contest.id}: {method} gives {found} here and {wanted} there", *ours.remarks)
    print(f"{len(contests)} elections")
    for method, counts in verdicts.items():
        print(f"{method}: {dict(counts)}")
    return bool(contests) and not any("different" in verdict for counts in verdicts.values() for verdict in counts)


if __name__ == "__main__":
    sys.exit(not all([_ratings_agree(), _methods_agree()]))
