"""The service, walks and connectors as the transit engine's arrays.

The structure is kept, so that new frequencies, times or weights only fill it in again.
"""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from transitnet.model.arrays import Floats
from transitnet.model.ends import Ends
from transitnet.model.kept import keep
from transitnet.model.scan import Calls, ScanGraph, Steps, Waiting, gauges
from transitnet.model.setup import Setup
from transitnet.prepare.labels import Labels, Stopping, structure_of, weighed
from transitnet.prepare.terms import terms_of
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service
from transitnet.prepare.walking.connectors import Connectors
from transitnet.prepare.walking.walks import walks_between
from transitnet.prepare.walking.walkways import Walkways

_CENTROIDS_AT_ONCE = 2_048


def scan_graph(
    setup: Setup, service: Service, access: Connectors, egress: Connectors, ends: Ends
) -> ScanGraph:
    """For optimal strategies, or else for single paths."""
    walkways, shared = Walkways.of(setup), setup.method == "strategies"
    transit, parameters = transit_of(walkways.network), walkways.parameters
    terms = terms_of(transit.routes, parameters)
    kind = np.unique(terms.transfer_penalty, axis=0, return_inverse=True)[1].ravel()[terms.mode]
    stopping = Stopping._make(getattr(service, name) for name in Stopping._fields)
    structure = structure_of(
        *walks_between(walkways, service.served), transit.transfers, stopping, kind
    )
    transfers, options = weighed(structure, terms, parameters.walk_weight)

    def legs(connectors: Connectors, count: int, labels: Labels, weight: float) -> Steps:
        steps = _to_labels(connectors, count, labels)
        return steps._replace(cost=np.float32(weight) * steps.minutes)

    def waiting(weight: float, cap: float | None) -> Waiting:
        longest = math.inf if cap is None else float(cap)
        return Waiting(shared, float(parameters.wait_factor), float(weight), longest)

    return ScanGraph(
        calls=_calls(service, structure.alight, terms.in_vehicle_weight[structure.route]),
        options=options.at(service.frequency),
        transfers=transfers,
        access=legs(access, ends.shape[0], structure.board, setup.end_weights[0]),
        egress=legs(egress, ends.shape[1], structure.alight, setup.end_weights[1]),
        first_wait=waiting(parameters.first_wait_weight, parameters.max_first_wait),
        transfer_wait=waiting(parameters.transfer_wait_weight, None),
        most_boardings=0 if parameters.max_transfers is None else parameters.max_transfers + 1,
    )


@keep(most=2)
def _to_labels(walks: Connectors, count: int, labels: Labels) -> Steps:
    """At a weight of 1. Some centroids at a time, since there may be millions of walks."""
    firsts = np.searchsorted(walks.centroid, np.arange(0, count, _CENTROIDS_AT_ONCE))
    stops = np.arange(walks.to.max(initial=0) + 1)
    most = int(np.bincount(labels.at(stops)[0], minlength=len(stops))[walks.to].sum())
    label, minutes, km = (np.empty(most, kind) for kind in ("i4", "f4", "f4"))
    counts, done = np.zeros(count + 1, np.int64), 0
    for first, last in pairwise([*firsts.tolist(), len(walks.to)]):
        which, to = labels.at(walks.to[first:last])
        which += first
        if labels.same is not None:  # one stop in two feeds is reached by the shorter walk
            order = np.argsort(walks.minutes[which], kind="stable")
            pair = walks.centroid[which[order]].astype(np.int64) << 32 | to[order]
            shortest = order[np.unique(pair, return_index=True)[1]]
            which, to = which[shortest], to[shortest]
        own = slice(done, done := done + len(to))
        label[own], minutes[own], km[own] = to, walks.minutes[which], walks.km[which]
        counts[1:] += np.bincount(walks.centroid[which], minlength=count)
    return Steps(np.cumsum(counts), label[:done], minutes[:done], minutes[:done], km[:done])


def _calls(service: Service, alight: Labels, weight: Floats) -> Calls:
    def before(by_hop: Floats) -> Floats:
        return np.concatenate([[0.0], np.cumsum(by_hop)])[:-1]

    arrival, departure = gauges(service.dwell, service.ride)
    return Calls(
        starts=service.starts.astype(np.int64),
        alight=alight.of_call,
        ride_cost=(weight * service.ride).astype(np.float32),
        dwell_cost=(weight * service.dwell).astype(np.float32),
        arrival=arrival,
        departure=departure,
        km=before(np.nan_to_num(service.km)),
        unmeasured=before(np.isnan(service.km).astype(float)).astype(np.int32),
    )
