"""Links' lengths as they are drawn, against which a file's units are checked."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from transitnet.model.arrays import Flags, Floats, Ints
from transitnet.model.earth import great_circle_km
from transitnet.model.network import Nodes
from transitnet.readers.links.shapes import lengths_km
from transitnet.readers.tabular.coordinates import Geometries
from transitnet.readers.units import KM, MINUTES

SLOWEST_KMH, FASTEST_KMH = 2.0, 400.0
_MERCATOR_GROWTH = 1.0011
"""Web Mercator's sphere is this much larger than the Earth's mean."""


@dataclass(frozen=True, eq=False)
class Drawn:
    """By link. Both numbers are NaN where a link's place on the Earth is not known."""

    km: Floats
    lat: Floats
    bent: Flags
    """Its line follows the road. A straight one shows only the least that its length can be."""

    @classmethod
    def of_lines(cls, lines: Geometries, geographic: bool) -> Drawn:
        """Along each link's line, which may be missing."""
        lines = lines if geographic else np.full(len(lines), None)
        lat = shapely.bounds(lines)[:, [1, 3]].mean(axis=1)
        return cls(lengths_km(lines), lat, shapely.get_num_coordinates(lines) > 2)

    @classmethod
    def between(
        cls, nodes: Nodes, tail: Ints, head: Ints, geographic: bool, lines: Geometries | None = None
    ) -> Drawn:
        """From node to node: straight, but for the links that have a line."""
        x, y = (nodes.x, nodes.y) if geographic else np.full((2, len(nodes)), np.nan)
        km, lat = great_circle_km(x[tail], y[tail], x[head], y[head]), (y[tail] + y[head]) / 2
        if lines is None:
            return cls(km, lat, np.zeros(len(km), bool))
        along, missing = cls.of_lines(lines, geographic), shapely.is_missing(lines)
        return cls(np.where(missing, km, along.km), np.where(missing, lat, along.lat), along.bent)

    def take(self, links: Ints) -> Drawn:
        """Of these links."""
        return Drawn(self.km[links], self.lat[links], self.bent[links])

    def km_a_unit(self, lengths: Floats) -> float:
        """How long a length of 1 is typically drawn, or NaN."""
        return _median_ratio(self.km, lengths)

    def fitting_unit(self, lengths: Floats) -> str | None:
        """The unit in which the lengths are about those drawn."""
        ratio = self.km_a_unit(lengths)
        return next((unit for unit, size in KM.items() if 0.75 < ratio / size < 1.15), None)

    def allows(self, lengths: Floats, unit: str) -> bool:
        """A road may wind to three times a straight line, but is about as long as a traced one."""
        traced = _median_ratio(self.km[self.bent], lengths[self.bent]) / KM[unit]
        ratio = self.km_a_unit(lengths) / KM[unit]
        return not (ratio > 1.15 or ratio < 0.33 or traced < 0.7)

    def from_web_map(self, lengths: Floats) -> tuple[Floats, str] | None:
        """If most lengths were measured on a web map, which stretches them: all of them in km on
        the ground, and the file's unit."""
        shrink = np.cos(np.radians(self.lat))
        usable = (self.km > 0) & (lengths > 0) & (shrink < 0.98)
        for unit in ("m", "km"):
            km = lengths * KM[unit]
            stretched = usable & np.isclose(km * shrink, _MERCATOR_GROWTH * self.km, 0.004, 0)
            if stretched.sum() > 0.8 * usable.sum():
                return np.where(stretched, km * shrink, km), unit
        return None

    def doubt_of_minutes(self, times: Floats) -> str | None:
        """Why the times are unlikely to be minutes, and the flag that would suit them."""
        kmh = 60 * _median_ratio(self.km, times)
        if not (kmh < SLOWEST_KMH or kmh > FASTEST_KMH):
            return None
        likely = [it for it, size in MINUTES.items() if SLOWEST_KMH <= kmh / size <= FASTEST_KMH]
        return (
            f"in minutes they give a typical speed of {kmh:,.1f} km/h. "
            f"{_advice('--time-unit', next(iter(likely), None))}"
        )

    def doubt_of_km(self, lengths: Floats) -> str | None:
        """The same, of lengths and kilometres."""
        if self.allows(lengths, "km"):
            return None
        return (
            f"a length of 1 is drawn as {self.km_a_unit(lengths):,.4g} km. "
            f"{_advice('--length-unit', self.fitting_unit(lengths))}"
        )


def _advice(flag: str, unit: str | None) -> str:
    return f"Give {flag} {unit}" if unit else f"Check the coordinates, or give {flag}"


def _median_ratio(top: Floats, bottom: Floats) -> float:
    usable = (top > 0) & (bottom > 0) & np.isfinite(top) & np.isfinite(bottom)
    with np.errstate(over="ignore"):
        return float(np.median(top[usable] / bottom[usable])) if usable.any() else np.nan
