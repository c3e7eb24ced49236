"""What a project holds, as tables and in words."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from transitnet.analyses.zone_layer import zone_layer
from transitnet.errors import InputError, UsageError, check_choice, counted, did_you_mean
from transitnet.model.arrays import group_of, texts
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters, Settings
from transitnet.model.zones import Zones
from transitnet.prepare.centroids import at_zones
from transitnet.prepare.edits.draft import Draft
from transitnet.prepare.links.graph import link_graph
from transitnet.prepare.links.stop_graph import stop_graph
from transitnet.prepare.terms import terms_of
from transitnet.prepare.trips.calendar import service_dates
from transitnet.results.result import Result, frame_of
from transitnet.results.text import table
from transitnet.routers.shapes import link_lines, node_points


def network_counts(network: Network) -> dict[str, Any]:
    """Its kind and its size, under their JSON keys."""
    transit = network.transit
    counts = {
        "kind": "transit" if transit else "links",
        "nodes": len(network.nodes),
        "links": len(network.links),
        "travel_by": list(network.by_way),
    }
    if transit is None:
        return counts
    trips = len(transit.timetable.trip_ids)
    return counts | {
        "routes": len(transit.routes),
        "patterns": len(transit.patterns),
        "trips": trips,
        "service": str(service_dates(transit.timetable)) if trips else None,
        "street_links": len(network.streets.links) if network.streets else 0,
    }


def parameter_text(value: object) -> str:
    """A parameter's value as a user would type it."""
    return str(value).lower().removesuffix(".0")


def parameters(project: str, stored: Settings) -> Result:
    """Every parameter, with its default where that differs."""
    values, defaults = Parameters().updated(stored).as_settings(), Parameters().as_settings()
    rows = []
    for name, value in values.items():
        usual = defaults.get(name)
        remark = "" if value == usual else f"(default: {parameter_text(usual)})"
        rows.append((name, parameter_text(value), remark))
    record = {"project": project, "parameters": values, "stored": stored}
    return Result(record, [f"The parameters of {project}:", *table(rows)])


def check_names(network: Network, given: Parameters) -> None:
    """Refuse a route, a mode or a cost that the network lacks, as every later skim would."""
    if network.has_routes:
        terms_of(network.routes, given)
    else:
        link_graph(network, given, centroids=network.links.tail[:0])


def zones_set(project: str, zones: Zones) -> Result:
    """The zones that were stored, and each column's total."""
    sums = [
        (name, f"{np.nansum(values):,.10g} in all") for name, values in zones.attributes.items()
    ]
    return Result(
        {"project": project, "zones": len(zones), "zone_columns": list(zones.attributes)},
        [f"Set {counted(len(zones), 'zone')} in {project}", *table(sums)],
    )


def node_layer(network: Network) -> Layer:
    """A row a node. A stop names its station and the routes that call at it."""
    nodes, transit = network.nodes, network.transit
    columns: dict[str, Any] = {"id": nodes.ids, "name": nodes.names}
    if transit is None:
        columns["through"] = nodes.through
    else:
        patterns, routes = transit.patterns, transit.routes
        calling: list[dict[str, None]] = [{} for _ in range(len(nodes))]
        station = nodes.station.tolist()
        route = patterns.route[group_of(patterns.starts)]
        for stop, label in zip(patterns.stop.tolist(), routes.ids[route].tolist(), strict=True):
            calling[stop][label] = calling[station[stop]][label] = None
        columns["station"] = np.where(nodes.parent >= 0, nodes.ids[nodes.parent], "")
        columns["routes"] = texts(", ".join(each) for each in calling)
    return Layer("nodes", columns, node_points(nodes), network.geographic)


def link_layer(network: Network) -> Layer:
    """A row a link. A timetable has its stop graph's."""
    graph = network if len(network.links) else stop_graph(network)
    links, ids = graph.links, graph.nodes.ids
    columns = {"from": ids[links.tail], "to": ids[links.head]} | links.costs | links.labels
    return Layer("links", columns, link_lines(graph, np.arange(len(links))), graph.geographic)


def route_layer(network: Network) -> Layer:
    """A row a route, with a line for each of its patterns."""
    import shapely

    if network.transit is None:
        none = texts([])
        return Layer(
            "routes", dict.fromkeys(("id", "name", "mode", "from", "to", "long_name"), none), none
        )
    nodes, routes, patterns = network.nodes, network.transit.routes, network.transit.patterns
    lines: list[list[Any]] = [[] for _ in range(len(routes))]
    termini = np.full((2, len(routes)), "", dtype=object)
    for pattern in np.argsort(np.diff(patterns.starts), kind="stable"):  # the longest last
        stops = patterns.stop[patterns.starts[pattern] : patterns.starts[pattern + 1]]
        route, points = patterns.route[pattern], np.column_stack([nodes.x[stops], nodes.y[stops]])
        termini[:, route] = [nodes.names[end] or nodes.ids[end] for end in stops[[0, -1]]]
        if patterns.shapes is not None and patterns.shapes[pattern] is not None:
            lines[route].append(shapely.from_wkb(patterns.shapes[pattern]))
        elif len(placed := points[~np.isnan(points).any(axis=1)]) > 1:
            lines[route].append(shapely.LineString(placed))
    drawn = [shapely.MultiLineString(list(dict.fromkeys(it))) if it else None for it in lines]
    columns = {"id": routes.ids, "name": routes.names, "mode": routes.modes}
    columns |= {"from": termini[0], "to": termini[1]}
    columns["long_name"] = np.where(routes.long_names == routes.names, "", routes.long_names)
    return Layer("routes", columns, np.fromiter(drawn, dtype=object), network.geographic)


def zones_layer(network: Network, zones: Zones | None) -> Layer:
    """A row a zone, with all its columns."""
    zones = at_zones(network, zones or Zones.of(texts([])))[0]
    columns: dict[str, Any] = {} if zones.names is None else {"name": zones.names}
    columns |= {"node": zones.nodes} if (zones.nodes != "").any() else {}
    return zone_layer("zones", zones, columns | zones.attributes | zones.labels, network.geographic)


def listed(
    network: Network,
    zones: Zones | None,
    what: str,
    text: str | None,
    route: str | None,
    files: Sequence[object],
) -> Result:
    """The rows whose id or a name holds the text, whatever its case and accents."""
    check_choice("list of", what, ("routes", "stops", "zones"))
    if what == "zones":
        layer = zones_layer(network, zones)
    else:
        layer = route_layer(network) if what == "routes" else node_layer(network)
    if route is not None:
        if what != "stops":
            raise UsageError("only stops can be listed along a route", fix="List stops instead.")
        layer = _along(network, layer, str(route))
    named = ("id", "name", "long_name", "from", "to")
    searched = [layer.columns[it] for it in named if it in layer.columns]
    wanted = _folded(text or "")
    found = np.flatnonzero(
        [wanted in _folded("\n".join(row)) for row in zip(*searched, strict=True)]
    )
    columns = {name: values[found] for name, values in layer.columns.items()}
    rows = list(zip(*(values.tolist() for values in columns.values()), strict=True))
    shown = [[_cell(value) for value in row] for row in rows]
    lines = table([list(columns), *shown], indent="")
    if not rows:
        lines = [
            f"No id or name of the {what} holds {text!r}." if text else f"There are no {what}."
        ]
    record = {"count": len(rows), what: [dict(zip(columns, row, strict=True)) for row in rows]}
    geometry = None if layer.geometry is None else layer.geometry[found]
    return Listing(record, lines, [Layer(what, columns, geometry, layer.geographic)], _inputs=files)


def _along(network: Network, stops: Layer, route: str) -> Layer:
    """The stops of a route's longest pattern in each direction."""
    routes = Draft(network).routes
    if routes is None or route not in network.routes.ids:
        fix = f"{did_you_mean(route, network.routes.ids)}`transitnet list` finds the routes' ids."
        raise InputError(f"there is no route {route!r}", fix=fix)
    ways = [routes.patterns.stops_of(way[0]) for way in routes.service(routes.named(route)).ways()]
    nodes, rows = network.nodes, np.concatenate([np.zeros(0, int), *ways])
    towards = texts(nodes.names[own[-1]] or nodes.ids[own[-1]] for own in ways for _ in own)
    columns = {name: values[rows] for name, values in stops.columns.items()} | {"towards": towards}
    return Layer(stops.name, columns, node_points(nodes, rows), stops.geographic)


class Listing(Result):
    """Rows of a project. Its text is the table itself."""

    def _brief(self) -> str:
        return counted(self._record["count"], self._tables[0].name.removesuffix("s"))

    def _repr_html_(self) -> str:
        return frame_of(Layer("rows", self._tables[0].columns))._repr_html_()


def _cell(value: Any) -> str:
    text = f"{value:,.10g}" if isinstance(value, float) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(each for each in letters if not unicodedata.combining(each))
