"""Why a link network has no path between two centroids."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats, Ints
from transitnet.model.graph import Arcs
from transitnet.model.network import Network
from transitnet.model.parts import by_tail, connected_parts, search_from
from transitnet.prepare.links.arcs import cut, line_graph
from transitnet.prepare.links.turns import moves_of
from transitnet.routers.links.prepared import PreparedLinks


def link_cause(router: PreparedLinks, origin: int, destination: int) -> str:
    """Name the first obstacle on the way that has fewest, if a way exists at all."""
    network, nodes = router.links, router.links.nodes
    pieces = cut(network, router.joins)
    start, end = pieces.centroids[[origin, destination]].tolist()
    part = connected_parts(pieces.tail, pieces.head, len(pieces.through))
    if part[start] != part[end]:
        sizes = [int((part[: len(nodes)] == part[vertex]).sum()) for vertex in (start, end)]
        one, other = (
            nodes.label(vertex) if vertex < len(nodes) else router.place(centroid)
            for vertex, centroid in ((start, origin), (end, destination))
        )
        return (
            f"No link joins the part of the network that holds {one} "
            f"({sizes[0]:,} of its {len(nodes):,} nodes) to the part that holds {other} "
            f"({sizes[1]:,}). Add the missing link."
        )
    first, *rest = _on_links(network, pieces, start, end) or _at_turns(network, pieces, start, end)
    follow = "obstacle follows" if len(rest) == 1 else "obstacles follow"
    return first + f" At least {len(rest):,} more such {follow}." * bool(rest)


def _on_links(network: Network, pieces: Arcs, start: int, end: int) -> list[str]:
    """Search every link both ways round, priced by the rules that using it would break."""
    nodes, links, count = network.nodes, network.links, len(pieces.through)
    tail, head = np.append(pieces.tail, pieces.head), np.append(pieces.head, pieces.tail)
    link, backwards = np.tile(pieces.link, 2), np.arange(len(tail)) >= len(pieces.tail)
    closed, barred = ~links.open[link], ~pieces.through[tail] & (tail != start)
    price = 0.5 / count + 1.0 * closed + 1.1 * backwards + 2.5 * barred
    obstacles = []
    for way in _cheapest(tail, head, price, start, end):
        here, there = nodes.label(links.tail[link[way]]), nodes.label(links.head[link[way]])
        named = _named(network, link[way])
        if barred[way]:
            obstacles.append(
                f"The way leads through {nodes.label(tail[way])}, where a path may only start "
                "or end. Make it a through node."
            )
        if backwards[way]:
            obstacles.append(
                f"A one-way link cuts it off: there is a link from {here} to {there}{named}, "
                "but none the other way. Add that."
            )
        elif closed[way]:
            obstacles.append(
                f"The link from {here} to {there}{named} is closed: its cost is infinite."
            )
    return list(dict.fromkeys(obstacles))


def _at_turns(network: Network, pieces: Arcs, start: int, end: int) -> list[str]:
    """The links alone leave a way, so search the turns with the forbidden ones let in."""
    nodes, links, moves = network.nodes, network.links, moves_of(network, None)
    arcs = line_graph(pieces, moves, np.arange(len(moves.time)))
    banned = np.isinf(arcs.turn_time)
    price = 0.5 / len(arcs.through) + 1.0 * banned
    price[: len(moves.time)] += 0.1 * (np.isinf(moves.time) & (moves.rule < 0))
    closed = np.append(~links.open, False)[arcs.link]
    price[closed | ~arcs.through[arcs.tail] & (arcs.tail != start)] = np.inf
    obstacles = []
    for arc in filter(banned.__getitem__, _cheapest(arcs.tail, arcs.head, price, start, end)):
        before, after, rule = arcs.before[arc], arcs.link[arc], moves.rule[arc]
        if rule < 0:
            obstacles.append(
                f"The way needs a U-turn at {nodes.label(links.head[before])}"
                f"{_named(network, before)}, and a network with turn rules allows those only at "
                "dead ends. Set u_turn_penalty to allow them."
            )
            continue
        passed = network.turns.nodes[network.turns.starts[rule] : network.turns.starts[rule + 1]]
        first, *via, last = map(nodes.label, passed)
        via = via if len(via) < 4 else [via[0], "...", via[-1]]
        obstacles.append(
            f"The turn from {first}{_named(network, before) * (len(via) == 1)} via "
            f"{', '.join(via)} to {last}{_named(network, after)} is forbidden, and there is no "
            "way round. Allow it, or add a link."
        )
    return obstacles


def _named(network: Network, link: int) -> str:
    names = network.links.labels.get("name")
    return f" on {names[link]}" if names is not None and names[link] else ""


def _cheapest(tail: Ints, head: Ints, price: Floats, start: int, end: int) -> list[int]:
    """The arcs of the cheapest path, in order. There must be one."""
    count = int(max(tail.max(), head.max())) + 1
    pair = tail.astype(np.int64) * count + head
    order = np.lexsort((price, pair))
    best = order[np.diff(pair[order], prepend=-1) != 0]
    graph = by_tail(tail[best], head[best], price[best], count)
    _, before = search_from(graph, np.array([start]), np.zeros(1))
    steps = []
    while end != start:
        steps.append(int(before[end]) * count + end)
        end = int(before[end])
    return best[np.searchsorted(pair[best], steps[::-1])].tolist()
