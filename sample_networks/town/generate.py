"""Eastmere, an invented town on a bay. Run this file to write the sample again.

Places are laid out in kilometres east and north of the market square.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

Point = tuple[float, float]
Row = Sequence[object]

SQUARE_LON, SQUARE_LAT, KM_A_DEGREE = 171.93, -43.72, 111.195
PLACES = {
    "Market Square": (0.0, 0.0),
    "Station Approach": (-0.62, 0.52),
    "Town Hall": (0.55, -0.28),
    "Harbour": (1.45, -0.85),
    "Old Bridge": (-0.25, -0.85),
    "Hospital": (0.55, 1.25),
    "Westgate": (-1.55, 0.75),
    "Millbrook": (-2.75, 0.55),
    "Orchard Park": (-3.85, 1.05),
    "Highfield": (-1.95, 1.95),
    "Beacon Hill": (-2.55, 2.95),
    "Northcote": (-0.45, 2.15),
    "Kiln Green": (-0.25, 3.25),
    "University": (1.65, 2.15),
    "Fernlea": (2.75, 2.85),
    "Eastcliff": (1.85, 0.55),
    "Lighthouse": (3.25, 0.85),
    "Southbank": (-0.45, -1.75),
    "Saltmarsh": (0.55, -2.65),
    "The Dunes": (1.55, -3.15),
    "Foundry Park": (-2.15, -1.45),
    "Willow Vale": (-1.55, -2.85),
}
ROADS = {
    "High Street": ("Station Approach", "Market Square", "Town Hall"),
    "Quay Street": ("Town Hall", "Harbour"),
    "West Road": ("Station Approach", "Westgate", "Millbrook", "Orchard Park"),
    "Beacon Road": ("Westgate", "Highfield", "Beacon Hill"),
    "Kiln Road": ("Station Approach", "Northcote", "Kiln Green"),
    "College Road": ("Market Square", "Hospital", "University", "Fernlea"),
    "Cliff Road": ("Town Hall", "Eastcliff", "Lighthouse"),
    "Bridge Street": ("Market Square", "Old Bridge", "Southbank"),
    "Marsh Road": ("Southbank", "Saltmarsh", "The Dunes"),
    "Vale Road": ("Southbank", "Willow Vale"),
    "Foundry Road": ("Old Bridge", "Foundry Park"),
    "Park Avenue": ("Highfield", "Northcote", "Hospital", "Eastcliff"),
}
CENTRE = "Station Approach, Market Square"
BUSES = {
    # route: colour, minutes between buses at the peak, and the places that it passes
    "1": ("D7263D", 10, f"Orchard Park, Millbrook, Westgate, {CENTRE}, Town Hall, Harbour"),
    "2": ("1B998B", 15, f"Beacon Hill, Highfield, Westgate, {CENTRE}, Town Hall, Eastcliff, "
          "Lighthouse"),
    "3": ("F49D37", 15, f"Kiln Green, Northcote, {CENTRE}, Old Bridge, Southbank, Saltmarsh, "
          "The Dunes"),
    "4": ("3F88C5", 12, "Fernlea, University, Hospital, Market Square, Old Bridge, Southbank, "
          "Willow Vale"),
    "5": ("7B4B94", 20, "University, Hospital, Market Square, Old Bridge, Foundry Park"),
    "6": ("6A994E", 30, "Highfield, Northcote, Hospital, Eastcliff"),
}  # fmt: skip
STATIONS = {
    # id: name, place, fare zone
    "ashgrove": ("Ashgrove", (-4.15, -2.55), "outer"),
    "foundry": ("Foundry Park Station", (-2.22, -1.36), "inner"),
    "central": ("Eastmere Central", (-0.66, 0.60), "inner"),
    "university": ("University Station", (1.57, 2.22), "inner"),
    "norwood": ("Norwood", (4.05, 4.15), "outer"),
}
WORKPLACES = (
    # place, spread in km, jobs in a zone at its middle
    ("Market Square", 0.55, 1500),
    ("Hospital", 0.3, 1100),
    ("University", 0.4, 800),
    ("Harbour", 0.4, 500),
    ("Foundry Park", 0.55, 750),
)
CROSS_STREETS = (
    "Alder Ash Aspen Beech Birch Cedar Cherry Elder Elm Hawthorn Hazel Holly Juniper Larch Laurel "
    "Lime Maple Myrtle Oak Pine Poplar Rowan Spruce Sycamore Walnut Yew"
)
STOP_SPACING_KM, ZONE_SPACING_KM, BUS_KMH, TRAIN_KMH, TRIPS = 0.4, 0.5, 21, 60, 4000


def degrees(point: Point) -> tuple[str, str]:
    """Longitude and latitude."""
    lon = SQUARE_LON + point[0] / (KM_A_DEGREE * math.cos(math.radians(SQUARE_LAT)))
    return f"{lon:.5f}", f"{SQUARE_LAT + point[1] / KM_A_DEGREE:.5f}"


def csv(header: str, rows: Iterable[Row]) -> str:
    """A table's text."""
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def clock(seconds: int) -> str:
    """A GTFS time."""
    return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


def lay_stops() -> tuple[dict[str, Point], dict[tuple[str, str], list[str]]]:
    """Every bus stop by name, and the stops passed between each two neighbouring places."""
    chance = random.Random(1)
    stops, between = dict(PLACES), {}
    streets = CROSS_STREETS.split()
    for road, places in ROADS.items():
        for start, end in pairwise(places):
            (x, y), (far_x, far_y) = PLACES[start], PLACES[end]
            hops = round(math.dist(PLACES[start], PLACES[end]) / STOP_SPACING_KM)
            bend = 0.24 * (chance.random() - 0.5)
            names = []
            for hop in range(1, hops):
                along, aside = hop / hops, bend * math.sin(math.pi * hop / hops)
                names.append(f"{road} / {streets[len(stops) * 7 % len(streets)]} Lane")
                stops[names[-1]] = (
                    x + along * (far_x - x) - aside * (far_y - y),
                    y + along * (far_y - y) + aside * (far_x - x),
                )
            between[start, end], between[end, start] = names, names[::-1]
    return stops, between


STOPS, BETWEEN = lay_stops()
STOP_IDS = {name: str(number) for number, name in enumerate(STOPS, 101)}


def calls(
    trip: str, stops: list[tuple[str, Point]], start: int, kmh: float, dwell: int
) -> list[Row]:
    """A trip's rows of stop_times.txt. Traffic is slower near the square."""
    rows: list[Row] = [(trip, clock(start), clock(start), stops[0][0], 1)]
    for sequence, ((_, before), (stop, here)) in enumerate(pairwise(stops), 2):
        speed = kmh * (0.7 if math.hypot(*here) < 1 else 1)
        arrival = start + 5 * round(720 * math.dist(before, here) / speed)
        start = arrival + (dwell if sequence < len(stops) else 0)
        rows.append((trip, clock(arrival), clock(start), stop, sequence))
    return rows


def timetable() -> dict[str, str]:
    """Buses run at headways; trains have a trip for each departure."""
    trips: list[Row] = []
    stop_times: list[Row] = []
    frequencies: list[Row] = []
    for route, (_, peak, passed) in BUSES.items():
        places = passed.split(", ")
        names = places[:1] + [n for a, b in pairwise(places) for n in (*BETWEEN[a, b], b)]
        bands = {
            "weekday": [(6, 7, 30), (7, 9, peak), (9, 16, 20), (16, 18, peak), (18, 23, 30)],
            "weekend": [(8, 22, 30)],
        }
        for direction, way in enumerate((names, names[::-1])):
            for service, hours in bands.items():
                trip = f"{route}-{service}-{direction}"
                trips.append((route, service, trip, direction))
                stops = [(STOP_IDS[name], STOPS[name]) for name in way]
                stop_times += calls(trip, stops, hours[0][0] * 3600, BUS_KMH, 0)
                for start, end, headway in hours:
                    seconds = max(headway, peak) * 60
                    frequencies.append((trip, clock(start * 3600), clock(end * 3600), seconds))
    line = list(STATIONS.items())
    peaks = [*range(7 * 60 + 15, 9 * 60, 30), *range(16 * 60 + 15, 18 * 60, 30)]
    for direction, way in enumerate((line, line[::-1])):
        platforms = [(f"{name}{direction + 1}", place) for name, (_, place, _) in way]
        for minute in sorted([*range(6 * 60, 22 * 60, 30), *peaks]):
            trip = f"R{direction}-{minute // 60:02d}{minute % 60:02d}"
            trips.append(("R", "weekday" if minute in peaks else "daily", trip, direction))
            stop_times += calls(trip, platforms, minute * 60, TRAIN_KMH, 30)
    return {
        "trips.txt": csv("route_id,service_id,trip_id,direction_id", trips),
        "stop_times.txt": csv(
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence", stop_times
        ),
        "frequencies.txt": csv("trip_id,start_time,end_time,headway_secs", frequencies),
    }


def feed() -> dict[str, str]:
    """The GTFS files."""
    stops: list[Row] = [(STOP_IDS[n], n, *degrees(at), "inner", 0, "") for n, at in STOPS.items()]
    for station, (name, place, zone) in STATIONS.items():
        stops.append((station, name, *degrees(place), "", 1, ""))
        for number in (1, 2):
            platform = f"{station}{number}", f"{name} platform {number}"
            stops.append((*platform, *degrees(place), zone, 0, station))
    routes: list[Row] = [
        (route, route, " - ".join(passed.split(", ")[:: passed.count(",")]), 3, colour)
        for route, (colour, _, passed) in BUSES.items()
    ]
    routes.append(("R", "R", "Ashgrove - Norwood", 2, "22223B"))
    rail_fares = [("rail_short", "inner", "inner"), ("rail_long", "outer", "outer")]
    rail_fares += [("rail_medium", "inner", "outer"), ("rail_medium", "outer", "inner")]
    weeks = {"weekday": "1111100", "weekend": "0000011", "daily": "1111111"}
    return timetable() | {
        "agency.txt": csv(
            "agency_name,agency_url,agency_timezone",
            [("Eastmere Transit (invented)", "https://example.org", "Pacific/Auckland")],
        ),
        "stops.txt": csv(
            "stop_id,stop_name,stop_lon,stop_lat,zone_id,location_type,parent_station", stops
        ),
        "routes.txt": csv(
            "route_id,route_short_name,route_long_name,route_type,route_color", routes
        ),
        "calendar.txt": csv(
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
            "start_date,end_date",
            [(service, *days, 20260302, 20271231) for service, days in weeks.items()],
        ),
        "transfers.txt": csv(
            "from_stop_id,to_stop_id,transfer_type,min_transfer_time",
            [("central", "102", 2, 150), ("102", "central", 2, 150)],
        ),
        "fare_attributes.txt": csv(
            "fare_id,price,currency_type,payment_method,transfers,transfer_duration",
            [
                ("bus", "2.00", "NZD", 0, 1, 3600),
                ("rail_short", "2.50", "NZD", 1, 0, ""),
                ("rail_medium", "3.50", "NZD", 1, 0, ""),
                ("rail_long", "4.50", "NZD", 1, 0, ""),
            ],
        ),
        "fare_rules.txt": csv(
            "fare_id,route_id,origin_id,destination_id",
            [("bus", route, "", "") for route in BUSES]
            + [(fare, "R", start, end) for fare, start, end in rail_fares],
        ),
    }


def lay_zones() -> list[tuple[Point, int, int]]:
    """Each zone's centroid, population and jobs: the cells of a honeycomb that are built up."""
    chance = random.Random(2)
    served = [*STOPS.values(), *(place for _, place, _ in STATIONS.values())]
    zones = []
    for row in range(12, -11, -1):
        for column in range(-11, 12):
            at = (column + row % 2 / 2) * ZONE_SPACING_KM, row * ZONE_SPACING_KM * 0.866
            gap = min(math.dist(at, stop) for stop in served)
            in_bay = math.dist(at, (3.0, -1.5)) < 1.55
            if in_bay or gap > (0.78 if math.hypot(*at) < 3.2 else 0.55 + 0.2 * chance.random()):
                continue
            jobs = sum(
                most * math.exp(-((math.dist(at, PLACES[place]) / spread) ** 2) / 2)
                for place, spread, most in WORKPLACES
            )
            homes = 750 * math.exp(-math.hypot(*at) / 4.5) * (1 - gap * 0.6) / (1 + jobs / 900)
            population = round(homes * (0.7 + 0.6 * chance.random()))
            zones.append((at, population, round(jobs + 0.15 * population * chance.random())))
    return zones


def district(at: Point) -> str:
    """The middle of the town, or the side of it that a place is on."""
    sides = ("East", "North", "West", "South")
    return (
        "Centre"
        if math.hypot(*at) < 1.5
        else sides[round(math.atan2(*at[::-1]) / math.tau * 4) % 4]
    )


def demand(zones: list[tuple[Point, int, int]]) -> list[Row]:
    """Morning trips by transit, drawn from a gravity model."""
    weights = {
        (origin, destination): people * jobs * math.exp(-math.dist(home, work) / 5)
        for origin, (home, people, _) in enumerate(zones, 1)
        for destination, (work, _, jobs) in enumerate(zones, 1)
        if math.dist(home, work) > 0.9
    }
    drawn = Counter(random.Random(3).choices(list(weights), list(weights.values()), k=TRIPS))
    return [(*pair, trips) for pair, trips in sorted(drawn.items())]


def scenario() -> str:
    """A bus across the west of the town, and more buses on Park Avenue."""
    places = ["Highfield", "Millbrook", "Foundry Park", "Willow Vale", "Saltmarsh"]
    stops = ", ".join(f'"{STOP_IDS[place]}"' for place in places)
    times = [round(60 * math.dist(PLACES[a], PLACES[b]) / 28) for a, b in pairwise(places)]
    return (
        "# A new bus round the west of the town, and one every 10 minutes on route 6.\n\n"
        f'[[edit]]\naction = "add"\nroute = "7"\n# {", ".join(places)}\nstops = [{stops}]\n'
        f"times = {times}\nheadway = 10\ntwo_way = true\n\n"
        '[[edit]]\naction = "change"\nroute = "6"\nheadway = 10\n'
    )


def files() -> dict[str, str]:
    """Every file's text, by its path in the sample's folder."""
    zones = lay_zones()
    return {f"gtfs/{name}": text for name, text in feed().items()} | {
        "zones.csv": csv(
            "id,lon,lat,population,jobs,district",
            [
                (number, *degrees(at), *counts, district(at))
                for number, (at, *counts) in enumerate(zones, 1)
            ],
        ),
        "demand.csv": csv("origin,destination,trips", demand(zones)),
        "scenario.toml": scenario(),
    }


if __name__ == "__main__":
    for name, text in files().items():
        path = Path(__file__).parent / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
