"""Random matrices, elections and seasons."""

import numpy as np
from hypothesis import strategies as st

NAMES = ["Ash", "Birch", "Cedar", "Elm", "Fir", "Oak", "Yew"]


def random_matrix(seed, m, spread, density=1.0, antisymmetric=True, skill=0):
    rng = np.random.default_rng(seed)
    matrix = rng.integers(-spread, spread + 1, (m, m)) * (rng.random((m, m)) < density)
    if antisymmetric:
        matrix = np.triu(matrix, 1) - np.triu(matrix, 1).T
    level = rng.integers(0, skill + 1, m)
    return matrix + level[:, None] - level


def matrices(sizes=(1, 12), antisymmetric=None):
    return st.builds(
        random_matrix,
        st.integers(0, 2**32),
        st.integers(*sizes),
        st.sampled_from([0, 1, 2, 5, 50, 10**6]),
        st.sampled_from([1.0, 1.0, 0.3, 0.03]),
        st.booleans() if antisymmetric is None else st.just(antisymmetric),
        st.sampled_from([0, 0, 3, 100]),
    )


@st.composite
def elections(draw, weights=(1,), counts=(1, 2, 3, 7), abstain=False):
    """Names, and ballots as (count, weight, {name: rank}). The first ballot ranks everyone."""
    names = NAMES[: draw(st.integers(2, len(NAMES)))]
    mark = st.integers(1, len(names)) | st.just("No opinion") if abstain else st.integers(1, len(names))
    first = {name: place for place, name in enumerate(draw(st.permutations(names)), 1)}
    marks = [first, *draw(st.lists(st.dictionaries(st.sampled_from(names), mark, min_size=1), max_size=8))]
    return names, [(draw(st.sampled_from(counts)), draw(st.sampled_from(weights)), each) for each in marks]


def ballot_table(names, ballots):
    rows = [["count", "weight", *names], *([c, w, *(marks.get(n, "") for n in names)] for c, w, marks in ballots)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@st.composite
def seasons(draw, scores=(0, 1, 2, 3, 7)):
    """Games as (home, away, home score, away score)."""
    teams, score = NAMES[: draw(st.integers(2, 6))], st.sampled_from(scores)
    games = draw(st.lists(st.tuples(st.permutations(teams), score, score), min_size=1, max_size=25))
    return [(sides[0], sides[1], x, y) for sides, x, y in games]


def game_table(games):
    return "home,away,home_score,away_score\n" + "".join(",".join(map(str, game)) + "\n" for game in games)
