"""The connected parts of a graph."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Ints


def connected_parts(tail: Ints, head: Ints, nodes: int, *, both_ways: bool = False) -> Ints:
    """Each node's part. With ``both_ways``, nodes share one only if each can reach the other."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    graph = csr_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(nodes, nodes))
    return connected_components(graph, connection="strong" if both_ways else "weak")[1]
