"""Seeded small feeds whose trips overtake, loop, tie, take no time and run on into each other."""

from tests.acceptance.random_feeds import PERIODS, RandomFeed, clock

_DAY = 86_400


class RandomTimetable(RandomFeed):
    def __init__(self, folder, rng, centroids):
        self.grain = rng.choice([1, 60, 60, 300])
        """All times are multiples of this, so that many are equal."""
        self.made = {}
        """By trip: its route, stops, first time and last time."""
        self._listed, self._blocks = set(), {}
        super().__init__(folder, rng, centroids)

    def add_trip(self, route, stops, rules, service, start):
        rng, trip, grain = self.rng, f"t{len(self.tables['trips'])}", self.grain
        start, block = start // grain * grain or _DAY, ""
        waiting = [(name, *it) for name, it in self._blocks.items() if it[0] == stops[0]]
        if waiting and rng.random() < 0.6:
            block, _, end, service = rng.choice(waiting)
            start = end + rng.choice([0, 0, 30, 600, 601])
        times = [(start, start)]
        for _ in stops[1:]:
            arrival = times[-1][1] + rng.choice([0, 1, 1, 1]) * rng.randint(0, 700) // grain * grain
            times.append(
                (arrival, arrival + rng.choice([0, 0, rng.randint(1, 120)]) // grain * grain)
            )
        repeats = not block and rng.random() < 0.15
        starts = range(start, start + (3000 if repeats else 1), 600)
        runs = {(route, tuple(stops), each % _DAY) for each in starts}
        if runs & self._listed:  # a departure that is listed twice counts once, with one's rules
            return
        self._listed |= runs
        if repeats:
            window = {"start_time": clock(start), "end_time": clock(start + 3000), "exact_times": 1}
            self.tables["frequencies"].append({"trip_id": trip, "headway_secs": 600} | window)
        else:
            block = block or f"b{trip}"
            self._blocks.pop(block, None)
            if times[-1][0] > start:
                self._blocks[block] = stops[-1], times[-1][0], service
        self.made[trip] = route, stops, start, times[-1][0]
        self.tables["trips"].append(
            {"route_id": route, "service_id": service, "trip_id": trip, "block_id": block}
        )
        for call, (stop, pair, (pickup, drop_off)) in enumerate(
            zip(stops, times, rules, strict=True)
        ):
            blank = 0 < call < len(stops) - 1 and rng.random() < 0.15
            arrival, departure = ("", "") if blank else map(clock, pair)
            self.tables["stop_times"].append(
                {"trip_id": trip, "arrival_time": arrival, "departure_time": departure}
                | {"stop_id": stop, "stop_sequence": call}
                | {"pickup_type": pickup, "drop_off_type": drop_off}
            )

    def transfers(self, route_rules):
        """Rules that overlap always differ in rank, so that one of them wins."""
        rng, rows, trips = self.rng, {}, list(self.made)
        station = {stop: name for name, stops in self.stations.items() for stop in stops}
        for _ in range(rng.choice([0, 20, 60])):
            pair = rng.choice(trips), rng.choice(trips)
            stops = [rng.choice(self.made[trip][1]) for trip in pair]
            shared = [each for each in self.made[pair[0]][1] if each in self.made[pair[1]][1]]
            stops = [rng.choice(shared)] * 2 if shared else stops
            kind, row, named = rng.choice("011223"), {}, []
            for side, trip, stop in zip(("from", "to"), pair, stops, strict=True):
                named.append(rng.choice(["", "", "route", "trip"]))
                row[f"{side}_stop_id"] = rng.choice([stop, station[stop]])
                row[f"{side}_route_id"] = self.made[trip][0] * (named[-1] == "route")
                row[f"{side}_trip_id"] = trip * (named[-1] == "trip")
            on_stops = sum(row[f"{side}_stop_id"] in self.stops for side in ("from", "to"))
            time = rng.choice([0, 60, rng.randint(0, 400)]) if kind == "2" else ""
            rank = *map(station.get, stops), on_stops, *sorted(named)
            rows[rank] = row | {"transfer_type": kind, "min_transfer_time": time}
        for one in rng.sample(trips, len(trips) // 3):
            end, hour = self.made[one][3], PERIODS[self.period] * 3600
            later = [it for it in trips if it != one and 0 <= self.made[it][2] - end < 900]
            for other in rng.sample(later, min(len(later), 2)) if end >= hour else ():
                rows[one, other] = {"from_trip_id": one, "to_trip_id": other}
                rows[one, other] |= {"transfer_type": rng.choice("445")}
        return list(rows.values())
