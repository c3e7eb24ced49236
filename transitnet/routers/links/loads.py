"""Volumes on a link network, as a table."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from transitnet.model.arrays import Floats
from transitnet.model.layer import Layer
from transitnet.routers.loads import Loads
from transitnet.routers.shapes import link_lines

if TYPE_CHECKING:
    from transitnet.routers.links.router import LinkRouter


def link_loads(router: LinkRouter, volume: Floats, account: Floats) -> Loads:
    """Loads on a link network, or on a stop graph with its walks."""
    network = router.links
    links, ids, used = network.links, network.nodes.ids, volume > 0

    def make_layers() -> list[Layer]:
        columns: dict[str, Any] = {"from": ids[links.tail], "to": ids[links.head], "volume": volume}
        if router.rides is not None:
            columns["kind"] = np.where(np.arange(len(links)) < router.rides, "ride", "walk").astype(
                object
            )
        costs = {name: values for name, values in links.costs.items() if name not in columns}
        lines = link_lines(network, np.arange(len(links)))
        return [Layer("volumes", columns | costs, lines, network.geographic)]

    totals = {
        name: float((volume[used] * values[used]).sum()) for name, values in links.costs.items()
    }
    return Loads(router, account, totals, make_layers)
