"""A scenario's skim equals the skim of input files that were edited in the same way."""

import json
import random
from dataclasses import dataclass, field

import numpy as np
import pytest

from transitnet.api.opening import open_source

pytestmark = pytest.mark.filterwarnings("ignore::transitnet.errors.TransitnetWarning")

HEADWAYS = (8, 24, 40)  # Each, and its half, quarter and eighth, divides two hours.


@dataclass
class Row:
    """One direction of a route. A time of None is the link's."""

    route: str
    stops: list
    times: list
    headway: float
    speed: float = 1

    @property
    def hops(self):
        return list(zip(self.stops, self.stops[1:], strict=False))


@dataclass
class Town:
    """A network as a planner holds it. Each edit changes it, and returns the same as TOML keys."""

    kind: str
    rng: random.Random
    stops: dict = field(default_factory=dict)
    links: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)
    shut: set = field(default_factory=set)
    once_linked: set = field(default_factory=set)
    routes: int = 0

    def minutes(self):
        return 4 * self.rng.randint(1, 9) if self.kind == "gtfs" else self.rng.uniform(0, 9)

    def some_link(self):
        hops = {hop for row in self.rows for hop in row.hops}
        pair = self.rng.choice(sorted(hops | self.links.keys()))
        two_way = pair[::-1] in hops | self.links.keys() and self.rng.random() < 0.5
        return {"link": pair, "two_way": two_way}, [pair, pair[::-1]][: 1 + two_way]

    def add_stop(self):
        name, (lon, lat) = f"s{len(self.stops)}", (self.rng.uniform(0, 0.012) for _ in "xy")
        self.stops[name] = (5 + lon, 45 + lat)
        return {"stop": name, "lon": 5 + lon, "lat": 45 + lat}

    def close_stop(self):
        served = [row.stops for row in self.rows] if self.kind != "links" else self.links
        stop = self.rng.choice(self.rng.choice(list(served)))
        self.shut.add(stop)
        if self.kind == "links":
            self.links = {pair: costs for pair, costs in self.links.items() if stop not in pair}
        return {"stop": stop}

    def add_link(self):
        pair, two_way = tuple(self.rng.sample(list(self.stops), 2)), self.rng.random() < 0.6
        if pair in self.once_linked or pair[::-1] in self.once_linked:
            return None
        costs = {"time": self.minutes(), "toll": self.minutes()}
        self.once_linked.add(pair)
        self.links |= {way: dict(costs) for way in [pair, pair[::-1]][: 1 + two_way]}
        return {"link": pair, "two_way": two_way, **costs}

    def close_link(self):
        keys, ways = self.some_link()
        for way in ways:
            self.links.pop(way, None)
            self.once_linked.add(way)
            self.rows = [piece for row in self.rows for piece in cut(row, way)]
        return keys

    def change_link(self):
        (keys, ways), value = self.some_link(), self.minutes()
        linked = all(way in self.links for way in ways)
        name = self.rng.choice(["time", "toll", "speed_factor"]) if linked else "time"
        for way in ways:
            if way not in self.links:
                for row in self.rows:
                    times = zip(row.hops, row.times, strict=True)
                    row.times = [value if hop == way else time for hop, time in times]
            elif name == "speed_factor":
                self.links[way]["time"] /= value
            else:
                self.links[way][name] = value
        return keys | {name: value}

    def add_route(self):
        name, two_way = f"r{self.routes}", self.rng.random() < 0.6
        self.routes += 1
        stops = self.rng.sample(sorted(self.stops.keys() - self.shut), self.rng.randint(2, 4))
        keys = {"times": [self.minutes() for _ in stops[1:]]}
        if self.kind == "tables" and self.rng.random() < 0.6:
            stops, keys = stops[:1], {}
            while len(stops) < 5 and (onward := [b for a, b in self.links if a == stops[-1]]):
                stops.append(self.rng.choice(onward))
            if len(stops) < 2 or self.shut & set(stops):
                return None
            two_way &= all(hop in self.links for hop in zip(stops[1:], stops, strict=False))
        times, headway = keys.get("times", [None] * (len(stops) - 1)), self.rng.choice(HEADWAYS)
        self.rows += [Row(name, stops[::k], times[::k], headway) for k in (1, -1)[: 1 + two_way]]
        return {"route": name, "stops": stops, "headway": headway, "two_way": two_way, **keys}

    def close_route(self):
        name = self.rng.choice(self.rows).route
        self.rows = [row for row in self.rows if row.route != name]
        return {"route": name}

    def change_route(self):
        name = self.rng.choice(self.rows).route
        key = self.rng.choice(["headway", "frequency_factor", "speed_factor"])
        value = self.rng.choice(HEADWAYS) if key == "headway" else 2
        for row in (row for row in self.rows if row.route == name):
            row.headway = {"headway": value, "frequency_factor": row.headway / 2}.get(
                key, row.headway
            )
            row.speed *= value if key == "speed_factor" else 1
        return {"route": name, key: value}

    def files(self):
        """The input files. A far-off pair of stops keeps each of them from being empty."""
        stops = self.stops | {"far": (5.1, 45.1), "off": (5.2, 45.1)}
        links = self.links | {("far", "off"): {"time": 1, "toll": 1}}
        rows = [*self.rows, Row("kept", ["far", "off"], [4], 8)]
        yield "zones.csv", ["id,node", *(f"{stop},{stop}" for stop in stops)]
        if self.kind == "gtfs":
            yield from gtfs_files(stops, rows, self.shut)
            return
        yield "nodes.csv", ["id,lon,lat", *(f"{stop},{x},{y}" for stop, (x, y) in stops.items())]
        costs = (f"{a},{b},{each['time']},{each['toll']}" for (a, b), each in links.items())
        yield "links.csv", ["from,to,time,toll", *costs]
        if self.kind == "tables":
            lines = ["route,stops,headway,times,pickup,drop_off"]
            for row in rows:
                own = zip(row.hops, row.times, strict=True)
                times = [(links[hop]["time"] if t is None else t) / row.speed for hop, t in own]
                by_link = row.speed == 1 and None in row.times
                usable = " ".join(str(int(stop not in self.shut)) for stop in row.stops)
                times = "" if by_link else " ".join(map(str, times))
                lines.append(
                    f"{row.route},{' '.join(row.stops)},{row.headway},{times},{usable},{usable}"
                )
            yield "routes.csv", lines

    def write(self, folder):
        folder.mkdir()
        for name, lines in self.files():
            (folder / name).write_text("\n".join(lines) + "\n")
        return folder


def cut(row, way):
    if way not in row.hops:
        return [row] if row.hops else []
    at = row.hops.index(way)
    parts = (slice(0, at + 1), slice(0, at)), (slice(at + 1, None),) * 2
    pieces = (Row(row.route, row.stops[s], row.times[t], row.headway, row.speed) for s, t in parts)
    return [piece for each in pieces for piece in cut(each, way)]


def gtfs_files(stops, rows, shut):
    yield "agency.txt", ["agency_name,agency_url,agency_timezone", "Town,http://localhost,UTC"]
    yield "calendar_dates.txt", ["service_id,date,exception_type", "day,20260302,1"]
    yield (
        "stops.txt",
        ["stop_id,stop_lon,stop_lat", *(f"{s},{x},{y}" for s, (x, y) in stops.items())],
    )
    yield "routes.txt", ["route_id,route_type", *sorted({f"{row.route},3" for row in rows})]
    trips = ["trip_id,route_id,service_id"]
    repeats = ["trip_id,start_time,end_time,headway_secs"]
    calls = ["trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type"]
    for trip, row in enumerate(rows):
        trips.append(f"{trip},{row.route},day")
        repeats.append(f"{trip},03:00:00,12:00:00,{round(row.headway * 60)}")
        for at, stop in enumerate(row.stops):
            minutes, seconds = divmod(round(sum(row.times[:at]) * 60 / row.speed), 60)
            clock, off = f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}", int(stop in shut)
            calls.append(f"{trip},{at},{stop},{clock},{clock},{off},{off}")
    yield from {"trips.txt": trips, "frequencies.txt": repeats, "stop_times.txt": calls}.items()


EDITS = {
    "links": "add_stop close_stop add_link close_link change_link",
    "tables": "add_stop close_stop add_link close_link change_link add_route close_route "
    "change_route",
    "gtfs": "add_stop close_stop close_link change_link add_route close_route change_route",
}


@pytest.mark.parametrize("kind", EDITS)
def test_a_scenario_skims_as_the_same_edits_made_by_hand(kind, tmp_path):
    changed = 0
    for seed in range(25):
        town = Town(kind, random.Random(seed))
        for step, times in {"add_stop": 9, "add_link": 22, "add_route": 9}.items():
            for _ in range(times * (step in EDITS[kind])):
                getattr(town, step)()
        base, text = open_source(town.write(tmp_path / f"{seed}")), ""
        for step in town.rng.choices(EDITS[kind].split(), k=5):
            if keys := getattr(town, step)():
                keys = {"action": step.split("_")[0]} | keys
                text += "[[edit]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in keys.items())
        (scenario := tmp_path / f"{seed}.toml").write_text(text)
        edited = town.write(tmp_path / f"{seed} by hand")
        options = {
            "method": town.rng.choice(["strategies", "path"]),
            "matrices": ["cost"],
            "params": {"weights.toll": 0.5} if kind == "links" else {},
        }
        own = {"zones": tmp_path / f"{seed}" / "zones.csv", **options}
        before = base.skim(**own)["cost"]
        got = base.skim(scenario=scenario, zones=edited / "zones.csv", **options)["cost"]
        expected = open_source(edited).skim(zones=edited / "zones.csv", **options)["cost"]
        np.testing.assert_allclose(got, expected, rtol=1e-5, err_msg=f"seed {seed}:\n{text}")
        np.testing.assert_array_equal(base.skim(**own)["cost"], before)
        changed += not np.array_equal(got[:9, :9], before[:9, :9], equal_nan=True)
    assert changed >= 20
