"""Geometry as well-known binary (WKB). Points and plain lines are packed with NumPy alone."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Sequence
from typing import cast

import numpy as np
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import TypeCompiler
from sqlalchemy.types import UserDefinedType

from transitnet.model.arrays import Floats, Ints, Texts

WGS84 = 4326
_POINT = np.dtype([("head", "V5"), ("xy", "<f8", 2)])
_SEGMENT = np.dtype([("head", "V9"), ("xy", "<f8", 4)])
_POINT_HEAD = struct.pack("<BI", 1, 1)
_FLAT_HEADS = {struct.pack("<BI", 1, kind) for kind in range(1, 8)}
_ONE_OF = struct.pack("<BII", 1, 4, 1)
"""The head of a multi-point of one point, as some tools write a point."""
_NO_POINT = _POINT_HEAD + struct.pack("<2d", np.nan, np.nan)


class Geometry(UserDefinedType[bytes]):
    """A GeoPackage or PostGIS geometry column. It needs no SpatiaLite."""

    cache_ok = True

    def __init__(self, kind: str = "GEOMETRY", srid: int = WGS84) -> None:
        self.kind = kind
        self.srid = srid


@compiles(Geometry)
def _declaration(column_type: Geometry, compiler: TypeCompiler, **_: object) -> str:
    kind, typed = column_type.kind.upper(), compiler.dialect.name == "postgresql"
    return f"geometry({kind},{column_type.srid})" if typed else kind


def points(x: Floats, y: Floats) -> Texts:
    """A point for each place, or None where it is unknown."""
    return _packed(_POINT, _POINT_HEAD, np.column_stack([x, y]))


def segments(x: Floats, y: Floats, tail: Ints, head: Ints) -> Texts:
    """A straight line between each pair of places, or None where one is unknown."""
    ends = np.column_stack([x[tail], y[tail], x[head], y[head]])
    return _packed(_SEGMENT, struct.pack("<BII", 1, 2, 2), ends)


def lines(x: Floats, y: Floats, starts: Ints) -> Texts:
    """Line ``i`` through the known places of ``[starts[i], starts[i + 1])``, if there are two."""
    known = np.isfinite(x) & np.isfinite(y)
    bounds = np.append(0, np.cumsum(known))[starts].tolist()
    packed = np.column_stack([x, y])[known].astype("<f8").tobytes()
    drawn = (
        struct.pack("<BII", 1, 2, end - first) + packed[16 * first : 16 * end]
        if end - first > 1
        else None
        for first, end in zip(bounds, bounds[1:], strict=False)
    )
    return np.fromiter(drawn, dtype=object)


def multi_lines(parts: Texts, owners: Ints, count: int) -> Texts:
    """For each owner, its distinct lines as one geometry, or None."""
    owned: list[dict[bytes, None]] = [{} for _ in range(count)]
    for part, owner in zip(parts.tolist(), owners.tolist(), strict=True):
        if part:
            owned[owner][part] = None
    joined = (
        struct.pack("<BII", 1, 5, len(each)) + b"".join(each) if each else None for each in owned
    )
    return np.fromiter(joined, dtype=object)


def coordinates(shapes: Texts) -> Floats:
    """The ``(n, 2)`` coordinates of flat points, NaN for None. Raises ValueError on the rest."""
    points = [_NO_POINT if shape is None else shape.removeprefix(_ONE_OF) for shape in shapes]
    if any(len(point) != _POINT.itemsize or point[:5] != _POINT_HEAD for point in points):
        raise ValueError("not a point")
    return np.frombuffer(b"".join(points), dtype=_POINT)["xy"].astype(float)


def last_coordinates(cells: Sequence[object]) -> Floats | None:
    """The two numbers that end each blob, if the blobs are alike in all else."""
    blobs = cast(Sequence[bytes], cells)
    if set(map(type, blobs)) != {bytes} or len(set(map(len, blobs))) > 1 or len(blobs[0]) < 21:
        return None
    grid = np.frombuffer(b"".join(blobs), dtype=np.uint8).reshape(len(blobs), -1)
    alike = (grid[:, :-16] == grid[0, :-16]).all()
    return grid[:, -16:].copy().view("<f8") if alike else None


def all_flat(shapes: Iterable[bytes | None]) -> Texts:
    """The shapes in two dimensions and little-endian. Raises ValueError on what is not WKB."""
    flat = (
        shape if shape is None or shape[:5] in _FLAT_HEADS else _flat(shape) for shape in shapes
    )
    return np.fromiter(flat, dtype=object)


def _flat(shape: bytes) -> bytes:
    import shapely

    try:
        return bytes(shapely.to_wkb(shapely.from_wkb(shape), output_dimension=2, byte_order=1))
    except shapely.errors.GEOSException as error:
        raise ValueError(str(error)) from error


def _packed(layout: np.dtype[np.void], head: bytes, places: Floats) -> Texts:
    records = np.empty(len(places), dtype=layout)
    records["head"] = np.void(head)
    records["xy"] = places
    shapes = records.view(f"V{layout.itemsize}").astype(object)
    shapes[~np.isfinite(places).all(axis=1)] = None
    return shapes
