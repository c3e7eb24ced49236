"""A network as the tables format, GMNS, GIS layers or a feed, which imports to the same skims."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from transitnet.errors import OutputError, UsageError, check_choice
from transitnet.model.layer import Layer
from transitnet.model.network import DELAY_COLUMNS, Network
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.prepare.centroids import at_nodes
from transitnet.prepare.links.joined import with_joins_of
from transitnet.prepare.links.stop_graph import stations_in
from transitnet.prepare.trips.service import Service, service_in_period
from transitnet.readers.formats import COMPANIONS, companion_file
from transitnet.readers.links.costs import COST_PREFIX
from transitnet.readers.links.drawn import Drawn
from transitnet.writers.atomic import Destination, check_place, replacing
from transitnet.writers.export.gmns import as_gmns, zone_marks
from transitnet.writers.export.gtfs.feed import write_gtfs
from transitnet.writers.export.network import network_layers
from transitnet.writers.export.service import hop_links, service_layers
from transitnet.writers.layers import GIS_DRIVERS, check_layer_output, write_layers

FORMATS = ("tables", "gmns", "gis", "gtfs")
_OWN_COLUMNS = ("from", "to", "time", "distance", "toll", *DELAY_COLUMNS)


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
    """Write the study's network and zones. Only a feed keeps a whole timetable."""
    path, network = Path(path), setup.network
    format = _checked_format(path, format, network)
    if format == "gtfs":
        files, remarks, doubts = write_gtfs(setup, path)
        return Exported(format, files, None, None, (*remarks, *_on_parameters(setup)), (*doubts,))
    service = None
    if network.has_routes:
        service = service_in_period(network, setup.date, setup.period, setup.modes)
    layers, doubt = _layers(setup, service), _doubt_of_km(setup)
    notes = service.notes if service else ()
    if format == "gis":
        files = _write_gis(path, layers)
    else:
        tables = [
            _as_table(each if (each.name, format) == ("links", "tables") else _as_lines(each))
            for each in layers
        ]
        if format == "gmns":
            marks, on_zones = zone_marks(network, setup.zones)
            tables, notes = as_gmns(tables, network, marks, doubt is None), notes + on_zones
        with replacing(path) as folder:
            folder.mkdir()
            made = [write_layers(folder / f"{each.name}.csv", [each])[0] for each in tables]
        files = [path / file.name for file in made]
    notes += _on_parameters(setup)
    date, period = (
        (str(service.date), str(service.period)) if service and service.date else (None, None)
    )
    warnings = service.warnings if service else ()
    if date and setup.method == "timetable":
        warnings += (
            "An export holds headways and mean times, not the timetable, so its skims by "
            "--method timetable will differ from this study's. --format gtfs keeps every trip.",
        )
    if doubt and format != "tables":
        warnings += (
            f"The unit of the distances is unknown ({doubt}), so the export declares none. "
            "Name it with --length-unit when you import.",
        )
    return Exported(format, files, date, period, notes, warnings)


def _on_parameters(setup: Setup) -> tuple[str, ...]:
    own = setup.parameters.as_settings().items() - Parameters().as_settings().items()
    shown = " ".join(f"{name}={value}" for name, value in sorted(own))
    return (f"Parameters are not part of an export. For the same skims, set {shown}",) * bool(own)


def _checked_format(path: Path, format: str | None, network: Network) -> str:
    suffix = path.suffix.lower()
    format = format or (
        "gis" if suffix in GIS_DRIVERS else "gtfs" if suffix == ".zip" else "tables"
    )
    check_choice("format", format, FORMATS)
    if format != "gis":
        is_file = suffix in (*GIS_DRIVERS, ".csv", ".zip", ".xlsx", ".parquet", ".omx")
        if (is_file or path.is_file()) and (format, suffix) != ("gtfs", ".zip"):
            fix = "Name a .zip file, or a new folder." if format == "gtfs" else "Name a new folder."
            problem = f"{format} is written as a folder{', or a zip file' * (format == 'gtfs')}"
            raise UsageError(problem, file=path, fix=fix)
        check_place(path)
        return format
    if suffix not in GIS_DRIVERS:
        raise UsageError(
            "GIS layers need a file", file=path, fix="End it in .gpkg, .geojson or .shp."
        )
    check_layer_output(path)
    if suffix == ".shp" and network.has_routes:
        problem = "a Shapefile's fields are too short for a route's stops"
        raise OutputError(problem, file=path, fix="Write a .gpkg file.")
    if suffix == ".geojson" and not network.geographic and not np.isnan(network.nodes.x).all():
        problem = "GeoJSON is in degrees, and this network's coordinates are of no known system"
        raise OutputError(problem, file=path, fix="Write a .gpkg file, or import it with --crs.")
    return format


def _layers(setup: Setup, service: Service | None) -> list[Layer]:
    """Links first. The columns are the tables format's, with geometry beside them."""
    network, zones = with_joins_of(setup.unedited, setup.network), setup.zones
    if service is not None and not len(network.links):
        network = replace(network, links=hop_links(service))
    if service is not None and zones is None and service.date is not None:
        zones, _ = at_nodes(network, stations_in(network, service))
    return network_layers(network, zones, service_layers(network, service) if service else [])


def _doubt_of_km(setup: Setup) -> str | None:
    """Why the links' distances may not be kilometres."""
    network, links = setup.network, setup.network.links
    if "distance" not in links.costs:
        return None
    lines = None if links.shapes is None else shapely.from_wkb(links.shapes)
    drawn = Drawn.between(network.nodes, links.tail, links.head, network.geographic, lines)
    if not drawn.allows(links.costs["distance"], "km"):
        return "their geometry rules out km"
    fitting = drawn.fitting_unit(links.costs["distance"])
    if fitting != "km" and any(name.lower().endswith(".tntp") for name in setup.sources):
        return "TNTP does not state it"
    return None


def _holds_links(layer: Layer) -> bool:
    return layer.name == "streets" or layer.name.endswith("links")


def _as_lines(layer: Layer) -> Layer:
    """Links as GIS lines are read: one way, and with a prefix to mark the fields that are costs."""
    if not _holds_links(layer):
        return layer
    columns = {
        name if name in _OWN_COLUMNS or values.dtype == object else COST_PREFIX + name: values
        for name, values in layer.columns.items()
    }
    return replace(layer, columns=columns | {"two_way": np.zeros(len(columns["from"]), bool)})


def _as_table(layer: Layer) -> Layer:
    """With lines as well-known text where they say more than their nodes do."""
    if not _holds_links(layer) or layer.geometry is None:
        return layer
    drawn = shapely.get_num_coordinates(layer.geometry) > (0 if layer.name == "streets" else 2)
    if not drawn.any():
        return layer
    text = np.where(drawn, shapely.to_wkt(layer.geometry, rounding_precision=-1), "")
    return replace(layer, columns=layer.columns | {"geometry": text})


def _write_gis(path: Path, layers: list[Layer]) -> list[Path]:
    def for_gis(layer: Layer) -> Layer:
        columns = dict(_as_lines(layer).columns)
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
        if older := companion_file(path, name):
            problem = "this older file would be imported together with the export"
            raise OutputError(problem, file=older, fix="Delete it, or choose another name.")
    return write_layers(path, [for_gis(layer) for layer in layers])
