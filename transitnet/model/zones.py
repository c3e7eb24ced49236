"""The places between which costs are computed, and the trips between them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Floats, Ints, Texts
from transitnet.model.columns import Columns


@dataclass(frozen=True, eq=False)
class Zones(Columns):
    """Zones, each tied to a node or placed by its centroid."""

    ids: Texts
    nodes: Texts
    """The id of the node that the zone is tied to, or blank."""
    x: Floats
    """The centroid, in the network's coordinates. May be NaN for a zone tied to a node."""
    y: Floats
    attributes: dict[str, Floats]
    """Numeric columns such as jobs and population. NaN where blank."""
    shapes: Texts | None = None
    """Each zone's polygon as WKB bytes, or None."""
    names: Texts | None = None
    """What people call each zone, or None if the file has no names."""
    labels: dict[str, Texts] = field(default_factory=dict)
    """Text columns such as a district, blank where unknown."""

    @classmethod
    def of(cls, ids: Texts, **columns: Any) -> Zones:
        """Zones with the given columns, and defaults for the rest."""
        count = len(ids)
        defaults: dict[str, Any] = {
            "nodes": np.full(count, "", dtype=object),
            "x": np.full(count, np.nan),
            "y": np.full(count, np.nan),
            "attributes": {},
        }
        return cls(ids=ids, **(defaults | columns))


@dataclass(frozen=True, eq=False)
class Demand(Columns):
    """Trips between centroids: a row for each pair that has some, and no pair twice."""

    origin: Ints
    """A position among the centroids that the demand was read against."""
    destination: Ints
    trips: Floats


def column_of(zones: Zones, name: str) -> str:
    """The zones' own spelling of a numeric column."""
    known = zones.attributes
    found = (
        name if name in known else {each.casefold(): each for each in known}.get(name.casefold())
    )
    if found is None:
        raise InputError(
            f"the zones have no numeric column {name!r}",
            fix=f"{did_you_mean(name, known)}They have {', '.join(known) or 'none'}.",
        )
    if np.isinf(known[found]).any():
        zone = zones.ids[np.isinf(known[found]).argmax()]
        raise InputError(f"{found} is infinite in zone {zone}", fix="Correct the zones' file.")
    return found
