"""All of a link study that no weight or closure changes. Studies of one network share it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager

import numpy as np

from transitnet.engine.links.branches import Runs, trace_runs
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.order import dissect, eliminated, order_of_turns
from transitnet.model.arrays import Ints, fingerprint
from transitnet.model.decomposition import EliminationOrder
from transitnet.model.graph import Arcs, topology_of
from transitnet.model.kept import kept
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.links.arcs import arcs_of
from transitnet.prepare.links.joins import Joins, join

_MOST_ADDED_LINKS = 32
"""A scenario that adds more gets an order of its own."""

Phase = Callable[[str], AbstractContextManager[None]]


def joins_of(setup: Setup, places: Zones, tied: Ints) -> Joins:
    """Where the places meet the study's network."""
    base, radius = setup.unedited, setup.parameters.access_radius
    key = fingerprint(places.x[tied < 0], places.y[tied < 0], tied), radius
    # Questions about single places come in numbers, and must not push out the zones' joins.
    kind, most = ("joins", 4) if len(places) > 2 else ("joins of a pair", 1)
    return kept(base, kind, key, lambda: join(base, places, tied, radius), most)


def arcs_between(setup: Setup, joins: Joins) -> Arcs:
    """The study's network as arcs."""
    network, u_turn = setup.network, setup.parameters.u_turn_penalty
    shape = _topology(network), kept(network.turns, "rules", (), lambda: fingerprint(network.turns))
    return kept(joins, "arcs", (shape, u_turn), lambda: arcs_of(network, joins, u_turn))


def hierarchy_of(
    arcs: Arcs, network: Network, base: Network, stored: EliminationOrder | None, phase: Phase
) -> tuple[Runs, Hierarchy]:
    """The arcs of a network, eliminated. ``base`` is that network before any scenario."""

    def make() -> tuple[Runs, Hierarchy]:
        order, links = _order(network, base, stored, phase), network.links
        with phase("costs"):
            if arcs.end_of is not None:
                plain = eliminated(links.tail, links.head, network.nodes.through, order)
                order = order_of_turns(arcs, *plain)
            return eliminated(arcs.tail, arcs.head, arcs.through, order)

    return kept(arcs, "hierarchy", (), make)


def _order(network: Network, base: Network, stored: EliminationOrder | None, phase: Phase) -> Ints:
    """The base's order, with one end of each added link moved to the top.

    Left lower, such a link could join two parts that the order keeps apart, and fill them in.
    """
    added, through = network.links.tail[len(base.links) :], network.nodes.through
    if len(added) > _MOST_ADDED_LINKS:
        added, base = added[:0], network
    order = kept(base, "order", (), lambda: _stored_or_new(base, stored, phase))
    if len(added):
        order = np.append(order[~np.isin(order, added)], np.unique(added))
    return order[through[order]]


def _stored_or_new(network: Network, stored: EliminationOrder | None, phase: Phase) -> Ints:
    through = network.nodes.through
    with phase("costs"):
        runs = trace_runs(network.links.tail, network.links.head, through)
        if stored is not None and stored.topology == _topology(network):
            expected = np.flatnonzero(runs.is_link_vertex & through)
            if np.array_equal(np.sort(stored.vertices), expected):
                return stored.vertices
    with phase("order"):
        return dissect(runs, through)


def _topology(network: Network) -> str:
    ends = network.links.tail, network.links.head, network.nodes.through
    return kept(network, "topology", (), lambda: topology_of(*ends))
