"""A diagram of a network that has no coordinates."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from transitnet.model.arrays import Floats, Ints

_PIVOTS = 30
_MOST_TO_REFINE = 400
_ROUNDS = 150


def schematic_layout(tail: Ints, head: Ints, count: int) -> Floats:
    """Points whose distances resemble the hops between the nodes.

    Pivot MDS (Brandes and Pich 2006) gives the shape, and in a small network stress
    majorisation (Gansner, Koren and North 2004) evens it out.
    """
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)])
    graph = csr_array((np.ones(len(tail)), (tail, head)), shape=(count, count))

    def hops_from(nodes: Ints | list[int]) -> Floats:
        hops = dijkstra(graph, directed=False, indices=nodes, unweighted=True)
        return np.where(np.isinf(hops), hops[np.isfinite(hops)].max() + 2, hops)

    pivots, farthest = [0], hops_from([0])[0]
    while len(pivots) < min(_PIVOTS, count):
        pivots.append(int(farthest.argmax()))
        farthest = np.minimum(farthest, hops_from(pivots[-1:])[0])
    squares = hops_from(pivots).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    axes, strength, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(strength[:2])
    # Twins, such as two leaves of one node, would otherwise be drawn on top of each other.
    points += np.random.default_rng(0).normal(size=(count, 2)) * np.ptp(points) / 500
    return _refined(points, hops_from(np.arange(count))) if count <= _MOST_TO_REFINE else points


def _refined(points: Floats, hops: Floats) -> Floats:
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_ROUNDS):
        pull = weights * hops / np.maximum(cdist(points, points), 1e-9)
        points = inverse @ (pull.sum(axis=1)[:, None] * points - pull @ points)
    return points
