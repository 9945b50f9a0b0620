"""The established libraries' side. This runs in their own environment, without beatpath.

It takes a function's name, reads its argument as JSON, and prints the seconds and the answer.
"""

import json
import resource
import signal
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Timed = tuple[float, Any]


def _timed(work: Callable[[], Any], repeats: int = 1) -> Timed:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), answer


def pref_voting_matrix(path: str) -> Timed:
    from pref_voting.margin_based_methods import beat_path
    from pref_voting.weighted_majority_graphs import MarginGraph

    matrix = np.load(path)
    graph = MarginGraph(
        list(range(len(matrix))), [(x, y, int(matrix[x, y])) for x, y in np.argwhere(matrix > 0).tolist()]
    )
    return _timed(lambda: beat_path(graph), 3)


def votekit_matrix(path: str) -> Timed:
    """VoteKit takes ballots only, so its tally is swapped for one that returns the matrix."""
    from votekit.ballot import RankBallot
    from votekit.elections.election_types.ranking import schulze
    from votekit.pref_profile import RankProfile

    matrix = np.load(path).tolist()
    names = [f"c{i}" for i in range(len(matrix))]
    pairs = {
        (names[x], names[y]): (max(v, 0), max(-v, 0)) for x, row in enumerate(matrix) for y, v in enumerate(row[:x])
    }
    schulze.pairwise_dict = lambda profile: pairs
    profile = RankProfile(ballots=(RankBallot(ranking=[{name} for name in names]),))
    return _timed(lambda: [int(name[1:]) for tier in schulze.Schulze(profile).get_elected() for name in tier], 3)


def py_vote_core_stv(election: dict[str, Any]) -> Timed:
    """Its committee can differ, since it measures a link by one support alone. So the answer is the supports."""
    from py3votecore.schulze_stv import SchulzeSTV

    supports: list[list[Any]] = []

    class Recorded(SchulzeSTV):
        def proportional_completion(self, candidate: int, members: list[int]) -> Any:
            supports.append([members, candidate])
            return super().proportional_completion(candidate, members)

        def strength_of_vote_management(self, profile: Any) -> float:
            supports[-1].append(super().strength_of_vote_management(profile))
            return supports[-1][-1]

    ballots = [{"count": 1, "ballot": dict(enumerate(places))} for places in election["places"]]
    notation = SchulzeSTV.BALLOT_NOTATION_RANKING
    return _timed(lambda: Recorded(ballots, required_winners=election["seats"], ballot_notation=notation))[0], supports


def pref_voting_files(paths: list[str]) -> Timed:
    from networkx import topological_generations
    from pref_voting.io.readers import preflib_to_profile
    from pref_voting.margin_based_methods import beat_path_defeat
    from pref_voting.profiles_with_ties import ProfileWithTies
    from preflibtools.instances import OrdinalInstance

    def ranking(path: str) -> list[list[str]]:
        instance = OrdinalInstance()
        instance.parse_file(path)
        names = instance.alternatives_name
        if path.endswith(".soc"):  # its compiled tally, which takes complete strict orders only
            profile, names = (
                preflib_to_profile(instance, as_linear_profile=True),
                dict(enumerate(map(names.get, sorted(names)))),
            )
        else:  # its own reader would drop the candidates whom nobody ranked
            orders = [{c: rank for rank, tier in enumerate(order, 1) for c in tier} for order in instance.orders]
            profile = ProfileWithTies(orders, [instance.multiplicity[order] for order in instance.orders], list(names))
            if path.endswith("i"):
                profile.use_extended_strict_preference()
        return [sorted(names[c].strip() for c in layer) for layer in topological_generations(beat_path_defeat(profile))]

    complete = [path for path in paths if path.endswith(".soc")]
    ranking(min(complete or paths, key=lambda path: Path(path).stat().st_size))
    return _timed(lambda: list(map(ranking, paths)))


def pref_voting_methods(elections: list[dict[str, Any]]) -> Timed:
    """Return each method's winners. Where its search of the ties takes too long, those of one tie-break, and False."""
    from pref_voting import c1_methods, iterative_methods, margin_based_methods, scoring_methods
    from pref_voting.profiles_with_ties import ProfileWithTies

    def plurality(profile: Any) -> list[int]:
        votes = profile.tops_scores(score_type="split")
        return [c for c in votes if np.isclose(votes[c], max(votes.values()), rtol=1e-12)]

    methods = {
        "schulze": margin_based_methods.beat_path,
        "copeland": c1_methods.copeland,
        "minimax": margin_based_methods.minimax,
        "ranked-pairs": lambda profile: margin_based_methods.ranked_pairs(profile, c1_methods.top_cycle(profile)),
        "plurality": plurality,
        "borda": lambda profile: scoring_methods.borda(profile.margin_graph(), algorithm="marginal"),
        "irv": lambda profile: iterative_methods.instant_runoff_put(profile, score_method="split"),
    }

    one_tie_break = {
        "ranked-pairs": margin_based_methods.ranked_pairs_tb,
        "irv": lambda profile: iterative_methods.instant_runoff_tb(profile, score_method="split"),
    }

    def give_up(*_: object) -> None:
        raise TimeoutError

    def attempt(name: str, profile: Any) -> tuple[list[int], bool]:
        signal.alarm(1 if name in one_tie_break else 0)
        try:
            return sorted(map(int, methods[name](profile))), True
        except (TimeoutError, MemoryError):
            signal.alarm(0)
            return sorted(map(int, one_tie_break[name](profile))), False
        finally:
            signal.alarm(0)

    signal.signal(signal.SIGALRM, give_up)
    resource.setrlimit(resource.RLIMIT_AS, (8 * 2**30, 8 * 2**30))  # it lists all orders of equal margins
    answers = []
    for election in elections:
        rankings = [dict(marks) for marks in election["ballots"]]
        profile = ProfileWithTies(rankings, election["counts"], list(range(election["m"])))
        profile.use_extended_strict_preference()
        answers.append({name: attempt(name, profile) for name in methods})
    return 0, answers


def pref_voting_supports(files: list[tuple[str, list[str]]]) -> Timed:
    """Read files of ballots, and return the support of each named candidate against each other."""
    from pref_voting.io import readers

    read = {
        ".abif": readers.abif_to_profile_with_ties,
        ".toi": lambda path: readers.preflib_to_profile(path, include_cmap=True),
        ".csv": readers.csv_to_profile,
    }
    answers = []
    for path, names in files:
        profile = read[Path(path).suffix](path)
        profile.use_extended_strict_preference()
        key = {name: candidate for candidate, name in profile.cmap.items()}
        answers.append([[int(profile.support(key[x], key[y])) for y in names] for x in names])
    return 0, answers


def choix_ratings(wins: list[list[float]]) -> Timed:
    import choix

    return _timed(lambda: choix.ilsr_pairwise_dense(np.array(wins), alpha=1e-6, max_iter=1000).tolist())


def plot(argument: tuple[dict[str, dict[str, float]], str]) -> Timed:
    from matplotlib import pyplot

    curves, path = argument
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "beatpath", "font.size": 10})
    figure, axes = pyplot.subplots(figsize=(8, 5), layout="constrained")
    colours = ["#0072b2", "#56b4e9", "#009e73", "#777777", "#d55e00", "#cc79a7"]
    for (name, times), colour, marker in zip(curves.items(), colours, "osD^vP", strict=True):
        axes.loglog(list(map(int, times)), list(times.values()), marker=marker, color=colour, label=name)
    axes.set(
        xlabel="entrants, m", ylabel="seconds", title="From a matrix of margins to the result (skill + equal noise)"
    )
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None} if path.endswith(".svg") else None)
    return 0, None


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](json.load(sys.stdin))))
