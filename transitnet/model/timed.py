"""Every vehicle of a period as bare arrays: what the timetable engine takes.

Times are whole seconds. Passengers get off into a *berth*, and get on from a *queue*. Most stops
have one of each. Where the terms of a transfer depend on the mode, the route or the trip, the
stop has one for each, so that all of a berth's passengers may change to a queue on the same terms.
"""

from __future__ import annotations

from typing import NamedTuple

from transitnet.model.arrays import Flags, Floats, Ints


class Vehicles(NamedTuple):
    """The calls of all the vehicles in one draw, a vehicle after another."""

    first: int
    """How many calls the draws before this one have."""
    goes_on: Flags
    """By call: the vehicle makes the hop to the next call."""
    arrival: Ints
    departure: Ints
    berth: Ints
    """-1 where nobody may get off."""
    queue: Ints
    """-1 where nobody may get on."""
    route: Ints
    km: Floats
    """On a gauge that runs through all the calls, and counts a hop of unknown length as 0."""
    unmeasured: Ints
    """Likewise, counting those hops."""
    stay_starts: Ints
    """By call: the range of ``stay_to`` that is open to those who stay seated at a last call."""
    stay_to: Ints
    """The first call of the vehicle's next trip."""


class Changes(NamedTuple):
    """Transfers, from berth ``b`` the rows ``[starts[b], starts[b + 1])``."""

    starts: Ints
    queue: Ints
    walk: Ints
    gap: Ints
    """The least time from the arrival to the departure: the walk, and any slack."""
    penalty: Floats
    km: Floats


class Ways(NamedTuple):
    """Legs outside any vehicle, from place ``p`` the rows ``[starts[p], starts[p + 1])``."""

    starts: Ints
    to: Ints
    seconds: Ints
    km: Floats


class Weights(NamedTuple):
    """What a second of each kind costs, and the penalties, in seconds too."""

    first_wait: float
    transfer_wait: float
    walk: float
    access: float
    egress: float
    in_vehicle: Floats
    """By route, as are the next two."""
    boarding: Floats
    alighting: Floats
    """0, until time is run backwards."""
    transfer: float
    """On a change's penalty: 1, or 0 for plain time."""


class TimedGraph(NamedTuple):
    """Travellers leave each origin at ``start``, and every 60 seconds after it."""

    draws: tuple[Vehicles, ...]
    changes: Changes
    queues: int
    access: Ways
    """From origins to queues."""
    egress: Ways
    """From destinations back to berths."""
    start: int
    minutes: int
    slack: int
    """At the first boarding."""
    longest: int
    """A percentile above this is empty."""
    most_boardings: int
    """0 for no limit."""
