"""Which format each input is in."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from transitnet.errors import InputError, UsageError
from transitnet.model.network import STREET_MODES
from transitnet.readers.tabular import files
from transitnet.readers.tabular.files import File, Folder, Input, is_frame

Given: TypeAlias = "Input | Mapping[str, Input]"
"""A path, a data frame, or such tables by name."""
FORMATS = ("gtfs", "tables", "tntp", "gis", "gmns", "osm")
_SERVICE_TABLES = ("routes", "transfers", "fares", "fare_attributes", "fare_rules")
_OF_MODES = [f"{mode}_{table}" for mode in STREET_MODES for table in ("links", "nodes", "turns")]
MODE_TABLES = ("main_mode", "streets", *_OF_MODES)
"""The tables in which an export keeps the other ways to travel."""
COMPANIONS = ("nodes", "zones", "turns", *_SERVICE_TABLES, *MODE_TABLES)
"""The tables, or layers, that may come with a network's links."""
_OSM_ENDINGS = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".osm.xml")
_GTFS_ONLY = ("stop_times", "trips", "stops", "agency", "calendar", "calendar_dates")
_TABLE_IN_NAME = re.compile(r"(?:^|[\W_])(links|nodes|turns|routes|zones|transfers|fares)$")


@dataclass(frozen=True, eq=False)
class Source:
    """One of the things that `import` was given."""

    given: Given
    format: str
    folder: Folder
    """Its tables, if it has any."""

    @property
    def path(self) -> Path:
        """Where it lies, in a format that only files have."""
        return Path(str(self.given))

    @property
    def name(self) -> str:
        """Without its folders."""
        return self.given.resolve().name if isinstance(self.given, Path) else "data frame"


def identify(given: Given, format: str | None) -> Source:
    """Tell the format from the name and the content, unless it is stated."""
    if is_frame(given):
        return Source(given, "gis", Folder("the data frame", {}))
    if isinstance(given, Mapping):
        return _named_tables(given, format)
    path = files.existing(given)
    name, bare = path.name.lower(), Folder(str(path), {})
    if format in ("gis", "osm", "tntp"):
        return Source(path, format, bare)
    if format is None and name.endswith(_OSM_ENDINGS):
        return Source(path, "osm", bare)
    if format is None and name.endswith(files.GIS_SUFFIXES):
        return Source(path, "gis", bare)
    zipped = name.endswith((".zip", *files.WORKBOOK_SUFFIXES))
    if path.is_dir() or File.at(path).start().startswith(b"PK\3\4") or zipped:
        return _container(path, format)
    if format is None and (name.endswith(".tntp") or is_tntp(File.at(path))):
        return Source(path, "tntp", bare)
    return _lone_table(path, format)


def _named_tables(tables: Mapping[str, Input], format: str | None) -> Source:
    """Data frames by name: ``{"links": ..., "routes": ...}``."""
    if any(getattr(each, "active_geometry_name", None) for each in tables.values()):
        return Source(tables, "gis", Folder("the data frames", {}))
    folder = files.folder_of(tables)
    if format not in (None, "tables", "gmns", "gtfs"):
        raise UsageError(f"tables by name are not {format}", fix="Leave out the format.")
    usual = "gtfs" if "stop_times" in folder else "gmns" if "link" in folder else "tables"
    return Source(tables, format or usual, folder)


def is_tntp(file: File) -> bool:
    """Whether it starts as a TNTP network does, in any encoding."""
    return b"<NUMBER OF" in file.start().replace(b"\0", b"")


def _container(path: Path, format: str | None) -> Source:
    folder = files.open_folder(path)
    is_workbook = path.suffix.lower() in files.WORKBOOK_SUFFIXES
    if is_workbook and len(folder.tables) == 1:
        sheet = next(iter(folder.tables))
        folder = Folder(folder.name, {_table_of(sheet, path.stem): [files.table_file(path, sheet)]})
    if format is not None:
        return Source(path, format, folder)
    if "links" not in folder and any(name in folder for name in _GTFS_ONLY):
        return Source(path, "gtfs", folder)
    if "links" not in folder and "link" in folder:
        return Source(path, "gmns", folder)
    if any(name in folder for name in ("links", "nodes", "routes")) or is_workbook:
        return Source(path, "tables", folder)
    inside = (
        sorted(each.name for each in path.iterdir()) if path.is_dir() else files.zipped_names(path)
    )
    if any(name.lower().endswith(".shp") for name in inside):
        return Source(path, "gis", folder)
    raise InputError(
        f"there is no network here (it holds {', '.join(inside[:6]) or 'nothing'}"
        f"{', ...' if inside[6:] else ''})",
        file=path,
        fix="Give a GTFS feed (stop_times.txt), tables (links.csv), GMNS (link.csv), "
        "or one TNTP, GIS or OpenStreetMap file.",
    )


def _table_of(*names: str) -> str:
    """The table that a name such as ``mandl_nodes`` ends in; ``links`` if none does."""
    matches = (_TABLE_IN_NAME.search(name.lower()) for name in names)
    return next((match[1] for match in matches if match), "links")


def _lone_table(path: Path, format: str | None) -> Source:
    stem = path.stem.lower()
    if format == "gtfs" or format is None and stem in _GTFS_ONLY and path.suffix.lower() == ".txt":
        raise InputError(
            "a GTFS feed is a zip file or a folder", file=path, fix="Give the whole feed."
        )
    if format == "gmns" or format is None and stem in ("link", "node"):
        beside = files.open_folder(path.parent)
        if format or "link" in beside and "node" in beside:
            return Source(path, "gmns", beside)
    if format is None and path.suffix.lower() not in (*files.TEXT_SUFFIXES, ".xls", ""):
        raise InputError(
            f"the format of a {path.suffix} file is not known",
            file=path,
            fix=f"Name it with --format: {', '.join(FORMATS)}.",
        )
    return Source(path, "tables", Folder(str(path), {_table_of(stem): [File.at(path)]}))


def companion_file(path: Path, layer: str) -> Path | None:
    """Where a format of one layer a file keeps another layer, if it has it."""
    endings = [path.suffix, *[".dbf"] * (path.suffix.lower() == ".shp")]
    return next(filter(Path.is_file, (path.with_suffix(f".{layer}{it}") for it in endings)), None)
