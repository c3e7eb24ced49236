"""Volumes on a link network, as tables."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats
from transitnet.model.counts import Flows
from transitnet.model.layer import Column, Layer
from transitnet.model.network import DELAY_COLUMNS
from transitnet.routers.links.prepared import PreparedLinks
from transitnet.routers.loads import Loads
from transitnet.routers.shapes import link_lines, node_points


def link_loads(router: PreparedLinks, by_arc: Floats, account: Floats) -> Loads:
    """Loads on a link network, or on a stop graph with its walks."""
    network, arcs = router.links, router.graph.arcs
    links, ids, volume = network.links, network.nodes.ids, arcs.link_volumes(by_arc)

    def make_layers() -> list[Layer]:
        columns: dict[str, Column] = {
            "from": ids[links.tail],
            "to": ids[links.head],
            "volume": volume,
        }
        if router.rides is not None:
            ridden = np.arange(len(links)) < router.rides
            columns["kind"] = np.where(ridden, "ride", "walk").astype(object)
        costs = {name: values for name, values in links.costs.items() if name not in columns}
        names = {"name": links.labels["name"]} if "name" in links.labels else {}
        lines = link_lines(network, np.arange(len(links)))
        volumes = Layer("volumes", columns | names | costs, lines, network.geographic)
        return [volumes] if arcs.end_of is None else [volumes, _turns(router, by_arc)]

    used = volume > 0
    totals = {
        name: float((volume[used] * values[used]).sum())
        for name, values in links.costs.items()
        if name not in DELAY_COLUMNS
    }
    totals["time"] += float((by_arc * arcs.turn_time).sum())
    return Loads(router.ends, account, totals, Flows(links.tail, links.head, volume), make_layers)


def _turns(router: PreparedLinks, by_arc: Floats) -> Layer:
    """A point for each turn that is made."""
    nodes, links = router.links.nodes, router.links.links
    before, after, volume, time = router.graph.arcs.turn_volumes(by_arc)
    passed = {"from": links.tail[before], "via": links.head[before], "to": links.head[after]}
    columns: dict[str, Column] = {name: nodes.ids[node] for name, node in passed.items()}
    columns |= {"volume": volume, "time": time}
    return Layer("turns", columns, node_points(nodes, passed["via"]), router.links.geographic)
