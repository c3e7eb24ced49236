"""Zones as a grid over a network."""

from __future__ import annotations

import math

import numpy as np
import shapely
from scipy.spatial import KDTree

from transitnet.errors import InputError, LimitError, UsageError
from transitnet.model.arrays import Floats, texts
from transitnet.model.earth import EARTH_RADIUS_KM, in_space_km
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.zones import Zones
from transitnet.readers import limits


def grid_zones(
    network: Network, metres: float, reach_metres: float = Parameters.access_radius
) -> Zones:
    """The square cells that hold a node or have one within reach of their middle."""
    if not 0 < metres < 1e7:
        raise UsageError(f"a grid cannot have cells of {metres:g} m", fix="Try 500.")
    x, y = _places(network)
    high = math.degrees(metres / 1000 / EARTH_RADIUS_KM)
    wide = high / max(math.cos(math.radians((y.min() + y.max()) / 2)), 0.01)
    with np.errstate(all="ignore"):
        across, up = np.ptp(x) // wide + 1, np.ptp(y) // high + 1
        count = across * up
    if not count <= limits.MAX_GRID_CELLS:
        raise LimitError(
            f"a {metres:g} m grid over this network has {count:,.0f} cells, past the limit "
            f"of {limits.MAX_GRID_CELLS:,}",
            fix="Use larger cells; `transitnet check` finds stops that lie far from the rest.",
        )
    west, south = (x.min() + x.max() - wide * across) / 2, (y.min() + y.max() - high * up) / 2
    row, column = np.divmod(np.arange(int(count)), int(across))
    lon, lat = west + wide * (column + 0.5), south + high * (row + 0.5)
    gaps, _ = KDTree(in_space_km(x, y)).query(
        in_space_km(lon, lat), distance_upper_bound=reach_metres / 1000
    )
    kept = np.isfinite(gaps)
    holding = np.clip((y - south) // high, 0, up - 1) * across
    kept[(holding + np.clip((x - west) // wide, 0, across - 1)).astype(int)] = True
    lon, lat = np.where(lon > 180, lon - 360, lon)[kept], lat[kept]
    cells = shapely.box(lon - wide / 2, lat - high / 2, lon + wide / 2, lat + high / 2)
    ids = texts(map(str, range(1, len(lon) + 1)))
    return Zones.of(ids, x=lon, y=lat, shapes=shapely.to_wkb(cells))


def _places(network: Network) -> tuple[Floats, Floats]:
    """Of the nodes, or the stops that are called at, but for those at 0, 0."""
    x, y = network.nodes.x, network.nodes.y
    placed = ~np.isnan(x) & ((x != 0) | (y != 0))
    if network.transit is not None:
        placed &= np.isin(np.arange(len(x)), network.transit.patterns.stop)
    if not network.geographic or not placed.any():
        raise InputError(
            "a grid needs a network whose place on the Earth is known",
            fix="Import it again with coordinates (and --crs), or give --nodes.",
        )
    x, y = x[placed], y[placed]
    across_180 = np.ptp(x % 360) < np.ptp(x) - 180
    return x % 360 if across_180 else x, y
