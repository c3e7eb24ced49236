"""Transit service in one period, as plain values; and the tables format's."""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from tests.oracles.links import read_link_tables
from tests.oracles.places import Zone, great_circle_km, read_zones
from tests.oracles.rows import is_yes, number, read_rows


@dataclass(frozen=True)
class Stop:
    point: tuple | None
    station: str
    """Its own id if it has no station."""
    section: bool = False
    fare_zone: str = ""


@dataclass(frozen=True, eq=False)
class Line:
    """A pattern. Each list has an item a call, or an item a hop."""

    route: str
    mode: str
    stops: list
    frequency: list
    """By hop: departures a minute that may be boarded; infinite for no wait."""
    drop_off: list
    dwell: list
    ride: list
    least_ride: list
    km: list
    feed: str = ""
    agency: str = ""


@dataclass(frozen=True)
class Rule:
    """A transfer rule. Its ends are stops or stations; a blank route is any."""

    start: str
    end: str
    minutes: float | None = None
    penalty: float | None = None
    forbidden: bool = False
    from_route: str = ""
    to_route: str = ""
    offer: bool = False
    """GTFS's types 0 and 1."""


@dataclass
class Service:
    stops: dict = field(default_factory=dict)
    lines: list = field(default_factory=list)
    rules: list = field(default_factory=list)
    zones: list = field(default_factory=list)
    stage_prices: list = field(default_factory=list)
    tickets: list = field(default_factory=list)

    def members(self):
        """The stops that each id stands for: a stop for itself, a station for its own."""
        members = defaultdict(list)
        for name, stop in self.stops.items():
            for place in {name, stop.station}:
                members[place].append(name)
        return members


def read_transit_tables(folder):
    network = read_link_tables(folder)
    quickest = {}
    for link in sorted(network.links, key=lambda link: link.costs["time"]):
        quickest.setdefault(link[:2], link.costs)
    lines = [
        line
        for row in read_rows(folder, "routes.csv")
        for line in _typed_lines(row, quickest, network.points)
    ]
    sections = {row["id"] for row in read_rows(folder, "nodes.csv") if is_yes(row["section"])}
    names = dict.fromkeys([*network.nodes, *(stop for line in lines for stop in line.stops)])
    stops = {name: Stop(network.points.get(name), name, name in sections) for name in names}
    rules = [
        Rule(r["from"], r["to"], number(r["time"]), number(r["penalty"]), is_yes(r["forbidden"]))
        for r in read_rows(folder, "transfers.csv")
    ]
    fares = sorted((int(r["sections"]), float(r["fare"])) for r in read_rows(folder, "fares.csv"))
    zones = read_zones(Path(folder) / "zones.csv") or [Zone(name, name) for name in stops]
    return Service(stops, lines, rules, zones, [price for _, price in fares])


def _typed_lines(row, quickest, points):
    stops, times = row["stops"].split(), [float(each) for each in row["times"].split()]
    headway = number(row["headway"], 0)
    for step in (1, -1) if is_yes(row["two_way"]) else (1,):
        hops = list(itertools.pairwise(stops[::step]))
        ride = times[::step] or [quickest[hop]["time"] for hop in hops]
        km = [
            quickest.get((a, b), {}).get("distance", great_circle_km(points.get(a), points.get(b)))
            for a, b in hops
        ]
        yield Line(
            route=row["route"],
            mode=row["mode"],
            stops=stops[::step],
            frequency=[1 / headway if headway else math.inf] * len(hops),
            drop_off=[True] * len(stops),
            dwell=[0.0] * len(stops),
            ride=ride,
            least_ride=ride,
            km=km,
        )
