"""What a strategy's cost is made of, as expectations over its legs."""

from __future__ import annotations

import numpy as np

from transitnet.engine.kernel import inlined, kernel
from transitnet.engine.transit.choices import Decisions
from transitnet.engine.transit.strategy import END, Strategy, unfold
from transitnet.model.arrays import Floats
from transitnet.model.scan import ScanGraph

COMPONENTS = ("time", "in_vehicle", "first_wait", "transfer_wait", "walk", "boardings", "distance")


@kernel
def measure(
    graph: ScanGraph,
    decisions: Decisions,
    top: int,
    first: int,
    count: int,
    strategy: Strategy,
    to_go: Floats,
    out: Floats,
) -> bool:
    """Fill ``out``, ``(COMPONENTS, 64, origins)``; false if the decisions go round in a circle.

    ``to_go`` is scratch, ``(waits, 5)``: minutes aboard, waiting after this wait, and walking;
    boardings; km.
    """
    for lane in range(count):
        legs = unfold(graph, decisions, top, first + lane, lane, strategy)
        if legs < 0:
            return False
        _sum_legs(graph, strategy, legs, to_go)
        for origin in range(out.shape[2]):
            entry, wait = decisions.entry[lane, origin], np.uint32(strategy.root[origin])
            aboard, first_wait, waiting = to_go[wait, 0], strategy.minutes[wait], to_go[wait, 1]
            walking, boardings, km = to_go[wait, 2], to_go[wait, 3], to_go[wait, 4]
            if entry >= 0:
                walking, km = walking + graph.access.minutes[entry], km + graph.access.km[entry]
            else:
                aboard = first_wait = waiting = walking = boardings = km = np.nan
            out[0, lane, origin] = aboard + first_wait + waiting + walking
            out[1, lane, origin], out[2, lane, origin] = aboard, first_wait
            out[3, lane, origin], out[4, lane, origin] = waiting, walking
            out[5, lane, origin], out[6, lane, origin] = boardings, km
    return True


@inlined
def _sum_legs(graph: ScanGraph, strategy: Strategy, legs: int, to_go: Floats) -> None:
    calls, options, transfers, egress = graph.calls, graph.options, graph.transfers, graph.egress
    for row in range(strategy.wait[legs - 1] + 1 if legs else 1):
        to_go[row, 0] = to_go[row, 1] = to_go[row, 2] = to_go[row, 3] = to_go[row, 4] = 0.0
    for at in range(legs - 1, -1, -1):
        leg = np.uint32(strategy.order[at])
        wait, following = np.uint32(strategy.wait[leg]), np.uint32(strategy.next[leg])
        option, step = np.uint32(strategy.option[leg]), np.uint32(strategy.step[leg])
        on, off = np.uint32(options.call[option]), np.uint32(strategy.exit[leg])
        if following == END:
            walking, km = egress.minutes[step], egress.km[step]
        else:
            walking, km = transfers.minutes[step], transfers.km[step]
        measured, share = calls.unmeasured[off] == calls.unmeasured[on], strategy.share[leg]
        km += calls.km[off] - calls.km[on] if measured else np.nan
        to_go[wait, 0] += share * (to_go[following, 0] + (calls.arrival[off] - calls.departure[on]))
        to_go[wait, 1] += share * (to_go[following, 1] + strategy.minutes[following])
        to_go[wait, 2] += share * (to_go[following, 2] + walking + options.walk[option])
        to_go[wait, 3] += share * (to_go[following, 3] + 1)
        to_go[wait, 4] += share * (to_go[following, 4] + km)
