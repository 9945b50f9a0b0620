"""The paper's two tie-breaks. Both order equal ranks only, so neither contradicts a win."""

from collections.abc import Callable

import numpy as np

from ..core.numeric.arrays import Array, places
from .matrix import as_links, dense_codes
from .order import full_ranks


def _settled(positions: Array) -> bool:
    return bool(np.bincount(positions).max() == 1)


def by_random_ballot(ranks: Array, counts: Array, ballot: Callable[[int], Array], rng: np.random.Generator) -> Array:
    """Return positions 1..m, with ties ordered by a ballot drawn in proportion to `counts`.

    `ballot(b)` gives every entrant's place on ballot b, lower being better. Further ballots settle
    what one leaves tied, and a lot settles what all do.
    """
    cast = np.flatnonzero(counts)
    # Sorting exponential waiting times draws without replacement, in proportion to the rates.
    draws = cast[np.argsort(rng.exponential(size=len(cast)) / counts[cast])]
    lot = rng.permutation(len(ranks))
    positions = ranks
    for drawn in draws:
        if _settled(positions):
            break
        positions = places(positions, ballot(drawn))
    return places(positions, lot)


def perturbed(links: Array, rng: np.random.Generator) -> Array:
    """Make all weights distinct at random, without changing the order of any two that differ."""
    noise = rng.permutation(links.size).reshape(links.shape)
    return as_links(dense_codes(links)[1].astype(np.int64) * links.size + noise)


def by_perturbation(ranks: Array, links: Array, rng: np.random.Generator) -> Array:
    """Return positions 1..m, with ties ordered by the Schulze order of the perturbed graph.

    Distinct weights guarantee one top entrant but no total order, so a lot settles the rest.
    """
    if _settled(ranks):
        return ranks
    return places(ranks, full_ranks(perturbed(links, rng)), rng.permutation(len(ranks)))
