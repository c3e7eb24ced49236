"""A part of a transit journey that is a study of its own, on a street network."""

from __future__ import annotations

from dataclasses import dataclass, replace

from transitnet.model.arrays import Texts
from transitnet.model.decomposition import EliminationOrder
from transitnet.model.earth import Points
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.travel import travelling_by
from transitnet.routers.methods import router_for
from transitnet.routers.router import Router


@dataclass(frozen=True)
class OnStreets:
    """Only what decides it, so that its results can be kept for other studies."""

    network: Network
    base: Network | None
    order: EliminationOrder | None
    parameters: Parameters
    sides: list[tuple[Texts, Points]]

    @classmethod
    def of(cls, setup: Setup, by: str, origins: Zones, destinations: Zones) -> OnStreets:
        """Between places that keep only their position."""
        own = travelling_by(replace(setup, parameters=setup.parameters.for_walking()), by)
        sides = [(side.ids, Points(side.x, side.y)) for side in (origins, destinations)]
        return cls(own.network, own.base, own.order, own.parameters, sides)

    def router(self) -> Router:
        """Prepare it."""
        one, other = (Zones.of(ids, x=places.x, y=places.y) for ids, places in self.sides)
        setup = Setup(self.network, None, self.parameters, order=self.order, base=self.base)
        return router_for(replace(setup, origins=one, destinations=other))
