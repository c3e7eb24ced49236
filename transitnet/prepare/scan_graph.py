"""The service, walks and connectors as the transit engine's arrays."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from transitnet.model.arrays import Floats
from transitnet.model.ends import Ends
from transitnet.model.kept import kept
from transitnet.model.scan import Calls, Options, ScanGraph, Steps, Waiting
from transitnet.prepare.labels import Labels, alighting_labels, boarding_labels, link_labels
from transitnet.prepare.terms import terms_of
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service
from transitnet.prepare.walking.connectors import Connectors
from transitnet.prepare.walking.ground import Ground
from transitnet.prepare.walking.walks import walks_between

_CENTROIDS_AT_ONCE = 2_048


def scan_graph(
    ground: Ground,
    service: Service,
    access: Connectors,
    egress: Connectors,
    ends: Ends,
    *,
    shared: bool,
) -> ScanGraph:
    """``shared`` chooses optimal strategies rather than single paths."""
    parameters = ground.parameters
    key = ground.network, ground.base_streets, repr(parameters)
    calls, options, transfers, alight, board = kept(
        service, "between stops", key, lambda: _between_stops(ground, service), most=1
    )

    def waiting(weight: float, cap: float | None) -> Waiting:
        return Waiting(
            shared,
            float(parameters.wait_factor),
            float(weight),
            math.inf if cap is None else float(cap),
        )

    return ScanGraph(
        calls=calls,
        options=options,
        transfers=transfers,
        access=_to_labels(access, ends.shape[0], board, parameters.walk_weight),
        egress=_to_labels(egress, ends.shape[1], alight, parameters.walk_weight),
        first_wait=waiting(parameters.first_wait_weight, parameters.max_first_wait),
        transfer_wait=waiting(parameters.transfer_wait_weight, None),
        most_boardings=0 if parameters.max_transfers is None else parameters.max_transfers + 1,
    )


def _between_stops(
    ground: Ground, service: Service
) -> tuple[Calls, Options, Steps, Labels, Labels]:
    """The part of the graph that no origin or destination changes, with its two kinds of label."""
    transit, parameters = transit_of(ground.network), ground.parameters
    terms = terms_of(transit.routes, parameters)
    walks, route_rules = walks_between(ground, service.served)
    by_route = [
        walk
        for walk, rules in route_rules.items()
        if (transit.transfers.from_route[rules] >= 0).any()
    ]
    alight = alighting_labels(service, terms, walks.from_stop[by_route])
    board = boarding_labels(service)
    transfers, options = link_labels(
        service,
        terms,
        parameters.walk_weight,
        (alight, board),
        walks,
        route_rules,
        transit.transfers,
    )
    calls = _calls(service, alight, terms.in_vehicle_weight[service.call_route])
    return calls, options, transfers, alight, board


def _to_labels(walks: Connectors, count: int, labels: Labels, weight: float) -> Steps:
    """Some centroids at a time, since there may be millions of walks."""
    firsts = np.searchsorted(walks.centroid, np.arange(0, count, _CENTROIDS_AT_ONCE))
    stops = np.arange(walks.to.max(initial=0) + 1)
    most = int(np.bincount(labels.at(stops)[0], minlength=len(stops))[walks.to].sum())
    columns = (np.empty(most, kind) for kind in ("i4", "f4", "f4", "f4"))
    steps = Steps._make([np.zeros(count + 1, np.int64), *columns])
    done = 0
    for first, last in pairwise([*firsts.tolist(), len(walks.to)]):
        which, to = labels.at(walks.to[first:last])
        which += first
        if labels.same is not None:  # one stop in two feeds is reached by the shorter walk
            order = np.argsort(walks.minutes[which], kind="stable")
            pair = walks.centroid[which[order]].astype(np.int64) << 32 | to[order]
            shortest = order[np.unique(pair, return_index=True)[1]]
            which, to = which[shortest], to[shortest]
        minutes, own = walks.minutes[which], slice(done, done := done + len(to))
        steps.to[own], steps.cost[own] = to, weight * minutes
        steps.minutes[own], steps.km[own] = minutes, walks.km[which]
        steps.starts[1:] += np.bincount(walks.centroid[which], minlength=count)
    return Steps._make([np.cumsum(steps.starts), *(column[:done] for column in steps[1:])])


def _calls(service: Service, alight: Labels, weight: Floats) -> Calls:
    def before(by_hop: Floats) -> Floats:
        return np.concatenate([[0.0], np.cumsum(by_hop)])[:-1]

    clock = np.concatenate([[0.0], np.cumsum(np.column_stack([service.dwell, service.ride]))])
    return Calls(
        starts=service.starts.astype(np.int64),
        alight=alight.of_call,
        ride_cost=(weight * service.ride).astype(np.float32),
        dwell_cost=(weight * service.dwell).astype(np.float32),
        arrival=clock[:-1:2].copy(),
        departure=clock[1::2].copy(),
        km=before(np.nan_to_num(service.km)),
        unmeasured=before(np.isnan(service.km).astype(float)).astype(np.int32),
    )
