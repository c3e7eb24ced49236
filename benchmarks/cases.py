"""The networks that the benchmark runs on, as studies."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from tests.inputs import DATA
from tests.oracles.places import read_zones
from transitnet import import_network
from transitnet.api.opening import open_source
from transitnet.model.zones import Demand, Zones

PORTO_ALEGRE_FEEDS = "gtfs/porto_alegre_bus.zip", "gtfs/porto_alegre_rail.zip"
PORTO_ALEGRE_ZONES = "zones/porto_alegre.csv"
PORTO_ALEGRE_DATE = "2019-05-07"


class MissingData(Exception):
    """A case needs real data, which the project does not hold."""


def real(name):
    if not (DATA / name).exists():
        raise MissingData(f"needs {name}; set TRANSITNET_DATA to its folder")
    return DATA / name


def porto_alegre_project(folder):
    """Both feeds and the zones, stored once for all the sections."""
    path = folder / "porto_alegre.gpkg"
    if not path.exists():
        zones = real(PORTO_ALEGRE_ZONES)
        import_network(path, *map(real, PORTO_ALEGRE_FEEDS)).set_zones(zones)
    return path


def porto_alegre_with_streets(folder):
    """The same, with every way to travel, and decomposed."""
    path = folder / "porto_alegre_every_way.gpkg"
    if not path.exists():
        files = map(real, (*PORTO_ALEGRE_FEEDS, "osm/porto_alegre.osm.pbf"))
        project = import_network(path, *files)
        project.set_zones(real(PORTO_ALEGRE_ZONES))
        project.decompose()
    return path


def porto_alegre_streets():
    """Each zone is tied to its nearest through node, so that peers need not snap."""
    setup = open_source(real("osm/porto_alegre.osm.pbf"))._study()
    nodes, links = setup.network.nodes, setup.network.links
    graph = coo_array((np.ones(len(links)), (links.tail, links.head)), shape=(len(nodes),) * 2)
    part = connected_components(graph, connection="strong")[1]
    main = np.flatnonzero((part == np.bincount(part).argmax()) & nodes.through)
    points = [zone.point for zone in read_zones(real(PORTO_ALEGRE_ZONES))]
    ids = nodes.ids[np.unique(main[KDTree(np.c_[nodes.x, nodes.y][main]).query(points)[1]])]
    return replace(setup, zones=Zones.of(ids, nodes=ids))


def demand_between_all(centroids):
    """Seeded trips for every pair: the most that an assignment can be asked to load."""
    origin, destination = np.nonzero(~np.eye(centroids, dtype=bool))
    trips = np.random.default_rng(0).uniform(0.1, 2, len(origin))
    return Demand(origin.astype(np.int32), destination.astype(np.int32), trips)
