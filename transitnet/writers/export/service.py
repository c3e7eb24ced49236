"""A period's service as the tables format's routes, transfers and fares.

A row of routes.csv has one headway and no dwells, and a timetable has both by call. So a dwell
is written as a ride from the stop to itself, and a pattern gets a row for each of its headways,
which picks up only at the calls that have that headway. Costs are then the same.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from transitnet.model.arrays import Flags, Floats, Ints, Texts, texts
from transitnet.model.layer import Layer
from transitnet.model.network import Links, Network
from transitnet.model.transit import Transit
from transitnet.prepare.trips.hops import measure_hops, transit_of
from transitnet.prepare.trips.service import Service
from transitnet.writers.export.network import as_word, said


@dataclass(frozen=True, eq=False)
class _Row:
    route: int
    headway: float
    stops: Ints
    times: Floats
    """NaN where the link's time stands."""
    pickup: Flags
    drop_off: Flags


def hop_links(service: Service) -> Links:
    """A link between each two consecutive stops, at the least ride time."""
    call = service.hops
    call = call[np.argsort(service.least_ride[call], kind="stable")]
    ends = np.column_stack([service.stop[call], service.stop[call + 1]])
    ends, first = np.unique(ends, axis=0, return_index=True)
    return Links(ends[:, 0], ends[:, 1], {"time": service.least_ride[call[first]]})


def service_layers(network: Network, service: Service) -> list[Layer]:
    """Routes, and the transfers and fares if there are any."""
    transit = transit_of(network)
    rows = list(_rows(network, service))
    kept = np.zeros(len(transit.routes) + 1, bool)
    kept[[row.route for row in rows] + [-1]] = True
    layers = [_routes(network, rows), _transfers(network, kept), *_fares(transit, kept)]
    return [layer for layer in layers if len(next(iter(layer.columns.values())))]


def _rows(network: Network, service: Service) -> Iterator[_Row]:
    patterns, hops = transit_of(network).patterns, measure_hops(network)
    for at, pattern in enumerate(service.pattern.tolist()):
        calls = slice(*service.starts[at : at + 2])
        own = slice(*patterns.starts[pattern : pattern + 2])
        stops, ride, dwell = service.stop[calls], service.ride[calls], service.dwell[calls]
        if np.array_equal(ride, hops.ride[own]):
            ride = patterns.ride[own]
        # A call with a dwell is written twice: as its arrival, and then as its departure.
        call = np.repeat(np.arange(len(stops)), 1 + (dwell > 0))
        leaves, arrives = np.diff(call, append=-1) != 0, np.diff(call, prepend=-1) != 0
        times = np.where(leaves, ride[call], dwell[call])[:-1]
        pickup, frequency = service.pickup[calls][call] & leaves, service.frequency[calls][call]
        drop_off = service.drop_off[calls][call] & arrives
        route = int(service.route[at])
        for each in np.unique(frequency[pickup])[::-1].tolist() or [np.inf]:
            yield _Row(route, 1 / each, stops[call], times, pickup & (frequency == each), drop_off)
        if not np.allclose(service.least_ride[calls], service.ride[calls], rtol=1e-9, atol=0):
            # Nobody boards this row: it gives the network method the quickest trip's times.
            nobody = np.zeros(len(stops), bool)
            yield _Row(route, 0.0, stops, service.least_ride[calls][:-1], nobody, nobody)


def _routes(network: Network, rows: list[_Row]) -> Layer:
    routes, nodes = transit_of(network).routes, network.nodes
    route = [row.route for row in rows]

    def times(row: _Row) -> str:
        words = ["-" if np.isnan(each) else f"{each:.12g}" for each in row.times.tolist()]
        return "" if np.isnan(row.times).all() else " ".join(words)

    def marks(flags: Flags, matter: slice) -> str:
        return "" if flags[matter].all() else " ".join(map(str, flags.astype(int).tolist()))

    def line(row: _Row) -> object:
        x, y = nodes.x[row.stops], nodes.y[row.stops]
        return None if np.isnan(x + y).any() else shapely.linestrings(x, y)

    columns = {
        "route": routes.ids[route],
        **said(name=np.where(routes.names == routes.ids, "", routes.names)[route]),
        **said(mode=routes.modes[route], colour=routes.colours[route]),
        **said(agency=routes.agencies[route], feed=routes.feeds[route]),
        "headway": np.array([float(f"{row.headway:.12g}") for row in rows]),
        "stops": texts(" ".join(map(as_word, nodes.ids[row.stops])) for row in rows),
        **said(
            times=texts(map(times, rows)),
            pickup=texts(marks(row.pickup, slice(-1)) for row in rows),
            drop_off=texts(marks(row.drop_off, slice(1, None)) for row in rows),
        ),
    }
    return Layer("routes", columns, np.fromiter(map(line, rows), object), network.geographic)


def _ids(ids: Texts, at: Ints) -> Texts:
    return np.append(ids, "")[at]


def _transfers(network: Network, kept: Flags) -> Layer:
    """``kept`` is by route, and then true for -1."""
    transit, ids = transit_of(network), network.nodes.ids
    rules = transit.transfers
    at = ~rules.advisory & kept[rules.from_route] & kept[rules.to_route]
    columns = {"from": ids[rules.from_node[at]], "to": ids[rules.to_node[at]]} | said(
        time=rules.time[at],
        penalty=rules.penalty[at],
        forbidden=rules.forbidden[at],
        from_route=_ids(transit.routes.ids, rules.from_route[at]),
        to_route=_ids(transit.routes.ids, rules.to_route[at]),
    )
    return Layer("transfers", columns)


def _fares(transit: Transit, kept: Flags) -> list[Layer]:
    fares = transit.fares
    rule = kept[fares.rule_route]
    tickets = np.arange(len(fares.ids))
    # A ticket with no rule is good everywhere, so one whose routes are all left out must go too.
    sold = np.isin(tickets, fares.rule_fare[rule]) | ~np.isin(tickets, fares.rule_fare)
    stages = {"sections": np.arange(1, len(fares.stage_prices) + 1), "fare": fares.stage_prices}
    transfers = np.where(fares.transfers < 0, np.nan, fares.transfers)[sold]
    attributes = {
        "fare_id": fares.ids[sold],
        "price": fares.price[sold],
        "transfers": transfers,
    } | said(
        currency_type=fares.currencies[sold],
        transfer_duration=fares.duration[sold] * 60,
        agency_id=fares.agencies[sold],
        feed=fares.feeds[sold],
    )
    rules = {"fare_id": fares.ids[fares.rule_fare[rule]]} | said(
        route_id=_ids(transit.routes.ids, fares.rule_route[rule]),
        origin_id=fares.rule_origins[rule],
        destination_id=fares.rule_destinations[rule],
        contains_id=fares.rule_contains[rule],
    )
    return [
        Layer("fares", stages),
        Layer("fare_attributes", attributes),
        Layer("fare_rules", rules),
    ]
