"""Transit service: routes, patterns, trips, calendars and transfer rules."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field

import numpy as np

from transitnet.model.arrays import Flags, Floats, Ints, Texts, empty
from transitnet.model.columns import Columns
from transitnet.model.fares import Fares
from transitnet.model.published import Details, Shapes

RECOMMENDED, TIMED, MINIMUM_TIME, FORBIDDEN, SEATED, NOT_SEATED = range(6)
"""GTFS's transfer types."""
ANY_MONDAY = datetime.date(2000, 1, 3)
"""The first date of a network that has no calendar, once an edit gives it trips."""
STATION_KM = 1.0
"""No stop of a real station is farther than this from the middle of its stops."""


def _fill(value: object, name: str, count: int, default: str | bool) -> None:
    """Give a column that was left out its default in every row."""
    if not len(getattr(value, name)):
        object.__setattr__(value, name, np.full(count, default, getattr(value, name).dtype))


@dataclass(frozen=True, eq=False)
class Routes(Columns):
    """What passengers know as a line."""

    ids: Texts
    names: Texts
    modes: Texts
    """Lower-case words such as ``bus``, ``tram``, ``subway``, ``rail`` and ``ferry``."""
    colours: Texts
    """``RRGGBB``, or blank."""
    feeds: Texts
    """The feed that the route came in. Blank in a project of one feed."""
    agencies: Texts
    long_names: Texts = empty(object)
    """GTFS's ``route_long_name``. It is the name too, where a route has no short one."""

    def __post_init__(self) -> None:
        _fill(self, "long_names", len(self.ids), "")


@dataclass(frozen=True, eq=False)
class Patterns:
    """A route with its ordered stops and their pickup and drop-off rules.

    Pattern ``p`` makes the calls ``[starts[p], starts[p + 1])``, two or more. It either has
    trips in the timetable, or has none and runs all the time at ``headway``.
    """

    route: Ints
    direction: Ints
    """GTFS's ``direction_id``; 1 for the way back of a two-way route; -1 if unknown."""
    headway: Floats
    """Minutes; 0 for no wait; infinite once a scenario has closed it; NaN if it has trips."""
    starts: Ints
    stop: Ints
    """By call."""
    pickup: Flags
    """By call."""
    drop_off: Flags
    """By call."""
    ride: Floats
    """By call: minutes to the next call. NaN takes the timetable's time, or else the quickest
    link's. Infinity cuts the pattern there."""
    dwell: Floats | None = None
    """By call, on a pattern with no trips: minutes. Set by scenarios and never stored."""
    km: Floats | None = None
    """By call: to the next, along a drawn line; else NaN. Set by scenarios and never stored."""
    shapes: Texts | None = None
    """By pattern: the line that most of its trips follow, as WKB bytes, or None for straight
    hops. It is only for drawing, and may run on past the first and last stops."""

    @classmethod
    def none(cls) -> Patterns:
        """No patterns."""
        whole, real, flags = np.zeros(0, np.int32), np.zeros(0), np.zeros(0, bool)
        return cls(whole, whole, real, np.zeros(1, np.int64), whole, flags, flags, real)

    def __len__(self) -> int:
        return len(self.route)


@dataclass(frozen=True, eq=False)
class Calendar:
    """The dates on which each service runs. Dates are ``datetime.date`` ordinals."""

    ids: Texts = empty(object)
    weekdays: Ints = empty()
    """Bit 0 is Monday. 0 for a service that has exceptions alone."""
    first_day: Ints = empty()
    """0, as is ``last_day``, for a service that has exceptions alone."""
    last_day: Ints = empty()
    exception_service: Ints = empty()
    exception_day: Ints = empty()
    exception_runs: Flags = empty(bool)
    timezones: Texts = empty(object)
    """By service: the time zone of its trips' times, like ``Europe/Lisbon``; blank if unknown."""

    def __post_init__(self) -> None:
        _fill(self, "timezones", len(self.ids), "")


@dataclass(frozen=True, eq=False)
class TripRules(Columns):
    """The transfer rules that name a trip. Only a search on the timetable can apply them."""

    kind: Ints = empty()
    """The transfer type. ``SEATED`` and ``NOT_SEATED`` name both trips."""
    from_node: Ints = empty()
    """A stop or a station; -1 only for ``SEATED`` and ``NOT_SEATED``."""
    to_node: Ints = empty()
    from_route: Ints = empty()
    """-1 for any, and wherever the trip is named."""
    to_route: Ints = empty()
    from_trip: Ints = empty()
    """-1 for any."""
    to_trip: Ints = empty()
    time: Floats = empty(float)
    """Minutes, for ``MINIMUM_TIME``. NaN leaves it to the distance."""


@dataclass(frozen=True, eq=False)
class Timetable:
    """Trips, each a start time and a *timing* that it shares with others. All in seconds.

    Timing ``t`` has the timed calls ``[timing_starts[t], timing_starts[t + 1])``, in order.
    They include the pattern's first and last call; calls with blank times are left out.
    """

    calendar: Calendar = field(default_factory=Calendar)
    timing_pattern: Ints = empty()
    timing_starts: Ints = field(default_factory=lambda: np.zeros(1, dtype=np.int64))
    timed_position: Ints = empty()
    """Which call of the pattern, from 0."""
    timed_arrival: Ints = empty()
    """After the departure from the first call."""
    timed_departure: Ints = empty()
    trip_ids: Texts = empty(object)
    trip_timing: Ints = empty()
    trip_service: Ints = empty()
    trip_start: Ints = empty()
    """The departure from the first call, after the start of the service day."""
    repeat_trip: Ints = empty()
    """frequencies.txt: such a trip leaves at start, start + headway, ... before end, and not
    at its own ``trip_start``."""
    repeat_start: Ints = empty()
    repeat_end: Ints = empty()
    repeat_headway: Ints = empty()
    repeat_exact: Flags = empty(bool)
    """``exact_times=1``: the row is a timetable, and not just a headway."""
    trip_blocks: Texts = empty(object)
    """``block_id``, or blank. One vehicle makes a block's trips, in turn."""
    trip_names: Texts = empty(object)
    """``trip_short_name``, such as a train's number. Like the next three, it bears on no cost."""
    trip_headsigns: Texts = empty(object)
    trip_stop_headsigns: Texts = empty(object)
    """A line for each call, or blank if none has a headsign of its own."""
    trip_shapes: Texts = empty(object)
    """``shape_id``. Its line is the pattern's, unless it is in ``Transit.trip_shapes``."""
    trip_rules: TripRules = field(default_factory=TripRules)
    timezone: str = ""
    """The clock that periods and results keep; blank if unknown."""
    published: Timetable | None = None
    """Where a scenario has edited trips, the timetable as it was. It decides the default date."""
    trip_drift: Ints | None = None
    """Where a scenario gave a trip only by its headway: how much later it may really leave."""
    timed_fractions: Floats | None = None
    """``(2, timed calls)``: what a scenario's arrivals and departures lost by being rounded."""
    timed_counted: Floats | None = None
    """By timed call: when it would leave, had a scenario not changed its running times.

    The frequency methods count it then, so that a slower bus is not also a more frequent one.
    """

    def __post_init__(self) -> None:
        _fill(self, "repeat_exact", len(self.repeat_trip), False)
        for name in ("blocks", "names", "headsigns", "stop_headsigns", "shapes"):
            _fill(self, f"trip_{name}", len(self.trip_ids), "")


@dataclass(frozen=True, eq=False)
class TransferRules(Columns):
    """Overrides of the walks between stops. A rule on a station covers its stops."""

    from_node: Ints = empty()
    to_node: Ints = empty()
    from_route: Ints = empty()
    """-1 for any."""
    to_route: Ints = empty()
    time: Floats = empty(float)
    """The walk's minutes. NaN leaves it to the distance."""
    penalty: Floats = empty(float)
    """Replaces ``transfer_penalty``. NaN leaves it."""
    forbidden: Flags = empty(bool)
    advisory: Flags = empty(bool)
    """Types 0 and 1: the feed offers this transfer, which takes the walk's own time."""
    timed: Flags = empty(bool)
    """Type 1: the vehicle that leaves waits for the one that arrives."""

    def __post_init__(self) -> None:
        _fill(self, "timed", len(self.from_node), False)


@dataclass(frozen=True)
class StatedFrequency:
    """What an edit said of how often one direction of a route runs.

    With neither a ``headway`` nor a ``factor``, it changed the departures in some other way.
    """

    patterns: tuple[int, ...]
    hours: tuple[tuple[int, int, int], ...]
    """When it holds: each a service, and two times of its day in seconds."""
    headway: float | None = None
    factor: float | None = None
    whole: bool = False
    """The headway holds at every stop in those hours, and not only once a vehicle has come."""


@dataclass(frozen=True, eq=False)
class Plan:
    """What a scenario did to the routes, beyond the trips that it made. It is never stored."""

    unedited: Transit
    routes: Flags
    """By route: it runs otherwise than before."""
    listed: Timetable
    """The trips of the routes in ``stated``, under all the edits but those of frequency."""
    stated: tuple[StatedFrequency, ...]
    """In the order of the edits."""


@dataclass(frozen=True, eq=False)
class Transit:
    """All that runs between a network's stops."""

    routes: Routes
    patterns: Patterns
    timetable: Timetable = field(default_factory=Timetable)
    transfers: TransferRules = field(default_factory=TransferRules)
    fares: Fares = field(default_factory=Fares)
    plan: Plan | None = None
    details: Details = field(default_factory=Details)
    trip_shapes: Shapes = field(default_factory=Shapes)

    @property
    def unedited(self) -> Transit:
        """Before any scenario's edits of routes. Its routes and patterns are the first of these."""
        return self.plan.unedited if self.plan else self

    @property
    def has_calendar(self) -> bool:
        """Whether it came with trips and dates, rather than with headways alone."""
        return len(self.unedited.timetable.trip_ids) > 0
