"""Which files on disk belong to an input, so that no output takes their place."""

from __future__ import annotations

import os
from pathlib import Path

from transitnet.readers.formats import COMPANIONS, companion_file
from transitnet.readers.tabular.files import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, files_in

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_TABLES = TEXT_SUFFIXES + WORKBOOK_SUFFIXES


def belongs_to(file: Path, source: Path) -> bool:
    """Whether replacing or deleting ``file`` would lose all or a part of the input ``source``.

    The disk says which names are one file, so links and letter case are taken care of.
    """
    if not (os.path.exists(file) and os.path.exists(source)):  # noqa: PTH110 - any text is safe
        return False
    if any(file.samefile(each) for each in (source, *source.resolve().parents)):
        return True
    if source.is_dir():
        return any(map(file.samefile, _tables_in(source)))
    places = {source, source.resolve()}
    return any(each.exists() and file.samefile(each) for at in places for each in _sidecars(at))


def _sidecars(source: Path) -> list[Path]:
    """The files beside an input that are read with it."""
    suffix = source.suffix.lower()
    if suffix in (".omx", ".h5", ".hdf5"):
        return [source.with_suffix(".zones.csv")]
    if suffix not in (".shp", ".geojson"):
        return []
    layers = [source, *filter(None, (companion_file(source, name) for name in COMPANIONS))]
    ends = (*_SHAPEFILE_PARTS, *map(str.upper, _SHAPEFILE_PARTS)) if suffix == ".shp" else ()
    return layers + [layer.with_suffix(end) for layer in layers for end in ends]


def _tables_in(folder: Path) -> list[Path]:
    """What a reader may take from a folder. Results that were saved there are not among it."""
    files = files_in(folder)
    if folder.suffix.lower() in (".parquet", ".pq", ".gdb"):
        return files
    return [each for each in files if each.suffix.lower() in _TABLES and not _is_result(each)]


def _is_result(table: Path) -> bool:
    """A result has its record beside it, and ``STEM.LAYER.csv`` goes with ``STEM.csv``."""
    main = table.with_name(Path(table.stem).stem + table.suffix)
    if table.name.endswith(".zones.csv") and main.with_suffix(".omx").exists():
        return True
    return any(Path(f"{each}.json").exists() for each in (table, main))
