"""The calendar of a draft, in which a set of dates is one integer with a bit a day."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from transitnet.model.arrays import group_starts, texts
from transitnet.model.kept import keep
from transitnet.model.transit import ANY_MONDAY, Calendar

Days = int
"""Bit 0 is a Monday before the calendar's first date. -1 is all dates."""
_LAST_DATE = datetime.date(2099, 12, 31)


class _Published:
    """The days of a feed's own services, each worked out when first asked for."""

    def __init__(self, calendar: Calendar) -> None:
        weekly = calendar.weekdays != 0
        known = calendar.first_day[weekly], calendar.last_day[weekly], calendar.exception_day
        days = np.concatenate(known)
        first = int(days.min()) if len(days) else ANY_MONDAY.toordinal()
        last = int(days.max()) if len(days) else _LAST_DATE.toordinal()
        self.origin = first - 7 - (first - 1) % 7
        self.mondays = ((1 << 7 * ((last - self.origin) // 7 + 3)) - 1) // 127
        self.every_day = self._between(first, last)
        self._calendar, self._known = calendar, dict[int, Days]()
        self._order = np.argsort(calendar.exception_service, kind="stable")
        self._starts = group_starts(calendar.exception_service, len(calendar.ids))

    def days(self, service: int) -> Days:
        if service not in self._known:
            own, days = self._calendar, 0
            if weekdays := int(own.weekdays[service]):
                span = self._between(int(own.first_day[service]), int(own.last_day[service]))
                days = weekdays * self.mondays & span
            rows = self._order[self._starts[service] : self._starts[service + 1]]
            exceptions = own.exception_day[rows].tolist(), own.exception_runs[rows].tolist()
            for day, runs in zip(*exceptions, strict=True):
                days = days & ~(1 << day - self.origin) | runs << day - self.origin
            self._known[service] = days
        return self._known[service]

    def _between(self, first: int, last: int) -> Days:
        return (1 << max(last - first + 1, 0)) - 1 << first - self.origin


@keep()
def _published(calendar: Calendar) -> _Published:
    return _Published(calendar)


class DraftCalendar:
    """Services are added at the end, one for each new set of dates."""

    def __init__(self, calendar: Calendar) -> None:
        self._base, self._published = calendar, _published(calendar)
        self._added: list[tuple[Days, str]] = []
        self._index: dict[tuple[Days, str], int] = {}
        self.every_day = self._published.every_day

    def weekly(self, weekdays: int) -> Days:
        """The dates that fall on some days of the week. Bit 0 is Monday."""
        return weekdays * self._published.mondays

    def days(self, service: int) -> Days:
        """The dates on which a service runs."""
        added = service - len(self._base.ids)
        return self._published.days(service) if added < 0 else self._added[added][0]

    def service(self, days: Days, like: int | None = None) -> int:
        """A service that runs on just these dates, in the time zone of another."""
        if like is not None and self.days(like) == days:
            return like
        key = days, "" if like is None else self._zone(like)
        if key not in self._index:
            self._index[key] = len(self._base.ids) + len(self._added)
            self._added.append(key)
        return self._index[key]

    def alike(self, services: Iterable[int], among: Days) -> Mapping[tuple[int, ...], Days]:
        """Each set of the services that run together, with the dates on which just they do."""
        kinds: dict[tuple[int, ...], Days] = {(): among}
        for service in services:
            own, before, kinds = self.days(service), kinds, {}
            for running, days in before.items():
                if shared := days & own:
                    kinds[*running, service] = shared
                if shared != days:
                    kinds[running] = days ^ shared
        kinds.pop((), None)
        return kinds

    def finished(self) -> Calendar:
        """The very same calendar, if it needs no new service."""
        base, rows = self._base, []
        if not self._added:
            return base
        for service, (days, zone) in enumerate(self._added, len(base.ids)):
            packed = np.frombuffer(days.to_bytes(days.bit_length() // 8 + 1, "little"), np.uint8)
            runs = np.unpackbits(packed, bitorder="little").astype(bool)
            day = np.arange((days & -days).bit_length() - 1, days.bit_length())
            usual = 2 * np.bincount(day % 7, runs[day], 7) > np.bincount(day % 7, None, 7)
            odd, origin = day[runs[day] != usual[day % 7]], self._published.origin
            span = (day[[0, -1]] + origin) * usual.any()
            row = {"weekdays": [usual @ (1 << np.arange(7))], "timezones": texts([zone])}
            row |= {"first_day": span[:1], "last_day": span[1:], "exception_runs": runs[odd]}
            rows.append(
                row | {"exception_day": odd + origin, "exception_service": 0 * odd + service}
            )
        columns = {
            name: np.concatenate([getattr(base, name), *(row[name] for row in rows)])
            for name in rows[0]
        }
        taken, stem = set(base.ids.tolist()), "plan-"
        while any(f"{stem}{at + 1}" in taken for at in range(len(rows))):
            stem += "-"
        ids = texts(f"{stem}{at + 1}" for at in range(len(rows)))
        return replace(base, ids=np.append(base.ids, ids), **columns)

    def _zone(self, service: int) -> str:
        added = service - len(self._base.ids)
        return self._base.timezones[service] if added < 0 else self._added[added][1]
