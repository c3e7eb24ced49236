"""Why a link network has no path between two centroids."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from transitnet.prepare.parts import connected_parts

if TYPE_CHECKING:
    from transitnet.routers.links.router import LinkRouter


def link_cause(router: LinkRouter, origin: int, destination: int) -> str:
    """Name the first obstacle on the way that has fewest, if a way exists at all."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    graph, nodes = router.graph, router.links.nodes
    start, end, count = graph.centroids[origin], graph.centroids[destination], len(nodes)
    part = connected_parts(graph.tail, graph.head, count)
    if part[start] != part[end]:
        sizes = [int((part == part[node]).sum()) for node in (start, end)]
        return (
            f"No link joins the part of the network that holds {nodes.label(start)} "
            f"({sizes[0]:,} of its {count:,} nodes) to the part that holds {nodes.label(end)} "
            f"({sizes[1]:,}). Add the missing link."
        )

    # Every link both ways round, each priced by the rules that using it would break.
    tail, head = np.append(graph.tail, graph.head), np.append(graph.head, graph.tail)
    backwards = np.arange(len(tail)) >= len(graph.tail)
    closed, barred = (
        np.tile(np.isinf(graph.costs["cost"]), 2),
        ~graph.through[tail] & (tail != start),
    )
    price = 0.5 / count + 1.0 * closed + 1.1 * backwards + 2.5 * barred
    pair = tail.astype(np.int64) * count + head
    order = np.lexsort((price, pair))
    best = order[np.diff(pair[order], prepend=-1) != 0]
    matrix = csr_array((price[best], (tail[best], head[best])), shape=(count, count))
    _, before = dijkstra(matrix, indices=start, return_predecessors=True)
    obstacles, node = [], end
    while node != start:
        way = best[np.searchsorted(pair[best], int(before[node]) * count + int(node))]
        here, there = nodes.label(tail[way]), nodes.label(head[way])
        if backwards[way]:
            obstacles.append(
                f"A one-way link cuts it off: there is a link from {there} to {here}, "
                "but none the other way. Add that."
            )
        elif closed[way]:
            obstacles.append(f"The link from {here} to {there} is closed: its cost is infinite.")
        if barred[way]:
            obstacles.append(
                f"The way leads through {here}, where a path may only start or end. "
                "Make it a through node."
            )
        node = before[node]
    more = f" At least {len(obstacles) - 1:,} more such obstacles follow." * (len(obstacles) > 1)
    return obstacles[-1] + more
