"""A link network as the link engine's arrays."""

from __future__ import annotations

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats, Ints
from transitnet.model.graph import Arcs, LinkGraph
from transitnet.model.network import Links, Network
from transitnet.model.parameters import Parameters
from transitnet.prepare.links.arcs import cut
from transitnet.prepare.links.joins import Joins


def link_graph(network: Network, parameters: Parameters, centroids: Ints) -> LinkGraph:
    """The links themselves, between centroids at nodes."""
    return priced(cut(network, Joins.at(centroids)), network.links, parameters)


def priced(
    arcs: Arcs, links: Links, parameters: Parameters, straight_km: Floats | None = None
) -> LinkGraph:
    """The arcs under the weights on the links' named costs.

    ``straight_km`` is how far each centroid lies from its vertex. It walks that, unless its
    connectors are arcs.
    """
    costs = {name: arcs.of_links(each) for name, each in link_costs(links, parameters).items()}
    if arcs.end_of is not None:
        costs["time"] += arcs.turn_time
        costs["cost"] += parameters.family("weights.")["time"] * arcs.turn_time
    if arcs.walk_km is not None:
        walks = walk_costs(links, parameters, arcs.walk_km)
        return LinkGraph(arcs, {name: each + walks[name] for name, each in costs.items()})
    if straight_km is None or not straight_km.any():
        return LinkGraph(arcs, costs)
    return LinkGraph(arcs, costs, walk_costs(links, parameters, straight_km))


def link_costs(links: Links, parameters: Parameters) -> dict[str, Floats]:
    """By link: ``cost``, which is infinite where any other is, and then the others."""
    check_weights(links, parameters)
    costs = _weighed(links.costs, parameters)
    costs["cost"][~links.open] = np.inf
    return costs


def walk_costs(links: Links, parameters: Parameters, straight_km: Floats) -> dict[str, Floats]:
    """What walks off the network add to each of those."""
    km = straight_km * parameters.walk_detour
    known = {"time": km * (60 / parameters.walk_speed), "distance": km}
    return _weighed({name: known.get(name, 0 * km) for name in links.costs}, parameters)


def check_weights(links: Links, parameters: Parameters) -> None:
    """Refuse a weight on a cost that the links lack."""
    costs, weights = links.costs, parameters.family("weights.")
    if "cost" in costs:
        raise InputError(
            "the links have a cost named 'cost', which is the name of the weighted sum",
            fix="Rename that column, for example to 'money'.",
        )
    for name in weights.keys() - costs.keys():
        raise InputError(
            f"weights.{name} is set, but the links have no cost of that name",
            fix=f"{did_you_mean(name, costs)}They have: {', '.join(costs)}.",
        )


def _weighed(costs: dict[str, Floats], parameters: Parameters) -> dict[str, Floats]:
    """The named costs, after their weighted sum as ``cost``."""
    weights = parameters.family("weights.")
    total = np.zeros(len(costs["time"]))
    for name, weight in weights.items():
        if weight:
            total += weight * costs[name]
    return {"cost": total} | costs
