"""The service in a period as bare arrays: what the transit engine takes.

Each array is a column of one of a few tables, and ``x_starts`` delimits the rows of table ``x``
that belong to one owner. Costs are weighted minutes in float32; all else is plain.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.model.arrays import Floats, Ints


class Calls(NamedTuple):
    """Every running pattern's calls, in order."""

    starts: Ints
    """By pattern."""
    alight: Ints
    """The alighting label; -1 where nobody may get off."""
    ride_cost: Floats
    """To the next call."""
    dwell_cost: Floats
    arrival: Floats
    """Minutes, on a clock that runs through all the patterns: only differences matter."""
    departure: Floats
    km: Floats
    """Likewise, counting a hop of unknown length as 0,"""
    unmeasured: Ints
    """and counting those hops."""


def gauges(dwell: Floats, ride: Floats) -> tuple[Floats, Floats]:
    """By call: the running total of both on arrival, and on departure."""
    total = np.append(0.0, np.cumsum(np.column_stack([dwell, ride]), dtype=float))
    return total[:-1:2].copy(), total[1::2].copy()


class Options(NamedTuple):
    """The calls that a waiting passenger may board.

    A *boarding label* is a stop, with a list of options. The first ``plain`` labels list all
    that leaves the stop. Others follow where a transfer's terms depend on what is boarded.
    """

    starts: Ints
    """By boarding label."""
    plain: int
    call: Ints
    cost: Floats
    """The boarding penalty, and any terms of the transfer that depend on this option."""
    walk: Floats
    """The minutes of walking among those terms."""
    frequency: Floats
    """0 on a route with no wait, which never shares a stop's passengers."""
    headway: Floats
    """0 on a route with no wait."""

    def at(self, frequency: Floats) -> Options:
        """With new departures a minute, by call: infinite for no wait, and 0 for no boarding."""
        own = frequency[self.call]
        runs = own > 0
        return self._replace(
            cost=self.cost if runs.all() else np.where(runs, self.cost, np.float32(np.inf)),
            frequency=np.where(own < np.inf, own, 0),
            headway=1 / np.where(runs, own, np.inf),
        )


class Steps(NamedTuple):
    """Walks, each from its owner to a label or a centroid."""

    starts: Ints
    to: Ints
    cost: Floats
    minutes: Floats
    km: Floats


class Waiting(NamedTuple):
    """How a wait is costed."""

    shared: bool
    """Passengers take the first to come of a set of calls, rather than one pattern."""
    factor: float
    weight: float
    cap: float
    """In minutes; infinite for none."""


class ScanGraph(NamedTuple):
    """An *alighting label* is a stop, split where transfer terms depend on what was ridden."""

    calls: Calls
    options: Options
    transfers: Steps
    """From alighting labels to boarding labels, with their penalties."""
    access: Steps
    """From origins to plain boarding labels."""
    egress: Steps
    """From destinations back to alighting labels."""
    first_wait: Waiting
    transfer_wait: Waiting
    most_boardings: int
    """0 for no limit."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of origins and of destinations."""
        return len(self.access.starts) - 1, len(self.egress.starts) - 1


class Tariff(NamedTuple):
    """What rides cost in money. Fare zones and ticket scopes are numbered from 0."""

    route_price: Floats
    """By route: the price of each boarding, or NaN to go by stages or tickets."""
    unpriced: float
    """The price of a ride that no ticket covers; infinite to leave its journey with no fare."""
    stage_prices: Floats
    stages: Ints
    """By call: how many calls up to this one are at the start of a fare stage."""
    zone: Ints
    """By call; -1 for none."""
    route: Ints
    """By call."""
    price: Floats
    """By ticket."""
    most_rides: Ints
    duration: Floats
    feed: Ints
    agency: Ints
    """-1 for any."""
    route_feed: Ints
    """By route."""
    route_agency: Ints
    zones: int
    key_weights: Ints
    """``(n, 3)``, a row for each combination of blanks that the rules use. A row's product with
    origin zone, destination zone and route, each plus 1, is a key; a blank has weight 0."""
    rule_key: Ints
    """Ascending."""
    rule_ticket: Ints
    rule_contains: Ints
    """-1 for none."""

    def of_calls(self, calls: Ints) -> Tariff:
        """For a search whose calls are these ones."""
        return self._replace(
            stages=self.stages[calls], zone=self.zone[calls], route=self.route[calls]
        )
