"""The area that one origin reaches within each of some times.

The router gives the time to every stop. From a stop, people walk on as far as the time
left and ``access_radius`` allow; on a link network, time grows evenly along a link.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import cKDTree
from shapely import Geometry

from transitnet.analyses.street_grid import StreetGrid, street_grid
from transitnet.errors import InputError, UsageError
from transitnet.model.arrays import Floats, Ints
from transitnet.model.earth import Points, in_space_km
from transitnet.model.setup import Setup
from transitnet.prepare.walking.walkways import Walkways
from transitnet.routers.links.layout import joins_of
from transitnet.routers.links.spread import spread
from transitnet.routers.plan import Work
from transitnet.routers.router import Router


def isochrones(router: Router, matrix: str, limits: Sequence[float], work: Work) -> list[Geometry]:
    """A (multi)polygon for each limit, from a study of one origin and, on transit, every stop."""
    setup, ends = router.setup, router.ends
    nodes = setup.network.nodes
    if np.isnan(nodes.x).all() or setup.network.transit and not setup.network.geographic:
        raise InputError(
            "isochrones need the network's longitudes and latitudes",
            file=setup.source,
            fix="Give the nodes coordinates, and import it again (with --crs if they are x and y).",
        )
    rate = _walking_rate(setup, matrix)
    origin = Points(ends.origins.x, ends.origins.y)
    if not setup.network.has_routes:
        return _along_links(router, origin, matrix, rate, limits)
    if setup.egress_by != "walk":
        raise UsageError("an isochrone's last leg is on foot", fix="Leave out --egress-by.")
    cells = router.cells_within(matrix, max(limits), work)
    cells = np.where(np.isnan(cells), np.inf, cells)
    stops = Points(ends.destinations.x, ends.destinations.y)
    return [
        _on_foot(setup, origin, stops, (limit - cells) / rate, limit / rate) for limit in limits
    ]


def _walking_rate(setup: Setup, matrix: str) -> float:
    """What a km on foot adds to the matrix."""
    parameters, minutes = setup.parameters, 60 / setup.parameters.walk_speed
    by_name = {"time": minutes, "distance": 1.0}
    if not setup.network.has_routes:
        weights = parameters.family("weights.") if matrix == "cost" else {matrix: 1.0}
        return sum(weight * by_name.get(name, 0) for name, weight in weights.items())
    rate = (
        parameters.walk_weight * minutes if matrix == "cost" else by_name.get(matrix.split("_p")[0])
    )
    if not rate:
        raise UsageError(
            f"walking adds nothing to {matrix}, so it has no isochrones",
            fix="Leave out --matrix, or give cost, time or distance.",
        )
    return rate


def _on_foot(
    setup: Setup, origin: Points, stops: Points, left_km: Floats, whole_km: float
) -> Geometry:
    """The union of what can be walked from the origin, and from each stop in the time left."""
    parameters = setup.parameters
    radius = parameters.access_radius / 1000 * parameters.walk_detour
    if setup.must_use:
        whole_km = 0
    elif not setup.quickest:
        whole_km = min(whole_km, 2 * radius if parameters.allow_walk_only else 0)
    x, y = np.append(stops.x, origin.x), np.append(stops.y, origin.y)
    left = np.append(np.minimum(left_km, radius), whole_km)
    walkways, parts = Walkways.of(setup), []
    usable = (left > 0) & np.isfinite(x + y)
    if (streets := walkways.streets) is not None and setup.network.streets is not None:
        snaps = streets.snap(x, y)
        on = usable & (snaps.link >= 0)
        spare = streets.km_to_spare(snaps[on], left[on])
        grid = street_grid(setup.network.streets)
        links, link = grid.network.links, grid.link
        km = links.costs["distance"][link]
        with np.errstate(invalid="ignore"):  # no share of a closed link
            onward = spare[links.tail][link] - grid.share * km
            spare = np.fmax(onward, spare[links.head][link] - (1 - grid.share) * km)
        start, point, share = grid.near(*streets.on_links(snaps[on]))
        np.fmax.at(spare, point, (left - snaps.off_km)[on][start] - share * km[point])
        parts.append(grid.area(spare, 1.0, Points(x[on], y[on]), left[on]))
        usable &= ~on
    parts.append(_circles(x[usable], y[usable], left[usable] / parameters.walk_detour))
    parts = [each for each in parts if not each.is_empty]
    return parts[0] if len(parts) == 1 else shapely.union_all(parts or [shapely.Polygon()])


def _circles(lon: Floats, lat: Floats, km: Floats) -> Geometry:
    if not len(km):
        return shapely.Polygon()
    turn = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    north = (km / StreetGrid.KM_A_DEGREE)[:, None]
    east = north / np.cos(np.radians(lat))[:, None]
    rings = np.stack([lon[:, None] + east * np.cos(turn), lat[:, None] + north * np.sin(turn)], -1)
    return shapely.union_all(shapely.polygons(rings[_not_inside_another(lon, lat, km)]))


def _not_inside_another(lon: Floats, lat: Floats, km: Floats) -> Ints:
    """Most of a city's circles add nothing to their union, which is slow to take."""

    places = in_space_km(lon, lat)
    apart, near = cKDTree(places).query(places, k=list(range(1, min(len(km), 12) + 1)))
    return np.flatnonzero(~(km[near] > km[:, None] + apart).any(axis=1))


def _along_links(
    router: Router, origin: Points, matrix: str, rate: float, limits: Sequence[float]
) -> list[Geometry]:
    setup, network = router.setup, router.setup.network
    grid, ends = street_grid(network), router.ends
    taken = np.full(len(grid.link), np.inf)
    for join in np.flatnonzero(joins_of(setup, ends.centroids, ends.tied).place == 0).tolist():
        reach = spread(setup, ends, matrix, max(limits), join)
        for link, share in ((grid.link, grid.share), (grid.reverse, 1 - grid.share)):
            np.minimum(taken, reach.at(link, share), out=taken)
    rate *= setup.parameters.walk_detour * network.geographic
    return [grid.area(limit - taken, rate, origin, np.array([limit])) for limit in limits]
