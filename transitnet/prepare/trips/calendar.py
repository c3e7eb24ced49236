"""Which trips run on which date."""

from __future__ import annotations

import datetime
from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Flags, Ints
from transitnet.model.kept import keep
from transitnet.model.transit import Calendar, Timetable


def _in_weekly_pattern(calendar: Calendar, services: Ints, day: Ints | int) -> Flags:
    weekday = (day - 1) % 7  # ordinal 1 is a Monday
    inside = (calendar.first_day[services] <= day) & (day <= calendar.last_day[services])
    return inside & (calendar.weekdays[services] >> weekday & 1).astype(bool)


def services_on(calendar: Calendar, day: int) -> Flags:
    """By service: whether it runs on the day with this ordinal."""
    runs = _in_weekly_pattern(calendar, np.arange(len(calendar.ids)), day)
    today = calendar.exception_day == day
    runs[calendar.exception_service[today]] = calendar.exception_runs[today]
    return runs


def _repeats(timetable: Timetable) -> Ints:
    span = timetable.repeat_end.astype(np.int64) - timetable.repeat_start
    return np.maximum(-(-span // timetable.repeat_headway), 0)


@dataclass(frozen=True, eq=False)
class ServiceDates:
    """The dates that have trips, ascending, and how many. Frequencies are expanded."""

    days: Ints
    """As ordinals."""
    trips: Ints

    @property
    def busiest(self) -> datetime.date:
        """The date with most trips, the earliest on a tie."""
        return datetime.date.fromordinal(int(self.days[np.argmax(self.trips)]))

    def trips_on(self, date: datetime.date) -> int:
        """How many trips that date has."""
        return int(self.trips[self.days == date.toordinal()].sum())

    def on(self, days: Ints) -> Ints:
        """How many trips each of some days has."""
        at = np.searchsorted(self.days, days)
        return np.where(np.append(self.days, -1)[at] == days, np.append(self.trips, 0)[at], 0)

    def __str__(self) -> str:
        if not len(self.days):
            return "no date has any trips"
        first, last = (datetime.date.fromordinal(int(day)) for day in self.days[[0, -1]])
        if first == last:
            return f"only {first} has trips"
        return f"{len(self.days):,} dates from {first} to {last} have trips, most on {self.busiest}"


def service_dates(timetable: Timetable, trips: Flags | None = None) -> ServiceDates:
    """Count the trips, or the chosen ones, on every date."""
    calendar = timetable.calendar
    vehicles = np.ones(len(timetable.trip_service), dtype=np.int64)
    vehicles[timetable.repeat_trip] = 0
    np.add.at(vehicles, timetable.repeat_trip, _repeats(timetable))
    if trips is not None:
        vehicles *= trips
    weight = np.bincount(timetable.trip_service, vehicles, len(calendar.ids)).astype(np.int64)
    return count_by_date(calendar, weight)


@keep()
def all_dates(timetable: Timetable) -> ServiceDates:
    """The same for all the trips."""
    return service_dates(timetable)


def count_by_date(calendar: Calendar, weight: Ints) -> ServiceDates:
    """On every date, add up the weights of the services that run."""
    weekly = np.flatnonzero((calendar.weekdays != 0) & (calendar.first_day <= calendar.last_day))
    first, last = calendar.first_day[weekly], calendar.last_day[weekly]
    known = np.concatenate([first, last, calendar.exception_day])
    if not len(known):
        return ServiceDates(known, known)
    start = int(known.min())
    days = np.arange(start, known.max() + 2)
    counts = np.zeros(len(days), dtype=np.int64)
    for weekday in range(7):
        change = np.zeros(len(days), dtype=np.int64)
        running = weight[weekly] * (calendar.weekdays[weekly] >> weekday & 1)
        np.add.at(change, first - start, running)
        np.add.at(change, last + 1 - start, -running)
        such_days = slice((weekday - (start - 1)) % 7, None, 7)
        counts[such_days] = np.cumsum(change)[such_days]
    service, day = calendar.exception_service, calendar.exception_day
    flipped = calendar.exception_runs.astype(np.int64) - _in_weekly_pattern(calendar, service, day)
    np.add.at(counts, day - start, flipped * weight[service])
    return ServiceDates(days[counts > 0], counts[counts > 0])
