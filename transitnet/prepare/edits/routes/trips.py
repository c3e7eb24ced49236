"""A trip while it is being edited, and the choice of trips by when they start."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from transitnet.model.period import DAY_SECONDS, Period
from transitnet.prepare.edits.routes.days import Days, DraftCalendar

FOR_EVER = 1 << 30


class Trip(NamedTuple):
    """One vehicle, or one row of frequencies.txt. Times are seconds into its service day."""

    start: int
    timing: int
    service: int
    source: int = -1
    """The feed's trip that it is, or copies."""
    same: bool = False
    """It is that trip's vehicle, and so has its id, its block and its transfer rules."""
    drift: int = 0
    """Where only its headway is known: how much later it may really leave."""
    every: int = 0
    """The row's headway; 0 for one vehicle."""
    until: int = 0
    exact: bool = True

    def later(self, seconds: int, timing: int | None = None) -> Trip:
        """The same trip so much later, perhaps with another timing."""
        start, own, service, source, same, drift, every, until, exact = self
        own = own if timing is None else timing
        until += seconds if every else 0
        return Trip(start + seconds, own, service, source, same, drift, every, until, exact)

    def copy_at(self, start: int, drift: int) -> Trip:
        """Another vehicle that runs as this one does."""
        return Trip(start, self.timing, self.service, self.source, False, drift)


class Window(NamedTuple):
    """The trips that start in ``[start, end)`` on some service days."""

    start: int = -FOR_EVER
    end: int = FOR_EVER
    days: Days = -1

    @property
    def all_day(self) -> bool:
        """No period limits it."""
        return self.end == FOR_EVER


ALWAYS = (Window(),)


def windows_of(period: Period | None, days: Days) -> tuple[Window, ...]:
    """A period goes by the clock, so 00:30 is also 24:30 of the service day before."""
    if period is None:
        return (Window(days=days),)
    moved = {0: days, DAY_SECONDS: days >> 1, -DAY_SECONDS: days if days < 0 else days << 1}
    return tuple(Window(period.start + by, period.end + by, on) for by, on in moved.items())


def vehicles_of(trips: Iterable[Trip]) -> list[Trip]:
    """Every departure in order, with one that is listed twice taken once."""
    found: dict[tuple[int, int], Trip] = {}
    for trip in trips:
        if not trip.every:
            found.setdefault(trip[:2], trip)
            continue
        for start in range(trip.start, trip.until, trip.every):
            drift = 0 if trip.exact else min(trip.every, trip.until - start)
            found.setdefault((start, trip.timing), trip.copy_at(start, drift))
    return sorted(found.values())


def split(
    trips: Sequence[Trip], windows: Iterable[Window], calendar: DraftCalendar
) -> tuple[list[Trip], list[Trip]]:
    """Those in any of the windows, and the others. A trip that is partly in one is divided."""
    inside, others = list[Trip](), list(trips)
    for start, end, days in windows:
        if end == FOR_EVER and not any(
            calendar.days(it) & ~days for it in {t.service for t in others}
        ):
            return inside + others, []
        trips, others = others, []
        services = {
            service: [calendar.service(part, service) if part else -1 for part in parts]
            for service in {trip.service for trip in trips if trip.start < end}
            if (own := calendar.days(service)) and own & ~days
            for parts in [(own & days, own & ~days)]
        }
        for trip in trips:
            on, off = services.get(trip.service, (trip.service, -1))
            if on < 0 or trip.start >= end or trip.start < start and not trip.every:
                others.append(trip)
                continue
            part, rest = _of_row(trip, start, end) if trip.every else (trip, [])
            if part is None:
                others.append(trip)
            elif off < 0:
                inside.append(part)
                others += rest
            else:
                inside.append(part._replace(service=on))
                others += [part._replace(service=off), *rest]
    return inside, others


def _of_row(row: Trip, start: int, end: int) -> tuple[Trip | None, list[Trip]]:
    """The part of a row of frequencies whose vehicles leave between two times, and the rest."""
    first, last = (
        min(max(time + (row.start - time) % row.every, row.start), row.until)
        for time in (start, end)
    )
    rest = [row._replace(until=first), row._replace(start=last)]
    part = row._replace(start=first, until=last) if first < last else None
    return part, [each for each in rest if each.start < each.until]
