"""GIS layers, from a file or a GeoDataFrame, as a table with geometry in WGS 84."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import numpy as np
import pyarrow as pa
import shapely

from transitnet.errors import InputError, TransitnetError, UsageError, did_you_mean
from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.coordinates import Geometries, tidied
from transitnet.readers.tabular.files import File, Input, existing, is_frame, zipped_names
from transitnet.readers.tabular.frames import frame_fields
from transitnet.readers.tabular.gdal_paths import plain_to_read
from transitnet.readers.tabular.table import Table, stream_table

POINTS, LINES, POLYGONS = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Features:
    """One layer."""

    name: str
    """What a message calls it."""
    layer: str
    """Its own name, in lower case."""
    fields: pa.Table
    geometry: Geometries
    geographic: bool

    @property
    def dimension(self) -> int:
        """POINTS, LINES or POLYGONS, whichever most of the features are; -1 for none."""
        counts = np.bincount(shapely.get_dimensions(self.geometry) + 1, minlength=4)[1:]
        return int(counts.argmax()) if counts.any() else -1

    def table(self, columns: Columns, report: Report) -> Table:
        """The fields. Row ``r`` has the geometry ``r - 1``."""
        return next(stream_table(File.of_fields(self.name, self.fields), columns, report))

    def field_named(self, name: str) -> str:
        """The field that a user means, in any letter case."""
        names: Mapping[str, str] = {each.lower(): each for each in self.fields.column_names}
        if name.lower() not in names:
            fix = f"{did_you_mean(name, names.values())}It has {', '.join(names.values())}."
            raise InputError(f"there is no field {name!r}", file=self.name, fix=fix)
        return names[name.lower()]


def read_features(source: Input | Mapping[str, Input], crs: object) -> list[Features]:
    """Every layer of a file, a data frame, or frames by name. ``crs`` replaces their own."""
    if isinstance(source, Mapping):
        return [
            _from_frame(each, crs, name.lower())
            for name, each in source.items()
            if each is not None
        ]
    if hasattr(source, "to_frame") and hasattr(source, "geom_type"):  # a GeoSeries
        source = source.to_frame("geometry")
    if is_frame(source):
        return [_from_frame(source, crs)]
    import pyogrio

    found = existing(source).resolve()
    inside = _folder_in_zip(found)
    try:
        with warnings.catch_warnings(action="ignore"), plain_to_read(found) as plain:
            path = f"/vsizip/{plain}/{inside}".removesuffix("/.") if inside else str(plain)
            names = [name for name, _ in pyogrio.list_layers(path)]
            return [
                _from_file(path, f"{source}, layer {name}" if names[1:] else str(source), name, crs)
                for name in names
            ]
    except TransitnetError:
        raise
    except Exception as error:  # pyogrio has no one type for a damaged file
        raise InputError(
            f"the file cannot be read as GIS data ({str(error).partition('; It might')[0]})",
            file=source,
            fix="Save it again as a GeoPackage, GeoJSON or Shapefile (with its .shx and .dbf).",
        ) from error


def choose_layer(layers: list[Features], usual: str, *dimensions: int) -> Features | None:
    """The layer with the ``usual`` name, or else the only one of these dimensions."""
    fitting = [each for each in layers if each.dimension in dimensions]
    chosen = [each for each in layers if each.layer == usual] or fitting
    if len(chosen) > 1:
        raise InputError(
            f"any of these may be the {usual}: {'; '.join(each.name for each in chosen)}",
            fix=f"Call that layer {usual!r}, or "
            + ("choose it with --layer." if usual == "links" else "save it to a file of its own."),
        )
    return chosen[0] if chosen else None


def _folder_in_zip(path: Path) -> PurePosixPath | None:
    """GDAL looks for Shapefiles only at the top of a zip file, unless it is told their folder."""
    if path.suffix.lower() != ".zip":
        return None
    inside = [name for name in zipped_names(path) if name.lower().endswith(".shp")]
    folders = [PurePosixPath(name).parent for name in inside if "__MACOSX" not in name]
    return min(folders, default=None)


def _from_file(path: str, name: str, layer: str, crs: object) -> Features:
    import pyogrio

    about = pyogrio.read_info(path, layer=layer)
    key = about["fid_column"]
    keyed = (
        key.lower() not in ("", "fid", "ogc_fid", "transitnet_fid") and key not in about["fields"]
    )
    about, table = pyogrio.read_arrow(path, layer=layer, return_fids=keyed)
    try:
        table.validate(full=True)
    except pa.ArrowInvalid:  # a Shapefile that does not say its code page
        about, table = pyogrio.read_arrow(path, layer=layer, return_fids=keyed, encoding="cp1252")
        table.validate(full=True)
    geometry = np.full(table.num_rows, None)
    if (column := about["geometry_name"] or "wkb_geometry") in table.column_names:
        shapes = table[column].to_numpy(zero_copy_only=False)
        geometry, table = shapely.from_wkb(shapes, on_invalid="ignore"), table.drop_columns(column)
    if crs is None and "undefined" not in str(about["crs"])[:60].lower():
        crs = about["crs"]
    return Features(name, layer.lower(), table, tidied(geometry, crs, name), crs is not None)


def _from_frame(frame: Input, crs: object, layer: str = "") -> Features:
    name = f"the {layer} data frame" if layer else "the data frame"
    if not is_frame(frame):
        raise UsageError(f"{layer} is not a data frame", fix="Give GeoDataFrames only with others.")
    drawn = getattr(frame, "active_geometry_name", None) is not None
    geometry = np.array(frame.geometry.values) if drawn else np.full(len(frame), None)
    crs = frame.crs if crs is None and drawn else crs
    return Features(name, layer, frame_fields(frame), tidied(geometry, crs, name), bool(crs))
