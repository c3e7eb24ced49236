"""Freeth's (1985) decomposition of a directed graph into link vertices and branches.

His Algorithm 4.2 needs three repairs, all made here: a simple vertex must also have exactly two
neighbours, links between link vertices are branches too, and a bare ring is given a link vertex.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import kernel
from transitnet.model.arrays import Flags, Floats, Ints, group_starts


class Runs(NamedTuple):
    """Branches as *runs*: a one-way branch is one run, and a two-way branch two.

    Each link lies on exactly one run. Its *step* is its place when the runs are laid end to end.
    """

    is_link_vertex: Flags
    """By node."""
    starts: Ints
    """Run ``r`` takes the steps ``[starts[r], starts[r + 1])``."""
    run: Ints
    """By step, as are the rest."""
    link: Ints
    tail: Ints
    head: Ints

    def backwards(self) -> Runs:
        """The runs of the graph with every link turned round, last first."""
        starts, run = len(self.run) - self.starts[::-1], len(self.starts) - 2 - self.run[::-1]
        steps = (each[::-1].copy() for each in (self.link, self.head, self.tail))
        return Runs(self.is_link_vertex, starts, run, *steps)


def trace_runs(tail: Ints, head: Ints, through: Flags, kept: Ints | None = None) -> Runs:
    """Find the link vertices, with any that must be ``kept``, and follow the runs between them."""
    tail, head = tail.astype(np.int32), head.astype(np.int32)
    leaving, arriving = np.full((2, len(through), 3), -1, dtype=np.int32)
    is_link_vertex = ~through
    if kept is not None:
        is_link_vertex[kept] = True
    _mark_link_vertices(tail, head, leaving, arriving, is_link_vertex)
    link, run = np.empty((2, len(tail)), dtype=np.int32)
    taken = np.zeros(len(tail), dtype=bool)
    count = _follow(tail, head, leaving, is_link_vertex, taken, link, run)
    return Runs(is_link_vertex, group_starts(run, count), run, link, tail[link], head[link])


@kernel
def _mark_link_vertices(
    tail: Ints, head: Ints, leaving: Ints, arriving: Ints, is_link_vertex: Flags
) -> None:
    """``leaving`` and ``arriving``, ``(nodes, 3)`` of -1, receive up to three links a node."""
    for link in range(len(tail)):
        node = tail[link]
        leaving[node, (leaving[node, 0] >= 0) + (leaving[node, 1] >= 0)] = link
        node = head[link]
        arriving[node, (arriving[node, 0] >= 0) + (arriving[node, 1] >= 0)] = link
    for node in range(len(is_link_vertex)):
        simple = False
        if leaving[node, 0] >= 0 > leaving[node, 2] and arriving[node, 0] >= 0 > arriving[node, 2]:
            to, back = head[leaving[node, 0]], tail[arriving[node, 0]]
            if leaving[node, 1] < 0 and arriving[node, 1] < 0:
                simple = to != back
            elif leaving[node, 1] >= 0 and arriving[node, 1] >= 0:
                to_too, back_too = head[leaving[node, 1]], tail[arriving[node, 1]]
                same = to == back and to_too == back_too or to == back_too and to_too == back
                simple = same and node != to != to_too != node
        is_link_vertex[node] |= not simple


@kernel
def _follow(
    tail: Ints,
    head: Ints,
    leaving: Ints,
    is_link_vertex: Flags,
    taken: Flags,
    step_link: Ints,
    step_run: Ints,
) -> int:
    """Fill each step's link and run, and count the runs. ``taken`` is by link, all false."""
    runs = step = 0
    for rings in (False, True):
        for first in range(len(tail)):
            if taken[first] or not (rings or is_link_vertex[tail[first]]):
                continue
            # What the first pass leaves are bare rings: each gets one link vertex, from which
            # both its directions are followed at once.
            origin = tail[first]
            is_link_vertex[origin] = True
            for side in range(2 if rings else 1):
                link = leaving[origin, side] if rings else first
                runs += link >= 0
                while link >= 0:
                    taken[link], step_link[step], step_run[step] = True, link, runs - 1
                    step += 1
                    node = head[link]
                    if is_link_vertex[node]:
                        break
                    link = leaving[node, 1 if head[leaving[node, 0]] == tail[link] else 0]
    return runs


class PartialCosts(NamedTuple):
    """One cost, by step. Sums are taken from each end, so nothing is ever subtracted."""

    step: Floats
    from_start: Floats
    """From the run's first link vertex to the step's head."""
    to_end: Floats
    """From the step's tail to the run's last link vertex."""


def partial_costs(runs: Runs, link_costs: Floats) -> PartialCosts:
    """Sum a cost along each run, in both senses."""
    step = np.asarray(link_costs, dtype=np.float64)[runs.link]
    partial = PartialCosts(step, step.copy(), step.copy())
    _accumulate(runs.run, partial.from_start, partial.to_end)
    return partial


@kernel
def _accumulate(run: Ints, from_start: Floats, to_end: Floats) -> None:
    last = len(run) - 1
    for step in range(last):
        if run[step + 1] == run[step]:
            from_start[step + 1] += from_start[step]
        if run[last - step - 1] == run[last - step]:
            to_end[last - step - 1] += to_end[last - step]
