"""The networks that the benchmark runs on."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from tests.inputs import DATA
from tests.oracles.places import read_zones
from transitnet import import_network, read_network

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


def porto_alegre_places(folder):
    """Files of very many and of a few random points in the city, by their counts."""
    rng = np.random.default_rng(0)
    files = {count: folder / f"places_{count}.csv" for count in (100_000, 15)}
    for count, path in files.items():
        lon, lat = rng.uniform(-51.22, -51.15, count), rng.uniform(-30.09, -30.01, count)
        pd.DataFrame({"lon": lon, "lat": lat}).to_csv(path, index_label="id")
    return files


def porto_alegre_streets():
    """As the peers can take them: no turn rules, and each zone tied to its nearest node."""
    network = read_network(real("osm/porto_alegre.osm.pbf"))._network()
    nodes, links = network.nodes, network.links
    graph = coo_array((np.ones(len(links)), (links.tail, links.head)), shape=(len(nodes),) * 2)
    part = connected_components(graph, connection="strong")[1]
    main = np.flatnonzero((part == np.bincount(part).argmax()) & nodes.through)
    points = [zone.point for zone in read_zones(real(PORTO_ALEGRE_ZONES))]
    ids = nodes.ids[np.unique(main[KDTree(np.c_[nodes.x, nodes.y][main]).query(points)[1]])]
    tables = as_tables(network, ids)
    return tables | {"nodes": tables["nodes"].assign(lon=nodes.x, lat=nodes.y)}


def as_tables(network, zone_nodes):
    """A link network's times and distances, as ``import_network`` takes them."""
    nodes, links = network.nodes, network.links
    costs = {name: links.costs[name] for name in ("time", "distance")}
    return {
        "nodes": pd.DataFrame({"id": nodes.ids, "through": nodes.through}),
        "links": pd.DataFrame({"from": nodes.ids[links.tail], "to": nodes.ids[links.head]} | costs),
        "zones": pd.DataFrame({"id": zone_nodes, "node": zone_nodes}),
    }
