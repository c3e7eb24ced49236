"""Loads on patterns, summed to routes."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats, group_of
from transitnet.model.layer import Layer
from transitnet.model.scan import ScanGraph
from transitnet.routers.boardings import Riders, transfers_layer
from transitnet.routers.loads import Loads
from transitnet.routers.transit import TransitRouter


def transit_loads(
    router: TransitRouter, graph: ScanGraph, by_call: Floats, by_transfer: Floats, account: Floats
) -> Loads:
    """Name a loader's volumes."""
    network, stop, riders = (
        router.setup.network,
        router.service.stop,
        Riders(router.service, by_call),
    )

    def make_layers() -> list[Layer]:
        used, calls = np.flatnonzero(by_transfer), np.flatnonzero(graph.calls.alight >= 0)
        alighting_stop = np.empty(len(graph.transfers.starts) - 1, dtype=np.int64)
        alighting_stop[graph.calls.alight[calls]] = stop[calls]
        tail = alighting_stop[group_of(graph.transfers.starts)[used]]
        head = stop[graph.options.call[graph.options.starts[graph.transfers.to[used]]]]
        return [*riders.layers(network), transfers_layer(network, tail, head, by_transfer[used])]

    return Loads(router, account, riders.totals, make_layers)
