"""All of a link study that no weight or closure changes. Studies of one network share it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

import numpy as np

from transitnet.engine.links.branches import Runs, trace_runs
from transitnet.engine.links.hierarchy import Hierarchy
from transitnet.engine.links.order import dissect, eliminated, order_of_turns
from transitnet.model.arrays import Ints, fingerprint
from transitnet.model.decomposition import EliminationOrder
from transitnet.model.earth import Points
from transitnet.model.graph import Arcs, topology_of
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.links.arcs import arcs_of
from transitnet.prepare.links.joined import as_joined
from transitnet.prepare.links.joins import Joins, join

_MOST_ADDED_LINKS = 32
"""A scenario that adds more gets an order of its own."""

Phase = Callable[[str], AbstractContextManager[None]]
# Questions about single places come in numbers, and must not push out the zones' joins.
_joins, _joins_of_a_pair = keep()(join), keep(most=1)(join)


def joins_of(setup: Setup, places: Zones, tied: Ints) -> Joins:
    """Where the places meet the study's network."""
    joined = _joins if len(places) > 2 else _joins_of_a_pair
    where = Points(*(np.where(tied < 0, each, np.nan) for each in (places.x, places.y)))
    return joined(
        as_joined(setup.unedited),
        places.ids,
        where,
        tied,
        setup.parameters.access_radius,
        setup.parameters.connectors,
    )


def arcs_between(setup: Setup, joins: Joins) -> Arcs:
    """The study's network as arcs."""
    return _arcs(joins, _shape_of(setup.network), setup.parameters.u_turn_penalty)


def hierarchy_of(
    arcs: Arcs, network: Network, base: Network, stored: EliminationOrder | None, phase: Phase
) -> tuple[Runs, Hierarchy]:
    """The arcs of a network, eliminated. ``base`` is that network before any scenario.

    The order is the base's, with one end of each added link moved to the top. Left lower, such a
    link could join two parts that the order keeps apart, and fill them in.
    """
    added, through = network.links.tail[len(base.links) :], network.nodes.through
    if len(added) > _MOST_ADDED_LINKS:
        added, base = added[:0], network
    with phase("costs"):
        order = _if_it_fits(base, stored)
    if order is None:
        with phase("order"):
            order = _new_order(base)
    if len(added):
        order = np.append(order[~np.isin(order, added)], np.unique(added))
    with phase("costs"):
        return _eliminated(arcs, _shape_of(network), order[through[order]])


@dataclass(frozen=True)
class _Shape:
    """A network whose costs are not to be read. It equals any with the same links and turns."""

    topology: str
    turns: str
    network: Network = field(compare=False)


@keep()
def _shape_of(network: Network) -> _Shape:
    topology = topology_of(network.links.tail, network.links.head, network.nodes.through)
    return _Shape(topology, fingerprint(network.turns), network)


@keep()
def _arcs(joins: Joins, shape: _Shape, u_turn_penalty: float | None) -> Arcs:
    return arcs_of(shape.network, joins, u_turn_penalty)


@keep()
def _eliminated(arcs: Arcs, shape: _Shape, order: Ints) -> tuple[Runs, Hierarchy]:
    if arcs.end_of is not None:
        links, through = shape.network.links, shape.network.nodes.through
        order = order_of_turns(arcs, *eliminated(links.tail, links.head, through, order))
    return eliminated(arcs.tail, arcs.head, arcs.through, order)


@keep()
def _if_it_fits(network: Network, stored: EliminationOrder | None) -> Ints | None:
    if stored is None or stored.topology != _shape_of(network).topology:
        return None
    links, through = network.links, network.nodes.through
    expected = np.flatnonzero(trace_runs(links.tail, links.head, through).is_link_vertex & through)
    return stored.vertices if np.array_equal(np.sort(stored.vertices), expected) else None


@keep()
def _new_order(network: Network) -> Ints:
    links, through = network.links, network.nodes.through
    return dissect(trace_runs(links.tail, links.head, through), through)
