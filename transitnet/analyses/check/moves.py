"""Where a traveller can get to, whatever it costs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.analyses.check.subject import Subject
from transitnet.model.arrays import Flags, Ints
from transitnet.model.parts import connected_parts
from transitnet.prepare.walking.walks import walks_between


@dataclass(frozen=True, eq=False)
class Moves:
    """By node: how it stands to the *core*, the largest set of places that all reach each other.

    A network with no round trip has no core; there, any move at all counts as reaching it.
    """

    used: Flags
    """Journeys can start or end here: a served stop, or any node of a link network."""
    part: Ints
    """Nodes of different parts have no way between them in either direction."""
    main: int
    """The part with most nodes in use."""
    has_core: bool
    leads_to_core: Flags
    """A journey that starts here can reach the core."""
    led_from_core: Flags
    """A journey from the core can end here."""
    trapped: Flags
    """Whoever arrives here cannot go on to the core."""
    cut_off: Flags
    """Nobody from the core can set out from here."""


def find_moves(subject: Subject) -> Moves:
    """Search a graph in which node ``n`` is left at vertex ``n`` and reached at ``count + n``."""
    count = len(subject.network.nodes)
    used, tail, head, size = _edges(subject)
    node = np.arange(count)
    part = connected_parts(np.append(tail, node), np.append(head, count + node), size)
    main = int(np.bincount(part[:count], used).argmax())
    strong = connected_parts(tail, head, size, both_ways=True)
    sizes = np.bincount(strong, part == main)
    departs, arrives = np.isin(node, tail), np.isin(count + node, head)
    if sizes.max() > 1:
        core = int(np.argmax(strong == sizes.argmax()))
        onward, back = reached(tail, head, size, core), reached(head, tail, size, core)
        leads, led = back[:count], onward[count : 2 * count]
        trapped, cut_off = arrives & ~back[count : 2 * count], departs & ~onward[:count]
    else:
        leads, led = departs, arrives
        trapped, cut_off = used & ~leads, used & ~led
    if subject.service is None:  # A node that is not through is no trap for that alone.
        trapped, cut_off = ~leads, ~led
    return Moves(used, part[:count], main, bool(sizes.max() > 1), leads, led, trapped, cut_off)


def reached(tail: Ints, head: Ints, size: int, start: int) -> Flags:
    """By vertex: whether the edges lead there from ``start``."""
    from scipy.sparse import csgraph, csr_array  # Slow to load, and a skim may not need it.

    graph = csr_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(size, size))
    return np.isin(np.arange(size), csgraph.breadth_first_order(graph, start, True, False))


def _edges(subject: Subject) -> tuple[Flags, Ints, Ints, int]:
    """The nodes in use, the edges, and the number of vertices. Each call is a vertex too."""
    nodes, links, service = subject.network.nodes, subject.network.links, subject.service
    count = len(nodes)
    if service is None:
        usable, through = links.open, np.flatnonzero(nodes.through)
        tail = np.concatenate([links.tail[usable], count + through])
        head = np.concatenate([count + links.head[usable], through])
        return np.ones(count, dtype=bool), tail, head, 2 * count
    used = np.zeros(count, dtype=bool)
    used[service.stop[service.pickup | service.drop_off]] = True
    walks, by_route = walks_between(subject.walkways, used)
    possible = walks.allowed.copy()
    possible[list(by_route)] = True
    walks = walks[possible]
    # Vertex ``arriving[c]`` is the vehicle as it comes in to call ``c``.
    arriving = 2 * count + np.arange(len(service.stop))
    stays = arriving[service.hops]
    boards, alights = service.pickup, service.drop_off
    tail = np.concatenate([service.stop[boards], stays, arriving[alights], count + walks.from_stop])
    head = np.concatenate(
        [arriving[boards] + 1, stays + 1, count + service.stop[alights], walks.to_stop]
    )
    return used, tail, head, 2 * count + len(service.stop)
