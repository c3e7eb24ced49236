"""A scenario as TOML that stands alone: the lines and tables that it names are written into it."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from transitnet.errors import InputError
from transitnet.readers.inputs.toml import parse_toml
from transitnet.readers.report import Report
from transitnet.readers.tabular.columns import FROM, TO, Columns
from transitnet.readers.tabular.files import File, PathLike, is_frame, table_file
from transitnet.readers.tabular.text import read_text

_NAMED_FILE = re.compile(
    r"""(?m)^([ \t]*(line|links)[ \t]*=[ \t]*)("(?:[^"\\\n]|\\.)+"|'[^'\n]+')"""
)
_DEEPEST = 20
_JOIN_DEGREES = 1e-4
"""About 10 m: the pieces of a line that was drawn by hand seldom meet exactly."""


def text_of_file(path: PathLike) -> tuple[str, tuple[Path, ...]]:
    """A file's text, and the files that were read into it. They are found beside it."""
    text, files = read_text(File.at(path), Report()), list[Path]()
    if not re.search(r"\b(line|links)\b", text):
        return text, ()
    values, read = parse_toml(text, path), dict[tuple[str, str], Any]()
    whole = _with_files_read(values, Path(path).parent, files, read)
    if not files:
        return text, ()

    def written_out(match: re.Match[str]) -> str:
        key = match[2], parse_toml(f"name = {match[3]}", path)["name"]
        return f"{match[1]}{_value(read[key])}  # {match[3]}" if key in read else match[0]

    with suppress(InputError):  # This keeps the comments, if the edits are laid out as usual.
        if parse_toml(text := _NAMED_FILE.sub(written_out, text), path) == whole:
            return text, tuple(files)
    return _toml(whole), tuple(files)


def text_of_dict(values: Mapping[str, Any]) -> tuple[str, tuple[Path, ...]]:
    """The same for a dict, in which a line or a table may also be a data frame or a shape."""
    values = {"edit" if key == "edits" else key: value for key, value in values.items()}
    files: list[Path] = []
    return _toml(_with_files_read(values, Path(), files, {})), tuple(files)


def _with_files_read(
    values: dict[str, Any], folder: Path, files: list[Path], read: dict[tuple[str, str], Any]
) -> dict[str, Any]:
    def contents(key: str, value: Any) -> Any:
        reader = {"line": _points, "links": _rows}.get(key)
        if reader is None or value is None or isinstance(value, str) and "\n" in value:
            return value
        if not isinstance(value, str | os.PathLike):
            return reader(value)
        files.append((folder / value).absolute())
        read[key, os.fspath(value)] = reader(folder / value)
        return read[key, os.fspath(value)]

    edits = values.get("edit")
    if not isinstance(edits, list | tuple) or not all(isinstance(it, Mapping) for it in edits):
        return values
    return values | {"edit": [{key: contents(key, it[key]) for key in it} for it in edits]}


def _points(source: Any) -> Any:
    """The one line of a GIS file, a data frame or a shape, as ``[lon, lat]`` pairs."""
    geojson = isinstance(source, Mapping) or hasattr(source, "geom_type")
    if not (geojson or isinstance(source, Path) or is_frame(source)):
        return source
    import shapely

    from transitnet.readers.tabular.gis import LINES, choose_layer, read_features

    name = source if isinstance(source, Path) else None
    if isinstance(source, Mapping):
        shapes = shapely.from_geojson(json.dumps(source, default=str), on_invalid="ignore")
    elif isinstance(shapes := source, Path) or hasattr(source, "iloc"):
        layer = choose_layer(read_features(source, None), "line", LINES)
        if layer and not layer.geographic:
            fix = "Save it with its coordinate reference system."
            raise InputError("the line's place on the Earth is unknown", file=name, fix=fix)
        shapes = layer.geometry if layer else None
    parts = shapely.get_parts(shapely.get_parts(shapes))
    pieces = [shapely.get_coordinates(it) for it in parts[shapely.get_dimensions(parts) == 1]]
    pieces = [piece for piece in pieces if len(piece)]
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


def _toml(values: Mapping[str, Any]) -> str:
    def lines(table: Mapping[str, Any]) -> str:
        return "".join(f"{_key(k)} = {_value(v)}\n" for k, v in table.items() if v is not None)

    rest, sections = dict(values), []
    edits = rest.get("edit")
    if isinstance(edits, list) and all(isinstance(edit, Mapping) for edit in edits):
        sections += [f"[[edit]]\n{lines(edit)}" for edit in rest.pop("edit")]
    if isinstance(rest.get("params"), Mapping):
        params = {key: "none" if it is None else it for key, it in rest.pop("params").items()}
        sections += [f"[params]\n{lines(params)}"] * bool(params)
    return "\n".join(filter(None, [lines(rest), *sections]))


def _key(key: object) -> str:
    return str(key) if re.fullmatch(r"[\w-]+", str(key), re.ASCII) else _quoted(str(key))


def _quoted(text: str) -> str:
    whole = text.encode(errors="replace").decode()
    return json.dumps(whole, ensure_ascii=False).replace("\x7f", "\\u007f")


def _value(value: Any, depth: int = 0) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, bool | int | float):
        return repr(value).lower()
    if isinstance(value, str):
        plain = "\n" in value and value.replace("\n", "").isprintable() and "'''" not in value
        return f"'''\n{value}'''" if plain else _quoted(value)
    if depth < _DEEPEST and isinstance(value, Mapping):
        pairs = (f"{_key(key)} = {_value(each, depth + 1)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if depth < _DEEPEST and isinstance(value, list | tuple):
        return f"[{', '.join(_value(each, depth + 1) for each in value)}]"
    raise InputError(
        f"a scenario cannot hold this {type(value).__name__}",
        fix="Give text, numbers, true or false, and lists of them.",
    )
