"""The `skipped_ranks` option: so many empty ranks in a row end a ballot."""

import numpy as np

from ...core.numeric.arrays import Array
from ..context import Context


def before_skipped_ranks(ballot: Array, rank: Array, is_filled: Array | None, context: Context) -> Array:
    """Flag the marks that stay, of which each has its ballot and its rank from 1.

    `is_filled` flags the marks that take up a rank, or is None if all do. An overvote does, though it has no name.
    """
    context.trace.has_numbered_ranks = True
    filled = np.arange(len(rank)) if is_filled is None else np.flatnonzero(is_filled)
    filled = filled[np.lexsort((rank[filled], ballot[filled]))]
    own_ballot, own_rank = ballot[filled], rank[filled].astype(np.float64)
    starts_ballot = np.diff(own_ballot, prepend=-1) != 0
    n_skipped = own_rank - np.where(starts_ballot, 0, np.roll(own_rank, 1)) - 1
    after_gap = n_skipped >= (context.options.skipped_ranks or np.inf)
    end = np.full(int(ballot.max(initial=0)) + 1, np.inf)
    np.minimum.at(end, own_ballot[after_gap], own_rank[after_gap])
    stays: Array = (rank < end[ballot]) | ~np.isfinite(rank)
    return stays
