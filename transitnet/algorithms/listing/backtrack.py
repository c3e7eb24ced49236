"""The restricted backtracking under every listing of paths, trails and cycles.

Read and Tarjan (1975) never extend a path unless it can be completed. That gives O(V + E) time
an item on average, but not between two items: their procedure may search once for each vertex
of a path before it lists it. (The 1973 memo's version has the same gap, and marks vertices
"unconnectable" where it means "connectable".) Here the searches are arranged to bound the delay:

1. A backward search labels each vertex that can still finish with its next step. Following those
   steps completes a path at once.
2. Backing up only frees vertices, so labels are only added. One search, resumed whenever an
   edge leads to a vertex without a label, serves until the next fruitful branch.

Under a bound on cost a label is a least cost, which may be lowered more than once. The delay is
then polynomial but not linear.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from transitnet.algorithms.graph import Adjacency, Graph
from transitnet.algorithms.listing.branches import Branches, shrink_branches
from transitnet.algorithms.listing.stream import Fill
from transitnet.engine.kernel import inlined, inner, kernel
from transitnet.errors import UsageError
from transitnet.model.arrays import Flags, Floats, Ints

_JOB, _DEPTH, _LABELLED, _FRONT, _QUEUED, _STEPS, _ROUND = range(7)


class Jobs(NamedTuple):
    """Searches to make one after another."""

    start: Ints
    closing: Ints
    """The edge that leads back to ``start`` and closes a cycle, or -1 for open paths. It leaves
    the graph for good when its job begins."""
    finish: Ints
    """Where paths end. For cycles: one vertex a job, the other end of the closing edge."""
    spent: Floats
    """By vertex: no path gets there for less."""


class _Search(NamedTuple):
    out: Adjacency
    into: Adjacency
    weight: Floats
    branches: Branches
    jobs: Jobs
    bound: float
    trails: bool
    counters: Ints
    # By vertex, or by edge: what the current path has used up.
    vertex_used: Flags
    edge_used: Flags
    # By vertex: the least cost to a finish past all that is used, and the first step of it.
    to_go: Floats
    next_vertex: Ints
    next_edge: Ints
    labelled: Ints
    queue: Ints
    queued: Flags
    # By position in the path: its vertex, the cost so far, the edge taken, the edge that was
    # taken first, and the next arc to try.
    path: Ints
    cost: Floats
    taken: Ints
    first: Ints
    cursor: Ints
    # For undirected trails. By edge: the round in which it led to a dead end. By vertex: the
    # edge that it lay behind.
    dead_end: Ints
    behind: Ints


def backtracking(graph: Graph, jobs: Jobs, trails: bool, max_cost: float | None) -> Fill:
    """The kernel that lists each job's paths, as vertices."""
    if max_cost is not None and not max_cost >= 0:
        raise UsageError(f"the greatest cost cannot be {max_cost}", fix="Give a number from 0.")
    graph = replace(graph, weight=np.zeros(len(graph.tail)) if max_cost is None else graph.costs())
    branches = Branches.none(graph)
    if not trails:
        graph, branches, branch_of = shrink_branches(graph, np.append(jobs.start, jobs.finish))
        jobs = jobs._replace(closing=np.append(branch_of, -1)[jobs.closing])
    size, edges = graph.size, len(graph.tail)
    longest = (edges if trails else size) + 1

    def ints(count: int) -> Ints:
        return np.full(count, -1, dtype=np.int64)

    def indices(count: int) -> Any:
        return np.zeros(count, dtype=np.uint32)

    search = _Search(
        _unsigned(graph.outgoing),
        _unsigned(graph.incoming),
        graph.weight,
        branches,
        jobs,
        0.0 if max_cost is None else min(max_cost * (1 + 1e-9), 1e300),
        bool(trails),
        np.array([-1, -1, 0, 0, 0, 0, 0]),
        np.zeros(size, dtype=bool),
        np.zeros(edges, dtype=bool),
        np.full(size, np.inf),
        *(indices(size), ints(size), indices(size), indices(size), np.zeros(size, dtype=bool)),
        *(indices(longest), np.zeros(longest), ints(longest), ints(longest), indices(longest)),
        *(ints(edges), ints(size)),
    )
    return lambda members, ends, budget: _fill(search, members, ends, budget)


def _unsigned(arcs: Adjacency) -> Adjacency:
    """Numba tests each signed index for being negative, which slows a loop this tight."""
    return Adjacency._make(each.astype(np.uint32) for each in arcs)


@kernel
def _fill(s: _Search, members: Ints, ends: Ints, budget: int) -> tuple[int, int, bool]:
    counters = s.counters
    counters[_STEPS] = made = used = 0
    while made < len(ends) and used + len(s.path) <= len(members) and counters[_STEPS] < budget:
        if counters[_DEPTH] >= 0:
            found = _back_up(s)
        elif counters[_JOB] + 1 < len(s.jobs.start):
            found = _begin_job(s)
        else:
            return made, counters[_STEPS], True
        if found:
            _complete(s)
            ends[made] = _write(s, members, used)
            counters[_STEPS] += ends[made] - used
            used = ends[made]
            made += 1
    return made, counters[_STEPS], False


@inlined
def _write(s: _Search, members: Ints, at: int) -> int:
    """Write the path's vertices from ``at``, those inside its branches too, and return the end."""
    tail, starts, inside = s.branches
    for depth in range(s.counters[_DEPTH] + 1):
        members[at] = s.path[depth]
        at += 1
        edge = s.taken[depth]
        if len(inside) > 0 and edge >= 0:
            first, last = starts[edge], starts[edge + 1]
            forwards = tail[edge] == s.path[depth]
            for step in range(last - first):
                members[at + step] = inside[first + step if forwards else last - 1 - step]
            at += last - first
    return at


@inlined
def _begin_job(s: _Search) -> bool:
    job = s.counters[_JOB] = s.counters[_JOB] + 1
    closing = s.jobs.closing[job]
    if closing >= 0:
        s.edge_used[closing] = True
    s.path[0] = s.jobs.start[job]
    s.cost[0] = s.weight[closing] if closing >= 0 else 0.0
    _relabel(s)
    _spread(s, s.path[0], np.inf)
    fruitful = s.cost[0] + s.to_go[s.path[0]] <= s.bound
    s.counters[_DEPTH] = 0 if fruitful else -1
    return fruitful


@inlined
def _complete(s: _Search) -> None:
    """Follow the labels from the path's last vertex to a finish."""
    depth = s.counters[_DEPTH]
    while True:
        v = s.path[depth]
        edge = s.first[depth] = s.taken[depth] = s.next_edge[v]
        s.cursor[depth] = s.out.starts[v]
        s.vertex_used[v] = not s.trails
        if edge < 0:
            break
        s.edge_used[edge] = s.trails
        s.path[depth + 1] = s.next_vertex[v]
        s.cost[depth + 1] = s.cost[depth] + s.weight[edge]
        depth += 1
    s.counters[_DEPTH] = depth


@inlined
def _back_up(s: _Search) -> bool:
    """Shorten the path until a new edge leads to a finish, and take that edge."""
    _relabel(s)
    s.counters[_ROUND] += 1
    depth = s.counters[_DEPTH]
    while depth >= 0:
        v = s.path[depth]
        if s.trails and s.behind[v] >= 0:
            s.dead_end[s.behind[v]] = -1
        for arc in range(s.cursor[depth], s.out.starts[v + 1]):
            s.counters[_STEPS] += 1
            w, edge = s.out.vertex[arc], s.out.edge[arc]
            cost = s.cost[depth] + s.weight[edge]
            if s.vertex_used[w] or edge == s.first[depth] or s.edge_used[edge]:
                continue
            if not _spread(s, w, cost):
                continue
            if s.next_edge[w] == edge and not _finishes_without(s, v, w, edge, cost):
                continue
            s.cursor[depth], s.taken[depth], s.edge_used[edge] = arc + 1, edge, s.trails
            s.path[depth + 1], s.cost[depth + 1] = w, cost
            s.counters[_DEPTH] = depth + 1
            return True
        depth -= 1
        if depth >= 0:
            _free(s, depth)
    s.vertex_used[s.path[0]] = False
    s.counters[_DEPTH] = -1
    return False


@inlined
def _free(s: _Search, depth: int) -> None:
    """Take the step from position ``depth`` off the path, and label what that lets finish."""
    v, w, edge = s.path[depth], s.path[depth + 1], s.taken[depth]
    s.vertex_used[w] = s.edge_used[edge] = False
    if s.trails:
        _offer(s, v, s.to_go[w] + s.weight[edge], w, edge)
        if len(s.out.edge) > len(s.weight):  # Undirected: two arcs an edge.
            _offer(s, w, s.to_go[v] + s.weight[edge], v, edge)
    elif s.first[depth + 1] < 0:
        _offer(s, w, 0.0, -1, -1)
    else:
        s.counters[_STEPS] += s.out.starts[w + 1] - s.out.starts[w]
        for arc in range(s.out.starts[w], s.out.starts[w + 1]):
            x, onward = s.out.vertex[arc], s.out.edge[arc]
            if not s.edge_used[onward]:
                _offer(s, w, s.to_go[x] + s.weight[onward], x, onward)


@inlined
def _relabel(s: _Search) -> None:
    """Drop every label, and start again from the finishes."""
    for at in range(s.counters[_LABELLED]):
        s.to_go[s.labelled[at]], s.queued[s.labelled[at]] = np.inf, False
    s.counters[_LABELLED] = s.counters[_FRONT] = s.counters[_QUEUED] = 0
    job = s.counters[_JOB]
    first, last = (job, job + 1) if s.jobs.closing[job] >= 0 else (0, len(s.jobs.finish))
    for at in range(first, last):
        _offer(s, s.jobs.finish[at], 0.0, -1, -1)


@inlined
def _offer(s: _Search, v: int, to_go: float, next_vertex: int, edge: int) -> None:
    """Label a vertex that ``_spread`` will start from."""
    if to_go < s.to_go[v] and not s.vertex_used[v]:
        if s.to_go[v] == np.inf:
            s.labelled[s.counters[_LABELLED]] = v
            s.counters[_LABELLED] += 1
        s.to_go[v], s.next_vertex[v], s.next_edge[v] = to_go, next_vertex, edge
        if not s.queued[v]:
            back = s.counters[_FRONT] + s.counters[_QUEUED]
            s.queued[v], s.queue[back if back < len(s.queue) else back - len(s.queue)] = True, v
            s.counters[_QUEUED] += 1


@inlined
def _spread(s: _Search, w: int, so_far: float) -> bool:
    """Can a path that gets to ``w`` at this cost finish? Carries labels backwards along the free
    edges until it can, or until there are no more. The queue is a ring."""
    starts, far, edges = s.into
    to_go, queue, queued = s.to_go, s.queue, s.queued
    front, waiting, labelled = s.counters[_FRONT], s.counters[_QUEUED], s.counters[_LABELLED]
    steps = 0
    while waiting and so_far + to_go[w] > s.bound:
        v = queue[front]
        front = front + 1 if front + 1 < len(queue) else 0
        waiting -= 1
        queued[v] = False
        steps += 1 + starts[v + 1] - starts[v]
        for arc in range(starts[v], starts[v + 1]):
            u, edge = far[arc], edges[arc]
            cost = to_go[v] + s.weight[edge]
            if cost >= to_go[u] or s.vertex_used[u] or s.edge_used[edge]:
                continue
            if cost + s.jobs.spent[u] > s.bound:
                continue
            if to_go[u] == np.inf:
                s.labelled[labelled] = u
                labelled += 1
            to_go[u], s.next_vertex[u], s.next_edge[u] = cost, v, edge
            if not queued[u]:
                back = front + waiting
                queued[u], queue[back if back < len(queue) else back - len(queue)] = True, u
                waiting += 1
    s.counters[_FRONT], s.counters[_QUEUED], s.counters[_LABELLED] = front, waiting, labelled
    s.counters[_STEPS] += steps
    return so_far + to_go[w] <= s.bound


@inner
def _finishes_without(s: _Search, v: int, w: int, edge: int, cost: float) -> bool:
    """Can a trail that steps from ``v`` to ``w`` finish, though the label points straight back?

    A failure costs only the dead end behind the edge, and is remembered until the trail backs
    into that dead end, so the delay stays linear.
    """
    if s.dead_end[edge] == s.counters[_ROUND]:
        return False
    _spread(s, w, np.inf)  # This empties the queue, for use below.
    s.edge_used[edge], s.queued[w], s.queue[0] = True, True, w
    front, found, escapes = 0, 1, False
    while front < found and not escapes:
        u = s.queue[front]
        front += 1
        escapes = u == v or (s.next_edge[u] < 0 and s.to_go[u] == 0)
        s.counters[_STEPS] += 1 + s.out.starts[u + 1] - s.out.starts[u]
        for arc in range(s.out.starts[u], s.out.starts[u + 1]):
            x = s.out.vertex[arc]
            if not s.edge_used[s.out.edge[arc]] and not s.queued[x]:
                s.queued[x], s.queue[found] = True, x
                found += 1
    for at in range(found):
        s.queued[s.queue[at]] = False
        if not escapes:
            s.behind[s.queue[at]], s.dead_end[edge] = edge, s.counters[_ROUND]
    if escapes:
        _relabel(s)
        if _spread(s, w, cost):
            return True
    s.edge_used[edge] = False
    if escapes:
        _relabel(s)
    return False
