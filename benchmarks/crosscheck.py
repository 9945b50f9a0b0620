"""Hold `--compare` and `beatpath ballots` against pref_voting, and our ratings against choix. List every difference."""

import itertools
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import beatpath
from beatpath.pipeline.analysis.methods import Methods, method_winners
from beatpath.pipeline.core.contest import NO_OPINION, Ballots, Contest
from beatpath.pipeline.core.options import Options
from beatpath.pipeline.core.text import tidy
from beatpath.pipeline.recount.ballot_file import ballot_file
from beatpath.pipeline.run.stages import ingest
from beatpath.pipeline.sources.listing import Request, list_sources
from beatpath.pipeline.tally import tally
from benchmarks import workloads
from benchmarks.measure import ELECTIONS, PREFLIB, WORK, peer

_MOST_CANDIDATES = 30  # pref_voting is cubic and worse
_MOST_BALLOTS = 1000  # distinct ones, in a file that it reads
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


def _elections() -> list[Contest]:
    sources = list_sources([Request(str(folder), {}) for folder in (ELECTIONS, PREFLIB)], Path.cwd(), WORK).sources
    return [
        contest
        for source in sources.values()
        for contest in ingest([source]).contests
        if len(contest.entrants) <= _MOST_CANDIDATES and isinstance(contest.record, Ballots)
    ]


def _is_readable_there(contest: Contest) -> bool:
    """Tell whether pref_voting's readers can cope: they fail on a blank ballot, an unranked name or an odd one."""
    ballots = contest.record
    assert isinstance(ballots, Ballots)
    is_plain = all(
        name.isascii() and not set(name) & set('[]:"#') and name[0].isalnum() and name == tidy(name)
        for name in contest.entrants
    )
    are_marked = ballots.sizes.all() and ballots.rank.all() and ballots.times_marked(len(contest.entrants)).all()
    return bool(is_plain and are_marked and (ballots.weight == 1).all() and len(ballots.count) <= _MOST_BALLOTS)


def _files_agree(contests: list[Contest]) -> bool:
    """Have pref_voting read our files of ballots, and compare its tally with ours. It has no reader for BLT."""
    contests = [
        replace(contest, rules=Options(tie_break="none")) for contest in contests if _is_readable_there(contest)
    ]
    files, wanted = [], []
    for number, (contest, counted) in enumerate(zip(contests, tally(contests), strict=True)):
        for ending in (".abif", ".toi", ".csv"):
            path = WORK / f"recount-{number}{ending}"
            path.write_bytes(ballot_file(contest, ending).content)
            files.append((str(path), contest.entrants))
            wanted.append(counted.support.tolist())
    found = peer("pref_voting_supports", files).answer
    differing = [path for (path, _), ours, theirs in zip(files, wanted, found, strict=True) if ours != theirs]
    print(f"files of ballots: {len(differing)} of {len(files):,} give another tally there", *differing)
    for path in {path for path, _ in files} - set(differing):
        Path(path).unlink()
    return bool(files) and not differing


def _methods_agree(elections: list[Contest]) -> bool:
    contests = list(map(_plain, elections))
    verdicts: dict[str, Counter[str]] = defaultdict(Counter)
    answers = peer("pref_voting_methods", list(map(_for_peer, contests))).answer
    for contest, counted, theirs in zip(contests, tally(contests), answers, strict=True):
        ours = method_winners(Methods(contest, counted))
        for method, (wanted, is_all) in theirs.items():
            found = ours.entrants["entrant"][ours.columns["method"] == method].tolist()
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
    elections = _elections()
    sys.exit(not all([_ratings_agree(), _files_agree(elections), _methods_agree(elections)]))
