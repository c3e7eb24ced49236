"""A scenario as TOML that stands alone: the lines, areas and tables that it names are in it."""

from __future__ import annotations

import csv
import datetime
import io
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from transitnet.errors import InputError
from transitnet.readers.inputs.scenario_comments import with_comments
from transitnet.readers.inputs.toml import parse_toml
from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import FROM, TO, Columns
from transitnet.readers.tabular.files import File, PathLike, is_frame, table_file
from transitnet.readers.tabular.text import read_text

_DEEPEST = 20
_JOIN_DEGREES = 1e-4
"""About 10 m: the pieces of a line that was drawn by hand seldom meet exactly."""


def text_of_file(path: PathLike) -> tuple[str, tuple[Path, ...]]:
    """A file's text, and the files that were read into it. They are found beside it."""
    text, files = read_text(File.at(path), Report()), list[Path]()
    if not re.search(rf"\b({'|'.join(_READERS)})\b", text):
        return text, ()
    values = parse_toml(text, path)
    whole = _with_files_read(values, Path(path).parent, files)
    if not files:
        return text, ()
    import tomlkit

    document: Any = tomlkit.parse(text)
    for table, named, read in zip(document["edit"], values["edit"], whole["edit"], strict=True):
        table.update({key: _item(read[key]) for key in read if read[key] is not named[key]})
    return document.as_string(), tuple(files)


def text_of_dict(
    values: Mapping[str, Any], like: str | None = None
) -> tuple[str, tuple[Path, ...]]:
    """The same for a dict, in which a line or a table may also be a data frame or a shape.

    It takes its comments from ``like``, the text of an earlier version.
    """
    import tomlkit

    values = {"edit" if key == "edits" else key: value for key, value in values.items()}
    files: list[Path] = []
    values = _with_files_read(values, Path(), files)
    if isinstance(params := values.pop("params", None), Mapping):
        params = {key: "none" if it is None else it for key, it in params.items()} or None
    text = tomlkit.dumps(_item(values | {"params": params}))
    return with_comments(text, like) if like else text, tuple(files)


def _with_files_read(values: dict[str, Any], folder: Path, files: list[Path]) -> dict[str, Any]:
    def contents(key: str, value: Any) -> Any:
        if key not in _READERS or value is None or isinstance(value, str) and "\n" in value:
            return value
        if isinstance(value, str | os.PathLike):
            files.append((value := folder / value).absolute())
        return _READERS[key](value)

    edits = values.get("edit")
    if not isinstance(edits, list | tuple) or not all(isinstance(it, Mapping) for it in edits):
        return values
    return values | {"edit": [{key: contents(key, it[key]) for key in it} for it in edits]}


def _is_drawn(source: Any) -> bool:
    return isinstance(source, Mapping | Path) or hasattr(source, "geom_type") or is_frame(source)


def _parts(source: Any, what: str, dimension: int) -> list[Any]:
    """The lines, or the polygons, of a GIS file, a data frame or a shape."""
    import shapely

    from transitnet.readers.tabular.gis import choose_layer, read_features

    name = source if isinstance(source, Path) else None
    if isinstance(source, Mapping):
        shapes = shapely.from_geojson(json.dumps(source, default=str), on_invalid="ignore")
    elif isinstance(shapes := source, Path) or hasattr(source, "iloc"):
        layer = choose_layer(read_features(source, None), what, dimension)
        if layer and not layer.geographic:
            fix = "Save it with its coordinate reference system."
            raise InputError(f"the {what}'s place on the Earth is unknown", file=name, fix=fix)
        shapes = layer.geometry if layer else None
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return list(parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)])


def _rings(source: Any) -> Any:
    """The outlines, and the holes, of all the polygons together, as ``[lon, lat]`` pairs."""
    if not _is_drawn(source):
        return source
    import shapely

    whole = shapely.union_all(shapely.make_valid(_parts(source, "area", 2)))
    if not len(rings := shapely.get_rings(shapely.get_parts(whole))):
        name = source if isinstance(source, Path) else None
        raise InputError("there is no area", file=name, fix="Draw it as a polygon.")
    return [shapely.get_coordinates(ring).round(7).tolist() for ring in rings]


def _points(source: Any) -> Any:
    """The one line that some pieces make, as ``[lon, lat]`` pairs."""
    if not _is_drawn(source):
        return source
    import shapely

    name = source if isinstance(source, Path) else None
    pieces = list(map(shapely.get_coordinates, _parts(source, "line", 1)))
    if not pieces:
        raise InputError("there is no line to follow", file=name, fix="Draw the route as a line.")
    line = pieces.pop(0)
    while pieces:
        ends = np.array([piece[[0, -1]] for piece in pieces])
        gaps = np.abs(ends[:, :, None] - line[[0, -1]]).max(axis=3)
        at, its_end, own_end = np.unravel_index(gaps.argmin(), gaps.shape)
        if not gaps.min() <= _JOIN_DEGREES:
            fix = "Keep one line, or pieces that meet end to end. Each route needs its own file."
            raise InputError("there are several lines, which do not join", file=name, fix=fix)
        piece = pieces.pop(at)[:: -1 if its_end == own_end else 1]
        line = np.vstack([line, piece[1:]] if own_end else [piece[:-1], line])
    return line.round(7).tolist()


def _rows(source: Any) -> Any:
    """A table of links from a file, a data frame or a dict of columns, as CSV text."""
    if isinstance(source, Mapping):
        columns = {name: np.ravel(np.array(it, object)).tolist() for name, it in source.items()}
    elif isinstance(source, Path) or is_frame(source):
        from transitnet.readers.tabular.table import read_table

        report = Report()
        table = read_table(table_file(source, "links"), Columns([FROM, TO], others=True), report)
        columns = {end: table.texts(end, required=True).tolist() for end in ("from", "to")}
        for name in table.columns:
            columns[name] = columns.get(name) or table.numbers(name, inf=True).tolist()
        report.stop_if_problems()
        report.warn()
    else:
        return source
    if len(set(map(len, columns.values()))) != 1:
        raise InputError("the columns of links differ in length", fix="Give each a value a link.")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()


_READERS = {"line": _points, "links": _rows, "within": _rings}


def _item(value: Any, depth: int = 0) -> Any:
    """As plain Python, with no key that is None. A table keeps its lines."""
    import tomlkit

    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, bool | int | float | datetime.time):
        return value
    if isinstance(value, str):
        rows = "\n" in value and value[0] != "\n" and "\r" not in value
        return tomlkit.string(value.encode(errors="replace").decode(), multiline=rows)
    if depth < _DEEPEST and isinstance(value, Mapping):
        return {str(key): _item(it, depth + 1) for key, it in value.items() if it is not None}
    if depth < _DEEPEST and isinstance(value, list | tuple):
        return [_item(each, depth + 1) for each in value]
    raise InputError(
        f"a scenario cannot hold this {type(value).__name__}",
        fix="Give text, numbers, true or false, and lists of them.",
    )
