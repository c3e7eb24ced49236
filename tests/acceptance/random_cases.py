"""A seed as one question, put both to the product and to the oracles."""

import os
import random
from dataclasses import dataclass, replace
from pathlib import Path

from tests.acceptance import random_tables
from tests.acceptance.random_feeds import DATE, RandomFeed
from tests.oracles.expanded import expanded_graph, stop_graph
from tests.oracles.gtfs import read_gtfs
from tests.oracles.links import LinkNetwork, link_graph, read_link_tables
from tests.oracles.places import read_zones
from tests.oracles.service import read_transit_tables
from transitnet.api.opening import open_source
from transitnet.api.project import Project


def seeds(count):
    """Set TRANSITNET_THOROUGH=20 to try twenty times as many."""
    return range(count * int(os.environ.get("TRANSITNET_THOROUGH", 1)))


@dataclass
class Case:
    source: Path
    project: Project
    options: dict
    """As ``Project.skim`` takes them."""
    network: object
    """The oracles' reading of the source."""
    threads: int

    def skim(self, **more):
        return self.project.skim(**self.options | more, threads=self.threads)

    def setup(self, **more):
        return self.project._study(**self.options | more)

    def graph(self, method=None):
        if isinstance(self.network, LinkNetwork):
            return link_graph(self.network, self.options["params"])
        if method == "network":
            return stop_graph(self.network, self.options["params"])
        return expanded_graph(self.network, method, self.options["params"])


def _start(seed):
    counts = random_tables.CENTROID_COUNTS
    rng = random.Random(seed)
    return rng, counts[seed % len(counts)], rng.choice([1, 2])


def roads(folder, seed):
    rng, centroids, threads = _start(seed)
    random_tables.write_roads(folder, rng, centroids)
    options = {"params": random_tables.road_parameters(rng)}
    return Case(folder, open_source(folder), options, read_link_tables(folder), threads)


def typed(folder, seed):
    rng, centroids, threads = _start(seed)
    modes = random_tables.write_typed_transit(folder, rng, centroids)
    service = read_transit_tables(folder)
    params = random_tables.transit_parameters(rng, modes)
    if not any(stop.point for stop in service.stops.values()):
        params.pop("allow_walk_only", None)
    return Case(folder, open_source(folder), {"params": params}, service, threads)


def gtfs(folder, seed, route_rules=True):
    rng, centroids, threads = _start(seed)
    feed = RandomFeed(folder, rng, centroids, route_rules)
    service = read_gtfs([feed.source], DATE, feed.period)
    options = {"date": DATE, "period": feed.period, "zones": feed.zones}
    options["params"] = random_tables.transit_parameters(rng, feed.modes)
    if feed.zones:
        service = replace(service, zones=read_zones(feed.zones))
    return Case(feed.source, open_source(feed.source), options, service, threads)
