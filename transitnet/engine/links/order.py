"""The order in which to eliminate the compressed network's vertices.

Any order gives the same costs. A good one keeps the fill small, and so the search quick.
"""

from __future__ import annotations

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.engine.links.branches import Runs, trace_runs
from transitnet.engine.links.hierarchy import Hierarchy, eliminate
from transitnet.model.arrays import Flags, Ints, group_starts
from transitnet.model.graph import Arcs


def dissect(runs: Runs, through: Flags) -> Ints:
    """The through link vertices in nested-dissection order; without METIS, by least degree."""
    vertices = np.flatnonzero(runs.is_link_vertex & through).astype(np.int32)
    local = np.full(len(through), -1, dtype=np.int64)
    local[vertices] = np.arange(len(vertices))
    starts, neighbours = _neighbours(*_ends(runs, local), len(vertices))
    if not len(neighbours):
        return vertices
    try:
        import pymetis
    except ImportError:
        return vertices[_by_least_degree(starts, neighbours)]
    order, _ = pymetis.nested_dissection(pymetis.CSRAdjacency(starts, neighbours))
    return vertices[np.asarray(order)]


def _by_least_degree(starts: Ints, neighbours: Ints) -> Ints:
    """Multiple minimum degree. SciPy gives it only with a factorisation, so ask for a bare one."""
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.linalg import spilu

    count = len(starts) - 1
    pattern = np.full(len(neighbours), 1e-9), neighbours.astype(np.intc), starts.astype(np.intc)
    matrix = csc_array(pattern, shape=(count, count)) + eye_array(count, format="csc")
    factors = spilu(matrix, drop_tol=1, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    return np.argsort(factors.perm_c)


def _ends(runs: Runs, number: Ints) -> tuple[Ints, Ints]:
    return number[runs.tail[runs.starts[:-1]]], number[runs.head[runs.starts[1:] - 1]]


def _neighbours(one: Ints, other: Ints, count: int) -> tuple[Ints, Ints]:
    """Each vertex's range, and its neighbours in ascending order. An end of -1 is no vertex."""
    keep = (one >= 0) & (other >= 0) & (one != other)
    one, other = one[keep].astype(np.int64), other[keep].astype(np.int64)
    pairs = np.sort(np.concatenate([one * count + other, other * count + one]))
    vertex, neighbour = np.divmod(pairs[np.diff(pairs, prepend=-1) != 0], max(count, 1))
    return group_starts(vertex, count), neighbour


def eliminated(tail: Ints, head: Ints, through: Flags, order: Ints) -> tuple[Runs, Hierarchy]:
    """A graph under an order of through vertices. Link vertices that it leaves out go first."""
    runs = trace_runs(tail, head, through, kept=order)
    others = runs.is_link_vertex & through
    others[order] = False
    return runs, eliminate(runs, np.append(np.flatnonzero(others), order))


def order_of_turns(arcs: Arcs, runs: Runs, hierarchy: Hierarchy) -> Ints:
    """An order for a line graph, from the runs and the hierarchy of its network.

    Nodes that part the network become links that part its line graph. Each node moves down the
    elimination tree to a *home*, on the side where most of its neighbours live. A run then
    belongs where the homes of its two ends part. Runs that cross there in one direction stay
    together, which leaves most arcs between them infinite.
    """
    tail, head = _ends(runs, hierarchy.rank)
    home, level = np.arange(len(hierarchy.parent)), np.full(len(tail), -1)
    _find_homes(*_neighbours(tail, head, len(home)), home)
    _find_partings(tail, head, home, hierarchy.parent, level)
    ordered = np.lexsort((np.maximum(tail, head), level))
    ordered = ordered[level[ordered] >= 0]
    place = np.full(arcs.links + 1, -1)
    place[runs.link[runs.starts[1:] - 1][ordered]] = np.arange(len(ordered))
    place = place[arcs.end_of]
    vertices = np.flatnonzero(place >= 0)
    return vertices[np.argsort(place[vertices], kind="stable")].astype(np.int32)


@kernel
def _find_homes(starts: Ints, neighbours: Ints, home: Ints) -> None:
    """The median home of a vertex's lower neighbours: in postorder it sides with any majority."""
    for vertex in range(len(home)):
        first = last = starts[vertex]
        while last < starts[vertex + 1] and neighbours[last] < vertex:
            at, new = last, home[neighbours[last]]
            while at > first and neighbours[at - 1] > new:
                neighbours[at] = neighbours[at - 1]
                at -= 1
            neighbours[at] = new
            last += 1
        if last > first:
            home[vertex] = neighbours[(first + last) // 2]


@kernel
def _find_partings(tail: Ints, head: Ints, home: Ints, parent: Ints, level: Ints) -> None:
    """By run: twice the lowest common ancestor of its ends' homes, plus its direction."""
    for run in range(len(tail)):
        if tail[run] >= 0 and head[run] >= 0:
            one, other = home[tail[run]], home[head[run]]
            above = min(one, other)
            while above < max(one, other):
                above = parent[above]
            level[run] = 2 * above + (one < other)
