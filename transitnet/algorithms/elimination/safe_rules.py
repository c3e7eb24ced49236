"""Eliminations that cannot raise the treewidth (Arnborg 1985, section 5), and a lower bound."""

from __future__ import annotations

import heapq

from transitnet.algorithms.elimination.ordering import remove_vertex
from transitnet.algorithms.limits import Deadline


def reduce_safely(
    near: list[set[int]], alive: set[int], low: int, deadline: Deadline
) -> tuple[list[int], int]:
    """Eliminate in place while a rule applies, given that the width is at least ``low``.

    Returns the vertices in order and a new ``low``, such that the width is the greater of it and
    the width of what is left. The rules are Propositions 5.3 to 5.6 at any degree. They include
    the six of Figure 5.2, and so empty every graph of width 3 or less.
    """
    order: list[int] = []
    waiting = sorted(alive)
    while alive:
        before = len(order)
        while waiting:
            touched: set[int] = set()
            for v in waiting:
                if len(near[v]) > 8 and deadline.passed:
                    return order, low
                if v in alive and _is_safe(near, v, low):
                    low = max(low, len(near[v]))
                    touched |= remove_vertex(near, v)
                    alive.remove(v)
                    order.append(v)
            waiting = sorted(touched & alive)
        least = min((len(near[v]) for v in alive), default=0)
        if least <= low and len(order) == before:
            break
        low, waiting = max(low, least), sorted(alive)
    return order, low


def _is_safe(near: list[set[int]], v: int, low: int) -> bool:
    bag = near[v]
    if len(bag) > low:  # Only a simplicial vertex will do, and it proves a larger width.
        return all(len(near[u]) >= len(bag) and len(bag & near[u]) == len(bag) - 1 for u in bag)
    if len(bag) <= 2:
        return True
    missing = {u: bag - near[u] - {u} for u in bag}
    forks = {u for u, apart in missing.items() if len(apart) > 1}
    if all(forks.isdisjoint(missing[u]) for u in forks):  # 5.4: the missing edges form stars.
        return True
    alike = {w for u in sorted(bag, key=lambda u: len(near[u]))[:2] for w in near[u]} - bag - {v}
    alike = {w for w in alike if len(near[w]) == len(bag)}
    if max(map(len, missing.values())) <= 2 and any(near[w] == bag for w in alike):  # 5.5: buddy.
        return True
    corners: dict[int, set[int]] = {}
    for w in alike:
        if len(beyond := near[w] - bag) == 1:
            corners.setdefault(beyond.pop(), set()).update(bag - near[w])
    return any(len(omitted) >= len(bag) - 1 for omitted in corners.values())  # 5.6: cube.


def contraction_bound(neighbours: list[set[int]], deadline: Deadline) -> int:
    """A lower bound on the width: the greatest least degree along a series of contractions."""
    near = [set(each) for each in neighbours]
    heap = [(len(each), v) for v, each in enumerate(near) if each]
    heapq.heapify(heap)
    low = 0
    while heap and not deadline.passed:
        degree, v = heapq.heappop(heap)
        if degree == 0 or degree != len(near[v]):
            continue
        low = max(low, degree)
        bag, near[v] = near[v], set()
        into = min((len(near[u] & bag), u) for u in bag)[1]
        near[into] |= bag - {into}
        for u in bag:
            near[u].remove(v)
            if u != into:
                near[u].add(into)
            heapq.heappush(heap, (len(near[u]), u))
    return low
