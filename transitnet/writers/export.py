"""A network as the tables format, GMNS or GIS layers, each of which imports to the same skims."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from transitnet.errors import OutputError, UsageError, check_choice
from transitnet.model.layer import Layer
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.prepare.centroids import at_nodes
from transitnet.prepare.service import Service, service_in_period
from transitnet.prepare.stop_graph import stations_in
from transitnet.readers.roads.layers import COMPANIONS, companion_path
from transitnet.readers.roads.link_costs import COST_PREFIX
from transitnet.writers.atomic import Destination, check_place, replacing
from transitnet.writers.export_network import link_layer, node_layer, zones_with_attributes
from transitnet.writers.export_service import hop_links, service_layers
from transitnet.writers.layers import GIS_DRIVERS, check_layer_output, write_layers

FORMATS = ("tables", "gmns", "gis")
_OWN_COLUMNS = ("from", "to", "time", "distance", "toll")
_GMNS_VERSION = "0.96"


@dataclass(frozen=True)
class Exported:
    """What was written."""

    format: str
    files: list[Path]
    date: str | None
    period: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def export(setup: Setup, path: Destination, format: str | None = None) -> Exported:
    """Write the study's network and zones. A timetable becomes the service in its period."""
    path, network = Path(path), setup.network
    format = _checked_format(path, format, network)
    service = None
    if network.transit is not None:
        service = service_in_period(network, setup.date, setup.period, setup.modes)
    layers = _layers(setup, service)
    if format == "gis":
        files = _write_gis(path, layers)
    else:
        tables = _as_gmns(layers, network) if format == "gmns" else map(_as_table, layers)
        with replacing(path) as folder:
            folder.mkdir()
            made = [write_layers(folder / f"{each.name}.csv", [each])[0] for each in tables]
        files = [path / file.name for file in made]
    notes = service.notes if service else ()
    own = setup.parameters.as_settings().items() - Parameters().as_settings().items()
    if own:
        shown = " ".join(f"{name}={value}" for name, value in sorted(own))
        notes += (f"Parameters are not part of an export. For the same skims, set {shown}",)
    date, period = (
        (str(service.date), str(service.period)) if service and service.date else (None, None)
    )
    return Exported(format, files, date, period, notes, service.warnings if service else ())


def _checked_format(path: Path, format: str | None, network: Network) -> str:
    suffix = path.suffix.lower()
    format = format or ("gis" if suffix in GIS_DRIVERS else "tables")
    check_choice("format", format, FORMATS)
    if format != "gis":
        if suffix in (*GIS_DRIVERS, ".csv", ".zip", ".xlsx", ".parquet", ".omx") or path.is_file():
            raise UsageError(
                f"{format} is written as a folder", file=path, fix="Name a new folder."
            )
        check_place(path)
        return format
    if suffix not in GIS_DRIVERS:
        raise UsageError(
            "GIS layers need a file", file=path, fix="End it in .gpkg, .geojson or .shp."
        )
    check_layer_output(path)
    if suffix == ".shp" and network.transit is not None:
        problem = "a Shapefile's fields are too short for a route's stops"
        raise OutputError(problem, file=path, fix="Write a .gpkg file.")
    if suffix == ".geojson" and not network.geographic and not np.isnan(network.nodes.x).all():
        problem = "GeoJSON is in degrees, and this network's coordinates are of no known system"
        raise OutputError(problem, file=path, fix="Write a .gpkg file, or import it with --crs.")
    return format


def _layers(setup: Setup, service: Service | None) -> list[Layer]:
    """Links first. The columns are the tables format's, with geometry beside them."""
    network, zones = setup.network, setup.zones
    if service is not None and not len(network.links):
        network = replace(network, links=hop_links(service))
    layers = [link_layer("links", network), node_layer(network)]
    if service is not None:
        layers += service_layers(network, service)
        if zones is None and service.date is not None:
            zones, _ = at_nodes(network, stations_in(network, service))
    if zones is not None:
        layers.append(zones_with_attributes(zones, network.geographic))
    if network.streets is not None:
        layers.append(link_layer("streets", network.streets))
    return layers


def _with_prefixed_costs(layer: Layer) -> Layer:
    """Where other numeric fields are not costs, a prefix marks those that are."""
    if layer.name not in ("links", "streets"):
        return layer
    columns = {
        name if name in _OWN_COLUMNS else COST_PREFIX + name: values
        for name, values in layer.columns.items()
    }
    return replace(layer, columns=columns)


def _as_table(layer: Layer) -> Layer:
    """With lines as well-known text where they say more than their nodes do."""
    if layer.name not in ("links", "streets") or layer.geometry is None:
        return layer
    drawn = shapely.get_num_coordinates(layer.geometry) > (2 if layer.name == "links" else 0)
    if not drawn.any():
        return layer
    text = np.where(drawn, shapely.to_wkt(layer.geometry, rounding_precision=-1), "")
    return replace(layer, columns=layer.columns | {"geometry": text})


def _write_gis(path: Path, layers: list[Layer]) -> list[Path]:
    def for_gis(layer: Layer) -> Layer:
        columns = dict(_with_prefixed_costs(layer).columns)
        if layer.name == "links":
            columns["two_way"] = np.zeros(len(columns["from"]), bool)
        for name, values in columns.items():
            # Only a GeoPackage has a number for infinity, which closes a link.
            if (
                path.suffix.lower() != ".gpkg"
                and values.dtype.kind == "f"
                and np.isinf(values).any()
            ):
                columns[name] = values.astype(str).astype(object)
        return replace(layer, columns=columns)

    for name in sorted(set(COMPANIONS) - {layer.name for layer in layers}):
        if (older := companion_path(path, name)).is_file():
            problem = "this older file would be imported together with the export"
            raise OutputError(problem, file=older, fix="Delete it, or choose another name.")
    return write_layers(path, [for_gis(layer) for layer in layers])


def _as_gmns(layers: list[Layer], network: Network) -> list[Layer]:
    """GMNS's own tables, with exact costs in extra fields, and the service as extra tables."""
    links, nodes, *rest = layers
    own = dict(_with_prefixed_costs(links).columns)
    count, km = len(own["from"]), own.get("distance")
    link = {
        "link_id": np.arange(1, count + 1),
        "from_node_id": own.pop("from"),
        "to_node_id": own.pop("to"),
        "directed": np.ones(count, bool),
    }
    if "geometry" in (drawn := _as_table(links).columns):
        link |= {"geometry": drawn["geometry"], "dir_flag": (drawn["geometry"] != "").astype(int)}
    if km is not None:
        with np.errstate(divide="ignore", invalid="ignore"):
            kmh = 60 * km / own["time"]
        link |= {"length": km, "free_speed": np.where(kmh <= 200, kmh, np.nan)}
    config = {
        "long_length": "km",
        "speed": "km/h",
        "crs": "EPSG:4326" if network.geographic else "",
        "geometry_field_format": "wkt",
        "version_number": _GMNS_VERSION,
        "id_type": "string",
    }
    return [
        Layer("link", link | own),
        _renamed(nodes, "node"),
        Layer("config", {name: np.array([value], object) for name, value in config.items()}),
        *(_renamed(each, "zone") if each.name == "zones" else _as_table(each) for each in rest),
    ]


def _renamed(layer: Layer, name: str) -> Layer:
    names = {"id": f"{name}_id", "node": "node_id", "lon": "x_coord", "lat": "y_coord"}
    names |= {"x": "x_coord", "y": "y_coord"}
    columns = {names.get(column, column): values for column, values in layer.columns.items()}
    for required in ("x_coord", "y_coord"):
        columns.setdefault(required, np.full(len(columns[f"{name}_id"]), np.nan))
    return Layer(name, columns)
