"""Zones: from a table, from GIS points or polygons, or as a list of nodes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import shapely

from transitnet.errors import InputError, UsageError, did_you_mean
from transitnet.model.arrays import Floats, index_of, positions, texts
from transitnet.model.earth import Points, great_circle_km, nearest
from transitnet.model.network import Network
from transitnet.model.zones import Zones
from transitnet.readers.report import Report, quoted
from transitnet.readers.tabular import arrow, cells
from transitnet.readers.tabular.columns import LAT, LON, Columns, X, Y, column_name
from transitnet.readers.tabular.coordinates import read_places
from transitnet.readers.tabular.files import GIS_SUFFIXES, Input, existing, is_frame, table_file
from transitnet.readers.tabular.gis import POINTS, POLYGONS, Features, choose_layer, read_features
from transitnet.readers.tabular.other_columns import other_numbers, other_texts
from transitnet.readers.tabular.table import Table, read_table

_NUMBERS = "id zone_id zone taz taz_id zone_no zone_number geoid code centroid no"
_ID = f"{_NUMBERS} name zone_name"
_PLACE = ("node node_id stop stop_id", LON, LAT, X, Y, "name zone_name taz_name nome nombre nom")
ZONES = Columns([_ID], _PLACE, others=True)
_GIS_ZONES = Columns([], [f"{_ID} fid objectid", *_PLACE], others=True)
_NOT_LABELS = ("geom", "geometry", "wkt", "fid")
_NEAR_KM = 25.0
_SAMPLE = 400
_GIVE_CRS = "Tie each zone to a node with a node column, or import the network again with --crs."


def read_zones(
    source: Input, network: Network, *, crs: object = None, id: str | None = None
) -> Zones:
    """Zones from a path or a data frame, checked against the network. ``id`` names their ids.

    What was dropped or repaired is raised as a :class:`TransitnetWarning`.
    """
    report = Report()
    in_memory = is_frame(source) or hasattr(source, "geom_type")
    if in_memory or existing(source).name.lower().endswith((*GIS_SUFFIXES, ".zip")):
        layers = read_features(source, crs)
        layer = choose_layer(layers, "zones", POLYGONS) or choose_layer(layers, "zones", POINTS, -1)
        if layer is None:
            file = layers[0].name if layers else source
            raise InputError("there are no points or polygons", file=file, fix="Give zones.")
        zones = zones_from_layer(layer, network, crs, report, id)
    else:
        columns, real = _with_id(id) if id else ZONES, network.nodes.ids
        table = read_table(table_file(source, "zones"), columns, report, real)
        zones = zones_from_table(table, network, crs, id)
    report.warn()
    return zones


def zones_from_table(table: Table, network: Network, crs: object, id: str | None = None) -> Zones:
    """Zones from a table with the columns of ``ZONES``."""
    table = _with_ids(table, id)
    return _zones(table, network, *read_places(table, crs))


def with_attributes(zones: Zones, table: Table) -> Zones:
    """With the numeric columns of a table that gives no places, by the column of their ids."""
    index, quiet = index_of(zones.ids), replace(table, report=Report())
    found = {name: quiet.lookup(name, index) for name in table.columns}
    key = next((it for it, at in found.items() if sorted(at) == list(range(len(zones)))), None)
    if key is None:
        table.note(table.rows > 0, "not applied", "rows, for no column has the zones' ids")
        return zones
    order = np.argsort(found[key])
    numbers = {name: it[order] for name, it in other_numbers(table, ZONES).items() if name != key}
    names = table.texts("name")[order] if table.filled("name").any() else None
    return replace(zones, attributes=numbers, names=names)


def zones_from_layer(
    layer: Features, network: Network, crs: object, report: Report, id: str | None = None
) -> Zones:
    """Zones from GIS features. A polygon's centroid is moved inside it if it falls outside."""
    table = layer.table(_with_id(id) if id else _GIS_ZONES, report)
    if id or "id" in table:
        table = _with_ids(table, id)
    else:
        report.note(table.file, "assumed", len(table), "ids, from 1, since there is no id field")
        table = replace(
            table, columns=table.columns | {"id": arrow.of_numbers(table.rows).cast("string")}
        )
    if layer.dimension < 0:
        return _zones(table, network, *read_places(table, crs))
    geometry = layer.geometry[table.rows - 1]
    areas = shapely.get_dimensions(geometry) == 2
    points = shapely.centroid(geometry)
    valid = shapely.make_valid(geometry[areas])
    inside = shapely.intersects(valid, points[areas])
    points[areas] = np.where(inside, points[areas], shapely.point_on_surface(valid))
    x, y = shapely.bounds(points)[:, :2].T
    if areas.any() and table.filled("lon").all() and table.filled("lat").all() and layer.geographic:
        x, y, _ = read_places(table, crs)
    zones = _zones(table, network, x, y, layer.geographic)
    if not areas.any() or layer.geographic != network.geographic:
        return zones
    return replace(zones, shapes=shapely.to_wkb(np.where(areas, geometry, np.array(None))))


def _with_id(heading: str) -> Columns:
    return Columns([column_name(heading) or "id"], _PLACE, others=True)


def _with_ids(table: Table, chosen: str | None) -> Table:
    """The table with no id twice. Says so if another column might have been the ids."""
    if chosen:
        name = column_name(chosen) or "id"
        columns = {each: values for each, values in table.columns.items() if each != name}
        columns["id"] = table.columns[name]
        table = replace(table, columns=columns, labels={**table.labels, "id": table.labels[name]})
        return table.unique("id")
    table = table.unique("id")
    ids = table.texts("id").tolist()
    for name in filter(_NUMBERS.split()[1:].__contains__, table.columns):
        others = table.texts(name).tolist()
        if others != ids and len(set(others) - {""}) == len(ids):
            what = f"zones' ids to be in {table.labels['id']}, and not in {table.labels[name]}"
            how = f"`transitnet zones --id {table.labels[name]}` takes those"
            table.report.note(table.file, "assumed", len(ids), f"{what} ({how})")
    return table


def node_zones(network: Network, ids: Iterable[str]) -> Zones:
    """A zone at each of these nodes, with the node's id."""
    names = texts(str(each).strip() for each in ids)
    nodes = positions(network.nodes.ids, names)
    if not len(names):
        raise UsageError("the list of nodes is empty", fix="Write it like 1,2,3.")
    if (nodes < 0).any():
        unknown = names[nodes < 0]
        raise InputError(
            f"the network has no node {', '.join(map(quoted, unknown[:5]))}",
            fix=f"{did_you_mean(unknown[0], network.nodes.ids)}Give nodes' or stops' ids.",
        )
    name, count = Counter(names.tolist()).most_common(1)[0]
    if count > 1:
        raise InputError(f"the node {quoted(name)} is listed twice", fix="List each once.")
    return Zones.of(names, nodes=names, x=network.nodes.x[nodes], y=network.nodes.y[nodes])


def _zones(table: Table, network: Network, x: Floats, y: Floats, degrees: bool) -> Zones:
    if not len(table):
        table.report.stop_if_problems()
        raise InputError("there are no zones", file=table.file, fix="Add a row for each.")
    index = index_of(network.nodes.ids)
    no_places = not any(column in table for column in ("node", "lon", "lat", "x", "y"))
    by_id = (
        no_places
        and np.isnan(x).all()
        and any(cells.find_id(each, index) >= 0 for each in table.texts("id"))
    )
    if no_places and not by_id and np.isnan(x).all():
        table.need("lon", "lat", fix="Give each zone lon and lat, or a node.")
    column = "id" if by_id else "node"
    tied = table.filled(column)
    node = table.references(column, index, "the network", optional=True)
    attributes = other_numbers(table, ZONES)
    for name, values in attributes.items():
        table.refuse(np.isinf(values), name, "cannot be {}", "Give a finite number.")
        table.note(
            np.isnan(values) & table.filled(name), "assumed", f"values of {name} to be blank"
        )
    table.report.stop_if_problems()
    table.refuse(~tied & np.isnan(x), "id", "{} has no place", "Give it a node, or lon and lat.")
    if not network.geographic:
        problem = "{} is placed by coordinates, but the network's place on the Earth is not known"
        table.refuse(~tied & ~np.isnan(x), "id", problem, _GIVE_CRS)
    table.report.stop_if_problems()
    if not tied.all():
        _check_near(table.where(~tied), x[~tied], y[~tied], network, degrees)
    at_node = tied & (np.isnan(x) | (degrees != network.geographic))
    return Zones(
        ids=table.texts("id"),
        nodes=np.where(tied, network.nodes.ids[node], "").astype(object),
        x=np.where(at_node, network.nodes.x[node], x),
        y=np.where(at_node, network.nodes.y[node], y),
        attributes=attributes,
        labels=other_texts(table, ZONES, but=(*attributes, *_NOT_LABELS)),
        names=table.texts("name") if table.filled("name").any() else None,
    )


def _check_near(table: Table, lon: Floats, lat: Floats, network: Network, degrees: bool) -> None:
    """Refuse zones of which none is near the network, or that fit it only when swapped."""
    known = ~np.isnan(network.nodes.x)
    step = max(1, int(known.sum()) // (5 * _SAMPLE))
    node_lon, node_lat = network.nodes.x[known][::step], network.nodes.y[known][::step]

    def gaps_km(x: Floats, y: Floats) -> Floats:
        every = max(1, len(x) // _SAMPLE)
        return nearest(Points(x[::every], y[::every]), Points(node_lon, node_lat))[1]

    first = f"zone {quoted(table.cell('id', 0))} is at {lon[0]:.8g}, {lat[0]:.8g}"
    if np.abs(lon).max() > 180 or np.abs(lat).max() > 180:
        problem = f"the coordinates are not degrees ({first})"
        fix = "Name their reference system with --crs, like EPSG:32619."
    else:
        gaps, swapped = gaps_km(lon, lat), gaps_km(lat, lon)
        if np.median(swapped) < _NEAR_KM < np.median(gaps):
            problem = f"longitude and latitude are swapped ({first})"
            fix = "Swap the two columns' headings: longitude is x, and latitude y."
        elif gaps.min() > _NEAR_KM and not _any_in_box(lon, lat, node_lon, node_lat):
            problem = (
                f"the zones are nowhere near the network: the nearest is {gaps.min():,.0f} km "
                f"away ({first}; the network is around {np.median(node_lon):.4f}, "
                f"{np.median(node_lat):.4f})"
            )
            fix = "Check that this is the right file, and the signs of its coordinates"
            fix += "." if degrees else ", or name their reference system with --crs."
        else:
            return
    raise InputError(problem, file=table.file, row=int(table.rows[0]), fix=fix)


def _any_in_box(lon: Floats, lat: Floats, node_lon: Floats, node_lat: Floats) -> bool:
    """Catches what the samples miss: a country's zones round one town's network."""
    west, east = np.percentile(node_lon, [5, 95])
    south, north = np.percentile(node_lat, [5, 95])
    gaps = great_circle_km(lon, lat, np.clip(lon, west, east), np.clip(lat, south, north))
    return bool(gaps.min() <= _NEAR_KM)
