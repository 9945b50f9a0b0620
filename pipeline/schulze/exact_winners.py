"""The unbeaten sets of an exchange graph, exactly: the paper's quickselect in floats, and fractions for near ties.

Floats find a pivot that nothing clearly beats. Usually it clearly beats all others. If not, every winner is among
those that are nearly level with it, and only the links that decide between these are made exact.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import cast

import numpy as np

from ..core.numeric.arrays import Array, combine_codes, first_of_each
from .exchange_graph import ExchangeGraph, Links, Reach, search_links, search_sets

# Gives the exact N of some sets against their challengers, as some values and an index into them.
Exact = Callable[[Array, Array], tuple[list[Fraction], Array]]

_BLOCK = 2**20  # links made exact at a time


def _most_promising(field: Array, promise: Array) -> int:
    return int(np.flatnonzero(field)[promise[field].argmax()])


def _exact_strengths(graph: ExchangeGraph, tail: Array, head: Array, exact: Exact) -> tuple[list[Fraction], Array]:
    """Return the strengths of some links, as values and an index into them."""
    entering, leaving = graph.exchanges(tail, head)
    forward, forward_index = exact(graph.members[tail], entering)
    back, back_index = exact(graph.members[head], leaving)
    count, kind = combine_codes(forward_index, back_index)
    first = first_of_each(kind, count)
    return [forward[i] - back[j] for i, j in zip(forward_index[first], back_index[first], strict=True)], kind


def _codes(graph: ExchangeGraph, tail: Array, head: Array, exact: Exact, tolerance: float) -> Array:
    """Give some links whole numbers that have the signs and the order of their exact strengths."""
    floats = graph.strengths(tail, head)
    sizes, size = np.unique(np.append(np.abs(floats), 0), return_inverse=True)
    cluster = np.append(0, np.diff(sizes) > tolerance).cumsum()[size[:-1]]  # of sizes that run together as floats
    pair = np.minimum(tail, head).astype(np.int64) * len(graph.members) + np.maximum(tail, head)
    some_pair = np.zeros(len(sizes), np.int64)
    some_pair[cluster] = pair
    has_several = np.bincount(cluster, pair != some_pair[cluster]) > 0
    unclear = np.flatnonzero(has_several[cluster] | (cluster == 0))

    sign, number = np.sign(floats), np.zeros(len(floats), np.int64)
    numbers = {Fraction(0): 0}
    for start in range(0, len(unclear), _BLOCK):
        block = unclear[start : start + _BLOCK]
        values, kind = _exact_strengths(graph, tail[block], head[block], exact)
        sign[block] = np.array([(value > 0) - (value < 0) for value in values])[kind]
        number[block] = np.array([numbers.setdefault(abs(value), len(numbers)) for value in values])[kind]
    order = np.argsort(np.argsort(np.array(list(numbers), object)))
    codes: Array = sign * (cluster * len(numbers) + order[number])
    return codes


def _on_the_way(reach: Reach, vertices: Array) -> Array:
    """Return these vertices and all on their paths, without the pivot."""
    is_seen = reach.level == np.inf
    while len(vertices := np.unique(vertices[~is_seen[vertices]])):
        is_seen[vertices] = True
        vertices = reach.via[vertices]
    return np.flatnonzero(is_seen & (reach.level < np.inf))


def _unbeaten(links: Links, floor: float, promise: Array) -> Array:
    """Flag all unbeaten vertices, where each reaches each other at the level `floor` at least."""
    worst_defeat = np.where(links.head >= 0, -links.strength, -np.inf).max(axis=1)
    field, winners = np.ones(len(promise), np.bool_), np.zeros(len(promise), np.bool_)
    higher = field
    while field.any():
        pivot = _most_promising(field & higher if (field & higher).any() else field, promise)
        outward, inward = np.maximum(search_links(links, pivot), floor)
        field = field & (outward <= inward)
        field[pivot] = False
        higher = inward > outward
        if not higher.any():
            # Up to the level at which a vertex ties with a winner, it shares that one's paths. So it wins too,
            # if no stronger link leads to it.
            winners |= field & (worst_defeat <= outward)
            winners[pivot] = True
            field &= ~winners
    return winners


class _NearTie:
    """The sets that are nearly level with a pivot, the lowest of them at about the level `lowest`."""

    def __init__(self, graph: ExchangeGraph, outward: Reach, inward: Reach, exact: Exact, tolerance: float) -> None:
        self._graph, self._outward, self._inward, self._exact, self._tolerance = (
            graph,
            outward,
            inward,
            exact,
            tolerance,
        )
        self._is_level = outward.level <= inward.level + tolerance
        self._weaker = np.minimum(outward.level, inward.level)
        self._lowest = self._weaker[self._is_level].min()

    def _joining_links(self, top: Array) -> tuple[Array, Array]:
        """Return the tails and heads of the weakest links on the paths between the pivot and some sets."""
        reached, reaching = _on_the_way(self._outward, top), _on_the_way(self._inward, top)
        tail = np.append(self._outward.via[reached], reaching)
        head = np.append(reached, self._inward.via[reaching])
        is_weak = self._graph.strengths(tail, head) <= self._lowest + 4 * self._tolerance
        return tail[is_weak], head[is_weak]

    def _solve(self, chosen: Array, *, is_closed: bool) -> Array | None:
        """Find the winners from the links among some sets. Paths through others count unless `is_closed`.

        Such a path is no stronger than the link by which it comes back. If the sets are all joined at that level
        or above, it changes nothing. If they are not, this returns None.
        """
        vertices = np.flatnonzero(chosen)
        head, strength = self._graph.links(vertices)
        is_inner = chosen[head]
        is_entry = ~is_inner & (-strength >= self._lowest - 4 * self._tolerance) & (not is_closed)
        tail = np.broadcast_to(vertices[:, None], head.shape)
        joining_tail, joining_head = self._joining_links(vertices[: 0 if is_closed else None])
        tails = np.concatenate([tail[is_inner], head[is_entry], joining_tail])
        heads = np.concatenate([head[is_inner], tail[is_entry], joining_head])
        codes = _codes(self._graph, tails, heads, self._exact, self._tolerance)
        inner, entries, joining = np.split(codes, np.cumsum([is_inner.sum(), is_entry.sum()]))
        floor = joining.min() if len(joining) else -np.inf
        if floor < entries.max(initial=-np.inf):
            return None
        strength[is_inner] = inner
        links = Links(np.where(is_inner, (chosen.cumsum(dtype=np.int32) - 1)[head], np.int32(-1)), strength)
        winners: Array = vertices[_unbeaten(links, floor, self._graph.support[vertices].min(axis=1))]
        return winners

    def winners(self) -> Array:
        """Try the level sets, with those that reach the pivot by stronger paths; or else all in its cycles."""
        top = self._is_level | (self._inward.level > self._lowest + self._tolerance)
        winners = self._solve(top, is_closed=False)
        if winners is None:
            winners = self._solve(self._weaker >= self._lowest - 3 * self._tolerance, is_closed=True)
        return cast(Array, winners)


def unbeaten_sets(graph: ExchangeGraph, exact: Exact, tolerance: float) -> Array:
    """Return the numbers of the unbeaten sets. `tolerance` bounds the rounding in any comparison of two links."""
    promise = graph.support.min(axis=1)  # a set's weakest support
    field = np.ones(len(promise), np.bool_)
    while field.any():
        outward, inward = search_sets(graph, _most_promising(field, promise), 8 * tolerance)
        field = inward.level > outward.level + tolerance
    level = np.flatnonzero(outward.level <= inward.level + tolerance)
    return level if len(level) == 1 else _NearTie(graph, outward, inward, exact, tolerance).winners()
