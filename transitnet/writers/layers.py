"""Tables and map layers, as CSV, Parquet, GeoPackage, GeoJSON or Shapefile."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from transitnet.errors import OutputError, TransitnetWarning
from transitnet.model.layer import Layer
from transitnet.readers.tabular.gdal_paths import plain_to_write
from transitnet.writers import atomic, geopackage
from transitnet.writers.atomic import Destination
from transitnet.writers.csv_text import csv_field, csv_line
from transitnet.writers.record import KEY, Record, record_text, write_record_beside

GIS_DRIVERS = {".gpkg": "GPKG", ".geojson": "GeoJSON", ".shp": "ESRI Shapefile"}
LAYER_SUFFIXES = (".csv", ".parquet", *GIS_DRIVERS)
_CSV_ROWS_AT_ONCE = 100_000
_SHAPEFILE_NAME_BYTES = 10
_SHAPEFILE_PARTS = (".shp", ".shx", ".prj", ".qix", ".sbn", ".sbx")
"""Those that may not be written anew. An older one would misdescribe the new rows."""
_ROOM_TO_SPARE = 64 * 1024


def check_layer_output(path: Destination) -> None:
    """Refuse a bad suffix or folder, or a name that would overwrite a project."""
    suffix = atomic.check_suffix(path, LAYER_SUFFIXES)
    atomic.check_place(path)
    if suffix == ".gpkg":
        geopackage.is_database(Path(path))


def write_layers(
    path: Destination, layers: Sequence[Layer], metadata: Record | None = None
) -> list[Path]:
    """Write layers in the format that the suffix names, and return the files.

    A GeoPackage holds them all, beside any layers that the user has in it. In the other formats
    the first layer gets ``path``, and each of the rest ``STEM.LAYER.SUFFIX`` beside it.
    """
    check_layer_output(path)
    path = Path(path)
    suffix = path.suffix.lower()
    adding = suffix == ".gpkg" and geopackage.is_database(path)
    with atomic.replacing(path, put=geopackage.copy_back if adding else None) as made:
        files = [made] + [made.with_suffix(f".{each.name}{made.suffix}") for each in layers[1:]]
        if suffix == ".gpkg":
            files = [made]
            with plain_to_write(made) as plain:
                if adding:
                    geopackage.copy_users_layers(path, plain, [each.name for each in layers])
                for layer in layers:
                    _write_gis(plain, layer, metadata, shown=path)
        else:
            for file, layer in zip(files, layers, strict=True):
                if suffix == ".csv":
                    _write_csv(file, layer)
                elif suffix == ".parquet":
                    _write_parquet(file, layer, metadata)
                else:
                    with plain_to_write(file) as plain:
                        _write_gis(plain, layer, metadata, shown=path)
        parts = [file.with_suffix(end) for file in files for end in _SHAPEFILE_PARTS]
        stale = [part.name for part in parts if suffix == ".shp" and not part.exists()]
        if metadata and suffix not in (".parquet", ".gpkg"):
            files.append(write_record_beside(made, metadata))
        files = [file if file.exists() else file.with_suffix(".dbf") for file in files]
    with atomic.explaining_failure(path):
        for name in stale:
            atomic.remove_stale(path.with_name(name))
    return [path.with_name(file.name) for file in files]


def _write_csv(path: Path, layer: Layer) -> None:
    columns = list(layer.columns.values())
    with path.open("w", encoding="utf-8", newline="") as stream:
        stream.write(csv_line(layer.columns))
        for first in range(0, len(columns[0]) if columns else 0, _CSV_ROWS_AT_ONCE):
            fields = [_fields(column[first : first + _CSV_ROWS_AT_ONCE]) for column in columns]
            stream.writelines((",".join(row) or '""') + "\n" for row in zip(*fields, strict=True))


def _fields(column: np.ndarray) -> list[str]:
    if column.dtype.kind == "b":
        return np.where(column, "true", "false").tolist()
    if column.dtype.kind in "iu":
        return column.astype(str).tolist()
    if column.dtype.kind == "f":
        return ["" if text == "nan" else text.removesuffix(".0") for text in column.astype(str)]
    return ["" if value is None else csv_field(str(value)) for value in column.tolist()]


def _write_parquet(path: Path, layer: Layer, metadata: Record | None) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    columns = {
        name: pa.array(column, pa.string() if column.dtype == object else None)
        for name, column in layer.columns.items()
    }
    table = pa.table(columns, metadata={KEY: record_text(metadata)} if metadata else None)
    with path.open("wb") as stream:
        pq.write_table(table, stream)


def _write_gis(path: Path, layer: Layer, metadata: Record | None, shown: Path) -> None:
    import shapely
    from pyogrio import errors, raw

    driver = GIS_DRIVERS[path.suffix.lower()]
    options: dict[str, object] = {}
    if driver == "GPKG":
        taken = {name.lower() for name in layer.columns}
        options["layer_options"] = {
            "FID": "transitnet_fid" if "fid" in taken else "fid",
            "GEOMETRY_NAME": "transitnet_geom" if "geom" in taken else "geom",
        }
        # Older GDAL and QGIS warn about the newest version.
        options["dataset_options"] = {"VERSION": "1.2"}
        options["dataset_metadata"] = {KEY: record_text(metadata)} if metadata else None
        options["layer_metadata"] = dict(geopackage.MARK)
    geometry = layer.geometry
    if geometry is None and driver != "GPKG":
        geometry = np.full(len(next(iter(layer.columns.values()))), None, dtype=object)
    kind = None if geometry is None else _geometry_type(geometry)
    names = list(layer.columns)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            warnings.filterwarnings("ignore", "Field format")  # of a table of the user's
            raw.write(
                path,
                None if geometry is None else shapely.to_wkb(geometry),
                [np.ascontiguousarray(column) for column in layer.columns.values()],
                _short_names(names) if driver == "ESRI Shapefile" else names,
                layer=None if driver == "ESRI Shapefile" else layer.name,
                driver=driver,
                geometry_type=kind,
                promote_to_multi=bool(kind and kind.startswith("Multi")),
                crs="EPSG:4326" if layer.geographic and geometry is not None else None,
                **options,
            )
    except (errors.DataSourceError, errors.DataLayerError) as error:
        raise OutputError(
            f"cannot be written ({error})",
            file=shown,
            fix="Check that the disk has room. A .gpkg file takes any names and geometry.",
        ) from error
    if driver == "ESRI Shapefile" and (lower := path.with_suffix(".shp")).exists():
        lower.replace(path)  # GDAL writes the suffix in lower case, however it was given.
    _check_room_was_left(path)


def _check_room_was_left(path: Path) -> None:
    """GDAL ignores a write that fails as it closes a file, so see that each could still grow."""
    for file in path.parent.iterdir():
        size = file.stat().st_size
        with file.open("ab") as stream:
            stream.write(bytes(_ROOM_TO_SPARE))
            stream.flush()
            stream.truncate(size)


def _geometry_type(geometry: np.ndarray) -> str:
    kinds = {shape.geom_type for shape in geometry.tolist() if shape is not None}
    if len({kind.removeprefix("Multi") for kind in kinds}) != 1:
        return "Unknown"
    return max(kinds, key=len)


def _short_names(names: list[str]) -> list[str]:
    """Names that fit a Shapefile. A long one loses its middle, so ``jobs_45`` keeps its 45."""
    short: list[str] = []
    for name in names:
        head, tail = name[:-3], name[-3:]
        count = 0
        while True:
            while len((head + tail).encode()) > _SHAPEFILE_NAME_BYTES:
                head, tail = (head[:-1], tail) if head else (head, tail[:-1])
            if (head + tail).lower() not in map(str.lower, short):
                break
            count += 1
            tail = f"_{count}"
        short.append(head + tail)
    changed = [f"{old} is {new}" for old, new in zip(names, short, strict=True) if old != new]
    if changed:
        warnings.warn(
            f"a Shapefile's column names have 10 letters at most: {', '.join(changed)}.",
            TransitnetWarning,
            stacklevel=2,
        )
    return short
