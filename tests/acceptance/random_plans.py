"""Seeded feeds as operators write them: short workings, loops, branches, nights and calendars."""

from tests.acceptance.random_feeds import SERVICE_DAYS, clock
from tests.acceptance.random_tables import write_rows
from tests.oracles.gtfs import WEEKDAYS

DAYS = SERVICE_DAYS | {"week": "1111100", "end": "0000011"}
_GRID = 5


class RandomLines:
    """Routes wander over a grid of corners, each with a stop on either side of the street."""

    def __init__(self, folder, rng):
        self.rng, self.source = rng, folder
        self.patterns = {}
        """By route: its lists of stops."""
        self.tables = {name: [] for name in ("trips", "stop_times", "frequencies", "transfers")}
        self._ends = {}
        for number in range(rng.randint(2, 4)):
            self.add_route(f"r{number}")
        year = {"start_date": "20260101", "end_date": "20261231"}
        self.tables |= {
            "agency": [
                {"agency_name": "a", "agency_url": "https://example.org", "agency_timezone": "UTC"}
            ],
            "routes": [{"route_id": route, "route_type": 3} for route in self.patterns],
            "stops": [
                {"stop_id": f"{x}{y}{side}", "stop_name": f"{x}{y}"}
                | {"stop_lon": 10 + x / 100 + 0.0003 * (side == "b"), "stop_lat": 50 + y / 150}
                for x in range(_GRID)
                for y in range(_GRID)
                for side in "ab"
            ],
            "calendar": [
                {"service_id": service} | dict(zip(WEEKDAYS, days, strict=True)) | year
                for service, days in DAYS.items()
            ],
            "calendar_dates": [{"service_id": "week", "date": "20260306", "exception_type": 2}],
        }
        folder.mkdir(exist_ok=True)
        for name, rows in self.tables.items():
            write_rows(folder / f"{name}.txt", rows)

    def add_route(self, route):
        rng, corners = self.rng, [f"{x}{y}" for x in range(_GRID) for y in range(_GRID)]
        main = rng.sample(corners, rng.randint(4, 8))
        cut, others = rng.randint(2, len(main) - 1), [it for it in corners if it not in main]
        variants = [main[:cut], main[cut - 1 :], main[:cut] + rng.sample(others, 2), main[::2]]
        variants = [main, *rng.sample(variants, rng.randint(0, 3))]
        ways = [variants, [each[::-1] for each in variants]]
        if rng.random() < 0.25:
            ways = [[[*main, main[0]], *variants[1:2]]]
        told, sides = rng.random() < 0.6, rng.choice(["aa", "ab"])
        self.patterns[route] = []
        for direction, way in enumerate(ways):
            for variant in way:
                stops = [corner + sides[direction] for corner in variant]
                self.patterns[route].append(stops)
                for service in ["daily", *rng.sample(list(DAYS), rng.randint(0, 2))]:
                    self.add_trips(route, direction if told else "", stops, service)

    def add_trips(self, route, direction, stops, service):
        rng, start = self.rng, 60 * self.rng.randint(330, 480)
        hops, loose = [rng.randint(60, 400) for _ in stops], rng.random() < 0.25
        for _ in range(1 if loose else rng.randint(2, 7)):
            trip, now = f"t{len(self.tables['trips'])}", start
            block, free = self._ends.pop((stops[0], service), (trip, 0))
            row = {"route_id": route, "service_id": service, "trip_id": trip}
            block = "" if loose else block if free <= start else trip
            self.tables["trips"].append(row | {"direction_id": direction, "block_id": block})
            for call, stop in enumerate(stops):
                dwell, blank = (
                    rng.choice([0, 0, 30]),
                    0 < call < len(stops) - 1 and rng.random() < 0.2,
                )
                times = ("", "") if blank else (clock(now), clock(now + dwell))
                self.tables["stop_times"].append(
                    {"trip_id": trip, "stop_id": stop, "stop_sequence": call}
                    | {"arrival_time": times[0], "departure_time": times[1]}
                )
                arrival, now = now, now + dwell + hops[call] + rng.choice([0, 0, 45])
            if not loose:
                self._ends[stops[-1], service] = block, arrival + 30
            for _ in range(rng.randint(1, 3) * loose):
                span = {"start_time": clock(start), "end_time": clock(start := start + 3600)}
                terms = {
                    "headway_secs": rng.choice([600, 900, 1800]),
                    "exact_times": rng.choice("01"),
                }
                self.tables["frequencies"].append({"trip_id": trip} | span | terms)
            if rng.random() < 0.2 and len(self.tables["trips"]) > 1:
                other = rng.choice(self.tables["trips"][:-1])["trip_id"]
                rule = {"from_trip_id": other, "to_trip_id": trip, "transfer_type": 4}
                self.tables["transfers"].append(rule)
            start += rng.choice([60 * rng.randint(5, 70)] * 5 + [9000, max(85_000 - start, 600)])
