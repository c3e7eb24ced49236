"""The links that places may join, once a scenario has been exported and is a network of its own.

Under a scenario, places join the network as it was before the edits. An export keeps that in the
label ``joined``: ``no`` on a link that was not open then, and ``yes`` on one that was closed since.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.model.kept import keep
from transitnet.model.network import Links, Network


def as_joined(network: Network) -> Network:
    """The network that places join: itself, unless its links say how it was before a scenario."""
    return _before_edits(network) if "joined" in network.links.labels else network


def with_joins_of(base: Network, edited: Network) -> Network:
    """The edited network and those that it holds, marked so that places join as on ``base``."""
    links, before = edited.links, as_joined(base).links.open
    then = np.pad(before, (0, len(links) - len(before)))
    labels = {name: values for name, values in links.labels.items() if name != "joined"}
    if edited.geographic and not edited.has_routes and (then != links.open).any():
        labels["joined"] = np.where(then == links.open, "", np.where(then, "yes", "no")).astype(
            object
        )
    return replace(
        edited,
        links=replace(links, labels=labels),
        streets=base.streets and edited.streets and with_joins_of(base.streets, edited.streets),
        others={by: with_joins_of(base.others[by], each) for by, each in edited.others.items()},
    )


@keep()
def _before_edits(network: Network) -> Network:
    links, said = network.links, network.links.labels["joined"]
    if not len(older := np.flatnonzero(said != "no")):
        return network
    old = slice(older[-1] + 1)  # a scenario's new links come last
    costs = {
        name: np.where((said == "yes") & np.isinf(values), 0.0, values)[old]
        for name, values in links.costs.items()
    }
    costs["time"][said[old] == "no"] = np.inf
    shapes = None if links.shapes is None else links.shapes[old]
    labels = {name: values[old] for name, values in links.labels.items()}
    return replace(network, links=Links(links.tail[old], links.head[old], costs, shapes, labels))
