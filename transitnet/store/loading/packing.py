"""Values of the model as bytes, and back, a whole column at a time.

A line of JSON gives the value's structure, and its arrays follow. Only the model's own classes
can be named in it, so a project from anyone is safe to open.
"""

from __future__ import annotations

import io
import itertools
import json
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from transitnet.model import fares, network, transit, zones
from transitnet.model.arrays import Texts, index_of
from transitnet.model.version import __version__

_CLASSES = {
    name: kind
    for module in (fares, network, transit, zones)
    for name, kind in vars(module).items()
    if isinstance(kind, type) and is_dataclass(kind)
}
LAYOUT = repr((__version__, [(name, *kind.__annotations__) for name, kind in _CLASSES.items()]))
"""Bytes that were packed under another layout cannot be unpacked."""


def pack(value: object) -> bytes:
    """A value that is made of the model's dataclasses, dicts, arrays and scalars."""
    body: list[bytes] = []

    def put(data: bytes) -> int:
        body.append(data)
        return len(data)

    def described(part: Any) -> list[Any]:
        if is_dataclass(part):
            return [type(part).__name__, *(described(getattr(part, f.name)) for f in fields(part))]
        if isinstance(part, dict):
            return ["dict", {name: described(each) for name, each in part.items()}]
        if not isinstance(part, np.ndarray):
            return ["plain", part]
        if part.dtype != object:
            put(part.tobytes())
            return ["numbers", part.dtype.str, len(part)]
        cells = part.tolist()
        if not cells or cells.count(cells[0]) == len(cells) and not cells[0]:
            return ["blank", cells[0] if cells else "", len(cells)]
        if not isinstance(cells[0], str):
            sizes = described(np.array([len(cell or b"") for cell in cells], dtype=np.int32))
            return ["shapes", sizes, put(b"".join(filter(None, cells)))]
        distinct = dict.fromkeys(cells)
        if 2 * len(distinct) < len(cells):
            codes = np.fromiter(map(index_of(distinct).get, cells), np.int32, len(cells))
            return ["coded", described(np.fromiter(distinct, object)), described(codes)]
        joined = "\0".join(cells)
        if joined.count("\0") >= len(cells):
            return ["listed", cells]
        return ["texts", put(joined.encode())]

    return b"".join([json.dumps(described(value)).encode(), b"\n", *body])


def unpack(packed: bytes) -> Any:
    """The value that was packed."""
    stream = io.BytesIO(packed)

    def built(kind: str, *parts: Any) -> Any:
        match kind:
            case "plain":
                return parts[0]
            case "dict":
                return {name: built(*each) for name, each in parts[0].items()}
            case "numbers":
                array = np.empty(parts[1], dtype=parts[0])
                stream.readinto(array.view(np.uint8).data)
                return array
            case "blank":
                array = np.empty(parts[1], dtype=object)
                array.fill(parts[0])
                return array
            case "shapes":
                return _objects([stream.read(size) or None for size in built(*parts[0]).tolist()])
            case "coded":
                return built(*parts[0])[built(*parts[1])]
            case "listed":
                return _objects(parts[0])
            case "texts":
                return _objects(stream.read(parts[0]).decode().split("\0"))
        return _CLASSES[kind](*itertools.starmap(built, parts))

    return built(*json.loads(stream.readline()))


def _objects(cells: list[Any]) -> Texts:
    return np.fromiter(cells, dtype=object, count=len(cells))
