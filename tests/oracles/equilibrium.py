"""What a table of volumes says about itself, worked out again with SciPy."""

import numpy as np
from scipy.integrate import quad
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra


def link_time(function, time, capacity, alpha, beta, volume):
    """Minutes on one link, as the textbooks write them."""
    if not capacity:
        return time
    x = volume / capacity
    if function == "conical":
        b = (2 * beta - 1) / (2 * beta - 2)
        return time * (2 + (beta**2 * (1 - x) ** 2 + b**2) ** 0.5 - beta * (1 - x) - b)
    if function == "akcelik":
        return time + 60 * 0.25 * (x - 1 + ((x - 1) ** 2 + 8 * alpha * x / capacity) ** 0.5)
    return time * (1 + alpha * x**beta)


def _curves(links):
    usual = {"delay": "bpr", "time": 0, "capacity": 0, "alpha": 0.15, "beta": 4, "preload": 0}
    return zip(*(links.get(name, [it] * len(links)) for name, it in usual.items()), strict=True)


def times(links, units):
    """By link, under its preload and some passenger-car units."""
    pairs = zip(_curves(links), units, strict=True)
    return np.array([link_time(*curve, preload + more) for (*curve, preload), more in pairs])


def area(links, units):
    """Under all the links' times, by numerical integration."""
    return sum(
        quad(lambda v, curve=curve: link_time(*curve, v), preload, preload + more, epsrel=1e-11)[0]
        for (*curve, preload), more in zip(_curves(links), units, strict=True)
    )


def _graph(tail, head, cost, size):
    """Of the cheapest among parallel edges. SciPy keeps an explicit 0 as an edge."""
    order = np.argsort(cost)
    order = order[np.isfinite(cost[order])]
    kept = order[np.unique(tail[order] * size + head[order], return_index=True)[1]]
    return csr_array((cost[kept], (tail[kept], head[kept])), shape=(size, size))


def least_costs(links, cost, demand, *, ends_only=(), turn_cost=None):
    """By row of the demand. Paths may not pass ``ends_only``.

    ``turn_cost(from, via, to)`` makes this a search of the line graph.
    """
    names = np.unique([*links["from"], *links["to"], *demand["origin"], *demand["destination"]])
    tail, head = (np.searchsorted(names, list(links[end])) for end in ("from", "to"))
    origin, end = (np.searchsorted(names, list(demand[it])) for it in ("origin", "destination"))
    cost, count, passable = np.asarray(cost, float), len(names), ~np.isin(names, list(ends_only))
    # A path starts at a copy of its origin, numbered after the nodes.
    if turn_cost is None:
        onward = np.where(passable[tail], cost, np.inf)
        edges = np.r_[tail, count + tail], np.r_[head, head], np.r_[onward, cost]
    else:
        link = 2 * count + np.arange(len(tail))
        one, other = np.nonzero((head[:, None] == tail) & passable[tail])
        turns = map(turn_cost, names[tail[one]], names[head[one]], names[head[other]])
        edges = (
            np.r_[count + tail, link, link[one]],
            np.r_[link, head, link[other]],
            np.r_[cost, np.zeros(len(tail)), cost[other] + list(turns)],
        )
    starts, row = np.unique(origin, return_inverse=True)
    found = dijkstra(_graph(*edges, 2 * count + len(tail)), indices=count + starts)
    return np.where(origin == end, 0, found[row, end])


def imbalance(links, volume, demand):
    """The most by which any node's volumes in and out fail to match its trips."""
    nodes = [*links["from"], *links["to"], *demand["origin"], *demand["destination"]]
    flows = np.r_[volume, -np.asarray(volume), -demand["trips"], demand["trips"]]
    return np.abs(np.bincount(np.unique(nodes, return_inverse=True)[1], flows)).max()
