"""The service that GTFS feeds run in a period, found trip by trip."""

import datetime
import functools
import itertools
import math
from collections import defaultdict
from fractions import Fraction
from zoneinfo import ZoneInfo

import numpy as np

from tests.oracles.fares import read_tickets
from tests.oracles.places import Zone, great_circle_km, point_of
from tests.oracles.rows import number, read_rows
from tests.oracles.service import Line, Rule, Service, Stop

DAY = 86_400
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MODES = {"0": "tram", "1": "subway", "2": "rail", "3": "bus", "4": "ferry", "700": "bus"}


def read_gtfs(feeds, date=None, period="07:00-09:00"):
    """With no date, every trip counts. With several feeds, ids start with the feed's number."""
    service = Service()
    for position, source in enumerate(feeds):
        feed = _Feed(source, f"{position}:" if len(feeds) > 1 else "")
        service.stops |= feed.stops
        service.lines += feed.lines(date, period)
        service.rules += feed.rules()
        service.tickets += read_tickets(source, feed.prefix)
    stations = {service.stops[stop].station for line in service.lines for stop in line.stops}
    service.zones = [Zone(station, station) for station in sorted(stations)]
    return service


@functools.cache
def seconds(clock):
    parts = [int(part) for part in clock.split(":")]
    return sum(part * unit for part, unit in zip(parts, (3600, 60, 1), strict=False))


def _in_rhythm(rows):
    """A vehicle leaves whenever one more whole headway has gone by, across rows that abut."""
    owed = Fraction(0)
    for (start, end, headway, trip), after in itertools.zip_longest(rows, rows[1:]):
        abuts = after and 0 <= after[0] - end <= 60
        end, time = after[0] if abuts else end, start + owed * headway
        while time < end:
            yield trip, round(time)
            time += headway
        owed = (time - end) / headway if abuts else Fraction(0)


class _Feed:
    def __init__(self, source, prefix):
        self.rows = functools.partial(read_rows, source)
        self.prefix = prefix
        self.stops = {
            prefix + row["stop_id"]: Stop(
                point_of(row, "stop_lon", "stop_lat"),
                prefix + (row["parent_station"] or row["stop_id"]),
                fare_zone=row["zone_id"],
            )
            for row in self.rows("stops.txt")
        }
        for stop in list(self.stops.values()):
            # An extract may name stations that it does not list.
            self.stops.setdefault(stop.station, Stop(None, stop.station))

    def rules(self):
        def named(text):
            return text and self.prefix + text

        return [
            Rule(
                named(row["from_stop_id"]),
                named(row["to_stop_id"]),
                minutes=number(row["min_transfer_time"]) / 60
                if row["min_transfer_time"] and row["transfer_type"] == "2"
                else None,
                forbidden=row["transfer_type"] == "3",
                from_route=named(row["from_route_id"]),
                to_route=named(row["to_route_id"]),
                offer=row["transfer_type"] in ("", "0", "1"),
            )
            for row in self.rows("transfers.txt")
            if row["transfer_type"] not in ("4", "5")
            and not row["from_trip_id"] + row["to_trip_id"]
        ]

    def services_on(self, day):
        stamp = day.strftime("%Y%m%d")
        running = {
            row["service_id"]
            for row in self.rows("calendar.txt")
            if row["start_date"] <= stamp <= row["end_date"] and row[WEEKDAYS[day.weekday()]] == "1"
        }
        for row in self.rows("calendar_dates.txt"):
            if row["date"] == stamp:
                (running.add if row["exception_type"] == "1" else running.discard)(
                    row["service_id"]
                )
        return running

    def shifts(self, date):
        """By service: how many seconds after the date's start each of its days starts."""
        if date is None:
            return defaultdict(lambda: [0])
        shifts = defaultdict(list)
        zone = next((row["agency_timezone"] for row in self.rows("agency.txt")), "") or "UTC"

        def noon(day):
            return datetime.datetime.combine(day, datetime.time(12), ZoneInfo(zone)).timestamp()

        for days in (-2, -1, 0, 1):
            day = datetime.date.fromisoformat(date) + datetime.timedelta(days)
            for service in self.services_on(day):
                shifts[service].append(noon(day) - noon(datetime.date.fromisoformat(date)))
        return shifts

    def lines(self, date, period):
        start, end = map(seconds, period.split("-")) if date else (0, 9 * DAY)
        patterns, seen = defaultdict(list), set()
        for route, calls, moves in self.trips(self.shifts(date)):
            timed = [seconds(time) for call in calls for time in call[2:4] if time]
            moves = [m for m in moves if min(timed) + m < end and max(timed) + m >= start]
            if not moves:
                continue
            times = self.times(calls)
            key = route, tuple((call[1], call[4] != "1", call[5] != "1") for call in calls)
            for move in moves:
                inside = (start <= times[:-1, 1] + move) & (times[:-1, 1] + move < end)
                listed = key, (times + move).round(3).tobytes()
                if inside.any() and listed not in seen:
                    seen.add(listed)
                    patterns[key].append((times, inside))
        routes = {row["route_id"]: row for row in self.rows("routes.txt")}
        return [
            self.line(routes[route], calls, trips, (end - start) / 60)
            for (route, calls), trips in patterns.items()
        ]

    def trips(self, shifts):
        """Each trip's route and calls, and the seconds to add to its times for each run."""
        trips = {r["trip_id"]: r for r in self.rows("trips.txt") if shifts[r["service_id"]]}
        calls, repeats = defaultdict(list), defaultdict(list)
        columns = "arrival_time", "departure_time", "pickup_type", "drop_off_type"
        for row in self.rows("stop_times.txt"):
            if row["trip_id"] in trips and row["stop_id"]:
                where = int(row["stop_sequence"]), self.prefix + row["stop_id"]
                calls[row["trip_id"]].append((*where, *[row[name] for name in columns]))
        bands = defaultdict(list)
        for its_calls in calls.values():
            its_calls.sort()
        for row in self.rows("frequencies.txt"):
            if (trip := row["trip_id"]) in calls:
                span = (
                    seconds(row["start_time"]),
                    seconds(row["end_time"]),
                    int(row["headway_secs"]),
                )
                way = tuple((call[1], call[4] == "1", call[5] == "1") for call in calls[trip])
                kind = trips[trip]["route_id"], trips[trip]["service_id"], way
                repeats[trip] += range(*span) if row["exact_times"] == "1" else []
                bands[kind] += [] if row["exact_times"] == "1" else [(*span, trip)]
        for rows in bands.values():
            for trip, start in _in_rhythm(sorted(rows)):
                repeats[trip].append(start)
        for trip, its_calls in calls.items():
            if len(its_calls) > 1 and any(its_calls[0][2:4]):
                first = seconds(its_calls[0][3] or its_calls[0][2])
                days = shifts[trips[trip]["service_id"]]
                starts = repeats.get(trip, [first])
                yield (
                    trips[trip]["route_id"],
                    its_calls,
                    [day + start - first for day in days for start in starts],
                )

    def times(self, calls):
        """``(calls, 2)``: arrivals and departures, with the blanks shared out by distance."""
        times = np.array(
            [
                (seconds(arrival or departure), seconds(departure or arrival))
                if arrival or departure
                else (math.nan, math.nan)
                for _, _, arrival, departure, _, _ in calls
            ],
            dtype=float,
        )
        for a, b in itertools.pairwise(np.flatnonzero(~np.isnan(times[:, 0])).tolist()):
            if b > a + 1:
                along = np.cumsum(self.hop_km([call[1] for call in calls[a : b + 1]]))
                share = along / along[-1] if along[-1] else np.arange(1, b - a + 1) / (b - a)
                times[a + 1 : b] = (times[a, 1] + share[:-1] * (times[b, 0] - times[a, 1]))[:, None]
        return times

    def hop_km(self, stops):
        points = [self.stops[stop].point for stop in stops]
        return [great_circle_km(a, b) for a, b in itertools.pairwise(points)]

    def line(self, route, calls, trips, minutes):
        stops, pickup, drop_off = zip(*calls, strict=True)
        times = np.array([times for times, _ in trips]) / 60
        rides = times[:, 1:, 0] - times[:, :-1, 1]
        departures = np.sum([inside for _, inside in trips], axis=0)
        return Line(
            route=self.prefix + route["route_id"],
            mode=MODES.get(route["route_type"], "other"),
            stops=list(stops),
            frequency=(departures * pickup[:-1] / minutes).tolist(),
            drop_off=list(drop_off),
            dwell=(times[:, :, 1] - times[:, :, 0]).mean(axis=0).tolist(),
            ride=rides.mean(axis=0).tolist(),
            least_ride=rides.min(axis=0).tolist(),
            km=self.hop_km(stops),
            feed=self.prefix,
            agency=route["agency_id"],
        )
