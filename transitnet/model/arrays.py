"""The array types that the model is made of, and the few operations that all stages share."""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Indices = NDArray[np.uint32]
"""For hot loops: with no sign, a kernel need not test for an index from the end."""
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
"""Python strings. A missing text is ``""``, a missing number NaN, a missing index -1."""


def empty(dtype: type = np.int32) -> Any:
    """A dataclass field whose default is an array of no rows."""
    return field(default_factory=lambda: np.zeros(0, dtype=dtype))


def texts(values: Iterable[str]) -> Texts:
    """Strings as an array."""
    return np.fromiter(values, dtype=object)


def index_of(ids: Iterable[str]) -> dict[str, int]:
    """Where each id stands."""
    return dict(zip(ids, itertools.count()))


def positions(ids: Texts, wanted: Iterable[str]) -> Ints:
    """Where each wanted id stands in ``ids``, or -1."""
    found = map(index_of(ids.tolist()).get, wanted, itertools.repeat(-1))
    return np.fromiter(found, dtype=np.int32)


def group_starts(groups: Ints, count: int) -> Ints:
    """Offsets such that, sorted by group, group ``g`` is ``[starts[g], starts[g + 1])``."""
    starts = np.zeros(count + 1, dtype=np.int64)
    np.cumsum(np.bincount(groups, minlength=count), out=starts[1:])
    return starts


def group_of(starts: Ints) -> Ints:
    """The group of each member: the inverse of :func:`group_starts`."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


def expand_ranges(first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Every member of the ranges ``[first, first + count)``: its range, and the member."""
    owner = np.repeat(np.arange(len(first)), count)
    return owner, np.arange(len(owner)) + (first - (np.cumsum(count) - count))[owner]


_ADDED = {
    "Nodes": ("parking",),
    "Links": ("labels",),
    "Network": ("turns", "others", "crowding"),
    "Zones": ("names",),
    "Patterns": ("dwell", "km", "shapes"),
    "Fares": ("route_prices",),
    "Calendar": ("timezones",),
    "Timetable": ("repeat_exact", "trip_blocks", "trip_rules", "timezone", "published")
    + ("trip_drift", "timed_fractions", "timed_counted"),
    "Transit": ("plan",),
    "TransferRules": ("timed",),
}
"""Fields that format 0001 lacks. They count only where they hold something, so that the digests
which it stored still match."""
_DESCRIPTIVE = {
    "Network": ("mode",),
    "Zones": ("labels",),
    "Routes": ("long_names",),
    "Timetable": ("trip_names", "trip_headsigns", "trip_stop_headsigns", "trip_shapes"),
    "Transit": ("details", "trip_shapes"),
}
"""Fields that bear on no cost, and never count."""


def _counted_fields(value: Any) -> list[object]:
    kind, counted = type(value).__name__, []
    for name in value.__dataclass_fields__:
        part = getattr(value, name)
        if name not in _ADDED.get(kind, ()):
            counted += [] if name in _DESCRIPTIVE.get(kind, ()) else [part]
            counted += [None, None] * ((kind, name) == ("Patterns", "ride"))  # two that it had
        elif part.astype(bool).any() if isinstance(part, np.ndarray) else part:
            counted += [name, part]
    return counted


def fingerprint(*values: object) -> str:
    """A digest of arrays, scalars, and dataclasses, dicts and sequences of them.

    Integer arrays of different widths digest alike, as do all NaNs, so a value has the same
    digest before and after it is stored.
    """
    digest = hashlib.sha256()

    def feed(value: object) -> None:
        if isinstance(value, np.ndarray):
            digest.update(repr(value.shape).encode())
            if value.dtype == object:
                digest.update(repr(value.tolist()).encode())
            elif value.dtype.kind == "f":
                alike = np.where(np.isnan(value), np.nan, value + 0.0)
                digest.update(np.ascontiguousarray(alike, dtype="<f8").data)
            else:
                digest.update(np.ascontiguousarray(value, dtype="<i8").data)
        elif hasattr(value, "__dataclass_fields__"):
            feed(_counted_fields(value))
        elif isinstance(value, Mapping):
            feed(sorted(value.items(), key=lambda item: item[0]))
        elif isinstance(value, list | tuple):
            for part in value:
                feed(part)
        else:
            digest.update(repr(value).encode())
        digest.update(b";")

    feed(values)
    return digest.hexdigest()[:32]
