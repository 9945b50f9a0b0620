"""Sets of candidates, numbered as the nodes of a tree. A child adds a lower candidate than any that its parent has.

The nodes are numbered by size, and within a size in colexicographic order: the set c₁ < c₂ < … is the
ΣC(cᵢ, i)th. A depth-first walk meets every subset of a set before the set itself.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ..core.numeric.arrays import Array, offsets, spans


class SubsetTree(NamedTuple):
    """Node 0 is the empty set. Adding candidate c to a set gives the node `first_child[set] + c`."""

    first_child: Array
    n_children: Array
    layer_start: Array  # the first node of each size, and then the number of nodes

    @property
    def largest(self) -> slice:
        """The nodes of the greatest size."""
        return slice(int(self.layer_start[-2]), int(self.layer_start[-1]))

    def sizes(self) -> Array:
        return np.repeat(np.arange(len(self.layer_start) - 1), np.diff(self.layer_start))

    def members(self, nodes: Array) -> Array:
        """Return the candidates of some sets of one size, at [set, i], in ascending order."""
        columns = []
        while nodes.any():
            parent = np.searchsorted(self.first_child, nodes, "right") - 1
            columns.append((nodes - self.first_child[parent]).astype(np.int16))
            nodes = parent
        return np.stack(columns, axis=1)


def subset_tree(m: int, size: int, n_single: int = 0) -> SubsetTree:
    """Return the sets of up to `size` among `m` candidates that have at most one of the first `n_single`."""
    layers = [np.array([m], np.int32)]
    for _ in range(size):
        added = spans(np.zeros(len(layers[-1]), np.int64), layers[-1]).astype(np.int32)
        layers.append(added * (added >= n_single))
    layers[-1][:] = 0
    n_children = np.concatenate(layers)
    first_child = (offsets(n_children)[:-1] + 1).astype(np.int32)
    return SubsetTree(first_child, n_children, offsets([len(layer) for layer in layers]))


def count_subsets(m: int, size: int, enough: int) -> int:
    """Count the sets of up to `size` among `m`, but stop once there are more than `enough`."""
    totals = itertools.accumulate(math.comb(m, each) for each in range(size + 1))
    total = 0
    for total in totals:
        if total > enough:
            break
    return total
