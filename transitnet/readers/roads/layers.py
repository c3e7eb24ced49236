"""A network from GIS layers: lines, and any nodes, zones and service that come with them."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from transitnet.errors import InputError, check_choice
from transitnet.model.imported import Imported
from transitnet.model.network import DELAY_COLUMNS, Nodes
from transitnet.readers.formats import COMPANIONS, Given, companion_file
from transitnet.readers.inputs.zones import zones_from_layer
from transitnet.readers.links.centroids import marked_zones
from transitnet.readers.links.costs import COST_PREFIX
from transitnet.readers.links.lines import LINES, lines_network
from transitnet.readers.links.link_table import BACK, note_passed_over
from transitnet.readers.links.nodes import NODES, is_centroid, nodes_of
from transitnet.readers.links.other_modes import with_exported_modes
from transitnet.readers.links.turns import TURNS, with_turns
from transitnet.readers.options import Options
from transitnet.readers.report import Report
from transitnet.readers.tabular import arrow, gis
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.gis import Features, choose_layer, read_features
from transitnet.readers.tabular.table import Table
from transitnet.readers.typed.service import with_service
from transitnet.readers.units import MINUTES

_TIMES_BACK = ("time_ba", "travel_time_ba")
_ROLES = {
    "from": ("from",),
    "to": ("to",),
    "one_way": ("one_way", "two_way"),
    "two_way": ("two_way", "one_way"),
    "time": ("travel_time", "time"),
    "speed": ("speed", "speed_kph", "speed_mph", "time", "travel_time", *_TIMES_BACK),
    "length": ("length", "distance"),
    "time_ba": _TIMES_BACK,
    "speed_ba": ("speed_ba", "speed_kph_ba", "speed_mph_ba"),
    "length_ba": ("length_ba", "distance_ba"),
    **{name: (name,) for name in ("toll", *DELAY_COLUMNS, "name", "class", "delay", "link_id")},
    **{name + BACK: (name + BACK,) for name in ("toll", *DELAY_COLUMNS)},
}
"""The column that a field named for a role becomes, and then those that it outranks."""


def read_layers(sources: list[Given], options: Options, report: Report) -> Imported:
    """Files or GeoDataFrames. Beside ``roads.shp``, ``roads.nodes.shp`` and its like count too."""
    layers = [layer for source in sources for layer in read_features(source, options.crs)]
    if len(sources) == 1 and isinstance(path := sources[0], Path):
        for name in COMPANIONS:
            if beside := companion_file(path, name):
                layers += [replace(each, layer=name) for each in read_features(beside, options.crs)]
    named = {layer.layer: layer for layer in layers}
    if "transitnet_project" in named:
        fix = "Copy it with `transitnet db copy`, or import what `transitnet export` writes."
        raise InputError("this is a project already", file=sources[0], fix=fix)
    links = _links_layer(layers, options.layer)
    points = named.get("nodes") or _lone_points(layers, report)
    for layer in layers:
        if layer is not links and layer is not points and layer.layer not in COMPANIONS:
            report.note(layer.name, "not applied", len(layer.geometry), "features of another layer")
    table = _with_roles(links, options, report)
    listed = points.table(NODES, report).unique("id") if points else None
    nodes = _nodes(listed, points, links) if points and listed is not None else None
    network = lines_network(table, links.geometry, nodes, links.geographic, options)

    def companion(name: str, columns: Columns) -> Table | None:
        return named[name].table(columns, report) if name in named else None

    if links.layer != "routes" and "routes" in named and _is_service(named["routes"]):
        network = with_service(network, companion)
    network = with_turns(network, companion("turns", TURNS), MINUTES[options.time_unit or "minute"])
    network = replace(network, mode=options.profile or "")
    network = with_exported_modes(network, companion, lambda name, _: named[name].geometry)
    zoning = named.get("zones")
    zones = zones_from_layer(zoning, network, options.crs, report) if zoning else None
    if zones is None and listed and is_centroid(listed).any():
        zones = marked_zones(listed, network)
    return Imported(network, zones)


def _lone_points(layers: list[Features], report: Report) -> Features | None:
    """Points with ids are taken for the nodes if nothing else came with the lines."""
    for layer in layers if len(layers) == 2 else ():
        has_ids = "id" in NODES.find(layer.fields.column_names)
        if layer.dimension == gis.POINTS and layer.layer != "zones" and has_ids:
            report.note(layer.name, "assumed", len(layer.geometry), "points to be the nodes")
            return layer
    return None


def _is_service(layer: Features) -> bool:
    return "stops" in (name.lower() for name in layer.fields.column_names)


def _links_layer(layers: list[Features], name: str | None) -> Features:
    if name is not None:
        check_choice("layer", name.lower(), [layer.layer for layer in layers])
        return next(layer for layer in layers if layer.layer == name.lower())
    candidates = [each for each in layers if each.layer not in COMPANIONS] or layers
    links = choose_layer(candidates, "links", gis.LINES) or choose_layer(layers, "links", gis.LINES)
    if links is None and layers and layers[0].dimension < 0:
        return layers[0]
    if links is None:
        raise InputError(
            "there are no lines to make a network from",
            file=layers[0].name if layers else None,
            fix="Import a layer of lines; zones are set with `transitnet zones`.",
        )
    return links


def _with_roles(layer: Features, options: Options, report: Report) -> Table:
    """The layer's fields, with those that the user named in the roles given to them."""
    table = layer.table(LINES, report)
    columns, chosen, labels = dict(table.columns), {}, {}
    for role, name in options.fields.items():
        if not role.startswith(COST_PREFIX):
            check_choice("field role", role, [*_ROLES, f"{COST_PREFIX}NAME"])
        column, *outranked = _ROLES.get(role, (role,))
        for each in (column, *outranked):
            columns.pop(each, None)
        if name:
            labels[column] = layer.field_named(name)
            chosen[column] = arrow.as_text(layer.fields.select([labels[column]]).column(0))
    # A field that was found by its name and then overruled was seen, so it needs no note.
    seen = {f"{name} before": heading for name, heading in table.labels.items()}
    table = replace(table, columns=columns | chosen, labels={**table.labels, **labels})
    note_passed_over(
        replace(table, labels={**seen, **table.labels}), LINES, "Choose fields with --field"
    )
    return table


def _nodes(table: Table, points: Features, links: Features) -> Nodes:
    if points.dimension >= 0 and links.dimension >= 0 and points.geographic != links.geographic:
        raise InputError(
            "only one of the nodes and the lines has a reference system",
            file=points.name,
            fix="Give it with --crs.",
        )
    x, y = np.ascontiguousarray(shapely.bounds(points.geometry[table.rows - 1])[:, :2].T)
    return nodes_of(table, x, y)
