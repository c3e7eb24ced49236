"""What a journey costs in money."""

from __future__ import annotations

from dataclasses import dataclass

from transitnet.model.arrays import Floats, Ints, Texts, empty


@dataclass(frozen=True, eq=False)
class Fares:
    """Fare stages (Freeth 1985), or GTFS tickets and their rules."""

    stage_prices: Floats = empty(float)
    """The price of a ride that touches 1, 2, ... stages. The last covers longer rides."""
    ids: Texts = empty(object)
    price: Floats = empty(float)
    currencies: Texts = empty(object)
    transfers: Ints = empty()
    """How many the ticket allows; -1 for any number."""
    duration: Floats = empty(float)
    """Minutes from the first boarding to the last that the ticket allows; NaN for any."""
    feeds: Texts = empty(object)
    """A ticket is good on the routes of its feed alone,"""
    agencies: Texts = empty(object)
    """and, unless this is blank, of its agency alone."""
    rule_fare: Ints = empty()
    rule_route: Ints = empty()
    """-1 for any."""
    rule_origins: Texts = empty(object)
    """A fare zone, as in ``Nodes.fare_zones``; blank for any."""
    rule_destinations: Texts = empty(object)
    rule_contains: Texts = empty(object)
    route_prices: Floats | None = None
    """By route: what each boarding costs, whatever the tickets; or NaN. Set by scenarios."""

    @property
    def known(self) -> bool:
        """Whether any journey can be priced."""
        return len(self.stage_prices) + len(self.ids) > 0 or self.route_prices is not None
