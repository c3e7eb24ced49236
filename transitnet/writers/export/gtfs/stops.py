"""stops.txt and transfers.txt."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.errors import counted
from transitnet.model import transit as kinds
from transitnet.model.arrays import Flags, Ints, Texts, group_of
from transitnet.model.transit import TripRules
from transitnet.writers.export.gtfs.source import Source
from transitnet.writers.export.gtfs.text import Fields, named, numbers, unused


@dataclass(frozen=True, eq=False)
class Stops:
    """The rows of stops.txt."""

    fields: Fields
    written: Flags
    """By node."""
    called_as: Texts
    """By node: its id in stop_times.txt."""


def stops_of(source: Source, clock: str) -> Stops:
    """``clock`` is the stops' time zone, if it is not their agencies'.

    No trip may call at a station, so one that is also a stop gets a stop of its own.
    """
    nodes, called = source.nodes, source.called
    placed, node = ~np.isnan(nodes.x + nodes.y), np.arange(len(nodes))
    has_stops = np.isin(node, nodes.parent)
    # A feed's own stops stay though nothing calls there, but a road's junctions are no stops.
    written = called | placed & ~has_stops & source.published.has_calendar
    station = np.isin(node, nodes.parent[written])
    written |= station
    source.leave_out((~written).sum(), "node", "that no route calls at")
    if unplaced := int((written & ~placed).sum()):
        first = nodes.label(int((written & ~placed).argmax()))
        source.warnings.append(
            f"{counted(unplaced, 'stop', 'has', 'have')} no coordinates, such as {first}. "
            "A valid feed needs them: add them to the source."
        )
    called_as, taken = nodes.ids.copy(), set(nodes.ids.tolist())
    both = np.flatnonzero(station & called)
    called_as[both] = [unused(f"{each}-stop", taken) for each in nodes.ids[both]]
    row = np.append(np.flatnonzero(written), both)
    added = np.arange(len(row)) >= written.sum()
    is_station, parent = station[row] & ~added, np.where(added, row, nodes.parent[row])
    zones = np.where(nodes.fare_zones != "", nodes.fare_zones, nodes.fare_zones[nodes.station])
    fields = {
        "stop_id": np.where(added, called_as[row], nodes.ids[row]),
        "stop_name": np.where(nodes.names != "", nodes.names, nodes.ids)[row],
        "stop_lat": numbers(nodes.y[row]),
        "stop_lon": numbers(nodes.x[row]),
        "location_type": numbers(is_station),
        "parent_station": named(nodes.ids, parent),
        "zone_id": np.where(is_station, "", zones[row]),
        "stop_timezone": np.full(len(row), clock, object),
        **source.details("stops", nodes.ids[row]),
        "parking": np.where(nodes.parking[row], "1", "").astype(object),
    }
    return Stops(fields, written, called_as)


def transfers_of(source: Source, stops: Stops) -> Fields:
    """The rules whose stops, routes and trips are all in the feed."""
    transit, general = source.transit, source.transit.transfers
    kind = np.select(
        [general.forbidden, general.timed, general.advisory],
        [kinds.FORBIDDEN, kinds.TIMED, kinds.RECOMMENDED],
        kinds.MINIMUM_TIME,
    )
    source.leave_out((~np.isnan(general.penalty)).sum(), "transfer rule", "with a penalty, as such")
    ends = general.from_node, general.to_node, general.from_route, general.to_route
    no_trip = np.full(len(general), -1)
    rules = TripRules(kind, *ends, no_trip, no_trip, general.time)
    rules = rules.extended(transit.timetable.trip_rules)
    # Each of these ends in true, for the -1 that stands for any.
    has_stop, has_route = np.append(stops.written, True), np.append(source.routes, True)
    has_trip = np.append(np.isin(np.arange(len(source.pattern)), source.trips), True)
    kept = np.ones(len(rules), bool)
    for node, route, trip in (
        (rules.from_node, rules.from_route, rules.from_trip),
        (rules.to_node, rules.to_route, rules.to_trip),
    ):
        kept &= has_stop[node] & has_route[route] & has_trip[trip] & _calls_at(source, trip, node)
    rules = rules[kept]
    seconds = np.where(rules.kind == kinds.MINIMUM_TIME, np.round(rules.time * 60), np.nan)
    aboard = rules.kind >= kinds.SEATED

    def stop_ids(node: Ints) -> Texts:
        return np.where(aboard, named(stops.called_as, node), named(source.nodes.ids, node))

    fields = {
        "from_stop_id": stop_ids(rules.from_node),
        "to_stop_id": stop_ids(rules.to_node),
        "transfer_type": numbers(rules.kind),
        "min_transfer_time": numbers(seconds),
        "from_route_id": named(transit.routes.ids, rules.from_route),
        "to_route_id": named(transit.routes.ids, rules.to_route),
        "from_trip_id": named(transit.timetable.trip_ids, rules.from_trip),
        "to_trip_id": named(transit.timetable.trip_ids, rules.to_trip),
    }
    # A feed has one rule for a change. One on staying aboard needs no stops, so it gives them up.
    keys = [values for name, values in fields.items() if name.endswith("_id")]
    first = _first_of(keys, np.argsort(aboard, kind="stable"))
    for name in ("from_stop_id", "to_stop_id"):
        fields[name][aboard & ~first] = ""
    first = _first_of(keys, np.argsort(-rules.kind, kind="stable"))
    return {name: values[first] for name, values in fields.items()}


def _first_of(keys: list[Texts], order: Ints) -> Flags:
    """By row: no other has the same keys and comes before it in the order."""
    found = {tuple(key[row] for key in keys): row for row in order[::-1].tolist()}
    return np.isin(np.arange(len(order)), list(found.values()))


def _calls_at(source: Source, trip: Ints, node: Ints) -> Flags:
    """By rule: its trip, if it has one, calls at its stop or in its station."""
    patterns, count = source.transit.patterns, len(source.nodes)
    pattern = group_of(patterns.starts).astype(np.int64) * count
    calls = np.append(pattern + patterns.stop, pattern + source.nodes.station[patterns.stop])
    return (
        (trip < 0)
        | (node < 0)
        | np.isin(source.pattern[trip].astype(np.int64) * count + node, calls)
    )
